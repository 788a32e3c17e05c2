//! IMP's grammar. A bracket may hold an expression or a condition, so one table of precedences
//! reads both, and each operator then checks the sort of its operands.

use crate::lexer::{self, KEYWORDS, Token};
use crate::syntax::{Condition, Expression, Phrase, Program, Relation, Statement, Tree};
use iswim_language::tokens::{Parsed, Tokens};
use iswim_language::tree::{Id, deeper};
use iswim_language::{Setting, integers};
use iswim_syntax::{Diagnostic, IBig, MAX_INTEGER_BITS, Op, Source, Span, nearest, parse_integer};

/// Reading a digit at a time is quadratic, so a longer numeral is read at once.
const LONGEST_NUMERAL: usize = 30;

/// How tightly each operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Negation,
    Power,
}

/// An infix operator's own level, and that of its right operand.
fn levels(token: Token) -> Option<(Level, Level)> {
    Some(match token {
        Token::Or => (Level::Or, Level::And),
        Token::And => (Level::And, Level::Not),
        Token::Relation(_) => (Level::Comparison, Level::Sum),
        Token::Operator(Op::Add | Op::Sub) => (Level::Sum, Level::Product),
        Token::Operator(Op::Mul) => (Level::Product, Level::Negation),
        Token::Operator(_) => (Level::Power, Level::Power),
        _ => return None,
    })
}

struct Parser {
    tokens: Tokens<Token>,
    tree: Tree,
}

pub fn parse(source: &Source, settings: &[Setting]) -> Parsed<Program> {
    let mut parser = Parser { tokens: lexer::scan(source)?, tree: Tree::default() };
    let main = parser.program()?;
    let Parser { tokens, mut tree } = parser;
    let mut initial = vec![IBig::ZERO; tree.variables.names().len()];
    for setting in settings {
        if !lexer::is_variable(&setting.name) {
            return Err(setting.refused("that is not the name of an IMP variable").into());
        }
        let x = tree.variables.named(&setting.name);
        initial.resize(tree.variables.names().len(), IBig::ZERO);
        initial[x.index()] = integers::decimal(setting)?;
    }
    Ok(Program { text: tokens.into_text(), tree, main, initial })
}

impl Parser {
    fn program(&mut self) -> Parsed<Phrase> {
        use Token::*;
        self.tokens.refuse_empty("x := 1; y := x + 1")?;
        let is_statement = |it| matches!(it, Becomes | Semicolon | Skip | If | While | Then | Do);
        let (main, what) = if self.tokens.ahead().any(is_statement) {
            (Phrase::Statement(self.sequence()?), "`;` or the end of the program")
        } else {
            (self.phrase(Level::Or)?, "an operator or the end of the program")
        };
        match self.tokens.peek() {
            None => Ok(main),
            Some(Close | End) => {
                let (span, text) = (self.tokens.span(), self.tokens.text(self.tokens.span()));
                Err(self.tokens.error(span, format!("this `{text}` closes nothing")).into())
            }
            Some(_) => Err(self.tokens.expected(what).into()),
        }
    }

    /// `s ; s ; …`, where a last `;` is harmless.
    fn sequence(&mut self) -> Parsed<Id<Statement>> {
        let start = self.tokens.span();
        self.tokens.enter()?;
        let mut statements = vec![deeper(|| self.statement())?];
        while self.tokens.eat(Token::Semicolon)
            && !matches!(self.tokens.peek(), None | Some(Token::Else | Token::End))
        {
            statements.push(deeper(|| self.statement())?);
        }
        self.tokens.leave();
        if matches!(self.tokens.peek(), Some(Token::Name | Token::Skip | Token::If | Token::While))
        {
            return Err(self.missing_semicolon());
        }
        match statements[..] {
            [only] => Ok(only),
            _ => self.tree.statements.add(
                Statement::Sequence(statements),
                self.tokens.since(start),
                &[],
            ),
        }
    }

    fn statement(&mut self) -> Parsed<Id<Statement>> {
        let start = self.tokens.span();
        let statement = if self.tokens.eat(Token::Skip) {
            Statement::Skip
        } else if self.tokens.eat(Token::If) {
            let b = self.condition()?;
            self.tokens.expect(Token::Then, "`then`")?;
            let s1 = self.sequence()?;
            let s2 = if self.tokens.eat(Token::Else) { Some(self.sequence()?) } else { None };
            self.tokens.close(Token::End, "end", start)?;
            Statement::If(b, s1, s2)
        } else if self.tokens.eat(Token::While) {
            let b = self.condition()?;
            self.tokens.expect(Token::Do, "`do`")?;
            let s = self.sequence()?;
            self.tokens.close(Token::End, "end", start)?;
            Statement::While(b, s)
        } else {
            self.tokens.expect(Token::Name, "a statement")?;
            if !self.tokens.eat(Token::Becomes) {
                return Err(self.not_an_assignment(start));
            }
            let x = self.tree.variables.named(self.tokens.text(start));
            let e = self.phrase(Level::Or)?;
            Statement::Assign(x, self.as_expression(e)?)
        };
        self.tree.statements.add(statement, self.tokens.since(start), &[])
    }

