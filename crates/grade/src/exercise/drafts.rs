//! Random programs and questions in any grammar, from the checker's generator, and small changes to them.

use super::typed;
use iswim_notation::{Bracket, Heap, Kind, Pattern, ShapeId, Shapes, Tree};
use iswim_rewrite::{Chance, Engine, Rules, Sort, is_written};
use iswim_syntax::{Op, Source};
use std::sync::Arc;

/// The most atoms in a part that is made up.
const LARGEST_PART: usize = 9;

/// A draft is a list of the parts that a question gives, or else of a program alone.
pub struct Drafts {
    /// Its heap holds them.
    pub engine: Engine,
    pub chance: Chance,
    /// The place of that question's judgment among the file's, and the sorts of those parts.
    judgment: Option<usize>,
    sorts: Vec<Sort>,
    /// Whether its programs are those of ISWIM, and whether they have other forms too.
    is_iswim: bool,
    adds_forms: bool,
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
        let is_new = |word: &Pattern| word.word().and_then(Op::from_symbol).is_none();
        let mut forms =
            grammar.terms().alternatives.iter().filter(|(form, _)| is_iswim && is_written(form));
        let adds_forms = forms.any(|(form, _)| grammar.keywords(form).any(is_new));
        Drafts { engine, chance, judgment, sorts, is_iswim, adds_forms }
    }

    pub fn heap(&mut self) -> &mut Heap {
        self.engine.heap_mut()
    }

    /// A small one, whose maps are empty. If it can be, it is one whose question has an answer.
    pub fn first(&mut self) -> Tree {
        let (heap, chance) = (self.engine.heap_mut(), &mut self.chance);
        let part =
            |sort: &Sort| if sort.is_map { Tree::EMPTY_MAP } else { heap.unknown(sort.shape) };
        let parts = Vec::from_iter(self.sorts.iter().map(part));
        let open = heap.list(Bracket::Arguments, &parts, false);
        let filled = chance.filled(heap, open);
        (0..LARGEST_PART).find_map(|_| self.derived(open)).unwrap_or(filled)
    }

    /// A draft to try after another, for an exercise of about so many steps. Few changes to an ISWIM program
    /// leave it sensible, so there it is a new one.
    pub fn after(&mut self, draft: Tree, steps: usize) -> Option<Tree> {
        if !self.is_iswim {
            return self.changed(draft);
        }
        let (last, heap) = (self.sorts.len() - 1, self.engine.heap_mut());
        let program =
            typed::program(heap, &mut self.chance, self.sorts[last].shape, steps, self.adds_forms)?;
        Some(heap.with_part_at(draft, &[last], program))
    }

    /// One part gives way to a new tree, to a new tree around it, to another part, or to one that the rules allow.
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
        let new = match self.chance.below(4) {
            0 if self.judgment.is_some() => {
                let unknown = heap.unknown(sort);
                let open = heap.with_part_at(draft, path, unknown);
                return self.derived(open);
            }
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
        let heap = self.engine.heap();
        let mut parts = heap.elements(changed).zip(&self.sorts);
        parts.all(|(part, sort)| heap.is(part, sort.shape)).then_some(changed)
    }

    /// A draft with its unknowns filled in by a random derivation of its question.
    fn derived(&mut self, open: Tree) -> Option<Tree> {
        let (question, size) = (self.question(open)?, 1 + self.chance.below(2 * LARGEST_PART));
        self.chance.renew(size as u32);
        let solved = self.engine.make_up_judgment(question, &mut self.chance)?;
        let parts = self.engine.heap().children(solved);
        let parts = &parts[1..=self.sorts.len()];
        Some(self.heap().list(Bracket::Arguments, parts, false))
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

    pub fn lacks_own_form(&self, draft: Tree) -> bool {
        let heap = self.engine.heap();
        self.adds_forms
            && !heap.positions(draft).iter().any(|&(_, part)| typed::is_own_form(heap, part))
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
