//! A class's answers, in every style, get the verdicts that they are labelled with.

use iswim::{Program, Source, machines};
use iswim_grade::{Grader, Mark};

#[test]
fn right_work_passes_and_wrong_work_does_not() {
    let mut failures = String::new();
    for case in include_str!("data/class.txt").split("\n== ").skip(1) {
        let (header, rest) = case.split_once("\n-- ").unwrap();
        let (question, work) = rest.split_once('\n').unwrap();
        let words = Vec::from_iter(header.split(' '));
        let machine = machines::named(words[0]).unwrap();
        let question = Source::new("question", question);
        let program = machine.as_file().unwrap().parse_term(&question);
        let program = program.unwrap_or_else(|_| Program::of_text(question));
        let grader = Grader { program: Some(&program), ..Grader::new(machine) };
        let verdict = grader.grade(&Source::new("work", work));
        let is_as_labelled = match words[1] {
            "right" => verdict.mark() == Mark::Right,
            "wrong" => ![Mark::Right, Mark::Unreadable].contains(&verdict.mark()),
            "unread" => verdict.mark() == Mark::Unreadable,
            _ => verdict.mark() == Mark::Right && !verdict.ignored.is_empty(),
        };
        if !is_as_labelled {
            failures += &format!("{case}\n{}\n", verdict.finding());
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
