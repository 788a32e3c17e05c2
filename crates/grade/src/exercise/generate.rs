//! Random programs and questions in any grammar, from the checker's generator.

use iswim_notation::{Bracket, Printer, Shapes, Tree};
use iswim_rewrite::{Chance, Engine, Rules};
use iswim_syntax::{Store, Style};
use std::ops::RangeInclusive;
use std::sync::Arc;

pub struct Generator {
    /// The file, with one more theorem: that a judgment holds if it does.
    engine: Engine,
    pub chance: Chance,
    /// The place of that judgment among the file's, if it has any.
    judgment: Option<usize>,
}

impl Generator {
    /// One for the judgment that a rule concludes, or else for the first.
    pub fn new(rules: &Arc<Rules>, seed: u64, rule: Option<&String>) -> Generator {
        let tag = rules
            .inferences
            .iter()
            .find(|known| Some(&known.name) == rule)
            .map(|rule| rule.left.tag());
        let judgment =
            rules.judgments.iter().position(|form| tag.is_none_or(|tag| form.tag() == tag));
        let theorem = |index: usize| {
            let form = &rules.judgments[index];
            let text = format!("exercise: a claim\n\n{form}\n--- theorem exercise\n{form}\n");
            rules.with_text(rules.sources.len(), &text).ok().map(Arc::new)
        };
        let extended = judgment.and_then(theorem);
        let (judgment, rules) =
            (judgment.filter(|_| extended.is_some()), extended.as_ref().unwrap_or(rules));
        Generator { engine: Engine::new(rules.clone()), chance: Chance::new(rules, seed), judgment }
    }

    /// A question, or else a program, that may take about so many steps.
    pub fn text(&mut self, steps: &RangeInclusive<u64>, is_question: bool) -> Option<String> {
        let (rules, size) =
            (self.engine.rules().clone(), 2 + self.chance.below(2 * *steps.end() as usize) as u32);
        self.engine.clear(&Store::new());
        self.chance.renew(size);
        let programs = rules.grammar.terms().shape;
        // What a judgment holds of, such as having a type, is likely to run.
        let tree = if self.judgment.is_none() || self.chance.one_in(3) {
            self.chance.tree(self.engine.heap_mut(), programs, size)
        } else if is_question {
            self.question()?
        } else {
            self.instance()?.into_iter().find(|&part| self.engine.heap().is(part, programs))?
        };
        let is_asked =
            !is_question || self.judgment == Some(0) || self.engine.relation_of(tree).is_some();
        is_asked.then(|| Printer::whole(self.engine.heap(), tree, Style::CORE))
    }

    /// A judgment that holds, with `?` for its last part unless that is all that it is about.
    fn question(&mut self) -> Option<Tree> {
        let (mut parts, rules) = (self.instance()?, self.engine.rules().clone());
        let heap = self.engine.heap_mut();
        if parts.iter().rev().skip(1).any(|&part| !heap.is_map(part)) {
            *parts.last_mut()? = heap.unknown(Shapes::ANY);
        }
        parts.insert(0, heap.word(rules.judgments[self.judgment?].tag()?));
        Some(heap.list(Bracket::Form, &parts, false))
    }

    /// The parts of a judgment that has a derivation. A map that it starts with is empty.
    fn instance(&mut self) -> Option<Vec<Tree>> {
        let rules = self.engine.rules().clone();
        let (claim, form) = (rules.theorems.last()?, rules.judgments[self.judgment?].parts());
        let heap = self.engine.heap_mut();
        let first =
            form.get(1).filter(|part| rules.grammar.sort_of(part).is_some_and(|sort| sort.is_map));
        let value = |name: &str| {
            if first.is_some_and(|map| map.word() == Some(name)) {
                Tree::EMPTY_MAP
            } else {
                heap.unknown(Shapes::ANY)
            }
        };
        let names = || claim.metavariables.iter().map(|metavariable| &*metavariable.name);
        let values = Vec::from_iter(names().map(value));
        let values = heap.list(Bracket::Arguments, &values, false);
        let values = self.engine.make_up(claim, 1, values, &mut self.chance)?;
        let values = self.chance.filled(self.engine.heap_mut(), values);
        let place =
            |part: &&iswim_notation::Pattern| names().position(|name| part.word() == Some(name));
        form[1..].iter().map(|part| self.engine.heap().elements(values).nth(place(part)?)).collect()
    }
}
