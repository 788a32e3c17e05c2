//! `iswim grade` and `iswim exercise`

mod common;

use common::{EXAMPLE, Folder, Ran, iswim, iswim_reading};
use serde_json::Value;

/// Each trace, and what `iswim grade -m` with these words says of it.
fn graded(cases: &[(&str, &str)]) -> String {
    let show = |(words, trace): &(&str, &str)| {
        let args: Vec<&str> = ["grade", "-", "-m"].into_iter().chain(words.split(' ')).collect();
        let Ran { status, stdout, stderr } = iswim_reading(&args, trace);
        format!("{trace}\n$ iswim {}\n{stdout}{stderr}[exit {status}]\n", args.join(" "))
    };
    cases.iter().map(show).collect::<Vec<_>>().join("\n")
}

#[test]
fn right_traces_as_people_write_them() {
    let traces = [
        ("scc", "<(\\x.x) 3, []>\n<\\y -> y, ([] 3)>\n<3, ((lambda (z) z) [ ])>\n<3, []>"),
        ("cc", "1. <(< 1 2), []>\n2. |-> [8] <\\a b.a, []>  ; δ"),
        (
            "cc",
            "⟨(add1 (add1 1)), □⟩ ⟼ 6\n⟨add1 1, add1 □⟩ ⟼_8\n⟨2, add1 □⟩ ⟼\n⟨add1 2, □⟩ (7)\n⟨3, □⟩ by 8",
        ),
        ("scc", "D: ⟨(add1 1), □⟩\nF: ⟨1, (add1 □)⟩\n⟨2, □⟩"),
        ("sr", "(𝜆x.− x 1) 3\n→ β (- 3 1)\n-> 2  [delta]"),
        ("ck", "<(> 1 2), mt>\n<1, <op, <>>, <2>, mt>>\n<2, <op, <1 >>, <>, mt>>\n<false, mt>"),
        (
            "cek",
            "<<(\\x.add1 x) 3, {}>, mt>\n<<\\x.add1 x, {}>, <arg, <3, {}>, mt>>\n<3, <fun, <\\x.add1 x, {}>, mt>>\n\
                 <<add1 y, {y=3}>, mt>\n<<x, e>, <op, <add1>, <>, mt>> where e = [x -> <3, {}>]\n<<3, e>, <op, <add1>, <>, mt>>\n<4, mt>",
        ),
        (
            "cek",
            "⟨⟨f, ρ2⟩, mt⟩\n  where ρ2 = ρ1[f←⟨λy.x, ρ1⟩], ρ1 = ∅[x←1]\n⟨⟨λy.x, {x ↦ 1, z ↦ 2}⟩, mt⟩",
        ),
        ("cc", "⟨(1 2), □⟩\n\nSo it is stuck."),
        ("sr", "(λx.x x) (λx.x x)\n(λy.y y) (λz.z z)"),
    ];
    for (machine, trace) in traces {
        let ran = iswim_reading(&["grade", "-m", machine, "-"], trace);
        assert_eq!(ran.status, 0, "{trace}\n{}{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn the_first_mistake_is_explained() {
    insta::assert_snapshot!(graded(&[
        ("scc", "<((\\x.x) 3), []>\nA <(\\x.x), ([] 3)>\nC <3, []>"),
        ("scc --names book", "<(add1 1), []>\nA <1, (add1 [])>\nnonsense"),
        ("scc --format json", "<(add1 1), []>\nD <1, (add1 [])>"),
        ("cc", "<(+ (add1 1) (add1 2)), []>\n<(add1 2), (+ (add1 1) [])>"),
        ("cc", "<((\\x.add1 x) 3), []>\n<(add1 x), []>"),
        ("ck", "<(+ 1 2), mt>\n<1, <op, <+>, <1>, mt>>"),
        ("cek", "⟨⟨3, ∅⟩, ⟨fn, ⟨(λx.x), ∅⟩, mt⟩⟩\n⟨⟨x, ∅[x←4]⟩, mt⟩"),
        ("cek", "⟨⟨3, ∅⟩, ⟨fn, ⟨(λx.λy.x), ∅⟩, mt⟩⟩\n⟨⟨λy.3, ∅⟩, mt⟩"),
        ("sr", "(/ 1 0)\n0"),
        ("sr --fuel 5", "#0 (λx.x x) (λx.x x)\n#100 (λx.x x) (λx.x x)"),
    ]));
}

#[test]
fn what_cannot_be_read_is_an_error_and_not_a_mark() {
    insta::assert_snapshot!(graded(&[
        ("scc", "; nothing"),
        ("scc", "<(add1 1), []>\nD <1, (add1 [])\nF <2, []>"),
        ("scc", "<(add1 1), []>\nD <1, (add1 ([] 2]))>"),
        ("scc", "(define (f x) (g x))\n<(f 1), []>"),
        ("scc", "<1, mt>"),
        ("ck", "<1, <op, <+>, <>, mt>>"),
        ("ck", "⟨1, ⟨ar, 2, …⟩⟩"),
        ("cek", "⟨⟨x, ρ1⟩, mt⟩"),
        ("sr", "#2 (add1 1)\n#2 2"),
        ("vm", "1"),
    ]));
}

#[test]
fn a_set_program_admits_no_other_and_no_excerpt() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, EXAMPLE).unwrap();
    let verdicts = |options: &[&str]| {
        let trace = iswim(&[&["trace"], options].concat()).stdout;
        [&[][..], &["--program", file.path().to_str().unwrap()]].map(|set| {
            let ran = iswim_reading(&[&["grade", "-"], set].concat(), &trace);
            ran.stdout.split(':').next().unwrap().to_owned()
        })
    };
    assert_eq!(verdicts(&["-e", EXAMPLE]), ["right", "right"]);
    assert_eq!(verdicts(&["-e", "7"]), ["right", "wrong start"]);
    assert_eq!(verdicts(&["-e", EXAMPLE, "--only", "C"]), ["right", "wrong start"]);
    assert_eq!(verdicts(&["-e", EXAMPLE, "--to", "4"]), ["right", "unfinished"]);
    assert_eq!(verdicts(&["-e", EXAMPLE, "--fuel", "1"]), ["right", "unfinished"]);
}

