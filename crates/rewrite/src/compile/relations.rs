//! Inference rules, equations and queries, turned into the [`Logic`](crate::logic::Logic) that a search runs.

mod first_uses;
mod premises;
mod sequences;
mod sharing;
mod terms;

use super::Unit;
use super::binding::{Binding, has};
use crate::Parsed;
use crate::clause::{Clause, Condition, Relation};
use crate::code::RelationId;
use crate::grammar::WILDCARD;
use crate::logic::{Goal, Inference, Local, Origin, Term};
use iswim_notation::{Bracket, Pattern, Shapes};
use iswim_syntax::{Source, Span};
use sequences::Depths;

pub use sequences::depths_in;

/// A metavariable, and how many `...` it is under.
pub type Named = (String, usize);

/// Translates one rule.
struct Translator<'a, 'u> {
    unit: &'a mut Unit<'u>,
    rule: Inference,
    depths: Depths,
    /// Every use of a metavariable in the rule.
    uses: Vec<String>,
    /// The variables of its binders, each with what it must be kept apart from.
    binders: Vec<(String, Vec<String>)>,
    /// The premise in hand, and its place.
    premise: Option<usize>,
    span: Span,
    /// Goals that have to come after the one in hand.
    deferred: Vec<(Goal, Option<usize>, Span)>,
}

impl<'u> Unit<'u> {
    pub fn new_relation(&mut self) -> RelationId {
        self.logic.relations.push(Vec::new());
        self.logic.relations.len() - 1
    }

    /// The relation of a pattern that is a judgment.
    pub fn relation_of(&self, judgment: &Pattern) -> RelationId {
        self.logic
            .judgments
            .iter()
            .position(|tag| Some(tag.as_str()) == judgment.tag())
            .unwrap_or(0)
    }

    /// A translator for a rule with these patterns outside its conditions. Some metavariables may
    /// be `known` to be under so many `...`.
    fn translator(
        &mut self,
        outer: &[&Pattern],
        conditions: &[Condition],
        known: &[Named],
        source: &Source,
    ) -> Translator<'_, 'u> {
        let mut depths = Depths::new();
        let sides = conditions.iter().flat_map(|condition| {
            condition.sides().map(|side| (side, usize::from(condition.repeats)))
        });
        let patterns = Vec::from_iter(outer.iter().map(|&pattern| (pattern, 0)).chain(sides));
        patterns
            .iter()
            .for_each(|&(pattern, depth)| depths_in(self.grammar, pattern, depth, &mut depths));
        for (name, depth) in &mut depths {
            *depth = known.iter().rfind(|(other, _)| other == name).map_or(*depth, |known| known.1);
        }
        let words =
            patterns.iter().flat_map(|(pattern, _)| pattern.words()).filter_map(Pattern::word);
        let uses =
            words.chain(known.iter().map(|(name, _)| name.as_str())).map(String::from).collect();
        let binders = self.binders_in(outer, conditions);
        let rule = Inference::hidden(source);
        Translator {
            unit: self,
            rule,
            depths,
            uses,
            binders,
            premise: None,
            span: Span::default(),
            deferred: Vec::new(),
        }
    }

