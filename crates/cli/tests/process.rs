//! The command as a process: its files, pipes, signals and help.

mod common;
use common::*;
use std::fs;
use std::io::{Read, Write};

const OMEGA: &str = "(λx.x x) (λx.x x)";

#[test]
fn a_program_comes_from_a_file_or_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("SEVEN.ISWIM");
    fs::write(&path, EXAMPLE).unwrap();
    assert_eq!(iswim(&["eval", path.to_str().unwrap()]).stdout, "7\n");
    assert_eq!(iswim_reading(&["eval", "-"], EXAMPLE).stdout, "7\n");
}

#[test]
fn a_comment_in_a_code_page_is_no_obstacle() {
    let cases: [(&str, &[u8], &str); 4] = [
        ("iswim", b"; \x84Fu\xDF\x93 und so\n(+ 1 2)", "3\n"),
        ("iswim", b"; \xB0\xE8\xBD\xC2\xC0\xBB \xB0\xE8\xBB\xEA\xC7\xD1\xB4\xD9\n(+ 1 2)", "3\n"),
        ("matlab", b"% \xBC\xC6\xCB\xE3\xBD\xD7\xB3\xCB\nx = 6;", "x = 6\n"),
        ("imp", b"// \xC5\xB8 \xF1\xF3\xEC\xEC\xE0\nx := 1", "x = 1\n"),
    ];
    for (language, input, result) in cases {
        let mut child = command(&["eval", "--lang", language, "-"]).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stdout == result.as_bytes(), "{output:?}");
        assert!(output.stderr.starts_with(b"note: `standard input` is not UTF-8"), "{output:?}");
    }
}

#[test]
fn what_is_not_a_program_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("empty"), "").unwrap();
    fs::write(folder.path().join("binary"), b"PK\x03\x04\0\0\0\0\x08\0\0\0").unwrap();
    let causes = [
        ("empty", "is empty"),
        ("binary", "binary file"),
        ("missing", "no file"),
        (".", "a folder"),
        ("(1)", "`-e`"),
    ];
    for command in ["eval", "trace", "compare", "bench", "compile"] {
        for (name, cause) in causes {
            let ran = iswim(&[command, folder.path().join(name).to_str().unwrap()]);
            assert!(
                ran.status == 2 && ran.stderr.contains(cause),
                "{command} {name}: {}",
                ran.stderr
            );
        }
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_command_quietly() {
    let prints = ["eval", "--lang", "matlab", "--fuel", "unlimited", "-e", "while 1, disp(1), end"];
    let endless = |name| vec![name, "--fuel", "unlimited", "-e", OMEGA];
    for args in [endless("trace"), endless("compare"), prints.into()] {
        let mut child = command(&args).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(141), &b""[..]));
    }
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_status() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("wrong"), "<(add1 1), []>\n<3, []>").unwrap();
    fs::write(folder.path().join("wrong.iswim"), "; expect: 3\n(add1 1)").unwrap();
    let after_a_while = |last| format!("(define (f n) (if0 n {last} (f (sub1 n)))) (f 50)");
    let cases: [(&[&str], i32); 11] = [
        (&["grade", "wrong"], 1),
        (&["check", "wrong.iswim"], 1),
        (&["equal", "-e", "1", "-e", "2"], 1),
        (&["equal", "-e", "1", "-e", "1"], 0),
        (&["trace", "-e", "(1 2)"], 1),
        (&["trace", "-e", &after_a_while("(1 2)")], 1),
        (&["trace", "-e", &after_a_while("7")], 0),
        (&["compare", "-e", OMEGA], 3),
        (&["graph", "--max-nodes", "2", "-e", EXAMPLE], 3),
        (&["eval", "--format", "json", "-e", "(1 2)"], 1),
        (&["eval", "--lang", "matlab", "-e", "for i = 1:5000, disp(i), end, x = y"], 1),
    ];
    for (args, status) in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(args).current_dir(&folder).stdout(writer).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{args:?}");
    }
}

