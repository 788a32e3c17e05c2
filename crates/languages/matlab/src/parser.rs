//! The grammar of statements, and what is checked of a whole program.

mod errors;
mod expressions;

use crate::array::{Array, Axis};
use crate::lexer::{self, Token};
use crate::syntax::{Block, E, Expression, Main, Phrases, Program, Statement, Subscripts};
use crate::{semantics, subset};
use iswim_language::tokens::{Parsed, Tokens};
use iswim_language::tree::{Id, Variable, deeper};
use iswim_language::{Ending, Setting};
use iswim_syntax::{Diagnostic, Source, Span};

struct Parser {
    tokens: Tokens<Token>,
    tree: Phrases,
    /// Whether a blank may separate elements here: directly within `[ ]`.
    in_brackets: bool,
    /// The variable and the axis that `end` stands for here.
    subscript: Option<(E, Axis)>,
    /// The positions of the brackets that directly hold a comma, in order. An `end` that comes
    /// before the comma has to know.
    lists: Vec<usize>,
    /// The variables that some statement assigns.
    assigned: Vec<Variable>,
    /// The first call of each of the core's functions.
    calls: Vec<(&'static str, Span)>,
}

pub fn parse(source: &Source, settings: &[Setting]) -> Parsed<Program> {
    let tokens = lexer::scan(source)?;
    let mut parser = Parser {
        lists: brackets_with_commas(&tokens),
        tokens,
        tree: Phrases::default(),
        in_brackets: false,
        subscript: None,
        assigned: Vec::new(),
        calls: Vec::new(),
    };
    let main = parser.program()?;
    let mut initial = vec![None; parser.tree.variables.names().len()];
    for setting in settings {
        if !lexer::is_variable(&setting.name) {
            return Err(setting.refused("that is not the name of a MATLAB variable").into());
        }
        let x = parser.tree.variables.named(&setting.name);
        parser.assigned.push(x);
        initial.resize(parser.tree.variables.names().len(), None);
        initial[x.index()] = Some(value_of(setting)?);
    }
    parser.tell_variables_from_functions()?;
    Ok(Program { text: parser.tokens.into_text(), tree: parser.tree, main, initial })
}

fn brackets_with_commas(tokens: &Tokens<Token>) -> Vec<usize> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (position, token) in tokens.ahead().enumerate() {
        match token {
            Token::Open | Token::OpenBracket => open.push(position),
            Token::Close | Token::CloseBracket => drop(open.pop()),
            Token::Comma => found.extend(open.last()),
            _ => {}
        }
    }
    found.sort_unstable();
    found
}

fn value_of(setting: &Setting) -> Result<Array, Diagnostic> {
    let program = parse(&Source::new("the value", &setting.value), &[]);
    let program = program.map_err(|error| setting.refused(error.message()))?;
    let Main::Expression(e) = program.main else {
        return Err(setting.refused("the value must be an expression, such as 7, [1 2] or 'ab'"));
    };
    semantics::constant(&program, e).map_err(|ending| match *ending {
        Ending::Stuck(error) => setting.refused(error.message()),
        _ => setting.refused("the value is too large"),
    })
}

impl Parser {
    fn program(&mut self) -> Parsed<Main> {
        use Token::*;
        self.skip_separators();
        self.tokens.refuse_empty("v = [1 2 3]; x = v(2)")?;
        let has_statement =
            self.tokens.ahead().any(|token| matches!(token, Equals | If | For | While));
        if has_statement || self.is_at_call("disp") {
            let block = self.block()?;
            return match self.tokens.peek() {
                None => Ok(Main::Statements(block)),
                Some(_) => Err(self.unopened()),
            };
        }
        let start = self.tokens.span();
        let e = self.expression()?;
        match (self.skip_separators(), self.tokens.peek()) {
            (_, None) => Ok(Main::Expression(e)),
            (_, Some(Close | CloseBracket | End)) => Err(self.unopened()),
            (false, Some(next)) if next != Name => Err(self.expected("an operator")),
            _ => Err(self.not_a_statement(start, e)),
        }
    }

    fn skip_separators(&mut self) -> bool {
        let mut skipped = false;
        while [Token::LineEnd, Token::Semicolon, Token::Comma]
            .iter()
            .any(|&separator| self.tokens.eat(separator))
        {
            skipped = true;
        }
        skipped
    }

    /// Statements, up to `elseif`, `else`, `end` or the end of the program.
    fn block(&mut self) -> Parsed<Block> {
        let mut block = Vec::new();
        self.tokens.enter()?;
        loop {
            let is_separated = self.skip_separators() || block.is_empty();
            match self.tokens.peek() {
                None | Some(Token::ElseIf | Token::Else | Token::End) => break,
                Some(_) if is_separated => block.push(deeper(|| self.statement())?),
                Some(Token::Close | Token::CloseBracket) => return Err(self.unopened()),
                Some(_) => return Err(self.expected("an operator, `;`, `,` or a line end")),
            }
        }
        self.tokens.leave();
        Ok(block)
    }

