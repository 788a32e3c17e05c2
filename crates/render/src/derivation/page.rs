//! A derivation as one page that needs no network, as a tree or an outline whose parts fold.
//!
//! It is nested lists, which read well with no script, and it streams: [`Page::begin`], then
//! [`Page::node`] for each node, then [`Page::end`].

use super::label;
use iswim_syntax::derivation::{Derivation, Kind, Node};
use iswim_syntax::{Doc, Line, Role};

const HEAD: &str = include_str!("page/head.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = include_str!("page/script.js");

/// The most bytes of the program's text to show above its derivation.
const MOST_SOURCE: usize = 1 << 14;
/// Browsers nest only so many elements. A deeper node stays at this level, and starts with its depth.
const MOST_LEVELS: usize = 100;
/// The nodes after this many start folded, and so do those at this level.
const UNFOLDED_NODES: usize = 400;
const FOLDED_LEVEL: usize = 30;

/// The page of a whole derivation. Its spans are of `program`, and `summary` goes at its foot.
pub fn whole(derivation: &Derivation, title: &str, program: &str, summary: &[Line]) -> String {
    let (mut page, mut out) = Page::begin(title, program);
    // Nothing that leads to a failure starts folded.
    let mut fails = Vec::from_iter(derivation.nodes.iter().map(|node| node.kind == Kind::Failed));
    for (index, conclusion) in derivation.conclusions().into_iter().enumerate().rev() {
        if let Some(conclusion) = conclusion {
            fails[conclusion] |= fails[index];
        }
    }
    for (node, fails) in derivation.nodes.iter().zip(fails) {
        out += &page.item(node, fails);
    }
    out + &page.end(&derivation.definitions, summary)
}

/// A page that is being written.
pub struct Page {
    /// The depth of each node whose item is not closed yet.
    open: Vec<usize>,
    written: usize,
}

impl Page {
    /// The page, and its text up to the first node.
    pub fn begin(title: &str, program: &str) -> (Page, String) {
        let shown = &program[..program.floor_char_boundary(MOST_SOURCE)];
        let ellipsis = if shown.len() < program.len() { "…" } else { "" };
        let (title, shown) = (escaped(title), escaped(shown.trim_end()));
        let head = format!(
            "{HEAD}<title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <header>\n<h1>{title}</h1>\n<pre id=\"program\">\n{shown}{ellipsis}</pre>\n</header>\n\
             <main>\n<ul id=\"derivation\" class=\"outline\">\n"
        );
        (Page { open: Vec::new(), written: 0 }, head)
    }

    /// The text of the next node.
    pub fn node(&mut self, node: &Node) -> String {
        self.item(node, false)
    }

    fn item(&mut self, node: &Node, must_show: bool) -> String {
        let mut out = String::new();
        let is_too_deep = self.open.len() > MOST_LEVELS && self.open[MOST_LEVELS - 1] < node.depth;
        let level = self.open.partition_point(|&depth| depth < node.depth).min(MOST_LEVELS);
        if level == self.open.len() && level > 0 {
            out += "<ul>\n";
        }
        out += &self.close_to(level);
        self.open.push(node.depth);
        self.written += 1;

        let class = format!("{:?}", node.kind).to_lowercase();
        let is_open = must_show || (self.written <= UNFOLDED_NODES && level != FOLDED_LEVEL);
        let open = if is_open { " open" } else { "" };
        let span = node.span.map_or(String::new(), |span| {
            format!(" data-from=\"{}\" data-to=\"{}\"", span.range().start, span.range().end)
        });
        let depth =
            if is_too_deep { format!("<small>{}</small> ", node.depth) } else { String::new() };
        let (judgment, label) = (marked_up(&node.judgment.line()), escaped(label(node).1));
        out + &format!(
            "<li class=\"{class}\"><details{open}><summary{span}>{depth}{judgment}</summary></details><b>{label}</b>"
        )
    }

    /// Closes the items from this level on, and the lists within them.
    fn close_to(&mut self, level: usize) -> String {
        let items = self.open.drain(level..).count();
        vec!["</li>\n"; items].join("</ul>")
    }

    /// The rest of the page.
    pub fn end(mut self, definitions: &[Doc], summary: &[Line]) -> String {
        let mut out = self.close_to(0) + "</ul>\n</main>\n";
        let definitions = Vec::from_iter(definitions.iter().map(Doc::line));
        for (id, lines) in [("definitions", &definitions[..]), ("summary", summary)] {
            if !lines.is_empty() {
                let text = Vec::from_iter(lines.iter().map(marked_up)).join("\n");
                out += &format!("<pre id=\"{id}\">{text}</pre>\n");
            }
        }
        out + &format!("<script>\n{SCRIPT}</script>\n</body>\n</html>\n")
    }
}

fn marked_up(line: &Line) -> String {
    let run = |(role, text): &(Role, String)| match role {
        Role::Plain => escaped(text),
        _ => format!(
            "<span class=\"{}\">{}</span>",
            format!("{role:?}").to_lowercase(),
            escaped(text)
        ),
    };
    line.0.iter().map(run).collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
