//! A tree in the forms that a file declares, as a *phrase*: the production that prints each part of it.

use super::writer::Writer;
use crate::concrete::{Meaning, ProductionId, part_in};
use crate::pattern::is_list_tag;
use crate::{ConcreteSyntax, Heap, Kind, Node, Pattern, SortId, Tree, deeper};
use iswim_syntax::Doc;

/// A phrase's place among [`Phrases`].
pub type PhraseId = usize;

pub enum Phrase {
    /// A variable, a keyword or an integer.
    Word(Doc),
    /// What no operator can take apart: a tuple, a name, `…`.
    Closed(Doc),
    /// A part of the redex.
    Marked(PhraseId),
    /// The innermost frames of a context, without the rest.
    Cut(PhraseId),
    List(Vec<PhraseId>),
    Form(ProductionId, Vec<PhraseId>),
}

/// A tree, and if it is a frame, what is in its hole. So a context is seen from the outside in.
#[derive(Clone, Copy)]
struct View {
    tree: Tree,
    hole: Option<usize>,
}

/// What a part of a template has matched.
#[derive(Clone)]
enum Matched {
    One(View),
    List(Vec<View>),
}

pub struct Phrases<'w, 'a> {
    writer: &'w mut Writer<'a>,
    heap: &'a Heap,
    syntax: &'a ConcreteSyntax,
    holes: Vec<View>,
    pub all: Vec<Phrase>,
}

impl<'w, 'a> Phrases<'w, 'a> {
    pub fn new(writer: &'w mut Writer<'a>, syntax: &'a ConcreteSyntax) -> Self {
        Phrases { heap: writer.heap, writer, syntax, holes: Vec::new(), all: Vec::new() }
    }

    fn add(&mut self, phrase: Phrase) -> PhraseId {
        self.all.push(phrase);
        self.all.len() - 1
    }

    /// Whether a tree is printed as a phrase, and not in the bracketed notation.
    pub fn suits(&self, tree: Tree) -> bool {
        let is_context = matches!(self.heap.kind(tree), Kind::Filled | Kind::Context);
        is_context && !self.syntax.is_bracketed
            || self.is_list(tree)
            || self.spelling(View { tree, hole: None }).is_some()
    }

    fn is_list(&self, tree: Tree) -> bool {
        self.heap.tag(tree).is_some_and(is_list_tag)
    }

    pub fn of_tree(&mut self, tree: Tree, levels: u32) -> PhraseId {
        self.of_view(View { tree, hole: None }, levels)
    }

    /// A tree that is not a part of a term, and so is cut on its own.
    fn on_its_own(&mut self, tree: Tree) -> PhraseId {
        let levels = self.writer.levels_for(tree);
        self.of_tree(tree, levels)
    }

    fn elision(&mut self) -> PhraseId {
        self.add(Phrase::Closed(Doc::new().elision().clone()))
    }

    fn of_view(&mut self, view: View, levels: u32) -> PhraseId {
        let (heap, (head, tail)) = (self.heap, self.heap.parts(view.tree));
        deeper(|| match heap.kind(view.tree) {
            Kind::Filled if !self.syntax.is_bracketed => self.context(head, tail),
            Kind::Context if !self.syntax.is_bracketed => self.context(view.tree, Tree::HOLE),
            Kind::Marked if heap.cell(view.tree).flag == 0 => {
                let marked = self.on_its_own(head);
                self.add(Phrase::Marked(marked))
            }
            Kind::Map if let Some(phrase) = self.map(view.tree) => phrase,
            Kind::Form if levels == 0 && view.hole.is_none() => self.elision(),
            _ if self.is_list(view.tree) => self.list(&self.elements(view)[1..], view, levels),
            _ if let Some((production, parts)) = self.spelling(view) => {
                self.form(production, parts, view, levels)
            }
            kind => {
                let mut doc = Doc::new();
                self.writer.bracketed(&mut doc, view.tree, levels);
                self.add(if kind < Kind::Hole { Phrase::Word(doc) } else { Phrase::Closed(doc) })
            }
        })
    }

