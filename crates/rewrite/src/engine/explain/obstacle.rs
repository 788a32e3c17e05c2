//! Why one rule does not apply to a state, and how near it comes.
//!
//! Either its left side has another shape than the state (`failed_match`), or it has that shape, and a
//! condition or a call fails later (`failed_op`).

use super::{shown, wanted};
use crate::code::{Op, SUBJECT};
use crate::engine::Engine;
use crate::engine::fit::Fitter;
use crate::grammar::Grammar;
use crate::rules::{DELTA, Rule};
use iswim_notation::{Bracket, Heap, Kind, Node, Pattern, Tree};
use iswim_reduction::Reason;
use iswim_syntax::{Span, Store};

// Nearness starts as the score of a `Fit`, in which a keyword that matches is worth 3. These add to it.

/// A rule that is no further behind the nearest than this is named too.
pub const NEARLY_AS_NEAR: i32 = 2;
/// It is a reduction, and fits at all.
const REDUCTION: i32 = NEARLY_AS_NEAR + 1;
/// It is about the very thing that is stuck.
const LIKELY_MEANT: i32 = 9;
/// It would match, but for a tree that the grammar leaves out.
const STRAY_TREE: i32 = 20;
/// It is `answer`, and lacks only a value that starts with a keyword.
const NEW_VALUE: i32 = 2;
/// It matches, and then a condition fails; or its result is undefined; or a call or a lookup is.
const FAILED_CONDITION: i32 = 2;
const UNDEFINED_RESULT: i32 = 50;
const UNDEFINED_CALL: i32 = 100;
/// A rule for what is not yet a value is seldom the one that was meant.
const EXCLUDED_SORT: i32 = -10;

/// A rule, or an equation of `load` or `answer`, that is tried on the state.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub rule: &'a Rule,
    pub is_equation: bool,
}

/// Why a candidate does not apply.
pub struct Obstacle {
    pub nearness: i32,
    /// The part of the rule that fails.
    pub span: Span,
    pub message: String,
    pub note: Option<String>,
    pub help: Option<String>,
    pub reason: Reason,
}

impl<'a> Candidate<'a> {
    /// The pattern that the state must match.
    fn left(self) -> &'a Pattern {
        let left = &self.rule.clause.left;
        if self.is_equation { left.parts()[0] } else { left }
    }

    /// A sentence cannot start with a bare number.
    fn name(self) -> String {
        let name = &self.rule.clause.name;
        if name.starts_with(char::is_numeric) { format!("rule {name}") } else { name.clone() }
    }
}

impl Obstacle {
    fn new(nearness: i32, span: Span, message: String) -> Obstacle {
        Obstacle { nearness, span, message, note: None, help: None, reason: Reason::NoRule }
    }
}

impl Engine {
    /// `stuck_form` is where a search of the state for a redex ends, if the rules search.
    pub(super) fn obstacle(&mut self, candidate: Candidate, stuck_form: Option<Tree>) -> Obstacle {
        let mut subject = self.state;
        if candidate.is_equation {
            subject = self.core.heap.list(Bracket::Arguments, &[subject], false);
        }
        let found = if self.heap().is(subject, candidate.rule.code.shape) {
            self.failed_op(candidate, subject)
        } else {
            self.failed_match(candidate)
        };
        let mut obstacle = found.unwrap_or_else(|| {
            Obstacle::new(0, candidate.left().span, format!("{} does not match", candidate.name()))
        });
        obstacle.nearness += self.nearness_of_left_side(candidate, stuck_form);
        obstacle
    }

