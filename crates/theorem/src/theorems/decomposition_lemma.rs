//! The decomposition lemma: if M = E′[L] and L is a redex, then CC takes `⟨M, E⟩` to `⟨L, E[E′]⟩`
//! without a reduction.

use super::contexts::same_frames;
use crate::claim::Verdict;
use crate::lane::{Lane, Stop, Trial};
use crate::words::shown_state;
use iswim_machine::Semantics;
use iswim_reduction::{Context, standard};
use iswim_syntax::Term;

/// A term's first redex is seldom deep, so the programs that it reduces to are tried as M too.
const PROGRAMS: u64 = 16;

pub fn check(trial: &mut Trial, machine: Semantics, contexts: &[Context]) -> Verdict {
    let mut program = trial.reference.term;
    for _ in 0..trial.reference.reductions.min(PROGRAMS) {
        let (inner, redex) = standard::decompose(trial.store, program);
        for e in contexts {
            match reaches_redex(trial, machine, (program, e), (redex, &inner)) {
                Verdict::Held => {}
                verdict => return verdict,
            }
        }
        let Ok((_, next)) = standard::step(trial.store, program) else { break };
        program = next;
    }
    Verdict::Held
}

fn reaches_redex(
    trial: &mut Trial,
    machine: Semantics,
    (m, e): (Term, &Context),
    (redex, inner): (Term, &Context),
) -> Verdict {
    let mut lane = Lane::at(trial, machine, m, e);
    let instead = loop {
        let store = &mut *lane.trial.store;
        if lane.machine.depth() == e.depth() + inner.depth()
            && let Some(configuration) = lane.machine.state(store, usize::MAX).configuration()
            && let (control, context) = configuration.substituted(store)
            && store.equal(control, redex)
            && let Some((outside, inside)) = context.frames().split_at_checked(e.depth())
            && same_frames(store, outside, e.frames())
            && same_frames(store, inside, inner.frames())
        {
            return Verdict::Held;
        }
        match lane.step() {
            Ok(rule) if rule.is_reduction() => break "makes a reduction",
            Ok(_) => {}
            Err(Stop::Abandoned) => return Verdict::Undecided,
            Err(Stop::Spinning) => break "goes on and on",
            Err(_) => break "halts",
        }
    };
    let goal: Context = e.frames().iter().chain(inner.frames()).copied().collect();
    let (from, to) = (shown_state(trial.store, m, e), shown_state(trial.store, redex, &goal));
    Verdict::failed(format!("from {from}, {} {instead} before it reaches {to}", machine.name), None)
}
