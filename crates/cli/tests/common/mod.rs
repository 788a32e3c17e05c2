//! Runs the binary as a user would.
#![allow(dead_code, reason = "each test file uses its own part")]

use std::io::Write;
use std::process::{Command, Stdio};

pub const EXAMPLE: &str = "(+ ((λx.x) 3) ((λy.y) 4))";

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_iswim"));
    command.args(args).env_remove("COLUMNS").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn iswim(args: &[&str]) -> Ran {
    iswim_reading(args, "")
}

pub fn iswim_reading(args: &[&str], input: &str) -> Ran {
    finish(&mut command(args), input)
}

fn finish(command: &mut Command, input: &str) -> Ran {
    let mut child = command.spawn().unwrap();
    // A command may end without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Each command line, with `-e` and its program, followed by all that it prints.
pub fn transcript(runs: &[(&str, &str)]) -> String {
    let show = |(words, program): &(&str, &str)| {
        let mut args: Vec<&str> = words.split(' ').collect();
        let mut typed = format!("$ iswim {words}");
        if !program.is_empty() {
            args.extend(["-e", program]);
            typed += &format!(" -e '{program}'");
        }
        let Ran { status, stdout, stderr } = iswim(&args);
        format!("{typed}\n{stdout}{stderr}[exit {status}]\n")
    };
    runs.iter().map(show).collect::<Vec<_>>().join("\n")
}

/// A folder of files to run it in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    pub fn run_reading(&self, args: &[&str], input: &str) -> Ran {
        finish(command(args).current_dir(self.0.path()), input)
    }

    /// The status, and all that it prints.
    pub fn run(&self, args: &[&str]) -> (i32, String) {
        let ran = self.run_reading(args, "");
        (ran.status, ran.stdout + &ran.stderr)
    }
}

/// Each file after a first line, and what `eval` says of a program on it.
pub fn evaluated(cases: &[(&str, &str)]) -> String {
    let show = |(rules, program): &(&str, &str)| {
        let folder = Folder::with(&[("mine.rules", &format!("mine: a test\n{rules}\n"))]);
        let (status, text) = folder.run(&[
            "eval",
            "-m",
            "mine.rules",
            "--max-memory",
            "16M",
            "--fuel",
            "5000",
            "-e",
            program,
        ]);
        format!("{rules}\n$ eval {program}\n{text}[exit {status}]\n")
    };
    cases.iter().map(show).collect::<Vec<_>>().join("\n")
}

/// The shipped machines that have a file of `⟼` rules, and no judgments.
pub fn machines_of_rules() -> impl Iterator<Item = &'static str> {
    let has_only_rules = |machine: iswim::Semantics| {
        machine.as_file().is_some_and(|rules| rules.judgments.is_empty())
    };
    iswim::machines::names()
        .filter(move |name| iswim::machines::named(name).is_some_and(has_only_rules))
}
