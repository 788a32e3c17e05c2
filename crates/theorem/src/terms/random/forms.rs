//! The forms that a rule file adds. Nothing is known of them, so each is first tried with terms of
//! several types in its holes. Those with which it does not get stuck are its signatures.

use super::{Generator, Type};
use crate::engines;
use crate::terms::language::{Form, Piece};
use iswim_rewrite::{Ending, Rules};
use iswim_syntax::Source;
use std::sync::Arc;

/// The most ways to fill a form that are tried, and the steps that each is given.
const MOST_PROBES: usize = 400;
const PROBE_STEPS: usize = 300;
const MOST_MADE: usize = 3;

/// A form, the type of each of its holes, and its own.
pub struct Signature {
    form: usize,
    holes: Vec<Type>,
    result: Type,
    /// The text before and after it, if it works only within another form, as `shift` does.
    within: Option<(String, String)>,
}

/// The holes of a form that are given a type. A λ around a term is one hole.
fn holes(form: &Form) -> impl Iterator<Item = (usize, &Piece)> {
    let is_body = |at: usize| at > 0 && form.pieces[at - 1] == Piece::Bind;
    form.pieces.iter().enumerate().filter(move |&(at, piece)| match piece {
        Piece::Term => !is_body(at),
        Piece::Bind => form.pieces[at + 1] == Piece::Term,
        _ => false,
    })
}

/// The text of a form. `write` is given each piece that varies, with its number among the holes.
fn fill(form: &Form, mut write: impl FnMut(&Piece, Option<usize>) -> String) -> String {
    let places: Vec<usize> = holes(form).map(|(at, _)| at).collect();
    let (mut text, mut at) = (String::new(), 0);
    while let Some(piece) = form.pieces.get(at) {
        let hole = places.iter().position(|&it| it == at);
        text += &if let Piece::Text(words) = piece { words.clone() } else { write(piece, hole) };
        at += if *piece == Piece::Bind && hole.is_some() { 3 } else { 1 };
    }
    text
}

pub fn learn(forms: &[Form], rules: &Arc<Rules>) -> Vec<Signature> {
    let function = |parameter| Type::curried(&[parameter], &Type::Int);
    // Each type, with a term that fails wherever some other type is needed.
    let mut samples = vec![
        (Type::Int, "7".to_owned()),
        (function(Type::Int), "(λx.(+ x 1))".into()),
        (function(function(Type::Int)), "(λf.(+ (f 7) 1))".into()),
        (Type::Bool, "(λx.(λy.x))".into()),
    ];
    let mut signatures: Vec<Signature> = Vec::new();
    // The second round tries the values that the first has found forms to make, such as pairs. Each
    // later one tries the forms that are still stuck within a form that is not.
    let mut rounds: Vec<Option<(String, String)>> = vec![None, None];
    for round in 0.. {
        let Some(within) = rounds.get(round).cloned() else { break };
        let (known, (before, after)) = (samples.clone(), within.clone().unwrap_or_default());
        for (index, form) in forms.iter().enumerate().filter(|(_, form)| form.is_new) {
            if within.is_some() && signatures.iter().any(|it| it.form == index) {
                continue;
            }
            let count = holes(form).count() as u32;
            for number in 0..known.len().saturating_pow(count).min(MOST_PROBES) {
                let chosen = Vec::from_iter(
                    (0..count)
                        .map(|it| &known[number / known.len().saturating_pow(it) % known.len()]),
                );
                let holes_fit = holes(form)
                    .zip(&chosen)
                    .all(|((_, piece), it)| *piece == Piece::Term || matches!(it.0, Type::Fun(..)));
                let types = Vec::from_iter(chosen.iter().map(|it| it.0.clone()));
                if !holes_fit || signatures.iter().any(|it| it.form == index && it.holes == types) {
                    continue;
                }
                let text = fill(form, |piece, hole| match (piece, hole) {
                    (_, Some(hole)) => chosen[hole].1.clone(),
                    (Piece::Bind, _) => "(λy.".into(),
                    (Piece::Unbind, _) => ")".into(),
                    (Piece::Variable, _) => "z".into(),
                    _ => "7".into(),
                });
                let result = match () {
                    _ if has_answer(rules, &format!("(+ {before}{text}{after} 1)")) => Type::Int,
                    _ if within.is_none() && has_answer(rules, &text) => Type::Made(index),
                    _ => continue,
                };
                if samples.len() < 4 + MOST_MADE && !samples.iter().any(|it| it.0 == result) {
                    samples.push((result.clone(), text.clone()));
                }
                if round == 0 && result == Type::Int && types == [Type::Int] {
                    let around = text.rsplit_once(&samples[0].1);
                    rounds.extend(around.map(|(a, b)| Some((a.into(), b.into()))));
                }
                let within = within.clone();
                signatures.push(Signature { form: index, holes: types, result, within });
            }
        }
    }
    signatures
}

