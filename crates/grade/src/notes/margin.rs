//! Which words of a margin name a rule. In a label any of them may. In a sentence one must be
//! announced, or set off from the rest.

use super::claims::is_denied;
use crate::script::{Sense, Token, Vocabulary, count_of};

const ANNOUNCERS: &str = "by rule use using via apply applying";

pub struct Margin<'a> {
    pub tokens: Vec<Token<'a>>,
    pub place: Place,
}

/// Where it is, from the state that it is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Before,
    After,
    OwnLine,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    /// It is a rule's name, or looks like one.
    Sure,
    /// It is a number at the start of a line, which may count the lines.
    Ordinal,
    /// It is some word before a state, which is a rule's name if other states have theirs.
    Stray,
    /// It is in a sentence between two states, and may be about either.
    Between,
}

impl Margin<'_> {
    /// Whether it has no working, and no word but rules' names and perhaps one that stands in for those.
    pub fn is_label(&self) -> bool {
        let is_working = |token: &Token| {
            token.is("= ← <- λ") || (token.sense == Sense::Arrow && token.depth > 0)
        };
        let (words, names) =
            (count_of(&[Sense::Word], &self.tokens), count_of(&[Sense::Name], &self.tokens));
        let has_few = match self.place {
            Place::Before => words + names <= 1,
            Place::After => words == 0 && names <= 1,
            Place::OwnLine => words + names == 0,
        };
        has_few && !self.tokens.iter().any(is_working)
    }

    /// How surely a token names a rule, if it may.
    pub fn standing(
        &self,
        vocabulary: &Vocabulary,
        index: usize,
        is_label: bool,
    ) -> Option<Standing> {
        let (before, token) = (&self.tokens[..index], self.tokens[index]);
        let is_after = |words| before.last().is_some_and(|last| last.is(words));
        let is_letter = token.text.len() == 1 && token.text.starts_with(char::is_lowercase);
        let is_number = token.sense == Sense::Number;
        if is_number && (!vocabulary.has_numbered_rules || is_after("# step state")) {
            return None;
        } else if !is_label {
            let is_named = match token.sense {
                Sense::Rule if !is_letter => is_after(ANNOUNCERS) || self.is_set_off(index),
                _ => is_number && is_after("rule"),
            };
            let is_between = self.place == Place::OwnLine && !self.tokens.last()?.is(":");
            let standing = if is_between { Standing::Between } else { Standing::Sure };
            return (is_named && !is_denied(&self.tokens)).then_some(standing);
        }
        let is_first =
            !before.iter().any(|token| token.is_alphanumeric() || token.sense == Sense::Arrow);
        let is_article =
            is_letter && self.tokens.get(index + 1).is_some_and(|next| next.is("value"));
        match token.sense {
            Sense::Number if is_first && self.place != Place::After => Some(Standing::Ordinal),
            Sense::Number | Sense::Rule | Sense::Name if !is_article => Some(Standing::Sure),
            Sense::Word => Some(Standing::Stray),
            _ => None,
        }
    }

    /// Whether a token has no word beside it, and no operands after it.
    fn is_set_off(&self, index: usize) -> bool {
        let token = self.tokens[index];
        let is_clear = |next: &Token| {
            let gap = next.at - token.end();
            next.is(": ] ) , - | .") || gap > 1 || (gap == 1 && next.is("( ["))
        };
        self.tokens[..index].last().is_none_or(|last| !last.is_alphanumeric())
            && self.tokens.get(index + 1).is_none_or(is_clear)
    }
}
