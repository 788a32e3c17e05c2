//! What the store remembers, and what it frees.

use iswim_syntax::{IBig, Number, Store, Style, Term};

fn integer(value: i32) -> Term {
    Number::from(value).into()
}

#[test]
fn a_repeated_substitution_is_shared_until_a_collection() {
    let mut store = Store::new();
    let body = store.app(Term::var(0), integer(1));
    let first = store.instantiate(body, integer(2));
    assert_eq!(store.instantiate(body, integer(2)), first);
    let other = store.instantiate(body, integer(3));
    assert_eq!(store.print(other, Style::CORE), "(3 1)");

    store.collect(|roots| roots.keep(body));
    let again = store.instantiate(body, integer(3));
    assert_eq!(store.print(again, Style::CORE), "(3 1)");
}

#[test]
fn a_young_collection_frees_just_the_young_terms_that_are_not_kept() {
    let mut store = Store::new();
    let old = store.app(integer(1), integer(2));
    store.collect_young(|roots| roots.keep(old));
    let before = store.bytes();

    let big = store.number(IBig::ONE << 70).into();
    let young = store.app(big, old);
    let with_young = store.bytes();
    store.app(young, young);
    store.collect_young(|roots| roots.keep(young));
    assert_eq!(store.bytes(), with_young);
    assert_eq!(store.print(young, Style::CORE), "(1180591620717411303424 (1 2))");

    store.collect_young(|_| {});
    assert_eq!(store.bytes(), before);
    assert_eq!(store.print(old, Style::CORE), "(1 2)");
}
