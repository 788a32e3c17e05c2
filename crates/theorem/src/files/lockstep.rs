//! Lockstep: `unload(load(M))` is the refined semantics' first state, and a step leaves the unloaded
//! state as it is or is one step of that semantics.

use super::runner::{Runner, Step, Stop};
use super::{laid_out, shown};
use crate::claim::Verdict;
use iswim_notation::{Fingerprints, GivenNames, Likeness, Tree};
use iswim_rewrite::{Ending, Engine};

const MOST_SUCCESSORS: usize = 16;

pub struct Lockstep<'a> {
    /// The refined semantics, in the state that the machine's last one unloaded to.
    follower: &'a mut Engine,
    fingerprints: Fingerprints,
    given: &'a GivenNames,
    so_far: Verdict,
}

impl<'a> Lockstep<'a> {
    pub fn new(follower: &'a mut Engine, given: &'a GivenNames) -> Lockstep<'a> {
        Lockstep { follower, fingerprints: Fingerprints::default(), given, so_far: Verdict::Held }
    }

    pub fn start(&mut self, runner: &mut Runner) {
        let Some(unloaded) = self.unload(runner, None) else { return };
        if !self.follow(runner, unloaded, &[self.follower.state]) {
            let (engine, theirs) = (&*runner.engine, shown(self.follower, self.follower.state));
            let rows = [
                ("load gives", shown(engine, engine.state)),
                ("unload gives", shown(engine, unloaded)),
                ("and not", theirs),
            ];
            let words = format!(
                "`load` and then `unload` do not give the first state of {}",
                self.follower.rules().name
            );
            self.so_far = Verdict::failed(words + &laid_out(&rows), None);
        }
    }

    /// Checks the step that has just been made.
    pub fn after(&mut self, step: &Step, runner: &mut Runner) {
        let Some(unloaded) = self.unload(runner, Some(step)) else { return };
        self.follower.tidy();
        let from = self.follower.state;
        if self.print(from) == runner.fingerprints.of(runner.engine.heap(), unloaded) {
            return;
        }
        let next = match self.follower.successors(MOST_SUCCESSORS) {
            Err(Ending::Exceeded(_)) => return self.so_far = Verdict::Undecided,
            successors => successors.unwrap_or_default(),
        };
        let allowed = Vec::from_iter(next.iter().map(|&(_, state)| state).chain([from]));
        if self.follow(runner, unloaded, &allowed) {
            return;
        }
        let engine = &*runner.engine;
        let theirs = &self.follower.rules().name;
        let parting = runner.parting();
        let name = &engine.rules().rules[step.rule].clause.name;
        let gives = format!("but {theirs} gives");
        let rows = [
            ("it goes from", shown(engine, step.before)),
            ("to", shown(engine, engine.state)),
            ("that is, from", shown(self.follower, from)),
            ("to", shown(engine, unloaded)),
            (
                &gives,
                next.first()
                    .map_or("no step there".into(), |&(_, state)| shown(self.follower, state)),
            ),
        ];
        let words =
            format!("step {}, by rule {name}, does not match any step of {theirs}", parting.step);
        self.so_far =
            Verdict::failed(words + &laid_out(&rows), Some(parting)).blaming(vec![step.rule]);
    }

    /// Puts the follower in the one of its `allowed` states that is like `unloaded`. False means that
    /// none is.
    fn follow(&mut self, runner: &mut Runner, unloaded: Tree, allowed: &[Tree]) -> bool {
        // Fingerprints cost only what is new, and will do unless the two chose different fresh names.
        let print = runner.fingerprints.of(runner.engine.heap(), unloaded);
        if let Some(&same) = allowed.iter().find(|&&state| self.print(state) == print) {
            self.follower.state = same;
            return true;
        }
        let ours = Likeness::of(runner.engine.heap(), unloaded, self.given);
        let mut is_in_doubt = false;
        for &state in allowed {
            match ours.matches(Likeness::of(self.follower.heap(), state, self.given)) {
                Some(true) => {
                    self.follower.state = state;
                    return true;
                }
                Some(false) => {}
                None => is_in_doubt = true,
            }
        }
        if is_in_doubt {
            self.so_far = Verdict::Undecided;
        }
        is_in_doubt
    }

    /// On a term that diverges, it has held if it did so until the fuel ran out.
    pub fn verdict(self, stop: Stop) -> Verdict {
        match (self.so_far, stop) {
            (Verdict::Held, Stop::Abandoned | Stop::Spinning | Stop::Idling | Stop::Recursing) => {
                Verdict::Undecided
            }
            (verdict, _) => verdict,
        }
    }

    fn print(&mut self, tree: Tree) -> u64 {
        self.fingerprints.of(self.follower.heap(), tree)
    }

    /// The unloaded state, unless the verdict is in.
    fn unload(&mut self, runner: &mut Runner, step: Option<&Step>) -> Option<Tree> {
        if !matches!(self.so_far, Verdict::Held) {
            return None;
        }
        self.so_far = match runner.engine.unload().map_err(|limit| runner.stop(limit.into())) {
            Ok(Some(tree)) => return Some(tree),
            Ok(None) => Lockstep::undefined(runner, step),
            Err(Stop::Recursing) => Verdict::Overdue,
            Err(_) => Verdict::Undecided,
        };
        None
    }

    fn undefined(runner: &Runner, step: Option<&Step>) -> Verdict {
        let engine = &*runner.engine;
        let giver = step.map_or("`load`".into(), |step| {
            format!("rule {}", engine.rules().rules[step.rule].clause.name)
        });
        let words = format!("`unload` is undefined on the state that {giver} gives");
        let rows = Vec::from_iter(
            step.map(|step| ("from", shown(engine, step.before)))
                .into_iter()
                .chain([("it gives", shown(engine, engine.state))]),
        );
        Verdict::failed(words + &laid_out(&rows), step.map(|_| runner.parting()))
            .blaming(Vec::from_iter(step.map(|step| step.rule)))
    }
}
