//! The grammar of a state. Its terms are only marked out here, as their scopes may come later.

use crate::cursor::{CLOSERS, Cursor, Parsed};
use iswim_machine::Notation;
use iswim_reduction::Frame;
use iswim_syntax::{Op, Span};

/// Closures within environments within closures. This bounds the only recursion in the grader.
const MOST_NESTED: usize = 64;
const EMPTY_ENVIRONMENTS: [&str; 4] = ["∅", "ø", "Ø", "empty"];
/// Between a variable and its value. A name may hold the later ones, so those are tried last.
const BINDS: [&str; 8] = ["←", "↦", "<-", "|->", ":=", "=", "->", ":"];

pub struct State {
    pub control: Closure,
    pub context: Context,
}

pub enum Context {
    /// A term with a hole.
    Term(Span),
    /// Innermost first.
    Frames(Vec<Frame<Closure>>),
}

pub struct Closure {
    pub term: Span,
    pub env: Environment,
}

/// A named environment, or else `∅`, extended with these bindings in order.
#[derive(Default)]
pub struct Environment {
    pub base: Option<Span>,
    pub bindings: Vec<(Span, Closure)>,
}

impl From<Span> for Closure {
    fn from(term: Span) -> Closure {
        Closure { term, env: Environment::default() }
    }
}

pub fn shape(notation: Notation) -> &'static str {
    match notation {
        Notation::Context => "⟨M, E⟩ or <M, E>",
        Notation::Continuation => "⟨M, κ⟩ or <M, κ>",
        Notation::Closures => "⟨⟨M, ρ⟩, κ⟩ or <<M, ρ>, κ>",
        _ => "as the whole program",
    }
}