    /// With no modes, any binder may be the one that is opened. So a variable is kept apart from all
    /// that its bodies draw on and that the conclusion has outside them.
    fn binders_in(
        &self,
        outer: &[&Pattern],
        conditions: &[Condition],
    ) -> Vec<(String, Vec<String>)> {
        let binding = Binding { grammar: self.grammar, binders: &self.shapes.binders };
        let all = Vec::from_iter(
            outer.iter().copied().chain(conditions.iter().flat_map(Condition::sides)),
        );
        let sites = Vec::from_iter(all.iter().flat_map(|pattern| binding.sites(pattern, 0)));
        let concluded =
            Vec::from_iter(outer.iter().flat_map(|pattern| binding.metavariables(pattern)));
        let mut binders = Vec::new();
        for variable in sites.iter().map(|site| site.variable) {
            let own =
                Vec::from_iter(sites.iter().filter(|site| site.variable.word() == variable.word()));
            let mut drawn =
                binding.drawn_on(variable, if own.len() > 1 { &all } else { &[] }, conditions);
            if own.len() > 1 {
                binding.through(&mut drawn, conditions, |_| false);
            }
            let is_within = |name: &Pattern| {
                own.iter().any(|site| {
                    std::ptr::eq(site.variable, name)
                        || site.scope.iter().any(|body| std::ptr::eq(*body, name))
                })
            };
            let outside = Vec::from_iter(concluded.iter().copied().filter(|name| !is_within(name)));
            // A rule that has the variable outside its binders too is about that very name.
            drawn.retain(|name| has(&outside, name) && !has(&outside, variable));
            binders.push((
                variable.to_string(),
                drawn.iter().filter_map(|name| name.word()).map(String::from).collect(),
            ));
        }
        binders
    }

    pub fn add_inferences(&mut self, rules: &[Clause]) -> Parsed<()> {
        let shared = sharing::shared_premises(self.grammar, rules);
        for (index, (clause, shared)) in rules.iter().zip(shared).enumerate() {
            clause
                .patterns()
                .try_for_each(|pattern| self.grammar.check_contexts(pattern, &clause.source))?;
            let relation = self.relation_of(&clause.left);
            let mut translator =
                self.translator(&[&clause.left], &clause.conditions, &[], &clause.source);
            translator.rule.origin = Origin::Rule(index);
            translator.conclusion(&clause.left)?;
            let last = std::mem::take(&mut translator.deferred);
            for (premise, given) in clause.conditions.iter().zip(shared) {
                translator.premise(premise, given)?;
            }
            translator.rule.goals.extend(last);
            translator.finish(relation);
        }
        Ok(())
    }

    /// An equation, as a relation of its result, what that is expected to be, and its arguments. The
    /// first equation that applies is the one that counts, whatever is expected.
    pub fn add_equation(&mut self, clause: &Clause, function: usize, index: usize) -> Parsed<()> {
        let relation = self.logic.functions[function];
        let [result, expected] =
            ["result", "expected"].map(|name| Pattern::named(&format!("{WILDCARD}{name}")));
        let elements =
            [&[result.clone().into(), expected.clone().into()], clause.left.elements()].concat();
        let conclusion =
            Pattern { span: clause.left.span, ..Pattern::list(Bracket::Arguments, elements) };
        let mut translator =
            self.translator(&[&conclusion, &clause.right], &clause.conditions, &[], &clause.source);
        translator.rule.origin = Origin::Equation(function, index);
        translator.conclusion(&conclusion)?;
        translator.flush();
        clause.conditions.iter().try_for_each(|condition| translator.premise(condition, None))?;
        translator.span = clause.right.span;
        let (right, result) = (translator.operand(&clause.right)?, translator.operand(&result)?);
        // A search that makes up its arguments should know at once what the result is to be.
        translator
            .rule
            .goals
            .insert(0, (Goal::Unify(right, result.clone()), None, clause.right.span));
        translator.flush();
        translator.emit(Goal::Commit);
        let expected = translator.operand(&expected)?;
        translator.emit(Goal::Unify(expected, result));
        translator.finish(relation);
        Ok(())
    }

