//! Small changes to an instance that did something rare.

use super::campaign::Campaign;
use iswim_notation::{Kind, Path, ShapeId, Tree};

/// An instance with more parts than this is only made smaller.
const MOST_PARTS: usize = 90;
/// How many forms are drawn in search of one that has a variable and two terms.
const DRAWS: usize = 12;

/// What is done to one part.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// It is derived anew, all or below its first form.
    Redo,
    /// It gives way to a small tree of the grammar.
    Regrow,
    /// It is put inside a new form.
    Wrap,
    /// It gives way to a part of the same instance, or of another.
    Graft,
    /// Some of its own parts that are alike become one variable, which a new form binds.
    Share,
}

impl Campaign<'_> {
    pub fn varied(&mut self, change: Change) -> Option<Tree> {
        let size = 1 + self.chance.below(6) as u32;
        self.chance.renew(size);
        let instance = self.stock.choose(&mut self.chance)?;
        let parts = self.given_parts(instance);
        let (path, part) = self.chance.any_of(&parts)?;
        let sort = self.sort_at(instance, path, *part)?;
        let heap = self.engine.heap_mut();
        let new = match change {
            _ if parts.len() >= MOST_PARTS => self.chance.tree(heap, sort, 1),
            Change::Redo if self.chance.one_in(3) => self.chance.idiom(heap, sort),
            Change::Redo => heap.unknown(sort),
            Change::Regrow => self.chance.tree(heap, sort, size),
            Change::Wrap => self.wrapped(*part, sort)?,
            Change::Graft => self.graft(instance, sort)?,
            Change::Share => self.shared(*part, sort)?,
        };
        let values = self.engine.heap_mut().with_part_at(instance, path, new);
        let values = self.without_derived(values);
        if self.engine.heap().is_open(new) { self.made_up(values) } else { Some(values) }
    }

    /// A form of a sort, with unknowns for its parts.
    fn new_form(&mut self, sort: ShapeId) -> Tree {
        let heap = self.engine.heap_mut();
        if self.chance.one_in(2) {
            self.chance.idiom(heap, sort)
        } else {
            self.chance.form(heap, sort)
        }
    }

    /// The unknowns of a form that a part of this sort can stand for.
    fn places_for(&self, part: Tree, sort: ShapeId, form: Tree) -> Vec<Path> {
        let heap = self.engine.heap();
        let fits = |inner: Tree| {
            heap.kind(inner) == Kind::Unknown
                && heap.is(part, heap.shape_of_unknown(inner))
                && self.chance.may_move(heap, part, sort, heap.shape_of_unknown(inner))
        };
        let positions = heap.positions(form).into_iter();
        positions.filter(|&(_, inner)| fits(inner)).map(|(path, _)| path).collect()
    }

    fn wrapped(&mut self, part: Tree, sort: ShapeId) -> Option<Tree> {
        let form = self.new_form(sort);
        let places = self.places_for(part, sort, form);
        Some(self.engine.heap_mut().with_part_at(form, self.chance.any_of(&places)?, part))
    }

    /// A part of some instance, which may be of a value that was derived: the next state, say.
    fn graft(&mut self, instance: Tree, sort: ShapeId) -> Option<Tree> {
        let donor =
            if self.chance.one_in(2) { self.stock.choose(&mut self.chance)? } else { instance };
        let heap = self.engine.heap();
        let mut parts = heap.positions(donor);
        parts.retain(|(path, part)| !path.is_empty() && heap.is(*part, sort));
        let (path, part) = self.chance.any_of(&parts)?;
        let from = self.sort_at(donor, path, *part)?;
        self.chance.may_move(self.engine.heap(), *part, from, sort).then_some(*part)
    }

    /// A substitution, undone: `f (g 1) (g 2)` may become `let x = g 1 in f x x`.
    fn shared(&mut self, mut body: Tree, sort: ShapeId) -> Option<Tree> {
        let heap = self.engine.heap_mut();
        let mut parts = heap.positions(body);
        parts.retain(|(path, part)| !path.is_empty() && heap.is(*part, sort));
        let &(_, value) = self.chance.any_of(&parts)?;
        let name = self.chance.variable_of(heap, sort)?;
        for (path, part) in &parts {
            if heap.class(*part) == heap.class(value) {
                body = heap.with_part_at(body, path, name);
            }
        }
        for _ in 0..DRAWS {
            let form = self.new_form(sort);
            let (terms, mut names) =
                (self.places_for(body, sort, form), self.places_for(name, sort, form));
            names.retain(|place| !terms.contains(place));
            if let ([binder], [first, second]) = (&names[..], &terms[..]) {
                let (heap, is_swapped) = (self.engine.heap_mut(), self.chance.one_in(2));
                let places =
                    if is_swapped { [binder, second, first] } else { [binder, first, second] };
                let parts = places.into_iter().zip([name, value, body]);
                return Some(
                    parts.fold(form, |form, (place, part)| heap.with_part_at(form, place, part)),
                );
            }
        }
        None
    }
}
