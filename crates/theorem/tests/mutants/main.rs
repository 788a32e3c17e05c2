//! The check of rule files can fail: each slip in a shipped machine is refused, or caught by
//! generated terms alone, or listed in `equivalent.txt` with the reason that it changes nothing.
//!
//! With `--release -- --nocapture` it prints the figures that the documentation gives.

mod edits;

use iswim_machine::Semantics;
use iswim_rewrite::Rules;
use iswim_syntax::Source;
use iswim_theorem::{Check, Report, Terms};
use std::num::NonZero;
use std::time::Instant;

const TERMS: u64 = 1000;
const LONGEST_LINE: usize = 100;

fn check(rules: Rules, terms: u64) -> Report {
    let name = rules.name.clone();
    let check =
        Check::new(&[Semantics::of_rules(rules.into(), &name)]).with_threads(NonZero::<usize>::MIN);
    check.run(&Terms::random(terms, 0)).unwrap()
}

/// Under each `[machine]`, a reason and then the indented names of the mutants that it is true of.
fn equivalent(machine: &str) -> Vec<&'static str> {
    let lines =
        include_str!("equivalent.txt").lines().skip_while(|it| *it != format!("[{machine}]"));
    lines
        .skip(1)
        .take_while(|it| !it.starts_with('['))
        .filter_map(|it| it.strip_prefix("    "))
        .collect()
}

fn mutate(machine: &str) {
    let (mut refused, mut seconds, mut survivors, mut long) =
        (0, Vec::new(), Vec::new(), Vec::new());
    for mutant in edits::mutants(Rules::shipped(machine).unwrap()) {
        let start = Instant::now();
        match Rules::read(&Source::new("mutant.rules", &mutant.text)).map(|it| check(it, TERMS)) {
            Err(_) => refused += 1,
            Ok(report) if report.holds() => survivors.push(mutant.name),
            Ok(report) => {
                seconds.push((start.elapsed().as_secs_f64(), mutant.name.clone(), report.terms()));
                let term = &report.counterexamples()[0].term;
                long.extend(
                    (term.chars().count() > LONGEST_LINE)
                        .then(|| format!("{}: {term}", mutant.name)),
                );
            }
        }
    }
    seconds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (caught, (median, ..), (worst, slowest, _)) =
        (seconds.len(), &seconds[seconds.len() / 2], &seconds[seconds.len() - 1]);
    let (equivalents, terms) = (survivors.len(), seconds.iter().map(|it| it.2).max().unwrap());
    println!(
        "{machine}: {refused} refused, {caught} caught within {terms} terms, {equivalents} equivalent"
    );
    println!("{machine}: median {median:.3} s, worst {worst:.3} s for {slowest}");
    let mut listed = equivalent(machine);
    listed.sort_unstable();
    survivors.sort_unstable();
    assert!(
        survivors == listed && long.is_empty(),
        "{machine}: survivors {survivors:#?}\nlong {long:#?}"
    );
}

macro_rules! mutate {
    ($($test:ident)*) => {
        $(#[test] fn $test() { mutate(&stringify!($test).replace('_', "-")) })*

        #[test]
        fn every_machine_that_refines_another_is_mutated() {
            let refining = Rules::shipped_names().filter(|it| Rules::shipped(it).unwrap().refines.is_some());
            assert_eq!(Vec::from_iter(refining), [$(stringify!($test).replace('_', "-")),*]);
        }
    };
}

mutate! { cc scc ck cek secd cek_rec krivine by_need scc_handlers cek_control cesk }

#[test]
fn every_shipped_file_passes_and_fires_every_rule() {
    for name in Rules::shipped_names() {
        let rules = Rules::shipped(name).unwrap();
        let report = check(Rules::clone(rules), TERMS);
        assert!(report.holds() && report.coverage().all(|(.., uses)| uses > 0), "{report}");
        assert!(report.undecided() < TERMS / 5 && rules.warnings.is_empty(), "{report}");
    }
}
