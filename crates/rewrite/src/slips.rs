//! What is most likely a slip in a file, but does not stop it from running.

use crate::clause::{Clause, Condition, Relation};
use crate::grammar::WILDCARD;
use crate::rules::Rules;
use iswim_notation::{Bracket, Element, Node, Pattern, is_tag};
use iswim_syntax::{Diagnostic, Op, nearest};

/// A word in an inference rule.
struct Occurrence<'a> {
    word: &'a Pattern,
    /// The same for all the words in one part of a judgment.
    place: usize,
    /// Whether a premise is given that part.
    is_given: bool,
}

fn occurrences<'a>(rule: &'a Clause) -> Vec<Occurrence<'a>> {
    let mut found = Vec::new();
    let mut add = |parts: Vec<&'a Pattern>, is_premise: bool| {
        for (index, &part) in parts.iter().enumerate() {
            let place = found.len();
            let is_given = is_premise && index + 1 < parts.len();
            for word in part.words() {
                found.push(Occurrence { word, place, is_given });
            }
        }
    };
    for condition in &rule.conditions {
        for side in condition.sides() {
            if condition.relation == Relation::Holds {
                add(side.parts(), true);
            } else {
                add(vec![side], false);
            }
        }
    }
    add(rule.left.parts(), false);
    found
}

impl Rules {
    pub(crate) fn slips(&self) -> Vec<Diagnostic> {
        let mut slips = self.keywords_never_built();
        slips.extend(self.clauses().filter_map(|clause| self.call_without_brackets(clause)));
        slips
            .extend(self.functions.iter().filter_map(|function| self.no_base_case(&function.name)));
        slips.extend(self.inferences.iter().filter_map(|rule| self.lone_metavariable(rule)));
        slips.extend(self.undeclared_variables());
        slips
    }

    fn clauses(&self) -> impl Iterator<Item = &Clause> {
        let equations = self.functions.iter().flat_map(|function| &function.equations);
        let rules = self.rules.iter().filter(|_| self.running == crate::Running::Rules);
        rules.chain(equations).map(|rule| &rule.clause)
    }

    fn is_in_the_grammar(&self, word: &str) -> bool {
        let mut alternatives = self.grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
        alternatives.any(|(pattern, _)| {
            self.grammar.keywords(pattern).any(|keyword| keyword.word() == Some(word))
        })
    }

    /// A keyword that a left side wants and nothing builds keeps that rule from ever firing.
    fn keywords_never_built(&self) -> Vec<Diagnostic> {
        let conditions =
            self.clauses().flat_map(|clause| &clause.conditions).map(|condition| &condition.right);
        let rights = self.clauses().map(|clause| &clause.right).chain(conditions);
        let rights = rights.chain(self.inferences.iter().flat_map(Clause::patterns));
        let mut built = Vec::from_iter(
            rights.flat_map(|right| self.grammar.keywords(right)).filter_map(Pattern::word),
        );
        built.extend(self.dialect.keywords.iter().map(|(word, _)| word.as_str()));
        let is_bracketed = self.grammar.syntax.is_bracketed;
        let is_missing = |word: &str| {
            !built.contains(&word)
                && Op::from_symbol(word).is_none()
                && (is_bracketed || !is_tag(word) && !self.is_in_the_grammar(word))
        };
        let warning = |clause: &Clause| {
            let missing = self
                .grammar
                .keywords(&clause.left)
                .find(|keyword| keyword.word().is_some_and(is_missing))?;
            let message = format!(
                "nothing builds the keyword `{missing}`, so `{}` cannot apply here",
                clause.name
            );
            let programs = &self.grammar.terms().names[0];
            Some(clause.source.error(missing.span, message).with_help(match nearest(missing.word()?, built.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("if programs have it, add its form to `{programs}`; if it is a metavariable, declare `{missing} ::= …`"),
            }))
        };
        self.clauses().filter_map(warning).collect()
    }

    /// `(double b)` is a form, and `double(b)` a call.
    fn call_without_brackets(&self, clause: &Clause) -> Option<Diagnostic> {
        let built = clause.conditions.iter().flat_map(Condition::sides).chain([&clause.right]);
        let built = built.filter(|_| {
            self.running != crate::Running::Eval
                || !["load", "answer"].contains(&clause.name.as_str())
        });
        built.flat_map(Pattern::all).find_map(|form| {
            let Node::List(Bracket::Form, elements) = &form.node else { return None };
            let (name, arguments) = elements.split_first()?;
            let name = name.pattern.word()?;
            if !self.is_only_a_function(name) {
                return None;
            }
            let written = |argument: &Element| {
                format!("{}{}", argument.pattern, if argument.repeats { " ..." } else { "" })
            };
            let arguments = Vec::from_iter(arguments.iter().map(written)).join(", ");
            let message = format!("this builds a form, and does not call the function `{name}`");
            let help = format!("to call it, write `{name}({arguments})`");
            Some(clause.source.error(form.span, message).with_help(help))
        })
    }

