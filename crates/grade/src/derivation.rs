//! Marks a derivation. Each node is judged by itself, so any valid derivation is right.

use crate::compare::Comparer;
use crate::layouts::{self, Node};
use crate::score::share;
use crate::script::{Parsed, Script};
use crate::states::States;
use crate::{Grader, Mark, Mistake, Verdict};
use iswim_notation::{Bracket, Kind, Printer, Shapes, Tree, sort};
use iswim_render::count;
use iswim_rewrite::{Engine, Exceeded, Rules};
use iswim_syntax::{Diagnostic, Source, Style, nearest};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The rules that a search may apply: for a side condition, or to learn the size of a right answer.
const FUEL: u64 = 100_000;
/// So many premises of one rule can be named as missing.
const MOST_MISSING: usize = 6;

/// The trees in a piece of work, with their judgments read.
pub struct Forest<'a> {
    grader: &'a Grader<'a>,
    rules: &'a Arc<Rules>,
    states: States<'a>,
    comparer: Comparer,
    source: Source,
    nodes: Vec<Node>,
    judgments: Vec<Parsed<Tree>>,
    /// The premises of each node. A side condition is none, as its rule will check it.
    premises: Vec<Vec<usize>>,
    roots: Vec<usize>,
    ignored: Vec<Diagnostic>,
}

/// What is wrong with a node, and how much of its point that leaves.
type Fault = (Mark, Diagnostic, f64);

/// The premises that a node lacks for some rule, and those of its own that the rule does not use.
type Fit = (Vec<Tree>, Vec<usize>);

