//! Lockstep: `unload(load(M))` is the refined semantics' first state, and a step leaves the unloaded
//! state as it is or is one step of that semantics.

use super::runner::{Runner, Step, Stop};
use super::{laid_out, shown};
use crate::claim::Verdict;
use iswim_notation::{Fingerprints, Tree};
use iswim_rewrite::{Ending, Engine};

const MOST_SUCCESSORS: usize = 16;

pub struct Lockstep<'a> {
    /// The refined semantics, in the state that the machine's last one unloaded to.
    follower: &'a mut Engine,
    fingerprints: Fingerprints,
    so_far: Verdict,
}

impl<'a> Lockstep<'a> {
    pub fn new(follower: &'a mut Engine) -> Lockstep<'a> {
        Lockstep { follower, fingerprints: Fingerprints::default(), so_far: Verdict::Held }
    }

    pub fn start(&mut self, runner: &mut Runner) {
        let Some((unloaded, print)) = self.unload(runner, None) else { return };
        if self.print(self.follower.state) != print {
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
        let Some((unloaded, print)) = self.unload(runner, Some(step)) else { return };
        self.follower.tidy();
        let from = self.follower.state;
        if self.print(from) == print {
            return;
        }
        let next = match self.follower.successors(MOST_SUCCESSORS) {
            Err(Ending::Exceeded(_)) => return self.so_far = Verdict::Undecided,
            successors => successors.unwrap_or_default(),
        };
        if let Some(&(_, same)) = next.iter().find(|&&(_, it)| self.print(it) == print) {
            return self.follower.state = same;
        }
        let (engine, theirs, parting) =
            (&*runner.engine, &self.follower.rules().name, runner.parting());
        let (name, gives) =
            (&engine.rules().rules[step.rule].clause.name, format!("but {theirs} gives"));
        let rows = [
            ("it takes", shown(engine, step.before)),
            ("to", shown(engine, engine.state)),
            ("unloaded, it takes", shown(self.follower, from)),
            ("to", shown(engine, unloaded)),
            (
                &gives,
                next.first().map_or("no step there".into(), |&(_, it)| shown(self.follower, it)),
            ),
        ];
        let words = format!("step {}, by rule {name}, is no step of {theirs}", parting.step);
        self.so_far =
            Verdict::failed(words + &laid_out(&rows), Some(parting)).blaming(vec![step.rule]);
    }

    /// On a term that diverges, it has held if it did so until the fuel ran out.
    pub fn verdict(self, stop: Stop) -> Verdict {
        match (self.so_far, stop) {
            (Verdict::Held, Stop::Abandoned | Stop::Spinning | Stop::Recursing) => {
                Verdict::Undecided
            }
            (verdict, _) => verdict,
        }
    }

    fn print(&mut self, tree: Tree) -> u64 {
        self.fingerprints.of(self.follower.heap(), tree)
    }

    /// The unloaded state and its fingerprint, unless the verdict is in.
    fn unload(&mut self, runner: &mut Runner, step: Option<&Step>) -> Option<(Tree, u64)> {
        matches!(self.so_far, Verdict::Held).then_some(())?;
        let trouble = match runner.engine.unload().map_err(|it| runner.stop(it.into())) {
            Ok(Some(tree)) => {
                return Some((tree, runner.fingerprints.of(runner.engine.heap(), tree)));
            }
            Ok(None) => "is undefined",
            Err(Stop::Recursing) => "goes on and on",
            Err(_) => {
                self.so_far = Verdict::Undecided;
                return None;
            }
        };
        let engine = &*runner.engine;
        let giver = step.map_or("`load`".into(), |it| {
            format!("rule {}", engine.rules().rules[it.rule].clause.name)
        });
        let words = format!("`unload` {trouble} on the state that {giver} gives");
        let rows = Vec::from_iter(
            step.map(|it| ("from", shown(engine, it.before)))
                .into_iter()
                .chain([("it gives", shown(engine, engine.state))]),
        );
        self.so_far = Verdict::failed(words + &laid_out(&rows), step.map(|_| runner.parting()))
            .blaming(Vec::from_iter(step.map(|it| it.rule)));
        None
    }
}
