//! What stands beside a state: the number of its line or its step, an arrow, the name of a rule.

use super::entries::Reader;
use super::{Entry, Script, words};
use crate::cursor::{Cursor, Parsed};
use iswim_machine::RuleText;
use iswim_rewrite::Rules;
use iswim_syntax::Span;

const ARROWS: [&str; 17] = [
    "⟼", "↦", "⟶", "⇒", "|-->", "|->", "-->", "->", "=>", "==>", "⟹", "⇝", "~>", "⊢", "|—>", "—>",
    "\\mapsto",
];
/// What is written under an arrow, beside the name of a machine.
const SUBSCRIPTS: [&str; 7] = ["v", "n", "b", "s", "r", "std", "cbv"];
const SMALL_LETTERS: &str = "ᵥₙₛᵣₖₑᵦᶜˢᵉᵏᵛⁿʳ";
/// What quotes code or an S-expression, or starts an item of a list. The last three are primitives too.
const BULLETS: [&str; 6] = ["'", "`", "• ", "- ", "* ", "> "];
/// What is said of a first state, and of a last one, and is no rule's name.
const OPENING_WORDS: [&str; 4] = ["start", "init", "initial", "load"];
const CLOSING_WORDS: [&str; 8] =
    ["done", "final", "end", "qed", "answer", "result", "value", "stuck"];

#[derive(Clone, Copy, Default)]
pub struct Label {
    /// `#12`, by which an excerpt leaves steps out.
    pub number: Option<u64>,
    /// The rule that is said to have given the state.
    pub rule: Option<Span>,
    /// A number at the start of the line, which counts the lines or else names a rule.
    pub ordinal: Option<Span>,
    /// Whether it follows `=`, and so may only say the last state again.
    pub is_equation: bool,
    /// Whether it follows a caption, as in `Exercise 2: …`, and so may be said again.
    pub has_caption: bool,
    /// The word `stuck` beside the last state.
    pub says_stuck: Option<Span>,
}

/// Whether `word` names `rule`: in full, as the `3` of `ck3`, or as the β or δ that it is.
pub fn names(rule: &RuleText, word: &str) -> bool {
    let is_one_of = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(word));
    let is_delta = rule.right.contains("δ(");
    let is_beta = rule.is_reduction && rule.left.contains('λ') && rule.right.contains("[X←");
    rule.is_named(word)
        || rule.is_named(&format!("{word}v"))
        || rule.name.trim_start_matches(char::is_alphabetic) == word
        || (is_delta && is_one_of(&["δ", "delta"]))
        || (is_beta && is_one_of(&["β", "βv", "βᵥ", "β_v", "beta", "betav", "beta_v", "beta-v"]))
}

