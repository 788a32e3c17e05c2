//! One tree as a [`Doc`], within a budget. Trees share their parts, so even a small one needs that.

use super::maps::Maps;
use super::parentheses::typeset;
use super::phrases::{PhraseId, Phrases};
use super::sugar::Sugared;
use crate::{Bracket, Heap, Kind, Tree, deeper};
use iswim_syntax::{Doc, Role, Style, Syntax};
use rustc_hash::FxHashMap;

/// However many nodes a state has shown already, each term in it may show this many.
const LEAST_NODES: usize = 12;
/// A longer tuple is a stack, and not a frame or a closure.
const MOST_FIELDS: usize = 8;

pub struct Writer<'a> {
    pub heap: &'a Heap,
    pub style: Style,
    /// Without these, maps are written out.
    maps: Option<&'a mut Maps>,
    nodes_left: usize,
    tuples_left: usize,
    /// How many λs in scope bind each variable, and the environments in scope. A definition that
    /// one of those hides cannot be shown by its name.
    binders: FxHashMap<u64, usize>,
    pub environments: Vec<Tree>,
    is_in_tuple: bool,
}

impl<'a> Writer<'a> {
    pub fn new(heap: &'a Heap, style: Style, maps: Option<&'a mut Maps>) -> Writer<'a> {
        Writer {
            heap,
            style,
            maps,
            nodes_left: style.max_nodes,
            tuples_left: 2 * style.max_nodes.max(LEAST_NODES),
            binders: FxHashMap::default(),
            environments: Vec::new(),
            is_in_tuple: false,
        }
    }

    pub fn doc(&mut self, tree: Tree) -> Doc {
        let mut doc = Doc::new();
        self.part(&mut doc, tree);
        doc
    }

    /// A map with these bindings more than one that has a name, or than the empty one.
    pub fn extension(&mut self, doc: &mut Doc, base: Option<&Doc>, bindings: &[(Tree, Tree)]) {
        if self.phrase(doc, |phrases| phrases.bindings(base, bindings)) {
            return;
        }
        let is_literal = base.is_none() && !self.heap.is_bracketed() && !bindings.is_empty();
        let outer = std::mem::take(&mut self.environments);
        match base {
            Some(name) => doc.append(name),
            None if is_literal => doc.open("{"),
            None => doc.text("∅"),
        };
        for (index, &(key, value)) in bindings.iter().enumerate() {
            if is_literal && index > 0 {
                doc.text(",").space();
            }
            if !self.has_room_for_a_binding() {
                doc.elision();
                break;
            } else if is_literal {
                self.part(doc, key);
                self.part(doc.text(" ↦ "), value);
            } else {
                self.part(doc.open("["), key);
                self.part(doc.text("←"), value);
                doc.close("]");
            }
        }
        if is_literal {
            doc.close("}");
        }
        self.environments = outer;
    }

    pub fn has_room_for_a_binding(&mut self) -> bool {
        let has_room = self.tuples_left > 0;
        self.tuples_left = self.tuples_left.saturating_sub(1);
        has_room
    }

    /// Whether a map is shown by a name.
    pub fn names(&self, map: Tree) -> bool {
        self.maps.is_some() && self.heap.needs_a_name(map)
    }

    /// Writes the phrase that `find` gives, if the file has forms of its own and there is one.
    fn phrase(
        &mut self,
        doc: &mut Doc,
        find: impl FnOnce(&mut Phrases) -> Option<PhraseId>,
    ) -> bool {
        let Some(syntax) = &self.heap.grammar().syntax else { return false };
        let among_commas = std::mem::take(&mut self.is_in_tuple);
        let mut phrases = Phrases::new(self, syntax);
        let text =
            find(&mut phrases).map(|whole| typeset(syntax, &phrases.all, whole, among_commas));
        self.is_in_tuple = among_commas;
        text.map(|text| doc.append(&text)).is_some()
    }

    /// A tree that is not a part of a term, and so is elided on its own.
    fn part(&mut self, doc: &mut Doc, tree: Tree) {
        let levels = self.levels_for(tree);
        self.tree(doc, tree, levels);
    }

    /// How many levels of such a tree to show. Their nodes are taken from what is left.
    pub fn levels_for(&mut self, tree: Tree) -> u32 {
        let (levels, nodes) = self.levels(tree);
        self.nodes_left = self.nodes_left.saturating_sub(nodes).max(LEAST_NODES);
        levels
    }

    /// How many levels of a term fit in what is left, and their nodes. Each shared one is counted
    /// once, with its multiplicity.
    fn levels(&self, term: Tree) -> (u32, usize) {
        let is_open = |tree: &Tree| self.name_of(*tree).is_none() && !self.heap.has_hole(*tree);
        let (mut level, mut nodes) = (FxHashMap::from_iter([(term, 1_usize)]), 1_usize);
        if !matches!(self.heap.kind(term), Kind::Form | Kind::Lambda) || !is_open(&term) {
            return (u32::MAX, usize::from(self.heap.value(term).is_some()));
        }
        for depth in 0.. {
            let (mut below, above) = (FxHashMap::<Tree, usize>::default(), nodes);
            for (term, copies) in level.into_iter().filter(|(term, _)| is_open(term)) {
                for part in
                    self.heap.subtrees(term).filter(|&part| self.heap.kind(part) != Kind::Word)
                {
                    nodes = nodes.saturating_add(copies);
                    let count = below.entry(part).or_default();
                    *count = count.saturating_add(copies);
                }
            }
            if nodes > self.nodes_left {
                return (depth, above);
            } else if below.is_empty() {
                break;
            }
            level = below;
        }
        (u32::MAX, nodes)
    }

    fn name_of(&self, tree: Tree) -> Option<&'a str> {
        let is_bound = |key| self.binders.get(&key).is_some_and(|&count| count > 0);
        let is_hidden = |key| {
            is_bound(key)
                || self
                    .environments
                    .iter()
                    .any(|&environment| self.heap.lookup(environment, key).is_some())
        };
        let running = || self.heap.running_function(&self.environments);
        let name = match self.heap.self_called_by(tree) {
            Some(itself) => running().filter(|_| !is_bound(itself)),
            None => self.heap.definition_name(tree).filter(|&name| Some(name) != running()),
        };
        name.filter(|name| {
            self.style.by_name
                && !self.heap.has_keyword(name)
                && !self.heap.key_of_variable(name).is_some_and(is_hidden)
        })
    }

    fn tree(&mut self, doc: &mut Doc, tree: Tree, levels: u32) {
        if !self.phrase(doc, |phrases| phrases.suits(tree).then(|| phrases.of_tree(tree, levels))) {
            self.bracketed(doc, tree, levels);
        }
    }

    pub fn bracketed(&mut self, doc: &mut Doc, tree: Tree, levels: u32) {
        let (heap, (head, tail)) = (self.heap, self.heap.parts(tree));
        deeper(|| match heap.kind(tree) {
            _ if let Some(value) = heap.value(tree) => _ = doc.integer(&value, self.style),
            // Reading the bracketed notation turns an arrow into ASCII.
            Kind::Word if heap.is_bracketed() && heap.spelling(tree) == "->" => _ = doc.text("→"),
            Kind::Variable | Kind::Word => _ = doc.text(&heap.spelling(tree)),
            Kind::Unknown => _ = doc.styled(Role::Name, &heap.name_of_unknown(tree)),
            Kind::Hole => _ = doc.styled(Role::Hole, "□"),
            Kind::Map | Kind::EmptyMap => self.map(doc, tree),
            Kind::Filled => self.context(doc, head, tail),
            _ if heap.has_hole(tree) => self.context(doc, tree, Tree::HOLE),
            Kind::Marked if heap.cell(tree).flag == 0 => {
                self.part(doc.begin(Role::Redex), head);
                doc.end();
            }
            _ if let Some(name) = self.name_of(tree) => _ = doc.styled(Role::Name, name),
            Kind::Form | Kind::Lambda if levels == 0 => _ = doc.elision(),
            Kind::Form if let Some(sugared) = heap.sugared(tree).filter(|_| self.style.by_name) => {
                self.sugar(doc, sugared, |writer, doc, part| writer.tree(doc, part, levels - 1))
            }
            Kind::Form | Kind::Lambda => {
                self.form(doc, tree, |writer, doc, part| writer.tree(doc, part, levels - 1))
            }
            Kind::End if tree == Tree::end(Bracket::Form) => _ = doc.text("()"),
            _ if self.tuples_left == 0 => _ = doc.elision(),
            _ if self.next_frame(tree).is_some() => self.continuation(doc, tree),
            _ => self.tuple(doc, tree),
        })
    }

    /// A form or a λ, with each subtree written by `write`.
    fn form(
        &mut self,
        doc: &mut Doc,
        tree: Tree,
        mut write: impl FnMut(&mut Self, &mut Doc, Tree),
    ) {
        let (heap, (head, tail)) = (self.heap, self.heap.parts(tree));
        if heap.kind(tree) == Kind::Lambda {
            match self.style.syntax {
                Syntax::Redex => doc.open("(λ ").text(&heap.spelling(head)).space(),
                _ => doc.open("(λ").text(&heap.spelling(head)).text(".").may_break(),
            };
            *self.binders.entry(heap.key(head)).or_default() += 1;
            write(self, doc, tail);
            *self.binders.entry(heap.key(head)).or_default() -= 1;
        } else {
            write(self, doc.open("("), head);
            for (index, part) in heap.elements(tail).enumerate() {
                let is_atom = heap.kind(part) < Kind::Hole;
                if index > 0 || heap.kind(head) != Kind::Word {
                    doc.space();
                } else if is_atom {
                    doc.text(" ");
                } else {
                    doc.firm_space();
                }
                write(self, doc, part);
            }
        }
        doc.close(")");
    }

    /// Sugar, with each term in it written by `write`.
    fn sugar(
        &mut self,
        doc: &mut Doc,
        sugared: Sugared,
        mut write: impl FnMut(&mut Self, &mut Doc, Tree),
    ) {
        match sugared {
            Sugared::Choice(word, [test, yes, no]) => {
                write(self, doc.open("(").text(word).firm_space(), test);
                write(self, doc.space(), yes);
                write(self, doc.space(), no);
            }
            Sugared::Binding(word, bindings, body) => {
                // Each variable is taken to hide a definition in all the terms, which is safe.
                let keys =
                    Vec::from_iter(bindings.iter().map(|&(variable, _)| self.heap.key(variable)));
                keys.iter().for_each(|&key| *self.binders.entry(key).or_default() += 1);
                doc.open("(").text(word).text(" ").open("(");
                for (index, (variable, term)) in bindings.into_iter().enumerate() {
                    if index > 0 {
                        doc.space();
                    }
                    write(
                        self,
                        doc.open("[").text(&self.heap.spelling(variable)).firm_space(),
                        term,
                    );
                    doc.close("]");
                }
                write(self, doc.close(")").space(), body);
                keys.iter().for_each(|&key| *self.binders.entry(key).or_default() -= 1);
            }
        }
        doc.close(")");
    }

    /// For frames that start with `(((□ yes) no) 0)`: that choice, with □ as its test.
    fn choice(&self, frames: &[Tree]) -> Option<Sugared> {
        let argument = |&frame: &Tree| {
            let (function, argument) = self.heap.application(frame)?;
            (function == Tree::HOLE).then_some(argument)
        };
        let [yes, no, zero] = frames.first_chunk()?.each_ref().map(argument);
        self.heap.choice(Tree::HOLE, [yes?, no?, zero?]).filter(|_| self.style.by_name)
    }

    /// `E[filling]`. The budget is spent from the hole outwards.
    fn context(&mut self, doc: &mut Doc, context: Tree, filling: Tree) {
        let (heap, most) = (self.heap, self.style.max_frames());
        let most = most.min(self.tuples_left.max(1));
        let frames: Vec<Tree> = heap.frames(context).take(most + 1).collect();
        self.tuples_left = self.tuples_left.saturating_sub(frames.len());
        let binders = frames.iter().filter(|&&frame| heap.kind(frame) == Kind::Lambda);
        let keys: Vec<u64> = binders.map(|&frame| heap.key(heap.parts(frame).0)).collect();
        keys.iter().for_each(|&key| *self.binders.entry(key).or_default() += 1);

        let is_term = !heap.has_hole(self.unmarked(filling).0);
        let (mut befores, mut after) = (Vec::new(), self.doc(filling));
        let mut rest = &frames[..frames.len().min(most)];
        while let Some(&frame) = rest.first() {
            let mut side = Doc::new();
            let write = |writer: &mut Self, side: &mut Doc, part| match part {
                Tree::HOLE => befores.push(std::mem::take(side)),
                _ => writer.part(side, part),
            };
            // A context on its own shows each frame, as the rules see it.
            let choice = self.choice(rest).filter(|_| is_term);
            rest = &rest[if choice.is_some() { 3 } else { 1 }..];
            match choice.or_else(|| heap.own_let(frame).filter(|_| self.style.by_name)) {
                Some(choice) => self.sugar(&mut side, choice, write),
                None => self.form(&mut side, frame, write),
            }
            after.append(&side);
        }
        keys.iter().for_each(|&key| *self.binders.entry(key).or_default() -= 1);
        if frames.len() > most {
            doc.elision().text("[");
            after.text("]");
        }
        befores.iter().rfold(doc, |doc, before| doc.append(before)).append(&after);
    }

    /// A tuple, and how many of its elements are part of the redex.
    fn unmarked(&self, tree: Tree) -> (Tree, usize) {
        let cell = self.heap.cell(tree);
        if cell.kind == Kind::Marked { (cell.head, cell.flag.into()) } else { (tree, 0) }
    }

    fn is_keyword(&self, tree: Tree) -> bool {
        self.heap.kind(tree) == Kind::Word && self.heap.primitive(tree).is_none()
    }

    /// For what looks like `⟨ar, N, κ⟩`: its κ.
    fn next_frame(&self, tree: Tree) -> Option<Tree> {
        let (heap, tuple) = (self.heap, self.unmarked(tree).0);
        let is_tagged =
            |tree| heap.kind(tree) == Kind::Tuple && self.is_keyword(heap.parts(tree).0);
        let is_frame = is_tagged(tuple) && heap.cell(tuple).flag == 1;
        let last = heap.elements(tuple).skip(1).take(MOST_FIELDS).last()?;
        let is_short = heap.elements(tuple).nth(MOST_FIELDS).is_none();
        let is_plain =
            heap.grammar().syntax.as_ref().is_none_or(|syntax| syntax.written.is_empty());
        (is_frame && is_short && is_plain && (self.is_keyword(last) || is_tagged(last)))
            .then_some(last)
    }

    /// κ. The frames are one group, so a long continuation does not drift to the right.
    fn continuation(&mut self, doc: &mut Doc, mut tree: Tree) {
        let mut frames = 0;
        doc.open("");
        while let Some(next) = self.next_frame(tree)
            && frames < self.style.max_frames()
            && self.tuples_left > 0
        {
            let (tuple, marked) = self.unmarked(tree);
            doc.begin(if marked > 0 { Role::Redex } else { Role::Plain }).open("⟨");
            let links: Vec<_> = self.heap.links(tuple).collect();
            for (index, link) in links[..links.len() - 1].iter().enumerate() {
                self.part(doc.text(if index > 0 { " " } else { "" }), link.head);
                doc.text(if link.flag == 1 { "," } else { "" });
            }
            doc.close("").end().space();
            (tree, frames) = (next, frames + 1);
            self.tuples_left = self.tuples_left.saturating_sub(1);
        }
        match self.next_frame(tree) {
            Some(_) => _ = doc.elision(),
            None => self.last_element(doc, tree),
        }
        (0..frames).fold(doc, |doc, _| doc.may_break().text("⟩")).close("");
    }

    /// A keyword that ends a state or a frame, such as `mt`, stands for the hole.
    fn last_element(&mut self, doc: &mut Doc, tree: Tree) {
        if self.is_keyword(tree) {
            _ = doc.styled(Role::Hole, &self.heap.spelling(tree))
        } else {
            self.part(doc, tree)
        }
    }

    fn tuple(&mut self, doc: &mut Doc, tree: Tree) {
        let (heap, (tuple, marked)) = (self.heap, self.unmarked(tree));
        let outer = self.environments.len();
        self.environments
            .extend(heap.elements(tuple).take(MOST_FIELDS).filter(|&part| heap.is_map(part)));
        self.tuples_left -= 1;
        doc.open("⟨").begin(if marked > 0 { Role::Redex } else { Role::Plain });
        let most = self.style.max_frames().max(MOST_FIELDS);
        let was_in_tuple = std::mem::replace(&mut self.is_in_tuple, true);
        let mut is_marking = true;
        let mut follows_comma = false;
        for (index, link) in heap.links(tuple).take(most + 1).enumerate() {
            if index == marked && std::mem::take(&mut is_marking) {
                doc.end();
            }
            if index > 0 {
                doc.text(if follows_comma { "," } else { "" }).space();
            }
            if index == most {
                doc.elision();
            } else if heap.kind(link.tail) == Kind::End && follows_comma {
                self.last_element(doc, link.head);
            } else {
                self.part(doc, link.head);
            }
            follows_comma = link.flag == 1;
        }
        if is_marking {
            doc.end();
        }
        doc.close("⟩");
        self.environments.truncate(outer);
        self.is_in_tuple = was_in_tuple;
    }

    fn map(&mut self, doc: &mut Doc, map: Tree) {
        match &mut self.maps {
            Some(maps) if self.heap.needs_a_name(map) => {
                _ = doc.append(&maps.mention(self.heap, map))
            }
            _ => self.extension(doc, None, &self.heap.bindings(map)),
        }
    }
}
