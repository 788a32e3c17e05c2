//! What each word or sign can mean beside a state of some machine.

use super::is_line_start;
use super::tokens::{Sense, Token, count_of, token_length};
use iswim_machine::{RuleText, Semantics};
use iswim_rewrite::Rules;
use iswim_syntax::{Op, prelude_names};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::ops::Range;

const KEYWORDS: [&str; 6] = ["lambda", "let", "let*", "letrec", "if", "if0"];
/// Words that label a state and say nothing that could be wrong.
const FILLERS: &str = "by rule using use via apply applying step state then next now so and \
    start init initial load done final end qed stuck value cbv std to";
const ARROWS: &str = "⟼↦→⟶⇒⟹⇝↝⊢↓⏎";
/// A number with this many digits may be a student's.
const DIGITS_OF_A_STUDENT: usize = 5;

pub struct Vocabulary {
    /// Whether a state has no brackets to tell it from its margins; and whether its language is the file's own.
    pub is_bare: bool,
    pub is_own: bool,
    pub has_numbered_rules: bool,
    /// The keywords of programs, and every word of a definition.
    pub known: FxHashSet<String>,
    /// In lower case: the fillers, the rules' names, and the keywords that every state is likely to have.
    senses: FxHashMap<String, Sense>,
    /// The sense of each word so far. A trace has few, and has them often.
    met: RefCell<FxHashMap<String, Sense>>,
}

impl Vocabulary {
    pub fn of(machine: Semantics, rules: &Rules) -> Vocabulary {
        let is_own = !rules.grammar.syntax.is_bracketed;
        let mut known = Vec::from_iter(rules.grammar.syntax.own_tokens());
        known.extend(rules.dialect.keywords.iter().map(|(word, _)| word.as_str()));
        if !is_own {
            known.extend(prelude_names().chain(KEYWORDS).map(|word| word as &str));
        }
        let mut senses = FxHashMap::default();
        let mut add = |word: &str, sense| senses.insert(word.to_lowercase(), sense);
        for filler in FILLERS.split(' ').chain(Rules::shipped_names()).chain([machine.name]) {
            add(filler, Sense::Filler);
        }
        let landmarks = rules.grammar.keywords(rules.first_state()).filter_map(|word| word.word());
        for landmark in landmarks.chain(["hole"]) {
            add(landmark, Sense::Formal);
        }
        for name in machine.rules.iter().flat_map(names_of) {
            add(name, Sense::Rule);
        }
        for rule in &rules.inferences {
            add(&rule.name, Sense::Rule);
        }
        Vocabulary {
            is_bare: is_own || rules.control().is_none(),
            is_own,
            has_numbered_rules: senses.keys().any(|name| name.starts_with(char::is_numeric)),
            known: known.into_iter().map(String::from).collect(),
            senses,
            met: RefCell::default(),
        }
    }

    /// Whether a word has a meaning in terms.
    pub fn knows(&self, word: &str) -> bool {
        self.known.contains(word) || (!self.is_own && Op::from_symbol(word).is_some())
    }

    /// Whether a word names a rule, or is a path of them such as `E-App1/E-Beta`.
    pub fn is_rule(&self, word: &str) -> bool {
        let is_name = |name: &str| self.senses.get(&name.to_lowercase()) == Some(&Sense::Rule);
        is_name(word) || word.split('/').all(is_name)
    }