    fn nearness_of_left_side(&mut self, candidate: Candidate, stuck_form: Option<Tree>) -> i32 {
        let (grammar, left) = (&self.rules.grammar, candidate.left());
        let (patterns, parts) = (left.parts(), Vec::from_iter(self.core.heap.elements(self.state)));
        let mut fitter = Fitter::new(grammar, &mut self.core.heap);
        let mut nearness = fitter.fit(left, self.state).score;

        let mut is_likely_meant = false;
        if let Some(index) = self.rules.control()
            && let (Some(pattern), Some(&control)) = (patterns.get(index), parts.get(index))
        {
            // The control says most of which rule is meant, so it counts twice.
            nearness += fitter.fit(pattern, control).score;
            // With nothing left to do, it is `answer` that should have matched.
            let (last, continuation) = (patterns[patterns.len() - 1], parts[parts.len() - 1]);
            is_likely_meant = candidate.is_equation
                && grammar.sort_of(last).is_none()
                && fitter.fit(last, continuation).miss.is_none();
        }
        if let Some(form) = stuck_form {
            is_likely_meant |=
                redexes(left).into_iter().any(|redex| fitter.starts_alike(redex, form));
        }
        if candidate.rule.is_reduction && nearness > 0 {
            nearness += REDUCTION;
        }
        if is_likely_meant { nearness + LIKELY_MEANT } else { nearness }
    }

    /// The first part of the left side that differs from the state, and what may mend it.
    fn failed_match(&mut self, candidate: Candidate) -> Option<Obstacle> {
        let (rules, grammar) = (&self.rules, &self.rules.grammar);
        let any_term = Pattern::named(&grammar.terms().names[0]);
        let mut fitter = Fitter::new(grammar, &mut self.core.heap);
        let fit = fitter.fit(candidate.left(), self.state);
        let (pattern, tree) = fit.miss?;

        // The culprit is the smallest part of that tree that is not what its place wants.
        let mut culprit = fitter.culprits((pattern, tree)).pop();
        let (_, suspect) = culprit.unwrap_or((pattern, tree));
        let is_term = fitter.heap.is(suspect, grammar.terms().shape);
        if !is_term {
            // A form may be no value only because some part of it is no term.
            culprit = fitter.culprits((&any_term, suspect)).pop().or(culprit);
        }

        let (name, found) = (candidate.name(), shown(fitter.heap, tree));
        let message = match grammar.sort_of(pattern) {
            Some(_) => format!("{name} does not match: {found} is not {}", wanted(rules, pattern)),
            None => format!("{name} does not match: it expects `{pattern}`, but finds {found}"),
        };
        let mut obstacle = Obstacle::new(0, pattern.span, message);
        if let Some((pattern, tree)) = culprit {
            let (found, wanted) = (shown(fitter.heap, tree), wanted(rules, pattern));
            obstacle.note = Some(format!("that is because {found} in it is not {wanted}"));
        }

        let (pattern, tree) = culprit.unwrap_or((pattern, tree));
        // What is of no sort at all was built by a rule, and left out of the grammar.
        let is_stray =
            !fit.is_misshapen && !grammar.sorts.iter().any(|sort| fitter.heap.is(tree, sort.shape));
        let is_new_value = candidate.is_equation
            && grammar.stands_for(pattern, grammar.values())
            && starts_with_keyword(fitter.heap, tree);
        let is_missing_term = !is_term && grammar.stands_for(pattern, grammar.terms());
        if is_stray || is_new_value || is_missing_term {
            obstacle.help = Some(how_to_admit(grammar, &mut fitter, pattern, tree));
        }
        obstacle.nearness = STRAY_TREE * i32::from(is_stray) + NEW_VALUE * i32::from(is_new_value);
        Some(obstacle)
    }

    /// Whether some match gets past the first `count` ops of a rule. It is left in the slots.
    fn passes(&mut self, rule: &Rule, subject: Tree, count: usize) -> bool {
        self.begin();
        self.core.set(SUBJECT, subject);
        self.core.resume(&self.rules, &rule.code.ops[..count], &mut None) == Ok(true)
    }

