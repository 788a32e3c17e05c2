//! The machines that students run by mistake: the classic ones, and the checker's mutants.

use crate::compare::Comparer;
use crate::trial;
use iswim_notation::Tree;
use iswim_rewrite::{Engine, Rules};
use std::cell::OnceCell;
use std::sync::Arc;

const CLASSICS: &str = include_str!("misconceptions.txt");
const LONGEST_RUN: usize = 200;
/// For a machine that has no classic mistakes, so many of its mutants stand for them.
const MOST_MUTANTS: usize = 16;

/// A wrong machine, which is compiled when it is first run.
struct Misconception {
    /// What it does, as a clause.
    words: String,
    /// The rule that it gets wrong.
    rule: String,
    /// Its text, which takes the place of one of the machine's files, or extends them all.
    text: (usize, String),
    compiled: OnceCell<Option<Arc<Rules>>>,
}

/// The ways to get one machine wrong.
pub struct Misconceptions {
    rules: Arc<Rules>,
    classics: Vec<Misconception>,
    mutants: Vec<Misconception>,
}

impl Misconceptions {
    /// Those of a machine, unless it has no rule file.
    pub fn of(machine: iswim_machine::Semantics) -> Option<Misconceptions> {
        let rules = machine.as_file()?.clone();
        let new =
            |words, rule, text| Misconception { words, rule, text, compiled: OnceCell::new() };
        let (mut classics, mut mutants) = (Vec::new(), Vec::new());
        let mut entries = CLASSICS.split("\n== ").filter_map(|entry| entry.split_once('\n'));
        let (_, functions) = entries.nth(1)?;
        for (heading, wrong) in entries {
            let ((file, words), (name, _)) = heading.split_once(": ").zip(wrong.split_once(' '))?;
            let mut own = Vec::from_iter(rules.rules.iter().map(|rule| &rule.clause));
            own.retain(|rule| rule.name == name && rule.source.name() == format!("{file}.rules"));
            let own = Vec::from_iter(own.iter().map(|rule| &rule.source.text()[rule.span.range()]));
            if !own.is_empty() {
                let text = format!("wrong: {words}\n{wrong}\n{}\n{functions}", own.join("\n"));
                classics.push(new(words.into(), name.into(), (rules.sources.len(), text)));
            }
        }
        for mutant in rules.mutants() {
            let place = rules.sources.iter().rposition(|source| source.name() == mutant.file);
            let is_of_step = rules.rules.iter().any(|rule| rule.clause.name == mutant.rule);
            if let Some(place) = place.filter(|_| is_of_step) {
                mutants.push(new(mutant.words, mutant.rule, (place, mutant.text)));
            }
        }
        Some(Misconceptions { rules, classics, mutants })
    }

    /// What each classic mistake does, as a clause, and the rules that make it.
    pub fn classics(&self) -> impl Iterator<Item = (&str, Arc<Rules>)> {
        self.classics.iter().filter_map(|wrong| Some((&*wrong.words, self.compiled(wrong)?)))
    }

    /// The wrong machines that exercises should show up.
    pub(crate) fn to_show(&self) -> impl Iterator<Item = Arc<Rules>> {
        let all = if self.classics.is_empty() { &self.mutants } else { &self.classics };
        let spread = all.iter().step_by(all.len().div_ceil(MOST_MUTANTS).max(1));
        spread.filter_map(|wrong| self.compiled(wrong))
    }

    /// The rules of one of them, unless its text is refused.
    fn compiled(&self, wrong: &Misconception) -> Option<Arc<Rules>> {
        let compile = || self.rules.with_text(wrong.text.0, &wrong.text.1).ok().map(Arc::new);
        wrong.compiled.get_or_init(compile).clone()
    }

    /// What a machine does that takes `from` to `written`, where the right one would use `rule`. One
    /// whose whole run from the `first` state does so is likelier than one that only takes this step.
    pub(crate) fn explain(
        &self,
        work: &Engine,
        [first, from, written]: [Tree; 3],
        rule: &str,
    ) -> Option<&str> {
        let print = |state| Comparer::of(&self.rules).print(work.heap(), state);
        let step = [print(from), print(written)];
        let takes_that_step = |wrong: &Misconception, start: Tree, most: usize| {
            let Some(rules) = self.compiled(wrong) else { return false };
            let mut engine = trial::engine(&rules);
            let mut copy =
                |tree| engine.heap_mut().copy(work.heap(), tree, &mut Default::default());
            let keys = work.new_keys(start, written).pop().unwrap_or_default();
            let (state, keys) = (copy(start), keys.into_iter().map(copy).collect());
            engine.state = state;
            engine.choose_keys(keys);
            let states = [vec![print(start)], trial::run(&mut engine, most).states].concat();
            states.windows(2).any(|pair| pair == step)
        };
        let mutants = self.mutants.iter().filter(|wrong| wrong.rule == rule);
        let mut suspects = self.classics.iter().chain(mutants);
        let whole = self.classics.iter().find(|wrong| takes_that_step(wrong, first, LONGEST_RUN));
        let found = whole.or_else(|| suspects.find(|wrong| takes_that_step(wrong, from, 0)))?;
        Some(&found.words)
    }
}
