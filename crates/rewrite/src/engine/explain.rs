//! Why no rule fires.

use super::Engine;
use super::fit::{Fit, Fitter};
use crate::clause::Relation;
use crate::code::{Op, SUBJECT};
use crate::rules::{ANSWER, DELTA, LOAD, Rule, Rules};
use crate::running::Running;
use iswim_notation::{Bracket, Heap, Kind, Node, Pattern, Printer, Tree, one};
use iswim_reduction::{Reason, standard};
use iswim_syntax::{Diagnostic, Span, Store, Style};

/// How many rules are named after the nearest, and how far behind it they may be.
const RUNNERS_UP: usize = 2;
const NEARLY_AS_NEAR: i32 = 2;
/// What it adds to a rule's nearness that it is about the very thing that is stuck.
const LIKELY_MEANT: i32 = 9;

/// A state to which no rule applies.
pub struct Stuck {
    /// The nearest rule, at the part of it that did not match.
    pub explanation: Diagnostic,
    /// The cause in the terms of ISWIM, if it has one there.
    pub reason: Reason,
}

/// Why one rule does not apply.
struct Obstacle {
    score: i32,
    words: String,
    span: Span,
    notes: Vec<String>,
    help: Option<String>,
    reason: Reason,
}

pub(super) fn shown(heap: &Heap, tree: Tree) -> String {
    format!("`{}`", Printer::whole(heap, tree, Style::READABLE.with_max_nodes(24)))
}

fn shown_call(heap: &Heap, function: &str, arguments: Tree) -> String {
    let each =
        heap.elements(arguments).take(8).map(|argument| shown(heap, argument).replace('`', ""));
    format!("{function}({})", Vec::from_iter(each).join(", "))
}

/// A sentence cannot start with a bare number.
fn called(rule: &Rule) -> String {
    let name = &rule.clause.name;
    if name.starts_with(char::is_numeric) { format!("rule {name}") } else { name.clone() }
}

/// `a V`, `an M`, or a pattern as it is written.
pub(super) fn wanted(rules: &Rules, pattern: &Pattern) -> String {
    let sort = pattern.word().and_then(|word| rules.grammar.metavariable(word));
    sort.map_or_else(|| format!("`{pattern}`"), |(_, stem)| one(stem))
}

impl Engine {
    /// Explains a state that is stuck.
    pub fn explain_stuck(&mut self) -> Stuck {
        let (state, unread) = (self.state, self.trouble().filter(|_| self.state == Tree::HOLE));
        let mut explanation = unread.or_else(|| self.why_no_result());
        if explanation.is_none() && self.unloaded.is_none() && self.rules.running == Running::Steps
        {
            (self.state, explanation) = self.why_no_step();
        }
        let stuck = explanation.map_or_else(
            || self.nearest_rule(),
            |explanation| Stuck { explanation, reason: Reason::NoRule },
        );
        self.state = state;
        stuck
    }

