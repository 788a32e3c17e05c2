//! One campaign: it tries values, keeps those that made the rules do something new, and varies them.

use super::stock::Stock;
use super::trying::MOST_STATES;
use super::ways::WAYS;
use super::{Plan, Subject};
use crate::bounds::Bounds;
use crate::claim::Finding;
use crate::engines::{EFFORT, INTEGER_BYTES};
use crate::{Case, Report};
use iswim_machine::Semantics;
use iswim_notation::{Class, Fingerprints, Tree};
use iswim_rewrite::{Chance, Engine, Metavariable, Rules};
use iswim_syntax::Store;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The first campaign starts with the smallest derivations: so many of each size up to this.
const SMALLEST: (usize, u32) = (60, 5);
/// What any try costs, as steps of a search.
const WORK_OF_A_TRY: u64 = 60;
/// The work of a try that gives nothing new to test counts this many times.
const COST_OF_WASTE: u64 = 2;
const TRIES_BETWEEN_COLLECTIONS: u64 = 64;
const PROBES: usize = 24;
const FUEL_FOR_A_PROBE: u64 = 500;
const MOST_OF_A_SIZE: usize = 200_000;
/// The tries of a program that is given, as a theorem may say "for all" of more than that.
const TRIES_OF_A_PROGRAM: usize = 40;

/// Values on which a claim fails.
pub struct Failure {
    pub values: Tree,
    pub finding: Finding,
}

/// *Values* are a list, with a tree for each of the `metavariables`. A machine has one, its program.
pub struct Campaign<'a> {
    pub machine: Semantics,
    pub rules: &'static Arc<Rules>,
    pub subject: Subject,
    pub metavariables: Vec<Metavariable>,
    pub plan: Plan<'a>,
    pub number: u64,
    pub engine: Engine,
    pub chance: Chance,
    pub bounds: Bounds<'a>,
    pub stock: Stock,
    /// For the class of each pattern: how much has been aimed at it.
    pub aimed_at: FxHashMap<Class, u32>,
    pub report: Report,
    pub tried: FxHashSet<u64>,
    pub fingerprints: Fingerprints,
}

impl<'a> Campaign<'a> {
    pub fn new(
        machine: Semantics,
        subject: Subject,
        plan: Plan<'a>,
        number: u64,
        bounds: Bounds<'a>,
    ) -> Self {
        let rules = machine.file().expect("only a rule file has trees");
        let programs = rules.grammar.terms();
        let (metavariables, salt) = match subject {
            Subject::Theorem(index) => {
                (rules.theorems[index].metavariables.clone(), index as u64 + 1)
            }
            Subject::Machine => (
                vec![Metavariable {
                    name: programs.names[0].clone(),
                    shape: programs.shape,
                    is_derived: false,
                }],
                0,
            ),
        };
        let seed = if let Plan::Random { seed, .. } = plan { seed } else { 0 };
        let chance =
            Chance::new(rules, seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ number ^ salt << 48);
        let mut engine = Engine::new(rules.clone());
        engine.clear(&Store::new());
        engine.set_effort(16 * EFFORT);
        engine.set_integer_bytes(INTEGER_BYTES);
        Campaign {
            machine,
            rules,
            subject,
            metavariables,
            plan,
            number,
            engine,
            chance,
            bounds,
            stock: Stock::default(),
            aimed_at: FxHashMap::default(),
            report: Report::about_file(machine),
            tried: FxHashSet::default(),
            fingerprints: Fingerprints::default(),
        }
    }

