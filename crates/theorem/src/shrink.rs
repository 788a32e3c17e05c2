//! Makes a counterexample smaller, until no single change to it still fails.

use crate::Terms;
use crate::positions::{Position, positions, rebuild, replace, with_plain_names};
use iswim_reduction::standard;
use iswim_syntax::{IBig, Number, Store, Style, Term, View};
use std::collections::HashSet;

/// How far below a position, other than the root, a subterm may be and still take its place.
/// The parts of a rule file's form are each a level further down.
const HOISTED_DEPTH: usize = 6;
/// How many of the programs that the term reduces to are tried in its place.
const REDUCTS: usize = 50;
/// An integer that has to be large is most likely at one of these edges.
const WORD_BITS: [usize; 6] = [31, 32, 53, 62, 63, 64];

/// Whether the claim fails on a term. `None` ends the search.
pub type Oracle<'a> = dyn FnMut(&Store, Term) -> Option<bool> + 'a;

struct Shrinker<'a, 'o> {
    store: Store,
    best: Vec<Position>,
    tried: HashSet<String>,
    fails: &'a mut Oracle<'o>,
}

/// Offers `fails` ever smaller terms, so that the last which it accepts is the smallest.
/// All terms of up to `tiny` nodes are tried first. Says whether the search came to its end.
pub fn shrink(store: Store, term: Vec<Position>, tiny: usize, fails: &mut Oracle) -> bool {
    let mut shrinker = Shrinker { store, best: term, tried: HashSet::new(), fails };
    shrinker.run(tiny).is_some()
}

impl Shrinker<'_, '_> {
    fn run(&mut self, tiny: usize) -> Option<()> {
        let smaller = Terms::exhaustive(tiny.min(self.best.len() - 1)).ok()?;
        for place in 0..smaller.len() {
            let (store, term) = smaller.get(place)?;
            if (self.fails)(&store, term)? {
                self.best = positions(&store, term, tiny)?;
                self.store = store;
                break;
            }
        }
        while self.pass()? {}
        let renamed = with_plain_names(&mut self.store, &self.best);
        (self.fails)(&self.store, renamed).map(drop)
    }

    /// Tries every change at every position, and says whether any was kept.
    fn pass(&mut self) -> Option<bool> {
        let (mut at, mut has_shrunk) = (0, false);
        while at < self.best.len() {
            let mut is_better = false;
            for replacement in self.replacements(at) {
                let candidate = replace(&mut self.store, &self.best, at, replacement);
                is_better =
                    self.offer(candidate)? || self.offer_for_equal_integers(at, replacement)?;
                if is_better {
                    break;
                }
            }
            has_shrunk |= is_better;
            at += usize::from(!is_better);
            if self.store.is_crowded() {
                self.store.collect(|roots| roots.keep(self.best[0].term));
            }
        }
        Some(has_shrunk)
    }

    /// A failure may need two integers to be equal, and then neither can shrink alone.
    fn offer_for_equal_integers(&mut self, at: usize, replacement: Term) -> Option<bool> {
        let old = self.best[at].term;
        if old.as_number().is_none() || replacement.as_number().is_none() {
            return Some(false);
        }
        let candidate = rebuild(&mut self.store, &self.best, |store, term| {
            if store.equal(term, old) { replacement } else { term }
        });
        self.offer(candidate)
    }

    fn offer(&mut self, candidate: Term) -> Option<bool> {
        let Some(candidate) = positions(&self.store, candidate, self.best.len()) else {
            return Some(false);
        };
        if self.cost(&candidate) >= self.cost(&self.best) {
            return Some(false);
        }
        let text = self.store.print(candidate[0].term, Style::CORE);
        let is_better = self.tried.insert(text) && (self.fails)(&self.store, candidate[0].term)?;
        if is_better {
            self.best = candidate;
        }
        Some(is_better)
    }

    /// Fewer nodes are better, and then integers nearer to 0, in the order 0, 1, −1, 2, …
    fn cost(&self, term: &[Position]) -> (usize, IBig) {
        let integers = term.iter().filter_map(|position| position.term.as_number());
        let distance = |number| match self.store.integer(number).into_owned() {
            n if n > IBig::ZERO => 2 * n - 1,
            n => -2 * n,
        };
        (term.len(), integers.map(distance).sum())
    }

    /// What might take the place of the subterm at `at`, the boldest first.
    fn replacements(&mut self, at: usize) -> Vec<Term> {
        let here = self.best[at];
        let x = self.store.name("x");
        let values = [Number::ZERO.into(), Number::ONE.into(), self.store.lam(x, Term::var(0))];
        let mut all = Vec::from(values);
        all.extend((0..here.binders.min(4)).map(Term::var));

        let mut below = self.best[at + 1..at + here.size].to_vec();
        below.retain(|inner| at == 0 || inner.depth <= here.depth + HOISTED_DEPTH);
        below.sort_by_key(|inner| inner.size);
        for inner in below {
            // A variable whose binder is left behind becomes a value.
            let lost = inner.binders - here.binders;
            let stand_ins = if lost == 0 || self.store.reach(inner.term) == 0 { 1 } else { 3 };
            for &value in &values[..stand_ins] {
                all.push(self.unbind(inner.term, lost, value));
            }
        }
        all.extend(self.simplifications(here.term));
        all
    }

    /// `term` as it is written outside its `lost` innermost binders, with `value` for their variables.
    fn unbind(&mut self, term: Term, lost: u32, value: Term) -> Term {
        self.store.replace_outer(term, |store, index, binders| match index.checked_sub(lost) {
            Some(index) => Term::var(index + binders),
            None => store.shift(value, binders),
        })
    }

    /// What a term computes to, or integers nearer to 0.
    fn simplifications(&mut self, term: Term) -> Vec<Term> {
        let mut all = Vec::new();
        match self.store.view(term) {
            View::Int(number) => {
                let n = self.store.integer(number).into_owned();
                let small = [-1, 2, -2, 3].map(IBig::from);
                let edges = WORD_BITS.map(|bits| IBig::ONE << bits).into_iter();
                let edges = edges.flat_map(|edge| [&edge - 1, edge.clone(), -&edge, -edge - 1]);
                // Ever smaller steps towards 0, which together make a binary search.
                let steps = (1..=128)
                    .map(|bits| &n / (IBig::ONE << bits))
                    .take_while(|step| !step.is_zero());
                let nearer = steps.chain([n.signum()]).map(|step| &n - step);
                let all_nearer = small.into_iter().chain(edges).chain([-&n]).chain(nearer);
                all.extend(all_nearer.map(|integer| Term::from(self.store.number(integer))));
            }
            View::App(f, argument) if let View::Lam(_, body) = self.store.view(f) => {
                all.push(self.unbind(body, 1, argument));
            }
            _ => {}
        }
        if self.store.reach(term) == 0 {
            let mut reduct = term;
            let bytes = self.store.bytes();
            // Squaring would soon cost more than the rest of the search.
            while all.len() < REDUCTS
                && self.store.bytes() < bytes + (1 << 18)
                && let Ok((_, next)) = standard::step(&mut self.store, reduct)
            {
                reduct = next;
                all.insert(0, next);
            }
        }
        all
    }
}
