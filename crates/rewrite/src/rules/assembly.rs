//! From a file's definition to its [`Rules`]: each part is compiled, and they are put together.

use super::{DELTA, Function, MOST_RULES, Rule, Rules, SPECIAL};
use crate::clause::Clause;
use crate::code::{Code, Plug, SLOTS};
use crate::compile::{Constant, Unit};
use crate::definition::Definition;
use crate::grammar::Grammar;
use crate::{Parsed, dialect};
use iswim_notation::{Heap, MOST_SHAPES, Node, Pattern, ShapeSet, Shapes, Tree, is_tag};
use iswim_syntax::{Diagnostic, Source};
use std::sync::Arc;

impl Rules {
    pub(super) fn of(source: &Source, mut definition: Definition) -> Parsed<Rules> {
        check_size(&definition)?;
        let refines = refined_by(&definition)?;
        let running = definition.settle_running(source)?;
        let mut shapes = Shapes::default();
        let grammar = grammar_of(&mut definition, &mut shapes)?;
        let mut unit = Unit::new(
            &grammar,
            &mut shapes,
            signatures(&definition.equations),
            &definition.judgments,
        );
        let (steps, places_as_steps) = (definition.rules_of_steps(), definition.places_as_steps());
        unit.add_steps(steps.as_ref().map(|(step, _)| step), source)?;
        let rules = match steps {
            Some((_, rules)) => rules.into_iter().map(|clause| unit.listed(clause)).collect(),
            None => unit.rules(&definition)?,
        };
        let functions = unit.functions(&definition)?;
        unit.add_inferences(&definition.inferences)?;
        unit.add_plans();
        let theorems =
            definition.theorems.iter().map(|theorem| unit.claim(theorem)).collect::<Parsed<_>>()?;

        let Unit { constants, plugs, mut logic, .. } = unit;
        if !shapes.finish() {
            return Err(too_many_shapes(source));
        }
        logic.alternatives = shapes.iter().map(|(id, _)| shapes.alternatives(id)).collect();
        let plugs = plugs.into_iter().map(|plug| (plug, path_to(plug, &shapes))).collect();
        let mut heap = Heap::new(shapes.into());
        let rules = Rules {
            name: definition.name,
            title: definition.title,
            source: source.clone(),
            sources: definition.sources,
            dialect: dialect::of(&grammar, &definition.sugar)?.into(),
            grammar,
            rules,
            functions,
            judgments: definition.judgments.into_iter().map(|(form, _)| form).collect(),
            places_as_steps,
            inferences: definition.inferences,
            theorems,
            running,
            is_nondeterministic: definition.is_nondeterministic,
            registers: definition.registers,
            synonyms: definition.synonyms,
            refines,
            warnings: Vec::new(),
            slots: slots_with(constants, &mut heap),
            heap,
            plugs,
            logic,
        };
        Ok(Rules { warnings: rules.slips(), ..rules })
    }
}

fn refined_by(definition: &Definition) -> Parsed<Option<Arc<Rules>>> {
    let Some((word, origin)) = &definition.refines else { return Ok(None) };
    if let Some(shipped) = Rules::shipped(&word.text) {
        return Ok(Some(shipped.clone()));
    }
    let (source, origin) = origin.find(word)?;
    Ok(Some(Rules::at(&source, &origin)?.into()))
}

fn too_many_shapes(source: &Source) -> Diagnostic {
    let name = source.name();
    let message =
        format!("the sorts and patterns of `{name}` are past the limit of {MOST_SHAPES} parts");
    let help = "if a context refers to itself, write it from the outside in: `E ::= □ | F[E]`, and not `E[F]`";
    Diagnostic::new(message).with_help(help)
}

/// The shapes that a search for the p of `E[p]` passes through.
fn path_to(plug: Plug, shapes: &Shapes) -> ShapeSet {
    if shapes.has_hole(plug.filling) {
        shapes.with_parts(plug.filling)
    } else {
        shapes.path(plug.whole)
    }
}

