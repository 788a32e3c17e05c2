//! Why there is no derivation: the attempt that got furthest, and what it needed.

use super::Engine;
use super::derivation::Line;
use super::questions::{Question, WhyNot};
use super::solve::{End, Search};
use crate::clause::Relation;
use crate::rules::LOAD;
use crate::running::Running;
use iswim_notation::{Bracket, Node, Printer, Shapes, Tree};
use iswim_syntax::derivation::Kind;
use iswim_syntax::{Diagnostic, Style};

/// How many of the judgments above a failure are asked again with their last part unknown, and with what fuel.
const MOST_ASKED_AGAIN: usize = 32;
const FUEL_TO_ASK_AGAIN: u64 = 100_000;
/// The most nodes of a tree in a sentence.
const NODES_IN_A_SENTENCE: usize = 40;

/// A search, stopped at a failure.
pub(super) struct Attempt {
    lines: Vec<Line>,
    /// The lines from the root to the one that failed.
    path: Vec<usize>,
    /// If that is a lookup, a call or a sum: what it does give, or `□`.
    instead: Option<Tree>,
    /// If it is a condition that had waited, which that was.
    late: Option<Diagnostic>,
}

impl Engine {
    /// Searches again, as far as the step at which the search failed furthest on.
    fn attempt(&mut self, question: &Question, furthest: u64) -> Attempt {
        self.begin();
        let search = Search {
            records: true,
            reuses_keys: true,
            stop_at: Some(furthest),
            ..Search::default()
        };
        let solutions = self.core.solve(&self.rules, question.relation, question.goal, search);
        let so_far = solutions.found.last().filter(|_| solutions.end == End::Arrived);
        let mut lines = so_far.map_or(Vec::new(), |&(_, proof)| self.lines_of(proof));
        lines.retain(|line| line.judgment.is_some() || line.premise_of.is_some());
        if lines.is_empty() {
            let judgment = Some(self.core.heap.with_new_unknowns(question.goal));
            lines.push(Line {
                depth: 0,
                kind: Kind::Failed,
                rule: None,
                is_unfinished: false,
                is_unwanted: false,
                judgment,
                premise_of: None,
            });
        }
        let path = (0..lines.len())
            .filter(|&at| lines[at].is_unfinished || lines[at].kind == Kind::Failed)
            .collect();
        Attempt { lines, path, instead: solutions.instead, late: self.trouble() }
    }

    pub(super) fn why_not(&mut self, question: &Question, furthest: u64, style: Style) -> WhyNot {
        let mut attempt = self.attempt(question, furthest);
        let contrast = self.contrast(&attempt);
        // Then it is the judgment that is wrong, whatever was tried for it.
        if let Some((index, _)) = contrast {
            attempt.path.truncate(index + 1);
            let (at, lines) = (attempt.path[index], &mut attempt.lines);
            let above =
                lines[at + 1..].iter().take_while(|line| line.depth > lines[at].depth).count();
            lines.drain(at + 1..=at + above);
            (lines[at].kind, lines[at].rule) = (Kind::Failed, None);
        }
        let derivation = self.derivation_of(&attempt.lines, &question.places, Some(style));
        let mut explanation = self.what_was_needed(&attempt, contrast.map(|(_, found)| found));
        if let Some(span) = attempt.path.iter().rev().find_map(|&at| derivation.nodes[at].span) {
            explanation = explanation.at(question.source.place(span));
        }
        WhyNot { attempt: derivation, explanation }
    }

    /// The outermost place on the path at which another judgment holds instead, and that judgment. So
    /// a type error is at the smallest term that has no type at all.
    fn contrast(&mut self, attempt: &Attempt) -> Option<(usize, Tree)> {
        let mut outermost = None;
        for (index, &at) in attempt.path.iter().enumerate().rev().take(MOST_ASKED_AGAIN) {
            let line = attempt.lines[at];
            let Some(judgment) = line.judgment else { continue };
            let other = if line.is_unwanted {
                Some(judgment)
            } else {
                self.with_another_last_part(judgment)
            };
            match other {
                Some(other) => outermost = Some((index, other)),
                None if outermost.is_some() => break,
                None => {}
            }
        }
        outermost
    }

