//! Every way to make one slip in a rule file.

use iswim_notation::{Node, Pattern};
use iswim_rewrite::{Clause, Rules};
use iswim_syntax::Span;

pub struct Mutant {
    /// As in `cek4: κ → mt`, with `#2` after it if the same edit was made earlier in that rule.
    pub name: String,
    pub text: String,
}

type Edit = (String, Span, String);

pub fn mutants(rules: &Rules) -> Vec<Mutant> {
    let equations = rules.functions.iter().flat_map(|it| &it.equations);
    let clauses = rules.rules.iter().chain(equations).map(|it| &it.clause);
    let own = clauses.filter(|clause| clause.source.name() == rules.source.name());
    Mutant::all(own.map(|clause| (clause, edits(rules, clause))))
}

impl Mutant {
    pub fn all<'a>(edited: impl Iterator<Item = (&'a Clause, Vec<Edit>)>) -> Vec<Mutant> {
        let (mut all, mut names) = (Vec::new(), Vec::new());
        for (clause, edits) in edited {
            for (what, span, new) in edits {
                let mut text = clause.source.text().to_owned();
                text.replace_range(span.range(), &new);
                let name = format!("{}: {what}", clause.name);
                let count = names.iter().filter(|earlier| **earlier == name).count();
                all.push(Mutant {
                    name: if count == 0 { name.clone() } else { format!("{name} #{}", count + 1) },
                    text,
                });
                names.push(name);
            }
        }
        all
    }
}

fn edits(rules: &Rules, clause: &Clause) -> Vec<Edit> {
    let mut edits = vec![("dropped".into(), clause.span, String::new())];
    let mut before = clause.right.span;
    for condition in &clause.conditions {
        let span = Span::new(before.range().end..condition.span().range().end);
        edits.push((format!("without {condition}"), span, String::new()));
        before = condition.span();
    }
    let conditions = clause.conditions.iter().flat_map(|it| [&it.left, &it.right]);
    let built =
        Vec::from_iter([&clause.right].into_iter().chain(conditions).flat_map(Pattern::all));
    let all = [clause.left.all(), built.clone()].concat();
    let mut metavariables = Vec::from_iter(
        all.iter().filter(|it| rules.grammar.sort_of(it).is_some()).map(ToString::to_string),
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
                .filter(|it| Some(it.as_str()) != pattern.word())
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
