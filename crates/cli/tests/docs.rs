//! The commands in the documentation print what its pages show.
//!
//! In a `console` block, `$ ` starts a shell command, and what follows is its output, in which
//! `...` stands for any lines, or for the rest of one.
//! `$ cat FILE` of a file that does not exist makes it, and
//! `iswim> ` is input to the REPL. `UPDATE_DOCS=1` rewrites the outputs that differ.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROMPT: &str = "iswim> ";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// What `command` prints in `folder`, with its errors.
fn shell(folder: &Path, command: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_iswim")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder);
    String::from_utf8(shell.env("PATH", path).env_remove("COLUMNS").output().unwrap().stdout)
        .unwrap()
}

/// A session with each input before its own output, found by running each prefix of it.
fn repl(folder: &Path, shown: &str) -> String {
    let (mut inputs, mut session, mut printed) = (String::new(), String::new(), 0);
    for input in shown.lines().filter_map(|line| line.strip_prefix(PROMPT)) {
        inputs += &format!("{input}\n");
        fs::write(folder.join("inputs"), &inputs).unwrap();
        let output = shell(folder, "iswim repl <inputs");
        session += &format!("{PROMPT}{input}\n{}", &output[printed..]);
        printed = output.len();
    }
    session
}

fn output(folder: &Path, command: &str, shown: &str) -> String {
    match command.strip_prefix("cat ").map(|name| folder.join(name)) {
        Some(file) if !file.exists() => fs::write(file, shown).map(|()| shown.into()).unwrap(),
        _ if command == "iswim repl" => repl(folder, shown),
        _ if command.contains("python3") && shell(folder, "command -v python3").is_empty() => {
            eprintln!("skipped, as there is no python3: {command}");
            shown.into()
        }
        _ => shell(folder, command),
    }
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => {
            printed.first().is_some_and(|it| {
                line.strip_suffix("...").map_or(it == line, |start| it.starts_with(start))
            }) && matches(rest, &printed[1..])
        }
    }
}

fn check(name: &str) {
    let (path, folder) = (repository().join(name), tempfile::tempdir().unwrap());
    std::os::unix::fs::symlink(repository().join("examples"), folder.path().join("examples"))
        .unwrap();
    let page = fs::read_to_string(&path).unwrap();
    let (mut updated, mut commands) = (String::new(), 0);
    let mut lines = page.lines().peekable();
    let mut is_in_console = false;
    while let Some(line) = lines.next() {
        updated += &format!("{line}\n");
        is_in_console = line == "```console" || (is_in_console && line != "```");
        let Some(command) = line.strip_prefix("$ ").filter(|_| is_in_console) else { continue };
        let is_output = |line: &&str| *line != "```" && !line.starts_with("$ ");
        let shown: Vec<&str> = std::iter::from_fn(|| lines.next_if(is_output)).collect();
        let text: String = shown.iter().map(|line| format!("{line}\n")).collect();
        let printed = output(folder.path(), command, &text);
        let is_right = matches(&shown, &Vec::from_iter(printed.lines()));
        let may_update = std::env::var_os("UPDATE_DOCS").is_some();
        assert!(is_right || may_update, "{name}\n$ {command}\n{printed}--- but it shows\n{text}");
        updated += if is_right { &text } else { &printed };
        commands += 1;
    }
    assert!(commands > 0, "{name} has no commands");
    if updated != page {
        fs::write(path, updated).unwrap();
    }
}

#[test]
fn the_tutorial() {
    check("docs/tutorial.md");
}

#[test]
fn the_readme_and_the_reference() {
    check("README.md");
    for page in [
        "language",
        "machines",
        "rules",
        "judgments",
        "redex",
        "exploring",
        "checking",
        "teaching",
        "languages",
        "imp",
        "maya",
        "matlab",
    ] {
        check(&format!("docs/{page}.md"));
    }
}

#[test]
fn the_tutorials_screen_is_one_of_the_steppers() {
    let read = |name| fs::read_to_string(repository().join(name)).unwrap();
    let filled =
        |text: &str| text.lines().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    let tutorial = read("docs/tutorial.md");
    let screen = tutorial.split("```screen\n").nth(1).unwrap().split("```").next().unwrap();
    let snapshot =
        read("crates/stepper/tests/snapshots/screens__the_worked_example_at_80_by_24.snap");
    assert!(filled(&snapshot).contains(&filled(screen)));
}
