//! What the compiler makes and the machine runs.
//!
//! A function's registers are a window on the stack, its frame:
//!
//! ```text
//! r0     r1 … rk                 rk+1 … rk+n   after that
//! link   what it has captured    arguments     variables and temporaries
//! ```
//!
//! A caller picks the register at which the next frame starts, and finds the result there.

use crate::tree::{Analysis, FunctionId, Variable};
use crate::value::{Register, StageId, Value};
use iswim_syntax::{Op, Term};

pub type Address = u32;

/// An instruction that puts its result here returns it.
pub const CALLER: Register = 0;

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
    /// It puts the closure in `itself` first, so that this can be one of its own fields.
    Close {
        to: Register,
        itself: Register,
        stage: StageId,
        fields: List,
    },
    Open {
        to: Register,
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
    Delta {
        op: Op,
        to: Register,
        a: Register,
        b: Register,
    },
    /// `iszero` has 0 as its `b`.
    Compare {
        op: Op,
        to: Register,
        a: Register,
        b: Register,
        /// The values of a − b for which it holds.
        differences: Interval,
    },

    Test {
        op: Op,
        a: Register,
        b: Register,
        differences: Interval,
        otherwise: Address,
    },
    TestConstant {
        op: Op,
        a: Register,
        b: i32,
        /// The values of 2a for which it holds.
        doubles: Interval,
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

    /// The first `placed` of the callee's registers are in place already, and `rest` are copied.
    Call {
        frame: Register,
        entry: Address,
        placed: u32,
        rest: List,
    },
    TailCall {
        entry: Address,
        placed: u32,
        rest: List,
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

/// Some registers, as a stretch of [`Code::lists`].
#[derive(Clone, Copy, Debug)]
pub struct List {
    pub start: u32,
    pub count: u32,
    /// The low byte of each of the first few.
    pub bytes: [u8; SHORT],
}

/// A call reads a list of up to this many registers before it writes any. More are copied in turn.
pub const SHORT: usize = 4;

/// The integers from `least` to `least + width`. Any comparison is then a subtraction and one test.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(4))]
pub struct Interval {
    least: i64,
    width: u64,
}

impl Interval {
    /// The a for which `(o a b)` is true, if o gives a boolean.
    pub fn satisfying(op: Op, b: i64) -> Option<Interval> {
        let (least, most) = match op {
            Op::Lt => (i64::MIN, b - 1),
            Op::Le => (i64::MIN, b),
            Op::Eq | Op::IsZero => (b, b),
            Op::Ge => (b, i64::MAX),
            Op::Gt => (b + 1, i64::MAX),
            _ => return None,
        };
        Some(Interval { least, width: most.abs_diff(least) })
    }

    #[inline(always)]
    pub fn contains(self, a: i64) -> bool {
        a.wrapping_sub(self.least) as u64 <= self.width
    }
}

/// The second operand of the primitive that an [`Instruction::Offset`] stands for.
#[inline(always)]
pub fn offset_operand(op: Op, by: i32) -> i32 {
    if op == Op::Sub { -by } else { by }
}

/// A function with so many of its arguments. The stage for one more argument is the next one.
///
/// Its fields are what it has captured and then those arguments: the first registers of its frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stage {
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
    pub lists: Vec<Register>,
    pub stages: Vec<Stage>,
    /// No frame has more registers than this.
    pub frame_size: usize,
    /// The way back from values to terms.
    pub tree: Analysis,
}

impl Instruction {
    /// Where it puts its result, if it has one.
    pub fn result(self) -> Option<Register> {
        use Instruction::*;
        match self {
            Constant { to, .. }
            | Move { to, .. }
            | Close { to, .. }
            | Add { to, .. }
            | Subtract { to, .. }
            | Offset { to, .. }
            | Delta { to, .. }
            | Compare { to, .. }
            | Call { frame: to, .. }
            | Apply { frame: to, .. }
            | Apply2 { frame: to, .. }
            | TailApply2 { frame: to, .. } => Some(to),
            TailCall { .. } | TailApply { .. } | Return { .. } => Some(CALLER),
            Open { .. } | Test { .. } | TestConstant { .. } | Choose { .. } | Jump { .. } => None,
            Exit | Refuse => None,
        }
    }
}

impl Code {
    #[inline(always)]
    pub fn list(&self, &List { start, count, .. }: &List) -> &[Register] {
        &self.lists[start as usize..start as usize + count as usize]
    }

    /// The registers that a call passes.
    pub fn passed(
        &self,
        frame: Register,
        placed: u32,
        rest: List,
    ) -> impl Iterator<Item = Register> {
        (frame + 1..=frame + placed).chain(self.list(&rest).iter().copied())
    }

    /// The free variables whose values are in a closure. If there are any, and the function calls
    /// itself, then the closure itself comes after them.
    pub fn captures(&self, function: FunctionId) -> impl Iterator<Item = Variable> {
        self.tree[function]
            .free
            .iter()
            .copied()
            .filter(|&variable| self.constant(variable).is_none())
    }

    pub fn constant(&self, variable: Variable) -> Option<Value> {
        self.tree[variable].place.constant
    }
}