    fn statement(&mut self) -> Parsed<Id<Statement>> {
        let start = self.tokens.span();
        let statement = if self.tokens.eat(Token::If) {
            let mut arms = vec![(self.test()?, self.block()?)];
            while self.tokens.eat(Token::ElseIf) {
                arms.push((self.test()?, self.block()?));
            }
            let otherwise = if self.tokens.eat(Token::Else) { Some(self.block()?) } else { None };
            self.close(Token::End, "end", start)?;
            Statement::If(arms, otherwise)
        } else if self.tokens.eat(Token::For) {
            let ((x, e), body) = (self.loop_header()?, self.block()?);
            self.close(Token::End, "end", start)?;
            Statement::For(x, e, body)
        } else if self.tokens.eat(Token::While) {
            let (e, body) = (self.test()?, self.block()?);
            self.close(Token::End, "end", start)?;
            Statement::While(e, body)
        } else {
            self.simple_statement(start)?
        };
        self.tree.statements.add(statement, self.tokens.since(start), &[])
    }

    fn test(&mut self) -> Parsed<E> {
        let e = self.expression()?;
        if self.tokens.peek() == Some(Token::Equals) {
            let error = self.tokens.error(self.tokens.span(), "a test cannot be an assignment");
            return Err(error.with_help("`=` assigns, and `==` compares").into());
        }
        Ok(e)
    }

    /// `x = e` or `(x = e)`
    #[inline(never)]
    fn loop_header(&mut self) -> Parsed<(Variable, E)> {
        let (start, is_bracketed) = (self.tokens.span(), self.tokens.eat(Token::Open));
        let name = self.tokens.span();
        self.tokens.expect(Token::Name, "the loop's variable")?;
        self.tokens.expect(Token::Equals, "`=`")?;
        let x = self.tree.variables.named(self.tokens.text(name));
        self.assigned.push(x);
        let e = self.expression()?;
        if is_bracketed {
            self.close(Token::Close, ")", start)?;
        }
        Ok((x, e))
    }

    #[inline(never)]
    fn simple_statement(&mut self, start: Span) -> Parsed<Statement> {
        if self.is_at_call("disp") {
            self.tree.output = Some(self.tree.variables.named("*output*"));
            let [e] = self.arguments("disp")?;
            return Ok(Statement::Disp(e));
        }
        let target = self.expression()?;
        if !self.tokens.eat(Token::Equals) {
            return Err(self.not_a_statement(start, target));
        }
        let e = self.expression()?;
        let (nodes, whole) = (&self.tree.expressions, self.tokens.since(start));
        let is_whole = |i| matches!(nodes[i], Expression::Whole(..));
        let (variable, subscripts) = match nodes[target] {
            Expression::Access(variable, subscripts) => (variable, Some(subscripts)),
            _ => (target, None),
        };
        let (x, statement) = match (&nodes[variable], subscripts, &nodes[e]) {
            (&Expression::Variable(x), None, _) => (x, Statement::Assign(x, e)),
            (Expression::Matrix(_), ..) => {
                return Err(self.outside(whole, "assignment to several variables"));
            }
            (Expression::Column(_), ..) => return Err(self.colon_in_target(target)),
            (_, Some(Subscripts::Two(i, j)), _) if is_whole(i) || is_whole(j) => {
                return Err(self.colon_in_target(target));
            }
            (_, Some(_), Expression::Matrix(rows)) if rows.is_empty() => {
                return Err(self.outside(whole, "deletion by `= []`"));
            }
            (_, Some(_), Expression::Text(text)) if text.is_empty() => {
                return Err(self.outside(whole, "deletion by `= ''`"));
            }
            (&Expression::Variable(x), Some(subscripts), _) => {
                (x, Statement::Update(x, subscripts, e))
            }
            _ => {
                let message = "only a variable, or elements of one, can be assigned to";
                return Err(self.tokens.error(nodes.span(target), message).into());
            }
        };
        self.assigned.push(x);
        Ok(statement)
    }

    /// As in a MATLAB function, a name that is assigned anywhere is a variable everywhere.
    fn tell_variables_from_functions(&self) -> Parsed<()> {
        let variables = &self.tree.variables;
        let mut is_settled = vec![false; variables.names().len()];
        for &x in &self.assigned {
            is_settled[x.index()] = true;
            if let Some(&(name, span)) = self.calls.iter().find(|call| call.0 == &variables[x]) {
                return Err(self
                    .outside(span, &format!("using `{name}` as both a variable and a function")));
            }
        }
        for (node, span) in self.tree.expressions.iter() {
            let &Expression::Variable(x) = node else { continue };
            let name = &variables[x];
            if std::mem::replace(&mut is_settled[x.index()], true) {
                continue;
            } else if subset::FUNCTIONS.contains(&name) {
                return Err(self
                    .tokens
                    .error(span, format!("`{name}` needs arguments in `( )`"))
                    .into());
            } else if subset::is_other_function(name) {
                return Err(self.outside(span, &format!("the function `{name}`")));
            }
        }
        Ok(())
    }

    fn close(&mut self, kind: Token, closer: &str, opener: Span) -> Parsed<()> {
        match self.tokens.peek() {
            Some(Token::Outside | Token::Unclosed) => Err(self.expected(closer)),
            _ => self.tokens.close(kind, closer, opener),
        }
    }
}
