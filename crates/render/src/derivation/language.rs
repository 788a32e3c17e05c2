//! A language's own derivations, results and rules, as text, JSON and LaTeX.

use crate::latex::{math, text};
use crate::{Align, Table, line};
use iswim_language::{Ending, Language, Step};
use iswim_syntax::{Line, Role};
use serde_json::{Map, Value, json};

/// Deeper lines are indented no further.
const DEEPEST_INDENT: usize = 20;

/// The least room that is left for a line's text, however narrow the page.
const LEAST_WIDTH: usize = 20;

fn name_width(language: Language) -> usize {
    language.rules.iter().map(|rule| rule.name.len()).max().unwrap_or(0)
}

/// A step's text and then its state, broken at spaces to fit `width`.
fn body(step: &Step, width: usize) -> Vec<Line> {
    let mut whole = line(Role::Plain, &step.text);
    let state = line(Role::Name, step.state.as_deref().unwrap_or_default());
    if whole.width() + 4 + state.width() <= width {
        let gap = if step.text.is_empty() || step.state.is_none() { "" } else { "    " };
        whole.push(Role::Plain, gap).append(&state);
        return vec![whole];
    }
    let mut lines = wrapped(Role::Plain, &step.text, width);
    lines.extend(wrapped(Role::Name, &state.text(), width));
    lines
}

/// Lines after the first are indented.
fn wrapped(role: Role, text: &str, width: usize) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for word in text.split_inclusive(' ').flat_map(|word| line(role, word).folded(width - 4)) {
        match lines.last_mut() {
            Some(last) if last.width() + word.width() <= width => last.append(&word),
            Some(_) => lines.push_mut(line(Role::Plain, "    ")).append(&word),
            None => lines.push_mut(word),
        };
    }
    lines
}

/// A line of a derivation, after its rule's name and, if `numbered`, its step.
pub fn step(language: Language, step: &Step, width: usize, numbered: bool) -> Vec<Line> {
    let mut label =
        line(Role::Faint, &if numbered { format!("#{:<6} ", step.number) } else { String::new() });
    let indent = label.width() + name_width(language) + 2 + 2 * step.depth.min(DEEPEST_INDENT);
    label.push(Role::Rule, step.rule.unwrap_or_default());
    let labelled = |text: Line| std::mem::take(&mut label).pad_to(indent).append(&text).clone();
    body(step, width.saturating_sub(indent).max(LEAST_WIDTH)).into_iter().map(labelled).collect()
}

/// The same, for between [`BEGIN_TRACE`](crate::latex::BEGIN_TRACE) and its end.
pub fn step_latex(language: Language, step: &Step, width: usize, numbered: bool) -> String {
    let mut label = if numbered { format!(r"\#{} ", step.number) } else { String::new() };
    label += &format!(r"\textsf{{{}}}", text(step.rule.unwrap_or_default()));
    let indent =
        8 * usize::from(numbered) + name_width(language) + 3 + 2 * step.depth.min(DEEPEST_INDENT);
    let set = |part: Line| {
        let (label, ems) = (std::mem::take(&mut label), indent as f64 / 2.0);
        format!("\\makebox[{ems:.1}em][l]{{{label}}}${}$\\par\n", formula(&part.text()))
    };
    body(step, width.saturating_sub(indent).max(LEAST_WIDTH)).into_iter().map(set).collect()
}

/// TeX has no Mayan numerals, so they are spelled in dots and bars.
fn formula(source: &str) -> String {
    let spelled = |c: char| match (c as usize).checked_sub(0x1d2e0) {
        Some(0) => "∅".into(),
        Some(value @ ..20) => ".".repeat(value % 5) + &"|".repeat(value / 5),
        _ => c.to_string(),
    };
    let subscripted = |set: String, name| {
        set.replace(&math(&format!("M_{name}(")), &format!(r"M_{{\mathit{{{name}}}}}("))
    };
    let set = math(&source.chars().map(spelled).collect::<String>());
    ["C", "Num", "V", "Expr", "A", "I", "W"].into_iter().fold(set, subscripted)
}

