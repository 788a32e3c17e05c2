//! Why there is no derivation: the attempt that got furthest, and what it needed.

use super::Engine;
use super::derivation::Line;
use super::questions::{Question, WhyNot};
use super::solve::{End, Search};
use crate::clause::Relation;
use crate::rules::{ANSWER, LOAD};
use crate::running::Running;
use iswim_notation::{Bracket, Node, Printer, Shapes, Tree};
use iswim_syntax::derivation::Kind;
use iswim_syntax::{Diagnostic, Style};

/// How many of the judgments above a failure are asked again with their last part unknown, and with what fuel.
const MOST_ASKED_AGAIN: usize = 32;
const FUEL_TO_ASK_AGAIN: u64 = 100_000;
const IN_A_SENTENCE: Style = Style::READABLE.with_max_nodes(40);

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
        let text = Printer::whole(self.heap(), tree, IN_A_SENTENCE);
        let first_part = self.heap().elements(tree).nth(1);
        if first_part.is_some_and(|part| self.heap().is_map(part)) {
            return without_environment(&text).into();
        }
        text
    }

    /// `found` is the judgment that holds instead of the one that failed, if one does.
    fn what_was_needed(&self, attempt: &Attempt, found: Option<Tree>) -> Diagnostic {
        let Some((&failed, above)) = attempt.path.split_last() else {
            return attempt
                .late
                .clone()
                .unwrap_or_else(|| Diagnostic::new("no rule concludes this"));
        };
        let line = attempt.lines[failed];
        let rule = match line.kind {
            Kind::Failed => above.last().and_then(|&at| attempt.lines[at].rule),
            _ => line.rule,
        };
        let name = rule.map_or("it", |rule| &self.rules.inferences[rule].name);
        let need = self.need(line, found, attempt.instead);
        let explanation = Diagnostic::new(format!("{name} needs {need}"));
        match self.where_it_fails(attempt, line) {
            Some(note) => explanation.with_note(note),
            None => explanation,
        }
    }

    /// The rest of the sentence that starts "T-App needs".
    fn need(&self, line: Line, found: Option<Tree>, instead: Option<Tree>) -> String {
        let as_written = || {
            let text = self.premise_as_text(line.premise_of?, &mut Printer::new(IN_A_SENTENCE))?;
            Some(text.into_text())
        };
        let Some(judgment) = line.judgment.map(|judgment| self.briefly(judgment)) else {
            let condition = as_written().unwrap_or_default();
            return format!("`{condition}`, {}", self.why_it_fails(line, &condition, instead));
        };
        if line.is_unwanted {
            let premise = as_written().unwrap_or_default();
            let premise =
                if judgment.contains('⊢') { &premise } else { without_environment(&premise) };
            return format!("`{premise}`, but `{judgment}`");
        }
        match found {
            Some(found) => format!("`{judgment}`, but `{}`", self.briefly(found)),
            None if line.kind == Kind::Failed => format!("`{judgment}`, which no rule concludes"),
            None => format!("more than its premises give, to conclude `{judgment}`"),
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

    /// For a condition that is `written` so. See [`Attempt::instead`].
    fn why_it_fails(&self, line: Line, written: &str, instead: Option<Tree>) -> String {
        let premise = line
            .premise_of
            .and_then(|(proof, index)| Some(&self.applied(proof)?.rule?.premises[index].0));
        let equality = premise.filter(|premise| premise.relation == Relation::Matches);
        let (Some(equality), Some(found)) = (equality, instead) else {
            return "which does not hold".into();
        };
        if found != Tree::HOLE {
            return format!("but it is `{}`", self.briefly(found));
        }
        let called = equality.sides().into_iter().find_map(|side| match &side.node {
            Node::Call(parts) => Some(&parts[0]),
            _ => None,
        });
        let Some(map) = called.filter(|name| self.rules.grammar.sort_of(name).is_some()) else {
            return "but that is undefined".into();
        };
        let key = written.split_once(&format!("{map}(")).and_then(|(_, rest)| rest.split_once(')'));
        format!("but `{}` is not in {map}", key.map_or("that", |(key, _)| key))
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
        let equations = &self.rules.functions[function].equations;
        let mut conditions = equations.iter().flat_map(|equation| &equation.clause.conditions);
        if !conditions.any(|condition| condition.relation == Relation::Holds) {
            return None;
        }
        let mut question = self.question_of_call(function, argument);
        if let Some((source, places)) = self.written.clone() {
            (question.source, question.places) = (source, places);
        }
        let furthest = self.furthest_failure(&question)?;
        Some(self.why_not(&question, furthest, IN_A_SENTENCE).explanation)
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
        // The steps that it was looking for, each of a part of the one before.
        let goals =
            Vec::from_iter(attempt.path.iter().filter_map(|&at| attempt.lines[at].judgment));
        let heap = self.heap();
        let is_step =
            |goal: Tree| heap.tag(goal) == heap.tag(goals[0]) && heap.elements(goal).count() == 3;
        let steps = goals.iter().filter(|&&goal| is_step(goal));
        let states = Vec::from_iter(steps.filter_map(|&step| heap.elements(step).nth(1)));
        let failed = attempt.path.last().and_then(|&at| attempt.lines[at].judgment);
        let fails_at_premise = attempt.path.len() > 1 && !failed.is_some_and(is_step);

        let stuck = states.into_iter().rev().find(|&state| self.call(ANSWER, state) == Ok(None));
        let needed = fails_at_premise.then(|| self.what_was_needed(&attempt, None));
        (stuck.unwrap_or(self.state), needed)
    }
}

/// `t : τ`, of `Γ ⊢ t : τ`.
fn without_environment(judgment: &str) -> &str {
    judgment.split_once("⊢ ").map_or(judgment, |(_, rest)| rest)
}
