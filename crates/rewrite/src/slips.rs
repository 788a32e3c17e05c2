//! What is most likely a slip in a file, but does not stop it from running.

use crate::clause::{Clause, Condition, Relation};
use crate::grammar::WILDCARD;
use crate::rules::Rules;
use iswim_notation::{Bracket, Node, Pattern, is_tag};
use iswim_syntax::{Diagnostic, Op, nearest};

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
        alternatives
            .any(|(pattern, _)| self.grammar.keywords(pattern).any(|it| it.word() == Some(word)))
    }

    /// A keyword that a left side wants and nothing builds keeps that rule from ever firing.
    fn keywords_never_built(&self) -> Vec<Diagnostic> {
        let conditions =
            self.clauses().flat_map(|clause| &clause.conditions).map(|condition| &condition.right);
        let rights = self.clauses().map(|clause| &clause.right).chain(conditions);
        let rights = rights.chain(self.inferences.iter().flat_map(Clause::patterns));
        let mut built = Vec::from_iter(
            rights.flat_map(|it| self.grammar.keywords(it)).filter_map(Pattern::word),
        );
        built.extend(self.dialect.keywords.iter().map(|(word, _)| word.as_str()));
        let is_bracketed = self.grammar.syntax.is_bracketed;
        let is_missing = |word: &str| {
            !built.contains(&word)
                && Op::from_symbol(word).is_none()
                && (is_bracketed || !is_tag(word) && !self.is_in_the_grammar(word))
        };
        let warning = |clause: &Clause| {
            let missing =
                self.grammar.keywords(&clause.left).find(|it| it.word().is_some_and(is_missing))?;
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
            let is_function = |word: &&str| {
                self.functions
                    .iter()
                    .any(|it| it.name == *word && (!it.equations.is_empty() || *word == "δ"))
            };
            let name = name
                .pattern
                .word()
                .filter(is_function)
                .filter(|word| !self.is_in_the_grammar(word))?;
            let is_matched = |other: &Clause| {
                self.grammar.keywords(&other.left).any(|it| it.word() == Some(name))
            };
            let arguments = arguments
                .iter()
                .map(|it| format!("{}{}", it.pattern, if it.repeats { " ..." } else { "" }));
            let error = clause.source.error(
                form.span,
                format!("this builds a form, and does not call the function `{name}`"),
            );
            let error = error.with_help(format!(
                "to call it, write `{name}({})`",
                Vec::from_iter(arguments).join(", ")
            ));
            (!self.clauses().any(is_matched)).then_some(error)
        })
    }

    /// A function can have no result if each of its equations calls it again.
    pub(crate) fn no_base_case(&self, name: &str) -> Option<Diagnostic> {
        fn calls(pattern: &Pattern, name: &str) -> bool {
            let is_repeated = |part: &Pattern| {
                pattern.elements().iter().any(|it| it.repeats && std::ptr::eq(&it.pattern, part))
            };
            matches!(&pattern.node, Node::Call(call) if call[0].word() == Some(name))
                || pattern.parts().into_iter().any(|part| !is_repeated(part) && calls(part, name))
        }
        let equations =
            &self.functions.iter().find(|function| function.name == name && name != "δ")?.equations;
        let recurs = |clause: &Clause| {
            let conditions =
                clause.conditions.iter().filter(|it| !it.repeats).flat_map(Condition::sides);
            conditions.chain([&clause.right]).any(|pattern| calls(pattern, name))
        };
        let first =
            &equations.first().filter(|_| equations.iter().all(|it| recurs(&it.clause)))?.clause;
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
        // Each use, with the part of a judgment that it is in, and whether a premise is given that part.
        let mut uses: Vec<(&Pattern, usize, bool)> = Vec::new();
        let premises = rule
            .conditions
            .iter()
            .flat_map(|it| it.sides().map(|side| (side, it.relation == Relation::Holds)));
        for (pattern, is_premise) in premises.chain([(&rule.left, false)]) {
            let parts = if is_premise || std::ptr::eq(pattern, &rule.left) {
                pattern.parts()
            } else {
                vec![pattern]
            };
            for (index, part) in parts.iter().enumerate() {
                let (place, is_given) = (uses.len(), is_premise && index + 1 < parts.len());
                uses.extend(part.words().into_iter().map(|word| (word, place, is_given)));
            }
        }
        let sort = |word: &Pattern| self.grammar.sort_of(word).map(|sort| sort.shape);
        uses.retain(|(word, ..)| {
            sort(word).is_some() && word.word().is_some_and(|name| !name.starts_with(WILDCARD))
        });
        let is_lone = |word: &Pattern| {
            uses.iter().filter(|(other, ..)| other.word() == word.word()).count() == 1
        };
        let is_in_negation = |word: &Pattern| {
            rule.conditions.iter().any(|it| {
                matches!(it.relation, Relation::Fails | Relation::In | Relation::NotIn)
                    && it.span().range().contains(&word.span.range().start)
            })
        };
        uses.iter().rev().filter(|(word, ..)| is_lone(word) && !is_in_negation(word)).find_map(
            |&(word, place, is_given)| {
                let mut alike = uses
                    .iter()
                    .filter(|(other, ..)| other.word() != word.word() && sort(other) == sort(word));
                let (meant, ..) = alike.find(|&&(other, its_place, _)| {
                    is_given || is_lone(other) && !is_in_negation(other) && its_place != place
                })?;
                let error = rule.source.error(
                    word.span,
                    format!("`{word}` occurs only once in {}, so it can be anything", rule.name),
                );
                Some(error.with_help(format!(
                    "did you mean `{meant}`? If it is meant to be anything, write `_`"
                )))
            },
        )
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