/// The same, as an object. Scripts rely on these fields.
pub fn step_json(step: &Step) -> Value {
    json!({ "step": step.number, "rule": step.rule, "depth": step.depth, "text": step.text, "state": step.state })
}

/// The answer, or a line for each variable. A run with no value has no lines.
pub fn result(ending: &Ending) -> Vec<Line> {
    match ending {
        Ending::Answer(value) => vec![line(Role::Plain, &value.readable())],
        Ending::State(state) => state
            .iter()
            .map(|(name, value)| line(Role::Plain, &format!("{name} = {}", value.readable())))
            .collect(),
        _ => Vec::new(),
    }
}

/// The same, for the end of a derivation in LaTeX.
pub fn result_latex(ending: &Ending, width: usize) -> String {
    let lines =
        result(ending).into_iter().flat_map(|line| wrapped(Role::Plain, &line.text(), width));
    lines.map(|line| format!("${}$\\par\n", formula(&line.text()))).collect()
}

/// Puts how a run ended into the object that `eval` prints. Scripts rely on these fields.
pub fn add_result_json(object: &mut Value, language: Language, ending: &Ending, output: &str) {
    object["outcome"] = ending.outcome().into();
    object["answer"] = Value::Null;
    object["language"] = language.name.into();
    match ending {
        Ending::Answer(value) => object["answer"] = value.plain().into(),
        Ending::State(state) => {
            let bindings = state.iter().map(|(name, value)| (name.clone(), value.plain().into()));
            object["state"] = Map::from_iter(bindings).into();
        }
        Ending::Stuck(error) | Ending::Uncovered(error) => {
            let (line, column) = error.place().map(|place| (place.line(), place.column())).unzip();
            object["error"] = json!({ "message": error.message(), "line": line, "column": column });
        }
        _ => {}
    }
    if !output.is_empty() {
        object["output"] = output.into();
    }
}

/// A language's equations or rules. Where they are wider than `width`, a condition takes a line.
pub fn rules(language: Language, width: usize) -> Vec<Line> {
    let (mut wide, mut narrow) = (Table::new(&[Align::Left; 2]), Table::new(&[Align::Left; 2]));
    for rule in language.rules {
        let (name, mut text) = (line(Role::Rule, rule.name), line(Role::Plain, rule.text));
        narrow.row([name.clone(), text.clone()]);
        if !rule.condition.is_empty() {
            let condition = line(Role::Faint, &format!("    where {}", rule.condition));
            text.append(&condition);
            narrow.row([Line::default(), condition]);
        }
        wide.row([name, text]);
    }
    let wide = wide.lines();
    let table = if wide.iter().all(|line| line.width() <= width) { wide } else { narrow.lines() };
    let title = line(Role::Strong, &format!("{}: {}", language.name, language.title));
    [title].into_iter().chain(table).collect()
}

/// The same, as an object.
pub fn rules_json(language: Language) -> Value {
    let rules = language.rules.iter().map(|rule| {
        let condition = Some(rule.condition).filter(|condition| !condition.is_empty());
        json!({ "name": rule.name, "text": rule.text, "condition": condition })
    });
    json!({ "language": language.name, "rules": Value::from_iter(rules) })
}

/// The same, as a LaTeX fragment.
pub fn rules_latex(language: Language) -> String {
    let mut out = String::from("% Needs \\usepackage{amssymb}.\n\\begin{flushleft}\n");
    out +=
        &format!("\\textbf{{{}}}\\par\n", text(&format!("{}: {}", language.name, language.title)));
    for rule in language.rules {
        let (name, equation) = (text(rule.name), formula(rule.text));
        out += &format!("\\makebox[5em][l]{{\\textsf{{{name}}}}}${equation}$\\par\n");
        if !rule.condition.is_empty() {
            out += &format!("\\makebox[7em]{{}}where ${}$\\par\n", formula(rule.condition));
        }
    }
    out + "\\end{flushleft}\n"
}
