//! The hand-written machines are held to their tables.

use iswim::theorem::Terms;
use iswim::{Limits, Run, Semantics, Source, machines};
use iswim_notation::Fingerprints;

fn pairs() -> impl Iterator<Item = (Semantics, Semantics)> {
    machines::ALL.iter().filter_map(|&it| Some((it, machines::shipped(it.name)?)))
}

#[test]
fn each_table_is_that_of_its_file() {
    let table = |machine: Semantics| {
        let rules = machine.description().rules.iter();
        Vec::from_iter(rules.map(|it| {
            let condition = it.condition.replace(" not a value", " ∉ V").replace("if ", "");
            (it.name, it.left, it.right, condition, it.is_reduction)
        }))
    };
    assert_eq!(pairs().count(), 5);
    pairs().for_each(|(written, file)| assert_eq!(table(written), table(file)));
}

/// A constant of the hand-written CEK has no environment, so closures are compared by what their
/// terms can see.
#[test]
fn each_machine_runs_beside_its_file_state_for_state() {
    let (terms, limits) = (Terms::random(300, 5), Limits::default().with_fuel(100));
    for (written, file) in pairs() {
        let mut uses = vec![0; file.rules.len()];
        for program in (0..300).map(|index| terms.program(index).unwrap()) {
            let mut runs = [written, file]
                .map(|it| (Run::new(it, &program, limits), Fingerprints::of_closures()));
            loop {
                let [ours, theirs] = runs.each_mut().map(|(run, prints)| {
                    let engine = run.see(usize::MAX).unwrap().engine;
                    (
                        prints.of(engine.heap(), engine.state),
                        run.step(),
                        run.outcome().map(ToString::to_string),
                    )
                });
                assert_eq!(ours, theirs, "{} at step {}", file.name, runs[0].0.counts().steps);
                let Some(rule) = ours.1 else { break };
                uses[rule.index()] += 1;
            }
        }
        assert!(!uses.contains(&0), "{}", file.name);
    }
}

#[test]
fn depth_overflows_no_stack() {
    let depth = 100_000;
    let nested = format!("(λx.{}x{}) 0", "(add1 ".repeat(depth), ")".repeat(depth));
    let program = iswim::parse(&nested).unwrap();
    for name in ["scc", "ck", "cek", "secd", "cesk", "by-need"] {
        let mut run = Run::new(machines::shipped(name).unwrap(), &program, Limits::default());
        assert_eq!(run.finish().to_string(), depth.to_string(), "{name}");
    }
    let by_equations = "deep: one call for each level\nload(((λX.M) b)) = size(M)\nanswer(b) = b\n\
                        size(X) = 0\nsize((o M)) = δ(add1, size(M))";
    let machine = machines::read(&Source::new("deep.rules", by_equations)).unwrap();
    assert_eq!(
        Run::new(machine, &program, Limits::default()).finish().to_string(),
        depth.to_string()
    );
}

#[test]
fn memory_is_reclaimed() {
    let program = iswim::parse(
        "(define (f n a) (if0 n (iszero a) (f (sub1 n) (+ a (^ 7 200))))) (f 20000 0)",
    )
    .unwrap();
    for name in ["sr", "scc", "ck", "cek"] {
        let mut run = Run::new(
            machines::shipped(name).unwrap(),
            &program,
            Limits::default().with_memory(1 << 20),
        );
        assert_eq!(run.finish().to_string(), "function", "{name}");
    }
}
