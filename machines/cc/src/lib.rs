//! The CC machine: standard reduction that remembers where it was.
//!
//! A state is `⟨M, E⟩`, a control string and its context. Load `⟨M, □⟩`; final `⟨V, □⟩`.

use iswim_machine::{Description, Machine, Notation, Rule, State};
use iswim_reduction::{Context, Frame, Frame::*, Halt, delta};
use iswim_syntax::{Form::*, Roots, Store, Term};

iswim_machine::rules! { RULES:
    R1 = ("1", "⟨(M N), E⟩",                "⟨M, E[(□ N)]⟩").when("M not a value").book("cc1");
    R2 = ("2", "⟨(V N), E⟩",                "⟨N, E[(V □)]⟩").when("N not a value").book("cc2");
    R3 = ("3", "⟨((λX.M) V), E⟩",           "⟨M[X←V], E⟩").reduction().book("ccβv");
    R4 = ("4", "⟨V, E[(□ N)]⟩",             "⟨(V N), E⟩").book("cc5");
    R5 = ("5", "⟨V, E[(U □)]⟩",             "⟨(U V), E⟩").book("cc4");
    R6 = ("6", "⟨(o V ... M N ...), E⟩",    "⟨M, E[(o V ... □ N ...)]⟩").when("M not a value").book("cc3");
    R7 = ("7", "⟨U, E[(o V ... □ N ...)]⟩", "⟨(o V ... U N ...), E⟩").book("cc6");
    R8 = ("8", "⟨(o b ...), E⟩",            "⟨δ(o, b ...), E⟩").reduction().book("ccδ");
}

/// `⟨M, E⟩`
pub struct Cc {
    control: Term,
    context: Context,
}

impl Machine for Cc {
    const DESCRIPTION: &'static Description =
        &Description::new("cc", "the CC machine", Notation::Context, RULES).focusing_redexes();

    fn load(_: &mut Store, control: Term, context: Context) -> Cc {
        Cc { control, context }
    }

    #[inline(always)]
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let Cc { control, context } = self;
        let innermost = context.innermost();
        Ok(match (store.form(*control), innermost) {
            // [1]  ⟨(M N), E⟩ ⟼ ⟨M, E[(□ N)]⟩,  M not a value
            (App(m, n), _) if !m.is_value() => {
                context.push(Arg(n));
                *control = m;
                R1
            }
            // [2]  ⟨(V N), E⟩ ⟼ ⟨N, E[(V □)]⟩,  N not a value
            (App(v, n), _) if !n.is_value() => {
                context.push(Fun(v));
                *control = n;
                R2
            }
            // [3]  ⟨((λX.M) V), E⟩ ⟼ ⟨M[X←V], E⟩
            (App(f, v), _) if let Some(m) = store.body(f) => {
                *control = store.instantiate(m, v);
                R3
            }
            // [4]  ⟨V, E[(□ N)]⟩ ⟼ ⟨(V N), E⟩
            (Value, Some(Arg(n))) => {
                *control = store.app(*control, n);
                context.pop();
                R4
            }
            // [5]  ⟨V, E[(U □)]⟩ ⟼ ⟨(U V), E⟩
            (Value, Some(Fun(u))) => {
                *control = store.app(u, *control);
                context.pop();
                R5
            }
            // [6]  ⟨(o V ... M N ...), E⟩ ⟼ ⟨M, E[(o V ... □ N ...)]⟩,  M not a value
            (Prim(o, a, b), _) if let Some((frame, m)) = Frame::unfinished_operand(o, a, b) => {
                context.push(frame);
                *control = m;
                R6
            }
            // [7]  ⟨U, E[(o V ... □ N ...)]⟩ ⟼ ⟨(o V ... U N ...), E⟩
            (Value, Some(frame @ (Only(_) | Left(..) | Right(..)))) => {
                *control = frame.plug(store, *control);
                context.pop();
                R7
            }
            // [8]  ⟨(o b ...), E⟩ ⟼ ⟨δ(o, b ...), E⟩
            (Prim(o, a, b), _) => {
                *control = delta(store, o, a, b)?;
                R8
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
