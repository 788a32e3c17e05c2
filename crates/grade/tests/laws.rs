//! Whatever `trace` prints is right, and no small change to it is.

use iswim::{Limits, Program, Run, Semantics, Source, Style, Syntax, machines};
use iswim_grade::{Grader, Mark};
use iswim_render::{Options, RuleNames, Trace, text};
use iswim_syntax::Line;

/// Which steps an excerpt keeps.
type Selection = Option<fn(u64) -> bool>;

const AWKWARD: [&str; 12] = [
    "(define (<b>&amp x←y) (λ=>.(> x←y (< => 1)))) (<b>&amp 1 2)",
    "(define (beta delta) delta) (define (=> x) x) ((λx.(x beta)) (λy.=>))",
    "(define (f n) (if0 n 0 (f 0))) (define g f) (define (f n) (if0 n (g 1) (f 0))) (f 1)",
    "(define (foldr n) (if0 n 0 (foldr 0))) (append nil (foldr 1))",
    "(define x (+ 1 2)) ; a comment\n(define (g y) ; another\n  (* x y))\n(g x)",
    "((λmt.λρ1.λwhere.λx.λx.(+ x (mt (where ρ1)))) (λar.ar) 1 (λop.op) 2 3)",
    "(define (t x) (x true)) ((λtrue.(t true)) (λy.y))",
    "(length (cons 1 nil))",
    "(let ([a 1] [b 2]) (let* ([a b] [b a]) (letrec ([f (λn.(if0 n a (f 0)))]) (if (< a b) 0 (f 1)))))",
    "(define (f n) (if0 n 0 ((λself.(f self)) 0))) (f 1)",
    "(define (f n) (if0 n 0 (f 0))) (define (g v) (if0 v (f 1) (g 0))) (g 0)",
    "(^ 9 (^ 9 9))",
];

fn programs() -> impl Iterator<Item = Program> {
    let corpus = iswim_corpus::ENTRIES.iter().filter(|entry| entry.path.ends_with(".iswim"));
    let corpus = corpus.filter(|entry| iswim_corpus::stated_semantics(&entry.source()).is_none());
    let sources = AWKWARD.map(|text| Source::new(text, text)).into_iter();
    sources.chain(corpus.map(|entry| entry.source())).map(|it| Program::parse(&it).unwrap())
}

fn term_machines() -> impl Iterator<Item = Semantics> {
    machines::ALL.iter().copied().filter(|machine| machine.follows_reductions())
}

/// The definitions, the lines of each state that `keeps`, and the ending; or nothing, if elided.
fn printed(run: Run, program: &Program, way: usize, keeps: Selection) -> Option<Vec<String>> {
    let is = |bit: usize| way >> bit & 1 == 1;
    let syntax = if is(0) { Syntax::Redex } else { Syntax::Book };
    let style = Style::CORE.with_syntax(syntax).with_names(!is(1)).with_max_nodes(1000);
    let names = if is(2) { RuleNames::Book } else { RuleNames::Short };
    let width = if is(3) { 30 } else { usize::MAX };
    let write =
        |lines: Vec<Line>| -> String { lines.iter().map(|line| line.text() + "\n").collect() };
    let mut trace = Trace::new(run, Options { style, names });
    let mut parts = vec![if style.by_name { write(text::definitions(program)) } else { "".into() }];
    loop {
        if keeps.is_none_or(|keeps| keeps(trace.step())) {
            parts.push(write(text::entry(&mut trace, width, keeps.is_some())));
        }
        if trace.has_just_looped() || !trace.advance() {
            parts.push(write(text::ending(&trace).into_iter().collect()));
            return Some(parts).filter(|parts| parts.len() > 2 && !parts.concat().contains('…'));
        }
    }
}

fn run(machine: Semantics, program: &Program) -> Run {
    Run::new(machine, program, Limits::default().with_fuel(20))
}

fn mark(machine: Semantics, trace: &str) -> Mark {
    let verdict = Grader::new(machine).grade(&Source::new("trace", trace));
    assert_ne!(verdict.mark(), Mark::Unreadable, "{trace}\n{}", verdict.finding());
    verdict.mark()
}

#[test]
fn whatever_trace_prints_is_right() {
    let selections: [Selection; 3] =
        [None, Some(|step| step % 3 == 2), Some(|step| (13..25).contains(&step))];
    let mut graded = 0;
    for (index, program) in programs().enumerate() {
        let ways = if index < AWKWARD.len() { vec![0, 5, 10, 15] } else { vec![index] };
        for (machine, way) in term_machines().flat_map(|it| ways.iter().map(move |&way| (it, way)))
        {
            for keeps in selections {
                let Some(parts) = printed(run(machine, &program), &program, way, keeps) else {
                    continue;
                };
                assert_eq!(mark(machine, &parts.concat()), Mark::Right, "{}", parts.concat());
                graded += 1;
            }
        }
    }
    assert!(graded > 1000, "{graded}");
}

