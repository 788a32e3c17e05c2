//! What is wrong with one line, once the machine has taken the step that it claims.

use super::Marking;
use crate::script::{Entry, names};
use crate::states::Written;
use crate::{Mark, Mistake, faults};
use iswim_machine::RuleText;
use iswim_syntax::Diagnostic;

/// How far ahead a state is looked for, before it is called wrong and not early.
const MOST_SKIPPED: usize = 50;

impl Marking<'_> {
    /// For a state that follows: whatever else may be wrong on its line.
    pub(super) fn judge_line(
        &mut self,
        entry: &Entry,
        number: u64,
        rule: &'static RuleText,
        written: &Written,
    ) {
        let (script, name) = (self.script, self.grader.options.names.of(rule));
        let is_named = |word| names(rule, script.text(word));
        let but = |span, what: &str| {
            script.error(span, format!("the state of step {number} is right, but {what}"))
        };
        let (mark, finding) = match entry.label.rule {
            _ if let Some(slip) = written.slip.clone() => (Mark::WrongState, slip),
            _ if let Some(invention) = self.invention(entry, written) => {
                (Mark::WrongState, invention)
            }
            Some(word) if !is_named(word) => (
                Mark::WrongRule,
                but(word, &format!("its rule is {name}, not {}", script.text(word))),
            ),
            None if self.grader.is_strict && !entry.label.ordinal.is_some_and(is_named) => {
                (Mark::MissingRule, but(entry.span, "its rule is not named"))
            }
            _ => {
                self.credit.right_steps += u64::from(self.mistakes.is_empty());
                return self.credit.earn(1.0);
            }
        };
        let mistake = self.correction(mark, finding, rule);
        self.mistakes.push(mistake);
        self.credit.earn(0.5);
    }

    /// Under `strict`, a binding that the machine's state lacks.
    pub(super) fn invention(&mut self, entry: &Entry, written: &Written) -> Option<Diagnostic> {
        let actual = Some(self.reader.engine.state).filter(|_| self.grader.is_strict)?;
        let name = faults::invented(self.reader.engine.heap_mut(), written.tree, actual)?;
        Some(self.script.error(entry.span, format!("no rule has made this binding of `{name}`")))
    }

    /// For a state that does not follow: puts the machine in it, and says how many steps it skips.
    pub(super) fn wrong_state(
        &mut self,
        entry: &Entry,
        number: u64,
        rule: &'static RuleText,
        written: &Written,
    ) -> u64 {
        let span = entry.span;
        let (print, actual, right) = (self.print(written.tree), self.actual(), self.kept_state());
        let detail = match (print.control == actual.control, print.context == actual.context) {
            (true, _) => "; its control is right, but its context is not",
            (_, true) => "; its context is right, but its control is not",
            _ => "",
        };
        let flaw = || faults::flaw(&mut self.reader.engine, self.script, span, written);
        let finding = written.slip.clone().or_else(flaw);
        let finding = finding.unwrap_or_else(|| {
            self.script.error(span, format!("step {number} does not follow{detail}"))
        });
        let wrong = self.correction(Mark::WrongState, finding, rule);

        let names = self.grader.options.names;
        let mut fired = vec![names.of(rule)];
        while fired.len() <= MOST_SKIPPED
            && let Ok(rule) = self.advance()
        {
            fired.push(names.of(rule));
            if self.actual() == print {
                // The steps between may be on the lines that could not be read.
                let skipped = fired.len() as u64 - 1;
                if skipped > self.unread {
                    let message =
                        format!("this state is {} steps on, by {}", fired.len(), fired.join(" "));
                    let finding = self.script.error(span, message);
                    self.mistakes.push(Mistake { mark: Mark::SkippedStep, finding, ..wrong });
                    self.credit.earn(1.0);
                } else {
                    self.judge_line(entry, number + skipped, rule, written);
                }
                self.intended = None;
                self.credit.lose(skipped - u64::from(self.unread > 0));
                return skipped;
            }
        }
        // It may follow from a line that could not be read.
        if self.unread == 0 {
            self.mistakes.push(wrong);
        }
        self.credit.lose(1);
        self.intended = self.intended.filter(|_| self.credit.is_astray).or(Some(right));
        self.reader.engine.state = written.tree;
        self.unread
    }
}
