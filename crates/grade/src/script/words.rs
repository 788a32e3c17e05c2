//! The words and signs of a line, and what each can mean beside a state.

use iswim_machine::{RuleText, Semantics};
use iswim_rewrite::Rules;
use iswim_syntax::{Op, Span, nearest, prelude_names};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::ops::Range;

const KEYWORDS: [&str; 6] = ["lambda", "let", "let*", "letrec", "if", "if0"];
/// Words that label a state and say nothing that could be wrong.
const FILLERS: &str = "by rule using use via apply applying step state then next now so and \
    start init initial load done final end qed stuck value cbv std";
/// What is written under an arrow.
const SUBSCRIPTS: &str = "v n s r b";
const ARROWS: &str = "⟼↦→⟶⇒⟹⇝↝⊢↓⏎";
const COMMENTS: [&str; 5] = [";", "//", "--", "#", "%"];
/// Each of these is a token by itself.
const SINGLES: &str = "()[]{}⟨⟩〈〉‹›□◻∅λ\\,;'`\"";

#[derive(Clone, Copy, PartialEq)]
pub enum Sense {
    Number,
    /// The name of one of the machine's rules.
    Rule,
    Filler,
    Arrow,
    /// The sign that starts a comment, with the rest of its line.
    Comment,
    Open,
    Close,
    Punctuation,
    /// A sign or a word that only a state would have.
    Formal,
    /// A word that may be a variable or a keyword.
    Name,
    /// A word that can only be English.
    Word,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub at: usize,
    pub text: &'a str,
    pub sense: Sense,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.at + self.text.len()
    }

    pub fn span(self) -> Span {
        Span::new(self.at..self.end())
    }

    /// Whether it is one of some words, which have spaces between them, in either case.
    pub fn is(self, words: &str) -> bool {
        words.split(' ').any(|word| word.eq_ignore_ascii_case(self.text))
    }
}

pub struct Vocabulary {
    machine: Semantics,
    /// Whether a state has no brackets to tell it from its margins; and whether its language is the file's own.
    pub is_bare: bool,
    pub is_own: bool,
    /// The keywords of programs, and every word of a definition.
    known: FxHashSet<String>,
    /// The keywords of the first state, such as `mt`, which every state is likely to have.
    landmarks: Vec<String>,
    inferences: Vec<String>,
    /// The sense of each token so far. A trace has few, and has them often.
    senses: RefCell<FxHashMap<String, Sense>>,
}

impl Vocabulary {
    pub fn of(machine: Semantics, rules: &Rules) -> Vocabulary {
        let reserved = rules.dialect.keywords.iter().map(|(word, _)| word.as_str());
        let mut known = FxHashSet::from_iter(reserved.map(String::from));
        let is_own = !rules.grammar.syntax.is_bracketed;
        known.extend(rules.grammar.syntax.own_tokens().map(String::from));
        if !is_own {
            known.extend(prelude_names().chain(KEYWORDS).map(String::from));
        }
        let landmarks = rules.grammar.keywords(rules.first_state()).map(ToString::to_string);
        let landmarks = landmarks.chain(["hole".into()]).collect();
        Vocabulary {
            machine,
            is_bare: is_own || rules.control().is_none(),
            is_own,
            known,
            landmarks,
            inferences: rules.inferences.iter().map(|rule| rule.name.clone()).collect(),
            senses: RefCell::default(),
        }
    }

    pub fn learn(&mut self, definition: &str) {
        self.known.extend(term_words(definition).map(String::from));
    }

    /// Whether a word has a meaning in terms.
    pub fn knows(&self, word: &str) -> bool {
        self.known.contains(word) || (!self.is_own && Op::from_symbol(word).is_some())
    }

    pub fn is_rule(&self, word: &str) -> bool {
        names_all(self.machine.rules.iter(), word)
            || self.inferences.iter().any(|name| name.eq_ignore_ascii_case(word))
    }

    pub fn has_numbered_rules(&self) -> bool {
        self.machine.rules.iter().any(|rule| rule.name.ends_with(|c: char| c.is_ascii_digit()))
    }