    /// The op of the rule's code that no match gets past.
    fn failed_op(&mut self, candidate: Candidate, subject: Tree) -> Option<Obstacle> {
        let Rule { clause, code, .. } = candidate.rule;
        let index =
            (0..code.ops.len()).find(|&index| !self.passes(candidate.rule, subject, index + 1))?;
        self.passes(candidate.rule, subject, index);

        let (span, is_condition) = (code.origins[index].span, code.origins[index].is_condition);
        let text = &clause.source.text()[span.range()];
        let tree = |slot| shown(self.heap(), self.core.get(slot));
        let mut reason = Reason::NoRule;
        let (nearness, complaint) = match code.ops[index] {
            Op::Call { function, arguments, .. } => {
                let (function, arguments) = (usize::from(function), self.core.get(arguments));
                let call = shown_call(self.heap(), &self.rules.functions[function].name, arguments);
                if function == DELTA {
                    reason = self.why_undefined(arguments);
                }
                let cause =
                    if reason == Reason::NoRule { String::new() } else { format!(": {reason}") };
                (UNDEFINED_CALL, format!("needs `{call}`, which is undefined{cause}"))
            }
            Op::Lookup { key, .. } => (
                UNDEFINED_CALL,
                format!("needs `{text}`, but {} is not a key of that map", tree(key)),
            ),
            Op::Each(_) => (
                UNDEFINED_RESULT,
                format!("needs `{text}` for each element, with sequences that are equally long"),
            ),
            Op::Is { tree: slot, wanted, .. } if is_condition => (
                if wanted { FAILED_CONDITION } else { EXCLUDED_SORT },
                format!("needs `{text}`, which is not so of {}", tree(slot)),
            ),
            Op::Equal { a, b, wanted: true } => (
                FAILED_CONDITION,
                format!("needs {} and {} to be the same, for `{text}`", tree(a), tree(b)),
            ),
            Op::Equal { a, .. } => {
                (-FAILED_CONDITION, format!("needs `{text}`, but both are {}", tree(a)))
            }
            _ if is_condition => (FAILED_CONDITION, format!("needs `{text}`, which does not hold")),
            _ if index < code.matching => (0, format!("does not match at `{text}`")),
            _ => (UNDEFINED_RESULT, format!("gives `{text}`, which is undefined here")),
        };
        let message = format!("{} {complaint}", candidate.name());
        Some(Obstacle { reason, ..Obstacle::new(nearness, span, message) })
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
}

/// The p of each `E[p]` in a left side, and the left side itself.
fn redexes(left: &Pattern) -> Vec<&Pattern> {
    let mut redexes = vec![left];
    for part in left.all() {
        if let Node::Plug(parts) = &part.node {
            redexes.push(&parts[1]);
        }
    }
    redexes
}

fn starts_with_keyword(heap: &Heap, tree: Tree) -> bool {
    let first = heap.elements(tree).next();
    first.is_some_and(|first| heap.kind(first) == Kind::Word && heap.primitive(first).is_none())
}

/// What to change so that a tree is of the sort of a metavariable.
fn how_to_admit<'a>(
    grammar: &'a Grammar,
    fitter: &mut Fitter<'a, '_>,
    metavariable: &Pattern,
    tree: Tree,
) -> String {
    let sort = metavariable.word().and_then(|word| grammar.metavariable(word));
    for (alternative, _) in sort.iter().flat_map(|(sort, _)| &sort.alternatives) {
        if fitter.starts_alike(alternative, tree) {
            return format!("it does not fit `{alternative}`: mend what built it, or the sort");
        }
    }
    let (found, name) = (shown(fitter.heap, tree), sort.map_or("S", |(_, name)| name));
    format!("if {found} belongs there, give the sort an alternative for it: `{name} ::= .... | …`")
}

fn shown_call(heap: &Heap, function: &str, arguments: Tree) -> String {
    let each =
        heap.elements(arguments).take(8).map(|argument| shown(heap, argument).replace('`', ""));
    format!("{function}({})", Vec::from_iter(each).join(", "))
}
