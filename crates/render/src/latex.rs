//! Traces and rule tables as LaTeX. A fragment needs only the package `amssymb`.

mod escape;
mod unset;

pub use escape::{math, text};
pub use unset::{expand, group, unset};

use crate::text::{labelled, name_width};
use crate::{RuleNames, Trace, conclusion};
use iswim_machine::Description;
use iswim_syntax::{Line, Role};

/// The characters of a state that fit across a page.
pub const PAGE_WIDTH: usize = 90;

/// What goes before fragments to make a whole document.
pub const BEGIN_DOCUMENT: &str = r"\documentclass{article}
\usepackage{amssymb}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\begin{document}
";

/// What goes after them.
pub const END_DOCUMENT: &str = "\\end{document}\n";

/// What goes before the lines of a trace. They are paragraphs, so they break across pages and
/// also fit in a slide.
pub const BEGIN_TRACE: &str = r"% Needs \usepackage{amssymb}. Define \iswimredex to mark a redex in some other way.
\providecommand{\iswimredex}{\underline}
\begin{flushleft}\setlength{\parskip}{0.7ex}
";

/// What goes after them.
pub const END_TRACE: &str = "\\end{flushleft}\n";

/// A whole document around some fragments, with the packages that they need.
pub fn document(fragments: &str) -> String {
    let packages =
        if fragments.contains("{mathpar}") { "{amssymb,mathpartir}" } else { "{amssymb}" };
    BEGIN_DOCUMENT.replace("{amssymb}", packages) + fragments + END_DOCUMENT
}

/// Lines of a program's text, such as [`definitions`](crate::text::definitions), within a trace.
pub fn listing(lines: &[Line], width: usize) -> String {
    let lines = lines.iter().flat_map(|line| line.folded(width));
    lines.map(|line| format!("\\mbox{{{}}}\\par\n", formula(&line))).collect()
}

/// The state that `trace` is in, after the rule that led to it, and if `numbered` the step.
pub fn entry(trace: &mut Trace, width: usize, numbered: bool) -> String {
    let shown = trace.show();
    let name_width = name_width(&trace.run().semantics(), trace.options().names);
    let boxed = |columns: usize, contents: &str| {
        format!(r"\makebox[{:.1}em][l]{{{contents}}}", 0.5 * columns as f64 + 1.0)
    };
    let label = |step: &str, rule: &str| {
        let step = if numbered { boxed(7, step) } else { String::new() };
        step + &boxed(name_width, rule)
    };
    let mut lead = label(&format!(r"\#{}", trace.step()), &rule_name(&trace.rule_name()));
    let mut out = String::new();
    for line in
        labelled(&Line::default(), &shown, 0, width).iter().flat_map(|line| line.folded(width))
    {
        out += &format!("{lead}{}\\par\n", formula(&line));
        lead = label("", "");
    }
    if let Some(remark) = trace.loop_remark().filter(|_| trace.has_just_looped()) {
        out += &format!("{lead}\\emph{{{}}}\\par\n", text(&remark));
    }
    out
}

/// Why the last state of `trace` has no next, unless it is final or the trace was stopped.
pub fn ending(trace: &Trace) -> String {
    let outcome = trace.run().outcome().filter(|outcome| outcome.answer().is_none());
    let words = outcome.map(conclusion).map(|(heading, reason)| format!("{heading}: {reason}"));
    words.map_or(String::new(), |words| {
        format!("\\emph{{{}}}\\par\n", text(&words.replace('`', "")))
    })
}

/// A machine's rule table.
pub fn rules(machine: &Description, names: RuleNames) -> String {
    let title = text(&format!("{}: {}", machine.name, machine.title));
    let mut out = String::from("% Needs \\usepackage{amssymb}.\n\\begin{flushleft}\n");
    out += &format!(
        "\\begin{{tabular}}{{@{{}}lrcll}}\n\\multicolumn{{5}}{{@{{}}l}}{{\\textbf{{{title}}}}} \\\\[0.5ex]\n"
    );
    for rule in machine.rules {
        let (name, left, right) = (rule_name(names.of(rule)), side(rule.left), side(rule.right));
        let condition = condition(rule.condition);
        out += &format!("{name} & ${left}$ & $\\longmapsto$ & ${right}$ & {condition} \\\\\n");
    }
    out + "\\end{tabular}\n\\end{flushleft}\n"
}

fn rule_name(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!(r"\textsf{{{}}}", text(name)) }
}

fn side(source: &str) -> String {
    math(source).replace(r"\mathit{b1}", "b_1").replace(r"\mathit{b2}", "b_2")
}

/// Words, among which whatever is not a plain word is mathematics.
fn condition(source: &str) -> String {
    let word = |word: &str| {
        if word == "a" || (word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase())) {
            text(word)
        } else {
            format!("${}$", math(word))
        }
    };
    source.split_whitespace().map(word).collect::<Vec<_>>().join(" ")
}

fn formula(line: &Line) -> String {
    let run = |(role, run): &(Role, String)| match role {
        Role::Redex => format!(r"\iswimredex{{{}}}", math(run)),
        Role::Faint if run.trim() == "where" => format!(r"\textrm{{{}}}", text(run)),
        _ => math(run),
    };
    if line.0.is_empty() {
        String::new()
    } else {
        format!("${}$", String::from_iter(line.0.iter().map(run)))
    }
}
