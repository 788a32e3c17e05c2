//! The first pass: from a term to a [`Analysis`].
//!
//! Nothing here may change which of being stuck, diverging and giving a value comes first. So
//! only values are ever moved, dropped or copied.

mod functions;
mod recursion;

use super::idioms::Idioms;
use super::with_stack;
use crate::code::Interval;
use crate::tree::{Analysis, Binder, Expr, ExprId, FunctionId, Meaning, Variable};
use crate::value::StageId;
use iswim_syntax::{Number, Store, Term, View};
use rustc_hash::FxHashMap;

/// The most expressions and free variables to compile. Flat closures can need far more of the
/// latter than the term has nodes.
const MAX_SIZE: usize = 1 << 24;
/// The deepest nesting to compile.
const MAX_DEPTH: usize = 1 << 21;
/// How many nodes to read in all, when checking how variables are used.
const PATIENCE: usize = 1 << 26;
/// A guess compiles its arms twice, as a lopsided recursion does its function. These bound how deep
/// such copies nest, and how large an arm is.
const MAX_COPIES: u32 = 8;
const MAX_GUESSED_NODES: usize = 2048;

/// The program is past [`MAX_SIZE`] or [`MAX_DEPTH`].
pub struct TooLarge;

type Analysed<T = ExprId> = Result<T, TooLarge>;

/// The tree, and the program's own expression in it.
pub fn analyse(store: &mut Store, program: Term) -> Analysed<(Analysis, ExprId)> {
    let mut analyser = Analyser {
        store,
        tree: Analysis::of(program),
        scope: Vec::with_capacity(16),
        used: Vec::with_capacity(16),
        closed: FxHashMap::default(),
        stages: 0,
        captures: 0,
        depth: 0,
        patience: PATIENCE,
        copies: MAX_COPIES,
    };
    analyser.truths();
    let main = analyser.expr(program)?;
    Ok((analyser.tree, main))
}

struct Analyser<'a> {
    store: &'a mut Store,
    tree: Analysis,
    /// The variables around the term in hand, outermost first.
    scope: Vec<Variable>,
    /// The variables that the unfinished functions have used, the innermost one's last.
    used: Vec<Variable>,
    /// A closed λ may be shared many times over, and is compiled once for each meaning of its variable.
    closed: FxHashMap<(Term, Meaning), FunctionId>,
    stages: StageId,
    captures: usize,
    depth: usize,
    patience: usize,
    copies: u32,
}

/// The N of an application `(M N)`, and the application.
#[derive(Clone, Copy)]
struct Argument {
    term: Term,
    origin: Term,
}

