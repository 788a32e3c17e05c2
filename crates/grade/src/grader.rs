//! What work is to be held against, and whether it is a trace or a derivation.

use crate::derivation::{self, Forest};
use crate::exercise::TO_TRACE;
use crate::marking;
use crate::misconceptions::Misconceptions;
use crate::script::Script;
use crate::verdict::{Mark, Verdict};
use iswim_machine::{Limits, Semantics};
use iswim_render::Options;
use iswim_rewrite::{Rules, Running};
use iswim_syntax::{Diagnostic, Program, Source};
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

/// Marks work on one machine.
#[derive(Clone)]
pub struct Grader<'a> {
    /// The machine.
    pub machine: Semantics,
    /// With a program, only its whole run will do, or a derivation about it. The work may use its
    /// definitions. Its text may also be a question, such as `∅ ⊢ 1 : ?`.
    pub program: Option<&'a Program>,
    /// The wrong machines that may explain a wrong state.
    pub misconceptions: Option<&'a Misconceptions>,
    /// If only so many steps are wanted, it reads no further.
    pub steps: Option<u64>,
    /// The lines to mark, counted from 0. Definitions on any other still count.
    pub lines: Range<usize>,
    /// Whether it wants the name of every rule, and refuses a binding that no rule made.
    pub is_strict: bool,
    /// They bound the memory of the run, and the reductions that an excerpt may leave out.
    pub limits: Limits,
    /// How a verdict shows states and rules.
    pub options: Options,
    /// Once this says so, it gives up as [`Mark::Undecided`].
    pub should_stop: fn() -> bool,
}

impl<'a> Grader<'a> {
    /// A grader that takes the first state as given, and accepts an excerpt that says it is one.
    pub fn new(machine: Semantics) -> Grader<'a> {
        Grader {
            machine,
            program: None,
            misconceptions: None,
            steps: None,
            lines: 0..usize::MAX,
            is_strict: false,
            limits: Limits::default(),
            options: Options::default(),
            should_stop: || false,
        }
    }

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

    /// Whether an excerpt will not do.
    pub(crate) fn wants_whole_run(&self) -> bool {
        self.program.is_some() || self.steps.is_some()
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

/// The rules that a trace of this machine follows.
pub fn file_of(machine: Semantics) -> Result<&'static Arc<Rules>, Diagnostic> {
    machine.as_file().ok_or_else(|| {
        Diagnostic::new(format!("a trace of {} cannot be set or graded", machine.name))
            .with_note("its states are addresses in compiled code, and do not hold the program")
            .with_help("choose a machine whose states are terms, such as `-m cek`")
    })
}
