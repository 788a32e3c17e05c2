//! `iswim grade` on languages of one's own and on derivations.

mod common;

use common::{Folder, iswim, iswim_reading};

fn printed(command: &str, machine: &str, options: &str, input: &str) -> String {
    let words = [command, "-m", machine, "-e", input].into_iter().chain(options.split(' '));
    iswim(&Vec::from_iter(words)).stdout
}

#[test]
fn every_format_that_is_printed_is_read_back_as_right() {
    let twice = "let f = λx:int. if x ≤ 1 then x + 100 else x + 200 in f (f (1 + 2))";
    let count = "x := 2 ; while 1 ≤ x do (y := y + x * x ; x := x - 1)";
    let iswim = "(define (twice f x) (f (f x))) (twice (λn.(* n -3)) (if (< 1 2) 2 0))";
    let runs = [
        ("trace", "sr", iswim),
        ("trace", "cc", "((λx.(x x)) (λx.(x x)))"),
        ("trace", "cek", iswim),
        ("trace", "secd", "(+ 1 (λx.x))"),
        ("trace", "cesk", "((λx.(+ (set x 2) x)) 1)"),
        ("trace", "stlc", twice),
        ("trace", "while", count),
        ("trace", "threads", "x := 1 ∥ x := x + 2"),
        ("trace", "miniml", "let rec f x = if x < 1 then 0 else f (x - 1) in f 1"),
        ("derive", "stlc", twice),
        ("derive", "while", count),
        ("derive", "miniml", "∅ ⊢ fun f → fun x → f (f x) : ?"),
        ("derive", "natural", "((λx.(+ x x)) 2)"),
        ("derive", "typed", "(λf.(λx.(f (f x))))"),
    ];
    for (command, machine, input) in runs {
        for options in [
            "--width 400",
            "--width 50",
            "--color always",
            if command == "trace" { "--format json --expand" } else { "--format json" },
            "--format latex",
            "--format latex-document",
            "--format html",
        ] {
            let work = printed(command, machine, options, input);
            let ran = iswim_reading(&["grade", "-m", machine, "--strict", "-"], &work);
            assert_eq!(
                ran.status, 0,
                "{command} {machine} {options}\n{}{}",
                ran.stdout, ran.stderr
            );
        }
    }
}

#[test]
fn a_derivation_is_right_however_it_is_laid_out() {
    let layouts = [
        "Ada, week 9\n\n1. ⊢ 1 + 2 : int  (T-Add)\n   - ⊢ 2 : int  [t-int]\n   - ⊢ 1 : int",
        "  T-Int: |- 1 : int\n  T-Int: |- 2 : int\nT-Add: |- 1 + 2 : int",
        "Γ1 ⊢ x + x : int by T-Add { Γ1 ⊢ x : int by T-Var { Γ1(x) = int }; Γ1 ⊢ x : int }\nwhere Γ1 = x:int",
        "⊢ 1 : int    ⊢ 2 + 3 : int\n--------------------------  (T-Add)\n  ⊢ 1 + (2 + 3) : int\n\n\
         ⊢ 2 + 3 : int  by T-Add\n  ⊢ 2 : int  by T-Int\n  ⊢ 3 : int  by T-Int",
        "⊢ 2 + 3 : int by T-Add { ⊢ 2 : int by T-Int {}; ⊢ 3 : int by T-Int {} }\n\n\
         ⊢ 1 + (2 + 3) : int  by T-Add\n  ⊢ 1 : int  by T-Int\n  ⊢ 2 + 3 : int",
        r"\AxiomC{} \RightLabel{\textsc{T-Int}} \UnaryInfC{$\vdash 1 : \mathsf{int}$}
          \AxiomC{$\vdash 2 : \mathsf{int}$} \RightLabel{T-Add} \BinaryInfC{$\vdash 1 + 2 : \mathsf{int}$}",
        r"\newcommand{\ty}[1]{\vdash #1 : \texttt{int}} \infer[\textsc{T-Add}]{\ty{1+2}}{\infer[T-Int]{\ty{1}}{} & \ty{2}}",
        r"\[ \frac{\frac{}{\vdash 1 : int}\text{T-Int} \quad \vdash 2 : int}{\vdash 1 + 2 : int}\text{(T-Add)} \]",
    ];
    for work in layouts {
        let ran = iswim_reading(&["grade", "-m", "stlc", "-"], work);
        assert!(
            ran.stdout.starts_with("right: a derivation"),
            "{work}\n{}{}",
            ran.stdout,
            ran.stderr
        );
    }
}