    pub fn tokens<'a>(&self, whole: &'a str, range: Range<usize>) -> Vec<Token<'a>> {
        let (mut tokens, mut rest) = (Vec::new(), whole[range.clone()].trim_start());
        while !rest.is_empty() {
            let at = range.end - rest.len();
            let text = &rest[..token_length(rest)];
            let line = || rest.split('\n').next().unwrap_or(rest);
            let is_leftmost = at == 0 || whole[..at].ends_with('\n');
            let mut token =
                if self.starts_comment(text, &rest[text.len()..]) || (text == ";" && is_leftmost) {
                    Token { at, text: line(), sense: Sense::Comment }
                } else {
                    Token { at, text, sense: self.sense(text) }
                };
            let mut before = tokens.iter().rev().filter(|sign: &&Token| !sign.is("_ {"));
            let arrow = before.next().filter(|sign| sign.sense == Sense::Arrow);
            if token.sense == Sense::Name
                && token.is(SUBSCRIPTS)
                && arrow.is_some_and(|arrow| arrow.end() == at || text == "v")
            {
                token.sense = Sense::Filler;
            }
            rest = rest[token.text.len()..].trim_start();
            tokens.push(token);
        }
        tokens
    }

    /// `#3` is a step's number, `-- D -->` an arrow, and `%` a primitive too.
    fn starts_comment(&self, sign: &str, after: &str) -> bool {
        let is_shaft = || after.split_whitespace().nth(1).is_some_and(|word| word.ends_with("->"));
        match sign {
            _ if self.is_bare && self.knows(sign) => false,
            ";" | "//" => true,
            "--" => after.starts_with(' ') && !is_shaft(),
            _ => {
                let is_sign = COMMENTS.contains(&sign) || sign.bytes().all(|byte| byte == b'#');
                is_sign && after.starts_with(' ')
            }
        }
    }

    fn sense(&self, text: &str) -> Sense {
        let mut senses = self.senses.borrow_mut();
        let known = senses.get(text).copied();
        known.unwrap_or_else(|| *senses.entry(text.into()).or_insert(self.new_sense(text)))
    }

    fn new_sense(&self, text: &str) -> Sense {
        let is_letters = text.chars().all(char::is_alphabetic);
        match text {
            "(" | "[" | "{" => Sense::Open,
            ")" | "]" | "}" => Sense::Close,
            _ if text.bytes().all(|byte| byte.is_ascii_digit()) => Sense::Number,
            _ if self.is_rule(text) => Sense::Rule,
            _ if self.is_filler(text) && !(self.is_bare && self.knows(text)) => Sense::Filler,
            _ if text.contains(|c| ARROWS.contains(c)) => Sense::Arrow,
            _ if ["->", "=>", "~>", "—>"].iter().any(|head| text.ends_with(head)) => Sense::Arrow,
            _ if self.is_formal(text) => Sense::Formal,
            _ if !text.starts_with(char::is_alphanumeric) => Sense::Punctuation,
            _ if is_letters && text.chars().count() > 1 && !self.knows(text) => Sense::Word,
            _ => Sense::Name,
        }
    }

    /// `by`, `cek`, `S3`, or small letters such as `ᵥ`.
    fn is_filler(&self, word: &str) -> bool {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_count = ["s", "step", "state"].iter().any(|known| known.eq_ignore_ascii_case(stem));
        let mut fillers =
            FILLERS.split(' ').chain(Rules::shipped_names()).chain([self.machine.name]);
        is_count
            || fillers.any(|filler| filler.eq_ignore_ascii_case(word))
            || word.chars().all(|c| "ᵥₙₛᵣₖₑᵦᶜˢᵉᵏᵛⁿʳ".contains(c))
    }

    fn is_formal(&self, text: &str) -> bool {
        let is_bracket = text.contains(|c| "⟨⟩〈〉‹›<>□◻∅".contains(c)) && text != "<-";
        if is_bracket || ["[]", "[ ]", "{}", "()"].contains(&text) {
            return true;
        } else if !self.is_bare {
            return self.landmarks.iter().any(|landmark| landmark == text);
        }
        let is_misspelled = || {
            let primitives = Op::ALL.iter().map(|op| op.symbol());
            !self.is_own && text.ends_with(char::is_numeric) && nearest(text, primitives).is_some()
        };
        // In a language of one's own, any sign may be typed in ASCII or joined to the next.
        let is_sign =
            |c: char| self.is_own && self.knows(c.encode_utf8(&mut [0; 4])) && !c.is_alphanumeric();
        let is_known =
            self.knows(text) && !text.chars().all(char::is_alphabetic) || text.contains(is_sign);
        let is_known = is_known && !["=", ",", ".", ":", "**"].contains(&text);
        ["λ", "\\", "lambda"].contains(&text) || is_known || is_misspelled()
    }

    /// Whether some tokens were never meant as a state. One with a slip in it must not pass for such.
    pub fn is_prose(&self, tokens: &[Token]) -> bool {
        let count = |sense| tokens.iter().filter(|token| token.sense == sense).count();
        let (words, formal) = (count(Sense::Word), count(Sense::Formal));
        let first = tokens.iter().find(|token| token.text.starts_with(char::is_alphanumeric));
        let is_capital =
            |word: &Token| word.sense == Sense::Word && word.text.starts_with(char::is_uppercase);
        let is_call = count(Sense::Open) > 0 && count(Sense::Name) + count(Sense::Number) > 1;
        if self.is_bare && first.is_some_and(is_capital) && tokens[0].text != "(" {
            return true;
        }
        words >= formal.max(2) || (formal == 0 && !(self.is_bare && is_call))
    }
}