impl Cursor<'_> {
    /// A state in angle brackets.
    pub fn state(&mut self, notation: Notation) -> Parsed<State> {
        let closer = self.open().ok_or_else(|| self.expected("a state"))?;
        let control = self.part(notation, None)?;
        self.expect(",")?;
        let context = match notation {
            Notation::Context => Context::Term(self.term(Some(closer))?),
            _ => Context::Frames(self.continuation(notation)?),
        };
        self.close(closer)?;
        Ok(State { control, context })
    }

    /// A term or a closure, whichever this notation has.
    fn part(&mut self, notation: Notation, closer: Option<char>) -> Parsed<Closure> {
        match notation {
            Notation::Closures => self.closure(closer, 0),
            _ => self.term(closer).map(Closure::from),
        }
    }

    fn continuation(&mut self, notation: Notation) -> Parsed<Vec<Frame<Closure>>> {
        let (mut frames, mut closers) = (Vec::new(), Vec::new());
        while !self.eat(&["mt", "□", "[]"]) {
            closers.push(self.open().ok_or_else(|| self.expected("`mt` or a frame"))?);
            let frame: fn(Closure) -> Frame<Closure> = if self.eat(&["arg", "ar"]) {
                Frame::Arg
            } else if self.eat(&["fun", "fn"]) {
                Frame::Fun
            } else if self.eat(&["opd", "op", "narg"]) {
                frames.push(self.operands(notation)?);
                continue;
            } else {
                return Err(self.expected("`ar`, `fn` or `op`"));
            };
            self.expect(",")?;
            frames.push(frame(self.part(notation, None)?));
            self.expect(",")?;
        }
        closers.into_iter().rev().try_for_each(|closer| self.close(closer))?;
        Ok(frames)
    }

    /// `, ⟨V ... o⟩, ⟨N ...⟩,`
    fn operands(&mut self, notation: Notation) -> Parsed<Frame<Closure>> {
        self.expect(",")?;
        self.skip_blank();
        let start = self.at;
        self.open().ok_or_else(|| self.expected("`⟨V ... o⟩`"))?;
        let is_closure = notation == Notation::Closures && { *self }.open().is_some();
        let is_closure = is_closure && !matches!({ *self }.primitive(), Some((_, None)));
        let closure = is_closure.then(|| self.closure(None, 0)).transpose()?;
        let misplaced = "expected any finished operand and then the primitive, as in `⟨3 +⟩`";
        let (op, term) =
            self.primitive().ok_or_else(|| self.error(self.since(start), misplaced))?;
        self.expect(",")?;

        let closer = self.open().ok_or_else(|| self.expected("`⟨N ...⟩`"))?;
        let is_empty = { *self }.eat(&[closer.encode_utf8(&mut [0; 4])]);
        let to_do = if is_empty { None } else { Some(self.part(notation, Some(closer))?) };
        self.close(closer)?;
        let frame = match (op.arity(), closure, term.map(Closure::from), to_do) {
            (1, None, None, None) => Frame::Only(op),
            (2, None, None, Some(n)) => Frame::Left(op, n),
            (2, Some(v), None, None) | (2, None, Some(v), None) => Frame::Right(op, v),
            _ => {
                let others = if op.arity() == 1 { "no operand" } else { "one operand" };
                let message =
                    format!("a frame of `{}` holds {others} beside the control", op.symbol());
                return Err(self.error(self.since(start), message));
            }
        };
        self.expect(",")?;
        Ok(frame)
    }

    /// `V o⟩` or `o⟩`. It is read from its end, as `o` may be `>`.
    fn primitive(&mut self) -> Option<(Op, Option<Span>)> {
        self.skip_blank();
        let (start, all) = (self.at, self.take_while(|c| c != ','));
        let inside = self.text(all).trim_end().strip_suffix(CLOSERS).unwrap_or_default().trim_end();
        let word = inside.rsplit(|c: char| c.is_whitespace() || c == ')').next().unwrap_or(inside);
        let value = inside[..inside.len() - word.len()].trim_end();
        Some((
            Op::from_symbol(word)?,
            (!value.is_empty()).then(|| Span::new(start..start + value.len())),
        ))
    }

    /// `⟨M, ρ⟩`, or `M` for `⟨M, ∅⟩`.
    fn closure(&mut self, outer_closer: Option<char>, nesting: usize) -> Parsed<Closure> {
        let Some(closer) = self.open() else { return self.term(outer_closer).map(Closure::from) };
        let term = self.term(None)?;
        if nesting == MOST_NESTED {
            let error =
                self.error(term, format!("closures are nested more than {MOST_NESTED} deep"));
            return Err(error.with_help("name an environment: `where ρ1 = ∅[x←⟨3, ∅⟩]`"));
        }
        self.expect(",")?;
        let env = self.environment(nesting + 1)?;
        self.close(closer)?;
        Ok(Closure { term, env })
    }

    /// `∅`, a name, or `{x←v, …}`; then any number of `[x←v, …]`.
    pub fn environment(&mut self, nesting: usize) -> Parsed<Environment> {
        self.skip_blank();
        let (start, name) = (self.at, self.environment_name());
        let is_named = self.at > start && !EMPTY_ENVIRONMENTS.contains(&self.text(name));
        let mut bindings = Vec::new();
        while !self.at_line_end() && self.rest().starts_with(['[', '{']) {
            let opener = self.take(1);
            let closer = if self.text(opener) == "[" { "]" } else { "}" };
            while !self.eat(&[closer]) {
                bindings.push((self.variable()?, self.closure(None, nesting)?));
                if !self.eat(&[","]) && !{ *self }.eat(&[closer]) {
                    return Err(self.expected(&format!("`{closer}`")));
                }
            }
        }
        if self.text(self.since(start)).trim().is_empty() {
            return Err(self.expected("an environment, such as `∅` or `{}`"));
        }
        Ok(Environment { base: is_named.then_some(name), bindings })
    }

    pub fn environment_name(&mut self) -> Span {
        self.take_while(|c| c.is_alphanumeric() || matches!(c, '∅' | '_' | '\''))
    }

    /// `x←`
    fn variable(&mut self) -> Parsed<Span> {
        self.skip_blank();
        let mut ahead = *self;
        let whole = ahead.take_while(|c| !c.is_whitespace() && !"⟨⟩()[]{},".contains(c));
        let word = self.text(whole);
        if !word.is_empty() && ahead.eat(&BINDS) {
            *self = ahead;
            return Ok(whole);
        }
        // In `x<-<-3, {}>`, the second `<-` is the start of a closure.
        let is_binding = |before: &&str| BINDS.iter().any(|binds| before.ends_with(binds));
        let before_closure = word.rsplit_once("<-").map(|(before, _)| before).filter(is_binding);
        let word = before_closure.unwrap_or(word);
        let found =
            BINDS.iter().find_map(|&binds| Some((word.rfind(binds).filter(|&at| at > 0)?, binds)));
        let (length, binds) =
            found.ok_or_else(|| self.expected("a binding, such as `x←⟨3, ∅⟩`"))?;
        let name = self.take(length);
        self.take(binds.len());
        Ok(name)
    }
}