impl Reader<'_> {
    /// Whatever comes before a state on its line.
    pub(super) fn label(&mut self, label: &mut Label) -> Parsed<()> {
        let start = self.cursor.at;
        while !self.cursor.at_line_end() {
            let (before, mut next) = (self.cursor, *label);
            if let Some(digits) =
                self.cursor.attempt(|it| it.eat_here(&["#"]).then(|| digits(it))?)
            {
                let too_large = |_| before.error(digits, "no run has this many steps");
                next.number = Some(before.text(digits).parse().map_err(too_large)?);
            } else if self.line_number() {
                next.ordinal = None;
            } else if self.equals_sign() {
                next.is_equation = true;
            } else if before.at == start
                && let Some(ordinal) = self.ordinal()
            {
                next.ordinal = Some(ordinal);
            } else if !self.arrow() && !self.bullet() {
                let Some(rule) = label.rule.is_none().then(|| self.rule()).flatten() else { break };
                next.rule = Some(rule);
            }
            // A whole program may be one name, which may look like any of these.
            if self.script.is_bare && self.cursor.at_line_end() && self.is_term(before.line()) {
                self.cursor = before;
                break;
            }
            *label = next;
        }
        Ok(())
    }

    /// A name may start with a quote too.
    fn bullet(&mut self) -> bool {
        let (is_bare, line) = (self.script.is_bare, self.cursor.line());
        let is_name = words(line).next().is_some_and(|it| self.script.knows(it));
        !(is_bare && is_name) && self.cursor.eat_here(&BULLETS[..if is_bare { 3 } else { 6 }])
    }

    fn is_term(&self, text: &str) -> bool {
        let is_rule = self.script.is_rule(text.trim());
        self.script.knows(text.trim()) || !(is_rule || ARROWS.iter().any(|it| text.starts_with(it)))
    }

    /// Where a bare term ends, if an arrow follows it that is not that of `\x -> M`.
    pub(super) fn first_arrow(&self, text: &str) -> Option<usize> {
        let (mut depth, mut is_in_parameters) = (0_usize, false);
        text.char_indices().find_map(|(at, c)| {
            let (rest, was_in_parameters) = (&text[at..], is_in_parameters);
            depth =
                (depth + usize::from("([{⟨".contains(c))).saturating_sub(")]}⟩".contains(c).into());
            let arrow = rest
                .strip_prefix(' ')
                .filter(|it| ARROWS.iter().any(|arrow| it.starts_with(arrow)));
            if depth == 0 {
                is_in_parameters |= "λ\\".contains(c) || rest.starts_with("lambda");
                is_in_parameters &= c != '.' && arrow.is_none();
            }
            let word = words(arrow.filter(|_| depth == 0 && !was_in_parameters)?).next()?;
            (!self.script.knows(word)).then(|| text[..at].trim_end().len())
        })
    }

    /// `3.`, `3)`, `Step 3:` or `S3:`, none of which is a rule.
    fn line_number(&mut self) -> bool {
        let (script, worded) = (self.script, ["Step ", "step ", "State ", "state "]);
        let number = |ahead: &mut Cursor| {
            let is_worded =
                !script.knows(ahead.line().split(' ').next()?) && ahead.eat_here(&worded);
            digits(ahead)?;
            let is_closed = ahead.eat_here(&[".", ")"]) || (is_worded && ahead.eat_here(&[":"]));
            let is_fraction = ahead.rest().starts_with(|c: char| c.is_ascii_digit());
            ((is_closed || is_worded) && !is_fraction).then_some(())
        };
        let machine = self.machine;
        let lettered = |ahead: &mut Cursor| {
            let word = ahead.take_while(char::is_alphanumeric);
            let word = ahead.text(word);
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
            let is_count = stem.len() < word.len() && ["s", "step", "state"].contains(&&*stem);
            let is_rule = machine.rules.iter().any(|it| it.is_named(word));
            (is_count && !is_rule && ahead.eat_here(&[":"])).then_some(())
        };
        self.cursor.attempt(number).or_else(|| self.cursor.attempt(lettered)).is_some()
    }

    /// `3`, `3:`, `(3)` or `[3]`. Before a bare term, the lines around must be numbered too.
    fn ordinal(&mut self) -> Option<Span> {
        let mut ahead = self.cursor;
        let (found, has_colon) = ordinal(&mut ahead)?;
        let number: u64 = ahead.text(found).parse().ok()?;
        let starts_count = || {
            let mut below = ahead;
            below.take(below.line().len());
            let is_spaced = self.entries.last().is_none_or(|it| it.ends_paragraph);
            let is_near = is_spaced || !below.is_before_empty_line();
            below.skip_blank();
            let next = ordinal(&mut below).filter(|_| {
                is_near && !below.at_line_end() && !self.script.is_remark(below.line())
            });
            number <= 1 + self.entries.len() as u64
                && next.is_some_and(|it| below.text(it.0).parse() == Ok(number + 1))
        };
        let is_counted = self.entries.last().is_some_and(|it| it.label.ordinal.is_some())
            || (self.entries.len() < 2 && starts_count())
            || ((1..=self.entries.len() as u64 + 1).contains(&number)
                && self.is_before_state(ahead.at));
        (!self.script.is_bare || has_colon || is_counted).then(|| (self.cursor = ahead, found).1)
    }

    /// Whether an arrow and a state are next, and so what came before them may be a label.
    fn is_before_state(&mut self, at: usize) -> bool {
        let starts_line = self.script.text[..self.cursor.at].trim_end_matches(' ').ends_with('\n');
        let back = std::mem::replace(&mut self.cursor.at, at);
        let has_arrow = !self.cursor.at_line_end() && self.arrow() && !self.cursor.at_line_end();
        self.rule();
        let has_state = has_arrow && !self.cursor.at_line_end();
        self.cursor.at = back;
        starts_line && has_state && !self.entries.is_empty()
    }

    /// Before a bare term, `=` may be the primitive, which has two operands.
    fn equals_sign(&mut self) -> bool {
        let mut ahead = self.cursor;
        let is_sign = ahead.eat_here(&["=", "≡"]) && !ahead.rest().starts_with(['>', '=']);
        let is_one_term = |span| {
            self.script
                .read(span)
                .is_ok_and(|it| it.items().count() != 2 && ahead.rest().starts_with(' '))
        };
        let is_found = is_sign && (!self.script.is_bare || { ahead }.term().is_ok_and(is_one_term));
        self.cursor = if is_found { ahead } else { self.cursor };
        is_found
    }

    /// An arrow, with any subscript that is no rule: `↦cc`, `→v`, `⟼_{cek}`.
    pub(super) fn arrow(&mut self) -> bool {
        if !self.cursor.eat_here(&ARROWS) {
            return false;
        }
        self.cursor.eat_here(&["_"]);
        self.cursor.take_while(|c| SMALL_LETTERS.contains(c));
        let (machine, script) = (self.machine, self.script);
        self.cursor.attempt(|ahead| {
            if !script.is_bare {
                ahead.at_line_end();
            }
            let is_braced = ahead.eat_here(&["{"]);
            let word = ahead.take_while(|c| c.is_alphanumeric() || c == '-');
            let word = ahead.text(word);
            let mut known = Rules::shipped_names().chain(SUBSCRIPTS).chain([machine.name]);
            let is_subscript = known.any(|it| it.eq_ignore_ascii_case(word))
                && !machine.rules.iter().any(|it| it.is_named(word))
                && !(script.is_bare && script.knows(word) && word != "v");
            (is_subscript && (!is_braced || ahead.eat_here(&["}"]))).then_some(())
        });
        true
    }

    /// `D`, `[D]`, `(D)`, `D:` or `by D`. Beside a bare term, only a true name can be told apart.
    pub(super) fn rule(&mut self) -> Option<Span> {
        let (machine, script, is_bare) = (self.machine, self.script, self.script.is_bare);
        self.cursor.attempt(|ahead| {
            let is_bracketed = ahead.eat_here(&["[", "(", "{"]);
            ahead.eat_here(&["by "]);
            ahead.eat_here(&["rule ", "Rule "]);
            let is_next = |name: &&str| {
                ahead
                    .rest()
                    .strip_prefix(*name)
                    .is_some_and(|it| !it.starts_with(char::is_alphanumeric))
            };
            let known = machine.rules.iter().map(|it| it.name).chain(["β_v", "beta_v", "beta-v"]);
            let word = match known.filter(is_next).map(str::len).max() {
                Some(length) => ahead.take(length),
                None => ahead.take_while(char::is_alphanumeric),
            };
            let is_closed = !is_bracketed || ahead.eat_here(&["]", ")", "}"]);
            let is_known = script.is_rule(ahead.text(word));
            ahead.eat_here(if is_known && !is_bare { &[":", ") ", ". "] } else { &[":"] });
            let is_apart =
                ahead.rest().chars().next().is_none_or(|c| c.is_whitespace() || c == '(');
            // As in `δ(+, 3, 4)` and `δ(+ 3 4) = 7`.
            let is_call = ahead.line().trim_start().strip_prefix('(').is_some_and(|it| {
                it.split(['(', ')', '<', '⟨']).next().is_some_and(|it| it.contains(','))
                    || it.starts_with("<,")
                    || it.starts_with("<=,")
                    || ahead.rest().starts_with('(') && it.contains(") = ")
            });
            let is_number = ahead.text(word).starts_with(|c: char| c.is_ascii_digit());
            let is_rule = !is_bare || (is_apart && !is_call && !is_number && is_known);
            (is_closed && is_rule && !word.range().is_empty()).then_some(word)
        })
    }
}

