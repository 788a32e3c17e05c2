//! Summaries added together, and the JSON reports of a check's shards as one.

use super::{Coverage, Overdue, Summary, Theorem};
use iswim_syntax::{Diagnostic, Source};
use serde_json::{Deserializer, json};
use std::collections::BTreeSet;

/// The missing shards that are named.
const MOST_NAMED: usize = 100;

impl Summary {
    /// Each source has any number of reports, as the output of GNU parallel does.
    pub fn of_shards(sources: &[Source]) -> Result<Summary, Diagnostic> {
        let (mut all, mut seen) = (Summary::default(), BTreeSet::new());
        for source in sources {
            let mut reports = Deserializer::from_str(source.text()).into_iter::<Summary>();
            loop {
                let rest = source.text()[reports.byte_offset()..].trim_start();
                let Some(report) = reports.next() else { break };
                all.add_shard(report.ok(), &mut seen).map_err(|error| {
                    let before = &source.text()[..source.text().len() - rest.len()];
                    error.at(source.place(source.span_at(before.matches('\n').count() + 1, 1)))
                })?;
            }
        }
        let shards = all.shards.ok_or_else(|| Diagnostic::new("there are no reports to merge"))?;
        let missing = (1..=shards).filter(|index| !seen.contains(index));
        Ok(Summary { missing: Some(missing.take(MOST_NAMED).collect()), ..all })
    }

    fn add_shard(
        &mut self,
        report: Option<Summary>,
        seen: &mut BTreeSet<u64>,
    ) -> Result<(), Diagnostic> {
        let shard = report.as_ref().and_then(|report| report.shard);
        let shard = shard.filter(|(index, shards)| (1..=*shards).contains(index));
        let (Some(report), Some((index, shards))) = (report, shard) else {
            return Err(Diagnostic::new("this is not a whole report")
                .with_help("give what `iswim check --shard I/N --format json` prints"));
        };
        if seen.is_empty() {
            (self.shards, self.settings) = (Some(shards), report.settings.clone());
        } else if (self.shards, &self.settings) != (Some(shards), &report.settings) {
            let (first, settings) = (json!(self.shards), json!(self.settings));
            return Err(Diagnostic::new("this is a report of another check")
                .with_note(format!("it is one of {shards} with {}", json!(report.settings)))
                .with_note(format!("the first is one of {first} with {settings}")));
        }
        if !seen.insert(index) {
            let message = format!("this is a second report of shard {index}/{shards}");
            return Err(Diagnostic::new(message));
        }
        self.add(report);
        Ok(())
    }

    /// Adds everything that `other` found.
    pub fn add(&mut self, other: Summary) {
        add(&mut self.terms, other.terms);
        add(&mut self.undecided, other.undecided);
        add(&mut self.outcomes.value, other.outcomes.value);
        add(&mut self.outcomes.stuck, other.outcomes.stuck);
        add(&mut self.outcomes.out_of_fuel, other.outcomes.out_of_fuel);
        add(&mut self.outcomes.limit, other.outcomes.limit);
        self.overdue.add(other.overdue);
        self.interrupted |= other.interrupted;
        self.counterexamples.extend(other.counterexamples);
        self.scopes.extend(other.scopes);
        self.warnings.extend(other.warnings);
        self.warnings.dedup();
        self.undecided_names.extend(other.undecided_names);

        for row in other.theorems {
            match self.theorems.iter_mut().find(|ours| ours.is_about_the_same(&row)) {
                Some(ours) => ours.add(&row),
                None => self.theorems.push(row),
            }
        }
        for row in other.translations {
            match self.translations.iter_mut().find(|ours| ours.language == row.language) {
                Some(ours) => {
                    add(&mut ours.held, row.held);
                    add(&mut ours.undecided, row.undecided);
                    add(&mut ours.untranslated, row.untranslated);
                    add(&mut ours.failed, row.failed);
                }
                None => self.translations.push(row),
            }
        }
        self.translations.sort_by(|a, b| a.language.cmp(&b.language));
        for row in other.reductions {
            match self.reductions.iter_mut().find(|ours| ours.least == row.least) {
                Some(ours) => add(&mut ours.terms, row.terms),
                None => self.reductions.push(row),
            }
        }
        for row in other.coverage {
            match self.coverage.iter_mut().find(|ours| ours.machine == row.machine) {
                Some(ours) => ours.add(row),
                None => self.coverage.push(row),
            }
        }
    }
}

impl Theorem {
    fn is_about_the_same(&self, other: &Theorem) -> bool {
        self.theorem == other.theorem
            && self.machine == other.machine
            && self.unmet.is_some() == other.unmet.is_some()
    }

    fn add(&mut self, other: &Theorem) {
        add(&mut self.held, other.held);
        add(&mut self.undecided, other.undecided);
        add(&mut self.failed, other.failed);
        self.unmet = self.unmet.zip(other.unmet).map(|(ours, theirs)| ours.saturating_add(theirs));
    }
}

impl Coverage {
    fn add(&mut self, other: Coverage) {
        for uses in other.rules {
            match self.rules.iter_mut().find(|ours| ours.rule == uses.rule) {
                Some(ours) => add(&mut ours.times, uses.times),
                None => self.rules.push(uses),
            }
        }
    }
}

impl Overdue {
    /// Keeps the shorter example.
    pub(crate) fn add(&mut self, other: Overdue) {
        add(&mut self.terms, other.terms);
        let examples = self.example.take().into_iter().chain(other.example);
        self.example = examples.min_by_key(String::len);
    }
}

/// The numbers of a report that was read may be anything.
fn add(total: &mut u64, more: u64) {
    *total = total.saturating_add(more);
}
