//! A rule or an equation, checked and turned into [`Code`].

mod binding;
mod build;
mod conditions;
mod plans;
mod relations;
mod renaming;
mod take_apart;

pub use relations::Named;

use crate::Parsed;
use crate::clause::Clause;
use crate::code::{Code, Each, Metavariable, Op, Origin, Plug, SLOTS, SUBJECT, Slot};
use crate::grammar::Grammar;
use crate::logic::Logic;
use iswim_notation::{Bracket, Node, Pattern, Shapes};
use iswim_syntax::{IBig, Source, Span};
use rustc_hash::FxHashMap;

/// The most parts in one clause, and the most different constants in a file.
const MOST_SLOTS: usize = SLOTS / 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Integer(IBig),
    Word(String),
    /// What a new variable is named after.
    Variable(String),
    Hole,
    EmptyMap,
    End(Bracket),
}

/// What the clauses of a file share.
pub struct Unit<'a> {
    pub grammar: &'a Grammar,
    pub shapes: &'a mut Shapes,
    /// Each function's name, and the numbers of arguments that it takes unless those are any.
    pub functions: Vec<(&'a str, Option<Vec<usize>>)>,
    /// The first is in the last slot.
    pub constants: Vec<Constant>,
    pub plugs: Vec<Plug>,
    pub logic: Logic,
}

/// What is before the brackets of `f(t)`.
enum Callee {
    Function(usize),
    Map,
}

struct Compiler<'a, 'u> {
    unit: &'a mut Unit<'u>,
    source: &'a Source,
    code: Code,
    origin: Origin,
    slots: usize,
    /// The first op of the innermost `...` in hand.
    body_start: usize,
    /// The cells that were taken apart, by their parts, so that the right side can share them.
    cells: FxHashMap<(Option<Bracket>, Slot, bool, Slot), Slot>,
    /// The slots that hold the tail of a list, with its bracket.
    tails: FxHashMap<Slot, Bracket>,
}

impl<'a> Unit<'a> {
    pub fn new(
        grammar: &'a Grammar,
        shapes: &'a mut Shapes,
        functions: Vec<(&'a str, Option<Vec<usize>>)>,
        judgments: &[(Pattern, Source)],
    ) -> Unit<'a> {
        let mut unit = Unit {
            grammar,
            shapes,
            functions,
            constants: Vec::new(),
            plugs: Vec::new(),
            logic: Logic::default(),
        };
        for (form, _) in judgments {
            let shape =
                |part: &&Pattern| grammar.sort_of(part).map_or(Shapes::ANY, |sort| sort.shape);
            unit.new_relation();
            unit.logic.judgments.push(form.tag().unwrap_or_default().into());
            unit.logic.parts.push(form.parts()[1..].iter().map(shape).collect());
        }
        (unit.logic.step, unit.logic.reach) = (unit.new_relation(), unit.new_relation());
        unit.logic.functions = (0..unit.functions.len()).map(|_| unit.new_relation()).collect();
        unit
    }

    pub fn compile(&mut self, clause: &Clause) -> Parsed<Code> {
        let Clause { left, right, conditions, source, span, .. } = clause;
        clause.patterns().try_for_each(|pattern| self.grammar.check_contexts(pattern, source))?;
        let code =
            Code { shape: self.grammar.shape(left, source, self.shapes)?, ..Code::default() };
        let mut compiler = Compiler {
            unit: self,
            source,
            code,
            origin: Origin { span: left.span, is_condition: false },
            slots: 1,
            body_start: 0,
            cells: FxHashMap::default(),
            tails: FxHashMap::default(),
        };
        compiler.take_apart(left, SUBJECT)?;
        compiler.code.matching = compiler.code.ops.len();
        compiler.keep_apart(left, 0, conditions, right)?;
        for (index, condition) in conditions.iter().enumerate() {
            compiler.condition(condition, &conditions[index + 1..], right)?;
        }
        compiler.origin = Origin { span: right.span, is_condition: false };
        let result = compiler.build(right)?;
        if compiler.slots.max(compiler.unit.constants.len()) > MOST_SLOTS {
            return Err(source.error(
                *span,
                format!(
                    "this is past the limit of {MOST_SLOTS} parts in a rule, or constants in a file"
                ),
            ));
        }
        Ok(Code { result, slots: compiler.slots as Slot, ..compiler.code })
    }

    fn constant(&mut self, constant: Constant) -> Slot {
        let constants = &mut self.constants;
        let index =
            constants.iter().position(|known| *known == constant).unwrap_or(constants.len());
        constants.extend((index == constants.len() && index <= MOST_SLOTS).then_some(constant));
        (SLOTS - 1 - index) as Slot
    }

