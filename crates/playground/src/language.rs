//! What the page must know of a machine before it runs anything: its words, and its judgments.

use iswim::Semantics;
use iswim_rewrite::{Clause, Rules, Running};
use serde_json::{Value, json};

pub fn describe(machine: Semantics) -> Value {
    let Some(rules) = machine.as_file() else {
        return json!({
            "vocabulary": { "isOwnLanguage": false, "keywords": [], "sorts": [] },
            "hasSteps": true,
            "isNondeterministic": false,
            "judgments": [],
            "theorems": [],
            "inferences": [],
        });
    };
    json!({
        "vocabulary": vocabulary(rules),
        "hasSteps": rules.running != Running::Never,
        "isNondeterministic": rules.is_nondeterministic,
        "judgments": Value::from_iter(rules.judgments.iter().map(ToString::to_string)),
        "theorems": Value::from_iter(rules.theorems.iter().map(|claim| &*claim.theorem.name)),
        "inferences": Value::from_iter(rules.inferences.iter().map(inference)),
    })
}

fn vocabulary(rules: &Rules) -> Value {
    let grammar = &rules.grammar;
    let mut keywords = Vec::from_iter(grammar.syntax.own_tokens());
    if grammar.syntax.is_bracketed {
        let alternatives = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
        let words = alternatives.flat_map(|(pattern, _)| grammar.keywords(pattern));
        keywords.extend(words.filter_map(|word| word.word()));
    }
    let sorts = Vec::from_iter(grammar.sorts.iter().flat_map(|sort| &sort.names));
    json!({ "isOwnLanguage": !grammar.syntax.is_bracketed, "keywords": keywords, "sorts": sorts })
}

/// An inference rule, as the whole lines that it is written on.
fn inference(rule: &Clause) -> Value {
    let (text, span) = (rule.source.text(), rule.span.range());
    let start = text[..span.start].rfind('\n').map_or(0, |end_of_last| end_of_last + 1);
    json!({
        "name": rule.name,
        "text": text[start..span.end].trim_end(),
        "file": rule.source.name(),
        "line": rule.source.place(rule.span).line(),
    })
}
