//! The SCC machine: CC, simplified. It never puts a value back only to take the term apart again,
//! so it has no side conditions.
//!
//! A state is `⟨M, E⟩`. Load `⟨M, □⟩`; final `⟨V, □⟩`.

use iswim_machine::{Description, Machine, Notation, Rule, State};
use iswim_reduction::{Context, Frame, Frame::*, Halt, delta};
use iswim_syntax::{Form::*, Roots, Store, Term};

iswim_machine::rules! { RULES:
    A = ("A", "⟨(M N), E⟩",                  "⟨M, E[(□ N)]⟩").book("scc1");
    B = ("B", "⟨V, E[(□ N)]⟩",               "⟨N, E[(V □)]⟩").book("scc4");
    C = ("C", "⟨V, E[((λX.M) □)]⟩",          "⟨M[X←V], E⟩").reduction().book("scc3");
    D = ("D", "⟨(o M N ...), E⟩",            "⟨M, E[(o □ N ...)]⟩").book("scc2");
    E = ("E", "⟨V, E[(o U ... □ M N ...)]⟩", "⟨M, E[(o U ... V □ N ...)]⟩").book("scc6");
    F = ("F", "⟨b, E[(o b' ... □)]⟩",        "⟨δ(o, b' ..., b), E⟩").reduction().book("scc5");
}

/// `⟨M, E⟩`
pub struct Scc {
    control: Term,
    context: Context,
}

impl Machine for Scc {
    const DESCRIPTION: &'static Description =
        &Description::new("scc", "the simplified CC machine", Notation::Context, RULES);

    fn load(_: &mut Store, control: Term, context: Context) -> Scc {
        Scc { control, context }
    }

    #[inline(always)]
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let Scc { control, context } = self;
        let innermost = context.innermost();
        Ok(match (store.form(*control), innermost) {
            // [A]  ⟨(M N), E⟩ ⟼ ⟨M, E[(□ N)]⟩
            (App(m, n), _) => {
                context.push(Arg(n));
                *control = m;
                A
            }
            // [B]  ⟨V, E[(□ N)]⟩ ⟼ ⟨N, E[(V □)]⟩
            (Value, Some(Arg(n))) => {
                context.replace(Fun(*control));
                *control = n;
                B
            }
            // [C]  ⟨V, E[((λX.M) □)]⟩ ⟼ ⟨M[X←V], E⟩
            (Value, Some(Fun(f))) if let Some(m) = store.body(f) => {
                *control = store.instantiate(m, *control);
                context.pop();
                C
            }
            // [D]  ⟨(o M N ...), E⟩ ⟼ ⟨M, E[(o □ N ...)]⟩
            (Prim(o, m, rest), _) => {
                context.push(Frame::first_operand(o, rest));
                *control = m;
                D
            }
            // [E]  ⟨V, E[(o U ... □ M N ...)]⟩ ⟼ ⟨M, E[(o U ... V □ N ...)]⟩
            (Value, Some(Left(o, m))) => {
                context.replace(Right(o, *control));
                *control = m;
                E
            }
            // [F]  ⟨b, E[(o b' ... □)]⟩ ⟼ ⟨δ(o, b' ..., b), E⟩
            (Value, Some(frame)) if let Some((o, a, b)) = frame.last_operand(*control) => {
                *control = delta(store, o, a, b)?;
                context.pop();
                F
            }
            (Value, None) => return Err(Halt::Final),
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
        self.context.keep(roots);
    }
}
