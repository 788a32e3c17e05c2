//! Verdicts, for a student, a teacher, a spreadsheet and Gradescope.

use super::set::{Set, Task};
use crate::exit::Failure;
use crate::output::Output;
use iswim_grade::{Mark, Mistake, Verdict};
use iswim_render::{Align, RuleNames, Table, count, line, text};
use iswim_syntax::{Line, Place, Role, printable};
use serde_json::{Value, json};

/// The columns for the words before a rule or a state.
const INDENT: usize = 14;

pub struct Marked<'a> {
    pub file: String,
    pub task: Option<&'a Task>,
    pub verdict: Verdict,
}

impl Marked<'_> {
    pub fn json(&self, names: RuleNames) -> Value {
        let mut object = self.verdict.json(names);
        object["file"] = self.file.as_str().into();
        object
    }
}

/// Each mistake of one trace, with what should have been written.
pub fn explained(verdict: &Verdict, names: RuleNames, out: &mut Output) -> Result<(), Failure> {
    if verdict.mark == Mark::Right {
        return out.text_line(verdict.finding.render(verdict.mark.name(), false));
    }
    for Mistake { mark, finding, rule, expected, .. } in &verdict.mistakes {
        out.text_line(format!("{}\n", finding.render(mark.name(), out.has_colour())))?;
        let Some(expected) = expected else { continue };
        let mut label = line(Role::Plain, "it should be");
        if let Some(rule) = rule {
            let mut statement = line(Role::Plain, "the rule is");
            statement.pad_to(INDENT).append(&text::statement(rule, names).line());
            out.line(&statement)?;
            label = line(Role::Plain, "and it gives");
        }
        out.lines(text::labelled(&label, expected, INDENT, out.width().unwrap_or(usize::MAX)))?;
        out.text_line("")?;
    }
    out.text_line(format!("score: {}", verdict.score))
}

/// `line 3: wrong rule`
fn summary(mistake: &Mistake) -> String {
    let place =
        mistake.finding.place().map(|it| format!("line {}: ", it.line())).unwrap_or_default();
    let is_explained = matches!(mistake.mark, Mark::Unreadable | Mark::Undecided);
    place + if is_explained { mistake.finding.message() } else { mistake.mark.name() }
}

pub fn table(all: &[Marked], shows_machine: bool) -> Vec<Line> {
    const MOST_LISTED: usize = 3;
    let columns = ["file", "machine", "verdict", "score", "mistakes"];
    let shown = |index: usize| shows_machine || columns[index] != "machine";
    let headings = (0..columns.len()).filter(|&it| shown(it)).map(|it| (columns[it], Align::Left));
    let mut table = Table::with_headings(&Vec::from_iter(headings));
    for Marked { file, verdict, .. } in all {
        let mut mistakes = Vec::from_iter(verdict.mistakes.iter().take(MOST_LISTED).map(summary));
        let more = verdict.mistakes.len() - mistakes.len();
        mistakes.extend((more > 0).then(|| format!("and {more} more")));
        let score = format!("{:.2}", (verdict.score * 100.0 + 0.01).floor() / 100.0);
        let cells =
            [&printable(file), verdict.machine, verdict.mark.name(), &score, &mistakes.join("; ")];
        table.row((0..cells.len()).filter(|&it| shown(it)).map(|it| line(Role::Plain, cells[it])));
    }
    let right = all.iter().filter(|it| it.verdict.mark == Mark::Right).count();
    let mean = all.iter().map(|it| it.verdict.score).sum::<f64>() / all.len() as f64;
    let total = format!(
        "{right} of {} right; the mean score is {mean:.2}",
        count(all.len() as u64, "trace")
    );
    [table.lines(), vec![Line::default(), line(Role::Plain, &total)]].concat()
}

pub fn csv(all: &[Marked]) -> String {
    let headings = [
        "file",
        "verdict",
        "score",
        "right_steps",
        "mistakes",
        "line",
        "message",
        "machine",
        "program",
    ];
    let row = |Marked { file, task, verdict }: &Marked| {
        [
            file.clone(),
            verdict.mark.code(),
            verdict.score.to_string(),
            verdict.right_steps.to_string(),
            verdict.mistakes.len().to_string(),
            verdict.finding.place().map(Place::line).map(|it| it.to_string()).unwrap_or_default(),
            verdict.finding.message().into(),
            verdict.machine.into(),
            task.map(|it| it.name.clone()).unwrap_or_default(),
        ]
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in [headings.map(String::from)].into_iter().chain(all.iter().map(row)) {
        writer.write_record(record.map(as_text)).expect("the rows are equally long");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("a vector takes any write")).into()
}

/// A spreadsheet would run a cell that starts as a formula does. A lone `-` is standard input.
fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && cell != "-";
    if is_formula || cell.starts_with(['\t', '\r']) { format!("'{cell}") } else { cell }
}

/// One student's results. Each program is a test, which the best of its traces scores. A student
/// sees where the mistakes are, and not what should have been written.
pub fn gradescope(all: &[Marked], set: &Set, points: u16) -> Value {
    let points = f64::from(points);
    let test = |task: &Task| {
        let answers = all.iter().filter(|it| it.task.is_some_and(|it| std::ptr::eq(it, task)));
        let rank = |it: &Marked| (it.verdict.score, it.verdict.mark != Mark::Unreadable);
        let best = answers.reduce(|best, it| if rank(it) > rank(best) { it } else { best });
        let output = best.map_or(
            "no file answers this exercise".into(),
            |Marked { file, verdict, .. }| {
                let mistakes = verdict.mistakes.iter().map(|it| format!("\n{}", summary(it)));
                format!("{file}: {}{}", verdict.mark.name(), String::from_iter(mistakes))
            },
        );
        let score = (best.map_or(0.0, |it| it.verdict.score) * points * 1000.0).round() / 1000.0;
        let name = format!("Exercise {}", task.name);
        json!({ "name": name.trim_end(), "score": score, "max_score": points, "output": output, "output_format": "text" })
    };
    let strays = all.iter().filter(|it| it.task.is_none());
    let strays = strays.map(|it| format!("{}: {}\n", it.file, it.verdict.finding.message()));
    let tests = Vec::from_iter(set.tasks.iter().map(test));
    let total: f64 = tests.iter().filter_map(|it| it["score"].as_f64()).sum();
    json!({ "score": (total * 1000.0).round() / 1000.0, "output": String::from_iter(strays), "output_format": "text", "tests": tests })
}
