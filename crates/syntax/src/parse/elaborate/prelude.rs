//! The prelude. A definition is built only when a program asks for it.

use super::{Elaborator, Globals, Mode};
use crate::parse::dialect::keyword;
use crate::parse::tokens::{Items, Reading, Tokens};
use crate::{Name, Source, Store, Term};
use std::sync::LazyLock;

static PRELUDE: LazyLock<Tokens> = LazyLock::new(|| lexed(include_str!("../prelude.iswim")));
static WITH_OWN_IF: LazyLock<Tokens> =
    LazyLock::new(|| lexed(include_str!("../prelude-own-if.iswim")));

fn lexed(text: &str) -> Tokens {
    let source = Source::new("prelude", text);
    Tokens::new(&source, Default::default(), Reading::Strict).expect("the prelude lexes")
}

fn definitions(file: &'static Tokens) -> impl Iterator<Item = (&'static str, Items)> {
    file.each(file.all())
        .filter_map(|item| Some((file.text(file.defined_name(file.definition(item)?)?), item)))
}

/// The names that the prelude supplies.
pub fn prelude_names() -> impl Iterator<Item = &'static str> {
    ["true", "false"].into_iter().chain(definitions(&PRELUDE).map(|(name, _)| name))
}

pub fn lookup(name: Name, store: &mut Store, globals: &mut Globals) -> Option<Term> {
    let has_own_if = globals.dialect.has_own("if");
    let find = |file: &'static Tokens| {
        let (_, item) = definitions(file).find(|(defined, _)| *defined == store.spelling(name))?;
        Some((file, item))
    };
    let (file, item) = match store.spelling(name) {
        _ if globals.prelude.contains_key(&name) => return Some(globals.prelude[&name]),
        "true" if has_own_if => return Some(keyword(store, "true")),
        "false" if has_own_if => return Some(keyword(store, "false")),
        // These are the very terms that δ gives, so its results are shown by name.
        "true" => return Some(store.truth(true)),
        "false" => return Some(store.truth(false)),
        _ if has_own_if => find(&WITH_OWN_IF).or_else(|| find(&PRELUDE))?,
        _ => find(&PRELUDE)?,
    };
    let mut elaborator = Elaborator::new(file, store, globals, Mode::Closed);
    elaborator.in_prelude = true;
    let (_, term) = elaborator.definition(item).expect("the prelude parses");
    globals.prelude.insert(name, term);
    Some(term)
}
