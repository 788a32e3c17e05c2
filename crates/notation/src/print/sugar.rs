//! Sugar, seen in the core forms that it stands for. Each λ that it made says so, and the sugar is
//! intact as long as the applications around that λ are.

use crate::{Heap, Kind, Tree};
use iswim_syntax::Sugar;

/// The most bindings of a `let` that is shown as one.
const MOST_BINDINGS: usize = 32;

pub enum Sugared {
    /// `if` or `if0`, its test and its branches.
    Choice(&'static str, [Tree; 3]),
    /// `let`, `let*` or `letrec`, each variable with its term, and the body.
    Binding(&'static str, Vec<(Tree, Tree)>, Tree),
}

impl Heap {
    /// The M and N of `(M N)`.
    pub(crate) fn application(&self, form: Tree) -> Option<(Tree, Tree)> {
        let mut parts = self.elements(form).filter(|_| self.kind(form) == Kind::Form);
        parts.next().zip(parts.next()).filter(|_| parts.next().is_none())
    }

    fn sugar(&self, lambda: Tree) -> Option<Sugar> {
        (self.kind(lambda) == Kind::Lambda).then(|| Sugar::from_number(self.cell(lambda).flag))?
    }

    /// What a form was written as, unless the grammar has taken that keyword for its own.
    pub(super) fn sugared(&self, form: Tree) -> Option<Sugared> {
        let Some((function, last)) = self.application(form) else { return self.own_let(form) };
        let sugared = match self.sugar(function) {
            Some(Sugar::Letrec) => self.recursive_binding(function, last),
            Some(Sugar::LetStar | Sugar::LetStarMore) => Some(self.sequential_bindings(form)),
            _ => self.bindings_in_parallel(form).or_else(|| {
                let (function, no) = self.application(function)?;
                let (test, yes) = self.application(function)?;
                self.choice(test, [yes, no, last])
            }),
        };
        sugared.filter(|(Sugared::Choice(word, _) | Sugared::Binding(word, ..))| {
            !self.has_keyword(word)
        })
    }

    /// `(let (λx.N) M)`, which a rule file's `sugar` has made of `(let ([x M]) N)`.
    pub(super) fn own_let(&self, form: Tree) -> Option<Sugared> {
        let [head, scope, term] = self.elements(form).take(4).collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_let = self.kind(head) == Kind::Word && self.spelling(head) == "let";
        let (variable, body) = self.parts(scope);
        (is_let && self.sugar(scope) == Some(Sugar::Let))
            .then(|| Sugared::Binding("let", vec![(variable, term)], body))
    }

    /// `(((test yes) no) 0)`
    pub(super) fn choice(&self, test: Tree, [yes, no, zero]: [Tree; 3]) -> Option<Sugared> {
        let is_intact = self.sugar(no) == Some(Sugar::Else) && self.small_value(zero) == Some(0);
        let operand = self
            .application(test)
            .filter(|&(head, _)| self.primitive(head) == Some(iswim_syntax::Op::IsZero));
        let (word, test) = match (self.sugar(yes).filter(|_| is_intact)?, operand) {
            (Sugar::If0, Some((_, operand))) => ("if0", operand),
            (Sugar::If | Sugar::If0, _) => ("if", test),
            _ => return None,
        };
        Some(Sugared::Choice(word, [test, self.parts(yes).1, self.parts(no).1]))
            .filter(|_| !self.has_keyword(word))
    }

    /// `(((λx.(λy.N)) M1) M2)`
    fn bindings_in_parallel(&self, mut function: Tree) -> Option<Sugared> {
        let mut terms = Vec::new();
        while let Some((inner, term)) =
            self.application(function).filter(|_| terms.len() < MOST_BINDINGS)
        {
            terms.push(term);
            function = inner;
        }
        let mut bindings = Vec::new();
        for term in terms.into_iter().rev() {
            match self.sugar(function) {
                Some(Sugar::LetMore) => {}
                Some(Sugar::Let) if bindings.is_empty() => {}
                _ => return None,
            }
            bindings.push((self.parts(function).0, term));
            function = self.parts(function).1;
        }
        (self.sugar(function) != Some(Sugar::LetMore))
            .then_some(Sugared::Binding("let", bindings, function))
    }

    /// `((λx.((λy.N) M2)) M1)`
    fn sequential_bindings(&self, mut body: Tree) -> Sugared {
        let mut bindings = Vec::new();
        while let Some((function, term)) = self.application(body)
            && (bindings.is_empty() || self.sugar(function) == Some(Sugar::LetStarMore))
            && bindings.len() < MOST_BINDINGS
        {
            bindings.push((self.parts(function).0, term));
            body = self.parts(function).1;
        }
        Sugared::Binding("let*", bindings, body)
    }

    /// `((λf.N) (Z (λf.M)))`
    fn recursive_binding(&self, function: Tree, argument: Tree) -> Option<Sugared> {
        let (_, generator) = self
            .application(argument)
            .filter(|&(_, lambda)| self.sugar(lambda) == Some(Sugar::Recursive))?;
        let ((variable, body), (same, term)) = (self.parts(function), self.parts(generator));
        (self.key(variable) == self.key(same))
            .then(|| Sugared::Binding("letrec", vec![(variable, term)], body))
    }
}
