//! The grammar of expressions and conditions. A bracket may hold either, so one table of
//! precedences reads both, and each operator then checks the sort of its operands.

use super::Parser;
use crate::lexer::Token;
use crate::syntax::{Condition, Expression, Phrase, Relation};
use iswim_language::precedence::Precedence;
use iswim_language::tokens::{Parsed, Tokens};
use iswim_language::tree::Id;
use iswim_syntax::{MAX_INTEGER_BITS, Op, Span, parse_integer};

/// Reading a digit at a time is quadratic, so a longer numeral is read at once.
const LONGEST_NUMERAL: usize = 30;

/// How tightly each operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Negation,
    Power,
}

impl Precedence for Parser<'_> {
    type Token = Token;
    type Level = Level;
    type Phrase = Phrase;

    fn tokens(&mut self) -> &mut Tokens<Token> {
        &mut self.tokens
    }

    fn levels(&self, operator: Token) -> Option<(Level, Level)> {
        Some(match operator {
            Token::Or => (Level::Or, Level::And),
            Token::And => (Level::And, Level::Not),
            Token::Relation(_) | Token::Equals => (Level::Comparison, Level::Sum),
            Token::Operator(Op::Add | Op::Sub) => (Level::Sum, Level::Product),
            Token::Operator(Op::Pow) => (Level::Power, Level::Power),
            Token::Operator(_) => (Level::Product, Level::Negation),
            _ => return None,
        })
    }

    fn infix(
        &mut self,
        left: Phrase,
        operator: Token,
        right: Phrase,
        start: Span,
    ) -> Parsed<Phrase> {
        let span = self.tokens.since(start);
        if let Token::Or | Token::And = operator {
            let (b1, b2) = (self.as_condition(left)?, self.as_condition(right)?);
            let join = if operator == Token::Or { Condition::Or } else { Condition::And };
            return self.tree.conditions.add(join(b1, b2), span, &[b1, b2]).map(Phrase::Condition);
        }
        let (e1, e2) = (self.as_expression(left)?, self.as_expression(right)?);
        let relation = match operator {
            Token::Operator(op) => {
                let operation = Expression::Operation(e1, op, e2);
                return self
                    .tree
                    .expressions
                    .add(operation, span, &[e1, e2])
                    .map(Phrase::Expression);
            }
            Token::Relation(relation) => relation,
            _ => Relation::Equal,
        };
        self.tree
            .conditions
            .add(Condition::Comparison(e1, relation, e2), span, &[])
            .map(Phrase::Condition)
    }

    fn operand(&mut self) -> Parsed<Phrase> {
        let start = self.tokens.span();
        if self.tokens.eat(Token::Open) {
            let inside = self.phrase()?;
            self.tokens.close(Token::Close, ")", start)?;
            Ok(inside)
        } else if self.tokens.eat(Token::Not) {
            let b = self.binding_at(Level::Not).and_then(|phrase| self.as_condition(phrase))?;
            let span = self.tokens.since(start);
            self.tree.conditions.add(Condition::Not(b), span, &[b]).map(Phrase::Condition)
        } else if self.tokens.eat(Token::Operator(Op::Sub)) {
            let e =
                self.binding_at(Level::Negation).and_then(|phrase| self.as_expression(phrase))?;
            let span = self.tokens.since(start);
            self.tree.expressions.add(Expression::Negation(e), span, &[e]).map(Phrase::Expression)
        } else if let Some(Token::Truth(truth)) = self.tokens.peek() {
            let span = self.tokens.advance();
            self.tree.conditions.add(Condition::Truth(truth), span, &[]).map(Phrase::Condition)
        } else {
            self.atom().map(Phrase::Expression)
        }
    }
}

impl Parser<'_> {
    pub(super) fn phrase(&mut self) -> Parsed<Phrase> {
        self.binding_at(Level::Or)
    }

    pub(super) fn expression(&mut self) -> Parsed<Id<Expression>> {
        self.phrase().and_then(|phrase| self.as_expression(phrase))
    }

    pub(super) fn condition(&mut self) -> Parsed<Id<Condition>> {
        self.phrase().and_then(|phrase| self.as_condition(phrase))
    }

    #[inline(never)]
    fn atom(&mut self) -> Parsed<Id<Expression>> {
        let (span, text) = (self.tokens.span(), self.tokens.text(self.tokens.span()));
        let atom = match self.tokens.peek() {
            Some(Token::Name) => Expression::Variable(self.tree.variables.named(text)),
            Some(Token::Numeral) if text.len() <= LONGEST_NUMERAL => {
                Expression::Numeral(text.into())
            }
            Some(Token::Numeral) => {
                Expression::LongNumeral(parse_integer(text).ok_or_else(|| {
                    let message =
                        format!("this integer is past the limit of {MAX_INTEGER_BITS} bits");
                    self.tokens.error(span, message)
                })?)
            }
            _ => return Err(self.tokens.expected("an expression").into()),
        };
        self.tokens.advance();
        self.tree.expressions.add(atom, span, &[])
    }

    fn as_expression(&mut self, phrase: Phrase) -> Parsed<Id<Expression>> {
        let span = self.tree.span(phrase);
        match phrase {
            Phrase::Expression(e) => Ok(e),
            // Where an integer is wanted, `true` is a name, as it is in the first reading.
            Phrase::Condition(b) if matches!(self.tree.conditions[b], Condition::Truth(_)) => {
                let x = self.tree.variables.named(self.tokens.text(span));
                self.tree.expressions.add(Expression::Variable(x), span, &[])
            }
            _ => Err(self.wrong_sort(
                phrase,
                "expected an integer expression, but this is a condition",
                "conditions have no value as integers; for `a < b < c`, write `a < b and b < c`",
            )),
        }
    }

    fn as_condition(&self, phrase: Phrase) -> Parsed<Id<Condition>> {
        let Phrase::Condition(b) = phrase else {
            let help = "compare it with something, as in `x # 0`";
            return Err(self.wrong_sort(
                phrase,
                "expected a condition, but this is an integer expression",
                help,
            ));
        };
        Ok(b)
    }
}
