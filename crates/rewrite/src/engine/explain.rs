//! Why no rule fires.
//!
//! Each rule is tried on the stuck state, and meets an [`Obstacle`], which also says how near the rule
//! came. The nearest is taken to be the one that was meant, and the explanation points into it.

mod obstacle;

use super::Engine;
use super::fit::Fitter;
use crate::clause::Relation;
use crate::rules::{ANSWER, LOAD, Rule, Rules};
use crate::running::Running;
use iswim_notation::{Heap, Node, Pattern, Printer, Shape, Tree};
use iswim_reduction::{Reason, standard};
use iswim_syntax::{Diagnostic, Store, Style};
use obstacle::{Candidate, NEARLY_AS_NEAR, Obstacle};

/// How many rules may be named after the nearest.
const RUNNERS_UP: usize = 2;

/// A state to which no rule applies.
pub struct Stuck {
    /// The nearest rule, at the part of it that did not match.
    pub explanation: Diagnostic,
    /// The cause in the terms of ISWIM, if it has one there.
    pub reason: Reason,
}

pub(super) fn shown(heap: &Heap, tree: Tree) -> String {
    format!("`{}`", Printer::whole(heap, tree, Style::READABLE.with_max_nodes(24)))
}

/// What a tree must be to match a pattern: `an integer`, `of the sort V`, or the pattern as it is written.
pub(super) fn wanted(rules: &Rules, pattern: &Pattern) -> String {
    let Some((sort, name)) = pattern.word().and_then(|word| rules.grammar.metavariable(word))
    else {
        return format!("`{pattern}`");
    };
    let built_in = match &sort.alternatives[..] {
        [] => Some(sort),
        [(only, _)] if sort.built_in.is_none() => rules.grammar.sort_of(only),
        _ => None,
    };
    match built_in
        .filter(|sort| sort.alternatives.is_empty())
        .and_then(|sort| sort.built_in.as_ref())
    {
        Some(Shape::Integer) => "an integer".into(),
        Some(Shape::Variable) => "a variable".into(),
        Some(Shape::Primitive) => "a primitive".into(),
        _ => format!("of the sort {name}"),
    }
}

impl Engine {
    /// Explains a state that is stuck.
    pub fn explain_stuck(&mut self) -> Stuck {
        let because = |explanation| Stuck { explanation, reason: Reason::NoRule };
        if let Some(unreadable) = self.trouble().filter(|_| self.state == Tree::HOLE) {
            return because(unreadable);
        }
        if let Some(explanation) = self.why_no_result() {
            return because(explanation);
        }
        if self.unloaded.is_some() || self.rules.running != Running::Steps {
            return self.nearest_rule();
        }
        let (stuck_part, explanation) = self.why_no_step();
        if let Some(explanation) = explanation {
            return because(explanation);
        }
        let whole = std::mem::replace(&mut self.state, stuck_part);
        let stuck = self.nearest_rule();
        self.state = whole;
        stuck
    }

    fn nearest_rule(&mut self) -> Stuck {
        let rules = self.rules.clone();
        let stuck_form = self.stuck_split().map(|(_, form)| form);
        let mut obstacles = Vec::new();
        for candidate in candidates(&rules, self.unloaded.is_none()) {
            obstacles.push((candidate.rule, self.obstacle(candidate, stuck_form)));
        }
        obstacles.sort_by_key(|(_, obstacle)| -obstacle.nearness);

        let (rule, nearest) = &obstacles[0];
        let mut notes = Vec::from_iter(nearest.note.clone());
        notes.push(format!("no rule applies to {}", shown(self.heap(), self.state)));
        let mut reason = nearest.reason;
        if reason == Reason::NoRule {
            for (_, other) in obstacles[1..].iter().take(RUNNERS_UP) {
                if other.nearness >= nearest.nearness - NEARLY_AS_NEAR {
                    notes.push(other.message.clone());
                }
            }
            reason = self.reason_in_iswim();
            match reason {
                Reason::NoRule => notes.extend(self.origin()),
                _ => notes.push(format!("in the program, {reason}")),
            }
        }
        Stuck { explanation: self.report(rule, nearest, notes), reason }
    }

