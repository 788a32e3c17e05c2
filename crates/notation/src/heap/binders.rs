//! The binders of a language of one's own. Such a form is a list like any other, and its tag says
//! which of its parts bind in which.

use super::Heap;
use crate::{Binder, Bracket, Kind, Role, Tree, Trees, deeper};
use smallvec::{SmallVec, smallvec};

/// A part of a binder.
pub struct Scope {
    /// The part.
    pub tree: Tree,
    /// What it is.
    pub role: Role,
    /// The variables that the binder binds in it.
    pub variables: Trees,
}

impl Heap {
    /// What the parts of a form do with names, if its tag has that declared.
    #[inline(always)]
    pub(crate) fn binder(&self, tree: Tree) -> Option<&Binder> {
        let first = (self.kind(tree) == Kind::Form).then(|| self.cell(self.cell(tree).head))?;
        let is_declared = first.flag > 0 && first.kind == Kind::Word;
        is_declared.then(|| &self.classes.shapes.binders[usize::from(first.flag) - 1].1)
    }

    /// Whether a tree is a λ or a declared binder.
    pub fn binds(&self, tree: Tree) -> bool {
        self.kind(tree) == Kind::Lambda || self.binder(tree).is_some()
    }

    /// The parts of a λ or of a declared binder. Any other tree has none.
    pub fn scopes(&self, tree: Tree) -> SmallVec<[Scope; 4]> {
        let (head, tail) = self.parts(tree);
        if self.kind(tree) == Kind::Lambda {
            return smallvec![
                Scope { tree: head, role: Role::Binds, variables: Trees::new() },
                Scope { tree: tail, role: Role::Term, variables: self.variables_in(head) },
            ];
        }
        let mut scopes = SmallVec::new();
        let Some(binder) = self.binder(tree) else { return scopes };
        for (tree, part) in self.elements(tail).zip(binder) {
            let mut variables = Trees::new();
            for (place, (other, binding)) in self.elements(tail).zip(binder).enumerate() {
                if part.under >> place & 1 == 1 {
                    self.declared(other, binding.role, &mut variables);
                }
            }
            scopes.push(Scope { tree, role: part.role, variables });
        }
        scopes
    }

    /// The variables that a λ or a binder binds, in order.
    pub fn bound_by(&self, tree: Tree) -> Vec<Tree> {
        let mut all: Vec<Tree> = Vec::new();
        for variable in self.scopes(tree).into_iter().flat_map(|scope| scope.variables) {
            if !all.contains(&variable) {
                all.push(variable);
            }
        }
        all
    }

    /// The variables of a variable, a list of them or a pattern.
    pub fn variables_in(&self, pattern: Tree) -> Trees {
        let mut found = Trees::new();
        self.declared(pattern, Role::Binds, &mut found);
        found
    }

    /// Adds the variables of a part that binds: all of a pattern's, or those that a list exports.
    pub(crate) fn declared(&self, part: Tree, role: Role, found: &mut Trees) {
        let part = self.follow(part);
        if self.kind(part) == Kind::Variable && role != Role::Term {
            found.push(part);
        } else if role != Role::Term {
            let parts = self.elements(part).zip(self.roles(part));
            for (inner, _) in parts.filter(|(_, role)| *role != Role::Label) {
                deeper(|| self.declared(inner, role, found));
            }
        } else {
            for element in self.elements(part).map(|element| self.follow(element)) {
                let parts = self.elements(element).zip(self.roles(element));
                for (inner, role) in parts.filter(|(_, role)| *role == Role::Exports) {
                    self.declared(inner, role, found);
                }
            }
        }
    }

    /// The role of each element of a list, its tag too.
    fn roles(&self, list: Tree) -> impl Iterator<Item = Role> {
        let declared = self.binder(list).into_iter().flatten().map(|part| part.role);
        [Role::Term].into_iter().chain(declared).chain(std::iter::repeat(Role::Term))
    }

    /// A form that has just been built, with its bound variables no longer marked as free.
    #[inline]
    pub fn sealed(&mut self, form: Tree) -> Tree {
        if self.binder(form).is_some() {
            let mut free = 0;
            for scope in self.scopes(form).into_iter().filter(|scope| scope.role == Role::Term) {
                let bits = self.cell(scope.tree).extra;
                free |= scope
                    .variables
                    .iter()
                    .fold(bits, |bits, &variable| self.without_bit(bits, variable, scope.tree));
            }
            self.cells[form.0 as usize].extra = free;
        }
        form
    }

    /// A λ or a binder with other parts.
    pub(crate) fn with_parts(&mut self, tree: Tree, parts: &[Tree]) -> Tree {
        if self.kind(tree) == Kind::Lambda {
            return self.lambda_within(parts[0], parts[1], !0, self.cell(tree).flag);
        }
        let rest = self.list(Bracket::Form, parts, false);
        self.cons(Bracket::Form, self.cell(tree).head, false, rest)
    }

    /// A λ or a binder that binds `new` in the place of `old`. It must not have `new` free.
    pub fn renamed(&mut self, tree: Tree, old: Tree, new: Tree) -> Tree {
        let binding = self.binder(tree).into_iter().flatten().fold(0, |all, part| all | part.under);
        let mut parts = Vec::new();
        for (index, scope) in self.scopes(tree).into_iter().enumerate() {
            let mut part = scope.tree;
            if scope.role == Role::Binds || binding >> index & 1 == 1 {
                part = self.redeclared(part, scope.role, old, new);
            }
            if scope.variables.iter().any(|&variable| self.key(variable) == self.key(old)) {
                part = self.substitute(part, old, new);
            }
            parts.push(part);
        }
        let form = self.with_parts(tree, &parts);
        self.sealed(form)
    }

    /// A part that binds, with `new` for `old` among the variables that it [declares](Heap::declared).
    fn redeclared(&mut self, part: Tree, role: Role, old: Tree, new: Tree) -> Tree {
        if role != Role::Term {
            return self.substitute(part, old, new);
        }
        let mut list = part;
        for (index, mut element) in Vec::from_iter(self.elements(part)).into_iter().enumerate() {
            let parts = Vec::from_iter(self.elements(element).zip(self.roles(element)).enumerate());
            for (at, (inner, _)) in
                parts.into_iter().filter(|(_, (_, role))| *role == Role::Exports)
            {
                let inner = self.substitute(inner, old, new);
                element = self.replace(element, at, inner);
                list = self.replace(list, index, element);
            }
        }
        list
    }
}
