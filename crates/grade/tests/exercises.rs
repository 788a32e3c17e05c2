//! Exercises are what was asked for, and a slip in one costs only its own step.

use iswim::{Semantics, Source, machines};
use iswim_grade::exercise::{Exercise, Setter, trace};
use iswim_grade::{Grader, Mark, Misconceptions};
use iswim_render::Options;
use std::collections::HashSet;

fn all() -> impl Iterator<Item = Semantics> {
    let has_rules =
        |machine: &Semantics| machine.as_file().is_some_and(|file| file.inferences.is_empty());
    machines::names().filter_map(machines::named).filter(has_rules)
}

fn set(machine: Semantics, seed: u64, count: usize) -> Vec<Exercise> {
    let mut setter = Setter::new(machine, seed, 8..=14, &[], false).unwrap();
    (0..count).map(|_| setter.another().unwrap()).collect()
}

fn grader(machine: Semantics, exercise: &Exercise) -> Grader<'_> {
    Grader { program: Some(&exercise.program), ..Grader::new(machine) }
}

fn texts(exercises: &[Exercise]) -> Vec<&str> {
    exercises.iter().map(|it| it.program.source().text()).collect()
}

#[test]
fn they_differ_and_their_keys_are_right() {
    for machine in all() {
        let exercises = set(machine, 4, 3);
        assert_eq!(HashSet::<&str>::from_iter(texts(&exercises)).len(), 3);
        for exercise in exercises {
            let key = exercise.key(Options::default());
            let verdict = Grader { is_strict: true, ..grader(machine, &exercise) }
                .grade(&Source::new("key", &key));
            assert_eq!(
                (verdict.mark(), verdict.right_steps),
                (Mark::Right, exercise.steps),
                "{key}"
            );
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
fn a_language_of_ones_own_has_traces_and_derivations() {
    for (name, derives) in [("stlc", true), ("while", false), ("while", true), ("natural", false)] {
        let machine = machines::named(name).or_else(|| machines::shipped(name)).unwrap();
        let mut setter = Setter::new(machine, 1, 3..=6, &[], derives).unwrap();
        let [first, second] = [(); 2].map(|()| setter.another().unwrap());
        let verdict = |exercise: &Exercise| {
            let grader = Grader { is_strict: true, ..grader(machine, exercise) };
            grader.grade(&Source::new("key", &first.key(Options::default())))
        };
        assert_eq!(
            (verdict(&first).mark(), verdict(&first).right_steps),
            (Mark::Right, first.steps)
        );
        assert!(verdict(&second).score <= 0.15, "{}", second.program.source().text());
    }
}

#[test]
fn a_program_to_trace_need_not_have_the_first_judgment() {
    let text = "sums: sums\nlanguage t\nn ::= integer\nt ::= n | t + t\nE ::= □ | E + t | n + E\n\
                precedence\n  left  t + t\nload(t) = t\nanswer(n) = n\n\
                add  E[n1 + n2] ⟼ E[n]  if n = n1 + n2\n\njudgment t value\n\n------- Number\nn value";
    let machine = machines::read(&Source::new("sums.rules", text)).unwrap();
    assert_eq!(Setter::new(machine, 0, 3..=3, &[], false).unwrap().another().unwrap().steps, 3);
}

#[test]
fn the_seed_decides_them() {
    let [first, again, other] = [1, 1, 2].map(|seed| set(machines::SCC, seed, 5));
    assert_eq!(texts(&first), texts(&again));
    assert_ne!(texts(&first), texts(&other));
}

#[test]
fn any_rule_can_be_asked_for() {
    for machine in
        ["cc", "errors", "scc-handlers", "control"].map(|name| machines::named(name).unwrap())
    {
        for rule in machine.rules {
            let exercise =
                Setter::new(machine, 0, 2..=20, &[rule.name.into()], false).unwrap().another();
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
    assert_eq!(Setter::new(machine, 0, 3..=3, &[], false).unwrap().another().unwrap().steps, 3);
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
        let (states, grader) = (states(exercise), &grader(machine, exercise));
        let rule = |state: &str| machine.rules.iter().find(|rule| state.starts_with(rule.name));
        let worth =
            |state: &String| rule(state).map_or(0.0, |rule| 1.0 + f64::from(rule.is_reduction));
        let total: f64 = states.iter().map(worth).sum();
        let holds = |grader: &Grader, text: &str, marks: &[Mark], lost: f64| {
            let verdict = grader.grade(&Source::new("answer", text));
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
            holds(
                &Grader { steps: Some(at as u64), ..grader.clone() },
                &with(&states[at]),
                &[],
                0.0,
            );
            holds(
                &Grader { is_strict: true, ..grader.clone() },
                &with(state),
                &[Mark::MissingRule],
                own / 2.0,
            );
            holds(grader, &with(&format!("{other} {state}")), &[Mark::WrongRule], own / 2.0);
            holds(grader, &with(""), &[Mark::SkippedStep], own);
            holds(
                grader,
                &with(&states[at].replacen(['(', '⟨'], "((", 1)),
                &[Mark::Unreadable],
                own,
            );
            let spoiled =
                state.replace(|c: char| c.is_ascii_digit(), "111").replace("add111", "add1");
            holds(grader, &with(&spoiled.replace("sub111", "sub1")), &[Mark::WrongState], own);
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
                let verdict = grader(machine, own).grade(&Source::new("copy", &text));
                if !std::ptr::eq(own, other) && verdict.score > worst.0 {
                    worst = (verdict.score, format!("{question}\n{text}"));
                }
            }
        }
        assert!(worst.0 <= 0.15, "{}\n{}", worst.0, worst.1);
    }
}

#[test]
fn each_classic_mistake_fails_a_third_of_a_default_set_and_is_named() {
    let classics = include_str!("../src/misconceptions.txt");
    let files = Vec::from_iter(
        classics.lines().filter_map(|line| Some(line.strip_prefix("== ")?.split_once(": ")?.0)),
    );
    for file in std::collections::BTreeSet::from_iter(&files) {
        let machine = machines::named(file).unwrap();
        let (known, exercises) = (Misconceptions::of(machine).unwrap(), set(machine, 0, 10));
        assert!(known.classics().count() >= files.iter().filter(|other| *other == file).count());
        for (words, rules) in known.classics() {
            let student = Semantics::of_rules(rules, "student");
            let mut verdicts = Vec::from_iter(exercises.iter().map(|exercise| {
                let work =
                    Source::new("work", &trace(student, &exercise.program, Options::default()));
                Grader { misconceptions: Some(&known), ..grader(machine, exercise) }.grade(&work)
            }));
            verdicts.retain(|verdict| verdict.mark() != Mark::Right);
            assert!(verdicts.len() >= 4, "{file}: {words}: {}", verdicts.len());
            let said = verdicts.iter().flat_map(|verdict| &verdict.mistakes);
            let mut said = said.filter_map(|mistake| {
                mistake.misconception.as_deref()?.strip_prefix("this is what happens if ")
            });
            assert!(said.any(|clause| classics.contains(clause)), "{file}: {words}");
            let is_by_name = *file == "scc" && words.contains("before it is a value");
            assert!(!is_by_name || verdicts.iter().all(|verdict| verdict.score < 0.9), "{file}");
        }
    }
}
