//! The command as a process: its files, pipes, signals and help.

mod common;
use common::*;
use std::fs;
use std::io::Read;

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
fn a_closed_pipe_ends_quietly() {
    for name in ["trace", "compare"] {
        let mut child = command(&[name, "--fuel", "unlimited", "-e", OMEGA]).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
    }
}

#[cfg(unix)]
fn interrupt(child: std::process::Child) -> std::process::Output {
    let killed = std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status();
    assert!(killed.unwrap().success());
    child.wait_with_output().unwrap()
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
