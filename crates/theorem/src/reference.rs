//! What standard reduction does with a term: the run that every machine is held to.

mod unique_decomposition;

use crate::bounds::{Bounds, growth};
use crate::claim::Verdict;
use crate::words::gives;
use iswim_machine::Answer;
use iswim_reduction::{Halt, standard};
use iswim_render::count;
use iswim_syntax::{Roots, Store, Term};
use unique_decomposition::unique_decomposition;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Value,
    Stuck,
    /// Out of fuel, or of the work that the fuel allows.
    OutOfFuel,
    Limit,
}

pub struct Reference {
    pub term: Term,
    /// The program after the last reduction.
    pub last: Term,
    pub reductions: u64,
    pub work: u64,
    pub end: End,
    /// Whether every program on the way had exactly one decomposition.
    pub decomposition: Verdict,
}

impl End {
    pub const ALL: [End; 4] = [End::Value, End::Stuck, End::OutOfFuel, End::Limit];

    pub fn name(self) -> &'static str {
        ["value", "stuck", "out-of-fuel", "limit"][self as usize]
    }
}

impl Reference {
    pub fn of(store: &mut Store, term: Term, bounds: Bounds) -> Reference {
        let (end, decomposition) = (End::OutOfFuel, Verdict::Held);
        let mut run = Reference { term, last: term, reductions: 0, work: 0, end, decomposition };
        run.end = loop {
            if let Some(end) = run.reduce(store, bounds) {
                break end;
            }
            if store.is_crowded() {
                store.collect(|roots| run.keep(roots));
                if store.bytes() > bounds.limits.memory {
                    break End::Limit;
                }
            }
        };
        run
    }

    fn reduce(&mut self, store: &mut Store, bounds: Bounds) -> Option<End> {
        let (context, redex) = standard::decompose(store, self.last);
        if matches!(self.decomposition, Verdict::Held) {
            self.decomposition =
                unique_decomposition(store, self.last, (&context, redex), &mut self.work);
        }
        let bytes = store.bytes();
        let is_spent = self.reductions >= bounds.limits.fuel || !bounds.allow(self.work);
        match standard::contract(store, redex) {
            Err(Halt::Final) => return Some(End::Value),
            Err(Halt::Stuck) => return Some(End::Stuck),
            _ if is_spent => return Some(End::OutOfFuel),
            Err(_) => return Some(End::Limit),
            Ok((_, contractum)) => self.last = context.plug(store, contractum),
        }
        self.reductions += 1;
        self.work += 1 + growth(bytes, store.bytes());
        None
    }

    pub fn keep(&self, roots: &mut Roots) {
        roots.keep(self.term);
        roots.keep(self.last);
    }

    /// Whether it came to its own end.
    pub fn is_decided(&self) -> bool {
        matches!(self.end, End::Value | End::Stuck)
    }

    pub fn answer(&self, store: &Store) -> Option<Answer> {
        (self.end == End::Value).then(|| Answer::of(store, self.last))
    }

    /// The answer, or else the outcome's name.
    pub fn outcome(&self, store: &Store) -> String {
        self.answer(store).map_or(self.end.name().into(), |answer| answer.to_string())
    }

    /// Whether a run that was cut short is going round in a circle, and so can never end.
    pub fn is_in_a_cycle(&self, store: &mut Store) -> bool {
        const LONGEST_CYCLE: usize = 64;
        let mut program = self.last;
        for _ in 0..LONGEST_CYCLE {
            let Ok((_, next)) = standard::step(store, program) else { return false };
            if store.equal(next, self.last) {
                return true;
            }
            program = next;
        }
        false
    }
}

/// "standard reduction gives 7"
pub fn reference_does(store: &Store, reference: &Reference) -> String {
    let made = count(reference.reductions, "reduction");
    match reference.end {
        End::OutOfFuel => format!("standard reduction is still going after {made}"),
        _ => format!("standard reduction {}", gives(&reference.outcome(store))),
    }
}
