//! What stands around a trace and is no part of it: colour, comments, Markdown, a name, a title.

use super::{Script, words};
use iswim_syntax::parse_integer;

/// Only a state has one of these.
const SIGNS_OF_A_STATE: [&str; 14] =
    ["⟨", "⟩", "〈", "‹", "□", "◻", "∅", "[]", "[ ]", "{}", "()", "hole)", "(hole", " hole "];
/// A shorter word that has no meaning is more likely a misspelled name than a title.
const SHORTEST_TITLE: usize = 5;

/// A text without the escape sequences that colour it in a terminal.
pub fn uncoloured(mut bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(bytes.len());
    while let Some((&byte, mut rest)) = bytes.split_first() {
        let sequence = bytes.strip_prefix(b"\x1b[").unwrap_or_default();
        match sequence.iter().position(|it| !b"0123456789;:".contains(it)) {
            Some(end) if sequence[end].is_ascii_alphabetic() => rest = &sequence[end + 1..],
            _ => plain.push(byte),
        }
        bytes = rest;
    }
    plain
}

pub fn without_comments(text: &str) -> String {
    let blanked = |line: &str| match line.split_once(';') {
        Some((code, comment)) => format!("{code} {}", " ".repeat(comment.len())),
        None => line.to_owned(),
    };
    text.split('\n').map(blanked).collect::<Vec<_>>().join("\n")
}

fn is_fence(line: &str) -> bool {
    let line = line.trim();
    (line.starts_with("```") || line.starts_with("~~~")) && !line.contains(['(', '<', '⟨'])
}

fn is_row(line: &str) -> bool {
    line.trim_start().starts_with('|') && line.trim_end().ends_with('|')
}

fn is_table_ruling(line: &str) -> bool {
    is_row(line) && line.contains('-') && line.chars().all(|c| "|-: ".contains(c))
}

/// The integer that a line such as `Answer: 7` or `eval(M) = 7` gives as the result.
pub fn claim(line: &str) -> Option<&str> {
    let line = line.trim().trim_end_matches(['.', '*']);
    let (words, number) = line.rsplit_once([':', '=']).or_else(|| line.rsplit_once(" is "))?;
    let words = words.trim_matches(['*', ' ']).to_lowercase();
    let is_filler =
        |word: &&str| ["so", "thus", "hence", "therefore", "the", "final"].contains(word);
    let mut rest = words.split([' ', ',']).filter(|it| !it.is_empty()).skip_while(is_filler);
    let is_result = matches!((rest.next(), rest.next()), (Some("answer" | "result"), None))
        || words.starts_with("eval") && !words.starts_with("evalua") && words.ends_with(')');
    let number = number.trim_matches(['*', ' ']);
    (is_result && parse_integer(number).is_some()).then_some(number)
}

impl Script {
    /// The text with spaces, from `start` on, in place of fences, the words outside them, headings,
    /// rulings, the bars of tables, results and the comments of other languages.
    pub(super) fn without_markdown(&self, start: usize) -> String {
        let (before, text) = self.text.split_at(start);
        let fences = text.lines().filter(|it| is_fence(it)).count();
        let (is_fenced, mut is_within) = (fences > 0 && fences.is_multiple_of(2), false);
        let blanked = |(line, next): (&str, &str)| {
            is_within ^= is_fence(line);
            let (trimmed, first) = (line.trim(), line.split_whitespace().next().unwrap_or("-"));
            let is_run_of = |signs: &str, text: &str| text.chars().all(|c| signs.contains(c));
            let is_heading = is_run_of("#", first) || ["--", "//"].contains(&first);
            let is_ruling = trimmed.len() > 2 && is_run_of("-=*_─", trimmed);
            let is_outside = is_fenced && !is_within && !trimmed.starts_with(['(', '<', '⟨']);
            let is_margin = (is_heading || is_ruling) && !self.knows(first);
            let is_head = is_table_ruling(line) || is_table_ruling(next) && is_row(line);
            let is_own = words(line).next().is_some_and(|it| self.knows(it));
            let is_words =
                (claim(line).is_some() && !is_own) || (is_outside && !line.contains("where "));
            match is_fence(line) || is_margin || is_head || is_words {
                true => " ".repeat(line.len()),
                false if is_row(line) && !is_own => {
                    line.replace("|->", "\0->").replace(['|', '`'], " ").replace('\0', "|")
                }
                false => line.to_owned(),
            }
        };
        let lines = text.split('\n').zip(text.split('\n').skip(1).chain([""]));
        before.to_owned() + &lines.map(blanked).collect::<Vec<_>>().join("\n")
    }

    /// Whether a line is surely words. A state with a slip in it must never be taken for one.
    pub(super) fn is_remark(&self, line: &str) -> bool {
        !line.trim().is_empty()
            && if self.is_bare { self.is_prose(line) } else { !self.may_be_state(line) }
    }

    /// Before the first state, a line in which no word has any meaning is a remark too.
    pub(super) fn is_title(&self, line: &str) -> bool {
        let line = line.trim();
        let is_strange = |word: &str| {
            !self.knows(word) && (word.contains(char::is_alphabetic) || line.ends_with('.'))
        };
        let is_term = line.contains(['λ', '\\']) || line.contains(['(', '[']) && line.contains(' ');
        self.is_remark(line)
            || self.is_bare && !line.is_empty() && !is_term && words(line).all(is_strange)
    }

    fn may_be_state(&self, line: &str) -> bool {
        let is_last =
            |word: &String| [")", ">"].iter().any(|it| line.contains(&format!("{word}{it}")));
        SIGNS_OF_A_STATE.iter().any(|it| line.contains(it))
            || self.landmarks.iter().any(is_last)
            || line.split('<').skip(1).any(|it| !it.contains('@'))
            || line.matches('(').count() > line.matches(')').count()
    }

    fn is_prose(&self, line: &str) -> bool {
        let line = line.trim_start();
        let Some(first) = words(line).next().filter(|it| line.starts_with(it)) else {
            return false;
        };
        let bare = first.trim_matches(['*', '_', '#']);
        let is_long_word = bare.len() >= SHORTEST_TITLE && bare.chars().all(char::is_alphabetic);
        let unknown =
            words(line).filter(|it| it.chars().all(char::is_alphabetic) && !self.knows(it));
        let is_sentence = !line.contains(['(', '[', 'λ', '\\']) && !line.contains("lambda");
        match self.knows(first) {
            true => {
                is_sentence
                    && first.starts_with(char::is_uppercase)
                    && unknown.filter(|it| !self.is_rule(it) && *it != "by").count() > 0
            }
            false => {
                bare.starts_with(char::is_uppercase)
                    || (bare.starts_with(char::is_alphabetic) && bare.ends_with(':'))
                    || (is_sentence && (is_long_word || unknown.count() > 2))
            }
        }
    }
}
