//! A phrase as text, with the fewest parentheses that a book would use.
//!
//! Precedence says where most are needed. But a grammar can be ambiguous in any way, as with a
//! dangling `else`. So the text is read again, and if it does not come out as it was meant, every
//! operand gets parentheses.

use super::phrases::{Phrase, PhraseId};
use crate::concrete::{Production, ProductionId, Symbol, Tables, is_word_character};
use crate::read::Proofreader;
use crate::{ConcreteSyntax, Mode, Reader, SortId, deeper, sort};
use iswim_syntax::{Doc, Role, Source};
use std::ops::Range;

/// What stands for a closed phrase when the text is read again.
const CLOSED: &str = "¿";

/// What is around a phrase.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    /// The sort that is wanted, unless it is a whole text.
    sort: Option<SortId>,
    /// The forms whose operand it is at the left edge of, and at the right edge of.
    after: Option<ProductionId>,
    before: Option<ProductionId>,
    /// Whether another operand stands just before it, and just after it.
    follows_operand: bool,
    precedes_operand: bool,
}

struct Typesetter<'a> {
    syntax: &'a ConcreteSyntax,
    tables: &'a Tables,
    phrases: &'a [Phrase],
    is_cautious: bool,
    doc: Doc,
    /// The same text for the reader, and where each form is in that.
    plain: String,
    forms: Vec<Range<usize>>,
    ends_in_operand: bool,
}

/// The text of a phrase. If it is `among_commas`, one that has a comma of its own gets parentheses.
pub fn typeset(
    syntax: &ConcreteSyntax,
    phrases: &[Phrase],
    whole: PhraseId,
    among_commas: bool,
    proofreader: &mut Proofreader,
) -> Doc {
    let set = |is_cautious| {
        let mut typesetter = Typesetter {
            syntax,
            tables: syntax.tables(Mode::Tree),
            phrases,
            is_cautious,
            doc: Doc::new(),
            plain: String::new(),
            forms: Vec::new(),
            ends_in_operand: false,
        };
        let has_comma = |form: ProductionId| {
            let production = &syntax.productions[form];
            production.is_open() && syntax.text_of(production).contains(',')
        };
        let is_enclosed = among_commas && typesetter.form(whole).is_some_and(has_comma);
        typesetter.in_parentheses(is_enclosed, whole, Surroundings::default());
        typesetter
    };
    let spare = set(false);
    if spare.reads_back(whole, proofreader) { spare.doc } else { set(true).doc }
}