fn grammar_of(definition: &mut Definition, shapes: &mut Shapes) -> Parsed<Grammar> {
    let programs = definition.language.as_ref().map_or("M", |word| &word.text);
    let syntax = std::mem::take(&mut definition.syntax);
    let mut grammar =
        Grammar::new(std::mem::take(&mut definition.sorts), syntax, programs, shapes)?;
    definition.mark_labels(&grammar);
    shapes.binders = definition.binders.clone();
    if !grammar.syntax.is_bracketed {
        // A keyword that only rules have must be read back from their states.
        let clauses = definition.rules.iter().chain(&definition.equations);
        for pattern in clauses.flat_map(Clause::patterns) {
            for word in Vec::from_iter(
                grammar.keywords(pattern).filter_map(Pattern::word).map(String::from),
            ) {
                let is_known = is_tag(&word)
                    || grammar.syntax.has_tag(&word)
                    || grammar.syntax.own_tokens().any(|own| own == word);
                if !is_known && word.chars().count() > 1 && word != "eval" {
                    Arc::make_mut(&mut grammar.syntax).add_loose_keyword(&word);
                }
            }
        }
    }
    let has_forms = !grammar.syntax.is_bracketed || grammar.syntax.own_tokens().next().is_some();
    shapes.syntax = has_forms.then(|| grammar.syntax.clone());
    Ok(grammar)
}

impl Unit<'_> {
    fn rules(&mut self, definition: &Definition) -> Parsed<Vec<Rule>> {
        let compile = |clause: &Clause| {
            let is_reduction =
                definition.reductions.as_ref().is_none_or(|names| names.contains(&clause.name));
            Ok(Rule { code: self.compile(clause)?, clause: clause.clone(), is_reduction })
        };
        definition.rules.iter().map(compile).collect()
    }

    /// A rule that is in the table, but that only the solver applies. No state has its shape.
    fn listed(&mut self, clause: Clause) -> Rule {
        Rule {
            clause,
            is_reduction: true,
            code: Code { shape: self.shapes.reserve(), ..Code::default() },
        }
    }

    fn functions(&mut self, definition: &Definition) -> Parsed<Vec<Function>> {
        let has_searches = definition.judgments.len() + definition.theorems.len() > 0;
        let mut functions = Vec::new();
        for (function, (name, _)) in self.functions.clone().into_iter().enumerate() {
            let mut equations = Vec::new();
            for (index, clause) in
                definition.equations.iter().filter(|equation| equation.name == name).enumerate()
            {
                equations.push(Rule {
                    code: self.compile(clause)?,
                    clause: clause.clone(),
                    is_reduction: false,
                });
                if has_searches {
                    self.add_equation(clause, function, index)?;
                }
            }
            let slots =
                equations.iter().map(|equation| equation.code.slots.into()).max().unwrap_or(0);
            functions.push(Function { name: name.into(), equations, slots });
        }
        Ok(functions)
    }
}

/// Each function's name, and the numbers of arguments that it takes unless those are any.
fn signatures(equations: &[Clause]) -> Vec<(&str, Option<Vec<usize>>)> {
    let mut signatures = Vec::from_iter(SPECIAL.map(|name| (name, Some(Vec::new()))));
    signatures[DELTA].1 = None;
    for equation in equations {
        let name = equation.name.as_str();
        let index =
            signatures.iter().position(|(known, _)| *known == name).unwrap_or(signatures.len());
        if index == signatures.len() {
            signatures.push((name, Some(Vec::new())));
        }
        match (&equation.left.node, &mut signatures[index].1) {
            (Node::List(_, parts), Some(takes)) if !parts.iter().any(|part| part.repeats) => {
                if !takes.contains(&parts.len()) {
                    takes.push(parts.len());
                }
            }
            (_, takes) => *takes = None,
        }
    }
    signatures
}

fn check_size(definition: &Definition) -> Parsed<()> {
    let Definition { rules, equations, inferences, .. } = definition;
    for (clauses, what) in
        [(rules, "rules"), (equations, "equations"), (inferences, "inference rules")]
    {
        if let Some(extra) = clauses.get(MOST_RULES) {
            return Err(extra
                .source
                .error(extra.span, format!("this is past the limit of {MOST_RULES} {what}")));
        }
    }
    match definition.sorts.get(MOST_RULES).and_then(|sort| sort.alternatives.first()) {
        Some((pattern, source)) => {
            Err(source.error(pattern.span, format!("this is past the limit of {MOST_RULES} sorts")))
        }
        None => Ok(()),
    }
}

fn slots_with(constants: Vec<Constant>, heap: &mut Heap) -> Box<[Tree; SLOTS]> {
    let mut slots = Box::new([Tree::HOLE; SLOTS]);
    for (slot, constant) in slots.iter_mut().rev().zip(constants) {
        *slot = match constant {
            Constant::Integer(integer) => heap.big_integer(integer),
            Constant::Word(word) => heap.word(&word),
            Constant::Variable(stem) => heap.variable(&stem),
            Constant::Hole => Tree::HOLE,
            Constant::EmptyMap => Tree::EMPTY_MAP,
            Constant::End(bracket) => Tree::end(bracket),
        };
    }
    heap.pin();
    slots
}
