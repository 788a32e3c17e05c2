//! Traces as courses and other tools write them.

use iswim::{Source, machines};
use iswim_grade::{Grader, Mark, Verdict};

/// Each case is a line `== MACHINE MARK…`, with the kind of each mistake, and then a trace.
const CASES: &str = include_str!("data/notations.txt");

fn cases() -> impl Iterator<Item = (Vec<&'static str>, Source)> {
    CASES.split("\n== ").skip(1).map(|case| {
        let (header, trace) = case.split_once('\n').unwrap();
        (header.split(' ').collect(), Source::new("trace", trace))
    })
}

fn marks(verdict: &Verdict) -> Vec<String> {
    verdict.mistakes.iter().map(|it| it.mark.code()).collect()
}

#[test]
fn each_has_the_mistakes_that_it_says() {
    let failures = cases().filter_map(|(header, trace)| {
        let is_strict = header.contains(&"strict");
        let verdict =
            Grader { is_strict, ..Grader::new(machines::named(header[0]).unwrap()) }.grade(&trace);
        let is_as_said = marks(&verdict) == header[1 + usize::from(is_strict)..];
        (!is_as_said).then(|| {
            format!("{header:?}\n{}\n{:?} {}\n", trace.text(), marks(&verdict), verdict.finding())
        })
    });
    let failures = String::from_iter(failures);
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn a_right_trace_is_right_for_the_machine_that_is_guessed() {
    for (_, trace) in cases().filter(|(header, _)| header.len() == 1) {
        let graders = machines::names().filter_map(machines::named).map(Grader::new);
        let verdict = Grader::likeliest(graders, &trace).unwrap();
        assert_eq!(verdict.mark(), Mark::Right, "{}\n{}", trace.text(), verdict.machine);
    }
}

#[test]
fn a_mistake_is_not_excused_by_another_semantics() {
    let by_name = Source::new("trace", "((λx.1) (add1 2))\n1");
    let graders = machines::names().filter_map(machines::named).map(Grader::new);
    let verdict = Grader::likeliest(graders, &by_name).unwrap();
    assert_eq!((verdict.machine, verdict.mark()), ("sr", Mark::SkippedStep));
}

#[test]
fn no_damage_to_a_trace_makes_the_grader_fail() {
    for (header, trace) in cases() {
        let (grader, text) = (
            Grader { is_strict: true, ..Grader::new(machines::named(header[0]).unwrap()) },
            trace.text(),
        );
        for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii_alphabetic() && *c != ' ') {
            let damaged = [&text[..at], &text[at + c.len_utf8()..]].concat();
            let verdict = grader.grade(&Source::new("trace", &damaged));
            assert!((0.0..=1.0).contains(&verdict.score), "{damaged}");
            assert_eq!(verdict.score == 1.0, verdict.mark() == Mark::Right, "{damaged}");
        }
    }
}

#[test]
fn a_fault_under_a_long_chain_of_names_is_found_once() {
    let names = (1..60).map(|at| format!("where k{at} = ar(1, ∅, k{})\n", at + 1));
    let trace = format!("⟨1, ∅, k1⟩\n{}where k60 = ar(", String::from_iter(names));
    let verdict = Grader::new(machines::CEK).grade(&Source::new("trace", &trace));
    assert_eq!(verdict.mark(), Mark::Unreadable);
}
