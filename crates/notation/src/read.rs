//! The one reader: of rules, programs, states and questions, in any file's grammar.
//!
//! A grammar that a user wrote may be ambiguous, so the reader keeps every *reading* of a text. The sorts
//! and the precedence rule most of them out, and it is an error unless just one is left.
//!
//! Text becomes tokens (`words`, or `brackets` for the bracketed notation). The `parser` finds their
//! readings, `mistakes` says why there is none or several, and `build` makes a pattern or a tree of the
//! one. Here `1 - 2 - 3` has two, and `left` leaves `(1 - 2) - 3`:
//!
//! ```
//! use iswim_notation::{Associativity, ConcreteSyntax, Level, Mode, Reader, Row};
//! use iswim_syntax::Source;
//!
//! let text = Source::new("example", "e - e      1 - 2 - 3");
//! let row = Row::read(&text, 0..5, &|word| word == "e")?;
//! let levels = [Level { associativity: Associativity::Left, forms: vec![row.clone()] }];
//! let mut syntax = ConcreteSyntax::new(false).with_sorts(&[vec!["e".into()]], &levels);
//! let (e, difference) = (syntax.sort_of("e").unwrap(), syntax.form(&row));
//! syntax.add_integers(e);
//! syntax.add_alternative(e, &difference);
//!
//! let read = Reader::new(&syntax, &text, Mode::Tree).pattern(5..20, e)?;
//! assert_eq!(read.parts()[1].to_string(), "1 - 2");
//! # Ok::<(), iswim_syntax::Diagnostic>(())
//! ```

mod brackets;
mod build;
mod lookahead;
mod mistakes;
mod parser;
mod proofreader;
mod readings;
mod words;

pub use build::Places;
pub use mistakes::Mistake;
pub(crate) use proofreader::Proofreader;

use crate::concrete::Meanings;
use crate::{ConcreteSyntax, Heap, Mode, Pattern, SortId, Tree};
use iswim_syntax::{Diagnostic, Source, Span};
use parser::{Parser, Strictness};
use readings::Parse;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
struct Token {
    span: Span,
    meanings: Meanings,
}

/// How to read a text.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    syntax: &'a ConcreteSyntax,
    source: &'a Source,
    mode: Mode,
    /// Whether a word stands for a tree of any sort, as `?` or an abbreviation does.
    pub is_wild: &'a dyn Fn(&str) -> bool,
    /// In a rule, whether a word names a function.
    pub is_function: &'a dyn Fn(&str) -> bool,
}

impl<'a> Reader<'a> {
    /// A reader that knows no abbreviation. [`ConcreteSyntax::retyped`] has made the source ready.
    pub fn new(syntax: &'a ConcreteSyntax, source: &'a Source, mode: Mode) -> Reader<'a> {
        Reader { syntax, source, mode, is_wild: &|_| false, is_function: &|_| false }
    }

    /// Reads a range as a pattern of a sort.
    pub fn pattern(self, range: Range<usize>, sort: SortId) -> Result<Pattern, Diagnostic> {
        self.parse(range, sort)?.pattern()
    }

    /// The same, but a text that has no reading is no error.
    pub fn pattern_if_any(
        self,
        range: Range<usize>,
        sort: SortId,
    ) -> Result<Option<Pattern>, Diagnostic> {
        let tokens = words::tokens(self, range.clone());
        let has_reading = Parser::new(self, &tokens, Strictness::NoPrecedence).parse(sort).is_ok();
        has_reading.then(|| self.pattern(range, sort)).transpose()
    }

    /// Reads a range as a tree of a sort, with where each of its parts was written. `meaning` gives
    /// the tree of each word that [is wild](Reader::is_wild), from the left.
    pub fn tree(
        self,
        range: Range<usize>,
        sort: SortId,
        heap: &mut Heap,
        meaning: &mut dyn FnMut(&mut Heap, &str) -> Tree,
    ) -> Result<(Tree, Places), Mistake<'a>> {
        Ok(self.parse(range, sort)?.tree(heap, meaning))
    }

    fn parse(self, range: Range<usize>, sort: SortId) -> Result<Parse<'a>, Mistake<'a>> {
        if !self.syntax.is_bracketed {
            return self.parse_tokens(words::tokens(self, range), sort);
        }
        // In ASCII `<` opens a tuple, unless only a comparison makes sense.
        let attempt = |compares| {
            let tokens = brackets::tokens(self, range.clone(), compares);
            self.parse_tokens(tokens.map_err(|error| Mistake::new(|| error))?, sort)
        };
        attempt(false).or_else(|error| attempt(true).map_err(|_| error))
    }

    fn parse_tokens(self, tokens: Vec<Token>, sort: SortId) -> Result<Parse<'a>, Mistake<'a>> {
        let parse = match Parser::new(self, &tokens, Strictness::Strict).parse(sort) {
            Ok(parse) => parse,
            // Precedence only chooses among readings, so it does not rule out the only one.
            Err(failure) if !failure.is_exhausted => {
                let parse = Parser::new(self, &tokens, Strictness::NoPrecedence).parse(sort);
                let explain = move || mistakes::no_reading(self, &tokens, sort, failure.furthest);
                parse.map_err(|_| Mistake::new(explain))?
            }
            Err(failure) => return Err(Mistake::new(move || mistakes::too_ambiguous(&failure))),
        };
        match parse.ambiguity() {
            Some(readings) => Err(Mistake::new(move || mistakes::two_readings(&parse, readings))),
            None => Ok(parse),
        }
    }
}

impl ConcreteSyntax {
    /// A text with what pasting does to it undone. A language of one's own may tell `×` from `*`,
    /// so there the signs stay.
    pub fn retyped(&self, source: &Source) -> Source {
        if self.is_bracketed {
            return source.retyped();
        }
        let signs = source.text().match_indices(['×', '÷', '≤', '≥', '→', '∼', '∗', '≔']);
        let is_kept = |sign: &str| !"≔∗".contains(sign) || self.is_own_token(sign);
        let kept = signs.filter(|(_, sign)| is_kept(sign)).map(|(at, sign)| at..at + sign.len());
        source.retyped_outside(&Vec::from_iter(kept))
    }
}