#[test]
fn the_trace_of_a_translation_is_right() {
    for machine in ["sr", "cc", "cek"] {
        let words = ["trace", "-m", machine, "--max-size", "unlimited", "--lang", "imp", "-e"];
        let trace = iswim(&[&words[..], &["x := 1 + 2"]].concat()).stdout;
        let ran = iswim_reading(&["grade", "-m", machine, "-"], &trace);
        assert_eq!(ran.status, 0, "{trace}{}{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn a_coloured_trace_is_right_and_its_machine_is_guessed() {
    for machine in ["sr", "cc", "scc", "ck", "cek", "secd", "cesk"] {
        let trace = iswim(&["trace", "-m", machine, "--color", "always", "-e", EXAMPLE]).stdout;
        assert!(trace.contains('\x1b'));
        let ran = iswim_reading(&["grade", "--format", "json", "-"], &trace);
        let verdict: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert_eq!((&verdict["verdict"], &verdict["machine"]), (&"right".into(), &machine.into()));
    }
}

#[test]
fn json_is_an_object_whatever_goes_wrong() {
    for words in
        [&["absent.txt"][..], &["-m", "vm", "Cargo.toml"], &["--program", "absent", "Cargo.toml"]]
    {
        let ran = iswim(&[&["grade", "--format", "json"], words].concat());
        let verdict: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert_eq!((ran.status, &verdict["verdict"]), (2, &"error".into()));
    }
}

/// What each command line prints in a folder of these files.
fn in_folder(files: &[(&str, &str)], commands: &[&str]) -> String {
    let folder = Folder::with(files);
    let show = |command: &&str| {
        let (status, printed) = folder.run(&Vec::from_iter(command.split(' ')));
        format!("$ iswim {command}\n{}[exit {status}]\n\n", printed.replace(".\\", "./"))
    };
    commands.iter().map(show).collect()
}

#[test]
fn a_class_is_marked_whatever_its_files_hold() {
    let files = [
        ("01.iswim", "(add1 4)"),
        ("02.iswim", "(sub1 4)"),
        ("03.iswim", "(+ 1 2)"),
        ("a-01.txt", "<(add1 4), []>\nD <4, (add1 [])>\nF <5, []>"),
        ("b, ex1.md", "<(add1 4), []>\nA <4, (add1 [])>\n<6, []>"),
        ("c-01.pdf", "\0\0\0"),
        ("d-01.txt", ""),
        ("e2-2.txt", "<(sub1 4), []>\n<4, (sub1 []>\n<3, []>"),
        ("notes.txt", "<(add1 4), []>\n<4, (add1 [])>"),
    ];
    let printed = in_folder(
        &files,
        &[
            "grade -m scc --program . .",
            "grade --program 01.iswim --format csv . absent.txt",
            "grade --program 01.iswim --steps 1 notes.txt a-01.txt",
            "grade --program 01.iswim --steps 1 --strict notes.txt",
            "grade -m scc --program . --format gradescope --points 10 .",
            "grade --format csv -o c-01.pdf c-01.pdf",
        ],
    );
    insta::assert_snapshot!(printed);
}

#[test]
fn exercises_are_set_and_their_keys_are_right_for_a_rule_file() {
    let rules = "pairs: ISWIM with pairs\nextends sr\nM, N ::= .... | (pair M N) | (fst M)\n\
                 U, V ::= .... | (pair V V)\nE ::= .... | (pair E N) | (pair V E) | (fst E)\n\
                 first  E[(fst (pair V U))] ⟼ E[V]";
    let printed = in_folder(
        &[("pairs.rules", rules)],
        &[
            "exercise -m pairs.rules --count 3 --steps 3..4 --rules first -o .",
            "grade -m pairs.rules --strict --program . .",
            "exercise --steps 1 -o none",
            "exercise --rules G -o none",
            "exercise --steps 9..8 -o none",
            "exercise -m vm -o none",
        ],
    );
    insta::assert_snapshot!(printed);
}

#[test]
fn a_file_of_any_name_may_answer_a_whole_sheet() {
    let (first, second) =
        ("<(add1 1), []>\n<1, (add1 [])>\n<2, []>", "<(sub1 7), []>\n<7, (sub1 [])>\n<6, []>");
    let sheet = format!(
        "Ada\n\nQuestion 2\n{second}\nAnswer: 6\n\nQuestion 1\n{first}\nAnswer: 3\n\n<(* 4 5), []>"
    );
    let files = [
        ("01.iswim", "(add1 1)"),
        ("02.iswim", "(sub1 7)"),
        ("03.iswim", "(+ 1 2)"),
        ("ada.txt", &sheet),
        ("bo-ex1.txt", second),
        ("bo-03 (1).txt", "<(+ 1 2), []>\n<1, (+ [] 2)>"),
    ];
    let commands = [
        "grade -m scc --program . ada.txt",
        "grade --program . .",
        "grade -m scc --program . --format totals --points 10 .",
    ];
    insta::assert_snapshot!(in_folder(&files, &commands));
}

#[test]
fn leaving_out_the_state_that_was_given_costs_a_point() {
    let folder = Folder::with(&[("p.iswim", "(add1 7)"), ("trace", "D <7, (add1 [])>\nF <8, []>")]);
    let (_, text) =
        folder.run(&["grade", "-m", "scc", "--program", "p.iswim", "--format", "csv", "trace"]);
    assert!(text.contains("trace,wrong-start,0.75,"), "{text}");
}

#[test]
fn a_new_set_of_exercises_replaces_only_an_old_one() {
    let set = |folder: &Folder, count| folder.run(&["exercise", "--count", count, "-o", "."]).0;
    assert_eq!(set(&Folder::with(&[("01.iswim", "(+ 1 2)")]), "2"), 2);
    let folder = Folder::with(&[]);
    assert_eq!(["2", "3", "2"].map(|count| set(&folder, count)), [0, 0, 2]);
}

#[test]
fn a_name_is_no_formula_in_a_spreadsheet() {
    let folder = Folder::with(&[("=1+1.txt", "<1, []>")]);
    let (_, text) = folder.run(&["grade", "--format", "csv", "=1+1.txt"]);
    assert!(text.contains("\n'=1+1.txt,right,"), "{text}");
}

#[cfg(unix)]
#[test]
fn a_link_to_a_key_earns_nothing() {
    let root = tempfile::tempdir().unwrap();
    let run = |words: &str| {
        let args = Vec::from_iter(words.split(' '));
        common::command(&args).current_dir(&root).output().unwrap().stdout
    };
    run("exercise --count 1 -o set");
    std::fs::create_dir(root.path().join("work")).unwrap();
    for (target, link) in [("../set/01.key.txt", "work/01.txt"), ("../set", "work/all")] {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    for (answers, score) in [("work", 0.0), ("work/01.txt", 0.0), ("set", 1.0)] {
        let printed = run(&format!("grade --program set --format gradescope {answers}"));
        assert_eq!(serde_json::from_slice::<Value>(&printed).unwrap()["score"], score, "{answers}");
    }
}