    fn condition(&mut self) -> Parsed<Id<Condition>> {
        let phrase = self.phrase(Level::Or)?;
        self.as_condition(phrase)
    }

    /// An expression or condition whose operators bind at least as tightly as `least`.
    fn phrase(&mut self, least: Level) -> Parsed<Phrase> {
        let start = self.tokens.span();
        self.tokens.enter()?;
        let mut left = deeper(|| self.operand())?;
        while let Some(operator) = self.tokens.peek()
            && let Some((_, right_level)) = levels(operator).filter(|it| it.0 >= least)
        {
            self.tokens.advance();
            let right = deeper(|| self.phrase(right_level))?;
            left = self.infix(left, operator, right, self.tokens.since(start))?;
        }
        self.tokens.leave();
        Ok(left)
    }

    fn infix(
        &mut self,
        left: Phrase,
        operator: Token,
        right: Phrase,
        span: Span,
    ) -> Parsed<Phrase> {
        if let Token::Or | Token::And = operator {
            let (b1, b2) = (self.as_condition(left)?, self.as_condition(right)?);
            let join = if operator == Token::Or { Condition::Or } else { Condition::And };
            return self.tree.conditions.add(join(b1, b2), span, &[b1, b2]).map(Phrase::Condition);
        }
        let (e1, e2) = (self.as_expression(left)?, self.as_expression(right)?);
        match operator {
            Token::Relation(relation) => {
                let comparison = Condition::Comparison(e1, relation, e2);
                self.tree.conditions.add(comparison, span, &[]).map(Phrase::Condition)
            }
            Token::Operator(op) => {
                let operation = Expression::Operation(e1, op, e2);
                self.tree.expressions.add(operation, span, &[e1, e2]).map(Phrase::Expression)
            }
            _ => unreachable!("only these have levels"),
        }
    }

    fn operand(&mut self) -> Parsed<Phrase> {
        let start = self.tokens.span();
        if self.tokens.eat(Token::Open) {
            let inside = self.phrase(Level::Or)?;
            self.tokens.close(Token::Close, ")", start)?;
            Ok(inside)
        } else if self.tokens.eat(Token::Not) {
            let b = self.phrase(Level::Not).and_then(|it| self.as_condition(it))?;
            let span = self.tokens.since(start);
            self.tree.conditions.add(Condition::Not(b), span, &[b]).map(Phrase::Condition)
        } else if self.tokens.eat(Token::Operator(Op::Sub)) {
            let e = self.phrase(Level::Negation).and_then(|it| self.as_expression(it))?;
            let span = self.tokens.since(start);
            self.tree.expressions.add(Expression::Negation(e), span, &[e]).map(Phrase::Expression)
        } else {
            self.atom().map(Phrase::Expression)
        }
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
            Some(Token::Relation(Relation::Equal)) => {
                return Err(self
                    .tokens
                    .expected("an expression")
                    .with_help("equality is one `=`")
                    .into());
            }
            _ => return Err(self.tokens.expected("an expression").into()),
        };
        self.tokens.advance();
        self.tree.expressions.add(atom, span, &[])
    }

    fn as_expression(&self, phrase: Phrase) -> Parsed<Id<Expression>> {
        let Phrase::Expression(e) = phrase else {
            let help =
                "conditions have no value as integers; for `a < b < c`, write `a < b and b < c`";
            return Err(self.wrong_sort(
                phrase,
                "expected an integer expression, but this is a condition",
                help,
            ));
        };
        Ok(e)
    }

    fn as_condition(&self, phrase: Phrase) -> Parsed<Id<Condition>> {
        let Phrase::Condition(b) = phrase else {
            let help = "compare it with something, as in `x # 0`; `0 = 0` always holds";
            return Err(self.wrong_sort(
                phrase,
                "expected a condition, but this is an integer expression",
                help,
            ));
        };
        Ok(b)
    }

    #[cold]
    fn wrong_sort(&self, phrase: Phrase, message: &str, help: &str) -> Box<Diagnostic> {
        self.tokens.error(self.tree.span(phrase), message).with_help(help).into()
    }

    #[cold]
    fn missing_semicolon(&self) -> Box<Diagnostic> {
        let help = match self.tokens.text(self.tokens.span()) {
            "fi" | "od" | "done" | "endif" | "endwhile" => "`if` and `while` both close with `end`",
            _ => "a line end does not separate statements: put `;` between them",
        };
        self.tokens.expected("`;`").with_help(help).into()
    }

    #[cold]
    fn not_an_assignment(&self, name: Span) -> Box<Diagnostic> {
        let (word, error) = (self.tokens.text(name), self.tokens.expected("`:=`"));
        Box::new(match nearest(word, KEYWORDS.iter().map(|it| it.0)) {
            _ if self.tokens.peek() == Some(Token::Relation(Relation::Equal)) => {
                error.with_help("`=` compares, and `:=` assigns")
            }
            Some(keyword) => error.with_help(format!("is `{word}` meant to be `{keyword}`?")),
            None => error,
        })
    }
}