impl Analyser<'_> {
    fn expr(&mut self, term: Term) -> Analysed {
        if self.depth > MAX_DEPTH || self.tree.exprs.len() + self.captures > MAX_SIZE {
            return Err(TooLarge);
        }
        self.depth += 1;
        let expr = with_stack(|| match self.store.view(term) {
            View::Int(number) => Ok(self.tree.add_expr(Expr::Number(number))),
            View::Lam(..) => self.lambda(term),
            View::App(..) => self.application(term),
            View::Prim(op, m, n) => {
                let (a, b) = self.operands(m, n)?;
                Ok(self.tree.add_expr(Expr::Primitive { op, a, b, origin: term }))
            }
            _ if self.is_knot(term) => self.escaping_knot(term),
            _ => self.variable(term),
        });
        self.depth -= 1;
        expr
    }

    fn operands(&mut self, m: Term, n: Option<Term>) -> Analysed<(ExprId, Option<ExprId>)> {
        Ok((self.expr(m)?, n.map(|n| self.expr(n)).transpose()?))
    }

    fn variable(&mut self, term: Term) -> Analysed {
        let Some(variable) = self.lookup(term) else {
            // A free variable is stuck, as `(0 0)` is.
            let zero = self.tree.add_expr(Expr::Number(Number::ZERO));
            return Ok(self.tree.add_expr(Expr::Apply {
                function: zero,
                argument: zero,
                origin: term,
            }));
        };
        self.used.push(variable);
        self.tree[variable].is_used = true;
        Ok(self.tree.add_expr(Expr::Variable(variable)))
    }

    /// `(M N1 ... Nn)`, where M is not an application.
    #[inline(never)]
    fn application(&mut self, term: Term) -> Analysed {
        let (mut head, mut arguments) = (term, Vec::new());
        while let View::App(m, n) = self.store.view(head) {
            arguments.push(Argument { term: n, origin: head });
            head = m;
        }
        arguments.reverse();

        let (mut expr, mut taken) = match self.recursion(arguments[0].origin)? {
            Some(function) => (function, 1),
            None if let Some(function) = self.delayed_recursion(head)? => (function, 0),
            None if head.is_lambda() && !self.is_shared(head) => self.lets(head, &arguments)?,
            None if let Some(branch) = self.branch(head, &arguments)? => branch,
            None if self.is_knot(head) => (self.variable(head)?, 0),
            None => (self.expr(head)?, 0),
        };
        while let rest @ [next, ..] = &arguments[taken..] {
            (expr, taken) = match self.guess(expr, rest)? {
                Some(choice) => (choice, taken + 3),
                None => (self.apply(expr, *next)?, taken + 1),
            };
        }
        Ok(expr)
    }

    fn apply(&mut self, function: ExprId, Argument { term, origin }: Argument) -> Analysed {
        let argument = self.expr(term)?;
        Ok(self.tree.add_expr(Expr::Apply { function, argument, origin }))
    }

    /// `((λX1 ... Xn.M) N1 ... Nn)` binds each X in turn. Gives that, and n.
    #[inline(never)]
    fn lets(&mut self, lambda: Term, arguments: &[Argument]) -> Analysed<(ExprId, usize)> {
        let (mut body, mut values) = (lambda, Vec::with_capacity(1));
        for argument in arguments {
            let Some(inner) = self.store.body(body) else { break };
            if !values.is_empty() && self.is_shared(body) {
                break;
            }
            values.push((self.expr(argument.term)?, self.closed_lambda(argument.term)));
            body = inner;
        }
        let outside = self.scope.len();
        for &(_, closed) in &values {
            self.bind(Binder { closed, ..Binder::default() });
        }
        let mut body = self.expr(body)?;
        for (variable, &(value, _)) in self.scope.drain(outside..).zip(&values).rev() {
            body = self.tree.add_expr(Expr::Let { variable, value, body });
        }
        Ok((body, values.len()))
    }

    /// `((o M N) U V)`, where o gives a boolean, evaluates just one of U and V. If a constant
    /// follows, it goes into both arms, where it opens their thunks.
    #[inline(never)]
    fn branch(&mut self, head: Term, arguments: &[Argument]) -> Analysed<Option<(ExprId, usize)>> {
        let (View::Prim(op, m, n), [u, v, rest @ ..]) = (self.store.view(head), arguments) else {
            return Ok(None);
        };
        if Interval::satisfying(op, 0).is_none() || !u.term.is_value() || !v.term.is_value() {
            return Ok(None);
        }
        let (a, b) = self.operands(m, n)?;
        let dummy = rest.first().copied().filter(|argument| self.is_atom(argument.term));
        let arms = [self.arm(u.term, dummy)?, self.arm(v.term, dummy)?];
        let branch = self.tree.add_expr(Expr::If { op, a, b, origin: head, arms });
        Ok(Some((branch, 2 + usize::from(dummy.is_some()))))
    }

    /// `(C (λd.M) (λd.N) b)` looks like an `if`, so it is compiled both as one and as it stands.
    #[inline(never)]
    fn guess(&mut self, condition: ExprId, arguments: &[Argument]) -> Analysed<Option<ExprId>> {
        let (&[u, v, dummy, ..], 1..) = (arguments, self.copies) else { return Ok(None) };
        let is_constant = dummy.term.is_value() && self.store.reach(dummy.term) == 0;
        let idioms = Idioms(self.store);
        let mut is_small_lambda = |arm: Term| {
            arm.is_lambda() && idioms.is_within(MAX_GUESSED_NODES, arm, &mut self.patience)
        };
        if !(is_constant && is_small_lambda(u.term) && is_small_lambda(v.term)) {
            return Ok(None);
        }
        let copies = self.copies;
        self.copies -= 1;
        let arms = [self.arm(u.term, Some(dummy))?, self.arm(v.term, Some(dummy))?];
        self.copies = 0;
        let variable = self.tree.add_binder(Binder::default());
        let named = self.tree.add_expr(Expr::Variable(variable));
        let neither = [u, v, dummy]
            .into_iter()
            .try_fold(named, |function, next| self.apply(function, next))?;
        self.copies = copies;
        let body = self.tree.add_expr(Expr::Choose { condition: named, arms, neither });
        Ok(Some(self.tree.add_expr(Expr::Let { variable, value: condition, body })))
    }

    /// `V`, or `(V dummy)`.
    fn arm(&mut self, value: Term, dummy: Option<Argument>) -> Analysed {
        match dummy {
            Some(dummy) if value.is_lambda() && !self.is_shared(value) => {
                Ok(self.lets(value, &[dummy])?.0)
            }
            Some(dummy) => {
                let function = self.expr(value)?;
                self.apply(function, dummy)
            }
            None => self.expr(value),
        }
    }

    fn bind(&mut self, binder: Binder) -> Variable {
        let variable = self.tree.add_binder(Binder { outer: self.scope.last().copied(), ..binder });
        self.scope.push(variable);
        variable
    }

    fn lookup(&self, term: Term) -> Option<Variable> {
        let View::Var(index) = self.store.view(term) else { return None };
        self.scope.iter().rev().nth(index as usize).copied()
    }

    /// The closed λ that a term is, or that it names.
    fn closed_lambda(&self, term: Term) -> Option<Term> {
        match self.lookup(term) {
            Some(variable) => self.tree[variable].closed,
            None => (term.is_lambda() && self.store.reach(term) == 0).then_some(term),
        }
    }

    /// Whether it is a value that costs no code to mention twice.
    fn is_atom(&self, term: Term) -> bool {
        term.is_value() && (!term.is_lambda() || self.store.reach(term) == 0)
    }

    /// Whether a λ must stay a function of its own: other places use it, or a branch looks for it.
    fn is_shared(&self, lambda: Term) -> bool {
        self.store.reach(lambda) == 0
            && (self.idioms().truth(lambda).is_some() || self.store.is_definition(lambda))
    }

    fn idioms(&self) -> Idioms<'_> {
        Idioms(self.store)
    }
}