#[test]
fn each_mistake_is_explained() {
    let cases = [
        ("stlc", "1 + 2", "⊢ 1 + 2 : int  by T-Add\n  ⊢ 1 : int  by T-Int"),
        ("stlc", "λx:int. x", "⊢ λx:int. x : int → int  by T-Abs\n  ⊢ x : int  by T-Var"),
        (
            "stlc",
            "⊢ 1 ≤ 2 : ?",
            "⊢ 1 ≤ 2 : bool  by T-Add\n  ⊢ 1 : int  by T-Num\n  ⊢ 2 : in  by T-Int",
        ),
        (
            "stlc",
            "1 + 2",
            "⊢ 1 + 2 : int  by T-Add\n  ⊢ 3 + 4 : int  by T-Add\n    ⊢ 3 : int\n    ⊢ 4 : int",
        ),
        ("stlc", "⊢ 1 + 2 : ?", "⊢ 1 : int  by T-Int"),
        ("miniml", "1 + 2", "⊢ 1 + 2 ⇓ 4  by E-Plus\n  ⊢ 1 ⇓ 1  by E-Int\n  ⊢ 2 ⇓ 2  by E-Int"),
        (
            "miniml",
            "⊢ fun x → x + 1 : ?",
            "⊢ fun x → x + 1 : τ1 → int  by T-Fun\n  x:τ1 ⊢ x + 1 : int  by T-Plus\n    x:τ1 ⊢ x : int\n    x:τ1 ⊢ 1 : int",
        ),
        ("stlc", "(1 + 2) + 3", "1 + 2 + 3\n⟶ 3 + 3  by E-Add2/E-Add\n⟶ 7\nSo the answer is 7."),
        (
            "threads",
            "x := 1 ∥ x := 2",
            "⟨x := 1 ∥ x := 2, ∅⟩\nright ⟨x := 1 ∥ skip, {x ↦ 2}⟩\n⟨skip ∥ skip, ...⟩",
        ),
        ("cek", "((λx.λy.x) 1 2)", "⟨2, ∅, fn(λy.x, {x←1}, mt)⟩\n⟨x, {y←2}, mt⟩"),
    ];
    let show = |(machine, question, work): (&str, &str, &str)| {
        let folder = Folder::with(&[("question.iswim", question), ("work", work)]);
        let set = if machine == "cek" { &[][..] } else { &["--program", "question.iswim"] };
        let (status, said) = folder.run(&[&["grade", "-m", machine, "work"], set].concat());
        format!("{machine}: {question}\n{work}\n\n{said}[exit {status}]\n")
    };
    insta::assert_snapshot!(cases.map(show).join("\n"));
}

#[test]
fn a_course_has_its_own_spellings() {
    let rules = "mine: a course's CEK\nextends cek\nread Done as mt\nread Arg(N, ρ) :: κ as ⟨ar, ⟨N, ρ⟩, κ⟩\n\
                 read Call(v, κ) as ⟨fn, v, κ⟩";
    let work = "<(\\x.add1 x) 1, {}, Done>\n<\\x.add1 x, {}, Arg(1, {}) :: Done>\n<1, {}, Call(<\\x.add1 x, {}>, Done)>";
    let folder = Folder::with(&[("mine.rules", rules), ("work", work)]);
    let (status, said) = folder.run(&["grade", "-m", "mine.rules", "--steps", "2", "work"]);
    assert_eq!(status, 0, "{said}");
}

#[test]
fn our_other_names_hold_in_any_file_and_give_way_to_its_own() {
    let own = "own: a CK machine for primitives\n\
               κ ::= mt | ⟨ret, κ⟩ | ⟨prim, ⟨V ... o⟩, ⟨N ...⟩, κ⟩\n\
               load(M) = ⟨M, ⟨ret, mt⟩⟩\nanswer(⟨V, mt⟩) = V\n\
               enter  ⟨(o M), κ⟩ ⟼ ⟨M, ⟨prim, ⟨o⟩, ⟨⟩, κ⟩⟩\n\
               delta  ⟨b, ⟨prim, ⟨o⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨δ(o, b), κ⟩\n\
               leave  ⟨V, ⟨ret, κ⟩⟩ ⟼ ⟨V, κ⟩";
    let start = "⟨add1 1, ret(halt)⟩\n⟨1, prim(add1, [], [], ret(halt))⟩\n⟨2, ret(halt)⟩\n";
    for (last, status) in [("⟨2, halt⟩", 0), ("⟨2, ret⟩", 1)] {
        let folder = Folder::with(&[("own.rules", own), ("work", &format!("{start}{last}"))]);
        let ran = folder.run(&["grade", "-m", "own.rules", "work"]);
        assert_eq!(ran.0, status, "{}", ran.1);
    }
}

#[test]
fn an_answer_in_latex_is_found_in_a_folder_and_the_sheet_is_not() {
    let work = printed("trace", "scc", "--format latex-document", "(add1 1)");
    let folder = Folder::with(&[("01.iswim", "(add1 1)"), ("ada.tex", &work), ("sheet.tex", "1")]);
    let (status, said) = folder.run(&["grade", "-m", "scc", "--program", ".", "."]);
    assert!(status == 0 && said.contains("ada.tex") && !said.contains("sheet"), "{said}");
}
