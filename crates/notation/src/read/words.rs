//! The tokens of a language of one's own.

use super::{Reader, Token};
use crate::concrete::{
    Meanings, Tables, is_greek, is_word_character, latex_sign, length_of_subscript, token,
};
use crate::sort;
use iswim_syntax::Span;
use std::borrow::Cow;
use std::ops::Range;

/// The tokens of a range, and then one for its end. What is no token has no meanings.
pub fn tokens(reader: Reader, range: Range<usize>) -> Vec<Token> {
    let (text, tables) = (&reader.source.text()[..range.end], reader.syntax.tables(reader.mode));
    let (mut tokens, mut at) = (Vec::<Token>::new(), range.start);
    let ends_operand = |last: &Token| last.meanings.iter().any(|token| tables.ends_operand[token]);
    let has_semicolon = tables.vocabulary.get(";").is_some();
    loop {
        let start = after_blanks(text, at, has_semicolon);
        if start == text.len() {
            tokens.push(Token { span: Span::new(at..at), meanings: Meanings::of(token::END) });
            return tokens;
        }
        let follows_operand = tokens.last().is_some_and(ends_operand);
        let (length, meanings) = first_token(reader, tables, &text[start..], follows_operand);
        at = start + length;
        tokens.push(Token { span: Span::new(start..at), meanings });
    }
}

/// A comment is a whole line that starts with `;`. If `;` is a token too, it is not indented.
fn after_blanks(text: &str, mut at: usize, has_semicolon: bool) -> usize {
    loop {
        at = text.len() - text[at..].trim_start().len();
        if !text[at..].starts_with(';') {
            return at;
        }
        let before = if has_semicolon { &text[..at] } else { text[..at].trim_end_matches(' ') };
        if !before.is_empty() && !before.ends_with('\n') {
            return at;
        }
        at += text[at..].find('\n').unwrap_or(text.len() - at);
    }
}

/// A word as it is meant: `\tau1` is `τ1`.
pub fn spelled(word: &str) -> Cow<'_, str> {
    latex_sign(word).map_or(word.into(), |(sign, end)| format!("{sign}{}", &word[end..]).into())
}

fn first_token(
    reader: Reader,
    tables: &Tables,
    text: &str,
    follows_operand: bool,
) -> (usize, Meanings) {
    let vocabulary = &tables.vocabulary;
    let end_of = |from: usize, goes_on: fn(char) -> bool| {
        text[from..].find(|c| !goes_on(c)).map_or(text.len(), |length| from + length)
    };
    let typed = text.chars().next().unwrap_or_default();
    let is_known = |sign: char| vocabulary.get(sign.encode_utf8(&mut [0; 4])).is_some();
    let latex = latex_sign(text).filter(|&(sign, _)| is_greek(sign) || is_known(sign));
    let (first, width) = latex.unwrap_or((typed, typed.len_utf8()));
    let is_negative = typed == '-'
        && text[1..].starts_with(|c: char| c.is_ascii_digit())
        && (!follows_operand || !is_known('-'));

    if first.is_ascii_digit() || is_negative {
        let length = end_of(1, |c| c.is_ascii_digit());
        return (length, vocabulary.get(&text[..length]).unwrap_or_default().and(token::INTEGER));
    }
    let length = if is_greek(first) && !is_known(first) {
        width + length_of_subscript(&text[width..])
    } else if is_greek(first) {
        width
    } else if latex.is_none() && (first.is_alphabetic() || first == '_') {
        end_of(width, is_word_character)
    } else {
        let sign = vocabulary.longest_in(text).filter(|_| latex.is_none());
        let length = sign.map_or(width, str::len);
        let meanings = vocabulary.get(&spelled(&text[..length])).unwrap_or_default();
        let is_wild = (reader.is_wild)(&text[..length]);
        return (length, if is_wild { meanings.and(token::WILD) } else { meanings });
    };
    let is_applied = text[length..].trim_start().starts_with('(');
    (length, meanings_of_word(reader, tables, &spelled(&text[..length]), is_applied))
}

fn meanings_of_word(reader: Reader, tables: &Tables, word: &str, is_applied: bool) -> Meanings {
    let known = tables.vocabulary.get(word);
    let is_keyword = || known.is_some() && tables.vocabulary.is_own(word);
    if (reader.is_wild)(word) && !is_keyword() {
        let is_context = reader.syntax.sort_of(word).is_some_and(|sort| tables.contexts[sort]);
        let wild = Meanings::of(token::WILD);
        return if is_context { wild.and(token::CONTEXT) } else { wild };
    } else if reader.mode.is_of_trees() {
        return known.unwrap_or(Meanings::of(token::VARIABLE));
    }
    let (mut meanings, mut is_function) = (known.unwrap_or_default(), (reader.is_function)(word));
    match reader.syntax.sort_of(word) {
        _ if is_keyword() => {}
        Some(sort) => {
            meanings = meanings.and(token::METAVARIABLE);
            is_function |= tables.fits(sort, sort::SOME_MAP);
            if tables.contexts[sort] {
                meanings = meanings.and(token::CONTEXT);
            }
        }
        None if is_applied && known.is_none() => is_function = true,
        None => meanings = meanings.and(token::WORD),
    }
    if is_function { meanings.and(token::FUNCTION) } else { meanings }
}
