//! Contexts, as shared lists of frames with the innermost first. So `E[(□ N)]` is a push or a pop,
//! and `⟨cont, E⟩` copies nothing.

use super::Heap;
use crate::{Class, Kind, ShapeId, ShapeSet, Tree};

impl Heap {
    /// Whether a tree is a context.
    #[inline(always)]
    pub fn has_hole(&self, tree: Tree) -> bool {
        !self.classes.facts(self.class(tree)).filled.is_empty()
    }

    /// From E to `E[frame]`.
    #[inline(always)]
    pub fn push(&mut self, context: Tree, frame: Tree) -> Tree {
        if context == Tree::HOLE { frame } else { self.join(Kind::Context, frame, context, 0) }
    }

    /// From `E[frame]` to the frame and E.
    #[inline(always)]
    pub fn pop(&self, context: Tree) -> (Tree, Tree) {
        if self.kind(context) == Kind::Context {
            self.parts(context)
        } else {
            (context, Tree::HOLE)
        }
    }

    /// The frames of a context, innermost first.
    pub fn frames(&self, mut context: Tree) -> impl Iterator<Item = Tree> {
        std::iter::from_fn(move || {
            let (frame, outer) = self.pop(context);
            (std::mem::replace(&mut context, outer) != Tree::HOLE).then_some(frame)
        })
    }

    /// The parts of a form or a λ in which a hole can be.
    #[inline(always)]
    pub fn subtrees(&self, tree: Tree) -> impl Iterator<Item = Tree> + Clone {
        // The cell whose first part is next; or the λ whose body is.
        let mut link =
            Some(tree).filter(|&tree| matches!(self.kind(tree), Kind::Form | Kind::Lambda));
        std::iter::from_fn(move || {
            let cell = self.cell(link?);
            link = Some(cell.tail).filter(|_| cell.kind == Kind::Form);
            match cell.kind {
                Kind::Form => Some(cell.head),
                Kind::Lambda => Some(cell.tail),
                _ => None,
            }
        })
    }

    /// The place of the hole among a frame's [subtrees](Heap::subtrees), and the one that has it.
    #[inline(always)]
    pub fn hole_in(&self, frame: Tree) -> (usize, Tree) {
        self.subtrees(frame).enumerate().find(|&(_, part)| self.has_hole(part)).unwrap_or_default()
    }

    /// `E[t]`, where t may be a context too.
    #[inline]
    pub fn plug(&mut self, mut context: Tree, mut filling: Tree) -> Tree {
        match self.kind(filling) {
            Kind::Hole => context,
            Kind::Context if context != Tree::HOLE => {
                let frames: Vec<Tree> = self.frames(filling).collect();
                frames.into_iter().rfold(context, |context, frame| self.push(context, frame))
            }
            _ if self.has_hole(filling) => self.push(context, filling),
            _ => {
                while context != Tree::HOLE {
                    let frame;
                    (frame, context) = self.pop(context);
                    filling = self.replace(frame, self.hole_in(frame).0, filling);
                }
                filling
            }
        }
    }

    /// A form that was built around a context, as a list of frames. Any other tree is as it was.
    pub fn settle(&mut self, mut tree: Tree) -> Tree {
        let mut context = Tree::HOLE;
        while matches!(self.kind(tree), Kind::Form | Kind::Lambda) && self.has_hole(tree) {
            let (index, inner) = self.hole_in(tree);
            let frame =
                if inner == Tree::HOLE { tree } else { self.replace(tree, index, Tree::HOLE) };
            (context, tree) = (self.push(context, frame), inner);
        }
        self.plug(context, tree)
    }

    /// A context as its outermost form, around the rest of it. Any other tree is as it was.
    pub fn unsettle(&mut self, context: Tree) -> Tree {
        if self.kind(context) != Kind::Context {
            return context;
        }
        let mut frames: Vec<Tree> = self.frames(context).collect();
        let outermost = frames.pop().unwrap_or_default();
        let inner =
            frames.into_iter().rfold(Tree::HOLE, |context, frame| self.push(context, frame));
        self.replace(outermost, self.hole_in(outermost).0, inner)
    }

    /// Whether some context in the hole of this one would make it of a sort.
    #[inline]
    pub fn can_become(&self, context: Tree, sort: ShapeId) -> bool {
        self.classes.facts(self.class(context)).filled.iter().any(|shapes| shapes.contains(sort))
    }

    /// The class and the shapes of a context of class `inner` within a frame, without building it.
    pub fn within(&mut self, inner: Class, frame: Tree) -> (Class, &ShapeSet) {
        let class = self.classes.join(Kind::Context, inner, self.class(frame));
        (class, &self.classes.facts(class).shapes)
    }
}
