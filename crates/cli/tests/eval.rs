//! `eval`, `compile` and `rules`.

mod common;
use common::*;

#[test]
fn outcomes() {
    insta::assert_snapshot!(transcript(&[
        ("eval", EXAMPLE),
        ("eval", "-5"),
        ("eval", "(pair 1 2)"),
        ("eval --value", "(pair 1 true)"),
        ("eval -m cc --format json", EXAMPLE),
        ("eval -m cc --format json --fuel 2", EXAMPLE),
        ("eval -m cek", "(^ 9 (^ 9 9))"),
        ("eval -m cek --max-memory 1M", "(λx.x x x) (λx.x x x)"),
        ("eval --fuel lots", "1"),
        ("eval -m zinc", "1"),
    ]));
}

#[test]
fn what_the_outcome_does_not_say() {
    let omega = "(λx.x x) (λx.x x)";
    insta::assert_snapshot!(transcript(&[
        ("eval", "(< 1 2)"),
        ("eval -m cek", "λa b.b"),
        ("eval", "(null? (range 0 100000))"),
        ("eval --format json", "true"),
        ("eval --fuel 2000000 -m ck", omega),
        ("eval --format json -m ck", omega),
        ("eval --fuel 9 -m ck", "(λf.(λx.f (x x)) (λx.f (x x))) (λf n.n)"),
        ("eval --fuel 9 -m ck", "(define w ((λx.x x) (λx.x x))) 1"),
        ("eval", "(λn : Int. n) 1"),
        ("eval", "(define (f n) n) (f 1 + f 2)"),
    ]));
}

#[test]
fn a_loop_is_seen_on_every_machine_and_a_long_run_is_no_loop() {
    let circle = "(define (f n) (f (% (add1 n) 20))) (add1 (f 0))";
    for machine in iswim::machines::ALL {
        let ran = iswim(&["eval", "-m", machine.name, "-e", circle]);
        assert_eq!((ran.status, ran.stdout.as_str()), (3, ""));
        let seen = "it loops: it is back in the same state after every 100 reductions";
        assert!(ran.stderr.starts_with(seen), "{}", ran.stderr);
    }
    let ran = iswim(&["eval", "-e", "(define (f n) (if0 n 7 (f (sub1 n)))) (f 5000000)"]);
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("7\n", ""));
}

#[test]
fn every_machine_gives_the_same_reason_and_place_for_a_stuck_program() {
    let programs = [
        "(define (f x)\n  (add1 (x 1)))\n(f (+ 2 3))",
        "(+ 1 ((λf.* f 2) (λx.x)))",
        "((λn.% 7 (- n n)) 3)",
        "(^ 2 (sub1 0))",
        "(if (< 1 true) 1 2)",
        "(add1 (head nil))",
    ];
    for program in programs {
        let reference = iswim(&["eval", "-m", "sr", "-e", program]);
        for machine in iswim::machines::ALL {
            assert_eq!(
                iswim(&["eval", "-m", machine.name, "-e", program]).stderr,
                reference.stderr
            );
        }
    }
    insta::assert_snapshot!(transcript(&programs.map(|program| ("eval", program))));
}

#[test]
fn compile_and_rules() {
    insta::assert_snapshot!(transcript(&[
        ("compile", "(let ([x 1]) (if0 x 2 3))"),
        ("compile --syntax redex", "(pair 1)"),
        ("rules -m sr,cc,scc,ck,cek", ""),
        ("rules -m cc --names book --width 50", ""),
        ("rules -m sr --format json", ""),
    ]));
}

#[test]
fn a_program_that_is_too_large_to_compile_runs_on_cek_unless_vm_is_asked_for() {
    // Flat closures for these would hold 17,000²/16 variables.
    let names = String::from_iter((0..17_000).map(|i| format!(" x{i}")));
    let program = format!("λ{names}.{names}");
    let answer = common::iswim_reading(&["eval", "--format", "json", "-"], &program).stdout;
    assert!(answer.starts_with(r#"{"machine":"cek","outcome":"value","answer":"function""#));
    let refused = common::iswim_reading(&["eval", "-m", "vm", "-"], &program);
    assert_eq!(refused.status, 3);
    assert!(refused.stderr.starts_with("limit: the program is too large to compile"));
}
