//! Marks a piece of work as a trace or as a derivation, and guesses its machine.

use crate::derivation::{self, Forest};
use crate::exercise::TO_TRACE;
use crate::grader::{Grader, file_of};
use crate::marking;
use crate::script::Script;
use crate::verdict::{Mark, Verdict};
use iswim_rewrite::{Rules, Running};
use iswim_syntax::{Diagnostic, Program, Source};
use std::cmp::Reverse;
use std::sync::Arc;

impl<'a> Grader<'a> {
    /// Marks any text. It is an error if a line cannot be read and all before it are right.
    pub fn grade(&self, trace: &Source) -> Result<Verdict, Diagnostic> {
        let verdict = self.assess(trace);
        if verdict.mark == Mark::Unreadable { Err(verdict.finding) } else { Ok(verdict) }
    }

    /// Like [`Grader::grade`], but that error is a verdict too, with a score for the other lines.
    pub fn assess(&self, trace: &Source) -> Verdict {
        let mark = |rules: &'static Arc<Rules>| {
            let script = Script::of(trace, self.machine, rules, self.program.as_slice());
            match self.derivations(rules, trace, &script) {
                Some(forest) => derivation::mark(self, forest),
                None => marking::mark(self, rules, &script),
            }
        };
        let unreadable =
            |error| Verdict { machine: self.machine.name, ..Verdict::unreadable(error) };
        file_of(self.machine).and_then(mark).unwrap_or_else(unreadable)
    }

    /// The verdict of whichever grader the trace was most likely written for, or of the first that
    /// is as likely. A rule file may give the same states other rules, so it is chosen only for
    /// reading more of the states or the labels.
    pub fn likeliest(
        graders: impl IntoIterator<Item = Grader<'a>>,
        trace: &Source,
    ) -> Option<Verdict> {
        let suitability = |verdict: &Verdict| {
            (verdict.states_read.min(2), Reverse(verdict.foreign_labels), verdict.score)
        };
        let legibility = |verdict: &Verdict| (verdict.states_read, Reverse(verdict.foreign_labels));
        let mut best: Option<(Verdict, bool)> = None;
        for grader in graders {
            let is_file = grader.machine.file().is_some();
            if let Some((known, was_file)) = &best {
                let is_read = known.foreign_labels == 0
                    && known.mistakes.iter().all(|mistake| mistake.mark != Mark::Unreadable);
                let is_sure = known.mark == Mark::Right && known.states_read > 1;
                if is_sure || (is_file && !was_file && is_read) {
                    break;
                }
            }
            let verdict = grader.assess(trace);
            let is_better = best.as_ref().is_none_or(|(known, was_file)| {
                if is_file == *was_file {
                    suitability(&verdict) > suitability(known)
                } else {
                    legibility(&verdict) > legibility(known)
                }
            });
            best = if is_better { Some((verdict, is_file)) } else { best };
        }
        best.map(|(verdict, _)| verdict)
    }

    /// The derivations in a piece of work, unless it is to be marked as a trace.
    pub(crate) fn derivations<'r>(
        &self,
        rules: &'r Arc<Rules>,
        work: &Source,
        script: &Script,
    ) -> Option<Forest<'r>> {
        let asked = self.program.map(Program::source);
        if rules.inferences.is_empty()
            || asked.is_some_and(|asked| asked.text().starts_with(TO_TRACE))
        {
            return None;
        }
        let is_question = asked.is_some_and(|asked| rules.parse_term(asked).is_err());
        let has_no_steps = matches!(rules.running, Running::Eval | Running::Never);
        let forest = Forest::read(rules, work, script, self.lines).ok();
        forest.filter(|forest| is_question || has_no_steps || forest.is_derivation())
    }
}
