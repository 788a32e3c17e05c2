//! The second pass: from a [`Tree`] to [`Code`].
//!
//! Registers are handed out like a stack. Each expression is told the first that is `free`, and may
//! overwrite those from there up. No arm of a branch writes a register that another arm needs,
//! which [`liveness`](crate::liveness) relies on.

use super::tree::{Expr, ExprId, FunctionId, Tree};
use super::with_stack;
use crate::code::{Address, Code, Instruction, MAX_ARITY, Register, Shape, Test};
use crate::value::Value;
use iswim_syntax::{Op, Term};

pub fn emit(tree: Tree, main: ExprId) -> Code {
    let mut emitter = Emitter {
        places: vec![Place::default(); tree.binders.len()],
        is_queued: vec![false; tree.functions.len()],
        code: empty_code(tree),
        queue: Vec::new(),
    };
    emitter.enqueue(FunctionId(0));
    emitter.enqueue(FunctionId(1));
    emitter.expr(main, Target::Caller, 1);
    // A function waits until the one around it is done, so each one's code is in one piece.
    while let Some(function) = emitter.queue.pop() {
        emitter.function_body(function);
    }

    let mut code = emitter.code;
    for instruction in &mut code.instructions {
        // Until now a call has named the callee's shape.
        if let Instruction::Call { entry, .. } | Instruction::TailCall { entry, .. } = instruction {
            *entry = code.shapes[*entry as usize].entry;
        }
    }
    // A call writes the next frame's arguments and closure.
    code.frame_size += MAX_ARITY + 2;
    code.tree.exprs = Vec::new();
    code
}

pub fn empty_code(tree: Tree) -> Code {
    let shapes = tree.functions.last().map_or(0, |last| last.shape + last.arity);
    let mut instructions = Vec::with_capacity(tree.exprs.len() + 1);
    instructions.push(Instruction::Exit);
    Code {
        instructions,
        origins: Vec::new(),
        field_registers: Vec::new(),
        shapes: vec![Shape::default(); shapes as usize],
        frame_size: 1,
        constants: vec![None; tree.binders.len()],
        tree,
    }
}

pub(super) struct Emitter {
    pub code: Code,
    /// Where each variable is, in the function in hand.
    places: Vec<Place>,
    queue: Vec<FunctionId>,
    is_queued: Vec<bool>,
}

/// Where a value is, and which function it is if that is known.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// It is in `register` unless it is this constant.
    pub constant: Option<Value>,
    pub register: Register,
    pub function: Option<FunctionId>,
}

/// Where a value is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Register(Register),
    /// The expression is in tail position.
    Caller,
}

impl Place {
    pub fn register(register: Register) -> Place {
        Place { register, ..Place::default() }
    }

    fn constant(value: Value) -> Place {
        Place { constant: Some(value), ..Place::default() }
    }
}

impl Emitter {
    pub fn expr(&mut self, expr: ExprId, target: Target, mut free: Register) {
        self.reserve(free);
        with_stack(|| match self.code.tree[expr] {
            Expr::Number(_) | Expr::Variable(_) | Expr::Function(_) => {
                let place = self.place(expr, &mut free);
                self.deliver(place, target, free);
            }
            Expr::Apply { .. } => self.application(expr, target, free),
            Expr::Primitive { op, a, b, origin } => self.primitive(op, a, b, origin, target, free),
            Expr::Let { variable, value, body } => {
                // The variable may not take the target's register, which an arm of the body writes.
                let is_atom = matches!(self.code.tree[value], Expr::Number(_) | Expr::Variable(_));
                free += u32::from(!is_atom && target == Target::Register(free));
                let place = self.place(value, &mut free);
                self.places[variable.index()] = place;
                self.code.constants[variable.index()] = place.constant;
                self.expr(body, target, free);
            }
            Expr::If { test, a, b, origin, arms } => {
                let branch = self.test(test, a, b, origin, free);
                self.arms(branch, &arms, target, free);
            }
            Expr::Choose { condition, arms: [then, otherwise], neither } => {
                let condition = self.register(condition, &mut { free });
                let branch = self.push(Instruction::Choose { condition, otherwise: 0, neither: 0 });
                self.arms(branch, &[then, otherwise, neither], target, free);
            }
        })
    }

