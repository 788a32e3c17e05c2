//! Every closed term of a [`Language`] up to a size, where each form is a node. Terms are counted
//! first, so the n-th can be written directly.

use super::{Form, Language, Piece};
use crate::positions::plain_name;
use iswim_render::count;
use iswim_syntax::{Diagnostic, Op};
use std::collections::HashMap;
use std::fmt;

const MOST_NODES: usize = 40;
/// Enough for order of operands, rounding, division by zero and both booleans to matter.
const INTEGERS: [i64; 3] = [0, 1, -2];
const PRIMITIVES: [Op; 4] = [Op::Add1, Op::IsZero, Op::Sub, Op::Div];

/// The pieces of a form from some place on, with the nodes that they share and the λs around them.
type Rest = (usize, usize, usize, usize);

pub struct Enumeration {
    forms: Vec<Form>,
    integers: Vec<i64>,
    most_nodes: usize,
    ways: HashMap<Rest, u64>,
}

impl Enumeration {
    pub fn new(language: &Language, most_nodes: usize) -> Result<Enumeration, Diagnostic> {
        let restrictions = &language.restrictions;
        let takes_all =
            restrictions.primitives.is_some() || !PRIMITIVES.iter().all(|&op| language.has(op));
        let is_wanted =
            |form: &&Form| takes_all || form.primitive.is_none_or(|op| PRIMITIVES.contains(&op));
        let forms = language.forms.iter().filter(is_wanted).cloned().collect();
        let is_small = |integer: &i64| {
            restrictions.largest_integer.is_none_or(|most| integer.unsigned_abs() <= most)
        };
        let integers = INTEGERS.into_iter().filter(is_small).collect();
        let mut enumeration = Enumeration {
            forms,
            integers,
            most_nodes: most_nodes.min(MOST_NODES),
            ways: HashMap::new(),
        };
        let total = (1..=enumeration.most_nodes)
            .fold(0_u64, |total, nodes| total.saturating_add(enumeration.count(nodes, 0)));
        if total > u64::MAX / 2 || most_nodes > MOST_NODES {
            Err(Diagnostic::new(format!(
                "there are too many terms of up to {most_nodes} nodes to count"
            ))
            .with_help("each node multiplies the time by 5 or more"))
        } else {
            Ok(enumeration)
        }
    }

    fn count(&mut self, nodes: usize, scope: usize) -> u64 {
        (0..self.forms.len())
            .fold(0, |all, form| all.saturating_add(self.count_rest((form, 0, nodes - 1, scope))))
    }

    fn count_rest(&mut self, rest @ (form, at, nodes, scope): Rest) -> u64 {
        if let Some(&known) = self.ways.get(&rest) {
            return known;
        }
        let after = |enumeration: &mut Enumeration, nodes, scope| {
            enumeration.count_rest((form, at + 1, nodes, scope))
        };
        let ways = match self.forms[form].pieces.get(at) {
            None => u64::from(nodes == 0),
            Some(Piece::Text(_)) => after(self, nodes, scope),
            Some(Piece::Bind) => after(self, nodes, scope + 1),
            Some(Piece::Unbind) => after(self, nodes, scope - 1),
            Some(Piece::Variable) => after(self, nodes, scope).saturating_mul(scope as u64),
            Some(Piece::Integer) => {
                after(self, nodes, scope).saturating_mul(self.integers.len() as u64)
            }
            Some(Piece::Term) => (1..=nodes).fold(0_u64, |all, own| {
                all.saturating_add(self.count(own, scope).saturating_mul(after(
                    self,
                    nodes - own,
                    scope,
                )))
            }),
        };
        self.ways.insert(rest, ways);
        ways
    }

    fn counted(&self, nodes: usize, scope: usize) -> u64 {
        (0..self.forms.len())
            .map(|form| self.ways[&(form, 0, nodes - 1, scope)])
            .fold(0, u64::saturating_add)
    }

    pub fn len(&self) -> u64 {
        (1..=self.most_nodes).map(|nodes| self.counted(nodes, 0)).sum()
    }

    pub fn text(&self, mut index: u64) -> String {
        let nodes = 1 + among(&mut index, (1..).map(|nodes| self.counted(nodes, 0)));
        let mut text = String::new();
        self.write(nodes, 0, index, &mut text);
        text
    }

    fn write(&self, nodes: usize, mut scope: usize, mut rank: u64, text: &mut String) {
        let mut nodes = nodes - 1;
        let form = among(&mut rank, (0..).map(|form| self.ways[&(form, 0, nodes, scope)]));
        for (at, piece) in self.forms[form].pieces.iter().enumerate() {
            let after = |nodes, scope| self.ways[&(form, at + 1, nodes, scope)];
            let choose = |rank: &mut u64, later: u64| {
                let choice = *rank / later;
                *rank %= later;
                choice
            };
            match piece {
                Piece::Text(words) => *text += words,
                Piece::Bind => {
                    *text += &format!("(λ{}.", plain_name(scope));
                    scope += 1;
                }
                Piece::Unbind => {
                    text.push(')');
                    scope -= 1;
                }
                Piece::Variable => {
                    *text += &plain_name(choose(&mut rank, after(nodes, scope)) as usize)
                }
                Piece::Integer => {
                    *text +=
                        &self.integers[choose(&mut rank, after(nodes, scope)) as usize].to_string()
                }
                Piece::Term => {
                    let own = 1 + among(
                        &mut rank,
                        (1..=nodes).map(|own| {
                            self.counted(own, scope).saturating_mul(after(nodes - own, scope))
                        }),
                    );
                    nodes -= own;
                    self.write(own, scope, choose(&mut rank, after(nodes, scope)), text);
                }
            }
        }
    }
}

/// Which of some groups the thing of this rank is in. The rank becomes that within the group.
fn among(rank: &mut u64, sizes: impl Iterator<Item = u64>) -> usize {
    for (group, size) in sizes.enumerate() {
        if *rank < size {
            return group;
        }
        *rank -= size;
    }
    unreachable!("the groups add up to the count")
}

impl fmt::Display for Enumeration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "every closed term of up to {}", count(self.most_nodes as u64, "node"))?;
        let has_integers = self.forms.iter().any(|form| form.pieces == [Piece::Integer]);
        let integers = self.integers.iter().filter(|_| has_integers).map(i64::to_string);
        let primitives =
            self.forms.iter().filter_map(|form| Some(form.primitive?.symbol().to_owned()));
        let alphabet = Vec::from_iter(integers.chain(primitives));
        if alphabet.is_empty() { Ok(()) } else { write!(f, " over {}", alphabet.join(" ")) }
    }
}