    /// A relation of the metavariables of some conditions, which holds where they all do.
    pub fn query(
        &mut self,
        conditions: &[Condition],
        known: &[Named],
        source: &Source,
    ) -> Parsed<(RelationId, Vec<Named>)> {
        let relation = self.new_relation();
        let mut translator = self.translator(&[], conditions, known, source);
        // What is only within `no J` stands for anything at all, and so is not found.
        let is_in = |name: &str, condition: &Condition| {
            condition
                .sides()
                .iter()
                .any(|side| side.words().iter().any(|word| word.word() == Some(name)))
        };
        let mut names = translator.depths.clone();
        names.retain(|(name, _)| {
            known.iter().any(|(other, _)| other == name)
                || conditions.iter().any(|condition| {
                    condition.relation != Relation::Fails && is_in(name, condition)
                })
        });
        // `t ∈ v` is about the sort v.
        names.retain(|(name, _)| {
            translator.uses.iter().filter(|used| *used == name).count() > 1
                || !conditions.iter().any(|condition| {
                    matches!(condition.relation, Relation::In | Relation::NotIn)
                        && condition.right.words().iter().any(|word| word.word() == Some(name))
                })
        });
        let locals =
            Vec::from_iter(names.iter().map(|(name, _)| Term::Again(translator.local(name))));
        translator.rule.conclusion = translator.list(Bracket::Arguments, locals);
        conditions.iter().try_for_each(|condition| translator.premise(condition, None))?;
        translator.finish(relation);
        Ok((relation, names))
    }

    /// The relations `⟼` and `⟼*`. One step is by these `steps`, or else by the file's `⟼` rules.
    pub fn add_steps(&mut self, steps: Option<&Clause>, source: &Source) -> Parsed<()> {
        let [from, between, to] =
            ["from", "between", "to"].map(|name| Pattern::named(&format!("{WILDCARD}{name}")));
        let pair =
            |a: &Pattern, b: &Pattern| Pattern::list(Bracket::Arguments, [a.clone(), b.clone()]);
        let (step, reach) = (self.logic.step, self.logic.reach);
        let further = [
            Condition::new(from.clone(), Relation::Steps, between.clone()),
            Condition::new(between, Relation::Reaches, to.clone()),
        ];
        let one = steps
            .map(|rule| (step, pair(&rule.left, &rule.right), &rule.conditions[..], &rule.source));
        let many = [
            (reach, pair(&from, &from), &[][..], source),
            (reach, pair(&from, &to), &further, source),
        ];
        for (relation, conclusion, premises, source) in one.into_iter().chain(many) {
            let mut translator = self.translator(&[&conclusion], premises, &[], source);
            translator.conclusion(&conclusion)?;
            premises.iter().try_for_each(|premise| translator.premise(premise, None))?;
            // A run ends or goes on by itself, so it is no guess.
            translator.rule.recurs = false;
            translator.finish(relation);
        }
        Ok(())
    }
}

impl Inference {
    fn hidden(source: &Source) -> Inference {
        Inference {
            conclusion: Term::EndOfSequence,
            shape: Shapes::ANY,
            goals: Vec::new(),
            locals: vec![(String::new(), Shapes::ANY); 2],
            structured_parts: 0,
            recurs: false,
            origin: Origin::Hidden,
            premises: Vec::new(),
            source: source.clone(),
        }
    }
}

impl Translator<'_, '_> {
    fn emit(&mut self, goal: Goal) {
        self.rule.goals.push((goal, self.premise, self.span));
    }

    fn flush(&mut self) {
        self.rule.goals.append(&mut self.deferred);
    }

    fn finish(mut self, relation: RelationId) {
        self.flush();
        first_uses::mark(&mut self.rule);
        let logic = &mut self.unit.logic;
        logic.relations[relation].push(logic.inferences.len());
        logic.inferences.push(self.rule);
    }

    /// The local of a metavariable.
    fn local(&mut self, name: &str) -> Local {
        self.rule.locals.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            let is_sequence = self.depths.iter().any(|(known, depth)| known == name && *depth > 0);
            let sort = self.unit.grammar.metavariable(name).filter(|_| !is_sequence);
            self.rule.locals.push((name.into(), sort.map_or(Shapes::ANY, |(sort, _)| sort.shape)));
            self.rule.locals.len() - 1
        })
    }

    fn temporary(&mut self) -> Local {
        self.rule.locals.push((String::new(), Shapes::ANY));
        self.rule.locals.len() - 1
    }
}