    /// A judgment that does hold, and differs from this only in its last part.
    fn with_another_last_part(&mut self, judgment: Tree) -> Option<Tree> {
        // A search would take away the numbers by which its unknowns are shown.
        let judgment = self.core.heap.with_new_unknowns(judgment);
        let relation = self.relation_of(judgment)?;
        let mut parts = Vec::from_iter(self.heap().elements(judgment));
        let last = parts.pop().filter(|_| parts.len() > 1)?;
        parts.push(self.core.heap.unknown(Shapes::ANY));
        let goal = self.core.heap.list(Bracket::Form, &parts, false);
        self.begin();
        self.core.effort.fuel = FUEL_TO_ASK_AGAIN;
        let (found, _) =
            self.core.solve(&self.rules, relation, goal, Search::default()).into_first().ok()??;
        // What was asked may hold too, and have failed only for the sake of another premise.
        let holds =
            self.core.solve(&self.rules, relation, judgment, Search::default()).into_first()
                != Ok(None);
        Some(found).filter(|&found| !holds && self.heap().elements(found).last() != Some(last))
    }

    /// A judgment in a sentence, where its environment would be in the way.
    fn briefly(&self, tree: Tree) -> String {
        let text =
            Printer::whole(self.heap(), tree, Style::READABLE.with_max_nodes(NODES_IN_A_SENTENCE));
        let has_environment =
            self.heap().elements(tree).nth(1).is_some_and(|first| self.heap().is_map(first));
        text.split_once("⊢ ").filter(|_| has_environment).map_or(&*text, |(_, rest)| rest).into()
    }

    fn what_was_needed(&self, attempt: &Attempt, found: Option<Tree>) -> Diagnostic {
        let Some((&failed, above)) = attempt.path.split_last() else {
            return attempt
                .late
                .clone()
                .unwrap_or_else(|| Diagnostic::new("no rule concludes this"));
        };
        let line = attempt.lines[failed];
        let style = Style::READABLE.with_max_nodes(NODES_IN_A_SENTENCE);
        let user = if line.kind == Kind::Failed {
            above.last().and_then(|&at| attempt.lines[at].rule)
        } else {
            line.rule
        };
        let needs = user.map_or("it needs".into(), |rule| {
            format!("{} needs", self.rules.inferences[rule].name)
        });
        let as_written =
            || Some(self.premise_as_text(line.premise_of?, &mut Printer::new(style))?.into_text());
        let message = match (line.judgment.map(|judgment| self.briefly(judgment)), found) {
            (Some(found), _) if line.is_unwanted => {
                let wanted = as_written().unwrap_or_default();
                format!(
                    "{needs} `{}`, but `{found}`",
                    wanted
                        .split_once("⊢ ")
                        .filter(|_| !found.contains('⊢'))
                        .map_or(&*wanted, |(_, rest)| rest)
                )
            }
            (Some(wanted), Some(found)) => {
                format!("{needs} `{wanted}`, but `{}`", self.briefly(found))
            }
            (Some(wanted), None) if line.kind == Kind::Failed => {
                format!("{needs} `{wanted}`, which no rule concludes")
            }
            (Some(wanted), None) => {
                format!("{needs} more than its premises give, to conclude `{wanted}`")
            }
            (None, _) => format!(
                "{needs} `{}`, {}",
                as_written().unwrap_or_default(),
                self.why_it_fails(line, &as_written().unwrap_or_default(), attempt.instead)
            ),
        };
        let explanation = Diagnostic::new(message);
        match self.where_it_fails(attempt, line) {
            Some(note) => explanation.with_note(note),
            None => explanation,
        }
    }

    fn where_it_fails(&self, attempt: &Attempt, line: Line) -> Option<String> {
        if let Some(late) = &attempt.late {
            let number = late.place()?.line();
            return Some(format!(
                "what fails is a condition that had waited, at line {number} of the rules"
            ));
        }
        let (proof, index) = line.premise_of?;
        let rule = self.applied(proof)?.rule?;
        let premise = &rule.premises[index].0;
        let number = rule.source.place(premise.span()).line();
        Some(format!("that is the premise `{premise}`, at {}:{number}", rule.source.name()))
    }

