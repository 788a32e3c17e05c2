//! What a rule file has beside its table of rules: its grammar, its equations and its inference rules.

use crate::latex::{math, text};
use crate::{Align, Table, derivation, line};
use iswim_rewrite::{Clause, Condition, Rules, Running};
use iswim_syntax::derivation::{Derivation, Kind, Node};
use iswim_syntax::{Doc, Line, Role};
use serde_json::{Value, json};

/// The most characters of alternatives on one line of a grammar.
const GRAMMAR_WIDTH: usize = 70;

/// Each row has a sort's names, `::=` or `|`, and some of its alternatives.
fn grammar(rules: &Rules) -> Vec<[String; 3]> {
    let mut rows: Vec<[String; 3]> = Vec::new();
    for sort in &rules.grammar.sorts {
        for (index, (alternative, _)) in sort.alternatives.iter().enumerate() {
            let written = alternative.to_string();
            match rows.last_mut().filter(|_| index > 0) {
                Some([.., row])
                    if row.chars().count() + written.chars().count() < GRAMMAR_WIDTH =>
                {
                    *row += &format!(" | {written}")
                }
                Some(_) => rows.push([String::new(), "|".into(), written]),
                None => rows.push([sort.names.join(", "), "::=".into(), written]),
            }
        }
    }
    rows
}

fn joined(conditions: &[Condition], between: &str) -> String {
    Vec::from_iter(conditions.iter().map(Condition::to_string)).join(between)
}

/// How much of a file is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// All of it.
    Whole,
    /// What it takes to use its rules by hand: no theorem, and only the functions that those call.
    ToApply,
}

/// Each row has a call, `=`, and its result with any conditions.
fn equations(rules: &Rules, extent: Extent) -> Vec<[String; 3]> {
    let is_shown = |name: &str| {
        if extent == Extent::Whole {
            return rules.running != Running::Eval || !["load", "answer"].contains(&name);
        }
        let mut clauses = rules.rules.iter().map(|rule| &rule.clause).chain(&rules.inferences);
        clauses
            .any(|clause| clause.source.text()[clause.span.range()].contains(&format!("{name}(")))
    };
    let functions = rules.functions.iter().filter(|function| is_shown(&function.name));
    let row = |clause: &Clause| {
        let arguments = clause
            .left
            .elements()
            .iter()
            .map(|part| format!("{}{}", part.pattern, if part.repeats { " ..." } else { "" }));
        let conditions = if clause.conditions.is_empty() {
            String::new()
        } else {
            format!("  if {}", joined(&clause.conditions, " and "))
        };
        [
            format!("{}({})", clause.name, Vec::from_iter(arguments).join(", ")),
            "=".into(),
            format!("{}{conditions}", clause.right),
        ]
    };
    functions
        .flat_map(|function| &function.equations)
        .map(|equation| row(&equation.clause))
        .collect()
}

/// Each inference rule and each theorem, as a derivation of one step.
fn inferences(rules: &Rules, extent: Extent) -> Vec<Derivation> {
    let one_step = |name: &str, premises: &[Condition], conclusion: String| {
        let premises = premises
            .iter()
            .map(|premise| Node::new(1, Kind::Condition, Doc::from(&*premise.to_string())));
        let nodes =
            [Node::applied(0, name, Doc::from(&*conclusion))].into_iter().chain(premises).collect();
        Derivation { nodes, definitions: Vec::new() }
    };
    let own = rules
        .inferences
        .iter()
        .map(|rule| one_step(&rule.name, &rule.conditions, rule.left.to_string()));
    let theorems = rules.theorems.iter().filter(|_| extent == Extent::Whole).map(|claim| {
        let alternatives = Vec::from_iter(
            claim.theorem.alternatives.iter().map(|conclusions| joined(conclusions, "   ")),
        );
        one_step(
            &format!("theorem {}", claim.theorem.name),
            &claim.theorem.premises,
            alternatives.join("  or  "),
        )
    });
    own.chain(theorems).collect()
}

/// Whether its table alone would say too little of it.
pub fn is_more_than_a_table(rules: &Rules) -> bool {
    !rules.grammar.syntax.is_bracketed || !rules.inferences.is_empty()
}

/// All three, with an empty line before each part.
pub fn lines(rules: &Rules, width: usize) -> Vec<Line> {
    let aligned = |rows: Vec<[String; 3]>| {
        let mut table = Table::new(&[Align::Left, Align::Right, Align::Left]);
        rows.into_iter().for_each(|row| table.row(row.map(|cell| line(Role::Plain, &cell))));
        table.lines()
    };
    let inferences = inferences(rules, Extent::Whole);
    let inferences = inferences.iter().map(|rule| derivation::text(rule, width).collect());
    let parts = [aligned(grammar(rules)), aligned(equations(rules, Extent::Whole))]
        .into_iter()
        .chain(inferences);
    parts
        .filter(|part| !part.is_empty())
        .flat_map(|part| [Line::default()].into_iter().chain(part))
        .collect()
}

/// The same in LaTeX. Inference rules need the package `mathpartir`.
pub fn latex(rules: &Rules, extent: Extent) -> String {
    let aligned = |rows: Vec<[String; 3]>| {
        let rows = rows.iter().map(|[left, sign, right]| {
            format!("${}$ & ${}$ & ${}$ \\\\\n", math(left), math(sign), math(right))
        });
        format!(
            "\\begin{{flushleft}}\n\\begin{{tabular}}{{@{{}}lrl}}\n{}\\end{{tabular}}\n\\end{{flushleft}}\n",
            String::from_iter(rows)
        )
    };
    let inference = |rule: &Derivation| {
        let premises =
            Vec::from_iter(rule.nodes[1..].iter().map(|premise| math(premise.judgment.as_text())));
        let (name, conclusion) =
            (text(&rule.nodes[0].rule), math(rule.nodes[0].judgment.as_text()));
        format!("\\inferrule*[right={{{name}}}]{{ {} }}{{{conclusion}}}\n", premises.join(r" \\ "))
    };
    let mut out = String::from_iter(
        [grammar(rules), equations(rules, extent)]
            .into_iter()
            .filter(|rows| !rows.is_empty())
            .map(aligned),
    );
    let inferences = Vec::from_iter(inferences(rules, extent).iter().map(inference));
    if !inferences.is_empty() {
        out += &format!(
            "% Needs \\usepackage{{mathpartir}}.\n\\begin{{mathpar}}\n{}\\end{{mathpar}}\n",
            inferences.join("\\and\n")
        );
    }
    out
}

/// Its inference rules and theorems: `name`, `premises` and `conclusion`.
pub fn json(rules: &Rules) -> Value {
    let object = |rule: &Derivation| {
        let premises =
            Vec::from_iter(rule.nodes[1..].iter().map(|premise| premise.judgment.as_text()));
        json!({ "name": &*rule.nodes[0].rule, "premises": premises, "conclusion": rule.nodes[0].judgment.as_text() })
    };
    inferences(rules, Extent::Whole).iter().map(object).collect()
}
