//! Maya's grammar. A line end separates statements only where one could end.

use crate::lexer::{self, Token};
use crate::numeral;
use crate::syntax::{Digit, Expression, Phrase, Phrases, Program, Statement};
use iswim_language::tokens::{Parsed, Tokens};
use iswim_language::tree::{Id, Variable, deeper};
use iswim_language::{Setting, integers};
use iswim_syntax::{Diagnostic, IBig, MAX_INTEGER_BITS, Op, Source, Span};

/// Reading a digit at a time is quadratic, so a longer numeral is read at once.
const LONGEST_NUMERAL: usize = 20;

struct Parser {
    tokens: Tokens<Token>,
    tree: Phrases,
}

pub fn parse(source: &Source, settings: &[Setting]) -> Parsed<Program> {
    let mut parser = Parser::new(source)?;
    let main = parser.program()?;
    let Parser { tokens, mut tree } = parser;
    let mut initial = vec![None; tree.variables.names().len()];
    for setting in settings {
        if !matches!(setting.name.as_bytes(), [b'a'..=b'z']) {
            return Err(setting.refused("a variable is one of the letters `a` to `z`").into());
        }
        let v = tree.variables.named(&setting.name);
        initial.resize(tree.variables.names().len(), None);
        initial[v.index()] = Some(value_of(setting)?);
    }
    Ok(Program { text: tokens.into_text(), tree, main, initial })
}

fn value_of(setting: &Setting) -> Result<IBig, Diagnostic> {
    let in_maya = || {
        let mut parser = Parser::new(&Source::new("", &setting.value)).ok()?;
        let digits = parser.digits().ok().filter(|_| parser.tokens.peek().is_none())?;
        numeral::read(&digits)
    };
    let refused =
        || setting.refused("the value must be an integer, in decimal or as a Maya numeral");
    integers::decimal(setting).ok().or_else(in_maya).ok_or_else(refused)
}

impl Parser {
    fn new(source: &Source) -> Parsed<Parser> {
        Ok(Parser { tokens: lexer::scan(source)?, tree: Phrases::default() })
    }

    fn program(&mut self) -> Parsed<Phrase> {
        use Token::*;
        self.skip_separators();
        self.tokens.refuse_empty("x ← :|")?;
        let start = self.tokens.span();
        let main =
            if self.tokens.ahead().any(|token| matches!(token, Arrow | If | While | OpenBlock)) {
                let statements = self.statements()?;
                Phrase::Statement(match statements[..] {
                    [only] => only,
                    _ => self.tree.statements.add(
                        Statement::Block(statements),
                        self.tokens.since(start),
                        &[],
                    )?,
                })
            } else {
                Phrase::Expression(self.sum()?)
            };
        self.skip_separators();
        let (span, text) = (self.tokens.span(), self.tokens.text(self.tokens.span()));
        match self.tokens.peek() {
            None => Ok(main),
            Some(Close | CloseBlock) => {
                Err(self.tokens.error(span, format!("this `{text}` closes nothing")).into())
            }
            Some(_) => {
                Err(self.tokens.expected("the end of the program, after its one expression").into())
            }
        }
    }

    fn skip_separators(&mut self) -> bool {
        let mut skipped = false;
        while self.tokens.eat(Token::LineEnd) || self.tokens.eat(Token::Semicolon) {
            skipped = true;
        }
        skipped
    }

    fn skip_line_ends(&mut self) {
        while self.tokens.eat(Token::LineEnd) {}
    }

    /// `Stmt ...`, up to a `}` or the end.
    fn statements(&mut self) -> Parsed<Vec<Id<Statement>>> {
        let mut statements = Vec::new();
        loop {
            let is_separated = self.skip_separators() || statements.is_empty();
            match self.tokens.peek() {
                None | Some(Token::CloseBlock) => return Ok(statements),
                Some(_) if is_separated => statements.push(self.block()?),
                Some(_) => return Err(self.tokens.expected("a line end or `;`").into()),
            }
        }
    }

    fn block(&mut self) -> Parsed<Id<Statement>> {
        let start = self.tokens.span();
        self.tokens.enter()?;
        let statement = deeper(|| self.statement(start))?;
        self.tokens.leave();
        self.tree.statements.add(statement, self.tokens.since(start), &[])
    }

    fn statement(&mut self, start: Span) -> Parsed<Statement> {
        if self.tokens.eat(Token::OpenBlock) {
            let statements = self.statements()?;
            self.tokens.close(Token::CloseBlock, "}", start)?;
            Ok(Statement::Block(statements))
        } else if self.tokens.eat(Token::If) {
            let (e, b1) =
                (self.sum()?, self.after_cup("`∪` and the block for a test that is not zero")?);
            Ok(Statement::If(e, b1, self.after_cup("`∪` and the block for a test that is zero")?))
        } else if self.tokens.eat(Token::While) {
            Ok(Statement::While(self.sum()?, self.after_cup("`∪` and the block to repeat")?))
        } else {
            let v = self.variable("a statement")?;
            self.tokens.expect(Token::Arrow, "`←`")?;
            Ok(Statement::Assign(v, self.sum()?))
        }
    }

