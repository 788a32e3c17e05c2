//! The second pass: from a [`Analysis`] to [`Code`].
//!
//! Registers are handed out like a stack. Each expression is told the first that is `free`, and may
//! overwrite those from there up. No arm of a branch writes a register that another arm needs,
//! which [`liveness`](crate::liveness) relies on.

use super::with_stack;
use crate::code::{Address, CALLER, Code, Instruction, Interval, List, Stage};
use crate::tree::{Analysis, Expr, ExprId, Function, FunctionId, Place, Variable};
use crate::value::{Register, Value};
use iswim_syntax::{Op, Term};

pub fn emit(tree: Analysis, main: ExprId) -> Code {
    let mut emitter = Emitter { code: empty_code(tree), queue: Vec::new(), current: None };
    emitter.expr(main, CALLER, 1);
    // A function waits until the one around it is done, so each one's code is in one piece.
    while let Some(function) = emitter.queue.pop() {
        emitter.function_body(function);
    }

    let mut code = emitter.code;
    for instruction in &mut code.instructions {
        // Until now a call has named the callee's stage.
        if let Instruction::Call { entry, .. } | Instruction::TailCall { entry, .. } = instruction {
            *entry = code.stages[*entry as usize].entry;
        }
    }
    code.tree.exprs = Vec::new();
    code
}

pub fn empty_code(tree: Analysis) -> Code {
    let stages = tree.functions.last().map_or(0, |last| last.stage + last.arity);
    let mut instructions = Vec::with_capacity(tree.exprs.len() + 1);
    instructions.push(Instruction::Exit);
    Code {
        instructions,
        origins: Vec::new(),
        lists: Vec::new(),
        stages: vec![Stage::default(); stages as usize],
        frame_size: 1,
        tree,
    }
}

pub(super) struct Emitter {
    pub code: Code,
    queue: Vec<FunctionId>,
    /// The function in hand.
    pub current: Option<FunctionId>,
}

impl Emitter {
    pub fn expr(&mut self, expr: ExprId, target: Register, mut free: Register) {
        self.reserve(free);
        with_stack(|| match self.code.tree[expr] {
            Expr::Number(_) | Expr::Variable(_) => {
                let place = self.place(expr, &mut free);
                self.deliver(place, target);
            }
            Expr::Function(function) => match self.closure(function, Some(target), &mut free) {
                Place { constant: None, .. } => {}
                constant => self.deliver(constant, target),
            },
            Expr::Apply { .. } => self.application(expr, target, free),
            Expr::Primitive { op, a, b, origin } => self.primitive(op, a, b, origin, target, free),
            Expr::Let { variable, value, body } => {
                // The variable may not take the target's register, which an arm of the body writes.
                let is_atom = matches!(self.code.tree[value], Expr::Number(_) | Expr::Variable(_));
                free += u32::from(!is_atom && target == free);
                self.bind(variable, value, &mut free);
                self.expr(body, target, free);
            }
            Expr::If { op, a, b, origin, arms } => {
                let branch = self.test(op, a, b, origin, free);
                self.arms(branch, &arms, target, free);
            }
            Expr::Choose { condition, arms: [then, otherwise], neither } => {
                let condition = self.register(condition, &mut { free });
                let branch = self.push(Instruction::Choose { condition, otherwise: 0, neither: 0 });
                self.arms(branch, &[then, otherwise, neither], target, free);
            }
        })
    }

    fn bind(&mut self, variable: Variable, value: ExprId, free: &mut Register) {
        self.code.tree[variable].place = self.place(value, free);
    }

    /// Evaluates an expression, taking a register for it only if it needs one.
    pub fn place(&mut self, expr: ExprId, free: &mut Register) -> Place {
        match self.code.tree[expr] {
            Expr::Number(number) => Place::constant(number.into()),
            Expr::Variable(variable) => self.code.tree[variable].place,
            Expr::Function(function) => self.closure(function, None, free),
            Expr::Let { variable, value, body }
                if let (Expr::Function(_), Expr::Function(function)) =
                    (self.code.tree[value], self.code.tree[body]) =>
            {
                self.bind(variable, value, free);
                self.closure(function, None, free)
            }
            _ => {
                let register = self.take(free);
                self.expr(expr, register, register);
                Place::register(register)
            }
        }
    }