/// Whether a term, in which z is 7, ends in an answer: on the semantics that the file refines, as
/// its own rules may be wrong, unless that lacks the form.
fn has_answer(rules: &Arc<Rules>, text: &str) -> bool {
    let source = Source::new("probe", &format!("((λz.{text}) 7)"));
    let read =
        [rules.definition(), rules].into_iter().find_map(|it| Some((it, it.parse(&source).ok()?)));
    read.is_some_and(|(rules, program)| {
        engines::with(rules, |engine| {
            engine.load(program.store(), program.term());
            matches!(
                (0..PROBE_STEPS).find_map(|_| engines::probe_step(engine).err()),
                Some(Ending::Final(_))
            )
        })
    })
}

impl Type {
    /// The same type with another in the place of `Int`, as a form may work at any.
    fn at(&self, other: &Type) -> Type {
        match self {
            Type::Int => other.clone(),
            Type::Fun(parameter, result) => {
                Type::curried(&[parameter.at(other)], &result.at(other))
            }
            _ => self.clone(),
        }
    }
}

impl<'a> Generator<'a> {
    fn signatures(&self) -> &'a [Signature] {
        self.language.map_or(&[], |it| &it.signatures)
    }

    fn forms(&self) -> &'a [Form] {
        self.language.map_or(&[], |it| &it.forms)
    }

    /// The type of some value that only a new form makes.
    pub(super) fn made_type(&mut self) -> Option<Type> {
        let made = Vec::from_iter(self.signatures().iter().filter(|it| it.result != Type::Int));
        (!made.is_empty() && self.chance(self.novelty)).then(|| self.pick(&made).result.clone())
    }

    /// A form that ISWIM lacks, if there is one that can have this type.
    pub(super) fn new_form(&mut self, wanted: &Type, size: u32) -> Option<String> {
        let fits = |it: &&Signature| {
            it.result == *wanted
                || (it.result == Type::Int && (size > 0 || !matches!(wanted, Type::Made(_))))
        };
        let fitting = Vec::from_iter(self.signatures().iter().filter(fits));
        let all = Vec::from_iter((0..self.forms().len()).filter(|&it| self.forms()[it].is_new));
        // A form that is stuck however it was tried must be tested too.
        if size > 0 && !all.is_empty() && self.chance(self.slips + 2) {
            let form = &self.forms()[self.pick(&all)];
            let types = Vec::from_iter(
                holes(form).map(|_| Type::curried(&[self.some_type(1)], &Type::Int)),
            );
            let is_term = |piece: &Piece| *piece == Piece::Term;
            let types = Vec::from_iter(
                holes(form)
                    .zip(types)
                    .map(|((_, piece), it)| if is_term(piece) { self.some_type(1) } else { it }),
            );
            return Some(self.instance(form, &types, wanted, size));
        }
        // The first signature of a form is its plainest, and holds no type that it makes.
        let form = (!fitting.is_empty()).then(|| self.pick(&fitting).form)?;
        let form = if self.chance(50) {
            form
        } else {
            Some(self.pick(&all))
                .filter(|&it| fitting.iter().any(|known| known.form == it))
                .unwrap_or(form)
        };
        let own = Vec::from_iter(fitting.into_iter().filter(|it| it.form == form));
        let signature = if size == 0 || self.chance(60) { own[0] } else { self.pick(&own) };
        let at = if signature.result == Type::Int { wanted } else { &Type::Int };
        let types = Vec::from_iter(signature.holes.iter().map(|it| it.at(at)));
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
        let known = self.visible(|it| it == variables);
        let is_new = needs_variable && (known.is_empty() || self.chance(25));
        let name = if is_new || known.is_empty() { self.name() } else { self.pick(&known).0 };
        let first = is_new.then(|| self.leaf(variables));
        self.scope.extend(is_new.then(|| (name.clone(), variables.clone())));
        let text = fill(form, |piece, hole| match (piece, hole.map(|it| &types[it])) {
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
        first.map_or(text.clone(), |first| match *variables == Type::Int {
            true => format!("((λ{name}.(λp q.- q (* 2 (p 0))) (λp.{name}) {text}) {first})"),
            false => format!("((λ{name}.(λp q.p 0) (λp.{name}) {text}) {first})"),
        })
    }

    /// A λ that is sure to call the function that it is given: at once, or within other work, or only
    /// when the function that it gives back is called.
    fn caller(&mut self, function: &Type, result: &Type, size: u32) -> String {
        let bound = [(self.name(), function.clone())];
        let body = self.within(&bound, |it| {
            let (name, arguments) = (&bound[0].0, function.arguments_for(result)?);
            let call = it.applied(name, &arguments, size / 2);
            Some(match result {
                Type::Int if it.chance(80) => format!("(- {} {call})", it.term(result, size / 2)),
                Type::Fun(..) if it.chance(60) => format!("(λq.{call} q)"),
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
            |form: &Form| form.pieces.iter().filter(|it| **it == Piece::Term).count() as u32;
        let is_lambda = |form: &Form| form.pieces[0] == Piece::Bind;
        let usable = Vec::from_iter(
            self.forms().iter().filter(|it| has_scope || !it.pieces.contains(&Piece::Variable)),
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
        let total: u32 = usable.iter().map(|it| weight(it)).sum();
        let mut rank = self.below(total.max(1));
        let chosen =
            usable.iter().find(|it| rank.checked_sub(weight(it)).map(|rest| rank = rest).is_none());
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
