//! A failure on trees, as a counterexample that is small and explains itself.

use super::Plan;
use super::campaign::{Campaign, Failure};
use crate::{Claim, Counterexample};
use iswim_notation::{Printer, Tree};
use iswim_render::{count, derivation};
use iswim_rewrite::Rules;
use iswim_syntax::{Source, Style};

const WIDTH: usize = 96;

impl Campaign<'_> {
    fn texts(&self, values: Tree) -> Vec<(String, String)> {
        let heap = self.engine.heap();
        let text = |value| Printer::whole(heap, value, Style::CORE);
        self.metavariables
            .iter()
            .zip(heap.elements(values))
            .map(|(metavariable, value)| (metavariable.name.clone(), text(value)))
            .collect()
    }

    /// Whether a machine's counterexample can be given to it as a program.
    pub fn reads_back(&self, values: Tree) -> bool {
        self.claim().is_some()
            || self.rules.parse(&Source::new("counterexample", &self.texts(values)[0].1)).is_ok()
    }

    pub fn counterexample(&mut self, failure: Failure) -> Counterexample {
        let mut origin = match self.plan {
            Plan::Given(cases) => cases[self.number as usize].program.source().name().into(),
            Plan::Smallest(_) => "one of the smallest".into(),
            Plan::Random { seed, .. } => format!("generated from seed {seed}"),
        };
        self.derive_what_can_be(&failure);
        let (before, _) = self.size(failure.values);
        let Failure { values, finding } = if failure.finding.claim == Claim::ExpectedOutcome {
            failure
        } else {
            self.shrink(failure)
        };
        if self.size(values).0 < before {
            origin += &format!(", shrunk from {}", count(before as u64, "part"));
        }
        let texts = self.texts(values);
        let given = Vec::from_iter(
            texts
                .iter()
                .zip(&self.metavariables)
                .filter(|(_, metavariable)| !metavariable.is_derived)
                .map(|(text, _)| text),
        );
        let term = match &given[..] {
            [(_, only)] => only.clone(),
            all => Vec::from_iter(all.iter().map(|(name, text)| format!("{name} = {text}")))
                .join("   "),
        };
        let mut counterexample = Counterexample::of(finding, Some(self.machine), term, origin);
        if let Some(claim) = self.claim() {
            let is_a_program = given.len() == 1
                && self.rules.parse_term(&Source::new("", &counterexample.term)).is_ok();
            let command = self
                .command(&claim.theorem.name, Some(&*counterexample.term).filter(|_| is_a_program));
            counterexample.explanation = self.explanation(claim, values, &command);
            (counterexample.theorem, counterexample.values) =
                (Some(claim.theorem.name.clone()), texts);
        }
        counterexample
    }

    /// What was made up for most instances may follow from the rest in this one, which is then easier to shrink.
    fn derive_what_can_be(&mut self, failure: &Failure) {
        let Some(claim) = self.claim() else { return };
        let as_tried = std::mem::replace(&mut self.metavariables, claim.metavariables.clone());
        let without = self.completed(failure.values, false);
        if self.try_values(without).is_none() {
            self.metavariables = as_tried;
        }
    }

    fn explanation(&mut self, claim: &iswim_rewrite::Claim, values: Tree, command: &str) -> String {
        let refutation = self.engine.refute(claim, values, Style::READABLE.with_max_nodes(200));
        let derived = self
            .texts(values)
            .into_iter()
            .zip(&self.metavariables)
            .filter(|(_, metavariable)| metavariable.is_derived);
        let derived = Vec::from_iter(derived.map(|((name, text), _)| format!("{name} = {text}")));
        let with = if derived.is_empty() {
            String::new()
        } else {
            format!(", with {}", derived.join(" and "))
        };
        let mut lines = vec![format!("the premises hold{with}:"), String::new()];
        lines.extend(
            derivation::text(&refutation.premises, WIDTH)
                .map(|line| format!("    {}", line.text())),
        );
        lines.extend([String::new(), "but the conclusion does not:".into(), String::new()]);
        for (alternative, reason) in claim.theorem.alternatives.iter().zip(refutation.reasons) {
            let conditions =
                Vec::from_iter(alternative.iter().map(ToString::to_string)).join("   ");
            lines.extend([format!("    {conditions}"), format!("        {reason}")]);
        }
        lines.extend([String::new(), format!("to see it again: {command}")]);
        lines.join("\n")
    }

    fn command(&self, theorem: &str, program: Option<&str>) -> String {
        let quoted = |text: &str| {
            if text.chars().all(|c| c.is_alphanumeric() || "-_./".contains(c)) {
                text.into()
            } else {
                format!("'{}'", text.replace('\'', r"'\''"))
            }
        };
        let is_shipped = Rules::shipped(&self.rules.name)
            .is_some_and(|shipped| std::sync::Arc::ptr_eq(shipped, self.rules));
        let file = quoted(if is_shipped { &self.rules.name } else { self.rules.source.name() });
        let terms = match (program, self.plan) {
            (Some(program), _) => format!("-e {}", quoted(program)),
            (None, Plan::Given(cases)) => {
                format!("-e {}", quoted(cases[self.number as usize].program.source().text().trim()))
            }
            (None, Plan::Smallest(size)) => format!("--exhaustive {size}"),
            (None, Plan::Random { tries, seed, .. }) => format!("--random {tries} --seed {seed}"),
        };
        format!("iswim check -m {file} --theorem {} {terms}", quoted(theorem))
    }
}
