//! Random programs and questions in any grammar, from the checker's generator.

use super::typed;
use iswim_notation::{Bracket, Heap, Pattern, Shapes, Tree};
use iswim_rewrite::{Chance, Engine, Rules, is_written};
use iswim_syntax::{Op, Source, Store};
use std::sync::Arc;

/// The most applications in a typed program, and the most forms that ISWIM lacks.
const LARGEST: usize = 48;
const MOST_OWN_FORMS: usize = 3;

pub struct Generator {
    /// The file, with one more theorem: that a judgment holds if it does.
    engine: Engine,
    rules: Arc<Rules>,
    chance: Chance,
    /// The place of that judgment among the file's, if it has any.
    judgment: Option<usize>,
    /// Whether its drafts are typed ISWIM programs, and whether those have other forms too.
    pub is_typed: bool,
    pub adds_forms: bool,
}

impl Generator {
    pub fn new(rules: &Arc<Rules>, seed: u64, judgment: usize) -> Generator {
        let grammar = &rules.grammar;
        let has_iswim = rules.parse_term(&Source::new("", "((λx.x) (λx.x))")).is_ok();
        // A bare program is a question only of the first judgment.
        let is_typed = grammar.syntax.is_bracketed && has_iswim && judgment == 0;
        let is_new = |word: &Pattern| word.word().and_then(Op::from_symbol).is_none();
        let mut forms = grammar.terms().alternatives.iter();
        let adds_forms =
            forms.any(|(form, _)| is_written(form) && grammar.keywords(form).any(is_new));

        let extended = rules.judgments.get(judgment).and_then(|form| {
            let text = format!("exercise: a claim\n\n{form}\n--- theorem exercise\n{form}\n");
            rules.with_text(rules.sources.len(), &text).ok()
        });
        let judgment = extended.is_some().then_some(judgment);
        let rules = extended.map_or(rules.clone(), Arc::new);
        let (engine, chance) = (Engine::new(rules.clone()), Chance::new(&rules, seed));
        Generator { engine, rules, chance, judgment, is_typed, adds_forms }
    }

    /// Holds the last draft.
    pub fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }

    /// A program, or a question if it `derives`, that may take about so many steps.
    pub fn draft(&mut self, steps: u64, derives: bool) -> Option<Tree> {
        self.engine.clear(&Store::new());
        let size = 2 + self.chance.below(2 * steps as usize) as u32;
        self.chance.renew(size);
        let terms = self.rules.grammar.terms().shape;
        if self.is_typed && !self.chance.one_in(20) {
            // An application takes one step on some machines and five on others, so small is likelier.
            let most = 1 + self.chance.below(LARGEST.min(steps as usize + 2));
            let size = 1 + self.chance.below(most);
            let own_forms = if self.adds_forms { 1 + self.chance.below(MOST_OWN_FORMS) } else { 0 };
            typed::program(self.engine.heap_mut(), &mut self.chance, terms, size, own_forms)
        } else if derives {
            self.question()
        } else if self.judgment.is_none() || self.chance.one_in(3) {
            Some(self.chance.tree(self.engine.heap_mut(), terms, size))
        } else {
            // What a judgment holds of, such as having a type, is likely to run.
            self.instance()?.into_iter().find(|&part| self.engine.heap().is(part, terms))
        }
    }

    /// A judgment that holds, with `?` for its last part unless that is all that it is about.
    fn question(&mut self) -> Option<Tree> {
        let mut parts = self.instance()?;
        let heap = self.engine.heap_mut();
        let (last, others) = parts.split_last_mut()?;
        if others.iter().any(|&part| !heap.is_map(part)) {
            *last = heap.unknown(Shapes::ANY);
        }
        parts.insert(0, heap.word(self.rules.judgments[self.judgment?].tag()?));
        Some(heap.list(Bracket::Form, &parts, false))
    }

    /// The parts of a judgment that has a derivation. A map that it starts with is empty.
    fn instance(&mut self) -> Option<Vec<Tree>> {
        let claim = self.rules.theorems.last()?;
        let slots = &self.rules.judgments[self.judgment?].parts()[1..];
        let place_of = |slot: &Pattern| {
            claim.metavariables.iter().position(|known| slot.word() == Some(&known.name))
        };
        let heap = self.engine.heap_mut();
        let mut values =
            Vec::from_iter(claim.metavariables.iter().map(|_| heap.unknown(Shapes::ANY)));
        if self.rules.grammar.sort_of(slots.first()?).is_some_and(|sort| sort.is_map) {
            values[place_of(slots[0])?] = Tree::EMPTY_MAP;
        }
        let values = heap.list(Bracket::Arguments, &values, false);
        let values = self.engine.make_up(claim, 1, values, &mut self.chance)?;
        let values = self.chance.filled(self.engine.heap_mut(), values);
        slots.iter().map(|slot| self.engine.heap().elements(values).nth(place_of(slot)?)).collect()
    }
}
