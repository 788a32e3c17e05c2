//! The low bits of a term. An even word is a small integer, and what is not a value ends in `01`.

pub const BITS: u32 = 4;
pub const MASK: u64 = 15;
pub const APP: u64 = 0b0001;
pub const UNARY: u64 = 0b1001;
pub const BINARY: u64 = 0b1101;
pub const LAM: u64 = 0b0011;
pub const VAR: u64 = 0b0111;
pub const FREE: u64 = 0b1011;
pub const BIG: u64 = 0b1111;