    /// Evaluates an expression into some register.
    pub fn register(&mut self, expr: ExprId, free: &mut Register) -> Register {
        let place = self.place(expr, free);
        self.load(place, free)
    }

    pub fn load(&mut self, place: Place, free: &mut Register) -> Register {
        let Some(value) = place.constant else { return place.register };
        let to = self.take(free);
        self.push(Instruction::Constant { to, value });
        to
    }

    pub fn deliver(&mut self, place: Place, to: Register) {
        let instruction = match (place.constant, place.register) {
            (Some(value), _) => Instruction::Constant { to, value },
            (None, from) if to == CALLER => Instruction::Return { from },
            (None, from) if to == from => return,
            (None, from) => Instruction::Move { to, from },
        };
        self.push(instruction);
    }

    #[inline(never)]
    fn primitive(
        &mut self,
        op: Op,
        a: ExprId,
        b: Option<ExprId>,
        origin: Term,
        to: Register,
        mut free: Register,
    ) {
        let a = self.register(a, &mut free);
        let b = self.second_operand(b, &mut free);
        let instruction = match (op, immediate(b)) {
            (Op::Add1, _) => Instruction::Offset { op, to, a, by: 1 },
            (Op::Sub1, _) => Instruction::Offset { op, to, a, by: -1 },
            (Op::Add, Some(b)) => Instruction::Offset { op, to, a, by: b },
            (Op::Sub, Some(b)) => Instruction::Offset { op, to, a, by: -b },
            _ => match (op, self.load(b, &mut free)) {
                (Op::Add, b) => Instruction::Add { to, a, b },
                (Op::Sub, b) => Instruction::Subtract { to, a, b },
                (_, b) if let Some(differences) = Interval::satisfying(op, 0) => {
                    self.enqueue(FunctionId(1));
                    self.enqueue(FunctionId(0));
                    Instruction::Compare { op, to, a, b, differences }
                }
                (_, b) => Instruction::Delta { op, to, a, b },
            },
        };
        self.push_from(origin, instruction);
    }

    /// A primitive of one operand is given 0.
    fn second_operand(&mut self, b: Option<ExprId>, free: &mut Register) -> Place {
        b.map_or(Place::constant(Value::default()), |b| self.place(b, free))
    }

    /// Gives the address of the branch.
    #[inline(never)]
    fn test(
        &mut self,
        op: Op,
        a: ExprId,
        b: Option<ExprId>,
        origin: Term,
        mut free: Register,
    ) -> Address {
        let a = self.register(a, &mut free);
        let b = self.second_operand(b, &mut free);
        let satisfying = |b| Interval::satisfying(op, b).expect("it gives a boolean");
        let instruction = match immediate(b) {
            Some(b) => {
                let doubles = satisfying(2 * i64::from(b));
                Instruction::TestConstant { op, a, b, doubles, otherwise: 0 }
            }
            None => {
                let b = self.load(b, &mut free);
                Instruction::Test { op, a, b, differences: satisfying(0), otherwise: 0 }
            }
        };
        self.push_from(origin, instruction)
    }

    /// Lays out the arms one after another, and points the `branch` at all but the first.
    #[inline(never)]
    fn arms(&mut self, branch: Address, arms: &[ExprId], target: Register, free: Register) {
        let (mut starts, mut exits) = ([0; 3], [None; 3]);
        for (index, &arm) in arms.iter().enumerate() {
            starts[index] = self.here();
            self.expr(arm, target, free);
            let must_skip_others = target != CALLER && index + 1 < arms.len();
            exits[index] = must_skip_others.then(|| self.push(Instruction::Jump { to: 0 }));
        }
        for exit in exits.into_iter().flatten() {
            self.code.instructions[exit as usize] = Instruction::Jump { to: self.here() };
        }
        match &mut self.code.instructions[branch as usize] {
            Instruction::Test { otherwise, .. } | Instruction::TestConstant { otherwise, .. } => {
                *otherwise = starts[1];
            }
            Instruction::Choose { otherwise, neither, .. } => {
                (*otherwise, *neither) = (starts[1], starts[2]);
            }
            _ => {}
        }
    }

