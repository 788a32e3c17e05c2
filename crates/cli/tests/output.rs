//! `-o` loses nothing: no input, no log, and no link.
#![cfg(unix)]

use std::fs;
use tempfile::TempDir;

/// A folder with the program `p`, in which `script` has run with `iswim` for the binary.
struct After {
    folder: TempDir,
    status: i32,
    stderr: String,
}

fn after(script: &str) -> After {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p"), PROGRAM).unwrap();
    let script = format!("iswim() {{ \"$0\" \"$@\"; }}; {script}");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_iswim")]).current_dir(&folder);
    let output = shell.output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    After { folder, status: output.status.code().unwrap(), stderr }
}

impl After {
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}

const PROGRAM: &str = "(add1   1)";
const COMPILED: &str = "(add1 1)\n";

#[test]
fn no_input_is_replaced_under_any_name() {
    for script in [
        "iswim trace p -o p",
        "iswim compile p -o \"$PWD/./p\"",
        "ln -s p q; iswim compare p -o q",
        "ln -s p q; iswim graph q -o p",
        "ln p q; iswim trace p -o q",
        "iswim trace - -o p <p",
        "iswim trace p -o /dev/stdout >>p",
        "iswim equal -e 1 p -o p",
        "iswim bench -m ck p --plot p",
        "echo '<(add1 1), []>' >t; iswim grade t --program p -o p",
        "mkdir d; ln p d/a.iswim; iswim check d -o p",
        "iswim check --external 'python3 \"p\"' -o p",
    ] {
        let it = after(script);
        assert_eq!((it.status, it.read("p").as_str()), (2, PROGRAM), "{script}: {}", it.stderr);
        assert!(it.stderr.contains("would replace the input"), "{script}: {}", it.stderr);
    }
    let it = after("echo ':trace -o p' | iswim repl p");
    assert!(it.read("p") == PROGRAM && it.stderr.contains("would replace the input `p`"));
}

#[test]
fn one_file_is_not_taken_for_two_outputs() {
    let it = after("iswim bench -e 1 -o p --plot ./p");
    assert!(it.status == 2 && it.read("p") == PROGRAM && it.stderr.contains("two outputs"));
}

#[test]
fn a_stream_that_is_already_open_is_added_to() {
    for script in [
        "echo a >log; (iswim compile p -o /dev/stdout; echo z) >>log",
        "ln -s /dev/stdout out; (echo a; iswim compile p -o out; echo z) >log",
        "(echo a; iswim compile p -o log; echo z) >log",
        "(echo a >&2; iswim compile p -o /dev/stderr; echo z >&2) 2>log",
        "echo a >log; (iswim compile p -o /dev/fd/3; echo z >&3) 3>>log",
        "(echo a; iswim compile p -o /dev/stdout; echo z) | cat >log",
    ] {
        assert_eq!(after(script).read("log"), format!("a\n{COMPILED}z\n"), "{script}");
    }
}

#[test]
fn links_stay_links() {
    for script in [
        "mkdir d; ln -s ../file d/next; ln -s d/next link; iswim compile p -o link && test -L link",
        "echo old >file; ln -s file link; iswim compile p -o link && test -L link",
        "echo old >file; ln file link; iswim compile p -o link",
        "echo longer than the new contents >file; ln file link; iswim compile p -o link",
    ] {
        let it = after(script);
        assert_eq!(it.status, 0, "{script}: {}", it.stderr);
        assert_eq!([it.read("file"), it.read("link")], [COMPILED; 2], "{script}");
    }
}

#[test]
fn a_place_that_cannot_be_written_is_an_error() {
    for script in [
        "ln -s a b; ln -s b a; iswim compile p -o a",
        "iswim compile p -o missing/file",
        "iswim compile p -o missing/",
        "iswim compile p -o .",
    ] {
        let it = after(script);
        assert!(it.status == 2 && it.stderr.contains("cannot write"), "{script}: {}", it.stderr);
    }
}
