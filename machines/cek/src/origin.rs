//! Finding where a stuck redex was written.
//!
//! Substitution copies terms, and carrying places along would burden every rule of every machine.
//! The CEK's control is always a subterm of the program, so a stuck program is run once more here.

use crate::{CEK1, CEK2, Cek};
use iswim_machine::{Limits, Machine};
use iswim_reduction::{Context, Halt};
use iswim_syntax::{Program, Store, Term};

/// The subterm of `program` that gets stuck, and the one that was last reduced among those that the
/// program's own text holds. They differ when it is stuck in the prelude. `None` if it is not stuck
/// within `limits`.
pub fn stuck_origins(program: &Program, limits: Limits) -> Option<(Term, Option<Term>)> {
    replay(&mut program.store().clone(), program.term(), limits, |term| {
        program.span(term).is_some()
    })
}

/// The subterm of `term` that gets stuck. It may collect the store.
pub fn stuck_origin(store: &mut Store, term: Term, limits: Limits) -> Option<Term> {
    Some(replay(store, term, limits, |_| false)?.0)
}

fn replay(
    store: &mut Store,
    term: Term,
    limits: Limits,
    is_written: impl Fn(Term) -> bool,
) -> Option<(Term, Option<Term>)> {
    let mut machine = Cek::load(store, term, Context::default());
    // The application or primitive that each frame came from.
    let mut origins = Vec::new();
    let (mut last_written, mut fuel) = (None, limits.fuel);
    loop {
        let control = machine.control;
        match machine.step(store) {
            Ok(CEK1 | CEK2) => origins.push(machine.code.term(control)),
            Ok(rule) if rule.is_reduction() => {
                fuel = fuel.checked_sub(1)?;
                last_written = origins.pop().filter(|&origin| is_written(origin)).or(last_written);
                if machine.is_crowded(store) {
                    store.collect(|roots| machine.collect(roots));
                    (store.bytes() + machine.bytes() <= limits.memory).then_some(())?;
                }
            }
            Ok(_) => {}
            Err(Halt::Stuck) => return Some((origins.pop()?, last_written)),
            Err(_) => return None,
        }
    }
}
