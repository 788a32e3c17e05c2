//! Exercises are what was asked for, and a slip in one costs only its own step.

use iswim::{Semantics, Source, machines};
use iswim_grade::exercise::{Exercise, Setter};
use iswim_grade::{Grader, Mark};
use iswim_render::Options;
use std::collections::HashSet;

fn all() -> impl Iterator<Item = Semantics> {
    machines::names().filter_map(machines::named).filter(|it| !it.is_compiled())
}

fn set(machine: Semantics, seed: u64, count: usize) -> Vec<Exercise> {
    let mut setter = Setter::new(machine, seed, 8..=14, &[]).unwrap();
    (0..count).map(|_| setter.another().unwrap()).collect()
}

fn texts(exercises: &[Exercise]) -> Vec<&str> {
    exercises.iter().map(|it| it.program.source().text()).collect()
}

#[test]
fn they_differ_and_their_keys_are_right() {
    for machine in all() {
        let exercises = set(machine, 4, 6);
        assert_eq!(HashSet::<&str>::from_iter(texts(&exercises)).len(), 6);
        for exercise in exercises {
            let key = exercise.key(Options::default());
            let verdict = Grader::new(machine)
                .of_program(&exercise.program)
                .strict(true)
                .assess(&Source::new("key", &key));
            assert_eq!((verdict.mark, verdict.right_steps), (Mark::Right, exercise.steps), "{key}");
            assert!((8..=14).contains(&exercise.steps));
            assert!(key.split(|c: char| !c.is_ascii_digit()).all(|it| it.len() < 3), "{key}");
            let text = exercise.program.source().text();
            for (name, body) in text.split('λ').skip(1).filter_map(|it| it.split_once('.')) {
                assert!(text.split(['(', ')', ' ', '.']).any(|it| it == name), "{name} in {body}");
            }
        }
    }
}

#[test]
fn the_seed_decides_them() {
    let [first, again, other] = [1, 1, 2].map(|seed| set(machines::SCC, seed, 5));
    assert_eq!(texts(&first), texts(&again));
    assert_ne!(texts(&first), texts(&other));
}

#[test]
fn any_rule_can_be_asked_for() {
    for machine in all() {
        for rule in machine.rules {
            let exercise = Setter::new(machine, 0, 2..=20, &[rule.name.into()]).unwrap().another();
            let key = exercise.unwrap_or_else(|error| panic!("{error}")).key(Options::default());
            assert!(key.lines().any(|it| it.split(' ').next() == Some(rule.name)), "{key}");
        }
    }
}

#[test]
fn a_grammar_needs_no_integers() {
    let pure =
        Source::new("pure.rules", "pure: no constants\nextends sr\nM, N ::= X | (λX.M) | (M N)");
    let machine = machines::read(&pure).unwrap();
    assert_eq!(Setter::new(machine, 0, 3..=3, &[]).unwrap().another().unwrap().steps, 3);
}

#[test]
fn a_slip_costs_its_own_step() {
    for (machine, exercise) in
        all().flat_map(|it| set(it, 7, 2).into_iter().map(move |one| (it, one)))
    {
        let (key, steps) = (exercise.key(Options::default()), exercise.steps as f64);
        let (lines, grader) =
            (Vec::from_iter(key.lines()), Grader::new(machine).of_program(&exercise.program));
        let states = Vec::from_iter((1..lines.len()).filter(|&it| !lines[it].starts_with(' ')));
        let holds = |grader: Grader, lines: &[&str], marks: &[Mark], lost: f64| {
            let (text, verdict) =
                (lines.join("\n"), grader.assess(&Source::new("answer", &lines.join("\n"))));
            assert_eq!(Vec::from_iter(verdict.mistakes.iter().map(|it| it.mark)), marks, "{text}");
            assert!(
                (verdict.score - (steps - lost) / steps).abs() < 0.002,
                "{text}\n{}",
                verdict.score
            );
        };
        for (step, &at) in states.iter().enumerate().take(states.len() - 1).skip(1) {
            let with = |line| [&lines[..at], &[line], &lines[at + 1..]].concat();
            let (name, state) = lines[at].split_once(' ').unwrap();
            let other = machine.rules.iter().find(|it| it.name != name).unwrap().name;
            let (mislabelled, unclosed) = (format!("{other} {state}"), format!("{name} ({state}"));
            let unlabelled = with(state);
            holds(grader, &lines[..at], &[Mark::Unfinished], steps - step as f64);
            holds(grader.of_first_steps(step as u64), &lines[..at], &[], 0.0);
            holds(grader.strict(true), &unlabelled, &[Mark::MissingRule], 0.5);
            holds(
                grader,
                &[&lines[..at], &[&mislabelled], &lines[at + 1..]].concat(),
                &[Mark::WrongRule],
                0.5,
            );
            if !key.contains("where") {
                holds(grader, &with(""), &[Mark::SkippedStep], 1.0);
                holds(
                    grader,
                    &[&lines[..at], &[&unclosed], &lines[at + 1..]].concat(),
                    &[Mark::Unreadable],
                    1.0,
                );
            }
        }
    }
}

#[test]
fn the_answer_to_another_exercise_earns_nothing() {
    let [own, other] = &set(machines::SCC, 0, 2)[..] else { panic!() };
    let copied = Source::new("answer", &other.key(Options::default()));
    let verdict = Grader::new(machines::SCC).of_program(&own.program).assess(&copied);
    assert_eq!((verdict.mark, verdict.score), (Mark::WrongStart, 0.0));
}
