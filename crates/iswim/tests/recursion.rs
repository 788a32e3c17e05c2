//! `rec` and `cek-rec`, on which ISWIM's sugar becomes forms of their own.

use iswim::{Limits, Run, Semantics, Source, Style, machines};

const FACT: &str = "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 3)";

fn start(machine: Semantics, text: &str) -> Run {
    let program = machine.parse(&Source::new("program", text)).unwrap();
    Run::new(machine, &program, Limits::default())
}

fn read(text: &str) -> Result<Semantics, String> {
    machines::read(&Source::new("own.rules", text)).map_err(|error| error.message().into())
}

#[test]
fn every_spelling_of_the_sugar_and_the_prelude_keep_their_meaning() {
    for (text, answer) in [
        (FACT, "6"),
        ("f n = if (< n 1) then 0 else + n (f (sub1 n))\nf 4", "10"),
        ("let rec f n = if0 n 0 (+ 2 (f (sub1 n))) in f 4", "8"),
        ("(let ([x 1]) (let ([x 10] [y x] [z 100]) (+ x (+ y z))))", "111"),
        ("(let* ([x 1] [x (+ x x)] [y x]) (* x y))", "4"),
        ("(let () 5)", "5"),
        ("(define k (+ 1 2)) (define (f n) (if0 n k (f (sub1 n)))) ((λk.f k) 2)", "3"),
        ("(define (f f) (if0 f 1 2)) (f 0)", "1"),
        ("(foldl + 0 (filter (λn.not (or (= n 2) (and true (> n 3)))) (range 0 9)))", "4"),
        ("(if (null? (snd (pair 1 nil))) (fst (pair 7 8)) 0)", "7"),
        ("(define (f n) (f n)) f", "function"),
    ] {
        for name in ["sr", "rec", "cek-rec"] {
            let outcome = start(machines::named(name).unwrap(), text).finish();
            assert_eq!(outcome.to_string(), answer, "{name}: {text}");
        }
    }
}

#[test]
fn a_value_is_shown_as_it_was_written() {
    let text = "(λy.(let ([x (< y 1)]) (if x true (if0 y 1 2))))";
    let mut run = start(machines::named("rec").unwrap(), text);
    run.finish();
    assert_eq!(run.value(Style::READABLE).unwrap(), text);
}

#[test]
fn without_a_sugar_line_a_form_named_rec_takes_nothing_over() {
    let own = read("own: a form\nextends sr\nM, N ::= .... | (rec (λX.(λY.M)))").unwrap();
    let [mut own, mut plain] = [own, machines::SR].map(|machine| start(machine, FACT));
    assert_eq!(own.finish().to_string(), plain.finish().to_string());
    assert_eq!(own.counts(), plain.counts());
}

#[test]
fn a_sugar_line_names_sugar_that_the_grammar_has() {
    let refusal = |line: &str| read(&format!("own: a form\nextends sr\n{line}")).unwrap_err();
    assert_eq!(refusal("sugar rec"), "the grammar has no form for `rec`");
    assert_eq!(refusal("sugar cond"), "ISWIM has no sugar `cond` to give to a file");
}
