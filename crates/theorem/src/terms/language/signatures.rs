//! The forms that a rule file adds. Nothing is known of them, so each is first tried with terms of
//! several types in its holes. Those with which it does not get stuck are its signatures.

use super::{Form, Piece, Type};
use crate::engines;
use iswim_rewrite::{Ending, Rules};
use iswim_syntax::Source;
use std::sync::Arc;

/// The most ways to fill a form that are tried, and the steps that each is given.
const MOST_PROBES: usize = 400;
const PROBE_STEPS: usize = 300;
const MOST_MADE: usize = 3;

/// A form, the type of each of its holes, and its own.
pub struct Signature {
    pub form: usize,
    pub holes: Vec<Type>,
    pub result: Type,
    /// The text before and after it, if it works only within another form, as `shift` does.
    pub within: Option<(String, String)>,
}

/// The holes of a form that are given a type. A λ around a term is one hole.
pub fn holes(form: &Form) -> impl Iterator<Item = (usize, &Piece)> {
    let is_body = |at: usize| at > 0 && form.pieces[at - 1] == Piece::Bind;
    form.pieces.iter().enumerate().filter(move |&(at, piece)| match piece {
        Piece::Term => !is_body(at),
        Piece::Bind => form.pieces[at + 1] == Piece::Term,
        _ => false,
    })
}

/// The text of a form. `write` is given each piece that varies, with its number among the holes.
pub fn fill(form: &Form, mut write: impl FnMut(&Piece, Option<usize>) -> String) -> String {
    let places: Vec<usize> = holes(form).map(|(at, _)| at).collect();
    let (mut text, mut at) = (String::new(), 0);
    while let Some(piece) = form.pieces.get(at) {
        let hole = places.iter().position(|&place| place == at);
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
            if within.is_some() && signatures.iter().any(|known| known.form == index) {
                continue;
            }
            for (types, text) in probes(form, &known) {
                if signatures.iter().any(|known| known.form == index && known.holes == types) {
                    continue;
                }
                let result = if has_answer(rules, &format!("(+ {before}{text}{after} 1)")) {
                    Type::Int
                } else if within.is_none() && has_answer(rules, &text) {
                    Type::Made(index)
                } else {
                    continue;
                };
                if samples.len() < 4 + MOST_MADE && !samples.iter().any(|sample| sample.0 == result)
                {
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

/// The ways to fill a form's holes with samples: their types, and the text.
fn probes(form: &Form, samples: &[(Type, String)]) -> Vec<(Vec<Type>, String)> {
    let count = holes(form).count() as u32;
    let mut probes = Vec::new();
    for number in 0..samples.len().saturating_pow(count).min(MOST_PROBES) {
        // Each digit of the number chooses the sample for one hole.
        let digit = |hole| number / samples.len().saturating_pow(hole) % samples.len();
        let chosen = Vec::from_iter((0..count).map(|hole| &samples[digit(hole)]));
        let types = Vec::from_iter(chosen.iter().map(|(its_type, _)| its_type.clone()));
        let fits = |((_, piece), its_type): ((usize, &Piece), &Type)| {
            *piece == Piece::Term || matches!(its_type, Type::Fun(..))
        };
        if holes(form).zip(&types).all(fits) {
            let text = fill(form, |piece, hole| match (piece, hole) {
                (_, Some(hole)) => chosen[hole].1.clone(),
                (Piece::Bind, _) => "(λy.".into(),
                (Piece::Unbind, _) => ")".into(),
                (Piece::Variable, _) => "z".into(),
                _ => "7".into(),
            });
            probes.push((types, text));
        }
    }
    probes
}

/// Whether a term, in which z is 7, ends in an answer: on the semantics that the file refines, as
/// its own rules may be wrong, unless that lacks the form.
fn has_answer(rules: &Arc<Rules>, text: &str) -> bool {
    let source = Source::new("probe", &format!("((λz.{text}) 7)"));
    let read = [rules.definition(), rules]
        .into_iter()
        .find_map(|rules| Some((rules, rules.parse(&source).ok()?)));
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
