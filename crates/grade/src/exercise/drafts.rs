//! Random programs and questions in any grammar, from the checker's generator, and small changes to them.

use super::typed;
use iswim_notation::{Bracket, Heap, Kind, ShapeId, Shapes, Tree};
use iswim_rewrite::{Chance, Engine, Rules, Sort};
use iswim_syntax::Source;
use std::sync::Arc;

/// The most atoms in a part that is made up.
const LARGEST_PART: usize = 6;

/// A draft is a list of the parts that a question gives, or else of a program alone.
pub struct Drafts {
    /// Its heap holds them.
    pub engine: Engine,
    pub chance: Chance,
    /// The place of that question's judgment among the file's, and the sorts of those parts.
    judgment: Option<usize>,
    sorts: Vec<Sort>,
    /// Whether its programs are those of ISWIM, with or without other forms.
    is_iswim: bool,
}

impl Drafts {
    /// Questions about a judgment; or else programs. Those too are questions if the file's first judgment
    /// is about a program, so that they can be chosen to have a type.
    pub fn new(rules: &Arc<Rules>, seed: u64, judgment: Option<usize>) -> Drafts {
        let (grammar, form) = (&rules.grammar, rules.judgments.get(judgment.unwrap_or(0)));
        let slots = form.iter().flat_map(|form| form.parts());
        let mut sorts = Vec::from_iter(slots.filter_map(|slot| grammar.sort_of(slot)).cloned());
        // A question asks for the last part, unless that is all that it is about.
        if sorts.iter().rev().skip(1).any(|sort| !sort.is_map) {
            sorts.pop();
        }
        let is_about_program = sorts.last().is_some_and(|sort| sort.shape == grammar.terms().shape);
        let judgment = judgment.or(is_about_program.then_some(0));
        let sorts = if judgment.is_some() { sorts } else { vec![grammar.terms().clone()] };
        let (engine, chance) = (Engine::new(rules.clone()), Chance::new(rules, seed));
        let has_iswim = rules.parse_term(&Source::new("", "((λx.x) (λx.x))")).is_ok();
        let is_iswim =
            grammar.syntax.is_bracketed && has_iswim && (judgment.is_none() || is_about_program);
        Drafts { engine, chance, judgment, sorts, is_iswim }
    }

    pub fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }

    /// A small one, whose maps are empty.
    pub fn first(&mut self) -> Tree {
        let mut parts = Vec::new();
        for sort in self.sorts.clone() {
            parts.push(if sort.is_map { Tree::EMPTY_MAP } else { self.made_up(sort.shape) });
        }
        self.heap().list(Bracket::Arguments, &parts, false)
    }

    /// A draft to try after another, for an exercise of about so many steps. Few changes to an ISWIM program
    /// leave it sensible, so there it is a new one.
    pub fn after(&mut self, draft: Tree, steps: usize) -> Option<Tree> {
        if !self.is_iswim {
            return self.changed(draft);
        }
        let (last, heap) = (self.sorts.len() - 1, self.engine.heap_mut());
        let program = typed::program(heap, &mut self.chance, self.sorts[last].shape, steps)?;
        Some(heap.with_part_at(draft, &[last], program))
    }

    /// One part gives way to a new tree, to a new tree around it, or to another part.
    fn changed(&mut self, draft: Tree) -> Option<Tree> {
        let (rules, heap) = (self.engine.rules().clone(), self.engine.heap_mut());
        let parts = heap.positions(draft);
        let &(ref path, part) = self.chance.any_of(&parts[1..])?;
        // All sorts of variables have the same trees, and only a name shows which one it is of.
        let is_variable = heap.kind(part) == Kind::Variable;
        let mut sorts = Vec::from_iter(&rules.grammar.sorts);
        sorts.retain(|sort| !sort.is_map && heap.is(part, sort.shape));
        sorts.retain(|sort| !is_variable || self.chance.has_name(heap, sort.shape, part));
        let sort = self.chance.any_of(&sorts)?.shape;
        let new = match self.chance.below(3) {
            1 if !is_variable => {
                let around = self.made_up(sort);
                let places = self.heap().positions(around);
                let (place, _) = self.chance.any_of(&places[1..])?;
                self.heap().with_part_at(around, place, part)
            }
            2 if !is_variable => self.chance.any_of(&parts[1..])?.1,
            _ => self.made_up(sort),
        };
        let changed = self.heap().with_part_at(draft, path, new);
        self.is_of_grammar(changed).then_some(changed)
    }

    fn is_of_grammar(&self, draft: Tree) -> bool {
        let heap = self.engine.heap();
        heap.elements(draft).zip(&self.sorts).all(|(part, sort)| heap.is(part, sort.shape))
    }

    /// Its integers are mostly digits. The checker likes 0 and 1, which would hide a student's slip.
    fn made_up(&mut self, sort: ShapeId) -> Tree {
        let size = 1 + self.chance.below(LARGEST_PART) as u32;
        self.chance.renew(size);
        let heap = self.engine.heap_mut();
        let mut tree = self.chance.tree(heap, sort, size);
        for (path, part) in heap.positions(tree) {
            if heap.small_value(part).is_some() && !self.chance.one_in(8) {
                let digit = heap.integer(2 + self.chance.below(8) as i64);
                tree = heap.with_part_at(tree, &path, digit);
            }
        }
        tree
    }

    pub fn program(&self, draft: Tree) -> Tree {
        self.engine.heap().elements(draft).last().unwrap_or(draft)
    }

    /// The judgment that a draft is the start of, with unknowns for the rest.
    pub fn question(&mut self, draft: Tree) -> Option<Tree> {
        let (rules, heap) = (self.engine.rules().clone(), self.engine.heap_mut());
        let form = &rules.judgments[self.judgment?];
        let mut parts = vec![heap.word(form.tag()?)];
        parts.extend(heap.elements(draft));
        parts.resize_with(form.parts().len(), || heap.unknown(Shapes::ANY));
        Some(heap.list(Bracket::Form, &parts, false))
    }
}
