//! Holds the names in the margins against the rules that fired, by whichever convention suits them
//! best: numbers may count lines or name rules, and a name may stand before its step or after it.

use super::{Name, Notes, Standing};
use crate::alignment::{Entry, Link};
use crate::reference::Rule;
use crate::script::{Script, names};
use iswim_syntax::Span;

/// What the margins say of an entry's step.
#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    Missing,
    Right,
    Wrong(Span),
}

impl Notes {
    /// A label for each entry, which these rules have `fired` to give. One that does not follow has none.
    pub fn labels(&self, script: &Script, entries: &[Entry], fired: &[Vec<Rule>]) -> Vec<Label> {
        let mut conventions = Vec::new();
        for is_counted in [self.are_counted(script), false] {
            let is_name = |name: &&Name| !is_counted || name.standing != Standing::Ordinal;
            let words = Vec::from_iter(self.names.iter().filter(is_name));
            let is_named = |entry| {
                words.iter().any(|name| name.entry == entry && name.standing != Standing::Stray)
            };
            // A name beside the first state is about to fire, and one below the last has fired.
            for (shift, is_possible) in [(0, true), (1, is_named(0)), (-1, is_named(entries.len()))]
            {
                conventions
                    .extend(is_possible.then(|| labels(script, entries, fired, &words, shift)));
            }
        }
        let faults = |labels: &Vec<Label>| {
            let wrong = labels.iter().filter(|label| matches!(label, Label::Wrong(_))).count();
            (wrong, labels.iter().filter(|&&label| label == Label::Missing).count())
        };
        conventions.into_iter().min_by_key(faults).unwrap_or_default()
    }

    /// Whether the numbers that start lines go up as a count does. A short run of them might be rules.
    fn are_counted(&self, script: &Script) -> bool {
        let ordinals =
            Vec::from_iter(self.names.iter().filter(|name| name.standing == Standing::Ordinal));
        let numbers = Vec::from_iter(
            ordinals.iter().filter_map(|name| script.text(name.span).parse::<u64>().ok()),
        );
        let are_set_off = ordinals
            .iter()
            .all(|name| script.page[name.span.range().end..].starts_with(['.', ')', ':']));
        let rises = numbers.windows(2).filter(|pair| pair[0] + 1 == pair[1]).count();
        match numbers[..] {
            [0 | 1, _, ..] | [2, 3, 4, ..] if numbers.is_sorted() => true,
            [1] => are_set_off,
            _ => are_set_off && rises > 0 && 2 * rises + 2 >= numbers.len(),
        }
    }
}

/// The labels, if each word is about the step that is `shift` after the one that it stands with.
fn labels(
    script: &Script,
    entries: &[Entry],
    fired: &[Vec<Rule>],
    words: &[&Name],
    shift: isize,
) -> Vec<Label> {
    let steps = Vec::from_iter(
        (0..entries.len()).filter(|&at| !matches!(entries[at].link, Link::Restates)),
    );
    let has_names = words.iter().any(|name| name.standing == Standing::Sure);
    let mut labels = vec![Label::Missing; entries.len()];
    for name in words {
        let word = &script.page[name.span.range()];
        // The rule 6 of `cc` may be called `cc6`.
        let short = word.strip_prefix(&script.rules.name).unwrap_or(word);
        let step = steps.partition_point(|&at| at < name.entry).wrapping_add_signed(shift);
        let names_step = |step: usize| {
            let is_fired = |word| {
                steps.get(step).is_some_and(|&at| fired[at].iter().any(|rule| names(rule, word)))
            };
            is_fired(word) || is_fired(short) || word.split('/').all(is_fired)
        };
        let Some(&entry) = steps.get(step).filter(|&&entry| !fired[entry].is_empty()) else {
            continue;
        };
        labels[entry] = match (name.standing, labels[entry]) {
            (_, Label::Missing) if names_step(step) => Label::Right,
            (_, known) if names_step(step) => known,
            (Standing::Between, known) if names_step(step.wrapping_sub(1)) => known,
            (Standing::Stray, known) if !has_names || known == Label::Right => known,
            _ => Label::Wrong(name.span),
        };
    }
    labels
}
