//! From what the solver has recorded to a [`Derivation`].

use super::Engine;
use crate::clause::{Condition, Relation};
use crate::logic::{Inference, Origin};
use iswim_notation::{Heap, Kind as TreeKind, Node as PatternNode, Pattern, Places, Printer, Tree};
use iswim_syntax::derivation::{Derivation, Kind, Node};
use iswim_syntax::{Doc, Span, Style};

/// The judgments of one derivation are elided so as to have about this many nodes in all.
const MOST_NODES: usize = 20_000_000;
const LEAST_NODES_IN_A_JUDGMENT: usize = 12;

/// A rule that has been applied, as the solver records it.
pub(super) struct Applied<'a> {
    /// None, for a goal that was assumed or that no rule was applied to.
    pub rule: Option<&'a Inference>,
    /// How many of its goals have held.
    pub goals: usize,
    /// The first is the goal that it concludes.
    pub locals: Vec<Tree>,
}

/// A line of a derivation's outline.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub depth: usize,
    pub kind: Kind,
    /// Its rule, by its place among the inference rules.
    pub rule: Option<usize>,
    /// Whether its rule was still under way when the search stopped.
    pub is_unfinished: bool,
    /// Whether it holds, but is not what its premise wants.
    pub is_unwanted: bool,
    /// Its goal, if it is a judgment that the search has come to.
    pub judgment: Option<Tree>,
    /// The record of the rule that it is a premise of, and its place among the premises.
    pub premise_of: Option<(Tree, usize)>,
}

impl Engine {
    pub(super) fn applied(&self, proof: Tree) -> Option<Applied<'_>> {
        let (heap, mut parts) = (self.heap(), self.heap().elements(proof));
        let [rule, goals] = [parts.next()?, parts.next()?]
            .map(|number| heap.small_value(number).map(|value| value as usize));
        let rule = rule.map(|id| &self.rules.logic.inferences[id]);
        Some(Applied { rule, goals: goals.unwrap_or(0), locals: parts.collect() })
    }

    /// Each conclusion, and then its premises. The solver's own rules leave only their premises.
    pub(super) fn lines_of(&self, proof: Tree) -> Vec<Line> {
        let root = Line {
            depth: 0,
            kind: Kind::Applied,
            rule: None,
            is_unfinished: false,
            is_unwanted: false,
            judgment: None,
            premise_of: None,
        };
        let (mut lines, mut pending) = (Vec::new(), vec![(root, proof)]);
        while let Some((line, proof)) = pending.pop() {
            let Some(Applied { rule, goals, locals }) = self.applied(proof) else {
                lines.push(line);
                continue;
            };
            let judgment = Some(locals[0]).filter(|&goal| self.relation_of(goal).is_some());
            let Some(rule) = rule else {
                lines.push(Line { kind: Kind::Failed, judgment, ..line });
                continue;
            };
            if line.kind == Kind::Failed && goals == rule.goals.len() {
                lines.push(Line { is_unwanted: judgment.is_some(), judgment, ..line });
                continue;
            }
            let mut depth = line.depth;
            if let Origin::Rule(index) = rule.origin {
                lines.push(Line {
                    kind: Kind::Applied,
                    rule: Some(index),
                    is_unfinished: goals < rule.goals.len(),
                    judgment,
                    ..line
                });
                depth += 1;
            }
            for (index, (premise, local)) in rule.premises.iter().enumerate().rev() {
                let kind = kind_of_premise(rule, index, goals);
                let inner = local
                    .filter(|_| kind != Kind::Unreached)
                    .map_or(Tree::HOLE, |local| locals[local]);
                let is_the_rest_of_a_list = matches!(premise.left.node, PatternNode::Hole);
                if premise.relation != Relation::Any
                    && (!is_the_rest_of_a_list || self.applied(inner).is_some())
                {
                    pending.push((
                        Line { depth, kind, premise_of: Some((proof, index)), ..root },
                        inner,
                    ));
                }
            }
        }
        lines
    }

    /// With no style, its judgments have no text.
    pub(super) fn derivation(
        &self,
        proof: Tree,
        places: &Places,
        style: Option<Style>,
    ) -> Derivation {
        self.derivation_of(&self.lines_of(proof), places, style)
    }

    pub(super) fn derivation_of(
        &self,
        lines: &[Line],
        places: &Places,
        style: Option<Style>,
    ) -> Derivation {
        let share = (MOST_NODES / lines.len().max(1)).max(LEAST_NODES_IN_A_JUDGMENT);
        let mut printer =
            style.map(|style| Printer::new(style.with_max_nodes(style.max_nodes.min(share))));
        let mut derivation = Derivation::default();
        let mut locator = Locator { heap: self.heap(), places, unclaimed: Vec::new() };
        for line in lines {
            let mut node = Node::new(line.depth, line.kind, Doc::new());
            if let Some(printer) = &mut printer {
                node.judgment = match (line.judgment.filter(|_| !line.is_unwanted), line.premise_of)
                {
                    (Some(judgment), _) => printer.print(self.heap(), judgment),
                    (None, premise) => premise
                        .and_then(|premise| self.premise_as_text(premise, printer))
                        .unwrap_or_default(),
                };
                derivation.definitions.extend(printer.definitions(self.heap(), false));
            }
            (node.rule_index, node.span) = (line.rule, locator.locate(line));
            node.rule = line.rule.map_or("", |index| &self.rules.inferences[index].name).into();
            derivation.nodes.push(node);
        }
        derivation
    }

    /// The derivation of the last step, if that was by a judgment.
    pub fn derivation_of_step(&self, style: Style) -> Option<Derivation> {
        self.applied(self.proof)
            .map(|_| self.derivation(self.proof, &Places::default(), Some(style)))
    }

    /// A premise as its rule writes it, with what is known of its metavariables filled in. A map
    /// keeps its name, as the conclusion shows it already.
    pub(super) fn premise_as_text(
        &self,
        (proof, index): (Tree, usize),
        printer: &mut Printer,
    ) -> Option<Doc> {
        let Applied { rule, locals, .. } = self.applied(proof)?;
        let (rule, heap) = (rule?, self.heap());
        let premise = &rule.premises[index].0;
        let (text, whole) = (rule.source.text(), premise.span().range());
        let mut words = Vec::from_iter(premise.sides().into_iter().flat_map(Pattern::words));
        words.sort_by_key(|word| word.span.range().start);
        let (mut doc, mut at) = (Doc::new(), whole.start);
        for word in words {
            let local = rule.locals.iter().position(|(name, _)| Some(name.as_str()) == word.word());
            let value = local
                .map(|local| locals[local])
                .filter(|&value| value != Tree::HOLE && !heap.is_map(value));
            let Some(value) = value.filter(|_| (at..whole.end).contains(&word.span.range().start))
            else {
                continue;
            };
            doc.text(&text[at..word.span.range().start]);
            at = word.span.range().end;
            let is_sequence =
                self.rules.grammar.sort_of(word).is_some_and(|sort| !heap.is(value, sort.shape));
            let trees = if is_sequence { heap.elements(value).collect() } else { vec![value] };
            for (index, &tree) in trees.iter().enumerate() {
                let shown = printer.print(heap, tree);
                let is_crowded = shown.as_text().contains(' ')
                    && !self.rules.grammar.syntax.is_bracketed
                    && !stands_alone(premise, word);
                let (open, close) = if is_crowded && heap.kind(tree) == TreeKind::Form {
                    ("(", ")")
                } else {
                    ("", "")
                };
                doc.text(if index > 0 { ", " } else { "" }).text(open).append(&shown).text(close);
            }
            if let Some(rest) = text[at..whole.end]
                .trim_start_matches([' ', ','])
                .strip_prefix("...")
                .filter(|_| is_sequence)
            {
                at = whole.end - rest.len();
            }
        }
        doc.text(&text[at..whole.end]);
        Some(doc)
    }
}

