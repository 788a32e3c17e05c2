//! The usual slips, and what to tell someone who has made one.

use super::elaborate::Elaborator;
use super::infix::Chain;
use super::lexer::{Items, Keyword, Kind, Tokens};
use super::{foreign, prelude_names};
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

    pub fn inner_definition(&self, item: Items) -> Diagnostic {
        self.error(item, "a definition cannot stand here")
            .with_help("definitions go before the term; within one, use `let`")
    }

    pub fn unopened_bracket(&self, close: Items) -> Diagnostic {
        self.error(close, format!("this `{}` closes nothing", self.text(close)))
            .with_help("remove it, or add the bracket that it should close")
    }

    pub fn mismatched_bracket(&self, open: Items, close: Items) -> Diagnostic {
        let place = self.source.place(self.span(open));
        let (opener, line, column) = (self.text(open), place.line(), place.column());
        self.error(close, format!("this `{}` does not match its opening bracket", self.text(close)))
            .with_help(format!("the `{opener}` at {line}:{column} needs a `{}`", self.closer(open)))
    }

    pub fn unclosed_bracket(&self, open: Items, unclosed: usize) -> Diagnostic {
        let error = self.error(open, format!("this `{}` is never closed", self.text(open)));
        error.with_help(match unclosed {
            1 => format!("add a `{}` where it should end", self.closer(open)),
            _ => format!("add a `{}` where it should end; {unclosed} are open", self.closer(open)),
        })
    }

    /// A term in the first column is far more often a second program than an argument.
    pub fn second_term(&self, items: Items) -> Option<(Items, Diagnostic)> {
        let (mut in_header, mut previous) = (false, None);
        for item in self.each(items) {
            if self.definition(item).is_some() {
                let error = self.error(item, "this definition comes after the term");
                return Some((
                    item,
                    error.with_help("move it up: a program is definitions, then one term"),
                ));
            }
            let starts_line = self.source.text()[..self.span(item).range().start].ends_with('\n');
            if starts_line && !in_header && previous.is_some_and(|kind| kind != Kind::Dot) {
                let error = self.error(item, "a second term starts here, but a program has one");
                let help = "indent it if it is an argument, or move it to its own file";
                return Some((item, error.with_help(help)));
            }
            let kind = self.kind(item);
            in_header = kind == Kind::Lambda || (in_header && kind == Kind::Name);
            previous = Some(kind);
        }
        None
    }

    pub fn not_a_term(&self, item: Items) -> Diagnostic {
        let word = self.text(item);
        match self.kind(item) {
            Kind::Lambda => {
                self.malformed_lambda(item, item.after(item), "this λ has no parameter")
            }
            Kind::Keyword(_) => self
                .error(item, format!("`{word}` is a keyword, and must start a form"))
                .with_help(format!("put that form in brackets: `({word} …)`")),
            _ => self
                .error(item, format!("this `{word}` follows no λ"))
                .with_help("a λ is written `λx.M`, `\\x.M` or `lambda x. M`"),
        }
    }

    /// A primitive that stands between its operands.
    pub fn infix(&self, items: Items, primitive: Items) -> Diagnostic {
        let (mut chain, mut rest) = (Chain::default(), items);
        let operand = |items: Items| match self.text(items) {
            text if text.len() > 30 => "M".to_owned(),
            text if self.each(items).nth(1).is_some() => format!("({text})"),
            text => text.to_owned(),
        };
        for item in self.each(items).filter(|item| item.start >= primitive.start) {
            if let Kind::Primitive(op) = self.kind(item)
                && (item.start == primitive.start
                    || (op.arity() == 2 && rest.start < item.start && item.end < items.end))
            {
                chain.operands.push(operand(Items { end: item.start, ..rest }));
                chain.operators.push(op);
                rest = items.after(item);
            }
        }
        chain.operands.push(operand(rest));
        let word = self.text(primitive);
        let error =
            self.error(primitive, format!("`{word}` is not infix: a primitive comes first"));
        let error = error.with_help(format!("write `{}`", chain.prefixed()));
        match self.kind(items) {
            Kind::Integer => error,
            _ => error.with_note(format!("to pass it to a function here, write `({word})`")),
        }
    }

    pub fn wrong_arity(&self, op: Op, whole: Items, operands: &[Items]) -> Diagnostic {
        let (symbol, given) = (op.symbol(), operands.len());
        let wanted = if op.arity() == 1 { "1 operand" } else { "2 operands" };
        let error = self.error(whole, format!("`{symbol}` takes {wanted}, but has {given} here"));
        error.with_help(match (op, op.arity()) {
            (Op::Sub, _) if given == 1 => {
                "to negate, write `(- 0 M)`; a negative integer is `-5`".into()
            }
            (_, 2) if given < 2 => {
                format!("to give it one at a time, make it a function: `(({symbol}) M)`")
            }
            (Op::Mod, _) => "`%` is the remainder; a comment starts with `;`, `--` or `#`".into(),
            (_, 2) if !op.is_test() => format!("nest them: `({symbol} a ({symbol} b c))`"),
            (_, 2) => format!("give it brackets of its own: `(({symbol} a b) …)`"),
            _ => format!("give it brackets of its own, around one term: `({symbol} M)`"),
        })
    }

    pub fn malformed_lambda(&self, lambda: Items, rest: Items, problem: &str) -> Diagnostic {
        let error = self.error(Items { start: lambda.start, end: rest.end }, problem);
        let mut names = self.each(rest).filter(|&item| self.kind(item) == Kind::Name);
        error.with_help(if names.any(|name| self.text(name).contains("->")) {
            "`->` can be part of a name, so put spaces around it: `\\x -> M`"
        } else {
            "write `λx.M`, `λx y.M`, `(λ x M)` or `(λ (x y) M)`"
        })
    }

    pub fn not_bindable(&self, item: Items) -> Diagnostic {
        let word = self.text(item);
        let reserved = |what| {
            self.error(item, format!("`{word}` is {what}, so it is reserved and cannot be bound"))
                .with_help("choose another name")
        };
        match self.kind(item) {
            Kind::Primitive(_) => reserved("a primitive"),
            Kind::Keyword(_) | Kind::Reserved | Kind::Lambda => reserved("a keyword"),
            _ => self
                .error(item, "only a name can be bound")
                .with_help("put a name here, such as `x`"),
        }
    }
}
