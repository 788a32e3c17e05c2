//! The parts of a tree by their paths, for whatever edits trees without knowing their grammar.

use super::Heap;
use crate::{Kind, Tree, is_tag};

/// No more positions than this are listed.
const MOST_POSITIONS: usize = 2000;

impl Heap {
    /// A list's elements, a λ's variable and body, or a map's values.
    pub fn children(&self, tree: Tree) -> Vec<Tree> {
        match self.kind(tree) {
            Kind::Lambda => vec![self.parts(tree).0, self.parts(tree).1],
            Kind::Map => self.bindings(tree).into_iter().map(|(_, value)| value).collect(),
            Kind::Form | Kind::Tuple | Kind::Arguments => self.elements(tree).collect(),
            _ => Vec::new(),
        }
    }

    /// A tree and all its parts but for tags, the outermost first. A path has a place among each's children.
    pub fn positions(&self, tree: Tree) -> Vec<(Vec<usize>, Tree)> {
        let mut all = vec![(Vec::new(), tree)];
        for at in 0..MOST_POSITIONS {
            let Some((path, tree)) = all.get(at).cloned() else { break };
            let is_a_part = |&(index, child): &(usize, Tree)| {
                index > 0 || self.kind(child) != Kind::Word || !self.tag(tree).is_some_and(is_tag)
            };
            all.extend(
                self.children(tree)
                    .into_iter()
                    .enumerate()
                    .filter(is_a_part)
                    .map(|(index, child)| ([&path[..], &[index]].concat(), child)),
            );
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
                    is_tag(tag) && (index == 0 || Some(tag) != crate::concrete::list_tag().word())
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
