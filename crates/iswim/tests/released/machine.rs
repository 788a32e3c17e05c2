//! `examples/own_machine.rs`, as it was in that release.

use iswim::{Context, Description, Frame, Frame::*, Halt, Machine, Notation, Roots, Rule, State};
use iswim::{Store, Term, View::*, delta};

iswim::rules! { RULES:
    SKIP  = ("skip",  "⟨(V N), E⟩",                  "⟨N, E[(V □)]⟩");
    FUN   = ("fun",   "⟨(M N), E⟩",                  "⟨M, E[(□ N)]⟩").when("M not a value");
    ARG   = ("arg",   "⟨V, E[(□ N)]⟩",               "⟨N, E[(V □)]⟩");
    BETA  = ("beta",  "⟨V, E[((λX.M) □)]⟩",          "⟨M[X←V], E⟩").reduction();
    FIRST = ("first", "⟨(o M N ...), E⟩",            "⟨M, E[(o □ N ...)]⟩");
    NEXT  = ("next",  "⟨V, E[(o U ... □ M N ...)]⟩", "⟨M, E[(o U ... V □ N ...)]⟩");
    DELTA = ("delta", "⟨b, E[(o b' ... □)]⟩",        "⟨δ(o, b' ..., b), E⟩").reduction();
}

struct Shortcut {
    control: Term,
    context: Context,
}

impl Machine for Shortcut {
    const DESCRIPTION: &'static Description =
        &Description::new("shortcut", "SCC with a shortcut", Notation::Context, RULES);

    fn load(_: &mut Store, control: Term, context: Context) -> Shortcut {
        Shortcut { control, context }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let (v, context) = (self.control, &mut self.context);
        let (rule, control) = match (store.view(v), context.innermost()) {
            (App(f, n), _) if f.is_value() => {
                context.push(Fun(f));
                (SKIP, n)
            }
            (App(m, n), _) => {
                context.push(Arg(n));
                (FUN, m)
            }
            (Prim(o, m, rest), _) => {
                context.push(Frame::first_operand(o, rest));
                (FIRST, m)
            }
            (_, Some(Arg(n))) => {
                context.replace(Fun(v));
                (ARG, n)
            }
            (_, Some(Fun(f))) if let Lam(_, m) = store.view(f) => {
                context.pop();
                (BETA, store.instantiate(m, v))
            }
            (_, Some(Left(o, m))) => {
                context.replace(Right(o, v));
                (NEXT, m)
            }
            (_, Some(frame)) if let Some((o, a, b)) = frame.last_operand(v) => {
                // A stuck machine must be left as it was, so δ comes before the pop.
                let result = delta(store, o, a, b)?;
                context.pop();
                (DELTA, result)
            }
            (_, None) => return Err(Halt::Final),
            _ => return Err(Halt::Stuck),
        };
        self.control = control;
        Ok(rule)
    }

    fn state(&self, _: &Store, max_frames: usize) -> State {
        State::of_terms(self.control, &self.context, max_frames)
    }

    fn depth(&self) -> usize {
        self.context.depth()
    }

    fn collect(&mut self, roots: &mut Roots) {
        roots.keep(self.control);
        self.context.keep(roots);
    }
}

#[test]
fn the_theorems_hold_and_every_rule_fires() {
    let report = iswim::check::<Shortcut>();
    assert!(report.holds() && report.coverage().all(|(.., uses)| uses > 0), "{report}");
}
