//! Whether a trace starts and stops where it should.

use super::Marking;
use crate::cursor::Parsed;
use crate::reference::Reference;
use crate::script::Entry;
use crate::states::Written;
use crate::{Mark, Mistake, faults};
use iswim_notation::Tree;
use iswim_render::count;
use iswim_rewrite::{Ending, Exceeded};
use iswim_syntax::{Diagnostic, Span};

impl Marking<'_> {
    /// Puts the machine in the first state, and gives the one that should be first.
    pub(super) fn start(&mut self, entry: &Entry) -> Parsed<Tree> {
        let written = self.reader.read(entry).and_then(|it| self.first_state(entry, it));
        let Some(program) = self.grader.program else { return written.map(|it| it.tree) };
        Reference::start(&mut self.reader.engine, program);
        let (loaded, print) = (self.kept_state(), self.actual());
        let mistake = match written {
            Err(error) => {
                self.states.push((0, print));
                Mistake::new(Mark::Unreadable, error)
            }
            Ok(written) if self.states[0].1 != print => {
                let finding =
                    self.script.error(entry.span, "this is not the program, as it is loaded");
                let expected = Some(self.reference.show(&mut self.reader.engine));
                // One who leaves out the state that was given has still traced this program.
                self.credit.is_astray = !self.leads_to(loaded, written.tree);
                self.intended = self.credit.is_astray.then_some(loaded);
                self.reader.engine.state = written.tree;
                Mistake { expected, ..Mistake::new(Mark::WrongStart, finding) }
            }
            Ok(written) => match self.invention(entry, &written) {
                Some(invention) => Mistake::new(Mark::WrongStart, invention),
                None => return Ok(loaded),
            },
        };
        self.mistakes.push(mistake);
        self.credit.lose(1);
        Ok(loaded)
    }

    /// A state is taken on trust only if some run could have it.
    fn first_state(&mut self, entry: &Entry, written: Written) -> Parsed<Written> {
        let engine = &mut self.reader.engine;
        engine.state = written.tree;
        let is_stuck = engine.successors(1).is_ok_and(|it| it.is_empty());
        let is_suspect = is_stuck || self.grader.machine.follows_reductions();
        let flaw = faults::flaw(engine, self.script, entry.span, &written).filter(|_| is_suspect);
        let unknown = faults::unknown_name(engine.rules(), self.script, &written);
        if let Some(error) = written.slip.clone().or(unknown).or(flaw) {
            return Err(error);
        }
        let (number, print) =
            (entry.label.number.filter(|_| !self.grader.wants_whole_run()), self.actual());
        self.states.push((number.unwrap_or(0), print));
        self.credit.states_read += 1;
        self.may_restate = written.is_written_out || entry.label.has_caption;
        Ok(written)
    }

    /// Whether it has as many steps as were asked for.
    pub(super) fn has_all_steps(&self) -> bool {
        self.grader.steps.is_some_and(|steps| self.last_number() + self.unread >= steps)
    }

    /// Whether the last state is one that a trace may end with.
    pub(super) fn is_over(&mut self) -> bool {
        self.repeated().is_some() || self.successor(self.reader.engine.state).is_none()
    }

    /// An earlier step that gave the last state, unless a number of steps was asked for.
    fn repeated(&self) -> Option<u64> {
        let ((_, last), earlier) =
            self.states.split_last().filter(|_| self.grader.steps.is_none())?;
        earlier.iter().find(|(_, state)| state == last).map(|(number, _)| *number)
    }

    /// A sentence on how it ends, unless that is a mistake.
    pub(super) fn end(&mut self, last: &Entry) -> Option<String> {
        let steps = count(self.states.len() as u64 - 1, "step");
        let may_stop = !self.grader.wants_whole_run();
        let is_excerpt = may_stop && last.label.number.is_some();
        let is_complete =
            self.has_all_steps() || is_excerpt || (may_stop && self.script.says_stopped);
        // A wrong last state is one mistake, and not two.
        let should_end = self.intended.is_some_and(|it| self.successor(it).is_none());
        let (repeated, number) = (self.repeated(), self.last_number());
        let ending = match (self.advance(), repeated) {
            (Err(stop @ Ending::Exceeded(Exceeded::Memory | Exceeded::Effort)), _) => {
                let limit = Diagnostic::new(self.explain(stop));
                self.mistakes.push(Mistake::new(Mark::Undecided, limit));
                self.credit.lose(1);
                return None;
            }
            (Err(stop @ Ending::Final(answer)), _)
                if let Some(span) = self.false_claim(last, answer) =>
            {
                let finding = self.script.error(span, format!("{}, not this", self.explain(stop)));
                self.mistakes.push(Mistake::new(Mark::WrongState, finding));
                self.credit.lose(1);
                return None;
            }
            (Err(stop), _) => self.explain(stop),
            (_, Some(earlier)) => {
                format!("it loops: step {number} is back in the state of step {earlier}")
            }
            _ if is_complete || should_end => "the run goes on".into(),
            (Ok(rule), _) => {
                let message = match self.mistakes.is_empty() {
                    true => {
                        format!("it is right for {steps}, but a rule applies to its last state")
                    }
                    false => "a rule applies to its last state".into(),
                };
                let mistake =
                    self.correction(Mark::Unfinished, self.script.error(last.span, message), rule);
                self.mistakes.push(mistake);
                self.credit.lose(1);
                return None;
            }
        };
        let extent = if is_excerpt { format!("an excerpt of {steps}") } else { steps };
        Some(format!("{extent}, and {ending}"))
    }

    /// Where the trace says that it has another answer, or none.
    fn false_claim(&self, last: &Entry, answer: Tree) -> Option<Span> {
        let value = self.reader.engine.heap().value(answer);
        let claim = self.script.claimed_result(last.span);
        let wrong = claim.filter(|(claimed, _)| value.is_some_and(|it| it != *claimed));
        last.label.says_stuck.or(wrong.map(|it| it.1))
    }
}