    fn why_it_fails(&self, line: Line, written: &str, instead: Option<Tree>) -> String {
        let premise = line
            .premise_of
            .and_then(|(proof, index)| Some(&self.applied(proof)?.rule?.premises[index].0));
        let mut called =
            premise.into_iter().flat_map(|premise| premise.sides()).filter_map(|side| match &side
                .node
            {
                Node::Call(parts) => Some(&parts[0]),
                _ => None,
            });
        match (instead, called.next().filter(|name| self.rules.grammar.sort_of(name).is_some())) {
            _ if premise.is_none_or(|premise| premise.relation != Relation::Matches) => {
                "which does not hold".into()
            }
            (Some(Tree::HOLE), Some(map)) => {
                let key = written
                    .split_once(&format!("{map}("))
                    .and_then(|(_, rest)| rest.split_once(')'));
                format!("but `{}` is not in {map}", key.map_or("that", |(key, _)| key))
            }
            (Some(Tree::HOLE), None) => "but that is undefined".into(),
            (Some(found), _) => format!("but it is `{}`", self.briefly(found)),
            (None, _) => "which does not hold".into(),
        }
    }

    /// Where a search that is sure to fail fails furthest on.
    fn furthest_failure(&mut self, question: &Question) -> Option<u64> {
        self.begin();
        let solutions = self.core.solve(
            &self.rules,
            question.relation,
            question.goal,
            Search { records: true, reuses_keys: true, ..Search::default() },
        );
        (solutions.end == End::Complete && solutions.found.is_empty()).then_some(solutions.furthest)
    }

    /// If it is stuck for want of a derivation in `load` or `eval`, why there is none.
    pub(super) fn why_no_result(&mut self) -> Option<Diagnostic> {
        let (function, argument) = match self.rules.running {
            _ if self.unloaded.is_some() => (LOAD, self.state),
            Running::Eval => (self.rules.eval(), self.heap().elements(self.state).nth(1)?),
            _ => return None,
        };
        let mut conditions = self.rules.functions[function]
            .equations
            .iter()
            .flat_map(|equation| &equation.clause.conditions);
        conditions.find(|condition| condition.relation == Relation::Holds)?;
        let mut question = self.question_of_call(function, argument);
        if let Some((source, places)) = self.written.clone() {
            (question.source, question.places) = (source, places);
        }
        let furthest = self.furthest_failure(&question)?;
        Some(
            self.why_not(&question, furthest, Style::READABLE.with_max_nodes(NODES_IN_A_SENTENCE))
                .explanation,
        )
    }

    /// For a machine that steps by a judgment: the innermost part of the state that should step and
    /// cannot; and if a rule matches that, what the rule needed.
    pub(super) fn why_no_step(&mut self) -> (Tree, Option<Diagnostic>) {
        let next = self.core.heap.unknown(Shapes::ANY);
        let question = Question::of(
            self.rules.logic.step,
            self.core.heap.list(Bracket::Arguments, &[self.state, next], false),
        );
        let Some(furthest) = self.furthest_failure(&question) else { return (self.state, None) };
        let attempt = self.attempt(&question, furthest);
        let goals =
            Vec::from_iter(attempt.path.iter().filter_map(|&at| attempt.lines[at].judgment));
        let is_a_step = |goal: &&Tree| {
            self.heap().tag(**goal) == self.heap().tag(goals[0])
                && self.heap().elements(**goal).count() == 3
        };
        let states = Vec::from_iter(
            goals.iter().filter(is_a_step).filter_map(|&goal| self.heap().elements(goal).nth(1)),
        );
        let ends_in_a_step = attempt
            .path
            .last()
            .and_then(|&at| attempt.lines[at].judgment)
            .is_some_and(|goal| is_a_step(&&goal));
        let stuck = states
            .into_iter()
            .rev()
            .find(|&state| self.call(crate::rules::ANSWER, state) == Ok(None));
        let needed = !ends_in_a_step && attempt.path.len() > 1;
        (stuck.unwrap_or(self.state), needed.then(|| self.what_was_needed(&attempt, None)))
    }
}
