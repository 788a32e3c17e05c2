//! Inference rules and theorems: the paragraphs that have a bar.

use super::lines::{self, Text};
use crate::Parsed;
use iswim_syntax::{Source, printable};
use std::ops::Range;

pub struct Paragraph {
    pub name: String,
    pub is_theorem: bool,
    /// The lines above the bar, and those below it.
    pub above: Vec<Text>,
    pub below: Vec<Text>,
    pub whole: Text,
}

/// What follows the bar that a line is, if it is one.
fn after_bar(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(['-', '─', '—']);
    (line.chars().count() - rest.chars().count() >= 3 && !rest.starts_with('>')).then_some(rest)
}

/// A line that starts with one of `keywords`, or declares a sort, is no part of a paragraph.
pub fn find(source: &Source, has_comments: bool, keywords: &[&str]) -> Parsed<Vec<Paragraph>> {
    let mut lines = Vec::new();
    for (whole, code) in
        lines::ranges(source, false).into_iter().zip(lines::ranges(source, has_comments))
    {
        // A line that is only a comment does not end a paragraph.
        if !code.is_empty() || whole.is_empty() && is_blank(source, whole) {
            lines.push(code);
        }
    }
    let is_apart = |line: &Range<usize>| {
        let text = &source.text()[line.clone()];
        let first = text.split(' ').next().unwrap_or_default();
        text.is_empty()
            || text.contains("::=")
            || keywords.contains(&first) && first != "read" && first != "write"
    };
    let mut found = Vec::new();
    let body = lines
        .iter()
        .position(|line| !line.is_empty())
        .map_or(&[][..], |header| &lines[header + 1..]);
    for run in body.split(is_apart) {
        let mut rest = &Vec::from_iter(run.iter().map(|line| Text::new(source, line.clone())))[..];
        let is_bar = |line: &Text| after_bar(line.as_str()).is_some();
        while let Some(bar) = rest.iter().position(is_bar) {
            // Where no blank line comes between rules, a conclusion is one line.
            let end = if rest[bar + 1..].iter().any(is_bar) { bar + 2 } else { rest.len() };
            found.push(paragraph(&rest[..end], bar)?);
            rest = &rest[end..];
        }
    }
    Ok(found)
}

/// Whether a line was empty, and is not a comment that has been blanked.
fn is_blank(source: &Source, line: Range<usize>) -> bool {
    !source.text()[line.start..].starts_with(lines::BLANKED)
}

fn paragraph(lines: &[Text], bar: usize) -> Parsed<Paragraph> {
    let name =
        after_bar(lines[bar].as_str()).unwrap_or_default().trim().trim_start_matches("::").trim();
    let bracketed = [("[", "]"), ("(", ")")]
        .iter()
        .find_map(|(open, close)| name.strip_prefix(open)?.strip_suffix(close));
    let name = bracketed.unwrap_or(name).trim();
    let theorem =
        name.strip_prefix("theorem").filter(|rest| rest.is_empty() || rest.starts_with(' '));
    let name = Vec::from_iter(theorem.unwrap_or(name).split_whitespace()).join("-");
    let (below, error) = (&lines[bar + 1..], |message| lines[bar].error(message));
    if name.is_empty() || printable(&name) != name {
        let example = if theorem.is_some() { "theorem progress" } else { "T-App" };
        return Err(error("this bar has no name")
            .with_help(format!("write one at its right, as in `------ {example}`")));
    } else if name.contains("---") || name.contains("───") {
        return Err(
            error("this line has two bars").with_help("give each rule a paragraph of its own")
        );
    } else if below.first().is_none_or(|line| after_bar(line.as_str()).is_some()) {
        return Err(error("this bar has no conclusion").with_help("write it on the next line"));
    }
    let whole = Text::new(&lines[0].source, lines[0].range.start..lines[lines.len() - 1].range.end);
    Ok(Paragraph {
        name,
        is_theorem: theorem.is_some(),
        above: lines[..bar].to_vec(),
        below: below.to_vec(),
        whole,
    })
}
