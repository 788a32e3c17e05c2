//! `s → s′`

use super::remainder::{self, Loop, Over, Pending, Remainder};
use super::{Semantics, show_heap};
use crate::array::Array;
use crate::spelling::{displayed, number};
use crate::syntax::{Block, E, Expression, Statement, Subscripts};
use iswim_language::Evaluated;
use iswim_language::tree::{Id, Variable};
use iswim_syntax::Span;

/// The name of the rule that was applied.
type Applied = Evaluated<&'static str>;

impl<'a> Semantics<'a, '_> {
    /// Steps until only a separator is left.
    pub(super) fn execute(&mut self, block: &'a Block) -> Evaluated<()> {
        let (program, mut rest) = (self.program, Remainder::default());
        rest.start_with(block);
        self.ledger.start(&|| rest.show(program, 0), &|| show_heap(program, &self.heap))?;
        while !rest.stack.is_empty() {
            self.step(&mut rest)?;
        }
        Ok(())
    }

    fn step(&mut self, rest: &mut Remainder<'a>) -> Evaluated<()> {
        let program = self.program;
        // [seq1]  ssep s → s
        if std::mem::take(&mut rest.at_separator) {
            let step = || format!("ssep {0} → {0}", cut(rest.show(program, 0)));
            return self.ledger.apply_in("seq1", &step, &|| show_heap(program, &self.heap));
        }
        let Some(s1) = rest.take_first() else { return Ok(()) };
        let before = if self.ledger.is_traced() { s1.show(program) } else { String::new() };
        let s2 = rest.stack.len();
        if s2 > 0 {
            self.ledger.descend();
        }
        self.ledger.descend();
        let rule = self.reduce(s1, rest)?;
        self.ledger.ascend();
        let step = || format!("{before} → {}", rest.show(program, s2));
        self.ledger.apply_in(rule, &step, &|| show_heap(program, &self.heap))?;
        // [seq2]  s1 ssep s2 → s1′ ssep s2 where s1 → s1′
        if s2 > 0 {
            self.ledger.ascend();
            self.ledger.apply("seq2", &|| {
                let after = cut(rest.show(program, s2));
                let (s1, s2) =
                    (cut(before.clone()), cut(remainder::show(program, &rest.stack[..s2])));
                format!("{s1}; {s2} → {after}{} {s2}", if after == "ssep" { "" } else { ";" })
            })?;
        }
        Ok(())
    }

    /// Puts what `s` steps to in front of `rest`.
    fn reduce(&mut self, s: Pending<'a>, rest: &mut Remainder<'a>) -> Applied {
        match s {
            Pending::Written(written) => self.reduce_written(&written[0], rest),
            Pending::If(arms, otherwise) => self.choose(arms, otherwise, rest),
            Pending::Assign(x, value) => self.assign(x, value, rest),
            // [for]  for x = a:b s end → if a <= b x = a ssep s ssep for x = a+1:b s end end
            Pending::For(looping) => {
                rest.stack.push(Pending::UnrolledFor(looping));
                Ok("for")
            }
            Pending::UnrolledFor(looping) if looping.round < looping.rounds() => {
                let value = match &looping.over {
                    Over::Range(range) => range.element(looping.round),
                    Over::Columns(array) => {
                        self.site(Span::default()).column(array, looping.round)?
                    }
                };
                let (x, body) = (looping.variable, looping.body);
                rest.stack.push(Pending::For(Loop { round: looping.round + 1, ..looping }));
                rest.stack.extend((!body.is_empty()).then_some(Pending::Written(body)));
                rest.stack.push(Pending::Assign(x, value));
                Ok("if1")
            }
            Pending::UnrolledFor(looping) => {
                self.ledger.release(looping.bytes());
                then("if2", &[], rest)
            }
            Pending::UnrolledWhile(whole, e, body) => {
                if !self.is_true(e)? {
                    return then("if2", &[], rest);
                }
                rest.start_with(std::slice::from_ref(whole));
                then("if1", body, rest)
            }
        }
    }

    fn reduce_written(&mut self, s: &'a Id<Statement>, rest: &mut Remainder<'a>) -> Applied {
        let statements = &self.program.tree.statements;
        match statements[*s] {
            Statement::Assign(x, e) => {
                self.evaluate(e).and_then(|value| self.assign(x, value, rest))
            }
            // [assign2]  x(i) = e → ssep
            Statement::Update(x, subscripts, e) => {
                self.update(statements.span(*s), x, subscripts, e)?;
                then("assign2", &[], rest)
            }
            // [disp]  disp(e) → ssep
            Statement::Disp(e) => {
                displayed(&self.evaluate(e)?).try_for_each(|line| self.ledger.print(&line))?;
                then("disp", &[], rest)
            }
            Statement::If(ref arms, ref otherwise) => self.choose(arms, otherwise.as_ref(), rest),
            // [for]  The range is evaluated once. If it is empty, it becomes x's value.
            Statement::For(variable, e, ref body) => {
                let looping = Loop { variable, over: self.over(e)?, round: 0, body };
                match &looping.over {
                    Over::Columns(empty) if looping.rounds() == 0 => {
                        self.bind(variable, empty.clone())?
                    }
                    Over::Range(empty) if looping.rounds() == 0 => {
                        let empty = self.site(statements.span(*s)).write_out(empty)?;
                        self.bind(variable, empty)?;
                    }
                    _ => self.ledger.hold(looping.bytes())?,
                }
                self.reduce(Pending::For(looping), rest)
            }
            // [while]  while e s end → if e s ssep while e s end end
            Statement::While(e, ref body) => {
                rest.stack.push(Pending::UnrolledWhile(s, e, body));
                Ok("while")
            }
        }
    }

    /// [assign1]  x = e → ssep, and H gains x ↦ value
    fn assign(&mut self, x: Variable, value: Array, rest: &mut Remainder<'a>) -> Applied {
        self.bind(x, value)?;
        then("assign1", &[], rest)
    }

    /// The rules for `if`. A guard evaluates its test, so their order matters.
    fn choose(
        &mut self,
        arms: &'a [(E, Block)],
        otherwise: Option<&'a Block>,
        rest: &mut Remainder<'a>,
    ) -> Applied {
        match (arms, otherwise) {
            ([(e, s1)], None) if self.is_true(*e)? => then("if1", s1, rest),
            ([_], None) => then("if2", &[], rest),
            ([(e, s1)], Some(_)) if self.is_true(*e)? => then("if3", s1, rest),
            ([_], Some(s2)) => then("if4", s2, rest),
            ([(e1, s1), ..], _) if self.is_true(*e1)? => then("if8", s1, rest),
            ([_, (e2, s2), ..], _) if self.is_true(*e2)? => then("if5", s2, rest),
            ([_, _], None) => then("if6", &[], rest),
            ([_, _], Some(s3)) => then("if7", s3, rest),
            _ => {
                rest.stack.push(Pending::If(&arms[2..], otherwise));
                Ok("if9")
            }
        }
    }

    /// What a `for` runs over. A range is not written out, so it may be of any length.
    fn over(&mut self, e: E) -> Evaluated<Over> {
        let Expression::Range(a, s, b) = self.program.tree.expressions[e] else {
            return self.evaluate(e).map(Over::Columns);
        };
        self.ledger.descend();
        let range = self.range(e, a, s, b)?;
        self.ledger.ascend();
        let value = || [range.first, range.step, range.limit].map(number).join(":");
        self.ledger.apply("range", &|| format!("H; {} ⇓ {}", self.program.quote(e), value()))?;
        Ok(Over::Range(range))
    }

    /// A variable with no value starts as an empty array.
    fn update(&mut self, span: Span, x: Variable, subscripts: Subscripts, e: E) -> Evaluated<()> {
        let (i, j) = match subscripts {
            Subscripts::One(i) => (self.evaluate(i)?, None),
            Subscripts::Two(i, j) => self.both(i, j).map(|(i, j)| (i, Some(j)))?,
        };
        let new = self.holding(i.bytes() + j.as_ref().map_or(0, Array::bytes), |semantics| {
            semantics.evaluate(e)
        })?;
        let mut array = self.unbind(x).unwrap_or_else(|| Array::new(new.kind, (0, 0), Vec::new()));
        match j {
            None => self.site(span).update(&mut array, &i, &new)?,
            Some(j) => self.site(span).update_block(&mut array, &i, &j, &new)?,
        }
        self.bind(x, array)
    }
}

/// By `rule`, the statement steps to `block`.
fn then<'a>(rule: &'static str, block: &'a [Id<Statement>], rest: &mut Remainder<'a>) -> Applied {
    rest.start_with(block);
    Ok(rule)
}

/// The rules for sequences only carry their statements along, so they show just the start of each.
fn cut(text: String) -> String {
    text.char_indices().nth(24).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
