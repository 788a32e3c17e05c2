//! A grammar of programs as a flat list of forms, each a text with holes.

use iswim_notation::{Node, Pattern, Shape};
use iswim_rewrite::{Grammar, Sort, is_written};
use iswim_syntax::Op;

/// A sort other than M is written out this deep, `p ...` this long, and one alternative in at most
/// this many ways.
const DEEPEST: usize = 4;
const LONGEST: usize = 3;
const MOST_WAYS: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Term,
    /// One that is in scope.
    Variable,
    Integer,
    /// `(λx.`
    Bind,
    /// The `)` that ends it.
    Unbind,
}

#[derive(Clone, Debug)]
pub struct Form {
    pub pieces: Vec<Piece>,
    /// The primitive that it applies.
    pub primitive: Option<Op>,
    /// Whether ISWIM lacks it.
    pub is_new: bool,
}

type Ways = Vec<Vec<Piece>>;

pub fn of(grammar: &Grammar) -> Vec<Form> {
    let text = |text: &str| Piece::Text(text.into());
    let application = [text("("), Piece::Term, text(" "), Piece::Term, text(")")];
    let core = [
        &[Piece::Variable][..],
        &[Piece::Integer],
        &[Piece::Bind, Piece::Term, Piece::Unbind],
        &application,
    ];
    let mut forms: Vec<Form> = Vec::new();
    for pieces in ways_of_sort(grammar, grammar.terms(), 0) {
        let primitive = match &pieces[..] {
            [_, Piece::Text(head), ..] => Op::from_symbol(head),
            _ => None,
        };
        // The parser takes a primitive with its own number of operands only.
        let fits = primitive.is_none_or(|op| {
            pieces.iter().filter(|piece| **piece == text(" ")).count() == op.arity()
        });
        if fits && pieces != [Piece::Term] && !forms.iter().any(|form| form.pieces == pieces) {
            forms.push(Form {
                is_new: primitive.is_none() && !core.contains(&&pieces[..]),
                pieces,
                primitive,
            });
        }
    }
    forms
}

fn ways_of_sort(grammar: &Grammar, sort: &Sort, depth: usize) -> Ways {
    let mut ways = match sort.built_in {
        Some(Shape::Integer) => vec![vec![Piece::Integer]],
        Some(Shape::Variable) => vec![vec![Piece::Variable]],
        Some(_) => Op::ALL.iter().map(|op| vec![Piece::Text(op.symbol().into())]).collect(),
        None => Vec::new(),
    };
    let alternatives =
        sort.alternatives.iter().filter(|(pattern, _)| is_written(pattern) && depth < DEEPEST);
    ways.extend(alternatives.flat_map(|(pattern, _)| ways_of(grammar, pattern, depth + 1)));
    ways
}

fn ways_of(grammar: &Grammar, pattern: &Pattern, depth: usize) -> Ways {
    let only = |piece| vec![vec![piece]];
    let text = |text: &str| only(Piece::Text(text.into()));
    match &pattern.node {
        Node::Word(_) if let Some(sort) = grammar.sort_of(pattern) => {
            if sort.shape == grammar.terms().shape {
                only(Piece::Term)
            } else {
                ways_of_sort(grammar, sort, depth)
            }
        }
        Node::Word(_) | Node::Integer(_) => text(&pattern.to_string()),
        Node::Lambda(parts) => then(
            &then(&only(Piece::Bind), &ways_of(grammar, &parts[1], depth)),
            &only(Piece::Unbind),
        ),
        Node::List(_, elements) => {
            let mut ways = text("(");
            for element in elements {
                let one = then(&text(" "), &ways_of(grammar, &element.pattern, depth));
                let longer = |ways: &Ways| Some(then(ways, &one));
                let lengths = std::iter::successors(Some(ways), longer);
                ways = if element.repeats {
                    lengths.take(LONGEST + 1).flatten().collect()
                } else {
                    lengths.skip(1).take(1).flatten().collect()
                };
            }
            // The first element has no space before it.
            ways.retain(|pieces| pieces.len() > 1);
            ways.iter_mut().for_each(|pieces| drop(pieces.remove(1)));
            then(&ways, &text(")"))
        }
        _ => Vec::new(),
    }
}

fn then(first: &Ways, second: &Ways) -> Ways {
    first
        .iter()
        .flat_map(|first| second.iter().map(move |second| [&first[..], second].concat()))
        .take(MOST_WAYS)
        .collect()
}