    fn context(&mut self, context: Tree, filling: Tree) -> PhraseId {
        let (heap, most) = (self.heap, self.writer.style.max_frames());
        let mut view = View { tree: filling, hole: None };
        for frame in heap.frames(context).take(most) {
            self.holes.push(view);
            view = View { tree: frame, hole: Some(self.holes.len() - 1) };
        }
        let levels = self.writer.levels_for(view.tree);
        let phrase = self.of_view(view, levels);
        if heap.frames(context).nth(most).is_some() {
            self.add(Phrase::Cut(phrase))
        } else {
            phrase
        }
    }

    fn elements(&self, view: View) -> Vec<View> {
        let element = |tree| match view.hole {
            Some(hole) if tree == Tree::HOLE => self.holes[hole],
            _ => View { tree, hole: None },
        };
        self.heap.elements(view.tree).map(element).collect()
    }

    /// A part of a frame is elided on its own.
    fn part(&mut self, part: View, whole: View, levels: u32) -> PhraseId {
        let is_term = self.heap.kind(whole.tree) == Kind::Form && !self.heap.has_hole(whole.tree);
        let levels =
            if is_term { levels.saturating_sub(1) } else { self.writer.levels_for(part.tree) };
        self.of_view(part, levels)
    }

    fn list(&mut self, elements: &[View], whole: View, levels: u32) -> PhraseId {
        let is_elided = levels == 0 && whole.hole.is_none() && !elements.is_empty();
        let elements = if is_elided {
            vec![self.elision()]
        } else {
            elements.iter().map(|&element| self.part(element, whole, levels)).collect()
        };
        self.add(Phrase::List(elements))
    }

    fn form(
        &mut self,
        production: ProductionId,
        parts: Vec<Matched>,
        whole: View,
        levels: u32,
    ) -> PhraseId {
        let phrase = |part| match part {
            Matched::One(part) => self.part(part, whole, levels),
            Matched::List(elements) => self.list(&elements, whole, levels.saturating_sub(1)),
        };
        let parts = parts.into_iter().map(phrase).collect();
        self.add(Phrase::Form(production, parts))
    }

    /// The production that prints a tree: the last that `write` gives it, or else that of its tag.
    fn spelling(&self, view: View) -> Option<(ProductionId, Vec<Matched>)> {
        let mut written = self.syntax.written.iter().rev();
        written.find_map(|(id, sorts)| self.matched(*id, sorts, view)).or_else(|| {
            let all = self.syntax.printed.get(self.heap.tag(view.tree)?)?;
            // `t + t` and `τ + τ` may differ in their precedence.
            let of_its_sorts = |&id: &ProductionId| {
                self.matched(id, &Vec::from_iter(self.syntax.productions[id].parts()), view)
            };
            all.iter().find_map(of_its_sorts).or_else(|| self.matched(all[0], &[], view))
        })
    }

    fn matched(
        &self,
        id: ProductionId,
        sorts: &[SortId],
        view: View,
    ) -> Option<(ProductionId, Vec<Matched>)> {
        let production = &self.syntax.productions[id];
        let Meaning::Template(template) = &production.meaning else { return None };
        let mut parts = vec![None; production.parts().count()];
        if !self.matches(template, view, &mut parts) {
            return None;
        }
        let parts: Vec<Matched> = parts.into_iter().collect::<Option<_>>()?;
        let is_of_sort = |(part, &sort): (&Matched, &SortId)| match part {
            Matched::One(part) => part.hole.is_some() || self.is_of_sort(part.tree, sort),
            Matched::List(_) => true,
        };
        parts.iter().zip(sorts).all(is_of_sort).then_some((id, parts))
    }

    fn is_of_sort(&self, tree: Tree, sort: SortId) -> bool {
        let shape = self.heap.grammar().sort_named(&self.syntax.sorts[sort].name);
        let is_decorated = self.heap.kind(tree) >= Kind::Marked || self.heap.has_hole(tree);
        is_decorated || shape.is_none_or(|shape| self.heap.is(tree, shape))
    }

