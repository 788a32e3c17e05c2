//! A search that is told which rules to try: by chance, or by a script of their names.

use super::choices::Alternatives;
use super::{Call, Halt, Solver};
use crate::logic::InferenceId;

impl Solver<'_> {
    /// Whether a rule applies, of those that the search is told to try.
    pub(super) fn call_as_directed(&mut self, call: Call) -> Result<bool, Halt> {
        let candidates =
            self.core.index.candidates(&self.core.heap, self.rules, call.relation, call.goal);
        let mut rules = smallvec::SmallVec::from_iter(candidates.iter().rev().copied());
        if let Some(chance) = &mut self.search.chance {
            chance.order(&mut rules, call.depth, self.progress.guesses);
        }
        if let Some(script) = self.search.script
            && call.relation < self.rules.logic.judgments.len()
        {
            let Some(name) = script.get(self.progress.rules as usize) else {
                return self.after_the_script(call);
            };
            let name_of = |id: InferenceId| self.rules.inference_of(id).map(|clause| &clause.name);
            rules.retain(|id| name_of(*id) == Some(name));
        }
        let first = self.untried.len();
        self.untried.extend(rules);
        self.push_choice(Alternatives::Rules { call, answers: Vec::new() }, first);
        // If that comes to nothing, the search goes back to the choice.
        match self.value_to_use(call.goal) {
            Some((unknown, value)) => Ok(self.unify(unknown, value) && self.call(call)?),
            None => self.next_rule(),
        }
    }

    /// The goal must be one of those that are assumed. If none are, the search stops here.
    fn after_the_script(&mut self, call: Call) -> Result<bool, Halt> {
        self.record_without_a_rule(call);
        match self.search.assumed {
            Some(assumed) => Ok(self.one_of(call.goal, assumed.to_vec())),
            None => Err(self.stop(call.then.before())),
        }
    }
}