    /// The slot of a pattern that stands for just one tree.
    fn literal(&mut self, pattern: &Pattern) -> Option<Slot> {
        let constant = match &pattern.node {
            Node::Integer(integer) => Constant::Integer(integer.clone()),
            Node::Word(word) if self.grammar.sort_of(pattern).is_none() => {
                Constant::Word(word.clone())
            }
            Node::Hole => Constant::Hole,
            Node::EmptyMap => Constant::EmptyMap,
            Node::List(bracket, elements) if elements.is_empty() => Constant::End(*bracket),
            _ => return None,
        };
        Some(self.constant(constant))
    }
}

impl Compiler<'_, '_> {
    fn slot(&mut self) -> Slot {
        self.slots += 1;
        (self.slots - 1) as Slot
    }

    fn emit(&mut self, op: Op) {
        let unjoined = match self.code.ops[self.body_start..].last_mut() {
            Some(last) => last.join(op),
            None => Some(op),
        };
        if let Some(op) = unjoined {
            self.code.ops.push(op);
            self.code.origins.push(self.origin);
        }
    }

    /// Emits an op that fills a new slot.
    fn produce(&mut self, op: impl FnOnce(Slot) -> Op) -> Slot {
        let to = self.slot();
        self.emit(op(to));
        to
    }

    /// The same, for an op that may be undefined, and is then blamed on `span`.
    fn produce_at(&mut self, span: Span, op: impl FnOnce(Slot) -> Op) -> Slot {
        let outer = std::mem::replace(&mut self.origin, Origin { span, is_condition: false });
        let to = self.produce(op);
        self.origin = outer;
        to
    }

    fn constant(&mut self, constant: Constant) -> Slot {
        self.unit.constant(constant)
    }

    fn shape(&mut self, pattern: &Pattern) -> Parsed<u16> {
        Ok(self.unit.grammar.shape(pattern, self.source, self.unit.shapes)? as u16)
    }

    fn bound(&self, pattern: &Pattern) -> Option<&Metavariable> {
        self.code.metavariables.iter().rfind(|bound| Some(bound.name.as_str()) == pattern.word())
    }

    fn bind(&mut self, pattern: &Pattern, slot: Slot, depth: usize) {
        let name = pattern.word().unwrap_or_default().into();
        self.code.metavariables.push(Metavariable { name, slot, depth });
    }

    /// The slot of a metavariable that stands for one tree here, if it is bound.
    fn single(&self, pattern: &Pattern) -> Parsed<Option<Slot>> {
        match self.bound(pattern) {
            Some(bound) if bound.depth > 0 => Err(self
                .source
                .error(
                    pattern.span,
                    format!("`{pattern}` was bound under `...`, so it needs `...` here too"),
                )
                .with_help(format!(
                    "write `{pattern} ...`, or give the other one a name of its own"
                ))),
            bound => Ok(bound.map(|bound| bound.slot)),
        }
    }

    /// Compiles `body` to be run for each element of the sequences in `pattern`, and of `input`.
    /// Whatever it binds becomes a sequence. So does the slot that it gives, if any.
    fn each(
        &mut self,
        pattern: &Pattern,
        input: Option<(Slot, Slot)>,
        body: impl FnOnce(&mut Self) -> Parsed<Option<Slot>>,
    ) -> Parsed<Option<Slot>> {
        let (outside, mut inputs) = (self.code.metavariables.len(), Vec::from_iter(input));
        let mut within = Vec::new();
        relations::depths_in(self.unit.grammar, pattern, 0, &mut within);
        for (name, inner_dots) in within {
            let name = Pattern::named(&name);
            let sequence = self.bound(&name).filter(|bound| bound.depth > inner_dots);
            if let Some((list, depth)) = sequence.map(|bound| (bound.slot, bound.depth)) {
                let element = self.slot();
                inputs.push((list, element));
                self.bind(&name, element, depth - 1);
            }
        }
        if inputs.is_empty() {
            body(self)?;
            let error = self
                .source
                .error(pattern.span, format!("`{pattern}` has nothing that `...` could repeat"));
            return Err(error.with_help("remove the `...`, or put one after it on the left too"));
        }
        let (known, start, cells) =
            (self.code.metavariables.len(), self.code.ops.len(), self.cells.clone());
        let outer_start = std::mem::replace(&mut self.body_start, start);
        let result = body(self)?.map(|element| (element, self.slot()));
        self.body_start = outer_start;
        self.cells = cells;

        let mut outputs = Vec::from_iter(result);
        for inner in self.code.metavariables.split_off(outside).split_off(known - outside) {
            let list = self.slot();
            outputs.push((inner.slot, list));
            self.code.metavariables.push(Metavariable {
                slot: list,
                depth: inner.depth + 1,
                ..inner
            });
        }
        let ops = self.code.ops.split_off(start);
        self.code.origins.truncate(start);
        self.produce_at(pattern.span, |_| Op::Each(Each { inputs, ops, outputs }.into()));
        Ok(result.map(|(_, list)| list))
    }
}
