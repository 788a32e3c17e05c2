//! Sugar: each form as the plan of the core term that it stands for.

use super::{Elaborator, Task, Task::*, prelude};
use crate::parse::Parsed;
use crate::parse::lexer::{Keyword, Kind};
use crate::parse::tokens::Items;
use crate::{Diagnostic, Name, Number, Op, Span, Sugar};
use rustc_hash::FxHashSet;

/// `[x M]`
struct Binding {
    name: Name,
    written: Items,
    value: Items,
}

impl Elaborator<'_> {
    pub(super) fn sugar(
        &mut self,
        keyword: Keyword,
        whole: Items,
        rest: Items,
    ) -> Parsed<Vec<Task>> {
        let span = self.tokens.span(whole);
        match keyword {
            Keyword::Define => Err(self.tokens.inner_definition(whole)),
            Keyword::If | Keyword::If0 => {
                let parts = self.parts_of_choice(keyword, whole, rest)?;
                Ok(self.choice(keyword, parts, span))
            }
            Keyword::Let if let Some(plan) = self.let_as_in_rules(rest, span) => Ok(plan),
            Keyword::Let => {
                let (bindings, body) = self.bindings(keyword, whole, rest)?;
                self.parallel_let(&bindings, body, span)
            }
            Keyword::LetStar => {
                let (bindings, body) = self.bindings(keyword, whole, rest)?;
                Ok(sequential_let(&bindings, body, self.let_of_one(span)))
            }
            Keyword::Letrec => {
                let (bindings, body) = self.bindings(keyword, whole, rest)?;
                self.recursive_let(&bindings, body, whole)
            }
        }
    }

    fn parts_of_choice(&self, keyword: Keyword, whole: Items, rest: Items) -> Parsed<[Items; 3]> {
        let tokens = self.tokens;
        if let [test, yes, no] = Vec::from_iter(tokens.terms(rest))[..] {
            return Ok([test, yes, no]);
        }
        Err(match tokens.each(rest).find(|&item| tokens.text(item) == "then") {
            Some(then) => tokens
                .error(then, "this `then` has no `else`")
                .with_help("write `if C then M else N`"),
            None => self.malformed(keyword, whole, "needs a test and two branches"),
        })
    }

    /// `(let (λx.N) M)`, if a rule file has its own `let`.
    fn let_as_in_rules(&self, rest: Items, span: Span) -> Option<Vec<Task>> {
        let [scope, term] = Vec::from_iter(self.tokens.terms(rest))[..] else { return None };
        let is_own = self.has_own("let") && self.is_lambda(scope);
        is_own.then(|| vec![Read(scope), Read(term), Form("let", 2, span)])
    }

    /// `(if C M N)` is `(((C (λd.M)) (λd.N)) 0)`, and `if0` tests `(iszero C)`.
    fn choice(&mut self, keyword: Keyword, [test, yes, no]: [Items; 3], span: Span) -> Vec<Task> {
        let word = if keyword == Keyword::If0 { "if0" } else { "if" };
        if self.has_own(word) {
            return vec![Read(test), Read(yes), Read(no), Form(word, 3, span)];
        } else if self.has_own("if") {
            return vec![
                Read(test),
                Operate(Op::IsZero, span),
                Read(yes),
                Read(no),
                Form("if", 3, span),
            ];
        }
        let d = self.fresh("d");
        let mut plan = vec![Read(test)];
        if keyword == Keyword::If0 {
            plan.push(Operate(Op::IsZero, span));
        }
        let first = if keyword == Keyword::If0 { Sugar::If0 } else { Sugar::If };
        plan.extend([Bind(d), Read(yes), AbstractAs(first), Apply(span)]);
        plan.extend([Bind(d), Read(no), AbstractAs(Sugar::Else), Apply(span)]);
        plan.extend([Push(Number::ZERO.into()), Apply(span)]);
        plan
    }

    /// `(let ([x M1] [y M2]) N)` is `(((λx.(λy.N)) M1) M2)`.
    fn parallel_let(&self, bindings: &[Binding], body: Items, span: Span) -> Parsed<Vec<Task>> {
        let mut seen = FxHashSet::default();
        if let Some(again) = bindings.iter().find(|binding| !seen.insert(binding.name)) {
            let message = format!("this `let` binds `{}` twice", self.tokens.text(again.written));
            let error = self.tokens.error(again.written, message);
            return Err(error.with_help("rename one, or use `let*` to bind one after the other"));
        }
        let mut plan =
            Vec::from_iter(bindings.iter().map(|binding| Bind(binding.name)).chain([Read(body)]));
        plan.extend(
            (0..bindings.len())
                .rev()
                .map(|index| AbstractAs(if index == 0 { Sugar::Let } else { Sugar::LetMore })),
        );
        if self.has_own("let") {
            plan.extend(bindings.iter().map(|binding| Read(binding.value)));
            plan.push(Let(bindings.len(), span));
        } else {
            plan.extend(bindings.iter().flat_map(|binding| [Read(binding.value), Apply(span)]));
        }
        Ok(plan)
    }

    /// The task that makes a `let` of the last two terms: a λ, and what its variable stands for.
    fn let_of_one(&self, span: Span) -> Task {
        if self.has_own("let") { Let(1, span) } else { Apply(span) }
    }

    /// `(letrec ([f M]) N)` is `((λf.N) (Z (λf.M)))`.
    fn recursive_let(
        &mut self,
        bindings: &[Binding],
        body: Items,
        whole: Items,
    ) -> Parsed<Vec<Task>> {
        let &[Binding { name, value, .. }] = bindings else {
            let error = self.tokens.error(whole, "`letrec` binds exactly one function");
            return Err(error.with_help("for mutual recursion, pass one function to the other"));
        };
        if !self.is_lambda(value) {
            let error = self.tokens.error(value, "`letrec` can bind only a λ");
            return Err(error.with_help("use `let` for a value that does not refer to itself"));
        }
        let span = self.tokens.span(whole);
        let mut plan = vec![Bind(name), Read(body), AbstractAs(Sugar::Letrec)];
        let generator = [Bind(name), Read(value), AbstractAs(Sugar::Recursive)];
        if self.has_own("rec") {
            plan.extend(generator);
            plan.push(Form("rec", 1, span));
        } else {
            let z = self.store.name("Z");
            let z = prelude::lookup(z, self.store, self.globals).expect("the prelude defines Z");
            plan.push(Push(z));
            plan.extend(generator);
            plan.push(Apply(span));
        }
        plan.push(self.let_of_one(span));
        Ok(plan)
    }

    pub(super) fn is_lambda(&self, mut items: Items) -> bool {
        while let Some(inside) = self.tokens.inside(items).filter(|inside| !inside.is_empty()) {
            items = inside;
        }
        self.tokens.kind(items) == Kind::Lambda
    }

    /// Splits `([x M] ...) N`.
    fn bindings(
        &mut self,
        keyword: Keyword,
        whole: Items,
        rest: Items,
    ) -> Parsed<(Vec<Binding>, Items)> {
        let tokens = self.tokens;
        if let [name, list, _] = tokens.each(rest).take(3).collect::<Vec<_>>()[..]
            && tokens.kind(name) == Kind::Name
            && tokens.inside(list).and_then(|inside| tokens.inside(tokens.first(inside)?)).is_some()
        {
            let help = format!("write `(letrec ([{0} (λ (x) M)]) ({0} N))`", tokens.text(name));
            return Err(tokens.error(name, "ISWIM has no named `let`").with_help(help));
        }
        let Some((list, body)) =
            tokens.first(rest).and_then(|list| Some((tokens.inside(list)?, rest.after(list))))
        else {
            return Err(self.malformed(keyword, whole, "needs a list of bindings in brackets"));
        };
        let mut bindings = Vec::new();
        for item in tokens.each(list) {
            let parts = tokens.inside(item).and_then(|inside| {
                let written = tokens.first(inside)?;
                Some((written, inside.after(written))).filter(|(_, value)| !value.is_empty())
            });
            let Some((written, value)) = parts else {
                return Err(self.malformed(keyword, item, "needs each binding as `[name term]`"));
            };
            let name = self.binder(written)?;
            if self.is_lambda(value) {
                self.functions.insert(name);
            }
            bindings.push(Binding { name, written, value });
        }
        if body.is_empty() || !tokens.is_one_term(body) {
            return Err(self.malformed(keyword, whole, "needs one term after its bindings"));
        }
        Ok((bindings, body))
    }

    pub(super) fn malformed(&self, keyword: Keyword, items: Items, problem: &str) -> Diagnostic {
        let (word, example) = match keyword {
            Keyword::If => ("if", "`(if (< x 1) 0 x)`"),
            Keyword::If0 => ("if0", "`(if0 x 1 2)`"),
            Keyword::Let => ("let", "`(let ([x 1] [y 2]) (+ x y))` or `let x = 1 in + x x`"),
            Keyword::LetStar => ("let*", "`(let* ([x 1] [y x]) (+ x y))`"),
            Keyword::Letrec => ("letrec", "`(letrec ([f (λn.(f n))]) (f 1))`"),
            Keyword::Define => ("define", "`(define x 1)` or `(define (f x) (+ x 1))`"),
        };
        self.tokens
            .error(items, format!("`{word}` {problem}"))
            .with_help(format!("as in {example}"))
    }
}

/// `(let* ([x M1] [y M2]) N)` is `((λx.((λy.N) M2)) M1)`.
fn sequential_let(bindings: &[Binding], body: Items, join: Task) -> Vec<Task> {
    let enter = bindings.iter().map(|binding| Bind(binding.name));
    let leave = bindings.iter().enumerate().rev().flat_map(|(index, binding)| {
        [
            AbstractAs(if index == 0 { Sugar::LetStar } else { Sugar::LetStarMore }),
            Read(binding.value),
            join,
        ]
    });
    enter.chain([Read(body)]).chain(leave).collect()
}