#[test]
fn whatever_trace_prints_of_a_rule_file_is_right_and_no_slip_in_it() {
    let corpus = iswim_corpus::ENTRIES.iter().filter(|entry| entry.path.ends_with(".iswim"));
    let sources = Vec::from_iter(corpus.map(|entry| entry.source()));
    let has_no_judgments =
        |machine: &Semantics| machine.file().is_some_and(|file| file.inferences.is_empty());
    for machine in machines::names().filter_map(machines::shipped).filter(has_no_judgments) {
        let is_wanted = |(index, it): &(usize, &Source)| {
            index % 6 == 0 || iswim_corpus::stated_semantics(it).is_some()
        };
        let programs = sources
            .iter()
            .enumerate()
            .filter(is_wanted)
            .filter_map(|(_, it)| machine.parse(it).ok());
        let mut graded = 0;
        for (way, program) in programs.enumerate() {
            let Some(parts) = printed(run(machine, &program), &program, way % 2 * 9, None) else {
                continue;
            };
            assert_eq!(mark(machine, &parts.concat()), Mark::Right, "{}", parts.concat());
            let excerpt = printed(run(machine, &program), &program, 0, Some(|step| step % 7 == 6));
            excerpt.iter().for_each(|it| {
                assert_eq!(mark(machine, &it.concat()), Mark::Right, "{}", it.concat())
            });
            if parts.len() > 6 && !parts.concat().contains("it loops") {
                assert_eq!(
                    mark(machine, &[&parts[..3], &parts[2..]].concat().concat()),
                    Mark::WrongState,
                    "{}",
                    parts[2]
                );
                graded += 1;
            }
        }
        assert!(graded > 5, "{}", machine.name);
    }
}

#[test]
fn ascii_reads_as_unicode_does() {
    let pairs =
        [("⟨", "<"), ("⟩", ">"), ("λ", "\\"), ("□", "[]"), ("∅", "{}"), ("←", "<-"), ("ρ", "rho")];
    for (program, machine) in
        programs().skip(2).flat_map(|it| term_machines().map(move |m| (it.clone(), m)))
    {
        if let Some(parts) = printed(run(machine, &program), &program, 0, None) {
            let ascii =
                pairs.iter().fold(parts.concat(), |text, (from, to)| text.replace(from, to));
            assert_eq!(mark(machine, &ascii), Mark::Right, "{ascii}");
        }
    }
}

#[test]
fn a_negative_value_is_bound_by_every_arrow() {
    for binding in ["x<-<-3, {}>", "x:=<-3, {}>", "x=<-3, {}>", "x-><-3, {}>", "x<--3", "x <- -3"] {
        let trace = format!(
            "<<(\\x.x) -3, {{}}>, mt>\n<\\x.x, <ar, -3, mt>>\n<-3, <fn, \\x.x, mt>>\n\
             <<x, {{{binding}}}>, mt>\n<-3, mt>"
        );
        assert_eq!(mark(iswim::machines::CEK, &trace), Mark::Right, "{binding}");
    }
}

#[test]
fn each_slip_is_named() {
    let program =
        iswim::parse("(define (twice f x) (f (f x))) (+ (twice (λn.* n 3) 2) 1)").unwrap();
    for machine in term_machines() {
        let parts = printed(run(machine, &program), &program, 0, None).unwrap();
        let changed = |index: usize, part: &str| {
            mark(machine, &[&parts[..index].concat(), part, &parts[index + 1..].concat()].concat())
        };
        let last = parts.len() - 2;
        for (index, part) in parts.iter().enumerate().take(last).skip(2) {
            let (name, state) = part.split_once(' ').unwrap();
            let other = machine.rules.iter().find(|rule| rule.name != name).unwrap().name;
            let environments = state.split_once('\n').unwrap().1;
            assert_eq!(changed(index, state), Mark::Right);
            assert_eq!(changed(index, &format!("{other} {state}")), Mark::WrongRule);
            assert_eq!(changed(index, environments), Mark::SkippedStep);
            assert_eq!(changed(index, &part.repeat(2)), Mark::WrongState);
            assert_eq!(
                changed(index, &format!("{name} {}", state.replace('+', "-"))),
                Mark::WrongState
            );
            assert_eq!(mark(machine, &parts[..=index].concat()), Mark::Unfinished);
        }
        assert_eq!(changed(last, &parts[last].repeat(2)), Mark::PastTheEnd);
    }
}

#[test]
fn a_damaged_trace_is_never_right_for_its_program() {
    let program = iswim::parse("((λx.λy.(- x y)) 50 (add1 2))").unwrap();
    for machine in term_machines() {
        let trace = printed(run(machine, &program), &program, 0, None).unwrap().concat();
        let grader = Grader { program: Some(&program), ..Grader::new(machine) };
        let is_right = |text: &str| grader.grade(&Source::new("trace", text)).mark() == Mark::Right;
        assert!(is_right(&trace));
        for (at, c) in trace.char_indices().filter(|(_, c)| "()⟨⟩[]λ□0".contains(*c)) {
            let (before, after) = (&trace[..at], &trace[at + c.len_utf8()..]);
            assert!(!is_right(before), "{before}");
            for other in ["", "⟨⟨", "9", "\u{0}"] {
                assert!(!is_right(&[before, other, after].concat()), "{before}{other}{after}");
            }
        }
    }
}

#[test]
fn depth_overflows_no_stack() {
    let deep = |open: &str, middle: &str, close: &str| {
        [&open.repeat(100_000), middle, &close.repeat(100_000)].concat()
    };
    let context = format!("⟨1, {}⟩", deep("(add1 ", "□", ")"));
    assert_eq!(mark(machines::SCC, &context), Mark::Unfinished);
    let continuation = format!("⟨1, {}⟩", deep("⟨op, ⟨add1⟩, ⟨⟩, ", "mt", "⟩"));
    assert_eq!(mark(machines::CK, &continuation), Mark::Unfinished);
    let closures = format!("⟨{}, mt⟩", deep("⟨1, ∅[x←", "1", "]⟩"));
    assert_eq!(mark(machines::CEK, &closures), Mark::Right);
}
