//! What a report has only of a rule file: its own theorems, and the uses of its inference rules and equations.

use super::{Report, Subject, Tally};
use crate::summary::{Theorem, Uses};
use iswim_machine::Semantics;
use iswim_rewrite::{Rules, Use, Watch};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How a file's own theorem fared.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stated {
    tally: Tally,
    /// The tries of which its premises did not hold.
    pub unmet: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct OfFile {
    pub rules: Option<&'static Rules>,
    stated: BTreeMap<usize, Stated>,
    uses: FxHashMap<Use, u64>,
    /// For each equation that matched in several ways: a call, and two results.
    ambiguous: BTreeMap<(usize, usize), [String; 3]>,
}

impl OfFile {
    pub(super) fn merge(&mut self, other: OfFile) {
        self.rules = self.rules.or(other.rules);
        for (index, theirs) in other.stated {
            let ours = self.stated.entry(index).or_default();
            ours.tally.add(theirs.tally);
            ours.unmet += theirs.unmet;
        }
        for (used, times) in other.uses {
            *self.uses.entry(used).or_default() += times;
        }
        for (equation, example) in other.ambiguous {
            self.ambiguous.entry(equation).or_insert(example);
        }
    }
}

/// Each of these is of a report about one file.
impl Report {
    pub(crate) fn about_file(machine: Semantics) -> Report {
        let mut report = Report::about([(machine.name, machine.description().rules)].into_iter());
        report.subjects[0].file.rules = machine.file().map(|rules| &**rules);
        report
    }

    pub(crate) fn stated(&mut self, theorem: usize) -> &mut Stated {
        self.subjects[0].file.stated.entry(theorem).or_default()
    }

    /// Notes whether a theorem's conclusion holds of an instance, if that could be told.
    pub(crate) fn add_instance(&mut self, theorem: usize, holds: Option<bool>) {
        self.terms += 1;
        self.undecided += u64::from(holds.is_none());
        let tally = &mut self.stated(theorem).tally;
        match holds {
            Some(true) => tally.held += 1,
            Some(false) => tally.failed += 1,
            None => tally.undecided += 1,
        }
    }

    pub(crate) fn add_watch(&mut self, watch: Watch) {
        let Subject { file, uses, .. } = &mut self.subjects[0];
        let Some(rules) = file.rules else { return };
        for used in watch.uses {
            // A machine that steps by a judgment has that judgment's rules for its table.
            let in_table = match used {
                Use::Rule(index) => Some(index),
                Use::Inference(index) => rules.places_as_steps[index],
                _ if rules.inferences.is_empty() && rules.theorems.is_empty() => continue,
                _ => None,
            };
            match in_table {
                Some(index) => uses[index] += 1,
                None => *file.uses.entry(used).or_default() += 1,
            }
        }
        for (equation, example) in watch.ambiguous {
            file.ambiguous.entry(equation).or_insert(example);
        }
    }
}

impl Subject {
    pub(super) fn stated_theorems(&self) -> impl Iterator<Item = Theorem> {
        self.file.stated.iter().filter_map(|(&index, &Stated { tally, unmet })| {
            let theorem = self.file.rules?.theorems[index].theorem.name.clone();
            let machine = self.name.into();
            Some(Theorem {
                theorem,
                machine,
                held: tally.held,
                undecided: tally.undecided,
                failed: tally.failed,
                unmet: Some(unmet),
            })
        })
    }

    /// The rules that are not in its table. Equations count where there are theorems, which may be about them.
    pub(super) fn other_uses(&self) -> Vec<Uses> {
        let Some(rules) = self.file.rules else { return Vec::new() };
        let uses = |rule: String, used| Uses {
            rule,
            times: self.file.uses.get(&used).copied().unwrap_or(0),
            is_reduction: false,
        };
        let inferences = rules.inferences.iter().enumerate();
        let inferences = inferences.filter(|(index, _)| rules.places_as_steps[*index].is_none());
        let mut all = Vec::from_iter(
            inferences.map(|(index, rule)| uses(rule.name.clone(), Use::Inference(index))),
        );
        for (place, function) in
            rules.functions.iter().enumerate().filter(|_| !self.file.stated.is_empty())
        {
            let equations = (0..function.equations.len()).filter(|_| {
                !["load", "answer", "unload", "eval"].contains(&function.name.as_str())
            });
            all.extend(equations.map(|index| {
                uses(format!("{}#{}", function.name, index + 1), Use::Equation(place, index))
            }));
        }
        all
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.file.ambiguous.iter().filter_map(|(&(function, index), [call, taken, other])| {
            let clause = &self.file.rules?.functions[function].equations[index].clause;
            let place = format!("{}:{}", clause.source.name(), clause.source.place(clause.span).line());
            Some(format!("the equation at {place} matches in several ways, and only the first counts: {call} is {taken}, but could be {other}"))
        })
    }
}