    fn matches(&self, template: &Pattern, view: View, parts: &mut [Option<Matched>]) -> bool {
        let (heap, tree) = (self.heap, view.tree);
        match &template.node {
            // A pattern that has a metavariable twice is never printed.
            _ if let Some(index) = part_in(template) => {
                parts[index].replace(Matched::One(view)).is_none()
            }
            Node::Word(word) => heap.kind(tree) == Kind::Word && heap.spelling(tree) == *word,
            Node::Integer(integer) => heap.value(tree).as_ref() == Some(integer),
            Node::EmptyMap => tree == Tree::EMPTY_MAP,
            Node::Hole => tree == Tree::HOLE,
            Node::Lambda(inner) if heap.kind(tree) == Kind::Lambda => {
                let (variable, body) = heap.parts(tree);
                inner
                    .iter()
                    .zip([variable, body])
                    .all(|(inner, tree)| self.matches(inner, View { tree, hole: None }, parts))
            }
            Node::List(bracket, templates) if heap.bracket(tree) == Some(*bracket) => {
                let mut elements = self.elements(view).into_iter();
                for (index, template) in templates.iter().enumerate() {
                    if let Some(list) = part_in(&template.pattern).filter(|_| template.repeats) {
                        let count = elements.len().saturating_sub(templates.len() - index - 1);
                        parts[list] = Some(Matched::List(elements.by_ref().take(count).collect()));
                    } else if !elements
                        .next()
                        .is_some_and(|next| self.matches(&template.pattern, next, parts))
                    {
                        return false;
                    }
                }
                elements.len() == 0
            }
            _ => false,
        }
    }

    /// A map that is written out, if `write` says how.
    fn map(&mut self, map: Tree) -> Option<PhraseId> {
        if self.writer.names(map) {
            return None;
        }
        self.bindings(None, &self.heap.bindings(map))
    }

    /// `Γ1, x:τ, y:τ`, or the same from the empty map, if `write` says how.
    pub fn bindings(&mut self, base: Option<&Doc>, bindings: &[(Tree, Tree)]) -> Option<PhraseId> {
        if base.is_none() && bindings.is_empty() {
            return None;
        }
        let (whole, places) = self.spelling_of_update(bindings)?;
        let short = self.without_empty_map(whole);
        let mut map = match base {
            Some(name) => Some(self.add(Phrase::Closed(name.clone()))),
            None if short.is_some() => None,
            None => Some(self.of_tree(Tree::EMPTY_MAP, 1)),
        };
        for &(key, value) in bindings {
            if !self.writer.budget.take_holders(1) {
                return map.map(|map| self.add(Phrase::Cut(map)));
            }
            let (key, value) = (self.on_its_own(key), self.on_its_own(value));
            // The parts go in the order in which the spelling has them.
            let mut parts = [(places[0], map), (places[1], Some(key)), (places[2], Some(value))];
            parts.sort_unstable();
            let parts = parts.into_iter().filter_map(|(_, part)| part).collect();
            let production = if map.is_some() { whole } else { short? };
            map = Some(self.add(Phrase::Form(production, parts)));
        }
        map
    }

    /// The last `write Γ[x←τ] as …` that suits these bindings, and which of its parts are Γ, x and τ.
    fn spelling_of_update(&self, bindings: &[(Tree, Tree)]) -> Option<(ProductionId, [usize; 3])> {
        self.syntax.written.iter().rev().find_map(|(id, sorts)| {
            let Meaning::Template(template) = &self.syntax.productions[*id].meaning else {
                return None;
            };
            let Node::Update(parts) = &template.node else { return None };
            let places = [part_in(&parts[0])?, part_in(&parts[1])?, part_in(&parts[2])?];
            let fits = |&(key, value): &(Tree, Tree)| {
                self.is_of_sort(key, sorts[places[1]]) && self.is_of_sort(value, sorts[places[2]])
            };
            bindings.iter().all(fits).then_some((*id, places))
        })
    }

    /// The production for `x:τ`, which comes just after that for `Γ, x:τ` if there is one.
    fn without_empty_map(&self, id: ProductionId) -> Option<ProductionId> {
        let (whole, next) = (&self.syntax.productions[id], self.syntax.productions.get(id + 1)?);
        let is_shorter = next.form == whole.form && next.symbols.len() < whole.symbols.len();
        (is_shorter && whole.first_operand().is_some()).then_some(id + 1)
    }
}
