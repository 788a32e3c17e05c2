//! The CC machine, with a bug.

use crate::*;
use iswim_machine::{Description, Machine, Notation, Rule, State};
use iswim_reduction::{Context, Frame, Frame::*, Halt};
use iswim_syntax::{Name, Roots, Store, Term, View::*};

iswim_machine::rules! { RULES:
    R1 = ("1", "⟨(M N), E⟩", "⟨M, E[(□ N)]⟩");
    R2 = ("2", "⟨(V N), E⟩", "⟨N, E[(V □)]⟩");
    R3 = ("3", "⟨((λX.M) V), E⟩", "⟨M[X←V], E⟩").reduction();
    R4 = ("4", "⟨V, E[(□ N)]⟩", "⟨(V N), E⟩");
    R5 = ("5", "⟨V, E[(U □)]⟩", "⟨(U V), E⟩");
    R6 = ("6", "⟨(o V ... M N ...), E⟩", "⟨M, E[(o V ... □ N ...)]⟩");
    R7 = ("7", "⟨U, E[(o V ... □ N ...)]⟩", "⟨(o V ... U N ...), E⟩");
    R8 = ("8", "⟨(o b ...), E⟩", "⟨δ(o, b ...), E⟩").reduction();
}

pub struct Cc<const BUG: u8> {
    control: Term,
    context: Context,
}

impl<const BUG: u8> Cc<BUG> {
    fn enter(&mut self, frame: Frame, term: Term, rule: Rule) -> Rule {
        self.context.push(frame);
        self.control = term;
        rule
    }

    fn leave(&mut self, term: Term, rule: Rule) -> Rule {
        self.context.pop();
        self.control = term;
        rule
    }
}

impl<const BUG: u8> Machine for Cc<BUG> {
    const DESCRIPTION: &'static Description =
        &Description::new("cc", "a faulty CC machine", Notation::Context, RULES).focusing_redexes();

    fn load(_: &mut Store, control: Term, context: Context) -> Self {
        Cc { control, context: if BUG == CONTEXT_IGNORED { Context::default() } else { context } }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let v = self.control;
        Ok(match (store.view(v), self.context.innermost()) {
            (App(m, n), _) if BUG == ARGUMENT_FIRST && !n.is_value() => self.enter(Fun(m), n, R2),
            (App(m, n), _) if !m.is_value() || BUG == NO_SIDE_CONDITION => {
                self.enter(Arg(n), m, R1)
            }
            (App(b, _), _) if BUG == STUCK_TOO_SOON && !b.is_lambda() => return Err(Halt::Stuck),
            (App(f, n), _)
                if BUG == RULES_FUSED
                    && let App(g, n) = store.view(n)
                    && g.is_lambda() =>
            {
                self.context.push(Fun(f));
                self.enter(Fun(g), n, R2)
            }
            (App(f, n), _) if !n.is_value() && BUG != CALL_BY_NAME => self.enter(Fun(f), n, R2),

            (App(f, n), _) if let Lam(x, m) = store.view(f) => {
                self.control = substitute(BUG, store, m, (x, n), &mut Vec::new());
                if BUG == BETA_IS_FREE { R5 } else { R3 }
            }
            (App(b, _), _) if BUG == STUCK_IS_FINAL => {
                (self.control, self.context) = (b, Context::default());
                return Err(Halt::Final);
            }
            (Int(_) | Lam(..), Some(Arg(n))) => self.leave(store.app(v, n), R4),
            (Int(_) | Lam(..), Some(Fun(u))) => match store.view(u) {
                Lam(_, m) if BUG == RULES_FUSED => self.leave(store.instantiate(m, v), R3),
                _ if BUG == PLUGGED_BACKWARDS => self.leave(store.app(v, u), R5),
                _ => self.leave(store.app(u, v), R5),
            },
            (Prim(o, m, Some(n)), _) if BUG == OPERANDS_RIGHT_TO_LEFT && !n.is_value() => {
                self.enter(Right(o, m), n, R6)
            }
            (Prim(o, a, b), _) if let Some((frame, m)) = Frame::unfinished_operand(o, a, b) => {
                self.enter(frame, m, R6)
            }
            (Int(_) | Lam(..), Some(frame)) => self.leave(frame.plug(store, v), R7),
            (Prim(o, a, b), _) => {
                self.control = delta::delta(BUG, store, o, a, b)?;
                R8
            }
            (Int(_) | Lam(..), None) => return Err(Halt::Final),
            _ => return Err(Halt::Stuck),
        })
    }

    fn state(&self, _: &Store, max_frames: usize) -> State {
        State::of_terms(self.control, &self.context, max_frames)
    }

    fn depth(&self) -> usize {
        self.context.depth()
    }

    fn collect(&mut self, roots: &mut Roots) {
        roots.keep(self.control);
        if BUG != CONTEXT_COLLECTED {
            self.context.keep(roots);
        }
    }
}

/// `M[X←V]`, going by names. `inner` has the names of the λs that have been entered.
fn substitute(
    bug: u8,
    store: &mut Store,
    m: Term,
    (x, v): (Name, Term),
    inner: &mut Vec<Name>,
) -> Term {
    if ![THROUGH_SHADOWING, NOT_UNDER_LAMBDA].contains(&bug) {
        return store.instantiate(m, v);
    }
    match store.view(m) {
        Var(index) if inner.iter().rev().nth(index as usize).is_none_or(|&it| it == x) => v,
        Lam(..) if bug == NOT_UNDER_LAMBDA => store.replace_outer(m, |_, _, _| Term::free(x)),
        Lam(y, body) => {
            inner.push(y);
            let body = substitute(bug, store, body, (x, v), inner);
            inner.pop();
            store.lam(y, body)
        }
        App(m, n) => {
            let [m, n] = [m, n].map(|it| substitute(bug, store, it, (x, v), inner));
            store.app(m, n)
        }
        Prim(o, m, n) => {
            let m = substitute(bug, store, m, (x, v), inner);
            let n = n.map(|it| substitute(bug, store, it, (x, v), inner));
            store.prim(o, m, n)
        }
        _ => m,
    }
}
