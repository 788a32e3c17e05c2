//! The CK machine: SCC with its context turned inside out into a continuation, the next thing to
//! do first.
//!
//! A state is `⟨M, κ⟩`, where `κ ::= mt | ⟨ar, N, κ⟩ | ⟨fn, V, κ⟩ | ⟨op, ⟨V ... o⟩, ⟨N ...⟩, κ⟩`.
//! A [`Context`] is already kept innermost first, so κ is one, and CK differs from SCC only on paper.

use iswim_machine::{Description, Machine, Notation, Rule, State};
use iswim_reduction::{Context, Frame, Frame::*, Halt, delta};
use iswim_syntax::{Form::*, Roots, Store, Term};

iswim_machine::rules! { RULES:
    CK1 = ("ck1", "⟨(M N), κ⟩",                          "⟨M, ⟨ar, N, κ⟩⟩");
    CK2 = ("ck2", "⟨(o M N ...), κ⟩",                    "⟨M, ⟨op, ⟨o⟩, ⟨N ...⟩, κ⟩⟩");
    CK3 = ("ck3", "⟨V, ⟨fn, (λX.M), κ⟩⟩",                "⟨M[X←V], κ⟩").reduction();
    CK4 = ("ck4", "⟨V, ⟨ar, N, κ⟩⟩",                     "⟨N, ⟨fn, V, κ⟩⟩");
    CK5 = ("ck5", "⟨b, ⟨op, ⟨b' ... o⟩, ⟨⟩, κ⟩⟩",        "⟨δ(o, b' ..., b), κ⟩").reduction();
    CK6 = ("ck6", "⟨V, ⟨op, ⟨U ... o⟩, ⟨M N ...⟩, κ⟩⟩",  "⟨M, ⟨op, ⟨V U ... o⟩, ⟨N ...⟩, κ⟩⟩");
}

/// `⟨M, κ⟩`
pub struct Ck {
    control: Term,
    kont: Context,
}

impl Machine for Ck {
    const DESCRIPTION: &'static Description =
        &Description::new("ck", "the CK machine", Notation::Continuation, RULES);

    fn load(_: &mut Store, control: Term, kont: Context) -> Ck {
        Ck { control, kont }
    }

    #[inline(always)]
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let Ck { control, kont } = self;
        let innermost = kont.innermost();
        Ok(match (store.form(*control), innermost) {
            // [ck1]  ⟨(M N), κ⟩ ⟼ ⟨M, ⟨ar, N, κ⟩⟩
            (App(m, n), _) => {
                kont.push(Arg(n));
                *control = m;
                CK1
            }
            // [ck2]  ⟨(o M N ...), κ⟩ ⟼ ⟨M, ⟨op, ⟨o⟩, ⟨N ...⟩, κ⟩⟩
            (Prim(o, m, rest), _) => {
                kont.push(Frame::first_operand(o, rest));
                *control = m;
                CK2
            }
            // [ck3]  ⟨V, ⟨fn, (λX.M), κ⟩⟩ ⟼ ⟨M[X←V], κ⟩
            (Value, Some(Fun(f))) if let Some(m) = store.body(f) => {
                *control = store.instantiate(m, *control);
                kont.pop();
                CK3
            }
            // [ck4]  ⟨V, ⟨ar, N, κ⟩⟩ ⟼ ⟨N, ⟨fn, V, κ⟩⟩
            (Value, Some(Arg(n))) => {
                kont.replace(Fun(*control));
                *control = n;
                CK4
            }
            // [ck5]  ⟨b, ⟨op, ⟨b' ... o⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨δ(o, b' ..., b), κ⟩
            (Value, Some(frame)) if let Some((o, a, b)) = frame.last_operand(*control) => {
                *control = delta(store, o, a, b)?;
                kont.pop();
                CK5
            }
            // [ck6]  ⟨V, ⟨op, ⟨U ... o⟩, ⟨M N ...⟩, κ⟩⟩ ⟼ ⟨M, ⟨op, ⟨V U ... o⟩, ⟨N ...⟩, κ⟩⟩
            (Value, Some(Left(o, m))) => {
                kont.replace(Right(o, *control));
                *control = m;
                CK6
            }
            (Value, None) => return Err(Halt::Final),
            _ => return Err(Halt::Stuck),
        })
    }

    fn state(&self, _: &Store, max_frames: usize) -> State {
        State::of_terms(self.control, &self.kont, max_frames)
    }

    fn depth(&self) -> usize {
        self.kont.depth()
    }

    fn collect(&mut self, roots: &mut Roots) {
        roots.keep(self.control);
        self.kont.keep(roots);
    }
}