    fn report(&mut self, rule: &Rule, obstacle: &Obstacle, notes: Vec<String>) -> Diagnostic {
        let mut report = rule.clause.source.error(obstacle.span, &obstacle.message);
        for note in notes {
            report = report.with_note(note);
        }
        match obstacle.help.clone().or_else(|| self.missing_frame()) {
            Some(help) => report.with_help(help),
            None => report,
        }
    }

    /// What built the state, which is as likely to be wrong as what fails to match it.
    fn origin(&self) -> Option<String> {
        let (_, made_by) = Some(self.made).filter(|made| made.0 == self.state)?;
        let (name, clause) = match made_by.map(|index| &self.rules.rules[usize::from(index)]) {
            Some(rule) => (format!("rule {}", rule.clause.name), &rule.clause),
            None if self.unloaded.is_some() || self.rules.control().is_none() => return None,
            None => ("`load`".into(), &self.rules.functions[LOAD].equations[0].clause),
        };
        let line = clause.source.place(clause.right.span).line();
        Some(format!("that state came from {name}, at {}:{line}", clause.source.name()))
    }

    /// Why ISWIM is stuck on the program that the state stands for, if it is.
    fn reason_in_iswim(&mut self) -> Reason {
        if !self.rules.grammar.syntax.is_bracketed {
            return Reason::NoRule;
        }
        let store = &mut Store::new();
        let program = self.program().map(|engine| engine.heap().export(store, engine.state));
        program.map_or(Reason::NoRule, |term| Reason::of(store, standard::decompose(store, term).1))
    }

    /// If the rules search the control for a redex: the context of the innermost form that is stuck, and that form.
    pub(super) fn stuck_split(&mut self) -> Option<(Tree, Tree)> {
        let context = searching_context(&self.rules)?;
        let control = match self.rules.control() {
            Some(index) => self.heap().elements(self.state).nth(index)?,
            None => self.state,
        };
        Fitter::new(&self.rules.grammar, &mut self.core.heap).focus(context, control)
    }

    /// The usual slip with a new form: no alternative of E leads into it.
    fn missing_frame(&mut self) -> Option<String> {
        let (_, form) = self.stuck_split()?;
        let context = searching_context(&self.rules)?;
        let (frame, part) =
            Fitter::new(&self.rules.grammar, &mut self.core.heap).first_unfinished_part(form)?;
        let (frame, part) = (shown(self.heap(), frame), shown(self.heap(), part));
        Some(format!(
            "if {part} should be evaluated first, {context} needs an alternative for {frame}"
        ))
    }
}

/// What could have applied: `load` to a program, and the rules or `answer` to a state that is loaded.
fn candidates(rules: &Rules, is_loaded: bool) -> Vec<Candidate<'_>> {
    let mut candidates = Vec::new();
    for rule in &rules.rules {
        // A rule that only passes a step on says nothing of why there is none.
        let has_premise =
            rule.clause.conditions.iter().any(|premise| premise.relation == Relation::Holds);
        let passes_on = rules.running == Running::Steps && has_premise;
        if is_loaded && !passes_on {
            candidates.push(Candidate { rule, is_equation: false });
        }
    }
    for rule in &rules.functions[if is_loaded { ANSWER } else { LOAD }].equations {
        candidates.push(Candidate { rule, is_equation: true });
    }
    candidates
}

/// The E of the first rule that searches the control for an `E[p]`.
fn searching_context(rules: &Rules) -> Option<&Pattern> {
    rules.rules.iter().find_map(|rule| {
        let control = match rules.control() {
            Some(index) => *rule.clause.left.parts().get(index)?,
            None => &rule.clause.left,
        };
        let Node::Plug(parts) = &control.node else { return None };
        (rules.grammar.holes(control) == 0).then_some(&parts[0])
    })
}