#[cfg(unix)]
fn signal(name: &str, child: &std::process::Child) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[cfg(unix)]
fn interrupt(child: std::process::Child) -> std::process::Output {
    signal("INT", &child);
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_long_integer_from_being_printed() {
    for format in ["text", "json"] {
        let mut child =
            command(&["eval", "--format", format, "-e", "(^ 3 1000000)"]).spawn().unwrap();
        // With the rest of its digits unread, it cannot finish.
        let mut stdout = child.stdout.take().unwrap();
        stdout.read_exact(&mut [0; 1]).unwrap();
        let output = interrupt(child);
        assert_eq!(output.status.code(), Some(130));
        assert!(output.stderr.starts_with(b"interrupted"), "{output:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    use std::process::{Command, Stdio};
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new("sh")
        .args(["-c", "trap '' HUP INT QUIT TERM; exec \"$0\" repl", env!("CARGO_BIN_EXE_iswim")])
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut ask = |line: &str| {
        writeln!(input, "{line}").unwrap();
        let mut answer = [0; 2];
        output.read_exact(&mut answer).unwrap();
        answer
    };
    // Signals are caught from the first time that a file is written.
    assert_eq!(&ask(":trace -o trace.txt 1\n2"), b"2\n");
    for name in ["HUP", "INT", "QUIT", "TERM"] {
        signal(name, &child);
    }
    std::thread::sleep(std::time::Duration::from_millis(700));
    assert_eq!(&ask("3"), b"3\n");
    drop(input);
    assert!(child.wait().unwrap().success() && folder.path().join("trace.txt").exists());
}

#[test]
fn a_piped_repl_reads_past_bytes_that_are_not_utf8() {
    let utf16: Vec<u8> = "1\r\n((λx.x)\r\n3)".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&[u8], &str); 5] = [
        (b"1 ; caf\xE9\n3\n", "read as windows-1252"),
        (b"1\n((\xEBx.x) 3)\n", "read as windows-1253"),
        (b"1\njunk\xFF\0\0\0\n3\n", "binary"),
        (&utf16, ""),
        (&[b"\xFF\xFE", &utf16[..]].concat(), ""),
    ];
    for (input, remark) in cases {
        let mut child = command(&["repl"]).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), &output.stdout[..]),
            (Some(0), &b"1\n3\n"[..]),
            "{stderr}"
        );
        assert!(stderr.contains(remark) && stderr.is_empty() == remark.is_empty(), "{stderr}");
    }
}

#[test]
fn results_diagnostics_and_help_follow_one_choice_of_colour() {
    let commands: [&[&str]; 5] = [
        &["trace", "-e", EXAMPLE],
        &["trace", "-e", "(oops"],
        &["eval", "-e", "(1 2)"],
        &["trace", "--oops"],
        &["trace", "--help"],
    ];
    let choices = [
        ("CLICOLOR", "1", "auto", false),
        ("CLICOLOR_FORCE", "1", "auto", true),
        ("CLICOLOR_FORCE", "1", "never", false),
        ("CLICOLOR", "0", "always", true),
        ("NO_COLOR", "1", "always", true),
    ];
    for args in commands {
        for (variable, value, when, has_colour) in choices {
            let mut command = command(&[args, &["--color", when]].concat());
            let ran = command.env_remove("CLICOLOR_FORCE").env(variable, value).output().unwrap();
            let escapes = [ran.stdout, ran.stderr].concat().contains(&0x1B);
            assert_eq!(escapes, has_colour, "{variable}={value} {args:?} {when}");
        }
    }
}

#[test]
fn a_check_makes_do_with_the_threads_that_it_can_have() {
    for language in ["imp", "iswim"] {
        let mut check = command(&["check", "--lang", language, "--random", "20", "-j", "400"]);
        // No system can give a thread so large a stack.
        let output = check.env("RUST_MIN_STACK", (usize::MAX / 4).to_string()).output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{output:?}");
        assert!(String::from_utf8(output.stdout).unwrap().contains("no counterexample in 20 "));
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_how_far_the_run_came() {
    let mut child = command(&["trace", "--fuel", "unlimited", "-e", OMEGA]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = interrupt(child);
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(
        stderr.starts_with("interrupted after ") && stderr.ends_with(" reductions\n"),
        "{stderr}"
    );
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace.txt");
    fs::write(&path, "good").unwrap();
    // The shell lets files grow to one block only.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" trace --fuel 1000 -o \"$1\" -e \"$2\"";
    let args = ["-c", script, env!("CARGO_BIN_EXE_iswim"), path.to_str().unwrap(), OMEGA];
    let output = std::process::Command::new("sh").args(args).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "good");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    assert_eq!(iswim(&["trace", "-m", "sr", "-o", path.to_str().unwrap(), "-e", "1"]).status, 0);
    assert_eq!(fs::read_to_string(&path).unwrap().trim(), "1");
}

#[test]
fn every_command_has_examples_a_manual_page_and_completions() {
    let help = iswim(&["--help"]).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|it| !["", "help"].contains(it))
        .collect();
    assert!(names.contains(&"compare"));
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(iswim(&["man", "--dir", folder.path().to_str().unwrap()]).status, 0);
    let completions = iswim(&["completions", "bash"]).stdout;
    for name in names {
        assert!(iswim(&[name, "--help"]).stdout.contains(&format!("  iswim {name}")), "{name}");
        assert!(
            fs::read_to_string(folder.path().join(format!("iswim-{name}.1")))
                .unwrap()
                .contains("Examples")
        );
        assert!(completions.contains(&format!("iswim,{name})")), "{name}");
    }
}