/// How far a premise has come, when so many of its rule's goals have `held`.
fn kind_of_premise(rule: &Inference, premise: usize, held: usize) -> Kind {
    let own = || (0..rule.goals.len()).filter(|&goal| rule.goals[goal].1 == Some(premise));
    if own().any(|goal| goal == held) {
        Kind::Failed
    } else if own().all(|goal| goal < held) {
        Kind::Condition
    } else {
        Kind::Unreached
    }
}

/// Whether a word is a side of a condition, an argument, or a part of a judgment, and so needs no parentheses.
fn stands_alone(condition: &Condition, word: &Pattern) -> bool {
    let lists = condition.sides().into_iter().flat_map(Pattern::all).filter(|part| {
        part.tag().is_none()
            || std::ptr::eq(*part, &condition.left) && condition.relation == Relation::Holds
    });
    let parts =
        lists.filter(|part| !matches!(part.node, PatternNode::Update(_))).flat_map(Pattern::parts);
    parts.chain(condition.sides()).any(|part| std::ptr::eq(part, word))
}

/// Finds the part of the question that each judgment is about.
struct Locator<'a> {
    heap: &'a Heap,
    places: &'a Places,
    /// For each depth, the cells of that judgment's subject whose elements no premise has been about.
    unclaimed: Vec<Vec<Tree>>,
}

impl Locator<'_> {
    fn locate(&mut self, line: &Line) -> Option<Span> {
        let heap = self.heap;
        self.unclaimed.resize(line.depth, Vec::new());
        let mut subject = heap.elements(line.judgment?).skip(1).find(|&part| !heap.is_map(part))?;
        if heap.kind(subject) == TreeKind::Tuple && !self.places.contains_key(&subject) {
            subject = heap.parts(subject).0;
        }
        let cells = std::iter::successors(Some(subject), |&cell| Some(heap.parts(cell).1));
        let cells = cells
            .take_while(|&cell| heap.kind(cell) == TreeKind::Form && !self.places.is_empty())
            .skip(1)
            .collect();
        // Every `x` is one tree, so which is meant shows only in the form that it is a part of.
        let claimed = self
            .unclaimed
            .last_mut()
            .and_then(|cells| cells.extract_if(.., |cell| heap.parts(*cell).0 == subject).next());
        self.unclaimed.push(cells);
        let is_atom = heap.kind(subject) < TreeKind::Hole && line.depth > 0;
        self.places.get(&if is_atom { claimed? } else { subject }).copied()
    }
}
