//! The trees of `mathpartir`, `bussproofs` and `proof`, and nested fractions.

use super::{Node, name_in};
use iswim_notation::deeper;
use iswim_render::latex::{group, unset};
use iswim_syntax::Span;
use std::ops::Range;

const RULES: [&str; 5] = ["inferrule", "infer", "frac", "dfrac", "cfrac"];
/// What `bussproofs` calls a node with no premise, with one, and so on.
const INFERENCES: [[&str; 2]; 6] = [
    ["AxiomC", "AXC"],
    ["UnaryInfC", "UIC"],
    ["BinaryInfC", "BIC"],
    ["TrinaryInfC", "TIC"],
    ["QuaternaryInfC", ""],
    ["QuinaryInfC", ""],
];
const SEPARATORS: [&str; 5] = [r"\\", r"\and", r"\quad", r"\qquad", "&"];

struct Reader<'a> {
    text: &'a str,
    nodes: Vec<Node>,
}

pub fn nodes(text: &str, range: Range<usize>) -> Vec<Node> {
    let mut reader = Reader { text, nodes: Vec::new() };
    let (mut rest, mut stack, mut label, mut named) =
        (&text[range], Vec::<usize>::new(), None, Vec::new());
    while let Some((before, after)) = rest.split_once('\\') {
        let name = after.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        let arity = INFERENCES.iter().position(|names| !name.is_empty() && names.contains(&name));
        rest = &after[name.len()..];
        if let Some((root, after)) = reader.rule(&text[reader.place(after) - 1..]) {
            // A large tree may be set in parts, as `D1 = …`.
            let line =
                text[..reader.place(before) + before.len()].rsplit('\n').next().unwrap_or_default();
            named.extend(line.trim_end().strip_suffix('=').map(|name| (plain(name), root)));
            rest = &rest[(reader.place(after) - reader.place(rest)).min(rest.len())..];
        } else if let Some((argument, _)) = group(rest) {
            if ["RightLabel", "LeftLabel", "RL", "LL"].contains(&name) {
                label = name_in(&plain(argument));
            } else if let Some(arity) = arity {
                let node = reader.add(argument, label.take_if(|_| arity > 0));
                for premise in stack.split_off(stack.len().saturating_sub(arity)) {
                    reader.nodes[premise].conclusion = Some(node);
                }
                stack.push(node);
            }
        }
    }
    let mut nodes = reader.nodes;
    for (name, root) in named {
        let is_use =
            |node: &&mut Node| node.rule.is_none() && node.text.split(' ').next() == Some(&name);
        if let Some(node) = nodes.iter_mut().find(is_use) {
            node.text.clear();
            nodes[root].conclusion = node.conclusion;
        }
    }
    nodes
}

impl<'a> Reader<'a> {
    /// Where a part of the text starts.
    fn place(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn add(&mut self, judgment: &str, rule: Option<String>) -> usize {
        let span = Span::new(self.place(judgment)..self.place(judgment) + judgment.len());
        self.nodes.push(Node { text: plain(judgment), span, rule, conclusion: None });
        self.nodes.len() - 1
    }

    /// Reads the rule that `text` starts with, if it does, and gives its node and what follows it.
    fn rule(&mut self, text: &'a str) -> Option<(usize, &'a str)> {
        let text = text.trim_start().strip_prefix('\\')?;
        let (command, rest) =
            RULES.iter().find_map(|name| Some((*name, text.strip_prefix(name)?)))?;
        let (options, rest) = match rest.trim_start_matches('*').trim_start().strip_prefix('[') {
            Some(options) => options.split_once(']')?,
            None => ("", rest.trim_start_matches('*')),
        };
        let (mut premises, rest) = group(rest.trim_start())?;
        let (mut conclusion, rest) = group(rest.trim_start())?;
        if command == "infer" && !self.text.contains("mathpar") && !options.contains('=') {
            (premises, conclusion) = (conclusion, premises);
        }
        // A fraction has its name after it.
        let after = pieces(rest.lines().next().unwrap_or_default())
            .into_iter()
            .next()
            .filter(|_| command.ends_with("frac"));
        let label = after.unwrap_or(options.split(',').next()?.rsplit('=').next()?);
        let node = self.add(conclusion, name_in(&plain(label)));
        for piece in pieces(premises) {
            let premise = deeper(|| self.rule(piece))
                .map_or_else(|| self.add(piece, None), |(premise, _)| premise);
            self.nodes[premise].conclusion = Some(node);
        }
        Some((node, rest))
    }
}

/// What stands between the separators that are in no braces.
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        if let Some(separator) = SEPARATORS.iter().find(|separator| rest.starts_with(**separator)) {
            pieces.push(&text[start..at]);
            at += separator.len();
            start = at;
        } else if rest.starts_with(r"\{") {
            at += 2;
        } else {
            at = group(rest).map_or(at + c.len_utf8(), |(_, after)| text.len() - after.len());
        }
    }
    pieces.push(&text[start..]);
    pieces
}

fn plain(formula: &str) -> String {
    let text = unset(&format!(r"\begin{{math}}{}", formula.replace('$', ""))).replace('⏎', " ");
    Vec::from_iter(text.split_whitespace()).join(" ")
}