    fn nearest_rule(&mut self) -> Stuck {
        let (rules, state) = (self.rules.clone(), self.state);
        let arguments = self.core.heap.list(Bracket::Arguments, &[state], false);
        let equations =
            rules.functions[if self.unloaded.is_some() { LOAD } else { ANSWER }].equations.iter();
        // A rule that only passes a step on says nothing of why there is none.
        let passes_on = |rule: &Rule| {
            rules.running == Running::Steps
                && rule
                    .clause
                    .conditions
                    .iter()
                    .any(|condition| condition.relation == Relation::Holds)
        };
        let own = rules.rules.iter().filter(|rule| self.unloaded.is_none() && !passes_on(rule));
        let attempts = Vec::from_iter(
            own.map(|rule| (rule, state)).chain(equations.map(|rule| (rule, arguments))),
        );
        let form = self.stuck_split().map(|split| split.1);
        let mut obstacles = Vec::from_iter(
            attempts.into_iter().map(|(rule, subject)| (rule, self.obstacle(rule, subject, form))),
        );
        obstacles.sort_by_key(|(_, obstacle)| -obstacle.score);

        let (rule, nearest) = &obstacles[0];
        let mut explanation = rule.clause.source.error(nearest.span, &nearest.words);
        explanation = nearest.notes.iter().fold(explanation, Diagnostic::with_note);
        explanation =
            explanation.with_note(format!("no rule applies to {}", shown(self.heap(), state)));
        let is_near = |other: &&(&Rule, Obstacle)| {
            nearest.reason == Reason::NoRule && other.1.score >= nearest.score - NEARLY_AS_NEAR
        };
        for (_, other) in obstacles[1..].iter().take_while(is_near).take(RUNNERS_UP) {
            explanation = explanation.with_note(&other.words);
        }
        let help = nearest.help.clone().or_else(|| self.missing_frame());
        let reason =
            if nearest.reason == Reason::NoRule { self.reason_in_iswim() } else { nearest.reason };
        if reason != Reason::NoRule && reason != nearest.reason {
            explanation = explanation.with_note(format!("in the program, {reason}"));
        }
        let origin = self.origin().filter(|_| reason == Reason::NoRule);
        explanation = origin.into_iter().fold(explanation, Diagnostic::with_note);
        Stuck { explanation: help.into_iter().fold(explanation, Diagnostic::with_help), reason }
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

    /// `form` is where a search of the state for a redex ends, if the rules search.
    fn obstacle(&mut self, rule: &Rule, subject: Tree, form: Option<Tree>) -> Obstacle {
        let rules = self.rules.clone();
        let is_equation = subject != self.state;
        let left = if is_equation { rule.clause.left.parts()[0] } else { &rule.clause.left };
        let mut fitter = Fitter::new(&rules.grammar, &mut self.core.heap);
        let fit = fitter.fit(left, self.state);
        // The control says most of which rule is meant.
        let control = rules.control().and_then(|index| {
            left.parts().get(index).copied().zip(fitter.heap.elements(self.state).nth(index))
        });
        let score = fit.score + control.map_or(0, |(part, tree)| fitter.fit(part, tree).score);
        let score = score + if rule.is_reduction && score > 0 { NEARLY_AS_NEAR + 1 } else { 0 };
        let fillings = left.all().into_iter().filter_map(|part| match &part.node {
            Node::Plug(parts) => Some(&parts[1]),
            _ => None,
        });
        let is_for_form = form.is_some_and(|form| {
            fillings.chain([left]).any(|filling| fitter.starts_alike(filling, form))
        });
        // With nothing left to do, it is `answer` that should have matched.
        let is_at_end = is_equation
            && control.is_some()
            && left.parts().last().zip(fitter.heap.elements(self.state).last()).is_some_and(
                |(part, tree)| {
                    rules.grammar.sort_of(part).is_none() && fitter.fit(part, tree).miss.is_none()
                },
            );
        let score = score + LIKELY_MEANT * i32::from(is_for_form || is_at_end);
        let obstacle = Obstacle {
            score,
            words: format!("{} does not match", called(rule)),
            span: left.span,
            notes: Vec::new(),
            help: None,
            reason: Reason::NoRule,
        };
        if fitter.heap.is(subject, rule.code.shape) {
            return self.failed_op(rule, subject, obstacle);
        }
        Engine::failed_match(&rules, fitter, rule, fit, is_equation, obstacle)
    }

    /// For a rule whose left side has another shape: the part that differs, and what may mend it.
    fn failed_match<'a>(
        rules: &'a Rules,
        fitter: Fitter<'a, '_>,
        rule: &Rule,
        fit: Fit<'a>,
        is_equation: bool,
        obstacle: Obstacle,
    ) -> Obstacle {
        let Some((part, tree)) = fit.miss else { return obstacle };
        let (grammar, name) = (&rules.grammar, called(rule));
        let term = Pattern::named(&grammar.terms().names[0]);
        let mut fitter = fitter; // It is now to borrow `term` too.
        let culprit = fitter.culprits((part, tree)).pop();
        // A form may be no value only because some part of it is no term.
        let (_, whole) = culprit.unwrap_or((part, tree));
        let is_term = fitter.heap.is(whole, grammar.terms().shape);
        let culprit = fitter.culprits((&term, whole)).pop().filter(|_| !is_term).or(culprit);
        let (inner, stray) = culprit.unwrap_or((part, tree));
        let alternatives = grammar.sort_of(inner).into_iter().flat_map(|sort| &sort.alternatives);
        let misfit = alternatives
            .map(|alternative| &alternative.0)
            .find(|alternative| fitter.starts_alike(alternative, stray));
        let heap = &*fitter.heap;
        let words = match grammar.sort_of(part) {
            Some(_) => format!(
                "{name} wants {}, but {} is not one",
                wanted(rules, part),
                shown(heap, tree)
            ),
            None => format!("{name} wants `{part}`, but finds {}", shown(heap, tree)),
        };
        let note = |(part, tree)| {
            format!("that is because {} in it is not {}", shown(heap, tree), wanted(rules, part))
        };

        // What is of no sort at all was built by a rule, and left out of the grammar.
        let is_stray =
            !fit.is_misshapen && !grammar.sorts.iter().any(|sort| heap.is(stray, sort.shape));
        let is_keyword = |first| heap.kind(first) == Kind::Word && heap.primitive(first).is_none();
        let is_new_value = is_equation
            && grammar.stands_for(inner, grammar.values())
            && heap.elements(stray).next().is_some_and(is_keyword);
        let is_missing_term = !is_term && grammar.stands_for(inner, grammar.terms());
        let help = (is_stray || is_new_value || is_missing_term).then(|| {
            if let Some(alternative) = misfit {
                return format!("it does not fit `{alternative}`: mend what built it, or the sort");
            }
            let sort = inner
                .word()
                .and_then(|word| grammar.metavariable(word))
                .map_or("S", |(_, name)| name);
            format!(
                "if {} should be one, give the sort an alternative for it: `{sort} ::= .... | …`",
                shown(heap, stray)
            )
        });
        let score = obstacle.score + 20 * i32::from(is_stray) + 2 * i32::from(is_new_value);
        Obstacle {
            score,
            words,
            span: part.span,
            notes: Vec::from_iter(culprit.map(note)),
            help,
            ..obstacle
        }
    }

