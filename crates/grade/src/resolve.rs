//! From an entry's text to a state made of terms and bindings.

use crate::canonical::{Canonical, Values};
use crate::notation as written;
use crate::script::Entry;
use crate::terms::Terms;
use iswim_machine::{Binding, Closure, Env};
use iswim_reduction::Frame;
use iswim_syntax::{Diagnostic, Name, Span, Term, View};
use rustc_hash::FxHashMap;

/// Each closure is read in the scope of its whole environment, so that has a bound.
const MOST_VARIABLES: usize = 10_000;

/// Why an entry is not a state.
pub enum Fault {
    /// It cannot be read.
    Unreadable(Diagnostic),
    /// It can be read, but no run has such a state.
    Impossible(Diagnostic),
}

pub struct State {
    pub control: Closure,
    /// Innermost first.
    pub frames: Vec<Frame<Closure>>,
}

pub struct Resolver<'a> {
    pub terms: Terms<'a>,
    /// Those of all the states so far.
    pub bindings: Vec<Binding>,
    values: Values,
    named: FxHashMap<&'a str, Env>,
}

impl<'a> Resolver<'a> {
    pub fn new(terms: Terms<'a>) -> Resolver<'a> {
        Resolver { terms, bindings: vec![], values: Values::default(), named: FxHashMap::default() }
    }

    pub fn state(&mut self, entry: &Entry) -> Result<State, Fault> {
        self.define(&entry.environments)?;
        let control = self.closure(&entry.state.control);
        let frames = match &entry.state.context {
            written::Context::Term(span) => self.context(*span),
            written::Context::Frames(frames) => frames.iter().map(|it| self.frame(it)).collect(),
        };
        Ok(State { control: control?, frames: frames? })
    }

    /// A state in the form for comparing, which is kept through every collection.
    pub fn canonical(&mut self, state: &State) -> Canonical {
        let store = self.terms.store();
        self.values.extend(store, &self.bindings).iter().for_each(|&value| store.pin(value));
        let canonical = self.values.state(store, &self.bindings, state.control, &state.frames);
        canonical.pin(store);
        canonical
    }

    /// Definitions may be in either order: each after those that it uses, or each before.
    fn define(&mut self, definitions: &[(Span, written::Environment)]) -> Result<(), Fault> {
        let mut define = |(name, env): &(Span, written::Environment)| {
            let env = self.environment(env)?;
            self.named.insert(self.terms.script.text(*name), env);
            Ok(())
        };
        let defined = definitions.iter().take_while(|it| define(it).is_ok()).count();
        let rest = &definitions[defined..];
        rest.iter()
            .rev()
            .try_for_each(&mut define)
            .or_else(|_| rest.iter().try_for_each(&mut define))
    }

    fn environment(&mut self, written: &written::Environment) -> Result<Env, Fault> {
        let script = self.terms.script;
        let undefined = |span| {
            let name = script.text(span);
            let error =
                script.source.error(span, format!("the environment `{name}` is not defined"));
            Fault::Unreadable(
                error.with_help(format!("add a line such as `where {name} = ∅[x←⟨3, ∅⟩]`")),
            )
        };
        let mut env = match written.base {
            Some(span) => *self.named.get(script.text(span)).ok_or_else(|| undefined(span))?,
            None => None,
        };
        for (name, value) in &written.bindings {
            let value = self.value(value)?;
            let name = self.terms.store().name(script.text(*name));
            self.bindings.push(Binding { name, value, rest: env });
            env = Some(self.bindings.len() - 1);
        }
        Ok(env)
    }

    fn closure(&mut self, written: &written::Closure) -> Result<Closure, Fault> {
        let env = self.environment(&written.env)?;
        let chain = std::iter::successors(env, |&index| self.bindings[index].rest);
        let scope: Vec<Name> = chain.map(|index| self.bindings[index].name).collect();
        if scope.len() > MOST_VARIABLES {
            let message = format!("this closure has more than {MOST_VARIABLES} variables");
            return Err(Fault::Unreadable(self.terms.script.source.error(written.term, message)));
        }
        Ok(Closure { term: self.term(written.term, &scope)?, env })
    }

    fn value(&mut self, written: &written::Closure) -> Result<Closure, Fault> {
        let closure = self.closure(written)?;
        match is_value(closure.term) {
            true => Ok(closure),
            false => Err(self.impossible(written.term, "only a value can stand here")),
        }
    }

    fn term(&mut self, span: Span, scope: &[Name]) -> Result<Term, Fault> {
        let term = self.terms.read(span, scope).map_err(Fault::Unreadable)?;
        match self.terms.unbound(term) {
            Some("□") => Err(self.impossible(span, "only a context has a hole")),
            Some(name) => Err(self.impossible(span, &format!("`{name}` is not bound"))),
            None => Ok(term),
        }
    }

    fn frame(&mut self, written: &Frame<written::Closure>) -> Result<Frame<Closure>, Fault> {
        Ok(match written {
            Frame::Arg(n) => Frame::Arg(self.closure(n)?),
            Frame::Fun(v) => Frame::Fun(self.value(v)?),
            Frame::Only(op) => Frame::Only(*op),
            Frame::Left(op, n) => Frame::Left(*op, self.closure(n)?),
            Frame::Right(op, v) => Frame::Right(*op, self.value(v)?),
            _ => unreachable!("the notation has no other frame"),
        })
    }

    /// The hole is read as the one variable in scope, so it is in whichever subterm is open.
    fn context(&mut self, span: Span) -> Result<Vec<Frame<Closure>>, Fault> {
        let hole = self.terms.store().name("□");
        let (mut term, mut frames) = (self.term(span, &[hole])?, Vec::new());
        let store = self.terms.store();
        let flaw = loop {
            let (view, has_hole) = (store.view(term), |term| store.reach(term) > 0);
            let frame;
            (frame, term) = match view {
                View::Var(_) => return Ok(frames.into_iter().rev().collect()),
                _ if view.children().filter(|&it| has_hole(it)).count() != 1 || !has_hole(term) => {
                    break "a context has exactly one hole";
                }
                View::App(m, n) if has_hole(m) => (Frame::Arg(n), m),
                View::App(v, n) if is_value(v) => (Frame::Fun(v), n),
                View::Prim(op, m, rest) if has_hole(m) => (Frame::first_operand(op, rest), m),
                View::Prim(op, v, Some(n)) if is_value(v) => (Frame::Right(op, v), n),
                View::Lam(..) => break "the hole of an evaluation context is never under a λ",
                _ => break "in an evaluation context, all that is left of the hole is a value",
            };
            frames.push(frame.map(Closure::from));
        };
        Err(self.impossible(span, flaw))
    }

    fn impossible(&self, span: Span, reason: &str) -> Fault {
        Fault::Impossible(self.terms.script.source.error(span, reason))
    }
}

/// A variable is a value in the calculus, but not in a machine.
fn is_value(term: Term) -> bool {
    term.is_lambda() || term.as_number().is_some()
}
