//! Standard reduction: split the program into `E[L]` from the root, contract, plug.
//!
//! This is the definition of `eval`, so it stays this plain. Each step costs the depth of E.

use crate::{Context, Frame, Halt, delta};
use iswim_syntax::{Form, Store, Term};

/// The two notions of reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    /// `((λX.M) V) ⟶ M[X←V]`
    Beta,
    /// `(o b ...) ⟶ δ(o, b ...)`
    Delta,
}

/// Splits a program into `E[L]`, where L is an application or primitive of values.
/// A value has no such split, and is given back with `□`.
pub fn decompose(store: &Store, program: Term) -> (Context, Term) {
    let (mut context, mut focus) = (Context::default(), program);
    loop {
        let (frame, inner) = match store.form(focus) {
            Form::App(m, n) if !m.is_value() => (Frame::Arg(n), m),
            Form::App(v, n) if !n.is_value() => (Frame::Fun(v), n),
            Form::Prim(o, m, rest) if !m.is_value() => (Frame::first_operand(o, rest), m),
            Form::Prim(o, v, Some(n)) if !n.is_value() => (Frame::Right(o, v), n),
            _ => return (context, focus),
        };
        context.make_room();
        context.push(frame);
        focus = inner;
    }
}

/// Contracts the L of a closed `E[L]`.
#[inline]
pub fn contract(store: &mut Store, redex: Term) -> Result<(Reduction, Term), Halt> {
    match store.form(redex) {
        // [beta]  ((λX.M) V) ⟶ M[X←V]
        Form::App(f, v) if let Some(m) = store.body(f) => {
            Ok((Reduction::Beta, store.instantiate(m, v)))
        }
        // [delta]  (o b ...) ⟶ δ(o, b ...)
        Form::Prim(o, a, b) => Ok((Reduction::Delta, delta(store, o, a, b)?)),
        Form::Value => Err(Halt::Final),
        _ => Err(Halt::Stuck),
    }
}

/// `E[L] ⟼ E[L′]`
pub fn step(store: &mut Store, program: Term) -> Result<(Reduction, Term), Halt> {
    let (context, redex) = decompose(store, program);
    let (reduction, contractum) = contract(store, redex)?;
    Ok((reduction, context.plug(store, contractum)))
}
