//! One try of a campaign: some values, on its machine or on its theorem.

use super::campaign::{Campaign, Failure};
use super::{Plan, Subject};
use crate::checker::Checker;
use crate::claim::{Claim, Fault, Finding};
use iswim_notation::Tree;
use iswim_rewrite::Use;

/// The most instances of one try; and where the premises take steps, of one that was made up.
const MOST_INSTANCES: usize = 2;
pub const MOST_STATES: usize = 24;

/// For each unit of a term's fuel, the rules that premises may apply, and a conclusion.
const FUEL_FOR_PREMISES: u64 = 2;
const FUEL_FOR_A_CONCLUSION: u64 = 16;

impl Campaign<'_> {
    /// Tries values, unless it has before.
    pub fn try_once(&mut self, values: Tree) -> Option<Failure> {
        let heap = self.engine.heap();
        let values_given = heap.elements(values).take(self.metavariables.len());
        let given = Vec::from_iter(values_given.filter(|&value| !heap.is_open(value)));
        let given = self.list(&given);
        if self.bounds.is_interrupted() {
            return None;
        }
        let is_new = self.tried.insert(self.fingerprints.of(self.engine.heap(), given));
        if is_new { self.try_values(values) } else { None }
    }

    pub fn try_values(&mut self, values: Tree) -> Option<Failure> {
        match self.subject {
            Subject::Machine => self.try_machine(values, None),
            Subject::Theorem(index) => self.try_theorem(index, values),
        }
    }

    pub fn try_machine(&mut self, values: Tree, expected: Option<&str>) -> Option<Failure> {
        let (heap, machines) = (self.engine.heap(), [self.machine]);
        let program = heap
            .elements(values)
            .next()
            .filter(|&program| heap.is(program, self.metavariables[0].shape))?;
        if self.rules.grammar.syntax.is_bracketed && !heap.is_closed(program) {
            return None;
        }
        let (report, findings, uses) =
            Checker::check_tree(&machines, heap, program, expected, self.bounds);
        self.report.merge(report);
        self.offer(values, &uses);
        findings.into_iter().next().map(|finding| Failure { values, finding })
    }

    fn try_theorem(&mut self, index: usize, values: Tree) -> Option<Failure> {
        let (claim, fuel) = (&self.rules.theorems[index], self.bounds.limits.fuel);
        let most = match self.plan {
            _ if !claim.takes_steps() => MOST_INSTANCES,
            Plan::Given(_) => usize::try_from(fuel).unwrap_or(usize::MAX).max(1),
            _ => MOST_STATES,
        };
        self.engine.watch(true);
        self.engine.set_fuel(fuel.saturating_mul(FUEL_FOR_PREMISES));
        let (mut instances, _) = self.engine.instances(claim, values, most);
        if instances.is_empty() {
            self.report.stated(index).unmet += 1;
            return None;
        }
        let of_premises = self.engine.watch(true);
        self.engine.set_fuel(fuel.saturating_mul(FUEL_FOR_A_CONCLUSION));
        let refuted = instances.iter_mut().find_map(|instance| {
            *instance = self.chance.filled(self.engine.heap_mut(), *instance);
            let holds = self.engine.concludes(claim, *instance).ok();
            let is_made_up = !matches!(self.plan, Plan::Given(_));
            if holds == Some(false) && is_made_up && self.confuses_names(*instance) {
                return None;
            }
            self.report.add_instance(index, holds);
            (holds == Some(false)).then_some(*instance)
        });
        let of_conclusions = self.engine.watch(true);

        // A conclusion that looks a step ahead would make each step of the premises seem to happen twice.
        let is_news = |used: &&Use| !claim.takes_steps() || !matches!(used, Use::Rule(_));
        let uses = of_premises.uses.iter().chain(of_conclusions.uses.iter().filter(is_news));
        let &instance = self.chance.any_of(&instances)?;
        self.offer(instance, &Vec::from_iter(uses.copied()));
        self.report.add_watch(of_premises);
        self.report.add_watch(of_conclusions);

        let fault = Fault { explanation: String::new(), parting: None, rules: Vec::new() };
        let finding = Finding { claim: Claim::Stated, machine: Some(0), fault };
        refuted.map(|values| Failure { values, finding })
    }

    fn offer(&mut self, values: Tree, uses: &[Use]) {
        let size = self.given_parts(values).len();
        self.stock.offer(values, size, uses, &mut self.chance);
    }
}
