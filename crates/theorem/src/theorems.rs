//! The theorems about a machine, a file each, and which of them apply to it. Unique decomposition
//! speaks of no machine, so it is in `reference`.

mod agreement;
mod contexts;
mod decomposition_lemma;
mod generalisation;
mod lockstep;
mod unloading;

pub use contexts::contexts;

use crate::claim::{Claim, Verdict};
use crate::lane::Trial;
use iswim_machine::{Notation, Semantics};
use iswim_reduction::Context;

/// Checks on one term every theorem that speaks of `machine`, and counts the rules that it fires.
/// Those that say "for every E" are tried in each of `contexts`.
pub fn check(
    trial: &mut Trial,
    machine: Semantics,
    contexts: &[Context],
    uses: &mut [u64],
    record: &mut impl FnMut(Claim, Verdict),
) {
    let (agreement, lockstep) = agreement::with_lockstep(trial, machine, uses);
    record(Claim::Agreement, agreement);
    let Some(lockstep) = lockstep else { return };
    record(Claim::Lockstep, lockstep);

    // Standard reduction has no E apart from its program.
    if machine.notation != Notation::Program {
        let check = |(index, e)| generalisation::check(trial, machine, e, index == 0);
        let verdicts = contexts.iter().enumerate().map(check);
        record(Claim::Generalisation, worst(verdicts));
    }
    if machine.focuses_redexes && trial.reference.reductions > 0 {
        record(Claim::DecompositionLemma, decomposition_lemma::check(trial, machine, contexts));
    }
}

fn worst(verdicts: impl Iterator<Item = Verdict>) -> Verdict {
    let mut worst = Verdict::Held;
    for verdict in verdicts {
        match verdict {
            Verdict::Held => {}
            Verdict::Undecided | Verdict::Overdue => worst = verdict,
            Verdict::Failed(_) => return verdict,
        }
    }
    worst
}
