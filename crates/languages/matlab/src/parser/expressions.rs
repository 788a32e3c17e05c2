//! The grammar of expressions.

use super::Parser;
use crate::array::Axis;
use crate::lexer::{Token, unquote};
use crate::syntax::{E, Expression, Operator::*, Subscripts, Unary};
use iswim_language::precedence::Precedence;
use iswim_language::tokens::{Parsed, Tokens};
use iswim_syntax::Span;

/// How tightly each operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Or,
    And,
    Comparison,
    Range,
    Sum,
    Product,
    Prefix,
}

impl Precedence for Parser {
    type Token = Token;
    type Level = Level;
    type Phrase = E;

    fn tokens(&mut self) -> &mut Tokens<Token> {
        &mut self.tokens
    }

    fn levels(&self, operator: Token) -> Option<(Level, Level)> {
        Some(match operator {
            _ if self.is_at_signed_element() => return None,
            Token::Or => (Level::Or, Level::And),
            Token::And => (Level::And, Level::Comparison),
            Token::Operator(operator) if operator.is_comparison() => {
                (Level::Comparison, Level::Range)
            }
            Token::Colon => (Level::Range, Level::Sum),
            Token::Operator(Add | Subtract) => (Level::Sum, Level::Product),
            Token::Operator(_) => (Level::Product, Level::Prefix),
            _ => return None,
        })
    }

    fn infix(&mut self, left: E, operator: Token, right: E, start: Span) -> Parsed<E> {
        let node = match operator {
            Token::Colon if self.tokens.eat(Token::Colon) => {
                let last = self.binding_at(Level::Sum)?;
                let range = Expression::Range(left, Some(right), last);
                return self.add(range, start, &[left, right, last]);
            }
            Token::Colon => Expression::Range(left, None, right),
            Token::Operator(op) => Expression::Binary(left, op, right),
            Token::And => Expression::And(left, right),
            _ => Expression::Or(left, right),
        };
        self.add(node, start, &[left, right])
    }

    fn operand(&mut self) -> Parsed<E> {
        let start = self.tokens.span();
        let unary = match self.tokens.peek() {
            Some(Token::Operator(Add)) => Unary::Plus,
            Some(Token::Operator(Subtract)) => Unary::Minus,
            Some(Token::Not) => Unary::Not,
            _ => {
                let e = self.primary(start)?;
                let is_apart = self.in_brackets && self.tokens.is_spaced(0);
                if self.tokens.peek() == Some(Token::Open) && !is_apart {
                    return Err(
                        self.outside(self.tokens.span(), "a subscript on anything but a variable")
                    );
                }
                return Ok(e);
            }
        };
        self.tokens.advance();
        let e = self.binding_at(Level::Prefix)?;
        self.add(Expression::Unary(unary, e), start, &[e])
    }
}

impl Parser {
    pub(super) fn expression(&mut self) -> Parsed<E> {
        self.binding_at(Level::Or)
    }

    /// `[1 -2]` has two elements, but `[1 - 2]` and `[1-2]` have one.
    fn is_at_signed_element(&self) -> bool {
        let is_sign = matches!(self.tokens.peek(), Some(Token::Operator(Add | Subtract)));
        self.in_brackets && is_sign && self.tokens.is_spaced(0) && !self.tokens.is_spaced(1)
    }

    /// Whether the token after the next is a `(` that belongs to it, which in `[a (1)]` it does not.
    fn has_arguments(&self) -> bool {
        let is_apart = self.in_brackets && self.tokens.is_spaced(1);
        self.tokens.ahead().nth(1) == Some(Token::Open) && !is_apart
    }

    pub(super) fn is_at_call(&self, function: &str) -> bool {
        self.tokens.text(self.tokens.span()) == function && self.has_arguments()
    }

    fn add(&mut self, node: Expression, start: Span, children: &[E]) -> Parsed<E> {
        self.tree.expressions.add(node, self.tokens.since(start), children)
    }

    fn primary(&mut self, start: Span) -> Parsed<E> {
        match self.tokens.peek() {
            Some(Token::Open) => self.in_parentheses(Parser::expression),
            Some(Token::OpenBracket) => self.matrix(start),
            Some(Token::Name) if self.is_at_call("length") => {
                let [e] = self.arguments("length")?;
                self.add(Expression::Unary(Unary::Length, e), start, &[e])
            }
            Some(Token::Name) if self.is_at_call("mod") => {
                let [a, b] = self.arguments("mod")?;
                self.add(Expression::Binary(a, Mod, b), start, &[a, b])
            }
            Some(Token::Name) if self.has_arguments() => self.access(start),
            _ => self.atom(start),
        }
    }

    fn in_parentheses<T>(&mut self, inside: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let (opener, in_brackets) = (self.tokens.advance(), std::mem::take(&mut self.in_brackets));
        let result = inside(self)?;
        self.in_brackets = in_brackets;
        self.close(Token::Close, ")", opener)?;
        Ok(result)
    }

