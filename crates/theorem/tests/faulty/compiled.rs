//! A machine that rewrites its program before it runs it, with a bug.

use crate::*;
use iswim_machine::{Description, Listing, Machine, Meter, Notation, Rule, State};
use iswim_reduction::{Context, Halt, standard};
use iswim_syntax::{Roots, Store, Term, View::*};

iswim_machine::rules! { RULES:
    REDUCE = ("reduce", "E[L]", "E[L′]").reduction();
}

pub struct Compiled<const BUG: u8>(Term);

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

impl<const BUG: u8> Machine for Compiled<BUG> {
    const DESCRIPTION: &'static Description =
        &Description::new("compiled", "a faulty compiler", Notation::Instructions, RULES);

    fn load(store: &mut Store, term: Term, _: Context) -> Self {
        Compiled(optimise(BUG, store, term))
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        self.0 = standard::step(store, self.0)?.1;
        Ok(REDUCE)
    }

    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        let (context, redex) = standard::decompose(store, self.0);
        let contractum = match store.view(redex) {
            Prim(o, a, b) if BUG == FAST_LOOP_DIFFERS => {
                delta::delta(TRUTHS_SWAPPED, store, o, a, b)?
            }
            _ => standard::contract(store, redex)?.1,
        };
        self.0 = context.plug(store, contractum);
        (meter.counts.steps, meter.counts.reductions) = (1, 1);
        Ok(())
    }

    fn state(&self, _: &Store, _: usize) -> State {
        State::Code(Listing::default())
    }

    fn unload(&self, _: &mut Store) -> Term {
        self.0
    }

    fn depth(&self) -> usize {
        0
    }

    fn collect(&mut self, roots: &mut Roots) {
        roots.keep(self.0);
    }
}
