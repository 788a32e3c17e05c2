//! Renaming a program's bound variables changes no answer.

use iswim::{Source, Store, Style};
use iswim_notation::{Fingerprints, Heap, Kind, Printer, Tree};
use iswim_rewrite::{Chance, Ending, Engine, Rules, Running};
use std::sync::Arc;

const PROGRAMS: usize = 400;
const STEPS: usize = 60;

/// The same program, in which no two binders have one name.
fn renamed_apart(heap: &mut Heap, mut program: Tree) -> Tree {
    for (number, (path, _)) in heap.positions(program).into_iter().enumerate() {
        let mut binder = path.iter().fold(program, |tree, &index| heap.children(tree)[index]);
        let variables = if heap.binds(binder) { heap.bound_by(binder) } else { Vec::new() };
        for (index, variable) in variables.into_iter().enumerate() {
            let new = heap.variable(&format!("v{number}v{index}"));
            binder = heap.renamed(binder, variable, new);
        }
        program = heap.with_part_at(program, &path, binder);
    }
    program
}

/// How a run ends, and its answer up to renaming, unless that has a closure's names in it.
fn ending(engine: &mut Engine, program: Tree) -> (&'static str, Option<u64>) {
    engine.start(program);
    match (0..STEPS).find_map(|_| engine.step().err()) {
        Some(Ending::Final(answer)) => {
            let heap = engine.heap();
            let has_closure =
                heap.positions(answer).iter().any(|&(_, part)| heap.kind(part) == Kind::Tuple);
            (
                "value",
                (heap.is_closed(answer) && !has_closure)
                    .then(|| Fingerprints::default().of(heap, answer)),
            )
        }
        Some(Ending::Stuck) => ("stuck", None),
        _ => ("unfinished", None),
    }
}

/// Gives how many programs had a value.
fn try_renaming(rules: &Arc<Rules>) -> usize {
    let (mut engine, mut chance, mut values) =
        (Engine::new(rules.clone()), Chance::new(rules, 19), 0);
    engine.set_fuel(2000);
    engine.set_integer_bytes(64);
    for _ in 0..PROGRAMS {
        engine.clear(&Store::new());
        let closed = std::iter::repeat_with(|| {
            chance.renew(8);
            let tree = chance.tree(engine.heap_mut(), rules.grammar.terms().shape, 14);
            (
                tree,
                engine.heap().is_closed(tree)
                    || engine.heap().grammar().binders.is_empty()
                        && !rules.grammar.syntax.is_bracketed,
            )
        });
        let Some((program, _)) = closed.take(200).find(|&(_, is_closed)| is_closed) else {
            continue;
        };
        let renamed = renamed_apart(engine.heap_mut(), program);
        let (ours, theirs) = (ending(&mut engine, program), ending(&mut engine, renamed));
        let text = Printer::whole(engine.heap(), program, Style::CORE);
        assert!(
            ours == theirs || ours.0 == theirs.0 && ours.1.and(theirs.1).is_none(),
            "{} on {text}",
            rules.name
        );
        values += usize::from(ours.0 == "value");
    }
    values
}

#[test]
fn on_every_shipped_file() {
    for rules in Rules::shipped_names()
        .filter_map(Rules::shipped)
        .filter(|rules| rules.running != Running::Never)
    {
        assert!(try_renaming(rules) > PROGRAMS / 40, "{}", rules.name);
    }
}

#[test]
fn on_rules_that_move_terms_under_binders() {
    for (forms, rule) in [
        ("(flip M)", "E[(flip (λX.(λY.M)))] ⟼ E[(λY.(λX.M))]"),
        ("(under M N)", "E[(under (λX.M) N)] ⟼ E[(λX.(M N))]"),
        ("(zip M N)", "E[(zip (λX.M) (λY.N))] ⟼ E[(λX.(λY.(M N)))]"),
        ("(after M N)", "E[(after M N)] ⟼ E[(λX.(M (N X)))]  if X ∉ FV(M) and X ∉ FV(N)"),
        ("(after M N)", "E[(after M N)] ⟼ E[(λX.(M (N X)))]  if X ∉ FV(M)"),
        ("(lift M N)", "E[(lift (λX.M) N)] ⟼ E[(λX.M')]  if M' = both(M, N)\nboth(M, N) = (N M)"),
    ] {
        let text = format!(
            "moving: under binders\nM, N ::= X | (λX.M) | (M N) | {forms}\nC ::= □ | (λX.C) | (C N) | (M C)\n\
             load(M) = M\nanswer(M) = M  if M ∉ C[{forms}]\nmove {}",
            rule.replace("E[", "C[")
        );
        let rules = Rules::read(&Source::new("moving.rules", &text))
            .unwrap_or_else(|error| panic!("{error}"));
        assert!(try_renaming(&rules.into()) > PROGRAMS / 10, "{rule}");
    }
}
