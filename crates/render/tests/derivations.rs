//! The printers of derivations.

use iswim_render::derivation::{json, latex, page, text};
use iswim_render::latex::math;
use iswim_syntax::derivation::{Derivation, Kind, Node};
use iswim_syntax::signs::latex_name;
use iswim_syntax::{Doc, Span};

/// Reads an outline, in which `✗` and `?` stand for the rules of what failed or was not reached.
fn derivation(outline: &str) -> Derivation {
    let mut derivation = Derivation::default();
    for line in outline.lines() {
        if let Some(definition) = line.strip_prefix("where ") {
            derivation.definitions.push(definition.into());
            continue;
        }
        let depth = (line.len() - line.trim_start().len()) / 2;
        let (judgment, rule) = line.trim().split_once("  by ").unwrap_or((line.trim(), ""));
        derivation.nodes.push(match rule {
            "" => Node::new(depth, Kind::Condition, judgment.into()),
            "✗" => Node::new(depth, Kind::Failed, judgment.into()),
            "?" => Node::new(depth, Kind::Unreached, judgment.into()),
            rule => Node::applied(depth, rule, judgment.into()),
        });
    }
    derivation
}

const TWICE: &str = include_str!("data/twice.outline");
const ILL_TYPED: &str = "\
∅ ⊢ λx:bool. x + 1 : ?  by T-Abs
  x:bool ⊢ x + 1 : int  by T-Add
    x:bool ⊢ x : int  by ✗
    x:bool ⊢ 1 : int  by ?";

fn shown(derivation: &Derivation, width: usize) -> String {
    Vec::from_iter(text(derivation, width).map(|line| line.text())).join("\n")
}

/// A number that is one more than a number that is …
fn chain(depth: usize) -> Derivation {
    let nodes = (0..depth).map(|depth| Node::applied(depth, "S", Doc::from("n nat")));
    Derivation { nodes: nodes.collect(), definitions: Vec::new() }
}

#[test]
fn text_is_a_tree_where_that_fits() {
    let cases = [(TWICE, 240), (TWICE, 80), (ILL_TYPED, 80), (ILL_TYPED, 40)];
    let all = cases.map(|(outline, width)| {
        let text = shown(&derivation(outline), width);
        assert!(text.lines().all(|line| line.chars().count() <= width), "{text}");
        text
    });
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn json_keeps_conditions_apart_from_premises() {
    let mut derivation =
        derivation("a \"b\"  by R\n  c\n  d  by S\n    e  by ✗\n  f  by ?\n  g\nwhere h");
    derivation.nodes[3].span = Some(Span::new(1..4));
    let read: serde_json::Value = serde_json::from_str(&json(&derivation)).unwrap();
    let leaf = |judgment, status| serde_json::json!({ "rule": null, "judgment": judgment, "status": status, "premises": [], "conditions": [] });
    let mut failed = leaf("e", "failed");
    failed["span"] = [1, 4].into();
    let inner =
        serde_json::json!({ "rule": "S", "judgment": "d", "premises": [failed], "conditions": [] });
    let expected = serde_json::json!({
        "rule": "R", "judgment": "a \"b\"", "definitions": ["h"],
        "premises": [inner, leaf("f", "not reached")], "conditions": ["c", "g"],
    });
    assert_eq!(read, expected);
    assert_eq!(Vec::from_iter(derivation.rule_names()), ["R", "S"]);
}

#[test]
fn latex_names_the_parts_of_a_tree_that_is_too_wide_and_sets_each_once() {
    let derivation = derivation(TWICE);
    for (width, is_split) in [(400, false), (90, true)] {
        let fragment = latex::fragment(&derivation, width);
        assert_eq!(fragment.matches(r"\inferrule").count(), derivation.rule_names().count());
        assert_eq!(fragment.matches(r"\mathcal{D}_{1}").count(), if is_split { 2 } else { 0 });
    }
}

/// `tests/latex.sh` compiles this snapshot.
#[test]
fn latex_document() {
    let long = "λx:int. f (g x) + ".repeat(8);
    let wide = derivation(&format!(
        "Γ ⊢ {long}1 : int  by T_Long\n  [x] < y\n  {{x ↦ 1, y ↦ 2}} ⊢ x ⇓ 1  by Var"
    ));
    let all = [derivation(TWICE), derivation(ILL_TYPED), wide, chain(20)];
    let fragments = all.map(|derivation| latex::fragment(&derivation, 90));
    let signs = Vec::from_iter(('\u{a0}'..'\u{3000}').filter(|&sign| latex_name(sign).is_some()));
    let rows = signs.chunks(30).map(|row| format!("${}$\\par\n", math(&String::from_iter(row))));
    insta::assert_snapshot!(iswim_render::latex::document(
        &(fragments.concat() + &String::from_iter(rows))
    ));
}

#[test]
fn a_page_keeps_text_as_text() {
    let page = page::whole(&derivation("<i>  by <i>\nwhere <i>"), "<i>", "<i>", &[]);
    assert_eq!((page.matches("<i>").count(), page.matches("&lt;i&gt;").count()), (0, 6));
}

#[test]
fn no_printer_recurses_on_depth() {
    const DEPTH: usize = 200_000;
    let deep = chain(DEPTH);
    assert_eq!(text(&deep, 80).last().unwrap().text().trim(), "[199999] n nat  by S");
    assert_eq!(json(&deep).matches("]}").count(), DEPTH);
    assert_eq!(latex::fragment(&deep, 90).matches(r"\inferrule").count(), DEPTH);
    let page = page::whole(&deep, "", "", &[]);
    assert_eq!([page.matches("</li>").count(), page.matches("</ul>").count()], [DEPTH, 101]);
}
