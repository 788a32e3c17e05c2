//! The printer of trees. Whatever it prints without `…` reads back as the same tree.

mod budget;
mod in_scope;
mod maps;
mod parentheses;
mod phrases;
mod sugar;
mod writer;

use crate::read::Proofreader;
use crate::{Heap, Tree};
use iswim_syntax::{Doc, Style};
use maps::Maps;
use writer::Writer;

/// Prints the states of one run. It names each map, and remembers which it has defined.
pub struct Printer {
    style: Style,
    maps: Maps,
    proofreader: Proofreader,
}

impl Printer {
    /// A printer that has shown nothing yet. Its style's `max_nodes` bounds each tree.
    pub fn new(style: Style) -> Printer {
        Printer { style, maps: Maps::default(), proofreader: Proofreader::default() }
    }

    /// A tree on one line, with its maps written out.
    pub fn whole(heap: &Heap, tree: Tree, style: Style) -> String {
        Writer::new(heap, style, None, &mut Proofreader::default()).doc(tree).into_text()
    }

    /// Names the maps that the step to a state has made. If it is given every state of a run, shown
    /// or not, then a map's name does not depend on which are shown.
    pub fn name_new_maps(&mut self, heap: &Heap, state: Tree) {
        self.maps.name_new(heap, state);
    }

    /// Ends a state without defining the maps that it has mentioned.
    pub fn drop_mentions(&mut self) {
        self.maps.drop_mentions();
    }

    /// A whole state. A map that is a part of it is a store, and is defined by what changed in it.
    pub fn print_state(&mut self, heap: &Heap, state: Tree) -> Doc {
        self.maps.note_stores(heap, state);
        self.print(heap, state)
    }

    /// A tree, with its maps by name.
    pub fn print(&mut self, heap: &Heap, tree: Tree) -> Doc {
        self.print_within(heap, tree, &[])
    }

    /// The same, for a part of a state that has these maps.
    pub fn print_within(&mut self, heap: &Heap, tree: Tree, maps: &[Tree]) -> Doc {
        let mut writer = Writer::new(heap, self.style, Some(&mut self.maps), &mut self.proofreader);
        writer.in_scope.environments.extend(maps);
        writer.doc(tree)
    }

    /// `ρ2 = ρ1[x←v]`, for each map that has been mentioned and not yet defined. The heap must not
    /// have been collected since. They are oldest first, or else `as_mentioned`.
    pub fn definitions(&mut self, heap: &Heap, as_mentioned: bool) -> Vec<Doc> {
        let mut found = Vec::new();
        while found.len() < self.style.max_frames()
            && let Some(link) = self.maps.next_to_define(heap)
        {
            let mut doc = self.maps.name(link.map);
            let base = Some(self.maps.name(link.base)).filter(|name| name.as_text() != "∅");
            let bindings =
                Vec::from_iter(link.bindings.iter().map(|&(key, value, _)| (key, value)));
            let mut writer =
                Writer::new(heap, self.style, Some(&mut self.maps), &mut self.proofreader);
            writer.extension(doc.text(" = "), base.as_ref(), &bindings);
            found.push((self.maps.age(link.map), doc));
        }
        if !as_mentioned {
            found.sort_by_key(|(age, _)| *age);
        }
        let cut = self.maps.drop_mentions().then(|| Doc::new().elision().clone());
        found.into_iter().map(|(_, doc)| doc).chain(cut).collect()
    }

    /// Keeps the names of maps, but defines each again when it is next mentioned.
    pub fn forget_definitions(&mut self) {
        self.maps.turn_page();
    }
}
