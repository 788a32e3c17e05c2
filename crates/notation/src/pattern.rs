//! Trees as a rule file writes them, with metavariables, `...`, `E[p]` and calls.

use crate::{Bracket, Group, Item, Items, Symbol};
use iswim_syntax::{Diagnostic, IBig, Op, Span, parse_integer};
use std::fmt;

/// How deep the brackets of a pattern may go. This bounds every recursion on one.
pub const MOST_NESTED: usize = 64;

type Parsed<T> = Result<T, Diagnostic>;

/// A side of a rule, or an alternative of a sort.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// What it is.
    pub node: Node,
    /// Where it was written.
    pub span: Span,
}

/// The outermost form of a [`Pattern`].
#[derive(Clone, Debug)]
pub enum Node {
    /// `7`
    Integer(IBig),
    /// A metavariable, or else a keyword or a primitive. The grammar says which.
    Word(String),
    /// `□`
    Hole,
    /// `∅`
    EmptyMap,
    /// `(p …)` or `⟨p, …⟩`
    List(Bracket, Vec<Element>),
    /// `(λX.p)`
    Lambda(Box<[Pattern; 2]>),
    /// `E[p]`
    Plug(Box<[Pattern; 2]>),
    /// `M[X←t]` or `ρ[X←v]`
    Update(Box<[Pattern; 3]>),
    /// `f(t, …)` or `ρ(X)`: the word, and the list of arguments.
    Call(Box<[Pattern; 2]>),
    /// `{X ↦ v}`
    MapSort(Box<[Pattern; 2]>),
}

/// A pattern in a list.
#[derive(Clone, Debug)]
pub struct Element {
    /// The pattern.
    pub pattern: Pattern,
    /// Whether `...` follows it.
    pub repeats: bool,
    /// Whether a comma follows that.
    pub comma: bool,
}

impl Pattern {
    /// Reads the one pattern that `items` are. If there are none, the error is at `near`.
    pub fn read(items: Items, near: Span) -> Parsed<Pattern> {
        only(items, near, 0)
    }

    /// The word that it is, if it is one.
    pub fn word(&self) -> Option<&str> {
        if let Node::Word(word) = &self.node { Some(word) } else { None }
    }

    /// Its immediate parts. A function's name is none of them.
    pub fn parts(&self) -> Vec<&Pattern> {
        match &self.node {
            Node::Integer(_) | Node::Word(_) | Node::Hole | Node::EmptyMap => Vec::new(),
            Node::List(_, elements) => elements.iter().map(|it| &it.pattern).collect(),
            Node::Lambda(parts) | Node::Plug(parts) | Node::MapSort(parts) => {
                parts.iter().collect()
            }
            Node::Update(parts) => parts.iter().collect(),
            Node::Call(parts) => vec![&parts[1]],
        }
    }

    /// It and all that is within it, from the left.
    pub fn all(&self) -> Vec<&Pattern> {
        [self].into_iter().chain(self.parts().into_iter().flat_map(Pattern::all)).collect()
    }
}

fn only(mut items: Items, near: Span, depth: usize) -> Parsed<Pattern> {
    let pattern = next(&mut items, near, depth)?;
    match items.next() {
        None => Ok(pattern),
        Some(dots) if dots.symbol == Symbol::Dots => {
            Err(dots.error("`...` can stand only within `( )` or `⟨ ⟩`"))
        }
        Some(extra) => Err(extra
            .error(format!("`{pattern}` is whole, so this is one thing too many"))
            .with_help(
                "put a form in `( )` and a tuple in `⟨ ⟩`; write `f(t)` and `E[p]` with no space",
            )),
    }
}

fn next(items: &mut Items, near: Span, mut depth: usize) -> Parsed<Pattern> {
    let source = items.source;
    let item = items.next().ok_or_else(|| source.error(near, "something is missing here"))?;
    let mut pattern = first(item, items, depth)?;
    while let Some(suffix) = items.take_if(|it| {
        let is_call =
            it.symbol == Symbol::Group(Group::Round) && pattern.word().is_some_and(is_callable);
        it.touches(pattern.span) && (is_call || it.symbol == Symbol::Group(Group::Square))
    }) {
        depth += 1;
        let span = pattern.span.to(suffix.span);
        let node = match suffix.inside.split_once(|it| it.symbol == Symbol::Binds) {
            _ if suffix.symbol == Symbol::Group(Group::Round) => {
                let node = Node::List(Bracket::Arguments, elements(suffix, depth)?);
                Node::Call([pattern, Pattern { node, span: suffix.span }].into())
            }
            Some((key, arrow, value)) => Node::Update(
                [pattern, only(key, arrow.span, depth)?, only(value, arrow.span, depth)?].into(),
            ),
            None => Node::Plug([pattern, only(suffix.inside, suffix.span, depth)?].into()),
        };
        pattern = Pattern { node, span };
    }
    Ok(pattern)
}

/// `(+(f 1) 2)` is no call.
fn is_callable(word: &str) -> bool {
    Op::from_symbol(word).is_none()
}

