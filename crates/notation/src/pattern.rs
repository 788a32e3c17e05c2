//! Trees as a rule file writes them, with metavariables, `...`, `E[p]` and calls.

use crate::Bracket;
use iswim_syntax::{IBig, Op, Span};
use std::fmt;
use std::sync::Arc;

/// How deep a pattern may be nested. This bounds every recursion on one.
pub const MOST_NESTED: usize = 64;

/// What stands for a part in a *tag*. A form of a language of one's own is a list that starts with
/// its tag, so `a + b` is the list of `▢ + ▢`, a and b.
pub const SLOT: &str = "▢";

/// Whether a word is the tag of a form.
pub fn is_tag(word: &str) -> bool {
    word.contains(SLOT)
}

/// A side of a rule, or an alternative of a sort.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// What it is.
    pub node: Node,
    /// Where it was written.
    pub span: Span,
    /// How it was written, if that was in forms of the file's own.
    pub written: Option<Arc<str>>,
}

/// The outermost form of a [`Pattern`].
#[derive(Clone, Debug)]
pub enum Node {
    /// `7`
    Integer(IBig),
    /// A metavariable, or else a keyword, a tag or a primitive. The grammar says which.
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
    /// `n1 + n2`, as a sum and not as a form.
    Arithmetic(Op, Box<[Pattern; 2]>),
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

impl From<Pattern> for Element {
    fn from(pattern: Pattern) -> Element {
        Element { pattern, repeats: false, comma: false }
    }
}

impl From<Node> for Pattern {
    fn from(node: Node) -> Pattern {
        Pattern::new(node, Span::default())
    }
}

impl Pattern {
    /// A pattern that displays in the bracketed notation.
    pub fn new(node: Node, span: Span) -> Pattern {
        Pattern { node, span, written: None }
    }

    /// A metavariable or a keyword, with no place.
    pub fn named(word: &str) -> Pattern {
        Node::Word(word.into()).into()
    }

    /// A list with no place.
    pub fn list<T: Into<Element>>(bracket: Bracket, all: impl IntoIterator<Item = T>) -> Pattern {
        Node::List(bracket, all.into_iter().map(T::into).collect()).into()
    }

    /// It, with `...` after it.
    pub fn repeated(self) -> Element {
        Element { repeats: true, ..self.into() }
    }

    /// The word that it is, if it is one.
    pub fn word(&self) -> Option<&str> {
        if let Node::Word(word) = &self.node { Some(word) } else { None }
    }

    /// Its elements, if it is a list.
    pub fn elements(&self) -> &[Element] {
        if let Node::List(_, elements) = &self.node { elements } else { &[] }
    }

    /// Its tag, if it is a form of a language of one's own.
    pub fn tag(&self) -> Option<&str> {
        self.elements().first()?.pattern.word().filter(|word| is_tag(word))
    }

    /// Its immediate parts. A function's name is none of them.
    pub fn parts(&self) -> Vec<&Pattern> {
        match &self.node {
            Node::Integer(_) | Node::Word(_) | Node::Hole | Node::EmptyMap => Vec::new(),
            Node::List(_, elements) => elements.iter().map(|element| &element.pattern).collect(),
            Node::Lambda(parts)
            | Node::Plug(parts)
            | Node::MapSort(parts)
            | Node::Arithmetic(_, parts) => parts.iter().collect(),
            Node::Update(parts) => parts.iter().collect(),
            Node::Call(parts) => vec![&parts[1]],
        }
    }

    /// Its immediate parts, to change them. A function's name is one of them.
    pub fn parts_mut(&mut self) -> Vec<&mut Pattern> {
        match &mut self.node {
            Node::Integer(_) | Node::Word(_) | Node::Hole | Node::EmptyMap => Vec::new(),
            Node::List(_, elements) => elements.iter_mut().map(|part| &mut part.pattern).collect(),
            Node::Lambda(parts)
            | Node::Plug(parts)
            | Node::Call(parts)
            | Node::MapSort(parts)
            | Node::Arithmetic(_, parts) => parts.iter_mut().collect(),
            Node::Update(parts) => parts.iter_mut().collect(),
        }
    }

    /// It and all that is within it, from the left.
    pub fn all(&self) -> Vec<&Pattern> {
        [self].into_iter().chain(self.parts().into_iter().flat_map(Pattern::all)).collect()
    }

    /// The words in it, from the left, with those before the brackets of a call or a lookup.
    pub fn words(&self) -> Vec<&Pattern> {
        let words = self.all().into_iter().map(|part| match &part.node {
            Node::Call(parts) => &parts[0],
            _ => part,
        });
        words.filter(|part| part.word().is_some()).collect()
    }
}

/// As a book prints it, however it was typed.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(written) = &self.written {
            return f.write_str(written);
        }
        match &self.node {
            Node::Integer(integer) => integer.fmt(f),
            Node::Word(word) => f.write_str(word),
            Node::Hole => f.write_str("□"),
            Node::EmptyMap => f.write_str("∅"),
            Node::List(_, elements) if self.tag() == list_tag().word() => {
                let each = elements[1..].iter().map(|element| {
                    format!("{}{}", element.pattern, if element.repeats { " ..." } else { "" })
                });
                f.write_str(&Vec::from_iter(each).join(", "))
            }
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
            Node::Arithmetic(op, parts) => write!(f, "{} {} {}", parts[0], op.symbol(), parts[1]),
        }
    }
}

/// The names of sorts that a metavariable may start with: it is one, then digits or `_word`, then
/// primes. The longest is first.
pub fn stems(word: &str) -> Vec<&str> {
    let word = word.trim_end_matches(['\'', '″']);
    let mut stem = match word.split_once('_') {
        Some((stem, suffix)) if !suffix.is_empty() => stem,
        _ => word,
    };
    let mut stems = vec![word, stem];
    while let Some(shorter) = stem.strip_suffix(char::is_numeric) {
        stem = *stems.push_mut(shorter);
    }
    stems
}

/// The tag of the list that a form has as a part.
pub fn list_tag() -> Pattern {
    Pattern::named(&format!("{LIST_OF}{SLOT}"))
}

const LIST_OF: &str = "list of ";

pub(crate) fn is_list_tag(tag: &str) -> bool {
    tag.strip_prefix(LIST_OF) == Some(SLOT)
}
