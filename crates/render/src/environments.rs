//! Names for environments. Written out in each closure, they would be exponentially long; so each
//! is `ρn`, and is defined once, where it first appears.

use iswim_machine::{Closure, Configuration, Env};
use iswim_syntax::{Name, Term};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Past this many, old environments are forgotten and get new names if they come again.
const MOST_REMEMBERED: usize = 1 << 20;

/// A binding by its contents, as a collector may move it: X, v's term, v's environment, the rest.
type Contents = (Name, Term, Option<u64>, Option<u64>);

#[derive(Default)]
pub struct Environments {
    known: FxHashMap<Contents, Known>,
    named: u64,
    /// How often the definitions have been forgotten.
    page: u64,
}

struct Known {
    number: u64,
    defined_on: Option<u64>,
}

/// The names in one state.
pub struct Numbering {
    /// For each of the state's bindings, the n of its `ρn`.
    pub numbers: Vec<u64>,
    /// The bindings to define now, oldest first.
    pub new: Vec<usize>,
    /// Whether there were more than could be shown.
    pub is_cut: bool,
}

impl Environments {
    /// Keeps the names, but defines each again when it next appears.
    pub fn forget_definitions(&mut self) {
        self.page += 1;
    }

    pub fn number(&mut self, state: &Configuration, most_new: usize) -> Numbering {
        if self.known.len() > MOST_REMEMBERED + state.bindings.len() {
            self.known.clear();
        }
        let (mut numbers, mut contents) = (Vec::new(), Vec::new());
        for binding in &state.bindings {
            let number = |env: Env| env.map(|index| numbers[index]);
            let key =
                (binding.name, binding.value.term, number(binding.value.env), number(binding.rest));
            let known = self.known.entry(key).or_insert_with(|| {
                self.named += 1;
                Known { number: self.named, defined_on: None }
            });
            numbers.push(known.number);
            contents.push(key);
        }

        let siblings = state.frames.iter().filter_map(|frame| frame.sibling());
        let closures = [state.control].into_iter().chain(siblings);
        let mut mentioned: VecDeque<usize> = closures.filter_map(|it: Closure| it.env).collect();
        let (mut new, mut is_cut) = (Vec::new(), false);
        while let Some(index) = mentioned.pop_front() {
            if let Some(known) =
                self.known.get_mut(&contents[index]).filter(|it| it.defined_on != Some(self.page))
            {
                is_cut = new.len() == most_new;
                if is_cut {
                    break;
                }
                known.defined_on = Some(self.page);
                new.push(index);
                mentioned.extend(state.bindings[index].rest);
                mentioned.extend(state.bindings[index].value.env);
            }
        }
        new.sort_unstable_by_key(|&index| numbers[index]);
        Numbering { numbers, new, is_cut }
    }
}
