//! What to tell someone who has used a name that nothing binds.

use super::{Elaborator, prelude_names};
use crate::parse::foreign;
use crate::parse::infix::Chain;
use crate::parse::lexer::{Keyword, Kind};
use crate::parse::tokens::{Items, Tokens};
use crate::{Diagnostic, Op, nearest};

impl Elaborator<'_> {
    pub(super) fn unbound(&self, item: Items) -> Diagnostic {
        let (tokens, name) = (self.tokens, self.tokens.text(item));
        let is_defined = tokens.definition_of(name, item).is_some();
        if let Some(error) = tokens.foreign_form(item).filter(|_| !is_defined) {
            return error;
        }
        let advice = tokens.binding_out_of_scope(item).or_else(|| tokens.failed_binding(item));
        let advice = advice.or_else(|| self.mistaken_name(item));
        let advice = advice.or_else(|| self.near_name(name));
        tokens.error(item, format!("`{name}` is not bound")).with_help(
            advice
                .unwrap_or("a program is a closed term: bind it with λ, `let` or `define`".into()),
        )
    }

    /// A warning, if a free variable looks like a slip. Short names are all near each other.
    pub(super) fn slip(&self, item: Items) -> Option<Diagnostic> {
        let name = self.tokens.text(item);
        let near = || self.near_name(name).filter(|_| name.chars().count() > 3);
        let advice = self.mistaken_name(item).or_else(near)?;
        Some(self.tokens.error(item, format!("`{name}` is a free variable")).with_help(advice))
    }

    fn bound_names(&self) -> Vec<&str> {
        let bound = self.scope.iter().filter(|(_, meanings)| !meanings.is_empty());
        let mut bound: Vec<&str> = bound.map(|(&name, _)| self.store.spelling(name)).collect();
        bound.sort_unstable();
        bound
    }

    /// Advice on a name that was clearly meant as something else.
    fn mistaken_name(&self, item: Items) -> Option<String> {
        let (tokens, name, bound) = (self.tokens, self.tokens.text(item), self.bound_names());
        let spaced = |word: &str| word.chars().map(String::from).collect::<Vec<_>>().join(" ");
        let is_letter = |word: &str| word.chars().count() == 1;
        let is_short_word = |word: &str| word.len() <= 8 && word.chars().all(char::is_alphabetic);

        if let Some(definition) = tokens.definition_of(name, item) {
            return Some(if definition.start < item.start {
                "only a function may refer to itself".into()
            } else {
                format!("`{name}` is defined further down; move its definition up")
            });
        }
        let unused = tokens.unused_parameters();
        let run_together = |word: &str| {
            (2..=4).contains(&word.chars().count()) && is_short_word(word) && unused.contains(word)
        };
        let has_name = |word: &str| name.chars().all(|c| word.contains(c));
        if let Some(word) = bound.iter().find(|word| run_together(word) && has_name(word)) {
            let apart = if word.contains('λ') { word.replace('λ', ".λ") } else { spaced(word) };
            return Some(format!(
                "`λ{word}.` binds the one name `{word}`; for several, write `λ{apart}.`"
            ));
        }
        if is_short_word(name) && name.chars().all(|c| bound.contains(&c.to_string().as_str())) {
            return Some(format!(
                "`{name}` is one name; an application needs spaces: `({})`",
                spaced(name)
            ));
        }
        if let Some(ours) = foreign::our_name(name) {
            return Some(format!("here it is called `{ours}`"));
        } else if name == ":=" {
            return Some("a definition has a line of its own, and a term comes after it".into());
        } else if name.contains('←') {
            return Some("a term has no substitutions; `M[x←V]` is what `((λx.M) V)` gives".into());
        } else if name.starts_with('#') {
            return Some("for a comment after a term, put a space after the `#`".into());
        }
        let is_operand = |word: &str| {
            bound.contains(&word)
                || crate::parse_integer(word).is_some()
                || (self.is_open() && is_letter(word))
        };
        let prefixed = Chain::of_word(name, is_operand)?.prefixed();
        Some(format!("primitives are not infix; they come first, with spaces: `{prefixed}`"))
    }

    fn near_name(&self, name: &str) -> Option<String> {
        let built_in =
            Op::ALL.iter().map(|op| op.symbol()).chain(["lambda", "define", "let", "letrec"]);
        let built_in = built_in.chain(prelude_names()).map(|word| -> &str { word });
        let near = nearest(name, self.bound_names()).or_else(|| nearest(name, built_in))?;
        Some(format!("did you mean `{near}`?"))
    }
}

impl Tokens {
    /// The definition of `name` that `item` is in or before.
    fn definition_of(&self, name: &str, item: Items) -> Option<Items> {
        self.each(self.all()).find(|&definition| {
            let defined = self.definition(definition).and_then(|inside| self.defined_name(inside));
            definition.end > item.start && defined.is_some_and(|defined| self.text(defined) == name)
        })
    }

    /// Advice on an unbound name that the text has tried to bind.
    fn failed_binding(&self, item: Items) -> Option<String> {
        let (text, name, span) = (self.source.text(), self.text(item), self.span(item).range());
        let line_end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
        let mut line = self
            .each(self.all().after(item))
            .take_while(|&next| self.span(next).range().start < line_end);
        let starts_line = span.start == 0 || text[..span.start].ends_with('\n');
        if starts_line && line.any(|next| ["=", ":="].contains(&self.text(next))) {
            return Some(format!(
                "to define it, write `{name} x y = M`, with only names before the `=`"
            ));
        } else if text[..span.start].contains(&format!("; {name} =")) {
            return Some("`;` starts a comment, so give its definition a line of its own".into());
        }
        None
    }

    /// Advice on a name that is used among the bindings of the very `let` that binds it.
    fn binding_out_of_scope(&self, item: Items) -> Option<String> {
        let is_let = |&keyword: &Items| {
            matches!(self.kind(keyword), Kind::Keyword(Keyword::Let | Keyword::LetStar))
        };
        let lists = self.singly().take(item.start).filter(is_let);
        let lists = lists.filter_map(|keyword| self.inside(self.first(self.all().after(keyword))?));
        let lists =
            Vec::from_iter(lists.filter(|list| (list.start..list.end).contains(&item.start)));
        let name = self.text(item);
        let binds_name = |&binding: &Items| {
            let bound = self.inside(binding).and_then(|inside| self.first(inside));
            bound.is_some_and(|bound| self.text(bound) == name)
        };
        let binding = lists.iter().rev().find_map(|&list| self.each(list).find(binds_name))?;
        Some(if binding.end <= item.start {
            format!(
                "the bindings of one `let` do not see each other; for `{name}` here, use `let*`"
            )
        } else if binding.start > item.start {
            format!(
                "`{name}` is bound further on, so move it up; `let rec` lets a function call only itself"
            )
        } else {
            "for a function that calls itself, use `letrec` or `let rec`".into()
        })
    }
}
