//! The trees in a piece of work, with their judgments read. A node is known by its place in the list.

use super::layouts::{self, Node};
use crate::compare::{Comparer, DOTS};
use crate::script::{Parsed, Script};
use crate::states::States;
use iswim_notation::{Kind, Tree};
use iswim_rewrite::{Clause, Engine, Rules};
use iswim_syntax::{Diagnostic, Source};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// The rules that a search may apply: for a side condition, or to learn the size of a right answer.
const FUEL: u64 = 100_000;

pub struct Forest {
    pub rules: &'static Arc<Rules>,
    /// Its heap holds the judgments.
    pub engine: Engine,
    pub comparer: Comparer,
    pub source: Source,
    pub nodes: Vec<Node>,
    pub judgments: Vec<Parsed<Tree>>,
    /// The premises of each node. A side condition is none, as its rule will check it.
    pub premises: Vec<Vec<usize>>,
    pub roots: Vec<usize>,
    pub ignored: Vec<Diagnostic>,
}

impl Forest {
    pub fn read(work: &Source, script: &Script, lines: Range<usize>) -> Parsed<Forest> {
        let (rules, (nodes, source)) = (script.rules, layouts::nodes(work, script, lines));
        let mut states = States::new(script, 0..script.page.len())?;
        let judgments = nodes.iter().map(|node| judgment(&mut states, node, &source)).collect();
        let mut forest = Forest {
            rules,
            engine: states.engine,
            comparer: Comparer::of(rules),
            source,
            premises: vec![Vec::new(); nodes.len()],
            nodes,
            judgments,
            roots: Vec::new(),
            ignored: Vec::new(),
        };
        forest.engine.set_fuel(FUEL);
        forest.link(script);
        forest.graft();
        Ok(forest)
    }

    /// Joins each node to its conclusion. One that is no judgment and names no rule is only listed.
    fn link(&mut self, script: &Script) {
        for (index, node) in self.nodes.iter().enumerate() {
            if self.counts(index) {
                match node.conclusion.filter(|&conclusion| self.counts(conclusion)) {
                    Some(conclusion) => self.premises[conclusion].push(index),
                    None => self.roots.push(index),
                }
            } else if !node.text.is_empty()
                && !node.text.starts_with("where ")
                && !script.definitions.is_within(node.span.range())
            {
                self.ignored.push(self.source.error(node.span, &node.text));
            }
        }
    }

    fn counts(&self, node: usize) -> bool {
        self.judgments[node].is_ok() || self.rule_of(node).is_some()
    }

    /// A large tree may be written in parts, with the conclusion of one as a bare premise in another.
    fn graft(&mut self) {
        for at in (0..self.roots.len()).rev() {
            let Some(print) = self.print(self.roots[at]) else { continue };
            let inside = FxHashSet::from_iter(self.descendants(self.roots[at]));
            let mut leaves = Vec::new();
            for (conclusion, premises) in self.premises.iter().enumerate() {
                let bare = (0..premises.len()).filter(|&place| self.is_bare(premises[place]));
                leaves.extend(bare.map(|place| (premises[place], conclusion, place)));
            }
            leaves.sort();
            let mut is_its_place =
                |leaf| !inside.contains(&leaf) && self.print(leaf) == Some(print);
            if let Some((_, conclusion, place)) =
                leaves.into_iter().find(|leaf| is_its_place(leaf.0))
            {
                self.premises[conclusion][place] = self.roots.remove(at);
            }
        }
    }

    /// Whether it has neither a rule nor premises.
    pub fn is_bare(&self, node: usize) -> bool {
        self.nodes[node].rule.is_none() && self.premises[node].is_empty()
    }

    /// Whether it is more like a derivation than a trace: some judgment has a rule or premises.
    pub fn is_derivation(&self) -> bool {
        let is_read = |node: usize| self.judgments[node].is_ok();
        self.roots.iter().any(|&root| !self.is_bare(root) && self.descendants(root).any(is_read))
    }

    /// The root that answers a question or a bare program, if one does.
    pub fn answer_to(&mut self, question: &Source) -> Parsed<Option<usize>> {
        let mut own = Engine::new(self.rules.clone());
        let goal = own.read_question(question)?.goal;
        let asked = own.heap_mut().with_unknowns(goal, |heap, _| heap.word(DOTS));
        let heap = self.engine.heap_mut();
        let asked = heap.copy(own.heap(), asked, &mut Default::default());
        let mut answers = |&tree: &Tree| self.comparer.elided(heap, asked, tree).is_some();
        Ok(self.roots.iter().copied().find(|&root| self.judgments[root].iter().any(&mut answers)))
    }

    /// The number of rules in a right answer.
    pub fn size_of_answer(&self, question: &Source) -> Parsed<usize> {
        let mut own = Engine::new(self.rules.clone());
        own.set_fuel(FUEL);
        let question = own.read_question(question)?;
        let found = own.derive(&question, 1, None).derived.pop();
        Ok(found.map_or(0, |found| found.derivation.rule_names().count()))
    }

    /// The rule that a node names, in either case and with or without its hyphens.
    pub fn rule_of(&self, node: usize) -> Option<&'static Clause> {
        let (word, all) = (self.nodes[node].rule.as_ref()?, &self.rules.inferences);
        let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let exact = all.iter().find(|rule| rule.name == *word);
        exact.or_else(|| all.iter().find(|rule| letters(&rule.name) == letters(word)))
    }

    /// Whether what a premise is about is within its conclusion. Otherwise it answers another question.
    pub fn is_about_a_part(&mut self, premise: usize, conclusion: usize) -> bool {
        let (&Ok(premise), &Ok(conclusion)) =
            (&self.judgments[premise], &self.judgments[conclusion])
        else {
            return true;
        };
        let heap = self.engine.heap_mut();
        let first = heap.elements(premise).skip(1).find(|&part| !heap.is_map(part));
        let mut subject = first.unwrap_or(premise);
        if heap.kind(subject) == Kind::Tuple {
            subject = heap.elements(subject).next().unwrap_or(subject);
        }
        let parts = self.comparer.prints_within(heap, conclusion);
        parts.contains(&self.comparer.print_part(heap, subject))
    }

    fn descendants(&self, root: usize) -> impl Iterator<Item = usize> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            pending.pop().inspect(|&node| pending.extend(&self.premises[node]))
        })
    }

    pub fn print(&mut self, node: usize) -> Option<u64> {
        let &tree = self.judgments[node].as_ref().ok()?;
        Some(self.comparer.print(self.engine.heap(), tree))
    }

    pub fn error(&self, node: usize, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.nodes[node].span, message)
    }
}

/// A node's judgment, which may follow a caption such as `1.` or `Exercise 2:`.
fn judgment(states: &mut States, node: &Node, source: &Source) -> Parsed<Tree> {
    states.judgment(&node.text, node.span).or_else(|error| {
        let end = [". ", ") ", ": "].iter().filter_map(|end| node.text.find(end)).min();
        let (caption, rest) =
            end.map_or(("", ""), |end| (&node.text[..end], &node.text[end + 2..]));
        let is_verbatim = source.text().get(node.span.range()) == Some(&node.text);
        match states.judgment(rest, node.span) {
            Ok(tree) if caption.ends_with(char::is_numeric) => Ok(tree),
            _ => Err(if is_verbatim { error } else { error.at(source.place(node.span)) }),
        }
    })
}
