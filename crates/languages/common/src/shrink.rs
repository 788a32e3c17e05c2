//! A smaller counterexample.

/// The most lines that are dropped at once: enough for a small compound statement.
const LONGEST_CUT: usize = 8;

/// Drops lines from a program for as long as it still `fails`.
pub fn shrink(text: &str, fails: impl Fn(&str) -> bool) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    loop {
        let runs = (1..=LONGEST_CUT)
            .rev()
            .flat_map(|length| (length..=lines.len()).map(move |end| end - length..end));
        let mut shorter = runs.map(|run| [&lines[..run.start], &lines[run.end..]].concat());
        match shorter.find(|rest| fails(&rest.join("\n"))) {
            Some(rest) => lines = rest,
            None => return lines.join("\n"),
        }
    }
}
