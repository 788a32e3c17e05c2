//! The printer. Whatever it prints without `…` reads back as the same term.

mod doc;
mod line;
mod renaming;
mod walk;

pub use doc::Doc;
pub use line::{Line, Role};

use crate::{IBig, Store, Term, View};
use renaming::Renaming;
use walk::{Event, Walk};

/// Integers with more bits than this are shown by their size wherever terms are elided.
const SHOWN_BITS: usize = 1 << 13;

/// How a λ is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// `(λx.M)`
    #[default]
    Book,
    /// `(λ x M)`
    Redex,
}

/// How to print a term.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Style {
    /// How a λ is written.
    pub syntax: Syntax,
    /// Whether a definition is shown by its name.
    pub by_name: bool,
    /// The most nodes to show; the deepest subterms give way to `…`.
    /// Terms share subterms, so even a small one may need this.
    pub max_nodes: usize,
}

impl Style {
    /// Core terms, elided only when they would be larger than any input.
    pub const CORE: Style = Style { syntax: Syntax::Book, by_name: false, max_nodes: 1 << 25 };
    /// For people: definitions by name, and at most a screenful.
    pub const READABLE: Style = Style { syntax: Syntax::Book, by_name: true, max_nodes: 2000 };

    /// The same style in this syntax.
    pub const fn with_syntax(self, syntax: Syntax) -> Style {
        Style { syntax, ..self }
    }

    /// The same style, with definitions by name or else whole.
    pub const fn with_names(self, by_name: bool) -> Style {
        Style { by_name, ..self }
    }

    /// The same style, showing at most this many nodes.
    pub const fn with_max_nodes(self, max_nodes: usize) -> Style {
        Style { max_nodes, ..self }
    }

    /// The most frames, or new environments, that one state shows.
    #[doc(hidden)]
    pub fn max_frames(self) -> usize {
        (self.max_nodes / 4).max(1)
    }
}

impl Store {
    /// Whether a term has few enough nodes to be printed without `…`.
    #[doc(hidden)]
    pub fn prints_whole(&self, term: Term, style: Style) -> bool {
        Walk::new(self, term, style).is_whole()
    }

    /// A term on one line.
    pub fn print(&self, term: Term, style: Style) -> String {
        let mut doc = Doc::new();
        doc.term(self, term, style);
        doc.into_text()
    }
}

impl Doc {
    /// Appends a term.
    pub fn term(&mut self, store: &Store, term: Term, style: Style) {
        let walk = Walk::new(store, term, style);
        let mut names = Renaming::plan(store, walk.clone());
        for event in walk {
            match event {
                Event::Enter(View::Var(index)) => self.text(names.of_index(index)),
                Event::Enter(View::Free(name)) => self.text(store.spelling(name)),
                Event::Enter(View::Int(number)) => self.integer(&store.integer(number), style),
                Event::Enter(View::Lam(name, _)) if style.syntax == Syntax::Redex => {
                    self.open("(λ ").text(names.bind(name)).space()
                }
                Event::Enter(View::Lam(name, _)) => {
                    self.open("(λ").text(names.bind(name)).text(".").may_break()
                }
                Event::Enter(View::App(..)) => self.open("("),
                Event::Enter(View::Prim(op, m, _)) if m.is_compound() => {
                    self.open("(").text(op.symbol()).firm_space()
                }
                Event::Enter(View::Prim(op, ..)) => self.open("(").text(op.symbol()).text(" "),
                Event::Defined(name) => self.styled(Role::Name, store.spelling(name)),
                Event::Elided => self.elision(),
                Event::Between => self.space(),
                Event::Leave(view) => {
                    if matches!(view, View::Lam(..)) {
                        names.unbind();
                    }
                    self.close(")")
                }
            };
        }
    }

    /// Appends an integer, or its size if it is too long to read.
    pub fn integer(&mut self, value: &IBig, style: Style) -> &mut Doc {
        let bits = 8 * size_of_val(value.as_sign_words().1);
        // Decimal takes longer than linear time, and a long run can hold many huge integers.
        if bits > SHOWN_BITS.max(style.max_nodes.saturating_mul(4)) {
            let digits = (bits as f64 * std::f64::consts::LOG10_2) as usize;
            self.elision().styled(Role::Faint, &format!("about {digits} digits")).elision()
        } else {
            self.text(&value.to_string())
        }
    }
}
