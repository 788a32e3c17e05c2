//! Every way to make one slip in a rule file.

use crate::{Clause, Rules};
use iswim_notation::{Node, Pattern};
use iswim_syntax::Span;

/// A rule file with one slip in it, for [`Rules::with_text`].
pub struct Mutant {
    /// The rule or the function that it is in.
    pub rule: String,
    /// As in `cek4: κ → mt`, with `#2` after it if the same edit was made earlier in that rule.
    pub name: String,
    /// The same, as a clause.
    pub words: String,
    /// The name of the source that it is in.
    pub file: String,
    /// What that source becomes.
    pub text: String,
}

/// What is changed, where, and to what.
type Edit = (String, Span, String);

impl Rules {
    /// Every slip in a rule or an equation, in this file and in those that it extends.
    pub fn mutants(&self) -> Vec<Mutant> {
        let equations = self.functions.iter().flat_map(|function| &function.equations);
        let clauses = self.rules.iter().chain(equations).map(|rule| &rule.clause);
        Mutant::all(clauses.map(|clause| (clause, edits(self, clause))))
    }
}

impl Mutant {
    /// One for each edit of each clause.
    pub fn all<'a>(edited: impl Iterator<Item = (&'a Clause, Vec<Edit>)>) -> Vec<Mutant> {
        let (mut all, mut names) = (Vec::new(), Vec::new());
        for (clause, edits) in edited {
            for (what, span, new) in edits {
                let (mut text, rule) = (clause.source.text().to_owned(), clause.name.clone());
                let words = match text[span.range()].trim() {
                    _ if span == clause.span => format!("rule {rule} is passed over"),
                    old if new.is_empty() => format!("rule {rule} is used without `{old}`"),
                    old => format!("rule {rule} has `{new}` in place of `{old}`"),
                };
                text.replace_range(span.range(), &new);
                let name = format!("{rule}: {what}");
                let count = names.iter().filter(|earlier| **earlier == name).count();
                names.push(name.clone());
                let name = if count == 0 { name } else { format!("{name} #{}", count + 1) };
                all.push(Mutant { rule, name, words, file: clause.source.name().into(), text });
            }
        }
        all
    }
}

fn edits(rules: &Rules, clause: &Clause) -> Vec<Edit> {
    let mut edits = vec![("dropped".into(), clause.span, String::new())];
    let mut before = clause.right.span;
    // The premises of an inference rule come before its conclusion.
    for condition in clause
        .conditions
        .iter()
        .filter(|condition| condition.span().range().start >= clause.right.span.range().end)
    {
        let span = Span::new(before.range().end..condition.span().range().end);
        edits.push((format!("without {condition}"), span, String::new()));
        before = condition.span();
    }
    let conditions =
        clause.conditions.iter().flat_map(|condition| [&condition.left, &condition.right]);
    let built =
        Vec::from_iter([&clause.right].into_iter().chain(conditions).flat_map(Pattern::all));
    let all = [clause.left.all(), built.clone()].concat();
    let mut metavariables = Vec::from_iter(
        all.iter().filter(|part| rules.grammar.sort_of(part).is_some()).map(ToString::to_string),
    );
    metavariables.sort();
    metavariables.dedup();

    for (index, pattern) in all.iter().enumerate() {
        let is_left = index < all.len() - built.len();
        let mut replace = |new: &str| {
            edits.push((
                format!("{pattern} → {new}{}", if is_left { " on the left" } else { "" }),
                pattern.span,
                new.into(),
            ))
        };
        if let Some(sort) = rules.grammar.sort_of(pattern) {
            metavariables
                .iter()
                .filter(|other| Some(other.as_str()) != pattern.word())
                .for_each(|other| replace(other));
            let lost = [(sort.is_map, "∅"), (sort.is_continuation, "mt"), (sort.has_hole, "□")];
            lost.iter()
                .filter(|(is_so, _)| *is_so && !is_left)
                .for_each(|(_, empty)| replace(empty));
        } else if let (Node::Update(parts), false) = (&pattern.node, is_left) {
            replace(&parts[0].to_string());
        }
        if let (Node::List(bracket, elements), false) = (&pattern.node, is_left) {
            for first in 1..elements.len() {
                let mut swapped = elements.clone();
                swapped.swap(first - 1, first);
                (swapped[first - 1].comma, swapped[first].comma) =
                    (elements[first - 1].comma, elements[first].comma);
                replace(&Pattern::new(Node::List(*bracket, swapped), pattern.span).to_string());
            }
        }
    }
    edits
}
