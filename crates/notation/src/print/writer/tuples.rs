//! Tuples: states, closures, stacks and continuations.

use super::Writer;
use crate::{Kind, Tree};
use iswim_syntax::{Doc, Role};

/// A longer tuple is a stack, and not a frame or a closure.
const MOST_FIELDS: usize = 8;

impl Writer<'_> {
    pub(super) fn tuple(&mut self, doc: &mut Doc, tree: Tree) {
        if self.budget.holders_left() == 0 {
            doc.elision();
        } else if self.outer_frames(tree).is_some() {
            self.continuation(doc, tree);
        } else {
            self.plain_tuple(doc, tree);
        }
    }

    /// A tuple without its mark, and how many of its first elements are part of the redex.
    pub(super) fn unmarked(&self, tree: Tree) -> (Tree, usize) {
        let cell = self.heap.cell(tree);
        if cell.kind == Kind::Marked { (cell.head, cell.flag.into()) } else { (tree, 0) }
    }

    fn is_keyword(&self, tree: Tree) -> bool {
        self.heap.kind(tree) == Kind::Word && self.heap.primitive(tree).is_none()
    }

    fn is_tagged(&self, tree: Tree) -> bool {
        self.heap.kind(tree) == Kind::Tuple && self.is_keyword(self.heap.parts(tree).0)
    }

    /// For what looks like `⟨ar, N, κ⟩`: its κ.
    fn outer_frames(&self, tree: Tree) -> Option<Tree> {
        let (heap, tuple) = (self.heap, self.unmarked(tree).0);
        let is_frame = self.is_tagged(tuple)
            && heap.has_comma(tuple)
            && heap.elements(tuple).nth(MOST_FIELDS).is_none();
        let has_spellings =
            heap.grammar().syntax.as_ref().is_some_and(|syntax| !syntax.written.is_empty());
        if !is_frame || has_spellings {
            return None;
        }
        let last = heap.elements(tuple).skip(1).last()?;
        (self.is_keyword(last) || self.is_tagged(last)).then_some(last)
    }

    /// κ. The frames are one group, so a long continuation does not drift to the right.
    fn continuation(&mut self, doc: &mut Doc, mut tree: Tree) {
        let mut frames = 0;
        doc.open("");
        while let Some(outer) = self.outer_frames(tree)
            && frames < self.style.max_frames()
            && self.budget.holders_left() > 0
        {
            self.start_of_frame(doc, tree);
            self.budget.take_holders(1);
            tree = outer;
            frames += 1;
        }
        if self.outer_frames(tree).is_some() {
            doc.elision();
        } else {
            self.last_element(doc, tree);
        }
        for _ in 0..frames {
            doc.may_break().text("⟩");
        }
        doc.close("");
    }

    /// `⟨ar, N, `
    fn start_of_frame(&mut self, doc: &mut Doc, frame: Tree) {
        let (tuple, marked) = self.unmarked(frame);
        doc.begin(if marked > 0 { Role::Redex } else { Role::Plain }).open("⟨");
        let links: Vec<_> = self.heap.links(tuple).collect();
        for (index, link) in links[..links.len() - 1].iter().enumerate() {
            if index > 0 {
                doc.text(" ");
            }
            self.part(doc, link.head);
            if link.flag == 1 {
                doc.text(",");
            }
        }
        doc.close("").end().space();
    }

    /// A keyword that ends a state or a frame, such as `mt`, stands for the hole.
    fn last_element(&mut self, doc: &mut Doc, tree: Tree) {
        if self.is_keyword(tree) {
            doc.styled(Role::Hole, &self.heap.spelling(tree));
        } else {
            self.part(doc, tree);
        }
    }

    /// A map in a tuple is taken to be the environment of its other parts.
    fn plain_tuple(&mut self, doc: &mut Doc, tree: Tree) {
        let (heap, (tuple, marked)) = (self.heap, self.unmarked(tree));
        self.budget.take_holders(1);
        let outer_environments = self.in_scope.environments.len();
        let maps = heap.elements(tuple).take(MOST_FIELDS).filter(|&part| heap.is_map(part));
        self.in_scope.environments.extend(maps);
        let was_in_tuple = std::mem::replace(&mut self.is_in_tuple, true);

        doc.open("⟨");
        self.elements(doc, tuple, marked);
        doc.close("⟩");

        self.is_in_tuple = was_in_tuple;
        self.in_scope.environments.truncate(outer_environments);
    }

    /// The first `marked` of them are part of the redex.
    fn elements(&mut self, doc: &mut Doc, tuple: Tree, marked: usize) {
        let (heap, most) = (self.heap, self.style.max_frames().max(MOST_FIELDS));
        let mut is_in_redex = marked > 0;
        if is_in_redex {
            doc.begin(Role::Redex);
        }
        let mut follows_comma = false;
        for (index, link) in heap.links(tuple).take(most + 1).enumerate() {
            if is_in_redex && index == marked {
                doc.end();
                is_in_redex = false;
            }
            if index > 0 {
                doc.text(if follows_comma { "," } else { "" }).space();
            }
            if index == most {
                doc.elision();
            } else if follows_comma && heap.kind(link.tail) == Kind::End {
                self.last_element(doc, link.head);
            } else {
                self.part(doc, link.head);
            }
            follows_comma = link.flag == 1;
        }
        if is_in_redex {
            doc.end();
        }
    }
}
