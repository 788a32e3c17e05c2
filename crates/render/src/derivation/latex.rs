//! A derivation as LaTeX, for the package `mathpartir`.
//!
//! TeX cannot break a tree, so each is measured here, roughly. Where one would be too wide or too
//! tall, its largest premises are replaced by names, 𝒟₁ and so on, and are set by themselves.

use crate::latex::{math, text};
use iswim_syntax::Doc;
use iswim_syntax::derivation::{Derivation, Kind, Node};
use std::collections::VecDeque;

/// The most lines of one tree, which then fills about half a page.
const MOST_LINES: usize = 16;
/// In characters: the space between premises, and the room for `𝒟₁₂ =` before a tree.
const GAP: usize = 4;
const NAME: usize = 6;
/// The least room that is left for a judgment, however narrow the page.
const LEAST_WIDTH: usize = 20;

/// A fragment for a page on which `width` characters fit.
pub fn fragment(derivation: &Derivation, width: usize) -> String {
    let mut printer = Printer::new(derivation, width.saturating_sub(NAME));
    let mut out = String::from("% Needs \\usepackage{amssymb,mathpartir}.\n");
    for root in derivation.roots() {
        out += &display(&printer.tree(root, 0));
        while let Some((number, part)) = printer.parts.pop_front() {
            out += &display(&format!("{} = {}", name(number), printer.tree(part, 0)));
        }
    }
    if !derivation.definitions.is_empty() {
        out += "\\begin{flushleft}\n";
        for (index, definition) in derivation.definitions.iter().enumerate() {
            let mut lead = if index == 0 { "where" } else { "" };
            for line in broken(definition, printer.width) {
                out += &format!("\\makebox[3em][l]{{{lead}}}${}$\\par\n", math(&line));
                lead = "";
            }
        }
        out += "\\end{flushleft}\n";
    }
    out
}

fn display(formula: &str) -> String {
    format!("\\begin{{mathpar}}\n{formula}\n\\end{{mathpar}}\n")
}

fn name(number: usize) -> String {
    format!(r"\mathcal{{D}}_{{{number}}}")
}

/// How much room something takes, in characters and in lines.
#[derive(Clone, Copy, Default)]
struct Size {
    width: usize,
    lines: usize,
}

/// How a node is set where it is a premise.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    /// With all its premises.
    Whole,
    /// As its judgment, under the name of its derivation.
    Named,
    /// As that name alone.
    Bare,
}

struct Printer<'a> {
    nodes: &'a [Node],
    premises: Vec<Vec<usize>>,
    width: usize,
    settings: Vec<Setting>,
    /// The size of each node as it is set.
    sizes: Vec<Size>,
    /// The nodes that have been given a number, and are yet to be set.
    parts: VecDeque<(usize, usize)>,
    named: usize,
}