    /// Whether a word names a function, and is no keyword of the grammar or of any left side.
    fn is_only_a_function(&self, word: &str) -> bool {
        let is_function = self.functions.iter().any(|function| {
            function.name == word && (!function.equations.is_empty() || word == "δ")
        });
        let mut matched = self.clauses().flat_map(|clause| self.grammar.keywords(&clause.left));
        is_function
            && !self.is_in_the_grammar(word)
            && !matched.any(|keyword| keyword.word() == Some(word))
    }

    /// A function can have no result if each of its equations calls it again.
    pub(crate) fn no_base_case(&self, name: &str) -> Option<Diagnostic> {
        fn calls(pattern: &Pattern, name: &str) -> bool {
            let is_repeated = |part: &Pattern| {
                pattern
                    .elements()
                    .iter()
                    .any(|element| element.repeats && std::ptr::eq(&element.pattern, part))
            };
            matches!(&pattern.node, Node::Call(call) if call[0].word() == Some(name))
                || pattern.parts().into_iter().any(|part| !is_repeated(part) && calls(part, name))
        }
        let equations =
            &self.functions.iter().find(|function| function.name == name && name != "δ")?.equations;
        let recurs = |clause: &Clause| {
            let conditions = clause
                .conditions
                .iter()
                .filter(|condition| !condition.repeats)
                .flat_map(Condition::sides);
            conditions.chain([&clause.right]).any(|pattern| calls(pattern, name))
        };
        let first = &equations
            .first()
            .filter(|_| equations.iter().all(|equation| recurs(&equation.clause)))?
            .clause;
        let error = first.source.error(
            first.span,
            format!("`{name}` has no base case: each of its equations calls it again"),
        );
        Some(
            error.with_help(format!(
                "put an equation that does not call `{name}` before the others"
            )),
        )
    }

    /// A slip in a name leaves it, and often the name that was meant, with nothing to stand for.
    fn lone_metavariable(&self, rule: &Clause) -> Option<Diagnostic> {
        let mut uses = occurrences(rule);
        let sort = |word: &Pattern| self.grammar.sort_of(word).map(|sort| sort.shape);
        uses.retain(|Occurrence { word, .. }| {
            sort(word).is_some() && word.word().is_some_and(|name| !name.starts_with(WILDCARD))
        });
        let is_lone = |word: &Pattern| {
            uses.iter().filter(|other| other.word.word() == word.word()).count() == 1
        };
        let is_in_negation = |word: &Pattern| {
            rule.conditions.iter().any(|condition| {
                matches!(condition.relation, Relation::Fails | Relation::In | Relation::NotIn)
                    && condition.span().range().contains(&word.span.range().start)
            })
        };
        let is_suspect = |word: &Pattern| is_lone(word) && !is_in_negation(word);
        for lone in uses.iter().rev().filter(|used| is_suspect(used.word)) {
            let word = lone.word;
            let may_be_meant = |other: &&Occurrence| {
                let is_alike = other.word.word() != word.word() && sort(other.word) == sort(word);
                is_alike && (lone.is_given || is_suspect(other.word) && other.place != lone.place)
            };
            if let Some(Occurrence { word: meant, .. }) = uses.iter().find(may_be_meant) {
                let message =
                    format!("`{word}` occurs only once in {}, so it can be anything", rule.name);
                let help =
                    format!("did you mean `{meant}`? If it is meant to be anything, write `_`");
                return Some(rule.source.error(word.span, message).with_help(help));
            }
        }
        None
    }

    /// In a language of one's own, `x` and `n` are keywords unless they are declared.
    fn undeclared_variables(&self) -> Option<Diagnostic> {
        let mut alternatives =
            self.grammar.terms().alternatives.iter().filter(|_| !self.grammar.syntax.is_bracketed);
        alternatives.find_map(|(pattern, source)| {
            let (word, sort) = [("x", "variable"), ("n", "integer")]
                .into_iter()
                .find(|(word, _)| pattern.word() == Some(word))?;
            let error =
                source.error(pattern.span, format!("`{word}` is no sort, so it is a keyword"));
            self.grammar.sort_of(pattern).is_none().then(|| {
                error.with_help(format!("if it is to be any {sort}, add `{word} ::= {sort}`"))
            })
        })
    }
}
