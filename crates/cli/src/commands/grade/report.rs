//! Verdicts, for a student, a teacher, a spreadsheet and Gradescope.

use super::set::{Set, Task};
use crate::exit::Failure;
use crate::output::Output;
use iswim_grade::{Mark, Mistake, Verdict};
use iswim_render::{Align, RuleNames, Table, count, line, text};
use iswim_syntax::{Diagnostic, Line, Place, Role, printable};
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
        object["program"] =
            self.task.map(|task| &*task.name).filter(|name| !name.is_empty()).into();
        object
    }

    pub fn answers(&self, task: &Task) -> bool {
        self.task.is_some_and(|own| std::ptr::eq(own, task))
    }

    /// Whether some of it could not be judged, so that its score may be too low.
    pub fn needs_a_look(&self) -> bool {
        self.verdict.mistakes.iter().any(|mistake| is_unjudged(mistake.mark))
    }
}

fn is_unjudged(mark: Mark) -> bool {
    matches!(mark, Mark::Unreadable | Mark::Undecided)
}

/// Each answer in one file, explained, and then the total.
pub fn sheet(all: &[Marked], set: &Set, names: RuleNames, out: &mut Output) -> Result<(), Failure> {
    for Marked { task, verdict, .. } in all {
        let name = task.map_or("?".into(), |task| printable(&task.name));
        out.line(&line(Role::Strong, &format!("exercise {name}")))?;
        explained(verdict, names, out)?;
        out.text_line("")?;
    }
    let scores =
        set.tasks.iter().filter_map(|task| best(all, task)).map(|marked| marked.verdict.score);
    let total = scores.fold(0.0, |total, score| total + score);
    out.text_line(format!("total: {total:.2} of {}", set.tasks.len()))
}

fn best<'a>(all: &'a [Marked], task: &Task) -> Option<&'a Marked<'a>> {
    let rank = |marked: &Marked| (marked.verdict.score, marked.verdict.mark() != Mark::Unreadable);
    let answers = all.iter().filter(|marked| marked.answers(task));
    answers.reduce(|best, other| if rank(other) > rank(best) { other } else { best })
}

/// `line 1: Ada Lovelace`, for all that was not marked.
fn ignored(verdict: &Verdict) -> impl Iterator<Item = String> {
    verdict.ignored.iter().map(|words| line_of(words) + &printable(words.message()))
}

fn line_of(finding: &Diagnostic) -> String {
    finding.place().map(|place| format!("line {}: ", place.line())).unwrap_or_default()
}

/// Each mistake of one trace, with what should have been written.
pub fn explained(verdict: &Verdict, names: RuleNames, out: &mut Output) -> Result<(), Failure> {
    if verdict.mark() == Mark::Right {
        out.text_line(verdict.finding().render(verdict.mark().name(), false))?;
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
    for words in ignored(verdict) {
        out.line(&line(Role::Faint, &format!("ignored, {words}")))?;
    }
    if verdict.mark() != Mark::Right {
        out.text_line(format!("score: {}", verdict.score))?;
    }
    Ok(())
}

/// `line 3: wrong rule`
fn summary(mistake: &Mistake) -> String {
    let what =
        if is_unjudged(mistake.mark) { mistake.finding.message() } else { mistake.mark.name() };
    let why = mistake.misconception.as_ref().map(|words| format!(" ({words})")).unwrap_or_default();
    line_of(&mistake.finding) + what + &why
}

pub fn table(all: &[Marked], shows_machine: bool) -> Vec<Line> {
    const MOST_LISTED: usize = 3;
    let shows_program = all.windows(2).any(|pair| pair[0].file == pair[1].file);
    let shows_ignored = all.iter().any(|marked| !marked.verdict.ignored.is_empty());
    let columns = ["file", "program", "machine", "verdict", "score", "ignored", "mistakes"];
    let are_shown = [true, shows_program, shows_machine, true, true, shows_ignored, true];
    let shown = || (0..columns.len()).filter(|&column| are_shown[column]);
    let mut table =
        Table::with_headings(&Vec::from_iter(shown().map(|at| (columns[at], Align::Left))));
    for Marked { file, task, verdict } in all {
        let mut mistakes = Vec::from_iter(verdict.mistakes.iter().take(MOST_LISTED).map(summary));
        let more = verdict.mistakes.len() - mistakes.len();
        mistakes.extend((more > 0).then(|| format!("and {more} more")));
        let score = format!("{:.2}", (verdict.score * 100.0 + 0.01).floor() / 100.0);
        let (file, program) = (printable(file), printable(task.map_or("", |task| &task.name)));
        let lines = verdict.ignored.len() as u64;
        let ignored = if lines > 0 { count(lines, "line") } else { String::new() };
        let cells = [
            &file,
            &program,
            verdict.machine,
            verdict.mark().name(),
            &score,
            &ignored,
            &mistakes.join("; "),
        ];
        table.row(shown().map(|column| line(Role::Plain, cells[column])));
    }
    let right = all.iter().filter(|marked| marked.verdict.mark() == Mark::Right).count();
    let mean = all.iter().map(|marked| marked.verdict.score).sum::<f64>() / all.len() as f64;
    let total = format!(
        "{right} of {} right; the mean score is {mean:.2}",
        count(all.len() as u64, "trace")
    );
    [table.lines(), vec![Line::default(), line(Role::Plain, &total)]].concat()
}

pub fn csv(all: &[Marked]) -> String {
    let headings = "file verdict score right_steps mistakes line message machine program ignored";
    let row = |Marked { file, task, verdict }: &Marked| {
        vec![
            file.clone(),
            verdict.mark().code(),
            verdict.score.to_string(),
            verdict.right_steps.to_string(),
            verdict.mistakes.len().to_string(),
            verdict
                .finding()
                .place()
                .map(Place::line)
                .map(|line| line.to_string())
                .unwrap_or_default(),
            verdict.finding().message().into(),
            verdict.machine.into(),
            task.map(|task| task.name.clone()).unwrap_or_default(),
            Vec::from_iter(ignored(verdict)).join("; "),
        ]
    };
    let headings = headings.split(' ').map(String::from).collect();
    spreadsheet([headings].into_iter().chain(all.iter().map(row)))
}

pub fn spreadsheet(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.into_iter().map(as_text)).expect("the rows are equally long");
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
        let best = best(all, task);
        let output = best.map_or(
            "no file answers this exercise".into(),
            |Marked { file, verdict, .. }| {
                let mistakes =
                    verdict.mistakes.iter().map(|mistake| format!("\n{}", summary(mistake)));
                format!("{file}: {}{}", verdict.mark().name(), String::from_iter(mistakes))
            },
        );
        let score =
            (best.map_or(0.0, |best| best.verdict.score) * points * 1000.0).round() / 1000.0;
        let name = format!("Exercise {}", task.name);
        json!({ "name": name.trim_end(), "score": score, "max_score": points, "output": output, "output_format": "text" })
    };
    let strays = all.iter().filter(|marked| marked.task.is_none());
    let strays =
        strays.map(|stray| format!("{}: {}\n", stray.file, stray.verdict.finding().message()));
    let tests = Vec::from_iter(set.tasks.iter().map(test));
    let total: f64 = tests.iter().filter_map(|test| test["score"].as_f64()).sum();
    json!({ "score": (total * 1000.0).round() / 1000.0, "output": String::from_iter(strays), "output_format": "text", "tests": tests })
}
