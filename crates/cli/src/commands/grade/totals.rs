//! A total for each student of a class.

use super::report::{Marked, spreadsheet};
use super::set::{Set, Task};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What stands before an exercise's number in a name, as in `ada-ex07`.
const PREFIXES: [&str; 8] = ["", "ex", "exercise", "q", "question", "p", "problem", "task"];

/// A row for each student, with the best score for each exercise. One that is missing scores 0.
pub fn csv(all: &[Marked], set: &Set, folders: &[PathBuf], points: u16) -> String {
    let mut students = BTreeMap::<String, Vec<&Marked>>::new();
    for marked in all {
        students.entry(student(Path::new(&marked.file), set, folders)).or_default().push(marked);
    }
    let scaled = |score: f64| ((score * f64::from(points) * 1000.0).round() / 1000.0).to_string();
    let row = |(student, work): (String, Vec<&Marked>)| {
        let best = |task: &Task| {
            let answers = work.iter().filter(|marked| marked.answers(task));
            answers.map(|marked| marked.verdict.score).reduce(f64::max)
        };
        let scores = Vec::from_iter(set.tasks.iter().map(best));
        let total = scores.iter().flatten().fold(0.0, |total, score| total + score);
        let missing = scores.iter().filter(|score| score.is_none()).count();
        let unread = work.iter().filter(|marked| marked.needs_a_look()).count();
        let mut row = vec![student, scaled(total), scaled(scores.len() as f64)];
        row.extend([missing, unread].map(|count| count.to_string()));
        row.extend(scores.iter().map(|score| score.map(scaled).unwrap_or_default()));
        row
    };
    let headings =
        ["student", "total", "out_of", "missing", "unread"].map(String::from).into_iter();
    let headings = headings.chain(set.tasks.iter().map(|task| task.name.clone())).collect();
    spreadsheet([headings].into_iter().chain(students.into_iter().map(row)))
}

/// The first name on a file's path, within the folder that was given, that is more than an exercise's
/// number. If that leaves none, the folder is the student's.
fn student(file: &Path, set: &Set, folders: &[PathBuf]) -> String {
    let folder = folders.iter().find(|folder| file.starts_with(folder) && file != *folder);
    let folder = folder.map_or(file.parent().unwrap_or(file), PathBuf::as_path);
    let within = file.strip_prefix(folder).unwrap_or(file).with_extension("");
    let last = within.iter().count().saturating_sub(1);
    for (place, name) in within.iter().enumerate() {
        let name = name.to_string_lossy();
        let rest = without_number(&name, set);
        if !rest.is_empty() {
            // A folder such as `team-2` is a student's, whatever exercises there are.
            return if place == last { rest } else { name.into() };
        }
    }
    folder.display().to_string()
}

/// A name up to the last word in it that names an exercise, or else after that word.
fn without_number(name: &str, set: &Set) -> String {
    let is_gap = |c: char| !c.is_alphanumeric();
    let names_task = |word: &str| {
        let number = word.trim_start_matches(char::is_alphabetic);
        let prefix = word[..word.len() - number.len()].to_lowercase();
        let is_its =
            |task: &Task| task.name.trim_start_matches('0') == number.trim_start_matches('0');
        (PREFIXES.contains(&&*prefix) && !number.is_empty() && set.tasks.iter().any(is_its))
            || set.tasks.iter().any(|task| task.name == word)
    };
    // A second copy of a download is `ada-07 (1)`.
    let name = name.rsplit_once(" (").map_or(name, |(name, _)| name);
    let words = Vec::from_iter(name.split_inclusive(is_gap));
    let Some(at) = words.iter().rposition(|word| names_task(word.trim_end_matches(is_gap))) else {
        return name.into();
    };
    let mut before = &words[..at];
    if let [earlier @ .., prefix] = before
        && PREFIXES[1..]
            .iter()
            .any(|known| prefix.trim_end_matches(is_gap).eq_ignore_ascii_case(known))
    {
        before = earlier;
    }
    let kept = if before.is_empty() { &words[at + 1..] } else { before };
    kept.concat().trim_matches(is_gap).into()
}
