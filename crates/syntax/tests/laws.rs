//! Laws, on seeded random terms.

use iswim_syntax::{
    Doc, Fingerprints, IBig, Op, Program, Source, Store, Style, Syntax, Term, View,
};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

/// Few names, chosen with no care for capture, so the printer has to rename.
const NAMES: [&str; 5] = ["x", "y", "z", "d", "α'"];

fn random(store: &mut Store, rng: &mut Pcg32, size: u32, binders: u32, open: bool) -> Term {
    let name = store.name(NAMES[rng.random_range(0..NAMES.len())]);
    match rng.random_range(if size == 0 { 0..4 } else { 4..8 }) {
        0 if open => Term::free(name),
        0..3 if binders > 0 => Term::var(rng.random_range(0..binders)),
        0..4 => store.number(IBig::from(rng.random::<i128>() >> rng.random_range(0..128))).into(),
        4 | 5 => {
            let body = random(store, rng, size - 1, binders + 1, open);
            store.lam(name, body)
        }
        form => {
            let [m, n] = [(); 2].map(|()| random(store, rng, size / 2, binders, open));
            let op = Op::ALL[rng.random_range(0..Op::ALL.len())];
            if form == 6 {
                store.app(m, n)
            } else {
                store.prim(op, m, (op.arity() == 2).then_some(n))
            }
        }
    }
}

fn for_terms(open: bool, mut law: impl FnMut(Store, Term)) {
    for seed in 0..1000 {
        let mut store = Store::new();
        let term = random(&mut store, &mut Pcg32::seed_from_u64(seed), seed as u32 % 40, 0, open);
        law(store, term);
    }
}

#[test]
fn parse_after_print_is_the_identity() {
    for_terms(true, |store, term| {
        let mut program = Program::from_term(store, term);
        for (syntax, width) in [(Syntax::Book, 10_000), (Syntax::Redex, 10_000), (Syntax::Book, 20)]
        {
            let mut doc = Doc::new();
            doc.term(program.store(), term, Style::CORE.with_syntax(syntax));
            let lines: Vec<String> = doc.lines(width).iter().map(|line| line.text()).collect();
            let text = lines.join("\n");
            let read = program.parse_term(&Source::new("printed", &text), &[]).unwrap();
            assert!(program.store().equal(term, read), "{text}");
            let mut hashes = Fingerprints::default();
            assert_eq!(hashes.of(program.store(), term), hashes.of(program.store(), read));
        }
    });
}

#[test]
fn print_after_parse_keeps_the_users_names() {
    for_terms(false, |store, term| {
        let text = store.print(term, Style::CORE);
        let program = Program::parse(&Source::new("printed", &text)).unwrap();
        assert_eq!(program.store().print(program.term(), Style::CORE), text);
    });
}

#[test]
fn instantiation_is_the_general_replacement() {
    for_terms(false, |mut store, term| {
        if let View::Lam(_, body) = store.view(term) {
            let (quick, general) =
                (store.instantiate(body, term), store.replace_outer(body, |_, _, _| term));
            assert!(store.equal(quick, general));
            assert_eq!(store.reach(quick), 0);
        }
    });
}

#[test]
fn collection_keeps_the_roots_and_nothing_else() {
    for_terms(false, |mut store, term| {
        let text = store.print(term, Style::CORE);
        store.collect(|roots| roots.keep(term));
        assert_eq!(store.print(term, Style::CORE), text);
        store.collect(|_| {});
        assert_eq!(store.bytes(), Store::new().bytes());
    });
}

#[test]
fn substitution_shares_what_does_not_mention_the_variable() {
    let mut program = Program::parse(&Source::new("test", "λx.(λy.y y) x")).unwrap();
    let term = program.term();
    let store = program.store_mut();
    let first_child = |store: &Store, term| store.view(term).children().next().unwrap();
    let body = first_child(store, term);
    let result = store.instantiate(body, term);
    assert_eq!(first_child(store, result), first_child(store, body));
}

#[test]
fn different_terms_are_not_equal() {
    let texts = [
        "λx y.x",
        "λx y.y",
        "1",
        "2",
        "(+ 1 2)",
        "(- 1 2)",
        "(1 2)",
        "a",
        "b",
        "9999999999999999999",
    ];
    let mut program = Program::parse(&Source::new("test", "0")).unwrap();
    let terms = texts.map(|text| program.parse_term(&Source::new("test", text), &[]).unwrap());
    for (a, b) in terms.iter().flat_map(|a| terms.iter().map(move |b| (*a, *b))) {
        assert_eq!(program.store().equal(a, b), a == b);
    }
}
