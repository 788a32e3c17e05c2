//! What one is told of a rule file that is refused, gets stuck or never ends.

mod common;

use common::evaluated;

#[test]
fn a_mistake_is_an_error_at_its_place() {
    let cases = [
        "extends scc\nA ⟨(M N), E⟩ ⟼ ⟨M', E[(□ N)]⟩",
        "extends scc\nD ⟨(o M N ...), E⟩ ⟼ ⟨M, E[(o □ N)]⟩",
        "extends scc\nA ⟨(M N), E⟩ ⟼ ⟨M, E[(□ N ...)]⟩",
        "extends scc\nA ⟨(M N), K⟩ ⟼ ⟨M, K⟩",
        "extends cek\nunload(c) = trem(c)",
        "extends scc\nreductions C G",
        "extends scc\nwithout unlaod",
        "extends ssc",
        "extends other.rules",
        "extends mine.rules",
        "extends /etc/passwd",
        "extend scc",
        "extends sr\nE ::= .... | (pair M N)",
        "extends sr\nE ::= .... | (pair E E)",
        "extends sr\nV ::= .... | (cont E)",
        "extends sr\nM ::= ... | (box M)",
        "answer(V) = V",
        "load(M) = M\nanswr(V) = V",
        "extends sr\nE[(add1 b)] ⟼ E[b]",
        "extends sr\nbeta E[((λX.M) V] ⟼ E[M[X←V]]",
        "extends sr\nbeta E[((λX.M) V)] ⟼ E[M [X←V]]",
        "extends sr\nbeta E[((λX.M) N)] ⟼ E[M[X←N]] if N is a value",
        "extends sr\nbeta E[((λX.M) V)]\n⟼ E[M[X←V]]",
        "extends ck\nck4 ⟨V, ⟨arg, N, κ⟩⟩ ⟼ ⟨N, ⟨fn, V, κ⟩⟩",
        &format!("extends sr\nf(M) = {}M{}", "(".repeat(100), ")".repeat(100)),
        "extends sr\nM ::= .... | (box M)\nN ::= .... | (unbox M)",
        "extends sr\nE ::= hole | (E N) | (V E)",
        "extends sr\nE ::= □ | (E N) | E[(V □)]",
    ];
    insta::assert_snapshot!(evaluated(&cases.map(|rules| (rules, "1"))));
}

#[test]
fn a_stuck_run_names_the_nearest_rule() {
    insta::assert_snapshot!(evaluated(&[
        ("extends scc\nwithout D", "((add1 1) 2)"),
        ("extends scc", "(add1 (1 2))"),
        ("extends cc", "(add1 (1 2))"),
        ("extends cek", "(/ 1 0)"),
        ("extends sr", "((λx.x) (+ 1 (λy.y)))"),
        ("extends sr\nM ::= .... | (neg M)\nneg E[(neg b)] ⟼ E[δ(-, 0, b)]", "(neg (add1 1))"),
        ("extends sr\nM ::= .... | (pair M N)", "(pair 1 2)"),
        (
            "extends ck\nM ::= .... | (neg M)\nin ⟨(neg M), κ⟩ ⟼ ⟨M, ⟨neg, κ⟩⟩\nout ⟨b, ⟨neg, κ⟩⟩ ⟼ ⟨δ(-, 0, b), κ⟩",
            "(neg (add1 1))"
        ),
        ("extends cek\ncek3 ⟨v, ⟨fn, ⟨(λX.M), ρ⟩, κ⟩⟩ ⟼ ⟨⟨M, ∅[X←v]⟩, κ⟩", "(λx y.x) 1 2"),
        ("extends sr\nbeta E[((λX.M) V)] ⟼ E[M[X←V]] if V ∈ b", "(λx.x) (λy.y)"),
        ("extends ck\nck4 ⟨V, ⟨ar, N, κ⟩⟩ ⟼ ⟨N, ⟨fn, κ, V⟩⟩", "(λx.x) (add1 1)"),
        ("extends cek\ncek1 ⟨⟨(M N), ρ⟩, κ⟩ ⟼ ⟨⟨M, ρ⟩, ⟨ar, N, ρ, κ⟩⟩", "(λx.x) 1"),
        ("extends cek\nwithout answer\nanswer(⟨V, mt⟩) = V", "(add1 1)"),
        ("extends sr\nM ::= .... | (ifz M M M)\nzero E[(ifz 0 M)] ⟼ E[M]", "(ifz 0 1 2)"),
        ("extends sr\nM ::= .... | (neg M)\nneg (neg b) ⟼ δ(-, 0, b)", "(add1 (neg 1))"),
        (
            "extends sr\nM ::= .... | (if M M M) | true\nyes E[(if true M N)] ⟼ E[M]",
            "(if (= 1 1) 2 3)"
        ),
        (
            "extends sr\nM ::= .... | (box M)\nV ::= .... | ⟨b⟩\nbox E[(box b)] ⟼ E[⟨b⟩]",
            "(λx y.x) (box 1) 2"
        ),
        ("extends sr\nM ::= .... | (with X M N)", "(with x 1 x)"),
    ]));
}

#[test]
fn what_never_ends_is_a_limit() {
    insta::assert_snapshot!(evaluated(&[
        ("extends scc\nA ⟨(M N), E⟩ ⟼ ⟨(N M), E⟩", "(1 2)"),
        ("extends scc\nA ⟨(M N), E⟩ ⟼ ⟨(M N), E[(□ N)]⟩", "(1 2)"),
        ("extends sr\nbeta E[((λX.M) V)] ⟼ f(M)\nf(M) = (f(M) M)", "((λx.x) 2)"),
        ("load(M) = ⟨1⟩\nanswer(b) = b\nmore ⟨b ...⟩ ⟼ ⟨b ... b ... b ... b ... b ... b ...⟩", "1"),
        ("load(M) = load((M M))\nanswer(b) = b", "1"),
    ]));
}
