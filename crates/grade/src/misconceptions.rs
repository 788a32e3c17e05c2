//! The machines that students run by mistake: the classic ones, and the checker's mutants.

use crate::compare::Comparer;
use iswim_notation::Tree;
use iswim_rewrite::{Engine, Rules};
use std::cell::OnceCell;
use std::sync::Arc;

const CLASSICS: &str = include_str!("misconceptions.txt");
const LONGEST_RUN: usize = 200;
/// What one step of a wrong machine may take: bytes for its calls, and inference rules.
const EFFORT: usize = 1 << 18;
const FUEL: u64 = 1 << 12;

/// A wrong machine, which is compiled when it is first run.
struct Misconception {
    /// What it does, as a clause.
    words: String,
    /// The rule that it gets wrong, unless it is a classic.
    rule: Option<String>,
    /// Its text, which takes the place of one of the machine's files, or extends them all.
    text: (usize, String),
    compiled: OnceCell<Option<Arc<Rules>>>,
}

/// The ways to get one machine wrong.
pub struct Misconceptions {
    rules: Arc<Rules>,
    /// The classics come first.
    all: Vec<Misconception>,
}

impl Misconceptions {
    /// Those of a machine, unless it has no rule file.
    pub fn of(machine: iswim_machine::Semantics) -> Option<Misconceptions> {
        let rules = machine.as_file()?.clone();
        let mut all = Vec::new();
        let entries = CLASSICS.split("\n== ").skip(1).filter_map(|entry| entry.split_once('\n'));
        let (_, functions) = entries.clone().next()?;
        for (heading, wrong) in entries {
            let Some((file, words)) = heading.split_once(": ") else { continue };
            let name = wrong.split(' ').next().unwrap_or_default();
            let own =
                rules.rules.iter().map(|rule| &rule.clause).filter(|clause| clause.name == name);
            if own.clone().any(|clause| clause.source.name() == format!("{file}.rules")) {
                let own = Vec::from_iter(
                    own.map(|clause| clause.source.text()[clause.span.range()].trim()),
                );
                let text = format!("wrong: {words}\n{wrong}\n{}\n{functions}", own.join("\n"));
                all.push(Misconception::new(words.into(), None, (rules.sources.len(), text)));
            }
        }
        for mutant in rules.mutants() {
            let Some(place) = rules.sources.iter().rposition(|source| source.name() == mutant.file)
            else {
                continue;
            };
            all.push(Misconception::new(mutant.words, Some(mutant.rule), (place, mutant.text)));
        }
        Some(Misconceptions { rules, all })
    }

    /// What each classic mistake does, as a clause, and the rules that make it.
    pub fn classics(&self) -> impl Iterator<Item = (&str, Arc<Rules>)> {
        let classics = self.all.iter().filter(|wrong| wrong.rule.is_none());
        classics.filter_map(|wrong| Some((&*wrong.words, self.compiled(wrong)?)))
    }

    /// The wrong machines that exercises should show up: the classics, or else some mutants of the
    /// rules that take steps.
    pub(crate) fn to_show(&self, most: usize) -> Vec<Arc<Rules>> {
        let mut chosen = Vec::from_iter(self.all.iter().filter(|wrong| wrong.rule.is_none()));
        if chosen.is_empty() {
            for rule in &self.rules.rules {
                let name = Some(&rule.clause.name);
                chosen.extend(self.all.iter().filter(|wrong| wrong.rule.as_ref() == name));
            }
        }
        let spread = chosen.iter().step_by(chosen.len().div_ceil(most).max(1));
        spread.filter_map(|wrong| self.compiled(wrong)).collect()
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
        let mut comparer = Comparer::of(&self.rules);
        let step = [from, written].map(|state| comparer.print(work.heap(), state));
        let takes_that_step = |wrong: &Misconception, start: Tree, most: usize| {
            let Some(mut engine) = self.compiled(wrong).map(Engine::new) else { return false };
            engine.set_effort(EFFORT);
            engine.set_fuel(FUEL);
            let mut copy =
                |tree| engine.heap_mut().copy(work.heap(), tree, &mut Default::default());
            let keys = work.new_keys(start, written).pop().unwrap_or_default();
            let (state, keys) = (copy(start), keys.into_iter().map(copy).collect());
            let (mut comparer, mut last) = (Comparer::of(&self.rules), None);
            engine.state = state;
            engine.choose_keys(keys);
            for _ in 0..=most {
                let print = comparer.print(engine.heap(), engine.state);
                if last.replace(print) == Some(step[0]) && print == step[1] {
                    return true;
                } else if engine.step().is_err() {
                    break;
                }
            }
            false
        };
        let mut classics = self.all.iter().filter(|wrong| wrong.rule.is_none());
        let mut suspects =
            self.all.iter().filter(|wrong| wrong.rule.as_ref().is_none_or(|name| name == rule));
        let whole = classics.find(|wrong| takes_that_step(wrong, first, LONGEST_RUN));
        whole
            .or_else(|| suspects.find(|wrong| takes_that_step(wrong, from, 1)))
            .map(|wrong| &*wrong.words)
    }
}

impl Misconception {
    fn new(words: String, rule: Option<String>, text: (usize, String)) -> Misconception {
        Misconception { words, rule, text, compiled: OnceCell::new() }
    }
}