impl Typesetter<'_> {
    fn form(&self, id: PhraseId) -> Option<ProductionId> {
        match self.phrases[id] {
            Phrase::Form(production, _) => Some(production),
            Phrase::Marked(inner) => self.form(inner),
            _ => None,
        }
    }

    fn reads_back(&self, whole: PhraseId, proofreader: &mut Proofreader) -> bool {
        let is_one_form = self.forms.len() + usize::from(self.plain.contains('(')) < 2;
        if is_one_form || self.syntax.is_bracketed {
            return true;
        }
        let is_judgment = self
            .form(whole)
            .is_some_and(|form| self.syntax.productions[form].sort == sort::JUDGMENT);
        let source = Source::new("", &self.plain);
        let mut reader = Reader::new(self.syntax, &source, Mode::Tree);
        reader.is_wild = &|word| word == CLOSED;
        let sort = if is_judgment { sort::JUDGMENT } else { sort::ANY };
        proofreader.approves(reader, sort, &self.forms)
    }

    fn needs_parentheses(&self, id: PhraseId, around: Surroundings) -> bool {
        let Some(sort) = around.sort else { return false };
        let Some(id) = self.form(id) else {
            return self.ends_in_operand
                && matches!(&self.phrases[id], Phrase::Word(doc) if doc.as_text().starts_with('-'));
        };
        let form = &self.syntax.productions[id];
        // `f λx. x` reads well enough, but no book prints it.
        let is_crowded =
            (around.follows_operand && form.last_operand().is_some()) || around.precedes_operand;
        let is_out_of_place = self.syntax.sorts[sort].is_tree && !self.tables.has_form(sort, id);
        if form.is_open() && (is_crowded || is_out_of_place || self.is_cautious) {
            return true;
        }
        self.would_lose_an_operand(form, around)
    }

    /// Whether the form before it might take its first operand, or the form after it its last.
    fn would_lose_an_operand(&self, form: &Production, around: Surroundings) -> bool {
        let all = &self.syntax.productions;
        if let (Some(first), Some(earlier)) = (form.first_operand(), around.after) {
            let is_safe = all[earlier].yields_to(form) && !all[earlier].keeps_from(form);
            if !is_safe && self.tables.has_form(first, earlier) {
                return true;
            }
        }
        let (Some(last), Some(later)) = (form.last_operand(), around.before) else { return false };
        let is_safe = form.keeps_from(&all[later]) && !form.yields_to(&all[later]);
        !is_safe && self.tables.has_form(last, later)
    }

    fn operand(&mut self, id: PhraseId, around: Surroundings) {
        self.in_parentheses(self.needs_parentheses(id, around), id, around);
    }

    fn in_parentheses(&mut self, has_them: bool, id: PhraseId, around: Surroundings) {
        if has_them {
            self.token("(", false);
            deeper(|| self.phrase(id, Surroundings::default()));
            self.token(")", true);
        } else {
            deeper(|| self.phrase(id, around));
        }
    }

    fn phrase(&mut self, id: PhraseId, around: Surroundings) {
        match &self.phrases[id] {
            Phrase::Word(doc) => self.leaf(doc, doc.as_text()),
            Phrase::Closed(doc) => self.leaf(doc, CLOSED),
            Phrase::Marked(inner) => {
                self.doc.begin(Role::Redex);
                self.phrase(*inner, around);
                self.doc.end();
            }
            Phrase::Cut(inner) => {
                self.doc.elision().text("[");
                self.phrase(*inner, Surroundings::default());
                self.doc.text("]");
            }
            Phrase::List(elements) => self.list(elements, around),
            Phrase::Form(production, parts) => self.production(*production, parts, around),
        }
    }

    fn list(&mut self, elements: &[PhraseId], around: Surroundings) {
        let separator = around
            .sort
            .and_then(|sort| self.syntax.sorts[sort].separator.as_deref())
            .unwrap_or(",");
        for (index, &element) in elements.iter().enumerate() {
            if index > 0 {
                self.space(!["", ",", ";"].contains(&separator));
                self.token(separator, separator.is_empty());
                self.space(true);
            }
            let is_bare = separator.is_empty();
            let around = Surroundings {
                sort: Some(sort::ANY),
                follows_operand: is_bare,
                precedes_operand: is_bare,
                ..Surroundings::default()
            };
            self.operand(element, around);
        }
    }

    fn production(&mut self, id: ProductionId, parts: &[PhraseId], around: Surroundings) {
        let form = &self.syntax.productions[id];
        let mut parts = parts.iter();
        let start = self.plain.len();
        let is_operand = |index: usize| matches!(form.symbols.get(index), Some(Symbol::Sort(_)));
        self.doc.open("");
        for (index, &symbol) in form.symbols.iter().enumerate() {
            let (is_first, is_last) = (index == 0, index + 1 == form.symbols.len());
            match symbol {
                Symbol::Token(token) => {
                    self.space(form.spaces[index]);
                    self.token(&self.syntax.tokens[token], self.tables.ends_operand[token]);
                }
                Symbol::Sort(sort) => {
                    let Some(&part) = parts.next() else { break };
                    self.space(
                        form.spaces[index]
                            && !matches!(&self.phrases[part], Phrase::List(all) if all.is_empty()),
                    );
                    let around = Surroundings {
                        sort: Some(sort),
                        after: if is_first { around.after } else { is_last.then_some(id) },
                        before: if is_last { around.before } else { is_first.then_some(id) },
                        follows_operand: !is_first && is_operand(index - 1),
                        precedes_operand: !is_first && is_operand(index + 1),
                    };
                    self.operand(part, around);
                }
            }
        }
        if self.plain.len() == start {
            self.token("()", true);
        }
        self.doc.close("");
        let blanks = self.plain[start..].len() - self.plain[start..].trim_start().len();
        self.forms.push(start + blanks..self.plain.len());
    }

    fn space(&mut self, is_wanted: bool) {
        if is_wanted && !self.plain.ends_with(' ') {
            self.doc.space();
            self.plain.push(' ');
        }
    }

    /// Puts a space before a text that would otherwise run into the last.
    fn keep_apart(&mut self, text: &str) {
        let (Some(last), Some(next)) = (self.plain.chars().next_back(), text.chars().next()) else {
            return;
        };
        if last == ' ' {
            return;
        }
        let is_sign = |c: char| !c.is_alphanumeric() && !"()[]{}⟨⟩,;□∅¿_' ".contains(c);
        let would_join = || {
            let pair = String::from_iter([last, next]);
            pair.is_ascii() || self.syntax.tokens.iter().any(|token| token.contains(&pair))
        };
        let makes_a_word = is_word_character(last) && is_word_character(next);
        let makes_a_sign = is_sign(last) && is_sign(next) && would_join();
        let makes_a_subscript = last.is_alphanumeric() && next.is_numeric();
        let makes_a_negative = last == '-' && next.is_ascii_digit();
        self.space(makes_a_word || makes_a_sign || makes_a_subscript || makes_a_negative);
    }

    fn token(&mut self, text: &str, ends_operand: bool) {
        self.keep_apart(text);
        self.doc.text(text);
        self.plain += text;
        self.ends_in_operand = ends_operand;
    }

    fn leaf(&mut self, doc: &Doc, plain: &str) {
        self.keep_apart(doc.as_text());
        self.doc.append(doc);
        self.plain += plain;
        self.ends_in_operand = true;
    }
}
