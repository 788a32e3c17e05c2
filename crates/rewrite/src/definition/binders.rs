//! `binder λx:τ. t   x in t`, and the names that no binder binds.

use super::Definition;
use crate::Parsed;
use crate::file::{Text, columns};
use crate::grammar::Grammar;
use iswim_notation::{Binder, Part, Pattern, Role, ShapeId, list_tag};

/// The most parts of a binder, and the most binders.
const MOST_PARTS: usize = 64;
const MOST_BINDERS: usize = 250;

/// Where a metavariable is in a form: which part; and if that is a list of groups such as
/// `x = t, ...`, the group and which part of that.
#[derive(Clone, Copy)]
struct Place<'a> {
    part: usize,
    group: Option<(&'a Pattern, usize)>,
}

impl Place<'_> {
    fn path(&self) -> (usize, Option<usize>) {
        (self.part, self.group.map(|(_, part)| part))
    }
}

impl Definition {
    pub(super) fn declare_binder(&mut self, text: &Text) -> Parsed<()> {
        let help = "write `binder λx:τ. t   x in t`, with two spaces before each `x in t`";
        let columns = columns(text);
        let [form, scopes @ ..] = &columns[..] else {
            return Err(text.error("this names no form").with_help(help));
        };
        let row = self.row(form)?;
        if scopes.is_empty() {
            return Err(text.error("this does not say what is bound where").with_help(help));
        } else if !self.syntax.has_tag(&row.tag()) || !row.has_parts() {
            let error = form.error("no alternative of a sort has this form");
            return Err(error.with_help(
                "write it as the grammar does, and declare its variables as `x ::= variable`",
            ));
        }
        let form = self.syntax.form(&row);
        if form.parts().len() > MOST_PARTS || self.binders.len() >= MOST_BINDERS {
            return Err(text.error(format!(
                "this is past the limit of {MOST_BINDERS} binders, or of {MOST_PARTS} parts in one"
            )));
        }
        let mut pairs = Vec::new();
        for scope in scopes {
            let (variables, bodies) =
                scope.word("in").ok_or_else(|| scope.error("this has no `in`").with_help(help))?;
            let bodies = places(&form, &bodies)?;
            for variable in places(&form, &variables)? {
                pairs.extend(bodies.iter().map(|&body| (variable, body)));
            }
        }
        self.binders.retain(|(tag, _)| Some(tag.as_str()) != form.tag());
        self.bind(&form, &pairs);
        Ok(())
    }

    /// Gives the parts of a form their roles. Each pair is a variable, and a body that it is bound in.
    fn bind(&mut self, form: &Pattern, pairs: &[(Place, Place)]) {
        for &(variable, body) in pairs {
            let is_beside = |body: &Place| variable.group.is_some() && body.part == variable.part;
            let is_local = pairs
                .iter()
                .all(|(other, body)| other.path() != variable.path() || is_beside(body));
            match (variable.group, body.group) {
                (Some((group, binding)), Some((_, bound))) if is_local => {
                    parts_of(&mut self.binders, group)[binding].role = Role::Binds;
                    parts_of(&mut self.binders, group)[bound].under |= 1 << binding;
                    continue;
                }
                (Some((group, binding)), _) => {
                    parts_of(&mut self.binders, group)[binding].role = Role::Exports
                }
                (None, _) => parts_of(&mut self.binders, form)[variable.part].role = Role::Binds,
            }
            parts_of(&mut self.binders, form)[body.part].under |= 1 << variable.part;
        }
    }

    /// Marks as a label each part of a form whose sort is of names that are never terms, and that
    /// no binder binds. So substituting for x leaves the label of `t.x` alone.
    pub fn mark_labels(&mut self, grammar: &Grammar) {
        if self.binders.is_empty() {
            return;
        }
        let alternatives = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
        let patterns = alternatives.flat_map(|(pattern, _)| pattern.all());
        let forms = Vec::from_iter(patterns.filter(|pattern| pattern.tag().is_some()));
        let labels = self.sorts_of_labels(grammar, &forms);
        let has_label_at = |form: &Pattern, index: usize| {
            let sort = form.parts().get(index + 1).and_then(|part| grammar.sort_of(part));
            sort.is_some_and(|sort| labels.contains(&sort.shape))
        };
        for form in forms.iter().filter(|form| form.tag() != list_tag().word()) {
            for index in 0..form.parts().len().min(MOST_PARTS) - 1 {
                let mut alike = forms.iter().filter(|other| other.tag() == form.tag());
                if alike.all(|other| has_label_at(other, index))
                    && self.binders.len() < MOST_BINDERS
                {
                    parts_of(&mut self.binders, form)[index].role = Role::Label;
                }
            }
        }
    }

    /// The sorts `l ::= variable` that are no alternative of another, and that none of `forms` binds.
    fn sorts_of_labels(&self, grammar: &Grammar, forms: &[&Pattern]) -> Vec<ShapeId> {
        let alternatives = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
        let mut variables = Vec::from_iter(alternatives.map(|(pattern, _)| pattern));
        for form in forms {
            let binder = self.binders.iter().find(|(tag, _)| Some(tag.as_str()) == form.tag());
            let Some((_, parts)) = binder else { continue };
            for (pattern, part) in form.parts().into_iter().skip(1).zip(parts) {
                if part.role != Role::Term {
                    variables.extend(pattern.all());
                }
            }
        }
        let mut labels = Vec::new();
        for sort in &grammar.sorts {
            let is_names = grammar.is_variables(sort)
                && sort.alternatives.iter().all(|(only, _)| only.word() == Some("variable"));
            if is_names && !variables.iter().any(|pattern| grammar.stands_for(pattern, sort)) {
                labels.push(sort.shape);
            }
        }
        labels
    }
}

fn parts_of<'a>(binders: &'a mut Vec<(String, Binder)>, form: &Pattern) -> &'a mut Binder {
    let tag = form.tag().unwrap_or_default();
    let index = binders.iter().position(|(known, _)| known == tag).unwrap_or_else(|| {
        binders.push((tag.into(), vec![Part::default(); form.parts().len() - 1]));
        binders.len() - 1
    });
    &mut binders[index].1
}

/// Where each metavariable that a text names is.
fn places<'a>(form: &'a Pattern, names: &Text) -> Parsed<Vec<Place<'a>>> {
    let words = names.as_str().split([' ', ',']).filter(|word| !["", "...", "…"].contains(word));
    let place = |word: &str| {
        let has_word = |part: &Pattern| part.all().iter().any(|inner| inner.word() == Some(word));
        let parts = Vec::from_iter(
            form.parts().into_iter().skip(1).enumerate().filter(|(_, part)| has_word(part)),
        );
        let [(part, pattern)] = parts[..] else {
            let (times, help) = if parts.is_empty() {
                ("is not", "declare it as a sort, as in `x ::= variable`")
            } else {
                ("is twice", "number them, as in `let x = t1 in t2`")
            };
            return Err(names
                .error(format!("`{word}` {times} a metavariable of this form"))
                .with_help(help));
        };
        let group = pattern.parts().get(1).copied().filter(|each| each.tag().is_some());
        let within = |group: &'a Pattern| {
            Some((group, group.parts().into_iter().skip(1).position(has_word)?))
        };
        Ok(Place { part, group: group.and_then(within) })
    };
    let places = words.map(place).collect::<Parsed<Vec<_>>>()?;
    if places.is_empty() { Err(names.error("a metavariable is missing here")) } else { Ok(places) }
}
