//! The checker can fail: machines with one bug each are caught by generated terms alone.

mod cc;
mod cek;
mod compiled;
mod delta;

use iswim_machine::Semantics;
use iswim_syntax::{Program, Source};
use iswim_theorem::{Case, Check, Claim, Report, Terms};
use std::num::NonZero;

/// Declares each bug as a constant, and lists the machine that has it.
macro_rules! bugs {
    ($($machine:path { $($bug:ident $words:literal,)+ })+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Numbers { NONE, $($($bug,)+)+ }
        const NONE: u8 = Numbers::NONE as u8;
        $($(const $bug: u8 = Numbers::$bug as u8;)+)+

        fn faulty_machines() -> Vec<(&'static str, Semantics)> {
            let mut all = Vec::new();
            $({
                use $machine as Faulty;
                $(all.push(($words, Semantics::of::<Faulty<$bug>>()));)+
            })+
            all
        }
    };
}

bugs! {
    cc::Cc {
        OPERANDS_REVERSED "operands reversed",
        THROUGH_SHADOWING "substitution through a shadowing binder",
        NOT_UNDER_LAMBDA "substitution stops at any λ",
        OPERANDS_RIGHT_TO_LEFT "a primitive's operands go right to left",
        ARGUMENT_FIRST "the argument goes before the function",
        CALL_BY_NAME "call by name",
        NO_SIDE_CONDITION "rule 1 has no side condition",
        PLUGGED_BACKWARDS "rule 5 gives (V U) for (U V)",
        STUCK_IS_FINAL "an applied integer is the answer",
        STUCK_TOO_SOON "an applied integer is stuck before its argument runs",
        BETA_IS_FREE "β is not counted as a reduction",
        CONTEXT_IGNORED "loading ignores E",
        RULES_FUSED "a redex in an argument is never the control",
        CONTEXT_COLLECTED "the collector is not told of the context",
        FUNCTION_IS_ZERO "δ takes a function for 0",
        TRUTHS_SWAPPED "true and false swapped",
        DIVISION_TRUNCATES "`/` rounds towards 0",
        REMAINDER_IS_POSITIVE "`%` is never negative",
        DIVISION_BY_ZERO "division by 0 gives 0",
        ZERO_TO_THE_ZERO "`(^ 0 0)` is 0",
        NEGATIVE_EXPONENT "a negative exponent gives 0",
        AT_MOST_IS_LESS "`<=` is `<`",
        WRAPS_AT_64_BITS "integers wrap around at 64 bits",
        SUCCESSOR_WRAPS "`add1` wraps around at 63 bits",
        COMPARES_32_BITS "`<` looks at only 32 bits",
    }
    cek::Cek {
        DYNAMIC_SCOPE "dynamic scope",
        ENVIRONMENT_LOST "a closure loses its environment",
        OLDEST_BINDING "lookup finds the oldest binding of a name",
        ENVIRONMENT_SHARED "one cell for each name, never restored",
        OPERAND_ENVIRONMENT "an argument runs in the function's environment",
    }
    compiled::Compiled {
        DEAD_ARGUMENT "compiled: an unused argument is dropped",
        ARGUMENTS_BEFORE_CALLS "compiled: both arguments run before the first call",
        FAST_LOOP_DIFFERS "compiled: only `run` swaps true and false",
        BOOLEANS_MERGED "compiled: a boolean loses its names",
        SUCCESSOR_IS_A_SUM "compiled: `add1` is stuck as `+` is",
        PLACES_MERGED "compiled: equal subterms have one place",
    }
}

fn check(machine: Semantics, terms: Terms) -> Report {
    Check::new(&[machine]).run(&terms).unwrap()
}

fn pasted(term: &str) -> Terms {
    Terms::cases(vec![Case::new(Program::parse(&Source::new("-e", term)).unwrap(), None)])
}