/// The pattern that starts with `item`, without any `[…]` or `(…)` after it.
fn first(item: Item, rest: &mut Items, depth: usize) -> Parsed<Pattern> {
    if depth > MOST_NESTED {
        return Err(item.error(format!("this is nested more than {MOST_NESTED} deep")));
    }
    let is_lambda = |it: Item| it.symbol == Symbol::Lambda || it.is(&["lambda"]);
    let node = match item.symbol {
        _ if is_lambda(item) => return lambda(item, rest, depth + 1),
        Symbol::Word => match item.text() {
            "∅" => Node::EmptyMap,
            "...." => return Err(item.error("`....` can stand only as an alternative of a sort")),
            word if let Some(integer) = parse_integer(word) => Node::Integer(integer),
            word => Node::Word(Op::from_symbol(word).map_or(word, |op| op.symbol()).into()),
        },
        Symbol::Hole => Node::Hole,
        Symbol::Group(Group::Round) if item.inside.peek().is_some_and(is_lambda) => {
            only(item.inside, item.span, depth + 1)?.node
        }
        Symbol::Group(Group::Round) => Node::List(Bracket::Form, elements(item, depth + 1)?),
        Symbol::Group(Group::Angle) => Node::List(Bracket::Tuple, elements(item, depth + 1)?),
        Symbol::Group(Group::Curly) => {
            match item.inside.split_once(|it| it.symbol == Symbol::Binds) {
                Some((key, arrow, value)) => Node::MapSort(
                    [only(key, arrow.span, depth + 1)?, only(value, arrow.span, depth + 1)?].into(),
                ),
                None if item.inside.peek().is_none() => Node::EmptyMap,
                None => return Err(item.error("braces hold a sort of maps, as in `{X ↦ v}`")),
            }
        }
        Symbol::Group(Group::Square) => {
            let error = item.error("this `[ ]` follows nothing");
            return Err(
                error.with_help("write `E[p]` and `M[X←V]` with no space, and a form in `( )`")
            );
        }
        Symbol::Dots => return Err(item.error("this `...` follows nothing that it could repeat")),
        _ => return Err(item.error(format!("`{}` has no meaning here", item.text()))),
    };
    Ok(Pattern { node, span: item.span })
}

/// `λX.p` or `λ X p`.
fn lambda(sign: Item, rest: &mut Items, depth: usize) -> Parsed<Pattern> {
    let malformed = || sign.error("a λ binds one variable").with_help("write `(λX.M)`");
    let variable = rest.take_if(|it| it.symbol == Symbol::Word).ok_or_else(malformed)?;
    let variable = first(variable, rest, depth)?;
    rest.take_if(|it| it.symbol == Symbol::Dot);
    let body = next(rest, sign.span, depth)?;
    if rest.peek().is_some_and(|it| it.symbol == Symbol::Dot) {
        return Err(malformed());
    }
    Ok(Pattern { span: sign.span.to(body.span), node: Node::Lambda([variable, body].into()) })
}

fn elements(group: Item, depth: usize) -> Parsed<Vec<Element>> {
    let (mut items, mut elements) = (group.inside, Vec::new());
    while items.peek().is_some() {
        let pattern = next(&mut items, group.span, depth)?;
        let mut take = |symbol| items.take_if(|it| it.symbol == symbol).is_some();
        // `⟨v, ...⟩` is `⟨v ...⟩`.
        let (comma, repeats) = (take(Symbol::Comma), take(Symbol::Dots));
        elements.push(Element { pattern, repeats, comma: take(Symbol::Comma) || comma });
    }
    Ok(elements)
}

/// As a book prints it, however it was typed.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.node {
            Node::Integer(integer) => integer.fmt(f),
            Node::Word(word) => f.write_str(word),
            Node::Hole => f.write_str("□"),
            Node::EmptyMap => f.write_str("∅"),
            Node::List(bracket, elements) => {
                f.write_str(if *bracket == Bracket::Tuple { "⟨" } else { "(" })?;
                for (index, Element { pattern, repeats, comma }) in elements.iter().enumerate() {
                    let gap = if *comma { ", " } else { " " };
                    let gap = if index + 1 < elements.len() { gap } else { "" };
                    write!(f, "{pattern}{}{gap}", if *repeats { " ..." } else { "" })?;
                }
                f.write_str(if *bracket == Bracket::Tuple { "⟩" } else { ")" })
            }
            Node::Lambda(parts) => write!(f, "(λ{}.{})", parts[0], parts[1]),
            Node::Plug(parts) => write!(f, "{}[{}]", parts[0], parts[1]),
            Node::Update(parts) => write!(f, "{}[{}←{}]", parts[0], parts[1], parts[2]),
            Node::Call(parts) => write!(f, "{}{}", parts[0], parts[1]),
            Node::MapSort(parts) => write!(f, "{{{} ↦ {}}}", parts[0], parts[1]),
        }
    }
}