    /// For a rule whose left side has the state's shape: the op that no match gets past.
    fn failed_op(&mut self, rule: &Rule, subject: Tree, obstacle: Obstacle) -> Obstacle {
        let (rules, Rule { clause, code, .. }) = (self.rules.clone(), rule);
        let mut passes = |count: usize| {
            self.begin();
            self.core.set(SUBJECT, subject);
            self.core.resume(&rules, &code.ops[..count], &mut None) == Ok(true)
        };
        let Some(index) = (0..code.ops.len()).find(|&index| !passes(index + 1)) else {
            return obstacle;
        };
        passes(index);

        let (name, span, heap) = (called(rule), code.origins[index].span, self.heap());
        let (text, tree) =
            (&clause.source.text()[span.range()], |slot| shown(heap, self.core.get(slot)));
        let mut reason = Reason::NoRule;
        let (bonus, words) = match code.ops[index] {
            Op::Call { function, arguments, .. } => {
                let (function, arguments) = (usize::from(function), self.core.get(arguments));
                let call = shown_call(heap, &rules.functions[function].name, arguments);
                if function == DELTA {
                    reason = self.why_undefined(arguments);
                }
                let cause =
                    if reason == Reason::NoRule { String::new() } else { format!(": {reason}") };
                (100, format!("{name} needs `{call}`, which is undefined{cause}"))
            }
            Op::Lookup { key, .. } => {
                (100, format!("{name} needs `{text}`, but {} is not a key of that map", tree(key)))
            }
            Op::Each(_) => (
                50,
                format!(
                    "{name} needs `{text}` for each element, with sequences that are equally long"
                ),
            ),
            // A rule for what is not yet a value is seldom the one that was meant.
            Op::Is { tree: slot, wanted, .. } if code.origins[index].is_condition => (
                if wanted { 2 } else { -10 },
                format!("{name} needs `{text}`, which is not so of {}", tree(slot)),
            ),
            Op::Equal { a, b, wanted: true } => (
                2,
                format!("{name} needs {} and {} to be the same, for `{text}`", tree(a), tree(b)),
            ),
            Op::Equal { a, .. } => (-2, format!("{name} needs `{text}`, but both are {}", tree(a))),
            _ if code.origins[index].is_condition => {
                (2, format!("{name} needs `{text}`, which does not hold"))
            }
            _ if index < code.matching => (0, format!("{name} does not match at `{text}`")),
            _ => (50, format!("{name} gives `{text}`, which is undefined here")),
        };
        Obstacle { score: obstacle.score + bonus, words, span, reason, ..obstacle }
    }

    fn why_undefined(&self, arguments: Tree) -> Reason {
        let (heap, store) = (self.heap(), &mut Store::new());
        let mut parts = heap.elements(arguments);
        let Some(op) = parts.next().and_then(|part| heap.primitive(part)) else {
            return Reason::NoRule;
        };
        let operands = Vec::from_iter(parts.take(2).map(|operand| heap.export(store, operand)));
        let redex = operands.first().map(|&first| store.prim(op, first, operands.get(1).copied()));
        redex.map_or(Reason::NoRule, |redex| Reason::of(store, redex))
    }

    /// The E of the first rule that searches the control for an `E[p]`.
    fn searching_context(rules: &Rules) -> Option<&Pattern> {
        rules.rules.iter().find_map(|rule| {
            let left = &rule.clause.left;
            let control =
                rules.control().map_or(Some(left), |index| left.parts().get(index).copied())?;
            let Node::Plug(parts) = &control.node else { return None };
            (rules.grammar.holes(control) == 0).then_some(&parts[0])
        })
    }

    /// For such a semantics, the innermost form that is stuck, after its context.
    pub(super) fn stuck_split(&mut self) -> Option<(Tree, Tree)> {
        let term = self
            .rules
            .control()
            .map_or(Some(self.state), |index| self.heap().elements(self.state).nth(index))?;
        Fitter::new(&self.rules.grammar, &mut self.core.heap)
            .focus(Engine::searching_context(&self.rules)?, term)
    }

    /// The usual slip with a new form: no alternative of E leads into it.
    fn missing_frame(&mut self) -> Option<String> {
        let ((_, form), context) = (self.stuck_split()?, Engine::searching_context(&self.rules)?);
        let (frame, part) =
            Fitter::new(&self.rules.grammar, &mut self.core.heap).first_unfinished_part(form)?;
        let (frame, part) = (shown(self.heap(), frame), shown(self.heap(), part));
        Some(format!(
            "if {part} should be evaluated first, {context} needs an alternative for {frame}"
        ))
    }
}
