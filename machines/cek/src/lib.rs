//! The CEK machine: CK that puts off substitution, and keeps it in an environment.
//!
//! A state is `⟨c, κ⟩`, where a closure `c` is `⟨M, ρ⟩`, ρ maps variables to value closures `v`, and
//! frames hold closures. Load `⟨⟨M, ∅⟩, mt⟩`.
//!
//! Constants, which are integers and the program's closed definitions, always have the environment
//! `∅`. They could not use another, and would keep it alive: a tail loop would then leak.

mod binding;
mod code;
mod heap;
mod origin;
mod shortcuts;
mod snapshot;

pub use origin::{stuck_origin, stuck_origins};

use code::{Closure, Code, Form::*};
use heap::Heap;
use iswim_machine::{Answer, Description, Machine, Meter, Notation, Rule, State};
use iswim_reduction::{Context, Frame, Frame::*, Halt, rare};
use iswim_syntax::{Roots, Store, Term};
use std::cell::Cell;

iswim_machine::rules! { RULES:
    CEK1 = ("cek1", "⟨⟨(M N), ρ⟩, κ⟩",                     "⟨⟨M, ρ⟩, ⟨ar, ⟨N, ρ⟩, κ⟩⟩");
    CEK2 = ("cek2", "⟨⟨(o M N ...), ρ⟩, κ⟩",               "⟨⟨M, ρ⟩, ⟨op, ⟨o⟩, ⟨⟨N, ρ⟩ ...⟩, κ⟩⟩");
    CEK3 = ("cek3", "⟨v, ⟨fn, ⟨(λX.M), ρ⟩, κ⟩⟩",           "⟨⟨M, ρ[X←v]⟩, κ⟩").reduction();
    CEK4 = ("cek4", "⟨v, ⟨ar, c, κ⟩⟩",                     "⟨c, ⟨fn, v, κ⟩⟩");
    CEK5 = ("cek5", "⟨⟨b, ρ⟩, ⟨op, ⟨⟨b', ρ'⟩ ... o⟩, ⟨⟩, κ⟩⟩", "⟨⟨δ(o, b' ..., b), ∅⟩, κ⟩").reduction();
    CEK6 = ("cek6", "⟨v, ⟨op, ⟨v' ... o⟩, ⟨c c' ...⟩, κ⟩⟩", "⟨c, ⟨op, ⟨v v' ... o⟩, ⟨c' ...⟩, κ⟩⟩");
    CEK7 = ("cek7", "⟨⟨X, ρ⟩, κ⟩",                         "⟨ρ(X), κ⟩");
}

/// `⟨c, κ⟩`, with the code and the environments that its closures refer to.
pub struct Cek {
    control: Closure,
    kont: Context<Closure>,
    code: Code,
    heap: Heap,
    scratch: Cell<snapshot::Scratch>,
}

