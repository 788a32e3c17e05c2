//! The CEK machine, with a bug. It never frees a binding.

use crate::*;
use iswim_machine::{
    Binding, Closure, Configuration, Description, Env, Machine, Notation, Rule, State,
};
use iswim_reduction::{Context, Frame, Frame::*, Halt, delta};
use iswim_syntax::{Roots, Store, Term, View::*};
use std::iter::successors;

iswim_machine::rules! { RULES:
    CEK1 = ("cek1", "⟨⟨(M N), ρ⟩, κ⟩", "⟨⟨M, ρ⟩, ⟨ar, ⟨N, ρ⟩, κ⟩⟩");
    CEK2 = ("cek2", "⟨⟨(o M N ...), ρ⟩, κ⟩", "⟨⟨M, ρ⟩, ⟨op, ⟨o⟩, ⟨⟨N, ρ⟩ ...⟩, κ⟩⟩");
    CEK3 = ("cek3", "⟨v, ⟨fn, ⟨(λX.M), ρ⟩, κ⟩⟩", "⟨⟨M, ρ[X←v]⟩, κ⟩").reduction();
    CEK4 = ("cek4", "⟨v, ⟨ar, c, κ⟩⟩", "⟨c, ⟨fn, v, κ⟩⟩");
    CEK5 = ("cek5", "⟨bn, ⟨op, ⟨... b1 o⟩, ⟨⟩, κ⟩⟩", "⟨⟨δ(o, b1 ... bn), ∅⟩, κ⟩").reduction();
    CEK6 = ("cek6", "⟨v, ⟨op, ⟨v' ... o⟩, ⟨c c' ...⟩, κ⟩⟩", "⟨c, ⟨op, ⟨v v' ... o⟩, ⟨c' ...⟩, κ⟩⟩");
    CEK7 = ("cek7", "⟨⟨X, ρ⟩, κ⟩", "⟨ρ(X), κ⟩");
}

pub struct Cek<const BUG: u8> {
    control: Closure,
    kont: Context<Closure>,
    bindings: Vec<Binding>,
    /// For each binding, the environment of the call that made it.
    callers: Vec<Env>,
    /// The environments of the calls whose arguments are being evaluated.
    pending_calls: Vec<Env>,
}

impl<const BUG: u8> Cek<BUG> {
    fn lookup(&self, env: Env, index: u32) -> Option<Closure> {
        let lexical = || successors(env, |&it| self.bindings[it].rest);
        let right = lexical().nth(index as usize)?;
        let has_its_name = |&it: &usize| self.bindings[it].name == self.bindings[right].name;
        let found = match BUG {
            DYNAMIC_SCOPE => successors(env, |&it| self.callers[it]).find(has_its_name),
            OLDEST_BINDING => lexical().filter(has_its_name).last(),
            ENVIRONMENT_SHARED => (0..self.bindings.len()).rfind(has_its_name),
            _ => Some(right),
        };
        Some(self.bindings[found?].value)
    }
}

impl<const BUG: u8> Machine for Cek<BUG> {
    const DESCRIPTION: &'static Description =
        &Description::new("cek", "a faulty CEK machine", Notation::Closures, RULES);

    fn load(_: &mut Store, term: Term, context: Context) -> Self {
        let kont = context.frames().iter().map(|frame| frame.map(Closure::from)).collect();
        let (bindings, callers, pending_calls) = Default::default();
        Cek { control: term.into(), kont, bindings, callers, pending_calls }
    }

    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        let v @ Closure { term, env } = self.control;
        let here = |term| Closure { term, env };
        let rule;
        (self.control, rule) = match (store.view(term), self.kont.innermost()) {
            (App(m, n), _) => {
                self.kont.push(Arg(here(n)));
                (here(m), CEK1)
            }
            (Prim(o, m, rest), _) => {
                self.kont.push(Frame::first_operand(o, rest.map(here)));
                (here(m), CEK2)
            }
            (Var(index), _) => (self.lookup(env, index).ok_or(Halt::Stuck)?, CEK7),
            (_, Some(Fun(f))) if let Lam(name, m) = store.view(f.term) => {
                let value = if BUG == ENVIRONMENT_LOST { term.into() } else { v };
                self.bindings.push(Binding { name, value, rest: f.env });
                self.callers.push(self.pending_calls.pop().flatten());
                self.kont.pop();
                (Closure { term: m, env: Some(self.bindings.len() - 1) }, CEK3)
            }
            (_, Some(Arg(c))) => {
                self.kont.replace(Fun(v));
                self.pending_calls.push(c.env);
                (if BUG == OPERAND_ENVIRONMENT { here(c.term) } else { c }, CEK4)
            }
            (_, Some(frame)) if let Some((o, a, b)) = frame.last_operand(v) => {
                let result = delta(store, o, a.term, b.map(|it| it.term))?;
                self.kont.pop();
                (result.into(), CEK5)
            }
            (_, Some(Left(o, c))) => {
                self.kont.replace(Right(o, v));
                (c, CEK6)
            }
            (_, None) => return Err(Halt::Final),
            _ => return Err(Halt::Stuck),
        };
        Ok(rule)
    }

    fn state(&self, _: &Store, max_frames: usize) -> State {
        let mut configuration = Configuration::new(self.control, &self.kont, max_frames, |it| it);
        configuration.bindings = self.bindings.clone();
        State::Terms(configuration)
    }

    fn depth(&self) -> usize {
        self.kont.depth()
    }

    fn collect(&mut self, roots: &mut Roots) {
        let framed = self.kont.frames().iter().filter_map(|frame| frame.sibling());
        let bound = self.bindings.iter().map(|binding| binding.value);
        framed.chain(bound).chain([self.control]).for_each(|it| roots.keep(it.term));
    }
}