impl<'a> Forest<'a> {
    pub fn read(
        grader: &'a Grader,
        rules: &'a Arc<Rules>,
        work: &Source,
        script: &'a Script,
    ) -> Parsed<Forest<'a>> {
        let (nodes, source) = layouts::nodes(work, script, grader.lines);
        let mut states = States::new(rules, script, 0..script.page.len())?;
        states.engine.set_fuel(FUEL);
        let judgments = Vec::from_iter(nodes.iter().map(|node| states.judgment(node, &source)));
        let (comparer, premises) = (Comparer::of(rules), vec![Vec::new(); nodes.len()]);
        let (roots, ignored) = (Vec::new(), Vec::new());
        let mut forest = Forest {
            grader,
            rules,
            states,
            comparer,
            source,
            nodes,
            judgments,
            premises,
            roots,
            ignored,
        };
        forest.link(script);
        Ok(forest)
    }

    fn link(&mut self, script: &Script) {
        let is_named =
            |node: &Node| node.rule.as_ref().is_some_and(|name| self.rule_named(name).is_some());
        let counts = Vec::from_iter(
            self.nodes
                .iter()
                .zip(&self.judgments)
                .map(|(node, read)| read.is_ok() || is_named(node)),
        );
        for (index, node) in self.nodes.iter().enumerate() {
            match node.conclusion.filter(|&conclusion| counts[conclusion]) {
                Some(conclusion) if counts[index] => self.premises[conclusion].push(index),
                None if counts[index] => self.roots.push(index),
                _ if node.text.is_empty() || script.is_definition(&node.text) => {}
                _ => self.ignored.push(self.source.error(node.span, &node.text)),
            }
        }
        // A large tree may be written in parts, with the conclusion of one as a bare premise in another.
        for at in (0..self.roots.len()).rev() {
            let (root, print) = (self.roots[at], self.print(self.roots[at]));
            let inside = FxHashSet::from_iter(self.descendants(root));
            for leaf in 0..self.nodes.len() {
                let is_bare = self.nodes[leaf].rule.is_none()
                    && self.premises[leaf].is_empty()
                    && !inside.contains(&leaf);
                if let Some(conclusion) = self.nodes[leaf]
                    .conclusion
                    .filter(|_| is_bare && print.is_some() && self.print(leaf) == print)
                    && let Some(premise) =
                        self.premises[conclusion].iter_mut().find(|premise| **premise == leaf)
                {
                    *premise = self.roots.remove(at);
                    break;
                }
            }
        }
    }

    /// Whether it is more like a derivation than a trace: some judgment has a rule or premises.
    pub fn is_derivation(&self) -> bool {
        let is_derived =
            |root: usize| self.nodes[root].rule.is_some() || !self.premises[root].is_empty();
        self.roots.iter().any(|&root| {
            is_derived(root) && self.descendants(root).any(|node| self.judgments[node].is_ok())
        })
    }

    /// The tree that answers a question or a bare program, and the number of rules in a right one.
    pub fn answer_to(&mut self, question: &Source) -> Parsed<(Option<usize>, usize)> {
        let mut engine = Engine::new(self.rules.clone());
        engine.set_fuel(FUEL);
        let question = engine.read_question(question)?;
        let heap = self.states.engine.heap_mut();
        let asked = engine
            .heap_mut()
            .with_unknowns(question.goal, |heap, _| heap.word(crate::compare::DOTS));
        let asked = heap.copy(engine.heap(), asked, &mut Default::default());
        let mut answers = |&root: &usize| {
            self.judgments[root]
                .as_ref()
                .is_ok_and(|&tree| self.comparer.elided(heap, asked, tree).is_some())
        };
        let root = self.roots.iter().copied().find(&mut answers);
        let findings = engine.derive(&question, 1, None);
        Ok((
            root,
            findings.derived.first().map_or(0, |found| found.derivation.rule_names().count()),
        ))
    }

    pub fn mark(mut self) -> Parsed<Verdict> {
        let Some(&first) = self.roots.first() else {
            let empty = Diagnostic::new(format!("`{}` has no derivation", self.source.name()));
            return Err(empty.with_help(
                "write `JUDGMENT  by RULE` on each line, with its premises indented below it",
            ));
        };
        let (mut mistakes, mut pending, mut size) = (Vec::new(), Vec::new(), 0);
        match self.grader.program.map(|program| self.answer_to(program.source())).transpose()? {
            None => pending.extend(self.roots.iter().map(|&root| (root, true))),
            Some((root, right_size)) => {
                if root.is_none() && self.judgments[first].is_ok() {
                    let finding = self.error(first, "this is not the judgment that was asked for");
                    mistakes.push(Mistake::new(Mark::WrongStart, finding));
                }
                pending.push((root.unwrap_or(first), root.is_some()));
                size = right_size;
            }
        }
        let ending = self.nodes[pending[0].0].text.clone();
        let (mut earned, mut due, mut right_steps) = (0.0, 0, 0);
        while let Some((node, is_relevant)) = pending.pop() {
            let (fault, missing) = self.judge(node);
            let mut seen = FxHashSet::default();
            for premise in self.premises[node].clone() {
                let serves = fault.is_none() || self.is_about_a_part(premise, node);
                pending.push((
                    premise,
                    is_relevant && serves && (seen.insert(self.print(premise)) || fault.is_none()),
                ));
            }
            earned += f64::from(is_relevant) * fault.as_ref().map_or(1.0, |fault| fault.2);
            (due, right_steps) = (due + 1 + missing, right_steps + u64::from(fault.is_none()));
            mistakes.extend(fault.map(|(mark, finding, _)| Mistake::new(mark, finding)));
        }
        let place =
            |mistake: &Mistake| mistake.finding.place().map(|place| (place.line(), place.column()));
        mistakes.sort_by_key(|mistake| (mistake.mark != Mark::WrongStart, place(mistake)));
        let score = if mistakes.is_empty() { 1.0 } else { share(earned, due.max(size) as f64) };
        let ending = format!("a derivation of `{ending}`, by {}", count(right_steps, "rule"));
        let verdict = Verdict::of(self.grader.machine.name, mistakes, &ending);
        Ok(Verdict { right_steps, score, ignored: self.ignored, states_read: due, ..verdict })
    }

    /// What is wrong with a node, and how many premises it lacks.
    fn judge(&mut self, node: usize) -> (Option<Fault>, usize) {
        let conclusion = match &self.judgments[node] {
            Ok(tree) => *tree,
            Err(error) => return (Some((Mark::Unreadable, error.clone(), 0.0)), 0),
        };
        self.fault(node, conclusion).unwrap_or_else(|_| {
            (
                Some((
                    Mark::Undecided,
                    self.error(node, "it cannot be told whether this follows"),
                    0.0,
                )),
                0,
            )
        })
    }

    fn fault(&mut self, node: usize, conclusion: Tree) -> Result<(Option<Fault>, usize), Exceeded> {
        let (rules, written) = (self.rules.clone(), self.nodes[node].rule.clone());
        let named = written.as_ref().and_then(|name| self.rule_named(name));
        // The rule that was named comes first, and the first that fits best is the one that was meant.
        let mut fits = Vec::new();
        for rule in named.into_iter().chain(rules.inferences.iter().map(|rule| &*rule.name)) {
            if let Some((missing, unused)) = self.fit(node, conclusion, rule)? {
                fits.push((rule, missing, unused));
            }
            if fits
                .last()
                .is_some_and(|(_, missing, unused)| missing.is_empty() && unused.is_empty())
            {
                break;
            }
        }
        let exact =
            fits.last().filter(|(_, missing, unused)| missing.is_empty() && unused.is_empty());
        let own = fits.iter().find(|(rule, ..)| Some(*rule) == named || written.is_none());
        let fault = match (exact, own, &written) {
            (Some(_), _, None) if self.grader.is_strict => (
                Mark::MissingRule,
                self.error(node, "this follows, but its rule is not named"),
                0.5,
            ),
            (Some((rule, ..)), _, Some(name)) if Some(*rule) != named => (
                Mark::WrongRule,
                self.error(node, format!("this follows, but by {rule}, not {name}")),
                0.5,
            ),
            (Some(_), ..) => return Ok((None, 0)),
            (_, _, None) if self.premises[node].is_empty() => {
                (Mark::Unfinished, self.error(node, "this has no derivation"), 0.0)
            }
            (None, Some((rule, missing, unused)), _) => {
                let needed = missing.first().map(|&premise| self.shown(premise));
                let (mark, finding) = match (unused.first(), needed) {
                    (Some(&premise), Some(needed)) => (
                        Mark::WrongPremise,
                        self.error(premise, format!("{rule} needs `{needed}`, not this")),
                    ),
                    (Some(&premise), None) => (
                        Mark::WrongPremise,
                        self.error(premise, format!("{rule} has no use for this premise")),
                    ),
                    (None, needed) => {
                        let message =
                            format!("{rule} needs the premise `{}`", needed.unwrap_or_default());
                        (Mark::MissingPremise, self.error(node, message))
                    }
                };
                let share =
                    if unused.is_empty() && self.premises[node].is_empty() { 0.0 } else { 0.5 };
                return Ok((
                    Some((mark, finding, share)),
                    missing.len().saturating_sub(unused.len()),
                ));
            }
            (None, None, _) => (Mark::WrongStep, self.misfit(node, named, written.as_deref()), 0.0),
        };
        Ok((Some(fault), 0))
    }

    /// How a node fits a rule, if that can conclude it at all.
    fn fit(&mut self, node: usize, conclusion: Tree, rule: &str) -> Result<Option<Fit>, Exceeded> {
        let (read, unread): (Vec<usize>, Vec<usize>) =
            self.premises[node].iter().partition(|&&premise| self.judgments[premise].is_ok());
        let mut assumed =
            Vec::from_iter(read.iter().filter_map(|&premise| self.judgments[premise].clone().ok()));
        let engine = &mut self.states.engine;
        let mut needed = engine.follows(conclusion, rule, &assumed)?;
        if needed.is_none() {
            // With any judgment assumed, the rule itself says what it needs.
            for form in
                self.rules.judgments.iter().cycle().take(MOST_MISSING * self.rules.judgments.len())
            {
                let heap = engine.heap_mut();
                let mut parts = vec![heap.word(form.tag().unwrap_or_default())];
                parts.resize_with(form.parts().len(), || heap.unknown(Shapes::ANY));
                assumed.push(heap.list(Bracket::Form, &parts, false));
            }
            needed = engine.follows(conclusion, rule, &assumed).unwrap_or_default();
        }
        let Some(needed) = needed else { return Ok(None) };
        let (mut missing, mut unused) = (Vec::new(), read.clone());
        for premise in needed {
            let heap = self.states.engine.heap_mut();
            let named = heap.with_names_for_unknowns(premise);
            let print = Some(self.comparer.print(heap, named));
            let (same, _): (Vec<usize>, Vec<usize>) =
                read.iter().partition(|&&given| self.print(given) == print);
            unused.retain(|given| !same.contains(given));
            missing.extend(same.is_empty().then_some(premise));
        }
        // What cannot be read may be just what is needed.
        missing.truncate(missing.len().saturating_sub(unread.len()));
        Ok(Some((missing, unused)))
    }

    fn misfit(&self, node: usize, named: Option<&str>, written: Option<&str>) -> Diagnostic {
        let names = self.rules.inferences.iter().map(|rule| &*rule.name);
        match (self.rules.inferences.iter().find(|rule| Some(&*rule.name) == named), written) {
            (Some(rule), _) => {
                let premises = Vec::from_iter(rule.conditions.iter().map(ToString::to_string));
                let from = if premises.is_empty() {
                    String::new()
                } else {
                    format!(", from `{}`", premises.join("` and `"))
                };
                let error = self.error(node, format!("this does not follow by {}", rule.name));
                error.with_note(format!("it concludes `{}`{from}", rule.left))
            }
            (None, Some(name)) => {
                let error = self.error(node, format!("there is no rule {name}"));
                nearest(name, names)
                    .into_iter()
                    .fold(error, |error, near| error.with_help(format!("did you mean {near}?")))
            }
            (None, None) => self.error(node, "no rule concludes this"),
        }
    }

    /// The rule that a word names, in either case and with or without its hyphens.
    fn rule_named(&self, word: &str) -> Option<&'a str> {
        let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let mut names = self.rules.inferences.iter().map(|rule| &*rule.name);
        names
            .clone()
            .find(|name| *name == word)
            .or_else(|| names.find(|name| letters(name) == letters(word)))
    }

    /// Whether what a premise is about is within its conclusion. Otherwise it answers another question.
    fn is_about_a_part(&mut self, premise: usize, conclusion: usize) -> bool {
        let (Ok(premise), Ok(conclusion)) = (&self.judgments[premise], &self.judgments[conclusion])
        else {
            return true;
        };
        let heap = self.states.engine.heap_mut();
        let mut subject =
            heap.elements(*premise).skip(1).find(|&part| !heap.is_map(part)).unwrap_or(*premise);
        if heap.kind(subject) == Kind::Tuple {
            subject = heap.elements(subject).next().unwrap_or(subject);
        }
        self.comparer
            .prints_within(heap, *conclusion)
            .contains(&self.comparer.print_part(heap, subject))
    }

    fn descendants(&self, root: usize) -> impl Iterator<Item = usize> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            pending.pop().inspect(|&node| pending.extend(&self.premises[node]))
        })
    }

    fn print(&mut self, node: usize) -> Option<u64> {
        let tree = self.judgments[node].as_ref().ok()?;
        Some(self.comparer.print(self.states.engine.heap(), *tree))
    }

    fn shown(&self, judgment: Tree) -> String {
        Printer::whole(self.states.engine.heap(), judgment, Style::READABLE.with_max_nodes(60))
    }

    fn error(&self, node: usize, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.nodes[node].span, message)
    }
}

impl States<'_> {
    /// A node's judgment, which may follow a caption such as `1.` or `Exercise 2:`.
    fn judgment(&mut self, node: &Node, source: &Source) -> Parsed<Tree> {
        let mut read = |text: &str| self.formal(text, node.span, sort::JUDGMENT, Vec::new());
        let caption = [". ", ") ", ": "]
            .iter()
            .filter_map(|end| node.text.split_once(end))
            .min_by_key(|(before, _)| before.len());
        let caption = caption.filter(|(before, _)| before.ends_with(|c: char| c.is_ascii_digit()));
        let tree = read(&node.text)
            .or_else(|error| caption.and_then(|(_, rest)| read(rest).ok()).ok_or(error));
        self.engine.heap_mut().pin();
        let is_verbatim = source.text().get(node.span.range()) == Some(&node.text);
        tree.map_err(|error| if is_verbatim { error } else { error.at(source.place(node.span)) })
    }
}
