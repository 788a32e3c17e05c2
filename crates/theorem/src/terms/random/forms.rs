//! Terms with the forms that a rule file adds, at the types at which those were found to work.

use super::{Generator, Type};
use crate::terms::language::{Form, Piece, Signature, fill, holes};

impl<'a> Generator<'a> {
    fn signatures(&self) -> &'a [Signature] {
        self.language.map_or(&[], |language| &language.signatures)
    }

    fn forms(&self) -> &'a [Form] {
        self.language.map_or(&[], |language| &language.forms)
    }

    /// The type of some value that only a new form makes.
    pub(super) fn made_type(&mut self) -> Option<Type> {
        let made = Vec::from_iter(
            self.signatures().iter().filter(|signature| signature.result != Type::Int),
        );
        (!made.is_empty() && self.chance(self.novelty)).then(|| self.pick(&made).result.clone())
    }

    /// A form that ISWIM lacks, if there is one that can have this type.
    pub(super) fn new_form(&mut self, wanted: &Type, size: u32) -> Option<String> {
        let fits = |signature: &&Signature| {
            signature.result == *wanted
                || (signature.result == Type::Int && (size > 0 || !matches!(wanted, Type::Made(_))))
        };
        let fitting = Vec::from_iter(self.signatures().iter().filter(fits));
        let all =
            Vec::from_iter((0..self.forms().len()).filter(|&index| self.forms()[index].is_new));
        // A form that is stuck however it was tried must be tested too.
        if size > 0 && !all.is_empty() && self.chance(self.slips + 2) {
            let form = &self.forms()[self.pick(&all)];
            let types = Vec::from_iter(
                holes(form).map(|_| Type::curried(&[self.some_type(1)], &Type::Int)),
            );
            let is_term = |piece: &Piece| *piece == Piece::Term;
            let types = Vec::from_iter(holes(form).zip(types).map(|((_, piece), function)| {
                if is_term(piece) { self.some_type(1) } else { function }
            }));
            return Some(self.instance(form, &types, wanted, size));
        }
        // The first signature of a form is its plainest, and holds no type that it makes.
        let form = (!fitting.is_empty()).then(|| self.pick(&fitting).form)?;
        let form = if self.chance(50) {
            form
        } else {
            Some(self.pick(&all))
                .filter(|&other| fitting.iter().any(|known| known.form == other))
                .unwrap_or(form)
        };
        let own = Vec::from_iter(fitting.into_iter().filter(|signature| signature.form == form));
        let signature = if size == 0 || self.chance(60) { own[0] } else { self.pick(&own) };
        let at = if signature.result == Type::Int { wanted } else { &Type::Int };
        let types = Vec::from_iter(signature.holes.iter().map(|hole| hole.at(at)));
        let text = self.instance(&self.forms()[form], &types, at, size);
        Some(match &signature.within {
            Some((before, after)) if *at == Type::Int => {
                format!("{before}(- {} {text}){after}", self.term(at, size / 2))
            }
            Some((before, after)) => format!("{before}{text}{after}"),
            None => text,
        })
    }

    fn instance(&mut self, form: &Form, types: &[Type], variables: &Type, size: u32) -> String {
        let (each, outside) = (size / types.len().max(1) as u32, self.scope.len());
        let needs_variable = form.pieces.contains(&Piece::Variable);
        let known = self.visible(|its_type| its_type == variables);
        let is_new = needs_variable && (known.is_empty() || self.chance(25));
        let name = if is_new || known.is_empty() { self.name() } else { self.pick(&known).0 };
        let first = is_new.then(|| self.leaf(variables));
        if is_new {
            self.scope.push((name.clone(), variables.clone()));
        }
        let text = fill(form, |piece, hole| match (piece, hole.map(|hole| &types[hole])) {
            (Piece::Bind, Some(Type::Fun(parameter, result))) => {
                self.lambda(&[Type::clone(parameter)], result, each)
            }
            (_, Some(Type::Fun(parameter, result)))
                if matches!(**parameter, Type::Fun(..)) && self.chance(60) =>
            {
                self.caller(parameter, result, each)
            }
            (_, Some(wanted @ Type::Fun(..))) if self.chance(70) => self.introduction(wanted, each),
            (_, Some(wanted)) => self.term(wanted, each),
            (Piece::Variable, _) => name.clone(),
            (Piece::Integer, _) => self.integer(),
            (Piece::Bind, _) => {
                let name = self.name();
                format!("(λ{}.", self.scope.push_mut((name, Type::Int)).0)
            }
            _ => self.scope.pop().map_or(String::new(), |_| ")".into()),
        });
        self.scope.truncate(outside);
        // Whatever the form does to its variable is seen afterwards, through a closure from before.
        let Some(first) = first else { return text };
        if *variables == Type::Int {
            format!("((λ{name}.(λp q.- q (* 2 (p 0))) (λp.{name}) {text}) {first})")
        } else {
            format!("((λ{name}.(λp q.p 0) (λp.{name}) {text}) {first})")
        }
    }

    /// A λ that is sure to call the function that it is given: at once, or within other work, or only
    /// when the function that it gives back is called.
    fn caller(&mut self, function: &Type, result: &Type, size: u32) -> String {
        let bound = [(self.name(), function.clone())];
        let body = self.within(&bound, |generator| {
            let (name, arguments) = (&bound[0].0, function.arguments_for(result)?);
            let call = generator.applied(name, &arguments, size / 2);
            Some(match result {
                Type::Int if generator.chance(80) => {
                    format!("(- {} {call})", generator.term(result, size / 2))
                }
                Type::Fun(..) if generator.chance(60) => format!("(λq.{call} q)"),
                _ => call,
            })
        });
        body.map_or_else(
            || self.lambda(std::slice::from_ref(function), result, size),
            |body| format!("(λ{}.{body})", bound[0].0),
        )
    }

    /// A function that a new form gives, called twice. Whatever it holds outlives that form.
    pub(super) fn outlived_form(&mut self, size: u32) -> Option<String> {
        let function = self.new_form(&Type::curried(&[Type::Int], &Type::Int), size)?;
        Some(format!("((λp.- (p 1) (p {})) {function})", self.integer()))
    }

    /// Any term of the grammar at all. `size` counts its forms.
    pub(super) fn untyped(&mut self, size: u32, is_root: bool) -> String {
        let has_scope = !self.scope.is_empty();
        let holes =
            |form: &Form| form.pieces.iter().filter(|piece| **piece == Piece::Term).count() as u32;
        let is_lambda = |form: &Form| form.pieces[0] == Piece::Bind;
        let usable = Vec::from_iter(
            self.forms().iter().filter(|form| has_scope || !form.pieces.contains(&Piece::Variable)),
        );
        // The many primitives count as few, and a program that is a λ does nothing.
        let weight = |form: &Form| match (size, holes(form)) {
            (0, 0) => 1000,
            (0, _) => u32::from(is_lambda(form) && !has_scope),
            (_, 0) => 2,
            _ if is_lambda(form) && is_root => 1,
            _ if form.primitive.is_some() => 3,
            _ => 24,
        };
        let total: u32 = usable.iter().map(|form| weight(form)).sum();
        let mut rank = self.below(total.max(1));
        let mut chosen = None;
        for form in usable {
            if rank < weight(form) {
                chosen = Some(form);
                break;
            }
            rank -= weight(form);
        }
        let Some(form) = chosen else { return "0".into() };
        let mut pieces = Vec::new();
        for piece in &form.pieces {
            pieces.push(match piece {
                Piece::Text(words) => words.clone(),
                Piece::Term => self.untyped(size.saturating_sub(1) / holes(form), false),
                Piece::Variable => self.pick(&self.scope.clone()).0,
                Piece::Integer => self.below(4).to_string(),
                Piece::Bind => {
                    let name = self.name();
                    format!("(λ{}.", self.scope.push_mut((name, Type::Hidden)).0)
                }
                Piece::Unbind => self.scope.pop().map_or(String::new(), |_| ")".into()),
            });
        }
        pieces.concat()
    }
}