fn digits(cursor: &mut Cursor) -> Option<Span> {
    Some(cursor.take_while(|c| c.is_ascii_digit())).filter(|it| !it.range().is_empty())
}

/// The digits of `3`, `3:`, `(3)` or `[3]`, and whether a colon follows them.
fn ordinal(cursor: &mut Cursor) -> Option<(Span, bool)> {
    let is_bracketed = cursor.eat_here(&["(", "["]);
    let found = digits(cursor).filter(|_| !is_bracketed || cursor.eat_here(&[")", "]"]))?;
    let has_colon = cursor.eat_here(&[":"]);
    (has_colon || !cursor.rest().starts_with(char::is_alphanumeric)).then_some((found, has_colon))
}

/// Settles what only the whole trace can tell: whether its numbers count or name rules, and
/// whether a rule stands beside the state that it gives or the one that it applies to.
pub fn settle(entries: &mut [Entry], script: &Script) {
    let Script { text, rules, .. } = script;
    let mut labels =
        Vec::from_iter(entries.iter_mut().filter(|it| it.forms.is_ok()).map(|it| &mut it.label));
    let number = |label: &&mut Label| text[label.ordinal?.range()].parse::<u64>().ok();
    let numbers = Vec::from_iter(labels.iter().map(number));
    let has_colon =
        |it: &Label| it.ordinal.is_some_and(|it| text[it.range().end..].starts_with(':'));
    let are_counts = match &numbers[..] {
        _ if !rules.iter().any(|it| it.name.ends_with(|c: char| c.is_ascii_digit())) => true,
        [Some(0 | 1), Some(_), ..] | [None, Some(1), Some(2), ..] => numbers.is_sorted(),
        [None, Some(2), Some(3), rest @ ..] if !rest.is_empty() || has_colon(labels[1]) => {
            numbers[1..].iter().zip(2..).all(|(a, b)| *a == Some(b))
        }
        _ => false,
    };
    let is_one_of = |word: &Span, words: &[&str]| {
        let word = &text[word.range()];
        words.contains(&&*word.to_lowercase()) && !script.is_rule(word)
    };
    if let Some(first) = labels.first_mut() {
        first.rule.take_if(|it| is_one_of(it, &OPENING_WORDS));
    }
    if let Some(last) = labels.last_mut() {
        let word = last.rule.take_if(|it| is_one_of(it, &CLOSING_WORDS));
        last.says_stuck = word.filter(|it| is_one_of(it, &["stuck"]));
    }
    for label in labels.iter_mut().filter(|it| !are_counts && it.rule.is_none()) {
        label.rule = label.ordinal.take();
    }
    if let [first, .., last] = &labels[..]
        && first.rule.is_some()
        && last.rule.is_none()
    {
        labels.iter_mut().fold(None, |rule, label| std::mem::replace(&mut label.rule, rule));
    }
}
