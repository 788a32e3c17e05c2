//! What a rule file may say, and what that means.

mod common;

use common::{Folder, evaluated};

#[test]
fn what_the_notation_allows() {
    let cases = [
        (
            "extends sr\nM ::= .... | (in M M)\nyes E[(in (λX.M) (λX.N))] ⟼ E[1] if M ∈ ⟨N⟩\nno E[(in M N)] ⟼ E[0]",
            "(- (in (λx.x) (λx.x)) (in (λx.x) (λx.(add1 x))))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (low M)\nyes E[(low b)] ⟼ E[1] if b ∈ ⟨0 1 2⟩\nno E[(low b)] ⟼ E[0]",
            "(- (low 1) (low 3))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (M N ...)\nmany E[(V U U')] ⟼ E[((V U) U')]",
            "(λx.λy.(- x y)) 5 3",
            "2",
        ),
        (
            "extends cs\nM ::= .... | (two M M)\ntwo ⟨E[(two V U)], Σ⟩ ⟼ ⟨E[(- σ σ')], Σ[σ←V][σ'←U]⟩ if σ ∉ Σ and σ' ∉ Σ",
            "(two 5 3)",
            "2",
        ),
        (
            "extends sr\nM ::= .... | (in M M ...)\nyes E[(in b b' ...)] ⟼ E[1] if b ∈ ⟨b' ...⟩\nno E[(in b b' ...)] ⟼ E[0]",
            "(- (in 2 1 2) (in 3 1 2))",
            "1",
        ),
        (
            "G ::= □ | (λX.G) | (G N)\nload(M) = M\nanswer(⟨M⟩) = ⟨M⟩\nr (λX.(λY.(M N))) ⟼ ⟨G[X←7][0]⟩ if G = (λY.(□ N))",
            "λx.λx.1 x",
            "⟨(λx.(0 x))⟩",
        ),
        (
            "G ::= □ | (λX.G)\nload(M) = M\nanswer(b) = b\nsame (λX.(λY.M)) ⟼ 1 if (λX.(λY.□)) = (λY.(λX.□))\nother V ⟼ 0",
            "λx.λy.x",
            "0",
        ),
        (
            "extends sr\nE ::= □ | E[(□ N)] | E[(V □)] | E[(o V ... □ N ...)]",
            "(+ (add1 1) (((λx.x) (λy.y)) 2))",
            "4",
        ),
        (
            "extends sr\nE ::= □ | E[F]\nF ::= (□ N) | (V □) | (o V ... □ N ...)",
            "(- 9 ((λx.x) 2))",
            "7",
        ),
        (
            "extends sr\nM ::= .... | (uses M)\nno E[(uses (λX.M))] ⟼ E[0] if X ∉ M\nyes E[(uses (λX.M))] ⟼ E[1] if X ∈ FV(M)",
            "(- (uses (λx.λy.x)) (uses (λx.λx.x)))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (if0 M N N')\nE ::= .... | (if0 E M N)\nyes E[(if0 0 M N)] ⟼ E[M]\nno E[(if0 b M N)] ⟼ E[N] if b ≠ 0",
            "(if0 (sub1 2) (1 1) 5)",
            "5",
        ),
        (
            "extends sr\nM ::= .... | nil | (list M ...)\nV ::= .... | nil | (list V ...)\nE ::= .... | (list V ... E M ...)",
            "((λx.(list x nil (add1 x))) 1)",
            "(list 1 nil 2)",
        ),
        (
            "extends sr\nM ::= .... | (M then N)\nthen E[(M then N)] ⟼ E[((λX.N) M)] if X ∉ N",
            "(1 then (2 then 3))",
            "3",
        ),
        (
            "extends sr\nB ::= (M N N')\nM ::= .... | (pick B ...)\npick E[(pick B ... (b b M) B' ...)] ⟼ E[M]",
            "(pick (1 2 3) (4 4 5) (6 6 7))",
            "5",
        ),
        (
            "extends sr\no ::= .... | max\nδ(max, b, b') = b if (λX.(λY.X)) = δ(>, b, b')\nδ(max, b, b') = b'",
            "(max 2 (max 9 (add1 3)))",
            "9",
        ),
        (
            "extends sr\nM ::= .... | (same M N)\nsame E[(same M M)] ⟼ E[1]\nsame E[(same M N)] ⟼ E[0]",
            "(- (same (λx.x) (λy.y)) (same (λx.λy.x) (λx.λy.y)))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (reset M) | (shift M)\nF ::= □ | (F N) | (V F) | (o V ... F N ...)\nE ::= F | F[(reset E)]\nreset E[(reset V)] ⟼ E[V]\nshift E[(reset F[(shift V)])] ⟼ E[(reset (V (λX.(reset F[X]))))] if X ∉ F",
            "(+ 1 (reset (* 2 (shift (λk.k (k 5))))))",
            "21",
        ),
        (
            "A ::= V | ((λX.A) M)\nE ::= □ | (E M) | ((λX.E) M) | ((λX.E[X]) E)\nload(M) = M\nanswer(V) = V\nanswer(((λX.A) M)) = answer(A)\nneed E[((λX.E'[X]) V)] ⟼ E[((λX.E'[V]) V)]",
            "((λx.x) 4)",
            "4",
        ),
        (
            "Σ ::= {b ↦ b}\nload(b) = ⟨b, ∅⟩\nanswer(⟨0, Σ[b←b']⟩) = ⟨b, Σ⟩\nfill ⟨b, Σ⟩ ⟼ ⟨δ(sub1, b), Σ[δ(%, b, 2)←b]⟩",
            "3",
            "⟨1, ∅[0←2]⟩",
        ),
    ];
    for (rules, program, answer) in cases {
        assert!(
            evaluated(&[(rules, program)]).ends_with(&format!("\n{answer}\n[exit 0]\n")),
            "{}",
            evaluated(&[(rules, program)])
        );
    }
}

