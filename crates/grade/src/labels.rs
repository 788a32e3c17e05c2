//! Holds the names in the margins against the rules that fired, by whichever convention suits them
//! best: numbers may count lines or name rules, and a name may stand before its step or after it.

use crate::alignment::{Entry, Link};
use crate::notes::{Name, Standing};
use crate::reference::Rule;
use crate::script::{Script, names_all};
use iswim_syntax::Span;

/// What the margins say of an entry's step.
#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    Missing,
    Right,
    Wrong(Span),
}

/// A label for each entry, which these rules have `fired` to give. One that does not follow has none.
pub fn judge(script: &Script, entries: &[Entry], fired: &[Vec<Rule>], all: &[Name]) -> Vec<Label> {
    let steps = Vec::from_iter(
        (0..entries.len()).filter(|&at| !matches!(entries[at].link, Link::Restates)),
    );
    let ordinals = Vec::from_iter(all.iter().filter(|name| name.standing == Standing::Ordinal));
    let has_names = all.iter().any(|name| name.standing == Standing::Sure);
    let labels = |words: &[&Name], shift: isize| {
        let mut labels = vec![Label::Missing; entries.len()];
        for name in words {
            let step = steps.partition_point(|&at| at < name.entry).wrapping_add_signed(shift);
            let fired =
                |step: usize| Some(&fired[*steps.get(step)?]).filter(|rules| !rules.is_empty());
            let word = &script.page[name.span.range()];
            let is_its = |rules: &Vec<Rule>| names_all(rules.iter().copied(), word);
            let Some(rule) = fired(step) else { continue };
            let label = &mut labels[steps[step]];
            *label = match (name.standing, *label) {
                (_, Label::Missing) if is_its(rule) => Label::Right,
                (Standing::Between, _) if fired(step.wrapping_sub(1)).is_some_and(is_its) => *label,
                (Standing::Stray, _) if !has_names || *label == Label::Right => *label,
                _ if is_its(rule) => *label,
                _ => Label::Wrong(name.span),
            };
        }
        labels
    };

    let mut readings = Vec::new();
    for is_counted in [are_counts(script, &ordinals), false] {
        let is_name = |name: &&Name| !is_counted || name.standing != Standing::Ordinal;
        let words = Vec::from_iter(all.iter().filter(is_name));
        readings.push(labels(&words, 0));
        // A name beside the first state is about to fire, and one below the last has fired.
        for (shift, entry) in [(1, 0), (-1, entries.len())] {
            if words.iter().any(|name| name.entry == entry && name.standing != Standing::Stray) {
                readings.push(labels(&words, shift));
            }
        }
    }
    let faults = |labels: &Vec<Label>| {
        let wrong = labels.iter().filter(|label| matches!(label, Label::Wrong(_))).count();
        (wrong, labels.iter().filter(|&&label| label == Label::Missing).count())
    };
    readings.into_iter().min_by_key(faults).unwrap_or_default()
}

/// Whether numbers go up from the first line as a count does. A short run of them might be rules.
fn are_counts(script: &Script, ordinals: &[&Name]) -> bool {
    let number = |name: &&Name| script.page[name.span.range()].parse::<u64>().ok();
    let numbers = Vec::from_iter(ordinals.iter().filter_map(number));
    let has_colon = |name: &&Name| script.page[name.span.range().end..].starts_with(':');
    let goes_up = numbers.windows(2).all(|pair| pair[0] < pair[1]);
    match numbers[..] {
        [0 | 1, _, ..] if ordinals[0].entry == 0 => numbers.is_sorted(),
        [1, 2, ..] | [2, 3, 4, ..] => goes_up,
        [2, 3] => ordinals.iter().all(has_colon),
        _ => false,
    }
}
