//! Two terms that are shown together must not use one name for two things.

use super::identities::Identities;
use iswim_syntax::{Program, View};
use rustc_hash::FxHashMap;

/// Has each definition shown whole whose name means something else in the other program.
pub fn expand_clashes(programs: &mut [Program; 2]) {
    let mut identities = Identities::default();
    let [left, right] = programs.each_ref().map(|program| {
        let (store, mut known) = (program.store(), FxHashMap::default());
        identities.of(store, &mut known, program.term());
        let free = known.keys().filter_map(|&term| match store.view(term) {
            View::Free(name) => Some((store.spelling(name), term)),
            _ => None,
        });
        let named: Vec<_> = free.chain(program.shown_names()).collect();
        let meaning = |(name, term)| (String::from(name), identities.of(store, &mut known, term));
        named.into_iter().map(meaning).collect::<FxHashMap<_, _>>()
    });
    for (name, identity) in left {
        if right.get(&name).is_some_and(|&other| other != identity) {
            programs.iter_mut().for_each(|program| program.expand(&name));
        }
    }
}
