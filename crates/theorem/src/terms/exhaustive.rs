//! Every closed term up to a size. Terms are counted first, so the n-th can be built directly.

use crate::positions::plain_name;
use iswim_render::count;
use iswim_syntax::{Diagnostic, Name, Number, Op, Store, Term};
use std::fmt;

/// Past this size the terms outnumber 2⁶³, whatever the alphabet.
const MOST_NODES: usize = 40;

#[derive(Clone, Copy)]
pub struct Alphabet {
    constants: &'static [i32],
    unary: &'static [Op],
    binary: &'static [Op],
}

impl Alphabet {
    pub const PURE: Alphabet = Alphabet { constants: &[], unary: &[], binary: &[] };
    /// Enough for order of operands, rounding, division by zero and both booleans to matter.
    pub const SMALL: Alphabet = Alphabet {
        constants: &[0, 1, -2],
        unary: &[Op::Add1, Op::IsZero],
        binary: &[Op::Sub, Op::Div],
    };
}

pub struct Enumeration {
    alphabet: Alphabet,
    most_nodes: usize,
    /// `counts[nodes][scope]` terms have that many nodes, under that many λs.
    counts: Vec<Vec<u64>>,
}

/// A term is a list of these, in prefix order.
#[derive(Clone, Copy)]
enum Node {
    Var(u32),
    Int(i32),
    /// With a bit for each outer variable that its body uses, the innermost lowest.
    Lam(u64),
    App,
    Prim(Op),
}

impl Enumeration {
    pub fn new(alphabet: Alphabet, most_nodes: usize) -> Result<Enumeration, Diagnostic> {
        let Alphabet { constants, unary, binary } = alphabet;
        let mut counts = vec![vec![0; MOST_NODES + 1]];
        let mut total = 0u64;
        for nodes in 1..=most_nodes {
            let row = (0..=MOST_NODES - nodes).map(|scope| {
                let of = |nodes: usize| counts[nodes][scope];
                let leaves = if nodes == 1 { scope + constants.len() } else { 0 };
                let pairs =
                    (1..nodes - 1).map(|left| u64::saturating_mul(of(left), of(nodes - 1 - left)));
                let pairs = pairs.fold(0, u64::saturating_add);
                (leaves as u64)
                    .saturating_add(counts[nodes - 1][scope + 1])
                    .saturating_add(of(nodes - 1).saturating_mul(unary.len() as u64))
                    .saturating_add(pairs.saturating_mul(1 + binary.len() as u64))
            });
            counts.push(row.collect());
            total = total.saturating_add(counts[nodes][0]);
            if total > u64::MAX / 2 {
                let error = format!("there are more than 2^63 terms of up to {most_nodes} nodes");
                return Err(Diagnostic::new(error).with_help(format!(
                    "the most that can be counted is {}, and each node multiplies the time by 5 or more",
                    nodes - 1
                )));
            }
        }
        Ok(Enumeration { alphabet, most_nodes, counts })
    }

    pub fn len(&self) -> u64 {
        self.counts.iter().map(|row| row[0]).sum()
    }

    pub fn builder(&self, store: &mut Store) -> Builder<'_> {
        let names = (0..self.most_nodes).map(|number| store.name(&plain_name(number))).collect();
        Builder { enumeration: self, names, prefix: Vec::new(), scope: Vec::new() }
    }

    /// Appends the term of this rank, and gives the outer variables that it uses.
    /// The recursion is no deeper than `MOST_NODES`.
    fn unrank(&self, nodes: usize, scope: usize, mut rank: u64, prefix: &mut Vec<Node>) -> u64 {
        let Alphabet { constants, unary, binary } = self.alphabet;
        if nodes == 1 {
            let constant = (rank as usize).checked_sub(scope);
            prefix
                .push(constant.map_or(Node::Var(rank as u32), |index| Node::Int(constants[index])));
            return if constant.is_some() { 0 } else { 1 << rank };
        }
        // Passes over a group of terms, unless the one wanted is among them.
        let mut among = |group: u64| {
            let found = (rank < group).then_some(rank);
            rank = rank.wrapping_sub(group);
            found
        };
        if let Some(rank) = among(self.counts[nodes - 1][scope + 1]) {
            let at = prefix.len();
            prefix.push(Node::Lam(0));
            let used = self.unrank(nodes - 1, scope + 1, rank, prefix) >> 1;
            prefix[at] = Node::Lam(used);
            return used;
        }
        for &op in unary {
            if let Some(rank) = among(self.counts[nodes - 1][scope]) {
                prefix.push(Node::Prim(op));
                return self.unrank(nodes - 1, scope, rank, prefix);
            }
        }
        for node in [Node::App].into_iter().chain(binary.iter().map(|&op| Node::Prim(op))) {
            for (left, right) in (1..nodes - 1).map(|left| (left, nodes - 1 - left)) {
                let rights = self.counts[right][scope];
                if let Some(rank) = among(self.counts[left][scope] * rights) {
                    prefix.push(node);
                    return self.unrank(left, scope, rank / rights, prefix)
                        | self.unrank(right, scope, rank % rights, prefix);
                }
            }
        }
        unreachable!("the groups add up to the count")
    }
}

