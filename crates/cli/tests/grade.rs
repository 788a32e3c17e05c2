//! `iswim grade`

mod common;

use common::{EXAMPLE, Ran, iswim, iswim_reading};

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