impl<'a> Printer<'a> {
    fn new(derivation: &'a Derivation, width: usize) -> Printer<'a> {
        let count = derivation.nodes.len();
        let mut printer = Printer {
            nodes: &derivation.nodes,
            premises: derivation.premises(),
            width,
            settings: vec![Setting::Whole; count],
            sizes: vec![Size::default(); count],
            parts: VecDeque::new(),
            named: 0,
        };
        for index in (0..count).rev() {
            printer.fit(index);
        }
        printer
    }

    /// Shortens the largest premise of a node, again and again, until the node fits.
    fn fit(&mut self, index: usize) {
        loop {
            let size = self.measure(index);
            self.sizes[index] = size;
            let is_too_wide = size.width > self.width || self.rows(index).len() > 1;
            let premises = self.premises[index].iter().copied().filter(|&premise| {
                self.nodes[premise].kind == Kind::Applied && self.settings[premise] != Setting::Bare
            });
            let largest = if is_too_wide {
                premises.max_by_key(|&premise| self.sizes[premise].width)
            } else if size.lines > MOST_LINES {
                premises.max_by_key(|&premise| self.sizes[premise].lines)
            } else {
                None
            };
            let Some(largest) = largest else { return };
            self.shorten(largest);
        }
    }

    fn shorten(&mut self, index: usize) {
        if self.settings[index] == Setting::Whole && !self.premises[index].is_empty() {
            let judgment = size_of_lines(&self.judgment(index));
            self.settings[index] = Setting::Named;
            self.sizes[index] = Size { lines: judgment.lines + 1, ..judgment };
        } else {
            self.settings[index] = Setting::Bare;
            self.sizes[index] = Size { width: NAME / 2, lines: 1 };
        }
    }

    fn measure(&self, index: usize) -> Size {
        let mut size = size_of_lines(&self.judgment(index));
        for row in self.rows(index) {
            size.width = size.width.max(self.width_of(row));
            size.lines += row.iter().map(|&premise| self.sizes[premise].lines).max().unwrap_or(0);
        }
        Size { width: size.width + label_width(&self.nodes[index]), ..size }
    }

    fn width_of(&self, row: &[usize]) -> usize {
        row.iter().map(|&premise| self.sizes[premise].width + GAP).sum::<usize>() - GAP
    }

    /// The premises of a node, in as few rows as fit.
    fn rows(&self, index: usize) -> Vec<&[usize]> {
        let room = self.width.saturating_sub(label_width(&self.nodes[index]));
        let (mut rows, mut rest) = (Vec::new(), &self.premises[index][..]);
        while !rest.is_empty() {
            let fitting =
                (2..=rest.len()).take_while(|&count| self.width_of(&rest[..count]) <= room);
            let (row, later) = rest.split_at(fitting.last().unwrap_or(1));
            rows.push(row);
            rest = later;
        }
        rows
    }

    /// The lines of a node's judgment. They leave room for its label.
    fn judgment(&self, index: usize) -> Vec<String> {
        let node = &self.nodes[index];
        broken(&node.judgment, self.width.saturating_sub(label_width(node)))
    }

    /// A node with its premises. This recurses no deeper than a tree has lines.
    fn tree(&mut self, index: usize, level: usize) -> String {
        let (node, judgment) = (&self.nodes[index], stacked(&self.judgment(index)));
        if node.kind == Kind::Condition && self.premises[index].is_empty() {
            return judgment;
        }
        let indent = "  ".repeat(level + 1);
        let mut rows = Vec::new();
        for row in Vec::from_iter(self.rows(index).into_iter().map(Vec::from)) {
            let row =
                Vec::from_iter(row.into_iter().map(|premise| self.premise(premise, level + 1)));
            rows.push(row.join(&format!(" \\\\\n{indent} ")));
        }
        let premises = rows.join(&format!(" \\\\\\\\\n{indent} "));
        match node.kind {
            Kind::Failed if rows.is_empty() => {
                format!(r"\fbox{{${judgment}$}}\ \textsc{{\small fails}}")
            }
            Kind::Unreached if rows.is_empty() => array('c', &["?".into(), judgment]),
            _ => {
                let label = text(if node.kind == Kind::Failed { "fails" } else { &node.rule });
                let premises = if rows.is_empty() { " " } else { &premises };
                format!(
                    "\\inferrule*[right={{{label}}}]\n{indent}{{{premises}}}\n{indent}{{{judgment}}}"
                )
            }
        }
    }

    fn premise(&mut self, index: usize, level: usize) -> String {
        if self.settings[index] == Setting::Whole {
            return self.tree(index, level);
        }
        self.named += 1;
        self.parts.push_back((self.named, index));
        if self.settings[index] == Setting::Bare {
            return name(self.named);
        }
        array('c', &[name(self.named), stacked(&self.judgment(index))])
    }
}

/// The room that text takes, in characters of average width.
fn width_of(text: &str) -> usize {
    // In tenths of a point, for type of ten points.
    const AVERAGE: usize = 55;
    let widths = text.chars().map(|c| match c {
        ' ' | ',' | '.' | ':' | ';' | '[' | ']' => 33,
        '(' | ')' | 'i' | 'j' | 'l' | 't' => 40,
        'm' | 'w' | 'A'..='Z' | '+' | '-' | '=' | '<' | '>' => 82,
        '⟵'..='⟿' => 170,
        '←'..='⇿' => 100,
        _ if c.is_ascii() => 54,
        _ if c.is_alphabetic() => 64,
        _ => 78,
    });
    widths.sum::<usize>().div_ceil(AVERAGE)
}

fn size_of_lines(lines: &[String]) -> Size {
    Size { width: lines.iter().map(|line| width_of(line)).max().unwrap_or(0), lines: lines.len() }
}

fn label_width(node: &Node) -> usize {
    match node.kind {
        Kind::Applied => node.rule.chars().count() * 8 / 7 + 1,
        Kind::Failed => " fails ".len(),
        Kind::Condition | Kind::Unreached => 0,
    }
}

/// The text of `doc`, in lines that take no more than `room`.
fn broken(doc: &Doc, room: usize) -> Vec<String> {
    let room = room.max(LEAST_WIDTH);
    if width_of(doc.as_text()) <= room {
        return vec![doc.as_text().into()];
    }
    let mut columns = room;
    loop {
        let lines = doc.lines(columns).into_iter().flat_map(|line| line.folded(columns));
        let lines = Vec::from_iter(lines.map(|line| line.text()));
        if size_of_lines(&lines).width <= room {
            return lines;
        }
        columns = columns * 9 / 10;
    }
}

/// Lines of text as one formula.
fn stacked(lines: &[String]) -> String {
    match lines {
        [only] => math(only),
        _ => array('l', &Vec::from_iter(lines.iter().map(|line| math(line)))),
    }
}

/// Formulas one above another. The box hides their line ends from `\inferrule`.
fn array(alignment: char, rows: &[String]) -> String {
    // After `\\`, a `[` would start an option.
    let rows = rows.join(r" \\ {}");
    format!(r"\mbox{{$\begin{{array}}[b]{{@{{}}{alignment}@{{}}}}{rows}\end{{array}}$}}")
}