#[test]
fn a_file_in_ascii_is_the_same_machine() {
    let signs = [
        ("⟨", "<"),
        ("⟩", ">"),
        ("□", "[]"),
        ("λ", "\\"),
        ("←", "<-"),
        ("⟼", "|->"),
        ("↦", "->"),
        ("∅", "{}"),
        ("δ", "delta"),
        ("≠", "!="),
        ("∉", "notin"),
        ("∈", "in"),
    ];
    for name in common::machines_of_rules() {
        let text = common::iswim(&["rules", "-m", name, "--format", "file"]).stdout;
        let ascii = signs.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
        let folder = Folder::with(&[
            ("unicode.rules", &text),
            ("ascii.rules", &ascii.replace('\n', "\r\n")),
        ]);
        let [unicode, ascii] = ["unicode.rules", "ascii.rules"]
            .map(|it| folder.run(&["rules", "--format", "json", "-m", it]));
        assert_eq!(unicode, (0, ascii.1.replace("delta(", "δ(")), "{name}");
    }
}

#[test]
fn capture_and_shared_open_terms_take_no_exponential_time() {
    let names = || (0..40).map(|it| format!("a{it}"));
    let (binders, uses) =
        (String::from_iter(names().map(|it| format!("λ{it}."))), Vec::from_iter(names()).join(" "));
    let capturing = format!("{binders}(λx.{binders}x) ({uses})");
    let doubling = (1..40).rfold("(1 a39)".to_owned(), |body, it| {
        format!("((λa{it}.{body}) (λz.a0 (λy.a{0}) (λz.a{0})))", it - 1)
    });
    let status = |program: &str| common::iswim(&["eval", "-m", "normal", "-e", program]).status;
    assert_eq!([status(&capturing), status(&format!("λa0.{doubling}"))], [0, 1]);
}

#[test]
fn without_delta_drops_the_rule_and_keeps_the_function() {
    let folder = Folder::with(&[
        (
            "neg.rules",
            "neg: a test\nextends sr\no ::= .... | neg\ndelta(neg, b) = delta(-, 0, b)\n",
        ),
        (
            "mine.rules",
            "mine: a test\nextends neg.rules\nwithout delta\nd E[(o b ...)] ⟼ E[δ(o, b ...)]\n",
        ),
    ]);
    assert_eq!(folder.run(&["eval", "-m", "mine.rules", "-e", "(neg 2)"]), (0, "-2\n".into()));
}
