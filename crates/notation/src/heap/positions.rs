//! The parts of a tree by their paths, for whatever edits trees without knowing their grammar.

use super::Heap;
use crate::{Kind, Tree, Trees, is_tag};
use smallvec::{SmallVec, smallvec};

/// The way down to a part: a place among the children of each tree that it is in.
pub type Path = SmallVec<[usize; 8]>;

/// No more positions than this are listed.
const MOST_POSITIONS: usize = 2000;

impl Heap {
    /// A list's elements, a λ's variable and body, or a map's values.
    pub fn children(&self, tree: Tree) -> Trees {
        match self.kind(tree) {
            Kind::Lambda => smallvec![self.parts(tree).0, self.parts(tree).1],
            Kind::Map => self.bindings(tree).into_iter().map(|(_, value)| value).collect(),
            Kind::Form | Kind::Tuple | Kind::Arguments => self.elements(tree).collect(),
            _ => Trees::new(),
        }
    }

    /// A tree and all its parts but for tags, the outermost first.
    pub fn positions(&self, tree: Tree) -> Vec<(Path, Tree)> {
        let mut all = Vec::with_capacity(32);
        all.push((Path::new(), tree));
        for at in 0..MOST_POSITIONS {
            let Some(&(_, tree)) = all.get(at) else { break };
            let tags = usize::from(self.tag(tree).is_some());
            for (index, child) in self.children(tree).into_iter().enumerate().skip(tags) {
                let mut path = Path::from_slice(&all[at].0);
                path.push(index);
                all.push((path, child));
            }
        }
        all
    }

    /// A tree with another part at the end of a path.
    pub fn with_part_at(&mut self, tree: Tree, path: &[usize], part: Tree) -> Tree {
        let Some((&index, rest)) = path.split_first() else { return part };
        let mut children = self.children(tree);
        let Some(child) = children.get_mut(index) else { return tree };
        *child = self.with_part_at(*child, rest, part);
        match self.kind(tree) {
            Kind::Lambda if matches!(self.kind(children[0]), Kind::Variable | Kind::Unknown) => {
                self.lambda(children[0], children[1])
            }
            Kind::Lambda => tree,
            Kind::Map => self.bind(tree, self.bindings(tree)[index].0, children[index]),
            _ => {
                let list = self.replace(tree, index, children[index]);
                self.sealed(list)
            }
        }
    }

    /// A list or a map without one of its children.
    pub fn without_child(&mut self, tree: Tree, index: usize) -> Tree {
        let others = |(at, _): &(usize, _)| *at != index;
        match self.bracket(tree) {
            _ if self.kind(tree) == Kind::Map => {
                let bindings =
                    self.bindings(tree).into_iter().enumerate().filter(|(at, _)| *at != index);
                bindings.fold(Tree::EMPTY_MAP, |map, (_, (key, value))| self.bind(map, key, value))
            }
            // A form that has a tag has just so many parts.
            Some(bracket)
                if !self.tag(tree).is_some_and(|tag| {
                    is_tag(tag) && (index == 0 || Some(tag) != crate::list_tag().word())
                }) =>
            {
                let elements = Vec::from_iter(
                    self.elements(tree).enumerate().filter(others).map(|(_, element)| element),
                );
                self.list(bracket, &elements, self.kind(tree) == Kind::Tuple)
            }
            _ => tree,
        }
    }
}