    /// A part of a state, without any punctuation or rule's name that stands after it.
    pub fn without_label<'a>(&self, text: &'a str) -> &'a str {
        let (before, last) = text.trim_end().rsplit_once("  ").unwrap_or_default();
        let inside = last.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
        let name = inside.unwrap_or(last).trim_start_matches("by ");
        let may_be_term = inside.is_none() && (self.knows(name) || last.parse::<u64>().is_ok());
        let is_label = self.is_rule(name) && !may_be_term;
        let text = if is_label { before } else { text };
        text.trim_end_matches(|c: char| c.is_whitespace() || ".,;`|".contains(c))
    }

    pub fn tokens<'a>(&self, whole: &'a str, range: Range<usize>) -> Vec<Token<'a>> {
        let (mut tokens, mut rest, mut depth) = (Vec::new(), whole[range.clone()].trim_start(), 0);
        while !rest.is_empty() {
            let (at, (mut text, after)) =
                (range.end - rest.len(), rest.split_at(token_length(rest)));
            let mut sense = self.sense(text, after);
            if sense == Sense::Comment || (text == ";" && is_line_start(whole, at)) {
                (text, sense) = (rest.split('\n').next().unwrap_or(rest), Sense::Comment);
            }
            if sense == Sense::Name && is_subscript(&tokens, at, text) {
                sense = Sense::Filler;
            }
            tokens.push(Token { at, text, sense, depth });
            match text {
                "(" | "[" | "{" | "⟨" => depth += 1,
                ")" | "]" | "}" | "⟩" => depth = depth.saturating_sub(1),
                _ => {}
            }
            rest = rest[text.len()..].trim_start();
        }
        tokens
    }

    fn sense(&self, text: &str, after: &str) -> Sense {
        if matches!(text, "(" | ")" | "[" | "]" | "{" | "}" | "=" | "," | "." | ":") {
            return Sense::Punctuation;
        }
        let is_keyword = self.is_bare && self.knows(text);
        if !text.starts_with(char::is_alphanumeric) || text == "λ" {
            return self.sense_of_sign(text, after, is_keyword);
        }
        let mut met = self.met.borrow_mut();
        let known = met.get(text).copied();
        known.unwrap_or_else(|| {
            *met.entry(text.into()).or_insert(self.sense_of_word(text, is_keyword))
        })
    }

    fn sense_of_word(&self, text: &str, is_keyword: bool) -> Sense {
        let stem = text.trim_end_matches(char::is_numeric).to_lowercase();
        match self.senses.get(&text.to_lowercase()) {
            _ if stem.is_empty() && text.len() < DIGITS_OF_A_STUDENT => Sense::Number,
            _ if self.is_rule(text) => Sense::Rule,
            _ if is_keyword => Sense::Formal,
            Some(&sense) => sense,
            // `S3`, or small letters such as `ᵥ`.
            None if ["s", "step", "state"].contains(&&*stem) => Sense::Filler,
            None if text.chars().all(|c| "ᵥₙₛᵣₖₑᵦᶜˢᵉᵏᵛⁿʳ".contains(c)) => {
                Sense::Filler
            }
            None if stem.is_empty() => Sense::Word,
            None if stem.chars().count() == 1 || text.contains(char::is_numeric) => Sense::Name,
            None if text.contains('-') || self.knows(text) => Sense::Name,
            None => Sense::Word,
        }
    }

    fn sense_of_sign(&self, sign: &str, after: &str, is_keyword: bool) -> Sense {
        let is_arrow = |text: &str| {
            text.contains(|c| ARROWS.contains(c))
                || text.rfind('>').is_some_and(|at| text[..at].ends_with(['-', '=', '~', '—']))
        };
        // `--D-->` starts with the shaft of an arrow.
        let label = after.trim_start_matches(' ');
        let is_shaft = sign.chars().all(|c| "-—─".contains(c)) && {
            let label = label.trim_start_matches(['[', '(']);
            let (name, head) = label.split_at(token_length(label));
            let head = head.trim_start_matches([' ', ']', ')']);
            self.is_rule(name) && is_arrow(&head[..token_length(head)])
        };
        // `#3` is a step's number.
        let is_remark = ["--", "%"].contains(&sign) || sign.bytes().all(|byte| byte == b'#');
        match sign {
            _ if is_shaft || is_arrow(sign) => Sense::Arrow,
            // Markdown has an empty cell, and emphasis.
            "-" if label.starts_with('|') => Sense::Punctuation,
            "*" if !self.is_own && !after.starts_with([' ', '\t']) => Sense::Punctuation,
            _ if is_keyword || (self.is_bare && ["λ", "\\"].contains(&sign)) => Sense::Formal,
            _ if [";", "//"].contains(&sign) || (is_remark && after.starts_with(' ')) => {
                Sense::Comment
            }
            "[]" | "[ ]" | "{}" | "()" => Sense::Formal,
            _ if sign.contains(|c| "⟨⟩〈〉‹›<>□◻∅".contains(c)) && sign != "<-" => {
                Sense::Formal
            }
            _ => Sense::Punctuation,
        }
    }

    /// Whether some tokens were never meant as a state. One with a slip in it must not pass for such.
    pub fn is_prose(&self, tokens: &[Token]) -> bool {
        let first = tokens.iter().find(|token| token.is_alphanumeric() || token.is("("));
        let is_sentence =
            first.is_some_and(|first| first.sense == Sense::Word && first.is_capital());
        let mut formal = count_of(&[Sense::Formal], tokens);
        if self.is_bare {
            formal += tokens.windows(2).filter(|pair| is_code(pair[0], pair[1])).count();
        }
        let words = count_of(&[Sense::Word, Sense::Filler], tokens);
        let starts_state = tokens.first().is_some_and(|first| first.is("⟨"));
        let is_english =
            count_of(&[Sense::Word], tokens) > 0 && words >= formal.max(2) && !starts_state;
        formal == 0 || is_english || (self.is_bare && is_sentence)
    }
}

/// Whether a word at a place is written under the arrow that these tokens end with, as in `→v`.
fn is_subscript(before: &[Token], at: usize, word: &str) -> bool {
    let arrow =
        || before.iter().rfind(|sign| !sign.is("_ {")).filter(|sign| sign.sense == Sense::Arrow);
    matches!(word, "v" | "n" | "s" | "r" | "b")
        && arrow().is_some_and(|arrow| arrow.end() == at || word == "v")
}

/// Whether two tokens are variables or numbers side by side, or a variable in brackets.
fn is_code(left: Token, right: Token) -> bool {
    let is_atom =
        |token: Token| matches!(token.sense, Sense::Name | Sense::Number) && !token.is_capital();
    is_atom(right) && (is_atom(left) || (left.is("(") && right.sense == Sense::Name))
}

/// What a rule may be called: in full, as the `3` of `ck3`, or as the β or δ that it is.
fn names_of(rule: &RuleText) -> Vec<&'static str> {
    let number = rule.name.trim_start_matches(char::is_alphabetic);
    let mut names = vec![rule.name, rule.book_name, rule.name.trim_end_matches('v'), number];
    if rule.right.contains("δ(") {
        names.extend(["δ", "delta"]);
    }
    if rule.is_reduction && rule.left.contains('λ') && rule.right.contains('←') {
        names.extend(["β", "βv", "βᵥ", "β_v", "beta", "betav", "beta_v", "beta-v"]);
    }
    names.retain(|name| name.starts_with(char::is_alphanumeric));
    names
}

pub fn names(rule: &RuleText, word: &str) -> bool {
    names_of(rule).iter().any(|name| name.eq_ignore_ascii_case(word))
}