    pub fn claim(&self) -> Option<&'static iswim_rewrite::Claim> {
        if let Subject::Theorem(index) = self.subject {
            Some(&self.rules.theorems[index])
        } else {
            None
        }
    }

    pub fn run(mut self, tries: u64, checked: &AtomicU64) -> Report {
        self.see_what_is_derived();
        let failure = match self.plan {
            Plan::Given(cases) => self.try_program(&cases[self.number as usize]),
            Plan::Smallest(size) => self.try_smallest(MOST_OF_A_SIZE, size),
            Plan::Random { .. } => self.try_at_random(tries, checked),
        };
        if let Some(failure) = failure {
            // What is tried while it is shrunk does not count.
            let report = self.report.clone();
            let counterexample = self.counterexample(failure);
            self.report = report;
            self.report.counterexamples.push(counterexample);
        }
        self.report
    }

    /// The last part of a judgment need not follow from the others: the μ of `Σ ⊢ μ` does not. If a
    /// search is often endless only for want of it, it is made up as they are.
    fn see_what_is_derived(&mut self) {
        let Some(claim) = self.claim() else { return };
        self.engine.set_fuel(FUEL_FOR_A_PROBE);
        let (mut probes, mut endless) = (0, vec![0; self.metavariables.len()]);
        for _ in 0..PROBES {
            self.chance.renew(4);
            let unknown = self.unknown_values();
            let Some(values) =
                self.engine.make_up(claim, claim.length(), unknown, &mut self.chance)
            else {
                continue;
            };
            let values = self.chance.filled(self.engine.heap_mut(), values);
            if !self.engine.instances(claim, values, MOST_STATES).1 {
                continue;
            }
            probes += 1;
            for (place, metavariable) in self
                .metavariables
                .iter()
                .enumerate()
                .filter(|(_, metavariable)| metavariable.is_derived)
            {
                let unknown = self.engine.heap_mut().unknown(metavariable.shape);
                let without = self.engine.heap_mut().with_part_at(values, &[place], unknown);
                endless[place] +=
                    usize::from(!self.engine.instances(claim, without, MOST_STATES).1);
            }
        }
        for (metavariable, endless) in self.metavariables.iter_mut().zip(endless) {
            metavariable.is_derived &= endless * 4 <= probes;
        }
    }

    /// Which way is best depends on the rules, so the next is always the one that has cost least so far.
    fn try_at_random(&mut self, tries: u64, checked: &AtomicU64) -> Option<Failure> {
        if self.number == 0
            && let Some(failure) =
                self.try_smallest(SMALLEST.0.min(tries as usize / 16 + 1), SMALLEST.1)
        {
            return Some(failure);
        }
        let mut spent = [0; WAYS.len()];
        for index in 0..tries {
            if index % TRIES_BETWEEN_COLLECTIONS == 0 {
                self.engine.tidy_keeping(&mut self.stock.instances);
            }
            let way = (0..WAYS.len()).min_by_key(|&way| spent[way]).unwrap_or_default();
            let (work_before, tested_before) = (self.work(), self.report.terms());
            let failure = self.values_by(WAYS[way], index).and_then(|values| self.try_once(values));
            let work = WORK_OF_A_TRY + self.work().saturating_sub(work_before);
            spent[way] +=
                if self.report.terms() > tested_before { work } else { COST_OF_WASTE * work };
            checked.fetch_add(1, Relaxed);
            if failure.is_some() || self.bounds.is_interrupted() {
                return failure;
            }
        }
        None
    }

    /// A measure of all that it has done, which is the same on any computer.
    fn work(&self) -> u64 {
        self.engine.steps_searched() + self.engine.heap().size() as u64 / 4
    }

    fn try_smallest(&mut self, most: usize, size: u32) -> Option<Failure> {
        let Some(claim) = self.claim() else {
            let programs = self.chance.smallest(
                self.engine.heap_mut(),
                self.metavariables[0].shape,
                size,
                most,
            );
            return programs.into_iter().find_map(|program| {
                let values = self.list(&[program]);
                self.try_once(values)
            });
        };
        (0..=size).find_map(|size| {
            let unknown = self.unknown_values();
            self.engine.set_fuel(100 * most as u64);
            self.engine.of_size(claim, unknown, size, most).into_iter().find_map(|values| {
                self.chance.renew(1);
                let values = self.completed(values, true);
                self.try_once(values)
            })
        })
    }

    /// A program stands for the first metavariable that it can, or else its first state does.
    fn try_program(&mut self, case: &Case) -> Option<Failure> {
        let program = self.engine.read(&self.rules.parse_term(case.program.source()).ok()?).ok()?;
        let Some(claim) = self.claim() else {
            let values = self.list(&[program]);
            return self.try_machine(values, case.expected_of(self.rules));
        };
        self.engine.start(program);
        let fits = |tree: Tree| {
            Some((
                self.metavariables.iter().position(|metavariable| {
                    !metavariable.is_derived && self.engine.heap().is(tree, metavariable.shape)
                })?,
                tree,
            ))
        };
        let (place, tree) = fits(program).or_else(|| fits(self.engine.state))?;
        (0..TRIES_OF_A_PROGRAM).find_map(|attempt| {
            self.chance.renew(4);
            let unknown = self.unknown_values();
            let mut values = self.engine.heap_mut().with_part_at(unknown, &[place], tree);
            if attempt % 2 == 1 {
                values = self.engine.make_up(claim, claim.length(), values, &mut self.chance)?;
            }
            let values = self.completed(values, false);
            self.try_once(values)
        })
    }
}
