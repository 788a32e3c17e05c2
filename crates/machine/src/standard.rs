//! Standard reduction as a machine, so that every command works on it too.

use crate::{Description, Machine, Notation, Rule, State};
use iswim_reduction::standard::{self, Reduction};
use iswim_reduction::{Context, Halt};
use iswim_syntax::{Roots, Store, Term};

crate::rules! { RULES:
    BETA  = ("beta",  "E[((λX.M) V)]", "E[M[X←V]]").reduction().book("βv");
    DELTA = ("delta", "E[(o b ...)]",  "E[δ(o, b ...)]").reduction().book("δ");
}

/// The state is the whole program.
pub struct StandardReduction {
    program: Term,
    /// The depth at which the last redex was found.
    depth: usize,
}

impl Machine for StandardReduction {
    const DESCRIPTION: &'static Description =
        &Description::new("sr", "standard reduction", Notation::Program, RULES);

    fn load(store: &mut Store, term: Term, context: Context) -> Self {
        StandardReduction { program: context.plug(store, term), depth: 0 }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let (context, redex) = standard::decompose(store, self.program);
        let (reduction, contractum) = standard::contract(store, redex)?;
        self.program = context.plug(store, contractum);
        self.depth = context.depth();
        Ok(if reduction == Reduction::Beta { BETA } else { DELTA })
    }

    fn state(&self, store: &Store, max_frames: usize) -> State {
        let (context, redex) = standard::decompose(store, self.program);
        State::of_terms(redex, &context, max_frames)
    }

    fn depth(&self) -> usize {
        self.depth
    }

    fn collect(&mut self, roots: &mut Roots) {
        roots.keep(self.program);
    }

    fn unload(&self, _: &mut Store) -> Term {
        self.program
    }
}
