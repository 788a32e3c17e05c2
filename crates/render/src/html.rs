//! A trace or a comparison as one page that needs no network.
//!
//! The page holds the run as JSON Lines, which its script sets as text and never as markup. So it
//! streams: [`begin`], then a line for each position of the slider, then [`end`].
//!
//! The script and the style are built from `web/src`, where the playground shares them.

use crate::{
    Comparison, Contents, MapTable, Register, RuleNames, Shown, StackLine, Trace, conclusion, json,
    line, progress,
};
use iswim_machine::{Row, Semantics};
use iswim_syntax::{Line, Program, Role, printable};
use serde_json::{Value, json};

const PAGE: &str = include_str!("html/page.html");
const STYLE: &str = include_str!("html/page.css");
const SCRIPT: &str = include_str!("html/page.js");

/// The most bytes of the program's text to show above its states.
const MOST_SOURCE: usize = 1 << 14;

/// The start of a page with a column for each of `machines`.
pub fn begin(program: &Program, machines: &[Semantics], names: RuleNames) -> String {
    let text = program.source().text().trim_end();
    let shown = &text[..text.floor_char_boundary(MOST_SOURCE)];
    let mut source = shown.lines().map(printable).collect::<Vec<_>>().join("\n");
    source += if shown.len() < text.len() { "…" } else { "" };
    let machines = machines.iter().map(|&semantics| machine(semantics, names));
    let header = json!({ "source": source, "machines": Value::from_iter(machines) });
    let page = PAGE.replacen("/* page.css */", STYLE, 1);
    format!("{page}<script id=\"run\" type=\"application/x-ndjson\">\n{}", data(&header))
}

/// The state that `trace` is in.
pub fn entry(trace: &mut Trace) -> String {
    let mut step = step(trace.rule_index(), &trace.show());
    step["number"] = trace.step().into();
    data(&json!([[step]]))
}

/// The loaded states of a comparison.
pub fn first_row(comparison: &Comparison) -> String {
    data(&comparison.columns().map(|(_, loaded)| json!([step(None, loaded)])).collect())
}

/// The steps that the machines of a comparison take together.
pub fn row(row: &Row<Shown>) -> String {
    let cells = row.cells.iter().map(|cell| {
        Value::from_iter(cell.iter().map(|moved| step(Some(moved.rule.index()), &moved.state)))
    });
    data(&cells.collect())
}

/// How a trace ended, for [`end`].
pub fn ending(trace: &Trace) -> Vec<Line> {
    let (heading, reason) = match trace.run().outcome() {
        Some(outcome) => conclusion(outcome),
        None => ("stopped", trace.loop_remark().unwrap_or("the run goes on".into())),
    };
    let mut sentence = line(Role::Strong, heading);
    sentence.push(Role::Plain, &format!(" after {}: {reason}", progress(trace.run().counts())));
    vec![sentence]
}

/// The end of a page, with `summary` at its foot.
pub fn end(summary: &[Line]) -> String {
    format!("{}</script>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n", data(&lines(summary)))
}

/// A machine's title and rules, as the viewer takes them.
pub fn machine(machine: Semantics, names: RuleNames) -> Value {
    let mut table = json::rules(&machine, names);
    table["title"] = machine.title.into();
    table
}

/// Lines of text, from the first that is not empty.
pub fn lines(lines: &[Line]) -> Value {
    lines.iter().skip_while(|line| line.0.is_empty()).map(runs).collect()
}

/// A state, and the place in its table of the rule that gave it.
pub fn step(rule: Option<usize>, shown: &Shown) -> Value {
    json!({
        "rule": rule,
        "path": shown.path,
        "state": runs(&shown.state.line()),
        "outline": runs(&shown.outline.line()),
        "depth": shown.depth,
        "registers": Value::from_iter(shown.layout.registers.iter().map(register)),
        "maps": Value::from_iter(shown.layout.maps.iter().map(table)),
    })
}

fn register(register: &Register) -> Value {
    let frame = |frame: &StackLine| {
        let change = format!("{:?}", frame.change).to_lowercase();
        json!({ "text": runs(&frame.text.line()), "change": change })
    };
    let mut value = json!({ "name": register.name, "isChanged": register.is_changed });
    match &register.contents {
        Contents::Tree(text) => value["tree"] = runs(&text.line()),
        Contents::Map(map) => value["map"] = table(map),
        Contents::Stack(stack) => {
            let lines = Value::from_iter(stack.lines.iter().map(frame));
            value["stack"] = json!({ "lines": lines, "hidden": stack.hidden });
        }
    }
    value
}

fn table(table: &MapTable) -> Value {
    let rows = table.rows.iter().map(|row| {
        json!({ "key": runs(&row.key.line()), "value": runs(&row.value.line()), "isNew": row.is_new })
    });
    json!({ "name": table.name, "rows": Value::from_iter(rows), "hidden": table.hidden })
}

/// Plain text is a string, and any other is its class and a string.
pub fn runs(line: &Line) -> Value {
    let run = |(role, text): &(Role, String)| match role {
        Role::Plain => json!(text),
        _ => json!([format!("{role:?}").to_lowercase(), text]),
    };
    line.0.iter().map(run).collect()
}

/// With no `<` in it, no name can end the element that holds it.
fn data(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c") + "\n"
}
