//! The programs that a check may use: those of a rule file's grammar, within a course's primitives
//! and integers.

mod enumeration;
mod forms;
mod narrowing;
mod signatures;
mod types;

pub use enumeration::Enumeration;
pub use forms::{Form, Piece};
pub use signatures::{Signature, fill, holes};
pub use types::Type;

use crate::engines;
use iswim_notation::Kind;
use iswim_rewrite::Rules;
use iswim_syntax::{Op, Program, Source, Store, Style, Term};
use std::sync::Arc;

/// How far a generated term is run, to see whether its integers stay small.
pub const STEPS_OF_A_TERM: usize = 10_000;

/// What a course leaves out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Restrictions {
    pub primitives: Option<Vec<Op>>,
    pub largest_integer: Option<u64>,
    /// No integers and no primitives.
    pub is_pure: bool,
}

pub struct Language {
    rules: Arc<Rules>,
    pub restrictions: Restrictions,
    /// Each way to make a term, in the primitives that are allowed.
    pub forms: Vec<Form>,
    /// The types at which the forms that ISWIM lacks were found to do some work.
    pub signatures: Vec<Signature>,
}

impl Language {
    pub fn new(rules: &Arc<Rules>, restrictions: Restrictions) -> Language {
        let is_allowed = |form: &Form| {
            let is_numeric = form.primitive.is_some() || form.pieces.contains(&Piece::Integer);
            !(restrictions.is_pure && is_numeric)
                && form
                    .primitive
                    .zip(restrictions.primitives.as_ref())
                    .is_none_or(|(op, all)| all.contains(&op))
        };
        let forms = Vec::from_iter(forms::of(&rules.grammar).into_iter().filter(is_allowed));
        let signatures = signatures::learn(&forms, rules);
        Language { rules: rules.clone(), restrictions, forms, signatures }
    }

    pub fn has(&self, op: Op) -> bool {
        self.forms.iter().any(|form| form.primitive == Some(op))
    }

    pub fn read(&self, text: &str) -> Option<Program> {
        Program::parse_in(&Source::new("term", text), self.rules.dialect.clone()).ok()
    }

    /// Whether a term is of the grammar, has only the primitives that are allowed, and never has or
    /// computes within `steps` an integer that is too large.
    pub fn admits(&self, store: &Store, term: Term, steps: usize) -> bool {
        let Restrictions { primitives, largest_integer, is_pure } = &self.restrictions;
        engines::with(&self.rules, |engine| {
            let program = engine.import(store, term);
            let heap = engine.heap();
            let is_allowed = |atom| match heap.kind(atom) {
                Kind::Integer | Kind::Big => {
                    !is_pure
                        && largest_integer.is_none_or(|most| {
                            heap.small_value(atom)
                                .is_some_and(|integer| integer.unsigned_abs() <= most)
                        })
                }
                _ => heap.primitive(atom).is_none_or(|op| {
                    !is_pure && primitives.as_ref().is_none_or(|all| all.contains(&op))
                }),
            };
            let is_narrow = self.restrictions == Restrictions::default()
                || heap.atoms_in(program).into_iter().all(is_allowed);
            let is_admitted = is_narrow && heap.is(program, self.rules.grammar.terms().shape);
            let Some(most) = largest_integer.filter(|_| is_admitted) else { return is_admitted };
            engine.start(program);
            for _ in 0..steps {
                if engine.largest_integer() > most
                    || engine.searched() > 0
                    || engines::probe_step(engine).is_err()
                {
                    break;
                }
            }
            engine.largest_integer() <= most
        })
    }

    /// A term as text that reads back.
    pub fn print(&self, store: &Store, term: Term, style: Style) -> String {
        engines::print(&self.rules, store, term, style)
    }
}
