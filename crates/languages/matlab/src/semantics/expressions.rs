//! `H; e ⇓ value`

use super::Semantics;
use crate::array::Array;
use crate::fault::Fault;
use crate::operations::Range;
use crate::spelling::brief;
use crate::syntax::{E, Expression::*, Operator, Subscripts, Unary};
use iswim_language::Evaluated;
use iswim_language::tree::deeper;

impl Semantics<'_, '_> {
    /// Shows the premises, and then the rule that they lead to.
    pub(super) fn evaluate(&mut self, e: E) -> Evaluated<Array> {
        self.ledger.descend();
        let (rule, value) = deeper(|| self.by_rule(e))?;
        self.ledger.ascend();
        self.ledger.apply(rule, &|| format!("H; {} ⇓ {}", self.program.quote(e), brief(&value)))?;
        Ok(value)
    }

    fn by_rule(&mut self, e: E) -> Evaluated<(&'static str, Array)> {
        let nodes = &self.program.tree.expressions;
        let span = nodes.span(e);
        Ok(match nodes[e] {
            // [const]  H; c ⇓ c
            Number(c) => ("const", Array::number(c)),
            Text(ref bytes) => ("const", Array::text(bytes)),
            // [var1]  H; x ⇓ H(x)
            Variable(_) => ("var1", self.look_up(e)?),
            // [vector] [matrix]
            Matrix(ref rows) => {
                (if rows.len() > 1 { "matrix" } else { "vector" }, self.matrix(e, rows)?)
            }
            // [range]
            Range(a, s, b) => {
                let range = self.range(e, a, s, b)?;
                ("range", self.site(span).write_out(&range)?)
            }
            Whole(v, axis) => {
                let extent = self.look_up(v)?.extent(axis);
                ("range", self.site(span).whole(extent)?)
            }
            // [end]
            End(v, axis) => ("end", Array::number(self.look_up(v)?.extent(axis) as f64)),
            // [access1] [access2] [access3]
            Access(v, subscripts) => self.access(e, v, subscripts)?,
            Column(v) => ("access2", self.look_up(v)?.into_column()),
            // [sign] [not] [length]
            Unary(operator, e1) => {
                let v = self.evaluate(e1)?;
                (unary_rule(operator), self.site(span).unary(operator, &v)?)
            }
            // [arith] [scale] [add] [each] [product] [compare] [mod]
            Binary(e1, operator, e2) => {
                let (u, v) = self.both(e1, e2)?;
                (binary_rule(&u, operator, &v), self.site(span).binary(&u, operator, &v)?)
            }
            // [and] [or]
            And(e1, e2) => ("and", Array::truth(self.is_true(e1)? && self.is_true(e2)?)),
            Or(e1, e2) => ("or", Array::truth(self.is_true(e1)? || self.is_true(e2)?)),
        })
    }

    pub(super) fn is_true(&mut self, e: E) -> Evaluated<bool> {
        let value = self.evaluate(e)?;
        self.site(self.program.tree.expressions.span(e)).holds(&value)
    }

    /// H(x), for a mention of x.
    fn look_up(&mut self, mention: E) -> Evaluated<Array> {
        let nodes = &self.program.tree.expressions;
        match nodes[mention] {
            Variable(x) if let Some(value) = &self.heap[x.index()] => Ok(value.clone()),
            _ => Err(self.site(nodes.span(mention)).fault(Fault::Unbound)),
        }
    }

    /// The first value counts as memory in use while the second is worked out.
    pub(super) fn both(&mut self, e1: E, e2: E) -> Evaluated<(Array, Array)> {
        let u = self.evaluate(e1)?;
        let v = self.holding(u.bytes(), |semantics| semantics.evaluate(e2))?;
        Ok((u, v))
    }

    pub(super) fn holding<T>(
        &mut self,
        bytes: usize,
        work: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        self.ledger.hold(bytes)?;
        let result = work(self);
        self.ledger.release(bytes);
        result
    }

    #[inline(never)]
    fn matrix(&mut self, e: E, rows: &[Vec<E>]) -> Evaluated<Array> {
        let mut values = vec![Vec::new(); rows.len()];
        for (row, values) in rows.iter().zip(&mut values) {
            for &element in row {
                let value = self.evaluate(element)?;
                self.ledger.hold(values.push_mut(value).bytes())?;
            }
        }
        self.ledger.release(values.iter().flatten().map(Array::bytes).sum());
        self.site(self.program.tree.expressions.span(e)).matrix(&values)
    }

    #[inline(never)]
    pub(super) fn range(&mut self, e: E, a: E, s: Option<E>, b: E) -> Evaluated<Range> {
        let a = self.evaluate(a)?;
        let (s, b) = self.holding(a.bytes(), |semantics| match s {
            Some(s) => semantics.both(s, b),
            None => Ok((Array::number(1.0), semantics.evaluate(b)?)),
        })?;
        self.site(self.program.tree.expressions.span(e)).range(&a, &s, &b)
    }

    #[inline(never)]
    fn access(&mut self, e: E, v: E, subscripts: Subscripts) -> Evaluated<(&'static str, Array)> {
        let (v, span) = (self.look_up(v)?, self.program.tree.expressions.span(e));
        Ok(match subscripts {
            Subscripts::One(i) => {
                let i = self.evaluate(i)?;
                (
                    if i.count() == 1 { "access1" } else { "access2" },
                    self.site(span).access(&v, &i)?,
                )
            }
            Subscripts::Two(i, j) => {
                let (i, j) = self.both(i, j)?;
                ("access3", self.site(span).access_block(&v, &i, &j)?)
            }
        })
    }
}

fn unary_rule(operator: Unary) -> &'static str {
    match operator {
        Unary::Plus | Unary::Minus => "sign",
        Unary::Not => "not",
        Unary::Length => "length",
    }
}

fn binary_rule(u: &Array, operator: Operator, v: &Array) -> &'static str {
    match (u.count(), operator, v.count()) {
        _ if operator.is_comparison() => "compare",
        (_, Operator::Mod, _) => "mod",
        (1, _, 1) => "arith",
        (1, Operator::Product, _) | (_, Operator::Product, 1) => "scale",
        (_, Operator::Product, _) => "product",
        (_, Operator::Add, _) => "add",
        _ => "each",
    }
}
