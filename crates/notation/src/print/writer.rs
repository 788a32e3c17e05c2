//! One tree as a [`Doc`].
//!
//! A tree that has a form of the file's own is written as a *phrase*. Any other is in the bracketed
//! notation: atoms and maps here, λs, forms and contexts in `terms`, and the rest in `tuples`.
//!
//! A term that is too large is cut from below. Before it is written, the [`Budget`] says how many
//! `levels` of it fit, and what is deeper becomes `…`.

mod terms;
mod tuples;

use super::budget::Budget;
use super::in_scope::InScope;
use super::maps::Maps;
use super::parentheses::typeset;
use super::phrases::{PhraseId, Phrases};
use crate::read::Proofreader;
use crate::{Bracket, Heap, Kind, Tree, deeper};
use iswim_syntax::{Doc, Role, Style};

pub struct Writer<'a> {
    pub heap: &'a Heap,
    pub style: Style,
    pub budget: Budget,
    pub in_scope: InScope,
    /// Without these, maps are written out.
    maps: Option<&'a mut Maps>,
    proofreader: &'a mut Proofreader,
    /// There, a phrase with a comma of its own needs parentheses.
    is_in_tuple: bool,
}

impl<'a> Writer<'a> {
    pub fn new(
        heap: &'a Heap,
        style: Style,
        maps: Option<&'a mut Maps>,
        proofreader: &'a mut Proofreader,
    ) -> Writer<'a> {
        let (budget, in_scope) = (Budget::new(style.max_nodes), InScope::default());
        Writer { heap, style, budget, in_scope, maps, proofreader, is_in_tuple: false }
    }

    pub fn doc(&mut self, tree: Tree) -> Doc {
        let mut doc = Doc::new();
        self.part(&mut doc, tree);
        doc
    }

    /// A tree that is not a part of a term, and so is cut on its own.
    fn part(&mut self, doc: &mut Doc, tree: Tree) {
        let levels = self.levels_for(tree);
        self.tree(doc, tree, levels);
    }

    /// How many levels of such a tree to show.
    pub fn levels_for(&mut self, tree: Tree) -> u32 {
        let is_named =
            |tree| self.style.by_name && self.in_scope.name_of(self.heap, tree).is_some();
        self.budget.take_levels(self.heap, tree, &is_named)
    }

    fn tree(&mut self, doc: &mut Doc, tree: Tree, levels: u32) {
        if !self.phrase(doc, &|phrases| phrases.suits(tree).then(|| phrases.of_tree(tree, levels)))
        {
            self.bracketed(doc, tree, levels);
        }
    }

    /// Writes the phrase that `find` gives, and says whether there was one.
    fn phrase(&mut self, doc: &mut Doc, find: &dyn Fn(&mut Phrases) -> Option<PhraseId>) -> bool {
        let Some(syntax) = &self.heap.grammar().syntax else { return false };
        let among_commas = std::mem::take(&mut self.is_in_tuple);
        let mut phrases = Phrases::new(self, syntax);
        let found = find(&mut phrases);
        if let Some(whole) = found {
            let phrases = phrases.all;
            doc.append(&typeset(syntax, &phrases, whole, among_commas, self.proofreader));
        }
        self.is_in_tuple = among_commas;
        found.is_some()
    }

    pub fn bracketed(&mut self, doc: &mut Doc, tree: Tree, levels: u32) {
        if !self.atom(doc, tree) {
            deeper(|| self.compound(doc, tree, levels));
        }
    }

    /// Writes a tree if it has no parts, and says whether it did.
    fn atom(&self, doc: &mut Doc, tree: Tree) -> bool {
        let heap = self.heap;
        match heap.kind(tree) {
            _ if let Some(value) = heap.value(tree) => doc.integer(&value, self.style),
            // Reading the bracketed notation turns an arrow into ASCII.
            Kind::Word if heap.is_bracketed() && heap.spelling(tree) == "->" => doc.text("→"),
            Kind::Variable | Kind::Word => doc.text(&heap.spelling(tree)),
            Kind::Unknown => doc.styled(Role::Name, &heap.name_of_unknown(tree)),
            Kind::Hole => doc.styled(Role::Hole, "□"),
            Kind::End if tree == Tree::end(Bracket::Form) => doc.text("()"),
            _ => return false,
        };
        true
    }

    fn compound(&mut self, doc: &mut Doc, tree: Tree, levels: u32) {
        let heap = self.heap;
        let (head, tail) = heap.parts(tree);
        match heap.kind(tree) {
            Kind::Map | Kind::EmptyMap => self.map(doc, tree),
            Kind::Filled => self.context(doc, head, tail),
            _ if heap.has_hole(tree) => self.context(doc, tree, Tree::HOLE),
            Kind::Marked if heap.cell(tree).flag == 0 => {
                doc.begin(Role::Redex);
                self.part(doc, head);
                doc.end();
            }
            _ if self.style.by_name
                && let Some(name) = self.in_scope.name_of(heap, tree) =>
            {
                doc.styled(Role::Name, name);
            }
            Kind::Form | Kind::Lambda => self.term(doc, tree, levels),
            _ => self.tuple(doc, tree),
        }
    }

    /// Whether a map is shown by a name.
    pub fn names(&self, map: Tree) -> bool {
        self.maps.is_some() && self.heap.needs_a_name(map)
    }

    fn map(&mut self, doc: &mut Doc, map: Tree) {
        if let Some(maps) = &mut self.maps
            && self.heap.needs_a_name(map)
        {
            doc.append(&maps.mention(self.heap, map));
        } else {
            self.extension(doc, None, &self.heap.bindings(map));
        }
    }

    /// A map with these bindings more than one that has a name, or than the empty one.
    pub fn extension(&mut self, doc: &mut Doc, base: Option<&Doc>, bindings: &[(Tree, Tree)]) {
        if self.phrase(doc, &|phrases| phrases.bindings(base, bindings)) {
            return;
        }
        let outer = std::mem::take(&mut self.in_scope.environments);
        match base {
            Some(name) => self.updates(doc.append(name), bindings),
            None if self.heap.is_bracketed() || bindings.is_empty() => {
                self.updates(doc.text("∅"), bindings)
            }
            None => self.set_of_bindings(doc, bindings),
        }
        self.in_scope.environments = outer;
    }

    /// `[x←1][y←2]`
    fn updates(&mut self, doc: &mut Doc, bindings: &[(Tree, Tree)]) {
        for &(key, value) in bindings {
            if !self.budget.take_holders(1) {
                doc.elision();
                break;
            }
            self.part(doc.open("["), key);
            self.part(doc.text("←"), value);
            doc.close("]");
        }
    }

    /// `{x ↦ 1, y ↦ 2}`
    fn set_of_bindings(&mut self, doc: &mut Doc, bindings: &[(Tree, Tree)]) {
        doc.open("{");
        for (index, &(key, value)) in bindings.iter().enumerate() {
            if index > 0 {
                doc.text(",").space();
            }
            if !self.budget.take_holders(1) {
                doc.elision();
                break;
            }
            self.part(doc, key);
            self.part(doc.text(" ↦ "), value);
        }
        doc.close("}");
    }
}