    /// A function with nothing to capture is a constant, and takes no room in the heap.
    fn closure(&mut self, id: FunctionId, target: Option<Register>, free: &mut Register) -> Place {
        self.enqueue(id);
        let &Function { stage, itself, truth, .. } = &self.code.tree[id];
        let register_of = |variable: Variable| self.code.tree[variable].place.register;
        let mut fields: Vec<Register> = self.code.captures(id).map(register_of).collect();
        let place = match truth {
            Some(truth) => Place::constant(Value::boolean(stage, truth)),
            None if fields.is_empty() => Place::constant(Value::function(stage, 0)),
            None => {
                let register = self.take(free);
                fields.extend(itself.map(|_| register));
                self.close(target.unwrap_or(register), register, stage, &fields);
                Place::register(register)
            }
        };
        Place { function: Some(id), ..place }
    }

    pub fn close(&mut self, to: Register, itself: Register, stage: u32, registers: &[Register]) {
        let fields = self.list(registers);
        self.push(Instruction::Close { to, itself, stage, fields });
    }

    pub fn list(&mut self, registers: &[Register]) -> List {
        let start = self.code.lists.len() as u32;
        self.code.lists.extend(registers);
        let bytes =
            std::array::from_fn(|index| registers.get(index).map_or(0, |&register| register as u8));
        List { start, count: registers.len() as u32, bytes }
    }

    /// Gives a function its stages, which lack only their entry.
    fn enqueue(&mut self, id: FunctionId) {
        let has_stages = self.code.stages[self.code.tree[id].stage as usize].missing > 0;
        if has_stages {
            return;
        }
        // δ's booleans are laid out last, whenever they are first needed.
        self.queue.insert(if id < FunctionId(2) { 0 } else { self.queue.len() }, id);
        let (function, captures) = (&self.code.tree[id], self.code.captures(id).count() as u32);
        let captured = captures + u32::from(captures > 0 && function.itself.is_some());
        let mut unused = 0;
        for (held, parameter) in (0..).zip(function.parameters()) {
            let (fields, missing) = (captured + held, (function.arity - held) as u8);
            self.code.stages[(function.stage + held) as usize] =
                Stage { function: id, entry: 0, fields, held: held as u8, missing, unused };
            unused |= u8::from(!self.code.tree[parameter].is_used) << held;
        }
    }

    fn function_body(&mut self, id: FunctionId) {
        let (entry, function) = (self.here(), &self.code.tree[id]);
        let &Function { arity, body, stage, itself, .. } = function;
        let parameters = function.parameters();
        let stages = &mut self.code.stages[stage as usize..][..arity as usize];
        stages.iter_mut().for_each(|stage| stage.entry = entry);
        let captured = stages[0].fields;

        let mut register = 0;
        for index in 0..function.free.len() {
            let variable = self.code.tree[id].free[index];
            let place = &mut self.code.tree[variable].place;
            register += u32::from(place.constant.is_none());
            place.register = register;
        }
        if let Some(itself) = itself {
            let constant = (captured == 0).then_some(Value::function(stage, 0));
            self.code.tree[itself].place =
                Place { constant, register: captured, function: Some(id) };
        }
        for (register, parameter) in (captured + 1..).zip(parameters) {
            self.code.tree[parameter].place = Place::register(register);
        }
        self.current = Some(id);
        self.expr(body, CALLER, captured + arity + 1);
    }

    pub fn take(&mut self, free: &mut Register) -> Register {
        *free += 1;
        self.reserve(*free);
        *free - 1
    }

    pub fn reserve(&mut self, last: Register) {
        self.code.frame_size = self.code.frame_size.max(last as usize + 1);
    }

    fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    pub fn push(&mut self, instruction: Instruction) -> Address {
        self.code.instructions.push(instruction);
        self.here() - 1
    }

    /// Adds an instruction that can be stuck.
    pub fn push_from(&mut self, origin: Term, instruction: Instruction) -> Address {
        self.code.origins.push((self.here(), origin));
        self.push(instruction)
    }
}

/// A constant that fits in an instruction, even when it is negated.
fn immediate(place: Place) -> Option<i32> {
    let small = place.constant?.as_number()?.as_small()?;
    i32::try_from(small).ok().filter(|&value| value != i32::MIN)
}
