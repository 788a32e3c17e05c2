//! Marks traces and derivations that were written by hand, and sets them.
//!
//! Marking is an alignment, as `diff` is. No line is judged by its looks: each has a list of readings,
//! and the work is read in whichever way has the fewest mistakes. Its score is then the share of the
//! right run that it accounts for. Here A is worth 1, B is skipped, and C is a reduction and worth 2:
//!
//! ```
//! use iswim::{Source, machines};
//! use iswim_grade::{Grader, Mark};
//!
//! let trace = Source::new("homework", "<((\\x.x) 3), []>\n A <(\\y.y), ([] 3)>\n C <3, []>");
//! let verdict = Grader::new(machines::SCC).grade(&trace)?;
//! assert_eq!(verdict.mark, Mark::SkippedStep);
//! assert_eq!(verdict.rule.map(|rule| rule.name), Some("B"));
//! assert_eq!(verdict.score, 3.0 / 4.0);
//! # Ok::<(), iswim::Diagnostic>(())
//! ```
//!
//! The text is made `plain`, and its lines are given `readings`, whose `states` are trees. The
//! `alignment` chooses among those. What is left in the margins are `notes`, and `marking` turns it all
//! into a verdict with a `score`. A `derivation` has one of several `layouts`, and is judged node by node.

mod alignment;
mod compare;
mod derivation;
pub mod exercise;
mod faults;
mod labels;
mod layouts;
mod marking;
mod misconceptions;
mod notes;
mod parts;
mod plain;
mod readings;
mod reference;
mod score;
mod script;
mod states;
mod terms;
mod verdict;

pub use misconceptions::Misconceptions;
pub use parts::Part;
pub use verdict::{Mark, Mistake, Verdict};

use derivation::Forest;
use iswim_machine::{Limits, Semantics};
use iswim_render::Options;
use iswim_rewrite::{Rules, Running};
use iswim_syntax::{Diagnostic, Program, Source};
use script::Script;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

/// Marks traces of one machine.
#[derive(Clone, Copy)]
pub struct Grader<'a> {
    machine: Semantics,
    program: Option<&'a Program>,
    misconceptions: Option<&'a Misconceptions>,
    limits: Limits,
    options: Options,
    steps: Option<u64>,
    /// The lines to mark, from 0, and without the last.
    lines: (usize, usize),
    is_strict: bool,
    should_stop: fn() -> bool,
}

impl<'a> Grader<'a> {
    /// A grader that takes the first state as given, and accepts an excerpt that says it is one.
    pub fn new(machine: Semantics) -> Grader<'a> {
        Grader {
            machine,
            program: None,
            misconceptions: None,
            limits: Limits::default(),
            options: Options::default(),
            steps: None,
            lines: (0, usize::MAX),
            is_strict: false,
            should_stop: || false,
        }
    }

    /// Accepts only the whole run of `program`, whose definitions the trace may use; or a derivation
    /// about it. The text of a program may also be a question, such as `∅ ⊢ 1 : ?`.
    pub fn of_program(self, program: &'a Program) -> Grader<'a> {
        Grader { program: Some(program), ..self }
    }

    /// Says of a wrong state which of these it shows, if any.
    pub fn naming(self, misconceptions: &'a Misconceptions) -> Grader<'a> {
        Grader { misconceptions: Some(misconceptions), ..self }
    }

    /// Wants only so many steps, unless the run is shorter, and reads no further.
    pub fn of_first_steps(self, steps: u64) -> Grader<'a> {
        Grader { steps: Some(steps), ..self }
    }

    /// Marks only these lines, which are counted from 0. Definitions on any other still count.
    pub fn of_lines(self, lines: Range<usize>) -> Grader<'a> {
        Grader { lines: (lines.start, lines.end), ..self }
    }

    /// Wants the name of every rule, and refuses a binding that no rule made.
    pub fn strict(self, is_strict: bool) -> Grader<'a> {
        Grader { is_strict, ..self }
    }

    /// Bounds the memory of the run, and the reductions that an excerpt may leave out.
    pub fn with_limits(self, limits: Limits) -> Grader<'a> {
        Grader { limits, ..self }
    }

    /// Sets how a verdict shows states and rules.
    pub fn with_options(self, options: Options) -> Grader<'a> {
        Grader { options, ..self }
    }

    /// Gives up, as [`Mark::Undecided`], once `should_stop` says so.
    pub fn until(self, should_stop: fn() -> bool) -> Grader<'a> {
        Grader { should_stop, ..self }
    }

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
                Some(forest) => forest.mark(),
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
    fn derivations<'s>(
        &'s self,
        rules: &'s Arc<Rules>,
        work: &Source,
        script: &'s Script,
    ) -> Option<Forest<'s>> {
        let asked = self.program.map(Program::source);
        if rules.inferences.is_empty()
            || asked.is_some_and(|asked| asked.text().starts_with(exercise::TO_TRACE))
        {
            return None;
        }
        let is_question = asked.is_some_and(|asked| rules.parse_term(asked).is_err());
        let has_no_steps = matches!(rules.running, Running::Eval | Running::Never);
        let forest = Forest::read(self, rules, work, script).ok();
        forest.filter(|forest| is_question || has_no_steps || forest.is_derivation())
    }

    /// Whether an excerpt will not do.
    fn wants_whole_run(&self) -> bool {
        self.program.is_some() || self.steps.is_some()
    }
}

/// The rules that a trace of this machine follows.
fn file_of(machine: Semantics) -> Result<&'static Arc<Rules>, Diagnostic> {
    machine.as_file().ok_or_else(|| {
        Diagnostic::new(format!("a trace of {} cannot be set or graded", machine.name))
            .with_note("its states are addresses in compiled code, and do not hold the program")
            .with_help("choose a machine whose states are terms, such as `-m cek`")
    })
}
