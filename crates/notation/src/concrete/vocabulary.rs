//! Which tokens a word or a sign may be. `->` may be `→`, `↦` or `⟼`: the reader tries each.

use super::{ConcreteSyntax, Mode, Symbol, TokenId, token};
use iswim_syntax::signs;
use rustc_hash::FxHashMap;

/// Each sign, and what may be typed for it where the file has no other use for that.
const TYPED: [(&str, &str); 30] = [
    ("⊢", "|-"),
    ("⊨", "|="),
    ("→", "->"),
    ("⟶", "--> -> →"),
    ("⟼", "|-> |--> --> -> ↦ ⟶ →"),
    ("⟼*", "|->* |-->* -->* ->* ↦* ⟶* →*"),
    ("↦", "|-> -> →"),
    ("←", "<-"),
    ("⇒", "=>"),
    ("⟹", "==>"),
    ("⇓", "==> => ↓"),
    ("λ", "\\"),
    ("Λ", "/\\"),
    ("∀", "forall"),
    ("∃", "exists"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!= /="),
    ("×", "*"),
    ("∧", "/\\ &&"),
    ("∨", "\\/ ||"),
    ("¬", "~ !"),
    ("∥", "||"),
    ("∈", "in"),
    ("∉", "notin"),
    ("⟨", "< 〈 ‹"),
    ("⟩", "> 〉 ›"),
    ("▷", "|>"),
    ("◁", "<|"),
    ("...", "…"),
];

/// Each sign, and what else it may be in handwritten work, even where the file has a use for that.
const HANDWRITTEN: [(&str, &str); 7] = [
    ("⟨", "( <"),
    ("⟩", ") >"),
    ("{", "["),
    ("}", "]"),
    ("↦", "= : := ← <-"),
    ("←", ":= ↦ |->"),
    ("∅", "· • ε"),
];

pub fn is_greek(c: char) -> bool {
    matches!(c, 'Α'..='ω' | 'ϑ'..='ϵ')
}

/// Whether it can go on a word. A Greek letter is a word by itself.
pub fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() && !is_greek(c) || c == '_' || c == '\''
}

/// The length of the digits, `_word` and primes that a text starts with, as after a Greek letter.
pub fn length_of_subscript(text: &str) -> usize {
    let mut rest = text.trim_start_matches(char::is_numeric);
    if rest.strip_prefix('_').is_some_and(|suffix| suffix.starts_with(char::is_alphanumeric)) {
        rest = rest.trim_start_matches(is_word_character);
    }
    text.len() - rest.trim_start_matches('\'').len()
}

impl ConcreteSyntax {
    /// Whether a text has a sign in it, typed in any way.
    pub fn is_typed_in(&self, sign: &str, text: &str) -> bool {
        let mut latex = text.match_indices('\\').filter_map(|(at, _)| latex_sign(&text[at..]));
        text.contains(sign)
            || self.other_spellings(sign).any(|spelling| text.contains(spelling))
            || latex.any(|(named, _)| sign.starts_with(named))
    }

    /// Whether a word is a sign, or may be typed for it.
    pub fn is_typed_as(&self, sign: &str, word: &str) -> bool {
        sign == word || self.other_spellings(sign).any(|spelling| spelling == word)
    }

    /// What else may be typed for a sign.
    fn other_spellings(&self, sign: &str) -> impl Iterator<Item = &str> {
        let spellings = TYPED.iter().find(|(known, _)| *known == sign).map_or("", |(_, all)| all);
        spellings.split_whitespace().filter(|spelling| !self.is_own_token(spelling))
    }

    pub(crate) fn is_own_token(&self, text: &str) -> bool {
        self.own_tokens().any(|own| own == text)
    }
}

/// The sign whose LaTeX name a text starts with, and the length of that name.
pub fn latex_sign(text: &str) -> Option<(char, usize)> {
    let name = text.strip_prefix('\\')?;
    let length = name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len());
    Some((signs::of_latex_name(&name[..length]).filter(|_| length > 1)?, length + 1))
}