impl fmt::Display for Enumeration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Alphabet { constants, unary, binary } = self.alphabet;
        let nodes = count(self.most_nodes as u64, "node");
        if constants.is_empty() {
            return write!(f, "every closed pure term of up to {nodes}");
        }
        write!(f, "every closed term of up to {nodes} over")?;
        constants.iter().try_for_each(|constant| write!(f, " {constant}"))?;
        unary.iter().chain(binary).try_for_each(|op| write!(f, " {}", op.symbol()))
    }
}

/// Builds terms of an enumeration in one store.
pub struct Builder<'a> {
    enumeration: &'a Enumeration,
    names: Vec<Name>,
    prefix: Vec<Node>,
    /// Each enclosing binder's name, as an index into `names`.
    scope: Vec<u32>,
}

impl Builder<'_> {
    pub fn term(&mut self, mut index: u64, store: &mut Store) -> Term {
        let mut nodes = 1;
        while let Some(rest) = index.checked_sub(self.enumeration.counts[nodes][0]) {
            (index, nodes) = (rest, nodes + 1);
        }
        self.prefix.clear();
        self.enumeration.unrank(nodes, 0, index, &mut self.prefix);
        self.build(&mut 0, store)
    }

    fn build(&mut self, at: &mut usize, store: &mut Store) -> Term {
        *at += 1;
        match self.prefix[*at - 1] {
            Node::Var(index) => Term::var(index),
            Node::Int(integer) => Number::from(integer).into(),
            // A binder takes the first name that captures nothing. So terms shadow all that they
            // can, which is what finds the bugs of a machine that goes by names.
            Node::Lam(used) => {
                let outer = self.scope.iter().rev().enumerate();
                let taken =
                    outer.fold(0u64, |taken, (index, name)| taken | (used >> index & 1) << name);
                self.scope.push(taken.trailing_ones());
                let body = self.build(at, store);
                self.scope.pop();
                store.lam(self.names[taken.trailing_ones() as usize], body)
            }
            Node::App => {
                let (m, n) = (self.build(at, store), self.build(at, store));
                store.app(m, n)
            }
            Node::Prim(op) => {
                let (m, n) =
                    (self.build(at, store), (op.arity() == 2).then(|| self.build(at, store)));
                store.prim(op, m, n)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use iswim_syntax::{Program, Source, Style};
    use std::collections::HashSet;

    #[test]
    fn pure_terms_are_counted_by_oeis_a135501() {
        let enumeration = Enumeration::new(Alphabet::PURE, 15).unwrap();
        let counts: Vec<u64> = enumeration.counts[2..].iter().map(|row| row[0]).collect();
        let known =
            [1, 2, 4, 13, 42, 139, 506, 1915, 7558, 31092, 132170, 580466, 2624545, 12190623];
        assert_eq!(counts, known);
        assert_eq!(enumeration.len(), 15_569_076);
    }

    #[test]
    fn each_term_is_closed_comes_once_and_reads_back() {
        for (alphabet, nodes) in [(Alphabet::PURE, 10), (Alphabet::SMALL, 6)] {
            let enumeration = Enumeration::new(alphabet, nodes).unwrap();
            let mut store = Store::new();
            let mut builder = enumeration.builder(&mut store);
            let mut seen = HashSet::new();
            for index in 0..enumeration.len() {
                let term = builder.term(index, &mut store);
                let text = store.print(term, Style::CORE);
                let read = Program::parse(&Source::new("", &text)).unwrap();
                let fingerprint =
                    iswim_syntax::Fingerprints::default().of(read.store(), read.term());
                assert!(builder.prefix.len() <= nodes && seen.insert(fingerprint), "{text}");
            }
        }
    }

    #[test]
    fn the_largest_enumeration_can_be_built_and_the_next_is_refused() {
        for alphabet in [Alphabet::PURE, Alphabet::SMALL] {
            let largest = (1..).map_while(|n| Enumeration::new(alphabet, n).ok()).last().unwrap();
            let mut store = Store::new();
            let term = largest.builder(&mut store).term(largest.len() - 1, &mut store);
            assert_eq!(store.reach(term), 0);
            assert!(Enumeration::new(alphabet, usize::MAX).is_err());
        }
    }
}