    /// Evaluates an expression, taking a register for it only if it needs one.
    pub fn place(&mut self, expr: ExprId, free: &mut Register) -> Place {
        match self.code.tree[expr] {
            Expr::Number(number) => Place::constant(number.into()),
            Expr::Variable(variable) => self.places[variable.index()],
            Expr::Function(function) => self.closure(function, free),
            _ => {
                let register = self.take(free);
                self.expr(expr, Target::Register(register), register);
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

    pub fn deliver(&mut self, place: Place, target: Target, mut free: Register) {
        let instruction = match (target, place.constant) {
            (Target::Caller, _) => Instruction::Return { from: self.load(place, &mut free) },
            (Target::Register(to), Some(value)) => Instruction::Constant { to, value },
            (Target::Register(to), None) if to == place.register => return,
            (Target::Register(to), None) => Instruction::Move { to, from: place.register },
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
        target: Target,
        mut free: Register,
    ) {
        let to = if let Target::Register(to) = target { to } else { free };
        let a = self.register(a, &mut free);
        let b = b.map(|b| self.place(b, &mut free));
        let instruction = match (op, b.and_then(immediate)) {
            (Op::Add1, _) => Instruction::Offset { op, to, a, by: 1 },
            (Op::Sub1, _) => Instruction::Offset { op, to, a, by: -1 },
            (Op::Add, Some(b)) => Instruction::Offset { op, to, a, by: b },
            (Op::Sub, Some(b)) => Instruction::Offset { op, to, a, by: -b },
            _ => match (op, b.map_or(a, |b| self.load(b, &mut free))) {
                (Op::Add, b) => Instruction::Add { to, a, b },
                (Op::Sub, b) => Instruction::Subtract { to, a, b },
                (_, b) => Instruction::Delta { op, to, a, b },
            },
        };
        self.push_from(origin, instruction);
        self.deliver(Place::register(to), target, free);
    }

    /// Gives the address of the branch.
    #[inline(never)]
    fn test(
        &mut self,
        test: Test,
        a: ExprId,
        b: Option<ExprId>,
        origin: Term,
        mut free: Register,
    ) -> Address {
        let a = self.register(a, &mut free);
        let b = b.map_or(Place::constant(Value::default()), |b| self.place(b, &mut free));
        let instruction = match immediate(b) {
            Some(b) => Instruction::TestConstant { test, a, b, otherwise: 0 },
            None => Instruction::Test { test, a, b: self.load(b, &mut free), otherwise: 0 },
        };
        self.push_from(origin, instruction)
    }

    /// Lays out the arms one after another, and points the `branch` at all but the first.
    #[inline(never)]
    fn arms(&mut self, branch: Address, arms: &[ExprId], target: Target, free: Register) {
        let (mut starts, mut exits) = ([0; 3], [None; 3]);
        for (index, &arm) in arms.iter().enumerate() {
            starts[index] = self.here();
            self.expr(arm, target, free);
            let must_skip_others = target != Target::Caller && index + 1 < arms.len();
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
    fn closure(&mut self, function: FunctionId, free: &mut Register) -> Place {
        self.enqueue(function);
        let shape = self.code.tree[function].shape;
        let register_of = |variable: super::Variable| self.places[variable.index()].register;
        let fields: Vec<Register> = self.code.captures(function).map(register_of).collect();
        let place = if fields.is_empty() {
            Place::constant(Value::function(shape, 0))
        } else {
            let to = self.take(free);
            self.close(to, shape, &fields);
            Place::register(to)
        };
        Place { function: Some(function), ..place }
    }

    pub fn close(&mut self, to: Register, shape: u32, registers: &[Register]) {
        let (fields, count) = (self.code.field_registers.len() as u32, registers.len() as u32);
        self.code.field_registers.extend(registers);
        self.push(Instruction::Close { to, shape, fields, count });
    }

    fn enqueue(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.is_queued[function.0 as usize], true) {
            self.queue.push(function);
        }
    }

    fn function_body(&mut self, id: FunctionId) {
        let (entry, function) = (self.here(), &self.code.tree[id]);
        let (arity, body, shape) = (function.arity, function.body, function.shape);
        let closure = arity + 1;

        let mut count = 0;
        for variable in self.code.captures(id) {
            count += 1;
            self.places[variable.index()].register = closure + count;
        }
        if let Some(itself) = function.itself {
            let constant = (count == 0).then_some(Value::function(shape, 0));
            self.places[itself.index()] = Place { constant, register: closure, function: Some(id) };
            self.code.constants[itself.index()] = constant;
        }
        let mut unused = 0;
        for (held, parameter) in (0..).zip(function.parameters()) {
            self.places[parameter.index()] = Place::register(held + 1);
            let fields = if held == 0 { count } else { held + 1 };
            let (missing, index) = ((arity - held) as u8, (shape + held) as usize);
            self.code.shapes[index] =
                Shape { function: id, entry, fields, held: held as u8, missing, unused };
            unused |= u8::from(!self.code.tree[parameter].is_used) << held;
        }

        if count > 0 {
            self.push(Instruction::Open { closure, count });
        }
        self.expr(body, Target::Caller, if count > 0 { closure + count + 1 } else { closure });
    }

    fn take(&mut self, free: &mut Register) -> Register {
        *free += 1;
        self.reserve(*free);
        *free - 1
    }

    fn reserve(&mut self, last: Register) {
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
    i32::try_from(small).ok().filter(|&it| it != i32::MIN)
}
