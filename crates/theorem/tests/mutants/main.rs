//! The check of rule files can fail: each slip in a shipped machine is refused, or caught by
//! generated terms alone, or listed in `equivalent.txt` with the reason that it changes nothing.
//!
//! With `--release -- --nocapture` it prints the figures that the documentation gives.

mod languages;

use iswim_machine::Semantics;
use iswim_rewrite::{Mutant, Rules};
use iswim_syntax::Source;
use iswim_theorem::{Check, Report, Terms};
use std::num::NonZero;
use std::time::Instant;

const TERMS: u64 = 1000;
/// A check of fewer terms than that is a glance, in which a run that never ends is soon given up.
const FUEL_FOR_A_GLANCE: u64 = 20;
const LONGEST_LINE: usize = 100;

fn check(rules: Rules, terms: u64) -> Report {
    let name = rules.name.clone();
    let check =
        Check::new(&[Semantics::of_rules(rules.into(), &name)]).with_threads(NonZero::<usize>::MIN);
    let check = if terms < TERMS { check.with_fuel(FUEL_FOR_A_GLANCE) } else { check };
    check.run(&Terms::random(terms, 0)).unwrap()
}

/// Under each `[machine]` of a list, a reason and then the indented names of the mutants that it is true of.
fn listed(list: &'static str, machine: &str) -> Vec<&'static str> {
    let lines = list.lines().skip_while(|line| *line != format!("[{machine}]")).skip(1);
    lines
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.strip_prefix("    "))
        .collect()
}

/// What became of some mutants.
#[derive(Default)]
struct Outcomes {
    refused: usize,
    /// The seconds that each took, its name, and the terms that were tried.
    caught: Vec<(f64, String, u64)>,
    survivors: Vec<String>,
    /// The counterexamples that do not fit on a line.
    long: Vec<String>,
}

impl Outcomes {
    fn of(mutants: Vec<Mutant>, terms: impl Fn(&str) -> u64) -> Outcomes {
        let mut outcomes = Outcomes::default();
        for mutant in mutants {
            let start = Instant::now();
            match Rules::read(&Source::new("mutant.rules", &mutant.text))
                .map(|rules| check(rules, terms(&mutant.name)))
            {
                Err(_) => outcomes.refused += 1,
                Ok(report) if report.counterexamples().is_empty() => {
                    outcomes.survivors.push(mutant.name)
                }
                Ok(report) => {
                    let term = &report.counterexamples()[0].term;
                    if term.chars().count() > LONGEST_LINE {
                        outcomes.long.push(format!("{}: {term}", mutant.name));
                    }
                    outcomes.caught.push((
                        start.elapsed().as_secs_f64(),
                        mutant.name,
                        report.terms(),
                    ));
                }
            }
        }
        outcomes
    }

    fn assert_survivors(mut self, machine: &str, listed: &[&str]) {
        self.caught.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Outcomes { refused, caught, survivors, long } = &self;
        let ((median, ..), (worst, slowest, _)) =
            (&caught[caught.len() / 2], &caught[caught.len() - 1]);
        let terms = caught.iter().map(|(.., terms)| terms).max().unwrap();
        println!(
            "{machine}: {refused} refused, {} caught within {terms} terms, {} listed",
            caught.len(),
            survivors.len()
        );
        println!("{machine}: median {median:.3} s, worst {worst:.3} s for {slowest}");
        let unlisted =
            Vec::from_iter(survivors.iter().filter(|name| !listed.contains(&name.as_str())));
        let gone = Vec::from_iter(
            listed.iter().filter(|name| !survivors.iter().any(|survivor| survivor == *name)),
        );
        assert!(
            unlisted.is_empty() && gone.is_empty() && long.is_empty(),
            "{machine}: unlisted {unlisted:#?}\nnot survivors {gone:#?}\nlong {long:#?}"
        );
    }
}

fn mutate(machine: &str) {
    let rules = Rules::shipped(machine).unwrap();
    let own = rules.mutants().into_iter().filter(|mutant| mutant.file == rules.source.name());
    let outcomes = Outcomes::of(own.collect(), |_| TERMS);
    outcomes.assert_survivors(machine, &listed(include_str!("equivalent.txt"), machine));
}

macro_rules! mutate {
    ($($test:ident)*) => {
        $(#[test] fn $test() { mutate(&stringify!($test).replace('_', "-")) })*

        #[test]
        fn every_machine_that_refines_another_is_mutated() {
            let refining = Rules::shipped_names().filter(|name| Rules::shipped(name).is_some_and(|rules| rules.refines.is_some() && rules.inferences.is_empty()));
            assert_eq!(Vec::from_iter(refining), [$(stringify!($test).replace('_', "-")),*]);
        }
    };
}

mutate! { cc scc ck cek secd cek_rec krivine by_need scc_handlers cek_control cesk }

#[test]
fn every_shipped_file_passes_and_fires_every_rule() {
    for name in Rules::shipped_names() {
        let rules = Rules::shipped(name).unwrap();
        // Few random loops go round and then end.
        let has_loops = rules.inferences.iter().any(|rule| rule.name == "WhileTrue");
        let report = check(Rules::clone(rules), if has_loops { 8 * TERMS } else { TERMS });
        assert!(report.holds() && report.to_string().contains("every rule fired"), "{report}");
        assert!(report.undecided() < report.terms() / 4 && rules.warnings.is_empty(), "{report}");
    }
}
