//! Marks a piece of work as a trace or as a derivation, and guesses its machine.

use crate::derivation::{self, Forest};
use crate::exercise::TO_TRACE;
use crate::grader::{Grader, file_of};
use crate::marking;
use crate::script::Script;
use crate::verdict::{Mark, Verdict};
use iswim_rewrite::{Rules, Running};
use iswim_syntax::{Program, Source};
use std::cmp::Reverse;
use std::sync::Arc;

impl<'a> Grader<'a> {
    /// Marks any text.
    pub fn grade(&self, work: &Source) -> Verdict {
        let mark = |rules: &'static Arc<Rules>| {
            let script = Script::of(work, self.machine, rules, self.program.as_slice());
            match self.derivations(work, &script) {
                Some(forest) => derivation::mark(self, forest),
                None => marking::mark(self, &script),
            }
        };
        let verdict = file_of(self.machine).and_then(mark).unwrap_or_else(Verdict::unreadable);
        Verdict { machine: self.machine.name, ..verdict }
    }

    /// The verdict of whichever grader the work was most likely written for, or of the first that
    /// is as likely. A rule file may give the same states other rules, so it is chosen only for
    /// reading more of the states or the labels.
    pub fn likeliest(graders: impl Iterator<Item = Grader<'a>>, work: &Source) -> Option<Verdict> {
        let mut best: Option<(_, Verdict)> = None;
        for grader in graders {
            let is_built_in = grader.machine.file().is_none();
            if let Some(((_, _, was_built_in, _), known)) = &best {
                let is_read = known.mistakes.iter().all(|mistake| mistake.mark != Mark::Unreadable);
                let is_sure = known.mark() == Mark::Right && known.states_read > 1;
                if is_sure
                    || (*was_built_in && !is_built_in && is_read && known.foreign_labels == 0)
                {
                    break;
                }
            }
            let verdict = grader.grade(work);
            let rank =
                (verdict.states_read, Reverse(verdict.foreign_labels), is_built_in, verdict.score);
            if best.as_ref().is_none_or(|(known, _)| rank > *known) {
                best = Some((rank, verdict));
            }
        }
        best.map(|(_, verdict)| verdict)
    }

    /// The derivations in a piece of work, unless it is to be marked as a trace.
    pub(crate) fn derivations(&self, work: &Source, script: &Script) -> Option<Forest> {
        let (rules, asked) = (script.rules, self.program.map(Program::source));
        let is_to_trace = asked.is_some_and(|asked| asked.text().starts_with(TO_TRACE));
        if rules.inferences.is_empty() || is_to_trace {
            return None;
        }
        let is_question = asked.is_some_and(|asked| rules.parse_term(asked).is_err());
        let has_no_steps = matches!(rules.running, Running::Eval | Running::Never);
        let forest = Forest::read(work, script, self.lines.clone()).ok();
        forest.filter(|forest| is_question || has_no_steps || forest.is_derivation())
    }
}