/// The few tokens that one piece of text may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Meanings {
    tokens: [u16; 5],
    count: u16,
}

impl Meanings {
    pub fn of(token: TokenId) -> Meanings {
        Meanings::default().and(token)
    }

    pub fn and(mut self, token: TokenId) -> Meanings {
        if !self.has(token) && usize::from(self.count) < self.tokens.len() {
            self.tokens[usize::from(self.count)] = token as u16;
            self.count += 1;
        }
        self
    }

    pub fn has(self, token: TokenId) -> bool {
        self.iter().any(|meant| meant == token)
    }

    pub fn iter(self) -> impl Iterator<Item = TokenId> {
        self.tokens.into_iter().take(self.count.into()).map(usize::from)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    meanings: FxHashMap<String, Meanings>,
    /// The spellings of the file's own tokens.
    own: Vec<String>,
    /// For each byte, the length of the longest spelling that starts with it.
    longest: Vec<usize>,
}

impl Vocabulary {
    pub fn new(syntax: &ConcreteSyntax, mode: Mode) -> Vocabulary {
        let mut is_used = vec![false; syntax.tokens.len()];
        for production in
            syntax.productions.iter().filter(|production| production.modes.contains(&mode))
        {
            for symbol in &production.symbols {
                if let Symbol::Token(token) = *symbol {
                    is_used[token] = true;
                }
            }
        }
        let mut vocabulary = Vocabulary { longest: vec![0; 256], ..Vocabulary::default() };
        for token in (token::NAMES.len()..is_used.len()).filter(|&token| is_used[token]) {
            vocabulary.add_spellings(syntax, token);
            let by_hand = HANDWRITTEN.iter().find(|(sign, _)| *sign == syntax.tokens[token]);
            if let Some((_, spellings)) = by_hand.filter(|_| mode == Mode::Handwritten) {
                spellings.split(' ').for_each(|spelling| vocabulary.add(spelling, token, false));
            }
        }
        vocabulary
    }

    fn add_spellings(&mut self, syntax: &ConcreteSyntax, token: TokenId) {
        let (text, is_own) = (syntax.tokens[token].as_str(), syntax.own_tokens.contains(&token));
        for spelling in syntax.other_spellings(text).chain([text]) {
            self.add(spelling, token, is_own || text == "⟼*");
        }
        // A grammar that is written in ASCII can be used with the signs.
        for (sign, spellings) in TYPED.iter().filter(|_| is_own) {
            if spellings.split(' ').next() == Some(text) && !syntax.is_own_token(sign) {
                self.add(sign, token, true);
            }
        }
        // A file whose forms have `*` or `<=` still has arithmetic.
        for (sign, spelling) in [("×", "*"), ("≤", "<="), ("≥", ">=")] {
            if sign == text {
                self.add(spelling, token, false);
            }
        }
    }

    fn add(&mut self, spelling: &str, token: TokenId, is_own: bool) {
        let known = self.meanings.entry(spelling.into()).or_default();
        *known = known.and(token);
        if let Some(first) = spelling.bytes().next().map(usize::from) {
            self.longest[first] = self.longest[first].max(spelling.len());
        }
        if is_own {
            self.own.push(spelling.into());
        }
    }

    pub fn get(&self, spelling: &str) -> Option<Meanings> {
        self.meanings.get(spelling).copied()
    }

    /// Whether it spells a token that the file declares.
    pub fn is_own(&self, spelling: &str) -> bool {
        self.own.iter().any(|own| own == spelling)
    }

    /// The longest spelling that a text starts with.
    pub fn longest_in<'a>(&self, text: &'a str) -> Option<&'a str> {
        let longest = self.longest[usize::from(text.bytes().next()?)];
        let mut starts = (1..=longest).rev().filter_map(|length| text.get(..length));
        starts.find(|start| self.meanings.contains_key(*start))
    }
}
