//! The forms of a [dialect](crate::parse::dialect), fitted to the grammar of its rule file.

use super::{Elaborator, Meaning, Task};
use crate::parse::Parsed;
use crate::parse::dialect::{self, CLOSER, OPENER, Template};
use crate::parse::lexer::Kind;
use crate::parse::tokens::Items;
use crate::{Diagnostic, Span, Term};

impl Elaborator<'_> {
    /// The plan for `whole` as a form of `sort`, unless it is left to ISWIM.
    pub(super) fn form(&mut self, sort: usize, whole: Items) -> Parsed<Option<Vec<Task>>> {
        let (tokens, dialect) = (self.tokens, &self.tokens.dialect);
        let Some(templates) = dialect.sorts.get(sort) else { return Ok(None) };
        let items: Vec<Items> = tokens.terms(tokens.inside(whole).unwrap_or(whole)).collect();
        if let Some(&head) = items.first()
            && matches!(tokens.kind(head), Kind::Keyword(_))
            && dialect.has_own(tokens.text(head))
        {
            return Ok(None);
        }
        let is_primitive = |&item: &Items| matches!(tokens.kind(item), Kind::Primitive(_));
        // Neither a λ nor a term without brackets is a form of one part.
        let is_alone = matches!(items[..], [only] if only.start == whole.start || tokens.kind(only) == Kind::Lambda);
        if is_alone || sort == 0 && items.first().is_some_and(is_primitive) {
            return Ok(None);
        }
        let fitted = templates.iter().find_map(|template| match template {
            Template::Form(parts) => self.fit(parts, &items),
            _ => None,
        });
        let Some(sorts) = fitted else {
            for &item in &items {
                if tokens.kind(item) == Kind::Reserved && !dialect.is_term(tokens.text(item)) {
                    return Err(self.misused(item, whole));
                }
            }
            return Ok(None);
        };
        let mut parts = Vec::new();
        for (&item, &sort) in items.iter().zip(&sorts) {
            parts.push(match tokens.kind(item) {
                Kind::Reserved | Kind::Primitive(_) => Task::Push(self.keyword(item)),
                Kind::Name if dialect.sorts[sort] == [Template::Variable] => {
                    self.note_assignment(item, &items)?;
                    Task::Read(item)
                }
                Kind::Open(_) => Task::ReadAs(sort, item),
                _ => Task::Read(item),
            });
        }
        Ok(Some(self.enclosed(parts, tokens.span(whole))))
    }

    /// The plan of a form, from a task for each of its parts.
    fn enclosed(&mut self, parts: Vec<Task>, span: Span) -> Vec<Task> {
        self.is_extended = true;
        let [opener, closer] =
            [OPENER, CLOSER].map(|bracket| Task::Push(Term::free(self.store.name(bracket))));
        let links = vec![Task::Apply(span); parts.len() + 1];
        [vec![opener], parts, vec![closer], links].concat()
    }

    /// The sort of each item, if they fit the parts of a form. Each `...` takes as few as it can.
    fn fit(&self, parts: &[(usize, bool)], items: &[Items]) -> Option<Vec<usize>> {
        // For each part, the numbers of items from which the rest can be fitted.
        let mut can_end = vec![vec![false; items.len() + 1]; parts.len() + 1];
        can_end[parts.len()][items.len()] = true;
        for (part, &(sort, repeats)) in parts.iter().enumerate().rev() {
            for at in (0..=items.len()).rev() {
                let next = if repeats { part } else { part + 1 };
                let can_skip = repeats && can_end[part + 1][at];
                let can_take =
                    || at < items.len() && can_end[next][at + 1] && self.may_be(sort, items[at]);
                can_end[part][at] = can_skip || can_take();
            }
        }
        if !can_end[0][0] {
            return None;
        }
        let mut sorts = Vec::new();
        for (part, &(sort, repeats)) in parts.iter().enumerate() {
            if !repeats {
                sorts.push(sort);
            }
            while repeats && !can_end[part + 1][sorts.len()] {
                sorts.push(sort);
            }
        }
        Some(sorts)
    }

    fn may_be(&self, sort: usize, item: Items) -> bool {
        let kind = self.tokens.kind(item);
        self.tokens.dialect.sorts[sort].iter().any(|template| match template {
            Template::Term => !matches!(kind, Kind::Reserved | Kind::Primitive(_)),
            Template::Variable => kind == Kind::Name,
            Template::Primitive => matches!(kind, Kind::Primitive(_)),
            Template::Word(word) => self.tokens.text(item) == word,
            Template::Form(_) => matches!(kind, Kind::Open(_)),
        })
    }

    /// A keyword that stands on its own, as `nil` may.
    pub(super) fn lone_keyword(&mut self, item: Items) -> Parsed<Term> {
        if self.tokens.dialect.is_term(self.tokens.text(item)) {
            Ok(self.keyword(item))
        } else {
            Err(self.misused(item, item))
        }
    }

    fn keyword(&mut self, item: Items) -> Term {
        self.is_extended = true;
        let word = match self.tokens.kind(item) {
            Kind::Primitive(op) => op.symbol(),
            _ => self.tokens.text(item),
        };
        dialect::keyword(self.store, word)
    }

    fn misused(&self, keyword: Items, whole: Items) -> Diagnostic {
        let word = self.tokens.text(keyword);
        let usage = self.tokens.dialect.usage(word).unwrap_or(word);
        self.tokens
            .error(whole, format!("this is not how `{word}` is written"))
            .with_help(format!("this machine's grammar has {usage}"))
    }

    /// A defined value is put in place of its name, but `(set X M)` needs a variable. So such a name
    /// is noted, and the program is read again.
    fn note_assignment(&mut self, item: Items, form: &[Items]) -> Parsed<()> {
        let name = self.store.name(self.tokens.text(item));
        match self.scope.get(&name).and_then(|meanings| meanings.last()).copied() {
            Some(Meaning::Value { .. } | Meaning::Itself { .. }) => {
                self.assigned.entry(name).or_insert_with(|| (form.to_vec(), item));
            }
            None if self.global(name).is_some() && !self.is_open() => {
                let word = self.tokens.text(item);
                let message = format!("a variable is needed here, but `{word}` is the prelude's");
                let error = self.tokens.error(item, message);
                return Err(error.with_help(format!("make it yours: `(define {word} {word})`")));
            }
            None if !self.is_open() => {
                let note = "only λ binds: for a form to bind, its alternative needs a `(λX.M)`";
                return Err(self.unbound(item).with_note(note));
            }
            _ => {}
        }
        Ok(())
    }

    /// The plan of `form`, with `value` in place of its one term and `variable` as the innermost
    /// binder. It ties the knot of a function that is assigned to, and so must call what its name
    /// holds at the time.
    pub(super) fn assignment(
        &mut self,
        (form, variable): &(Vec<Items>, Items),
        value: Term,
        span: Span,
    ) -> Option<Vec<Task>> {
        let is_word = |item: Items| self.tokens.kind(item) == Kind::Reserved;
        let terms =
            form.iter().filter(|&&item| !is_word(item) && item.start != variable.start).count();
        let part = |&item: &Items| match self.tokens.kind(item) {
            Kind::Reserved => Task::Push(self.keyword(item)),
            _ => Task::Push(if item.start == variable.start { Term::var(0) } else { value }),
        };
        let parts = (terms == 1).then_some(form)?.iter().map(part).collect();
        Some(self.enclosed(parts, span))
    }
}
