//! Integers and primitives, with a taste for the edges.

use super::{Generator, Type};

/// Where an immediate operand, a tagged word or a machine word runs out.
const BOUNDARY_BITS: [u32; 9] = [15, 16, 30, 31, 32, 61, 62, 63, 64];

impl Generator<'_> {
    pub(super) fn integer(&mut self) -> String {
        match self.below(100) {
            0..45 => self.below(4).to_string(),
            45..65 => self.below(20).to_string(),
            65..83 => format!("-{}", 1 + self.below(7)),
            _ => self.boundary(),
        }
    }

    fn boundary(&mut self) -> String {
        let near = (1i128 << self.pick(&BOUNDARY_BITS)) + self.pick(&[-2, -1, -1, 0, 0, 1]);
        (near * self.pick(&[1, -1])).to_string()
    }

    pub(super) fn arithmetic(&mut self, size: u32) -> String {
        match self.pick(&["+", "+", "-", "-", "*", "*", "/", "%", "^", "add1", "sub1"]) {
            op @ ("add1" | "sub1") => format!("({op} {})", self.term(&Type::Int, size)),
            // Powers of powers would spend the whole check on a few huge integers.
            "^" => {
                let base = format!("(% {} {})", self.term(&Type::Int, size / 2), self.boundary());
                match self.below(4) {
                    0 => format!("(^ {base} {})", self.below(4)),
                    1 => {
                        format!("(^ {} (% {} 5))", self.integer(), self.term(&Type::Int, size / 2))
                    }
                    2 => format!("(^ {} {})", self.pick(&[2, -2]), self.pick(&BOUNDARY_BITS)),
                    _ => format!("(^ {} {})", self.leaf(&Type::Int), self.below(3)),
                }
            }
            op @ ("/" | "%") if self.chance(60) => {
                let divisor = self.pick(&[1, 2, 2, 3, 4, 7, 10, -1, -2, -3]);
                format!("({op} {} {divisor})", self.term(&Type::Int, size))
            }
            op => self.binary(op, size),
        }
    }

    pub(super) fn test(&mut self, size: u32) -> String {
        match self.pick(&["iszero", "=", "<", "<=", ">", ">="]) {
            "iszero" => format!("(iszero {})", self.term(&Type::Int, size)),
            op => self.binary(op, size),
        }
    }

    fn binary(&mut self, op: &str, size: u32) -> String {
        let left_size = self.pick(&[0, size / 2, size]);
        let left = self.term(&Type::Int, left_size);
        let right = match self.below(100) {
            0..12 if left_size <= 1 => left.clone(),
            12..30 => self.integer(),
            _ => self.term(&Type::Int, size - left_size),
        };
        format!("({op} {left} {right})")
    }
}
