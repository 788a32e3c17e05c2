//! The compiler's view of a program: the core term with its idioms spelled out.

use crate::value::{Register, StageId, Value};
use iswim_syntax::{Number, Op, Term};
use std::ops::{Index, IndexMut};

/// Declares the index of one of a tree's tables.
macro_rules! index {
    ($id:ident, $table:ident: $item:ty, $add:ident) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl Index<$id> for Analysis {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Analysis {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$table[id.0 as usize]
            }
        }

        impl Analysis {
            pub fn $add(&mut self, item: $item) -> $id {
                self.$table.push(item);
                $id(self.$table.len() as u32 - 1)
            }
        }
    };
}

index!(ExprId, exprs: Expr, add_expr);
index!(FunctionId, functions: Function, add_function);
index!(Variable, binders: Binder, add_binder);

#[derive(Default)]
pub struct Analysis {
    pub exprs: Vec<Expr>,
    pub functions: Vec<Function>,
    pub binders: Vec<Binder>,
    /// The terms that hold every other that the tree refers to.
    pub roots: Vec<Term>,
}

#[derive(Clone, Copy)]
pub enum Expr {
    Number(Number),
    Variable(Variable),
    Function(FunctionId),
    Apply {
        function: ExprId,
        argument: ExprId,
        origin: Term,
    },
    Primitive {
        op: Op,
        a: ExprId,
        b: Option<ExprId>,
        origin: Term,
    },
    /// `((λX.M) N)`
    Let {
        variable: Variable,
        value: ExprId,
        body: ExprId,
    },
    /// `(((o M N) U) V)`, where o gives a boolean.
    If {
        op: Op,
        a: ExprId,
        b: Option<ExprId>,
        origin: Term,
        arms: [ExprId; 2],
    },
    /// `(((C U) V) b)`, where C is likely to give a boolean. If it does not, `neither` applies it.
    Choose {
        condition: ExprId,
        arms: [ExprId; 2],
        neither: ExprId,
    },
}

/// `(λX1 ... Xn.M)`
pub struct Function {
    /// The rest follow it in order.
    pub first_parameter: Variable,
    pub arity: u32,
    /// The variable by which it calls itself.
    pub itself: Option<Variable>,
    pub body: ExprId,
    /// In order, and each once.
    pub free: Vec<Variable>,
    pub stage: StageId,
    /// Which boolean it is, if it is one.
    pub truth: Option<bool>,
    /// Its λ, or a term that reduces to that with no risk of being stuck or diverging.
    pub source: Term,
    /// The innermost variable around `source`.
    pub scope: Option<Variable>,
}

/// What is known of a variable. Each binder has its own, so there is no shadowing.
#[derive(Clone, Copy, Default)]
pub struct Binder {
    /// The next variable out, in the source.
    pub outer: Option<Variable>,
    /// The closed λ that it is bound to.
    pub closed: Option<Term>,
    pub is_used: bool,
    pub meaning: Meaning,
    /// Where it is, in the function that is being emitted. A constant is in no closure.
    pub place: Place,
}

/// Where a value is, and which function it is if that is known.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// It is in `register` unless it is this constant.
    pub constant: Option<Value>,
    pub register: Register,
    pub function: Option<FunctionId>,
}

impl Place {
    pub fn register(register: Register) -> Place {
        Place { register, ..Place::default() }
    }

    pub fn constant(value: Value) -> Place {
        Place { constant: Some(value), ..Place::default() }
    }
}

/// How the term that the source binds a variable to comes from the value that the code does.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// They are the same.
    #[default]
    Plain,
    /// The code has the function `(W W)`, and the source has W, which it uses only in `(x x)`.
    Generator,
    /// The code has the function `(Z F)`, and the source has what this Z passes to F.
    Knot(Term),
}

impl Analysis {
    /// It has room for a small program, of which the checker compiles millions.
    pub fn of(program: Term) -> Analysis {
        let (exprs, binders) = (Vec::with_capacity(32), Vec::with_capacity(12));
        Analysis { exprs, functions: Vec::with_capacity(8), binders, roots: vec![program] }
    }
}

impl Function {
    pub fn parameters(&self) -> impl Iterator<Item = Variable> + use<> {
        (self.first_parameter.0..self.first_parameter.0 + self.arity).map(Variable)
    }
}

impl Expr {
    /// Whether it can neither be stuck nor diverge, so that it may be evaluated at any time.
    pub fn is_value(self) -> bool {
        matches!(self, Expr::Number(_) | Expr::Variable(_) | Expr::Function(_))
    }
}