impl Cek {
    /// Fires one rule. Without the store it calls no function, so a loop of it keeps the state in the
    /// processor's registers. It then halts as if stuck at anything rare, such as a big integer.
    #[inline(always)]
    fn fire(&mut self, store: Option<&mut Store>) -> Result<Rule, Halt> {
        let Cek { control, kont, code, heap, .. } = self;
        // Only the rules for a value read κ, which here is measurably faster than matching the pair.
        Ok(match code.view(*control) {
            // [cek1]  ⟨⟨(M N), ρ⟩, κ⟩ ⟼ ⟨⟨M, ρ⟩, ⟨ar, ⟨N, ρ⟩, κ⟩⟩
            App(m, n) => {
                push(kont, Arg(n))?;
                *control = m;
                CEK1
            }
            // [cek2]  ⟨⟨(o M N ...), ρ⟩, κ⟩ ⟼ ⟨⟨M, ρ⟩, ⟨op, ⟨o⟩, ⟨⟨N, ρ⟩ ...⟩, κ⟩⟩
            Prim(o, m, rest) => {
                push(kont, Frame::first_operand(o, rest))?;
                *control = m;
                CEK2
            }
            // [cek4]  ⟨v, ⟨ar, c, κ⟩⟩ ⟼ ⟨c, ⟨fn, v, κ⟩⟩
            Value if let Some(Arg(c)) = kont.innermost() => {
                kont.replace(Fun(*control));
                *control = c;
                CEK4
            }
            // [cek3]  ⟨v, ⟨fn, ⟨(λX.M), ρ⟩, κ⟩⟩ ⟼ ⟨⟨M, ρ[X←v]⟩, κ⟩
            Value
                if let Some(Fun(f)) = kont.innermost()
                    && let Some((x, m, env)) = code.lambda(f) =>
            {
                *control = m.close(heap.extend(env, x, *control)?);
                kont.pop();
                CEK3
            }
            // [cek5]  ⟨⟨b, ρ⟩, ⟨op, ⟨⟨b', ρ'⟩ ... o⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨⟨δ(o, b' ..., b), ∅⟩, κ⟩
            Value
                if let Some(frame) = kont.innermost()
                    && let Some((o, a, b)) = frame.last_operand(*control) =>
            {
                *control = code.delta(store, o, a, b)?;
                kont.pop();
                CEK5
            }
            // [cek6]  ⟨v, ⟨op, ⟨v' ... o⟩, ⟨c c' ...⟩, κ⟩⟩ ⟼ ⟨c, ⟨op, ⟨v v' ... o⟩, ⟨c' ...⟩, κ⟩⟩
            Value if let Some(Left(o, c)) = kont.innermost() => {
                kont.replace(Right(o, *control));
                *control = c;
                CEK6
            }
            // [cek7]  ⟨⟨X, ρ⟩, κ⟩ ⟼ ⟨ρ(X), κ⟩
            Var(x, env) if let Some(v) = heap.lookup(env, x, store.is_some()) => {
                *control = v;
                CEK7
            }
            Value if let None = kont.innermost() => return Err(Halt::Final),
            _ => return Err(Halt::Stuck),
        })
    }

    /// Gives whether the stretch is over. A reduction adds at most one binding, so a single count
    /// serves for the fuel and the heap.
    #[inline(never)]
    fn run_until_rare(&mut self, meter: &mut Meter) -> bool {
        let fuel = meter.budget.saturating_sub(meter.counts.reductions);
        let budget = fuel.min(self.heap.room() as u64).max(1);
        let (mut left, mut other_steps) = (budget, 0);
        while let Ok(rule) = self.fire(None) {
            if rule.is_reduction() {
                left -= 1;
                if left == 0 {
                    break;
                }
            } else {
                other_steps += 1;
            }
        }
        meter.counts.reductions += budget - left;
        meter.counts.steps += budget - left + other_steps;
        left == 0
    }
}

#[inline(always)]
fn push(kont: &mut Context<Closure>, frame: Frame<Closure>) -> Result<(), Halt> {
    if kont.is_full() {
        return rare();
    }
    kont.push(frame);
    Ok(())
}

impl Machine for Cek {
    const DESCRIPTION: &'static Description =
        &Description::new("cek", "the CEK machine", Notation::Closures, RULES);

    fn load(store: &mut Store, term: Term, context: Context) -> Cek {
        let mut code = Code::new(store);
        if context.frames().iter().any(|frame| !matches!(frame, Arg(_) | Fun(_))) {
            code.add_truths(store);
        }
        let kont = context.map(|term| code.add(store, term));
        Cek {
            control: code.add(store, term),
            kont,
            code,
            heap: Heap::new(),
            scratch: Cell::default(),
        }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        self.kont.make_room();
        self.heap.make_room();
        self.fire(Some(store))
    }

    /// Takes turns between the inner loop, and a step at whatever stopped that.
    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        while !self.run_until_rare(meter) {
            let is_reduction = self.step(store)?.is_reduction();
            meter.counts.steps += 1;
            meter.counts.reductions += u64::from(is_reduction);
            if is_reduction && (meter.counts.reductions >= meter.budget || self.is_crowded(store)) {
                break;
            }
        }
        Ok(())
    }

    fn state(&self, _: &Store, max_frames: usize) -> State {
        snapshot::of(self, max_frames)
    }

    fn depth(&self) -> usize {
        self.kont.depth()
    }

    fn collect(&mut self, roots: &mut Roots) {
        self.code.keep(roots);
        self.heap.collect(&mut self.control, &mut self.kont, roots);
    }

    fn bytes(&self) -> usize {
        self.kont.bytes() + self.heap.bytes()
    }

    #[inline(always)]
    fn is_crowded(&self, store: &Store) -> bool {
        self.heap.room() == 0 || store.is_crowded()
    }

    fn answer(&self, store: &mut Store) -> Answer {
        Answer::of(store, self.code.term(self.control))
    }
}
