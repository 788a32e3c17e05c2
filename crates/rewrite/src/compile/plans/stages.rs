//! One rule as [`Stage`]s. Its goals keep their order. What would need an unknown gives `None` here,
//! and the stage then gives up.

use super::{Numbering, Origin};
use crate::code::{Cons, Op, RelationId, SLOTS, Slot, Split};
use crate::compile::Constant;
use crate::logic::{Goal, Inference, InferenceId, Local, Logic, Operation, Term};
use crate::plan::{Premise, Stage, Then};
use iswim_notation::{Bracket, Shape, ShapeId, Shapes};
use rustc_hash::FxHashMap;

pub struct Planner<'a> {
    logic: &'a Logic,
    rule: &'a Inference,
    shapes: &'a mut Shapes,
    constants: &'a [Constant],
    numbering: &'a mut Numbering,
    /// The stages that are done, and the ops of the one in hand.
    stages: Vec<Stage>,
    ops: Vec<Op>,
    /// The slot of each local that is known.
    known: FxHashMap<Local, Slot>,
    /// The binders that are to be built, and not taken apart.
    binders: FxHashMap<Local, &'a Term>,
    /// The stage in which each slot was filled.
    filled_in: FxHashMap<Slot, usize>,
}

/// The two states of `⟼`, or the parts of a judgment after its tag.
fn parts_of(mut goal: &Term) -> Vec<&Term> {
    let has_a_tag = matches!(goal, Term::Cons { bracket: Some(Bracket::Form), .. });
    let mut found = Vec::new();
    while let Term::Cons { parts, .. } = goal {
        found.push(&parts[0]);
        goal = &parts[1];
    }
    found.split_off(has_a_tag.into())
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        logic: &'a Logic,
        id: InferenceId,
        shapes: &'a mut Shapes,
        constants: &'a [Constant],
        numbering: &'a mut Numbering,
    ) -> Planner<'a> {
        Planner {
            logic,
            rule: &logic.inferences[id],
            shapes,
            constants,
            numbering,
            stages: Vec::new(),
            ops: Vec::new(),
            known: FxHashMap::default(),
            binders: FxHashMap::default(),
            filled_in: FxHashMap::default(),
        }
    }

    /// The shape of the list of the rule's `given` parts, and its stages.
    pub fn stages(mut self, given: usize) -> (ShapeId, Vec<Stage>) {
        let parts = parts_of(&self.rule.conclusion);
        let Some((given, found)) = parts.split_at_checked(given) else {
            return (Shapes::ANY, vec![Stage { ops: Vec::new(), then: Then::GivesUp }]);
        };
        let shape = self.list_shape(given);
        let then = self.whole_rule(given, found).map_or(Then::GivesUp, Then::Concludes);
        if let Then::Concludes(slots) = &then {
            self.note_passing_on(found, slots);
        }
        self.stages.push(Stage { ops: self.ops, then });
        (shape, self.stages)
    }

    /// Sees whether the last stage only tests the sorts of what the last premise found.
    fn note_passing_on(&mut self, found: &[&Term], slots: &[Slot]) {
        let mut tests = Vec::new();
        for (part, &tree) in found.iter().zip(slots) {
            let shape = self.shape(part);
            if shape != Shapes::ANY {
                tests.push(Op::Is { tree, shape: shape as u16, wanted: true });
            }
        }
        let shape = self.list_shape(found);
        if let Some(Stage { then: Then::Asks(last), .. }) = self.stages.last_mut()
            && last.found == slots
            && self.ops == tests
        {
            last.passes_on = Some(shape);
        }
    }

    /// Gives the slots of the parts that the rule finds.
    fn whole_rule(&mut self, given: &[&Term], found: &[&Term]) -> Option<Vec<Slot>> {
        for (slot, part) in (0..).zip(given) {
            self.filled_in.insert(slot, 0);
            self.take_apart(part, slot)?;
        }
        for (goal, ..) in &self.rule.goals {
            self.goal(goal)?;
        }
        found.iter().map(|part| self.build(part)).collect()
    }

    fn goal(&mut self, goal: &'a Goal) -> Option<()> {
        match goal {
            Goal::Derive { relation, goal, .. } | Goal::Share { relation, goal, .. } => {
                self.premise(*relation, goal)
            }
            Goal::Answer { .. } => Some(()),
            Goal::Unify(a, b) => {
                let (pattern, known) = if self.is_known(b) { (a, b) } else { (b, a) };
                let tree = self.build(known)?;
                self.matches(pattern, tree)
            }
            Goal::Open { binder, form, avoided } => self.open(*binder, form, avoided),
            Goal::Perform(operation, operands) => self.operation(*operation, operands),
            Goal::Commit => None,
        }
    }

    fn premise(&mut self, relation: RelationId, judgment: &Term) -> Option<()> {
        let parts = parts_of(judgment);
        let (given, patterns) = parts.split_at_checked(self.logic.plans.get(relation)?.given)?;
        let given = given.iter().map(|part| self.build(part)).collect::<Option<_>>()?;
        let place = self.stages.len();
        let slot_for = |part| self.numbering.slots_for(Origin::Premise(place, part), 1);
        let found = Vec::from_iter((0..patterns.len()).map(slot_for));
        let premise = Premise {
            relation,
            given,
            found: found.clone(),
            kept: Vec::new(),
            next: Vec::new(),
            passes_on: None,
        };
        self.stages.push(Stage { ops: std::mem::take(&mut self.ops), then: Then::Asks(premise) });
        for (pattern, slot) in patterns.iter().zip(found) {
            self.filled_in.insert(slot, place + 1);
            self.matches(pattern, slot)?;
        }
        Some(())
    }

    fn open(&mut self, binder: Local, form: &'a Term, avoided: &[Local]) -> Option<()> {
        let Some(binder) = self.read(binder) else {
            self.binders.insert(binder, form);
            return Some(());
        };
        let avoided = avoided.iter().filter_map(|&local| self.read(local)).collect();
        self.ops.push(Op::IsApart { binder, avoided });
        self.matches(form, binder)
    }

    fn operation(&mut self, operation: Operation, operands: &[Term]) -> Option<()> {
        let mut operand = |index: usize| self.build(&operands[index]);
        let test = match operation {
            Operation::Differ => Op::Equal { a: operand(0)?, b: operand(1)?, wanted: false },
            Operation::Compare(op) => Op::Compare { op, a: operand(0)?, b: operand(1)? },
            Operation::Is { shape, wanted } => {
                Op::Is { tree: operand(0)?, shape: shape as u16, wanted }
            }
            Operation::IsIn { set: kind, wanted, .. } => {
                Op::IsIn { kind, element: operand(0)?, set: operand(1)?, wanted }
            }
            _ => {
                let (pattern, arguments) = operands.split_last()?;
                let result = self.compute(operation, arguments)?;
                return self.matches(pattern, result);
            }
        };
        self.ops.push(test);
        Some(())
    }

    fn compute(&mut self, operation: Operation, arguments: &[Term]) -> Option<Slot> {
        let slots = arguments.iter().map(|term| self.build(term)).collect::<Option<Vec<_>>>()?;
        Some(match (operation, &slots[..]) {
            (Operation::Arithmetic(op), &[a, b]) => {
                self.produce(1, |to| Op::Arithmetic { op, a, b, to })
            }
            (Operation::Lookup, &[map, key]) => self.produce(1, |to| Op::Lookup { map, key, to }),
            (Operation::Call(function), &[arguments]) => {
                self.produce(1, |to| Op::Call { function: function as u16, arguments, to })
            }
            (Operation::Update { .. }, &[target, key, value]) => {
                self.produce(1, |to| Op::Update { target, key, value, to })
            }
            (Operation::Plug(_), &[context, filling]) => {
                self.produce(1, |to| Op::Plug { context, filling, to })
            }
            _ => return None,
        })
    }

    /// Emits an op that fills so many slots, and gives the first.
    fn produce(&mut self, count: Slot, op: impl Fn(Slot) -> Op) -> Slot {
        let first = self.numbering.slots_for(Origin::Op(op(0)), count.into());
        self.filled_in.extend((first..first + count).map(|slot| (slot, self.stages.len())));
        let unjoined = match self.ops.last_mut() {
            Some(last) => last.join(op(first)),
            None => Some(op(first)),
        };
        self.ops.extend(unjoined);
        first
    }

    /// The slot of a local, if it is known. Each premise since it was filled has to keep it.
    fn read(&mut self, local: Local) -> Option<Slot> {
        let slot = *self.known.get(&local)?;
        let since = self.filled_in.get(&slot).copied().unwrap_or(self.stages.len());
        for stage in &mut self.stages[since..] {
            if let Then::Asks(premise) = &mut stage.then
                && !premise.kept.contains(&slot)
            {
                premise.kept.push(slot);
            }
        }
        Some(slot)
    }

    fn is_known(&self, term: &Term) -> bool {
        match term {
            Term::First(local, _) | Term::Again(local) => self.known.contains_key(local),
            Term::Cons { parts, .. } | Term::Lambda(parts) => {
                parts.iter().all(|part| self.is_known(part))
            }
            Term::Binder { form, .. } => self.is_known(form),
            Term::Constant(_) | Term::EndOfSequence => true,
        }
    }

    fn build(&mut self, term: &Term) -> Option<Slot> {
        Some(match term {
            Term::First(local, _) | Term::Again(local) => match self.binders.get(local).copied() {
                Some(form) => self.build(form)?,
                None => self.read(*local)?,
            },
            Term::Constant(slot) => *slot,
            Term::Cons { bracket, comma, parts } => {
                let (head, rest) = (self.build(&parts[0])?, self.build(&parts[1])?);
                let (bracket, comma) = ((*bracket)?, *comma);
                self.produce(1, |to| Op::Conses(vec![Cons { bracket, comma, head, rest, to }]))
            }
            Term::Lambda(parts) => {
                let (variable, body) = (self.build(&parts[0])?, self.build(&parts[1])?);
                self.produce(1, |to| Op::Lambda { variable, body, to })
            }
            Term::Binder { form, .. } => {
                let form = self.build(form)?;
                self.ops.push(Op::Seal(form));
                form
            }
            Term::EndOfSequence => return None,
        })
    }

    /// Matches a tree of which nothing is known.
    fn matches(&mut self, pattern: &Term, tree: Slot) -> Option<()> {
        let shape = self.shape(pattern);
        if shape != Shapes::ANY {
            self.ops.push(Op::Is { tree, shape: shape as u16, wanted: true });
        }
        self.take_apart(pattern, tree)
    }

    /// Matches a tree that has the pattern's shape.
    fn take_apart(&mut self, pattern: &Term, from: Slot) -> Option<()> {
        match pattern {
            Term::First(local, _) | Term::Again(local) => match self.read(*local) {
                Some(first) => self.ops.push(Op::Equal { a: first, b: from, wanted: true }),
                None if self.binders.contains_key(local) => return None,
                None => _ = self.known.insert(*local, from),
            },
            Term::Constant(_) => {}
            Term::Cons { parts, .. } | Term::Lambda(parts) => {
                let split = |head| Op::Splits(vec![Split { from, head, tail: head + 1 }]);
                let head = self.produce(2, split);
                self.take_apart(&parts[0], head)?;
                self.take_apart(&parts[1], head + 1)?;
            }
            // One whose variable is known would have to be renamed.
            Term::Binder { variables, .. }
                if variables.iter().any(|local| self.known.contains_key(local)) =>
            {
                return None;
            }
            Term::Binder { form, .. } => self.take_apart(form, from)?,
            Term::EndOfSequence => return None,
        }
        Some(())
    }

    fn list_shape(&mut self, terms: &[&Term]) -> ShapeId {
        let mut list = self.shapes.add(Shape::End(Bracket::Arguments));
        for term in terms.iter().rev() {
            let element = self.shape(term);
            list = self.shapes.add(Shape::Pair(Bracket::Arguments, element, list));
        }
        list
    }

    fn shape(&mut self, term: &Term) -> ShapeId {
        let shape = match term {
            Term::First(local, _) | Term::Again(local) => return self.rule.locals[*local].1,
            Term::Binder { form, .. } => return self.shape(form),
            Term::Cons { bracket: Some(bracket), parts, .. } => {
                Shape::Pair(*bracket, self.shape(&parts[0]), self.shape(&parts[1]))
            }
            Term::Lambda(parts) => Shape::Lambda(self.shape(&parts[1])),
            Term::Constant(slot) => match self.constants.get(SLOTS - 1 - usize::from(*slot)) {
                Some(Constant::Integer(integer)) => Shape::Literal(integer.clone()),
                Some(Constant::Word(word)) => Shape::Word(word.clone()),
                Some(Constant::End(bracket)) => Shape::End(*bracket),
                Some(Constant::EmptyMap) => Shape::EmptyMap,
                Some(Constant::Hole) => Shape::Hole,
                Some(Constant::Variable(_)) | None => Shape::Any,
            },
            Term::Cons { .. } | Term::EndOfSequence => Shape::Any,
        };
        self.shapes.add(shape)
    }
}
