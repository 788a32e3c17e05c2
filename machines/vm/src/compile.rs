//! From a term to code, in two passes: `analyse` finds what the term means to do, as a [`Analysis`],
//! and `emit` lays that out in registers.

mod analyse;
mod calls;
mod emit;
mod idioms;

use crate::code::{Code, Instruction};
use crate::tree::Analysis;
use iswim_syntax::{Store, Term};

/// Compiles a closed term.
pub fn compile(store: &mut Store, program: Term) -> Code {
    match analyse::analyse(store, program) {
        Ok((tree, main)) => emit::emit(tree, main),
        Err(analyse::TooLarge) => {
            let mut code = emit::empty_code(Analysis::default());
            code.instructions.push(Instruction::Refuse);
            code
        }
    }
}

/// Both passes recurse on the term, so their stack grows on the heap.
#[inline(always)]
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, work)
}
