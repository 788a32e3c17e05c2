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

/// The lines of each state of a key, with its environments.
fn states(exercise: &Exercise) -> Vec<String> {
    let mut states = Vec::<String>::new();
    for line in exercise.key(Options::default()).split_inclusive('\n') {
        match states.last_mut() {
            Some(state) if line.starts_with(' ') => *state += line,
            _ => states.push(line.into()),
        }
    }
    states
}

#[test]
fn a_slip_costs_its_own_step_and_a_reduction_twice_a_move() {
    for machine in [machines::SR, machines::SCC, machines::CK] {
        let exercise = &set(machine, 7, 1)[0];
        let (states, grader) =
            (states(exercise), Grader::new(machine).of_program(&exercise.program));
        let rule = |state: &str| machine.rules.iter().find(|rule| state.starts_with(rule.name));
        let worth =
            |state: &String| rule(state).map_or(0.0, |rule| 1.0 + f64::from(rule.is_reduction));
        let total: f64 = states.iter().map(worth).sum();
        let holds = |grader: Grader, text: &str, marks: &[Mark], lost: f64| {
            let verdict = grader.assess(&Source::new("answer", text));
            assert_eq!(
                Vec::from_iter(verdict.mistakes.iter().map(|found| found.mark)),
                marks,
                "{text}"
            );
            assert!(
                (verdict.score - (1.0 - lost / total)).abs() < 0.002,
                "{text}{}",
                verdict.score
            );
        };
        for at in 1..states.len() - 1 {
            let (before, after) = (states[..at].concat(), states[at + 1..].concat());
            let with = |line: &str| format!("{before}{line}{after}");
            let ((name, state), own) = (states[at].split_once(' ').unwrap(), worth(&states[at]));
            let other = machine.rules.iter().find(|rule| rule.name != name).unwrap().name;
            holds(grader, &before, &[Mark::Unfinished], states[at..].iter().map(worth).sum());
            holds(grader.of_first_steps(at as u64), &with(&states[at]), &[], 0.0);
            holds(grader.strict(true), &with(state), &[Mark::MissingRule], own / 2.0);
            holds(grader, &with(&format!("{other} {state}")), &[Mark::WrongRule], own / 2.0);
            holds(grader, &with(""), &[Mark::SkippedStep], own);
            holds(
                grader,
                &with(&states[at].replacen(['(', '⟨'], "((", 1)),
                &[Mark::Unreadable],
                own,
            );
            let spoiled = states[at].replace(['2', '3', '4', '5', '6', '7', '8', '9'], "111");
            holds(grader, &with(spoiled.split_once(' ').unwrap().1), &[Mark::WrongState], own);
        }
    }
}

#[test]
fn nothing_unrelated_to_the_question_scores_above_a_little() {
    for machine in ["sr", "cc", "scc", "ck", "cek", "secd", "cesk"].map(machines::named) {
        let (machine, mut worst) = (machine.unwrap(), (0.0, String::new()));
        let exercises = set(machine, 11, 8);
        for (own, other) in
            exercises.iter().flat_map(|own| exercises.iter().map(move |other| (own, other)))
        {
            let (question, pasted) = (&states(own)[0], states(other));
            let below = |from: usize| question.clone() + &pasted[from..].concat();
            for text in [pasted.concat(), below(0), below(1), below(pasted.len() / 2)] {
                let verdict = Grader::new(machine)
                    .of_program(&own.program)
                    .assess(&Source::new("copy", &text));
                if !std::ptr::eq(own, other) && verdict.score > worst.0 {
                    worst = (verdict.score, format!("{question}\n{text}"));
                }
            }
        }
        assert!(worst.0 <= 0.15, "{}\n{}", worst.0, worst.1);
    }
}
