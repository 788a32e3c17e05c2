//! Arithmetic that was written infix, as it should have been written.

use crate::Op;

/// A longer chain is not worth quoting.
const MOST_OPERATORS: usize = 12;

/// `a + b * a`
#[derive(Default)]
pub struct Chain {
    /// There is one more of these than of the operators.
    pub operands: Vec<String>,
    pub operators: Vec<Op>,
}

impl Chain {
    /// Splits a word such as `a+b*a`. An operand that is not in the word, as in `a*(…)`, is M.
    pub fn of_word(word: &str, is_operand: impl Fn(&str) -> bool) -> Option<Chain> {
        let is_sign = |c: char| "+-*/%^=<>".contains(c);
        let (mut chain, mut rest) = (Chain::default(), word);
        loop {
            let (operand, after) = rest.split_at(rest.find(is_sign).unwrap_or(rest.len()));
            if !operand.is_empty() && !is_operand(operand) {
                return None;
            }
            chain.operands.push(if operand.is_empty() { "M" } else { operand }.into());
            if after.is_empty() {
                let is_chain = !chain.operators.is_empty() && !word.chars().all(is_sign);
                return is_chain.then_some(chain);
            }
            rest = after.trim_start_matches(is_sign);
            let sign = &after[..after.len() - rest.len()];
            chain.operators.push(Op::from_symbol(if sign == "==" { "=" } else { sign })?);
        }
    }

    /// `(+ a (* b a))`
    pub fn prefixed(&self) -> String {
        if self.operators.len() > MOST_OPERATORS {
            return format!("({} M N)", self.operators[0].symbol());
        }
        prefixed(&self.operands, &self.operators)
    }
}

fn prefixed(operands: &[String], operators: &[Op]) -> String {
    // The loosest operator is applied last. Of equals that is the rightmost, but for powers.
    let looseness = |&at: &usize| match operators[at] {
        Op::Pow => (0, operators.len() - at),
        Op::Mul | Op::Div | Op::Mod => (1, at),
        Op::Add | Op::Sub => (2, at),
        _ => (3, at),
    };
    let Some(at) = (0..operators.len()).max_by_key(looseness) else { return operands[0].clone() };
    let left = prefixed(&operands[..=at], &operators[..at]);
    let right = prefixed(&operands[at + 1..], &operators[at + 1..]);
    format!("({} {left} {right})", operators[at].symbol())
}
