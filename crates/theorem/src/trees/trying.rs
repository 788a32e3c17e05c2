//! One try of a campaign: some values, on its machine or on its theorem.

use super::Subject;
use super::campaign::{Campaign, Failure, MOST_INSTANCES};
use crate::checker::{Checker, Finding};
use crate::claim::{Claim, Fault};
use iswim_notation::Tree;
use iswim_rewrite::Relation;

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
        self.stock.offer(values, &uses, &mut self.chance);
        findings.into_iter().next().map(|finding| Failure { values, finding })
    }

    fn try_theorem(&mut self, index: usize, values: Tree) -> Option<Failure> {
        let (claim, fuel) = (&self.rules.theorems[index], self.bounds.limits.fuel);
        let takes_steps = claim
            .theorem
            .premises
            .iter()
            .any(|premise| matches!(premise.relation, Relation::Steps | Relation::Reaches));
        self.engine.watch(true);
        self.engine.set_fuel(fuel.saturating_mul(FUEL_FOR_PREMISES));
        let most = if takes_steps { MOST_INSTANCES.0 } else { MOST_INSTANCES.1 };
        let instances = self.engine.instances(claim, values, most).0;
        self.report.stated(index).unmet += u64::from(instances.is_empty());
        self.engine.set_fuel(fuel.saturating_mul(FUEL_FOR_A_CONCLUSION));
        for &instance in &instances {
            let instance = self.chance.filled(self.engine.heap_mut(), instance);
            let verdict = self.engine.concludes(claim, instance).ok();
            self.report.add_instance(index, verdict);
            let watch = self.engine.watch(true);
            self.stock.offer(instance, &watch.uses, &mut self.chance);
            self.report.add_watch(watch);
            if verdict == Some(false) {
                let fault = Fault { explanation: String::new(), parting: None, rules: Vec::new() };
                return Some(Failure {
                    values: instance,
                    finding: Finding { claim: Claim::Stated, machine: Some(0), fault },
                });
            }
        }
        None
    }
}
