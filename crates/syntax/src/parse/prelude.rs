//! The prelude. A definition is built only when a program asks for it.

use super::elaborate::{Elaborator, Globals, Mode};
use super::lexer::{Items, Reading, Tokens};
use crate::{Name, Source, Store, Term};
use std::sync::LazyLock;

static PRELUDE: LazyLock<Tokens> = LazyLock::new(|| {
    let source = Source::new("prelude", include_str!("prelude.iswim"));
    Tokens::new(&source, Default::default(), Reading::Strict).expect("the prelude lexes")
});

fn definitions() -> impl Iterator<Item = (&'static str, Items)> {
    PRELUDE.each(PRELUDE.all()).filter_map(|item| {
        Some((PRELUDE.text(PRELUDE.defined_name(PRELUDE.definition(item)?)?), item))
    })
}

/// The names that the prelude supplies.
pub fn prelude_names() -> impl Iterator<Item = &'static str> {
    ["true", "false"].into_iter().chain(definitions().map(|(name, _)| name))
}

pub fn lookup(name: Name, store: &mut Store, globals: &mut Globals) -> Option<Term> {
    let item = match store.spelling(name) {
        _ if globals.prelude.contains_key(&name) => return Some(globals.prelude[&name]),
        // These are the very terms that δ gives, so its results are shown by name.
        "true" => return Some(store.truth(true)),
        "false" => return Some(store.truth(false)),
        spelling => definitions().find(|(defined, _)| *defined == spelling)?.1,
    };
    let mut elaborator = Elaborator::new(&PRELUDE, store, globals, Mode::Closed);
    elaborator.in_prelude = true;
    let (_, term) = elaborator.definition(item).expect("the prelude parses");
    globals.prelude.insert(name, term);
    Some(term)
}
