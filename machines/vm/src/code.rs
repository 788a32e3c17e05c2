//! What the compiler makes and the machine runs.
//!
//! A function's registers are a window on the stack, its frame:
//!
//! ```text
//! r0     r1 … rn      rn+1          after that
//! link   arguments    its closure   the closure's fields, then variables and temporaries
//! ```
//!
//! A caller picks the register at which the next frame starts, and finds the result there.

use crate::compile::{FunctionId, Tree, Variable};
use crate::value::Value;
use iswim_syntax::{Op, Term};

pub type Register = u32;
pub type Address = u32;
pub type ShapeId = u32;

/// The most λs in a row that become one function.
pub const MAX_ARITY: usize = 8;

/// The address that the program returns to, and the one at which it starts.
pub const EXIT: Address = 0;
pub const START: Address = 1;

/// [`RULES`](crate::execute::RULES) says what each one does. Within a function, all jumps go forward.
#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Constant {
        to: Register,
        value: Value,
    },
    Move {
        to: Register,
        from: Register,
    },
    /// `fields` is where its registers start in [`Code::field_registers`].
    Close {
        to: Register,
        shape: ShapeId,
        fields: u32,
        count: u32,
    },
    Open {
        closure: Register,
        count: u32,
    },

    Add {
        to: Register,
        a: Register,
        b: Register,
    },
    Subtract {
        to: Register,
        a: Register,
        b: Register,
    },
    /// `op` is `add1`, `sub1`, `+` or `-`, which comes to adding `by`.
    Offset {
        op: Op,
        to: Register,
        a: Register,
        by: i32,
    },
    /// A primitive of one operand has it as both `a` and `b`.
    Delta {
        op: Op,
        to: Register,
        a: Register,
        b: Register,
    },

    Test {
        test: Test,
        a: Register,
        b: Register,
        otherwise: Address,
    },
    TestConstant {
        test: Test,
        a: Register,
        b: i32,
        otherwise: Address,
    },
    Choose {
        condition: Register,
        otherwise: Address,
        neither: Address,
    },
    Jump {
        to: Address,
    },

    /// The `count` registers after `frame` hold the arguments, and the closure if it has fields.
    Call {
        frame: Register,
        count: u32,
        entry: Address,
    },
    TailCall {
        frame: Register,
        count: u32,
        entry: Address,
    },
    Apply {
        frame: Register,
        function: Register,
        a: Register,
    },
    TailApply {
        function: Register,
        a: Register,
    },
    /// The instruction after it applies the result to `b`, and is skipped if `b` is taken at once.
    Apply2 {
        frame: Register,
        function: Register,
        a: Register,
        b: Register,
    },
    TailApply2 {
        frame: Register,
        function: Register,
        a: Register,
        b: Register,
    },
    Return {
        from: Register,
    },

    Exit,
    /// Stands for a program that is too large to compile.
    Refuse,
}

/// A primitive that gives a boolean, as the orderings of its operands for which it holds.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub op: Op,
    /// A bit each for less, equal and greater, from the lowest up.
    orderings: u8,
}

impl Test {
    pub fn of(op: Op) -> Option<Test> {
        let orderings = match op {
            Op::Lt => 0b001,
            Op::Le => 0b011,
            Op::Eq | Op::IsZero => 0b010,
            Op::Ge => 0b110,
            Op::Gt => 0b100,
            _ => return None,
        };
        Some(Test { op, orderings })
    }

    #[inline(always)]
    pub fn holds(self, a: i64, b: i64) -> bool {
        self.orderings >> (u8::from(a >= b) + u8::from(a > b)) & 1 == 1
    }
}

/// The second operand of the primitive that an [`Instruction::Offset`] stands for.
#[inline(always)]
pub fn offset_operand(op: Op, by: i32) -> i32 {
    if op == Op::Sub { -by } else { by }
}

/// A function with so many of its arguments. The shape for one more argument is the next one.
///
/// With no arguments its fields are its free variables. Otherwise they are that closure, and then
/// the arguments.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub function: FunctionId,
    pub entry: Address,
    pub fields: u32,
    pub held: u8,
    pub missing: u8,
    /// A bit for each argument held that the body never uses, which the collector drops.
    pub unused: u8,
}

pub struct Code {
    pub instructions: Vec<Instruction>,
    /// For each instruction that can be stuck, in order, the subterm that it came from.
    pub origins: Vec<(Address, Term)>,
    pub field_registers: Vec<Register>,
    pub shapes: Vec<Shape>,
    /// No frame has more registers than this.
    pub frame_size: usize,
    /// The way back from values to terms.
    pub tree: Tree,
    /// The value of each variable that is known at compile time, and so is in no closure.
    pub constants: Vec<Option<Value>>,
}

impl Code {
    /// The registers that an [`Instruction::Close`] reads.
    #[inline(always)]
    pub fn fields(&self, start: u32, count: u32) -> &[Register] {
        &self.field_registers[start as usize..][..count as usize]
    }

    /// The variables whose values are the fields of a closure.
    pub fn captures(&self, function: FunctionId) -> impl Iterator<Item = Variable> {
        self.tree[function].free.iter().copied().filter(|&it| self.constant(it).is_none())
    }

    pub fn constant(&self, variable: Variable) -> Option<Value> {
        self.constants[variable.index()]
    }
}