#[test]
fn without_their_bugs_the_machines_pass() {
    let machines = [
        Semantics::of::<cc::Cc<NONE>>(),
        Semantics::of::<cek::Cek<NONE>>(),
        Semantics::of::<compiled::Compiled<NONE>>(),
    ];
    for terms in [Terms::exhaustive(6).unwrap(), Terms::random(200, 0)] {
        let report = Check::new(&machines).with_fuel(200).run(&terms).unwrap();
        assert!(report.holds(), "{report}");
    }
}

#[test]
fn every_bug_is_caught() {
    let mut table =
        String::from("| bug | breaks | shrunk counterexample | random | exhaustive |\n");
    table += "| --- | --- | --- | --: | --: |\n";
    for (bug, machine) in faulty_machines() {
        let random = check(machine, Terms::random(10_000, 0));
        let [found] = random.counterexamples() else { panic!("{bug} is not caught: {random}") };
        let again = check(machine, pasted(&found.term));
        assert_eq!(again.counterexamples()[0].term, found.term, "{bug}: it is not minimal");

        let exhaustive = check(machine, Terms::exhaustive(6).unwrap());
        let took = if exhaustive.holds() { "–".into() } else { exhaustive.terms().to_string() };
        let (claim, term) = (found.claim.name(), &found.term);
        table += &format!("| {bug} | {claim} | `{term}` | {} | {took} |\n", random.terms());
    }
    insta::assert_snapshot!(table);
}

#[test]
fn each_kind_of_failure_is_explained() {
    let machines = [
        Semantics::of::<cc::Cc<THROUGH_SHADOWING>>(),
        Semantics::of::<cc::Cc<OPERANDS_RIGHT_TO_LEFT>>(),
        Semantics::of::<cc::Cc<NO_SIDE_CONDITION>>(),
        Semantics::of::<cc::Cc<CONTEXT_IGNORED>>(),
        Semantics::of::<cc::Cc<RULES_FUSED>>(),
        Semantics::of::<cek::Cek<DYNAMIC_SCOPE>>(),
        Semantics::of::<compiled::Compiled<FAST_LOOP_DIFFERS>>(),
        Semantics::of::<compiled::Compiled<SUCCESSOR_IS_A_SUM>>(),
        Semantics::of::<compiled::Compiled<PLACES_MERGED>>(),
    ];
    let reports = machines.map(|machine| {
        let text = check(machine, Terms::random(1000, 0)).to_string();
        text[text.find("counterexample to").unwrap()..].to_owned()
    });
    insta::assert_snapshot!(reports.join("\n\n\n"));
}

#[test]
fn lockstep_fails_on_a_term_that_diverges() {
    let term = "(+ ((λx.x x) (λx.x x)) ((λx.x x x) (λx.x x x)))";
    let machine = Semantics::of::<cc::Cc<OPERANDS_RIGHT_TO_LEFT>>();
    let report = Check::new(&[machine]).with_fuel(20).run(&pasted(term)).unwrap();
    let tally = |claim| report.tallies().find(|it| it.0 == claim).unwrap().2;
    assert_eq!((tally(Claim::Agreement).undecided, tally(Claim::Lockstep).failed), (1, 1));
}

#[test]
fn compiled_code_may_not_end_a_loop() {
    let machine = Semantics::of::<compiled::Compiled<DEAD_ARGUMENT>>();
    let report = Check::new(&[machine]).with_fuel(20).run(&pasted("(λx.0) ((λx.x x) (λx.x x))"));
    assert_eq!(report.unwrap().counterexamples()[0].claim, Claim::Agreement);
}

#[test]
fn a_failure_is_the_same_on_any_number_of_threads() {
    let check = Check::new(&[Semantics::of::<cc::Cc<THROUGH_SHADOWING>>()]);
    for terms in [Terms::random(1000, 5), Terms::exhaustive(8).unwrap()] {
        let on = |threads| check.clone().with_threads(NonZero::new(threads).unwrap()).run(&terms);
        let alone = on(1).unwrap();
        assert!(!alone.holds());
        assert_eq!(alone.to_json(), on(7).unwrap().to_json());
    }
}