    /// `∪ Block`
    fn after_cup(&mut self, what: &str) -> Parsed<Id<Statement>> {
        if self.tokens.ahead().find(|&token| token != Token::LineEnd) == Some(Token::Cup) {
            self.skip_line_ends();
        }
        self.tokens.expect(Token::Cup, what)?;
        self.skip_line_ends();
        self.block()
    }

    fn sum(&mut self) -> Parsed<Id<Expression>> {
        self.chain(&[Op::Add, Op::Sub], |parser| parser.chain(&[Op::Mul], Parser::operand))
    }

    /// Operands with `operators` between them, grouped to the left.
    fn chain(
        &mut self,
        operators: &[Op],
        operand: impl Fn(&mut Parser) -> Parsed<Id<Expression>>,
    ) -> Parsed<Id<Expression>> {
        self.skip_line_ends();
        let start = self.tokens.span();
        let mut e1 = operand(self)?;
        while let Some(&op) = operators.iter().find(|&&op| self.tokens.eat(Token::Operator(op))) {
            self.skip_line_ends();
            let (e2, span) = (operand(self)?, self.tokens.since(start));
            e1 = self.tree.expressions.add(Expression::Operation(e1, op, e2), span, &[e1, e2])?;
        }
        Ok(e1)
    }

    fn operand(&mut self) -> Parsed<Id<Expression>> {
        let start = self.tokens.span();
        if !self.tokens.eat(Token::Open) {
            return self.atom(start);
        }
        self.tokens.enter()?;
        let inside = deeper(|| self.sum())?;
        self.tokens.leave();
        self.skip_line_ends();
        self.tokens.close(Token::Close, ")", start)?;
        Ok(inside)
    }

    #[inline(never)]
    fn atom(&mut self, start: Span) -> Parsed<Id<Expression>> {
        let atom = if self.is_at_digit() {
            let digits = self.digits()?;
            let too_large = || format!("this numeral is past the limit of {MAX_INTEGER_BITS} bits");
            if digits.len() <= LONGEST_NUMERAL {
                Expression::Numeral(digits.into())
            } else {
                let refused = || self.tokens.error(self.tokens.since(start), too_large());
                Expression::LongNumeral(numeral::read(&digits).ok_or_else(refused)?)
            }
        } else {
            Expression::Variable(self.variable("an expression")?)
        };
        self.tree.expressions.add(atom, self.tokens.since(start), &[])
    }

    #[inline(never)]
    fn variable(&mut self, what: &str) -> Parsed<Variable> {
        let span = self.tokens.span();
        self.tokens.expect(Token::Letters, what)?;
        match self.tokens.text(span) {
            letter if letter.len() == 1 => Ok(self.tree.variables.named(letter)),
            word => Err(self
                .tokens
                .error(span, format!("a variable is one letter, not `{word}`"))
                .into()),
        }
    }

    fn is_at_digit(&self) -> bool {
        use Token::*;
        matches!(self.tokens.peek(), Some(Dots(_) | Bars(_) | Digit(_) | Decimal))
    }

    /// `C , C , ...`
    fn digits(&mut self) -> Parsed<Vec<Digit>> {
        let mut digits = vec![self.digit()?];
        while self.tokens.eat(Token::Comma) {
            digits.push(self.digit()?);
        }
        if self.is_at_digit() {
            let help = "a digit is its dots and then its bars, and a comma comes before the next";
            return Err(self.tokens.expected("`,` or an operator").with_help(help).into());
        }
        Ok(digits)
    }

    fn digit(&mut self) -> Parsed<Digit> {
        let start = self.tokens.span();
        match self.tokens.peek() {
            Some(Token::Digit(value)) => {
                return Ok(Digit { dots: value % 5, bars: value / 5, span: self.tokens.advance() });
            }
            Some(Token::Decimal) => return Err(self.decimal(start).into()),
            _ if !self.is_at_digit() => return Err(self.tokens.expected("a digit").into()),
            _ => {}
        }
        let (mut dots, mut bars) = (0_u8, 0_u8);
        while let Some(Token::Dots(more)) = self.tokens.peek() {
            dots = dots.saturating_add(more);
            self.tokens.advance();
        }
        while let Some(Token::Bars(more)) = self.tokens.peek() {
            bars = bars.saturating_add(more);
            self.tokens.advance();
        }
        let span = self.tokens.since(start);
        let (message, help) = match (dots, bars) {
            (5.., _) => ("a digit has at most four dots", "five dots are a bar, `|`"),
            (_, 4..) => ("a digit has at most three bars", "twenty is two digits, `.,∅`"),
            _ => return Ok(Digit { dots, bars, span }),
        };
        Err(self.tokens.error(span, message).with_help(help).into())
    }

    fn decimal(&self, span: Span) -> Diagnostic {
        let error =
            self.tokens.error(span, "Maya's numerals are dots and bars, not decimal digits");
        match self.tokens.text(span).parse::<u64>() {
            Ok(n) => error.with_help(format!("{n} is `{}`", numeral::write(&n.into()))),
            Err(_) => error,
        }
    }
}
