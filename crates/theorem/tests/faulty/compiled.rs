//! A machine that rewrites its program before it runs it, with a bug.

use crate::*;
use iswim_machine::{Description, Limits, Listing, Machine, Meter, Notation, Rule, State, StuckAt};
use iswim_reduction::{Context, Halt, standard};
use iswim_syntax::{Number, Op, Roots, Store, Term, View::*};

iswim_machine::rules! { RULES:
    REDUCE = ("reduce", "E[L]", "E[L′]").reduction();
}

pub struct Compiled<const BUG: u8> {
    source: Term,
    program: Term,
}

fn optimise(bug: u8, store: &mut Store, term: Term) -> Term {
    match store.view(term) {
        App(f, _)
            if bug == DEAD_ARGUMENT
                && let Lam(_, body) = store.view(f)
                && store.reach(body) == 0 =>
        {
            body
        }
        App(call, second)
            if bug == ARGUMENTS_BEFORE_CALLS
                && let App(f, first) = store.view(call) =>
        {
            let x = store.name("x");
            let calls = [1, 0].into_iter().fold(Term::var(2), |f, it| store.app(f, Term::var(it)));
            let call_of_two = (0..3).fold(calls, |body, _| store.lam(x, body));
            [f, first, second].into_iter().fold(call_of_two, |call, operand| {
                let operand = optimise(bug, store, operand);
                store.app(call, operand)
            })
        }
        Lam(..)
            if bug == BOOLEANS_MERGED
                && let Some(truth) =
                    [false, true].into_iter().find(|&it| store.equal(term, store.truth(it))) =>
        {
            store.truth(truth)
        }
        App(m, n) => {
            let [m, n] = [m, n].map(|it| optimise(bug, store, it));
            store.app(m, n)
        }
        Lam(x, body) => {
            let body = optimise(bug, store, body);
            store.lam(x, body)
        }
        Prim(o, m, n) => {
            let (m, n) = (optimise(bug, store, m), n.map(|it| optimise(bug, store, it)));
            store.prim(o, m, n)
        }
        _ => term,
    }
}

fn last_equal_subterm(store: &Store, term: Term, wanted: Term) -> Option<Term> {
    let inside = |child| last_equal_subterm(store, child, wanted);
    store
        .equal(term, wanted)
        .then_some(term)
        .or_else(|| store.view(term).children().rev().find_map(inside))
}

impl<const BUG: u8> Machine for Compiled<BUG> {
    const DESCRIPTION: &'static Description =
        &Description::new("compiled", "a faulty compiler", Notation::Instructions, RULES);

    fn load(store: &mut Store, term: Term, _: Context) -> Self {
        Compiled { source: term, program: optimise(BUG, store, term) }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        self.program = standard::step(store, self.program)?.1;
        Ok(REDUCE)
    }

    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        let (context, redex) = standard::decompose(store, self.program);
        let contractum = match store.view(redex) {
            Prim(o, a, b) if BUG == FAST_LOOP_DIFFERS => {
                delta::delta(TRUTHS_SWAPPED, store, o, a, b)?
            }
            _ => standard::contract(store, redex)?.1,
        };
        self.program = context.plug(store, contractum);
        (meter.counts.steps, meter.counts.reductions) = (1, 1);
        Ok(())
    }

    fn state(&self, _: &Store, _: usize) -> State {
        State::Code(Listing::default())
    }

    fn unload(&self, _: &mut Store) -> Term {
        self.program
    }

    fn stuck_at(&self, store: &mut Store) -> StuckAt {
        let mut redex = standard::decompose(store, self.program).1;
        if let (SUCCESSOR_IS_A_SUM, Prim(Op::Add1, m, _)) = (BUG, store.view(redex)) {
            redex = store.prim(Op::Add, m, Some(Number::ONE.into()));
        }
        let limits = Limits::default().with_fuel(1000);
        let mut origin = iswim_cek::stuck_origin(&mut store.clone(), self.source, limits);
        match BUG {
            PLACES_MERGED => {
                origin = origin.and_then(|it| last_equal_subterm(store, self.source, it))
            }
            // These rewrite the program, so they claim no way back to it.
            DEAD_ARGUMENT | ARGUMENTS_BEFORE_CALLS => origin = None,
            _ => {}
        }
        StuckAt { redex, origin }
    }

    fn depth(&self) -> usize {
        0
    }

    fn collect(&mut self, roots: &mut Roots) {
        roots.keep(self.source);
        roots.keep(self.program);
    }
}