    /// `function(e, …)`
    pub(super) fn arguments<const N: usize>(&mut self, function: &'static str) -> Parsed<[E; N]> {
        let name = self.tokens.advance();
        if self.calls.iter().all(|call| call.0 != function) {
            self.calls.push((function, name));
        }
        let arguments = self.in_parentheses(|parser| {
            let mut arguments = vec![parser.expression()?];
            while parser.tokens.eat(Token::Comma) {
                arguments.push(parser.expression()?);
            }
            Ok(arguments)
        })?;
        arguments.try_into().map_err(|given: Vec<E>| {
            let count = if N == 1 { "one argument" } else { "two arguments" };
            let message = format!("`{function}` takes {count}, but has {}", given.len());
            self.tokens.error(self.tokens.since(name), message).into()
        })
    }

    /// `v(i)` or `A(i, j)`
    fn access(&mut self, start: Span) -> Parsed<E> {
        if self.is_at_call("disp") {
            return Err(self.tokens.error(start, "`disp` is a statement, and has no value").into());
        }
        let (v, outer) = (self.atom(start)?, self.subscript);
        let has_two = self.lists.binary_search(&self.tokens.position()).is_ok();
        let first_axis = if has_two { Axis::Rows } else { Axis::Elements };
        let subscripts = self.in_parentheses(|parser| {
            let i = parser.subscript(v, first_axis)?;
            if !parser.tokens.eat(Token::Comma) {
                return Ok(Subscripts::One(i));
            }
            let j = parser.subscript(v, Axis::Columns)?;
            match parser.tokens.peek() {
                Some(Token::Comma) => Err(parser.wrong_subscripts(start, "a third subscript")),
                _ => Ok(Subscripts::Two(i, j)),
            }
        })?;
        self.subscript = outer;
        match subscripts {
            Subscripts::One(i) if matches!(self.tree.expressions[i], Expression::Whole(..)) => {
                self.add(Expression::Column(v), start, &[])
            }
            Subscripts::One(i) => self.add(Expression::Access(v, subscripts), start, &[i]),
            Subscripts::Two(i, j) => self.add(Expression::Access(v, subscripts), start, &[i, j]),
        }
    }

    fn subscript(&mut self, v: E, axis: Axis) -> Parsed<E> {
        let start = self.tokens.span();
        self.subscript = Some((v, axis));
        match self.tokens.peek() {
            Some(Token::Close) => {
                Err(self.wrong_subscripts(self.tree.expressions.span(v), "an empty subscript"))
            }
            _ if self.tokens.eat(Token::Colon) => self.add(Expression::Whole(v, axis), start, &[]),
            _ => self.expression(),
        }
    }

    /// `[a b; c d]`
    fn matrix(&mut self, start: Span) -> Parsed<E> {
        let in_brackets = std::mem::replace(&mut self.in_brackets, true);
        let (mut rows, mut row, mut needs_blank) = (Vec::new(), Vec::new(), false);
        self.tokens.advance();
        loop {
            match self.tokens.peek() {
                // A row may start with one comma, as it may end with one.
                Some(Token::Comma)
                    if self.tokens.previous().is_some_and(|(last, _)| last != Token::Comma) => {}
                Some(Token::Semicolon | Token::LineEnd) => rows.push(std::mem::take(&mut row)),
                None | Some(Token::CloseBracket | Token::Close | Token::Equals) => break,
                Some(_) if needs_blank && !self.tokens.is_spaced(0) => break,
                Some(_) => {
                    row.push(self.expression()?);
                    needs_blank = true;
                    continue;
                }
            }
            self.tokens.advance();
            needs_blank = false;
        }
        self.in_brackets = in_brackets;
        self.close(Token::CloseBracket, "]", start)?;
        rows.push(row);
        rows.retain(|row| !row.is_empty());
        let elements = rows.concat();
        self.add(Expression::Matrix(rows), start, &elements)
    }

    #[inline(never)]
    fn atom(&mut self, span: Span) -> Parsed<E> {
        let text = self.tokens.text(span);
        let atom = match (self.tokens.peek(), self.subscript) {
            (Some(Token::Name), _) => Expression::Variable(self.tree.variables.named(text)),
            (Some(Token::Number), _) => {
                Expression::Number(text.parse().map_err(|_| self.bad_number(span))?)
            }
            (Some(Token::Text), _) => Expression::Text(
                unquote(text).map_err(|c| self.outside(span, &format!("the escape `\\{c}`")))?,
            ),
            (Some(Token::End), Some((v, axis))) => Expression::End(v, axis),
            _ => return Err(self.expected("an expression")),
        };
        self.tokens.advance();
        self.add(atom, span, &[])
    }
}
