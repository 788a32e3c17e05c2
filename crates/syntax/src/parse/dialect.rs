//! The forms that a rule file adds to programs, such as `(catch M with (λX.N))`.
//!
//! A [`Term`] has no tag to spare for them. So a keyword is a free variable that no text can spell,
//! and a form is a list of applications between two more of those.

use crate::{Store, Term, View};

pub(super) const OPENER: &str = "(";
pub(super) const CLOSER: &str = ")";
const KEYWORD_MARK: char = ',';

/// A grammar of programs, as far as the parser must know it.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// Each reserved word, and how the forms that have it are written.
    pub keywords: Vec<(String, String)>,
    /// The alternatives of each sort. The first sort is that of programs.
    pub sorts: Vec<Vec<Template>>,
    /// The words of [`Dialect::SUGAR`] that it has its own forms for.
    pub sugar: Vec<String>,
}

/// An alternative of a sort.
#[derive(Clone, Debug, PartialEq)]
pub enum Template {
    /// Whatever ISWIM reads.
    Term,
    /// A variable itself, and not its value.
    Variable,
    /// Any primitive.
    Primitive,
    /// A keyword, or one primitive.
    Word(String),
    /// Parts in brackets: each one's sort, and whether it has `...` after it.
    Form(Vec<(usize, bool)>),
}

/// A term that stands for something of a [`Dialect`].
pub enum Extension<'a> {
    /// A keyword or a primitive.
    Word(&'a str),
    /// A form, with its parts.
    Form(Vec<Term>),
}

impl Store {
    /// What a term stands for, if it is not plain ISWIM.
    #[doc(hidden)]
    pub fn extension(&self, term: Term) -> Option<Extension<'_>> {
        let is_opener =
            |head| matches!(self.view(head), View::Free(name) if self.spelling(name) == OPENER);
        match self.view(term) {
            View::Free(name) => self.spelling(name).strip_prefix(KEYWORD_MARK).map(Extension::Word),
            View::App(head, mut rest) if is_opener(head) => {
                let mut parts = Vec::new();
                while let View::App(part, after) = self.view(rest) {
                    parts.push(part);
                    rest = after;
                }
                Some(Extension::Form(parts))
            }
            _ => None,
        }
    }
}

impl Dialect {
    /// What a `sugar` line may name, and the form that the grammar must then have.
    pub const SUGAR: [(&str, &str); 4] = [
        ("if", "(if M M M)"),
        ("if0", "(if0 M M M)"),
        ("let", "(let (λX.N) M)"),
        ("rec", "(rec (λX.(λY.M)))"),
    ];

    pub(super) fn has_own(&self, word: &str) -> bool {
        self.sugar.iter().any(|own| own == word)
    }

    /// How the forms with this keyword are written, if it is one.
    pub fn usage(&self, word: &str) -> Option<&str> {
        self.keywords.iter().find(|(keyword, _)| keyword == word).map(|(_, usage)| usage.as_str())
    }

    pub(super) fn is_term(&self, word: &str) -> bool {
        self.sorts[0]
            .iter()
            .any(|template| matches!(template, Template::Word(known) if known == word))
    }
}

/// The term that stands for a keyword or a primitive.
pub(super) fn keyword(store: &mut Store, word: &str) -> Term {
    Term::free(store.name(&format!("{KEYWORD_MARK}{word}")))
}