/// Whether some tokens are only labels, numbers and signs.
pub fn is_margin(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| !matches!(token.sense, Sense::Formal | Sense::Name | Sense::Word))
}

/// A word, which may have `-`, `/` or `_` within it; a bracket; or a run of other signs.
fn token_length(text: &str) -> usize {
    let first = text.chars().next().unwrap_or_default();
    let end = |goes_on: &dyn Fn(usize, char) -> bool| {
        text.char_indices().find(|&(at, c)| !goes_on(at, c)).map_or(text.len(), |(at, _)| at)
    };
    let joins =
        |at: usize, c| "-/_".contains(c) && text[at + 1..].starts_with(char::is_alphanumeric);
    match ["[]", "[ ]", "{}", "()"].iter().find(|empty| text.starts_with(**empty)) {
        Some(empty) => empty.len(),
        None if SINGLES.contains(first) => first.len_utf8(),
        None if first.is_alphanumeric() => end(&|at, c| c.is_alphanumeric() || joins(at, c)),
        None => end(&|at, c| {
            let is_negative = at > 0 && c == '-' && text[at + 1..].starts_with(char::is_numeric);
            !(c.is_alphanumeric() || c.is_whitespace() || SINGLES.contains(c) || is_negative)
        }),
    }
}

/// Whether `word` names `rule`: in full, as the `3` of `ck3`, or as the β or δ that it is.
pub fn names(rule: &RuleText, word: &str) -> bool {
    let is_one_of = |words: &[&str]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    let is_delta = || rule.right.contains("δ(");
    let is_beta = || rule.is_reduction && rule.left.contains('λ') && rule.right.contains('←');
    rule.is_named(word)
        || rule.name.strip_suffix('v') == Some(word)
        || rule.name.trim_start_matches(char::is_alphabetic) == word
        || (is_one_of(&["δ", "delta"]) && is_delta())
        || (is_one_of(&["β", "βv", "βᵥ", "β_v", "beta", "betav", "beta_v", "beta-v"]) && is_beta())
}

/// Whether `word` names one of some rules, or is a path of them such as `E-App1/E-Beta`.
pub fn names_all<'a>(rules: impl Iterator<Item = &'a RuleText> + Clone, word: &str) -> bool {
    let is_named = |word| rules.clone().any(|rule| names(rule, word));
    is_named(word) || word.split('/').all(|name| !name.is_empty() && is_named(name))
}

/// The names and numbers in a term.
pub fn term_words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || "()[].λ\\".contains(c));
    words.filter(|word| !word.is_empty())
}
