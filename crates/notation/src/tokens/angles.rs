//! In ASCII, `<` and `>` are brackets, but also primitives and parts of names. Which they are is
//! told from the bracket that they are in and the characters beside them.

use super::{CONNECTIVES, Scan, Symbol, is_delimiter};

/// The names of the frame whose first tuple ends with a primitive, as in `<op, <1 >>, <>, mt>`.
const FRAMES_OF_PRIMITIVES: [&str; 3] = ["op", "opd", "narg"];
const LONGEST_LOOK: usize = 1000;

impl Scan<'_> {
    /// What is next, up to a delimiter. A run of brackets may be long, but no name is.
    fn next_word(&self) -> &str {
        let near = &self.rest()[..self.rest().floor_char_boundary(LONGEST_LOOK)];
        &near[..near.find(is_delimiter).unwrap_or(near.len())]
    }

    pub(super) fn word_length(&self) -> usize {
        let rest = self.rest();
        let whole = self.next_word();
        let ends = |&(at, c): &(usize, char)| {
            // As in `church->int` and `\x -> x`.
            let is_arrow = || {
                rest[..at].ends_with('-')
                    && rest[at + 1..]
                        .starts_with(|c: char| c.is_alphabetic() || (at == 1 && c == ' '))
            };
            let is_connective = || CONNECTIVES.iter().any(|it| rest[at..].starts_with(it));
            match self.closer() {
                _ if is_delimiter(c) => true,
                Some('>') => c == '>' && !is_arrow(),
                Some(_) => false,
                None => !rest.starts_with(['<', '>']) && is_connective(),
            }
        };
        match !whole.is_empty() && (self.lexer.is_name)(whole) {
            true => whole.len(),
            false => rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(at, _)| at),
        }
    }

    /// Whether the `<` that is next is a bracket.
    pub(super) fn opens_tuple(&self) -> bool {
        let rest = self.rest();
        let after = rest[1..].trim_start_matches(' ');
        let is_spaced = rest[1..].starts_with(char::is_whitespace);
        let is_in_form = self.forms.last().is_some_and(|&forms| forms > 0);
        let ends_declaration = after.starts_with('\n') || after.starts_with("and ");
        let is_word = after.is_empty()
            || after.starts_with([',', ')', ']', '⟩', '|', '=', ';'])
            || (self.open.is_empty() && !self.tokens.is_empty() && ends_declaration)
            || (self.closer() == Some('⟩')
                && rest.chars().take(LONGEST_LOOK).find(|c| "⟩>".contains(*c)) == Some('⟩'))
            || matches!(self.previous(), Some(Symbol::Lambda | Symbol::Dot))
            || (self.lexer.is_name)(self.next_word())
            || (is_in_form && (is_spaced || !self.lexer.has_tuples_in_forms))
            || (is_spaced && !self.open.is_empty() && self.starts_with_operands(after));
        self.is_after_tag_of_frame() || (!is_word && !self.is_primitive_of_frame())
    }

    /// Whether the `>` that is next is a bracket.
    pub(super) fn closes_tuple(&self) -> bool {
        let after = self.rest()[1..].trim_start_matches([' ', '=']);
        let starts_state = self.open.len() == 1
            && self.is_at_start_of_group()
            && after.starts_with(|c: char| c.is_ascii_digit() || c == '(');
        let is_word = starts_state
            || matches!(self.previous(), Some(Symbol::Dot | Symbol::Comma))
            || (self.rest().starts_with(">=") && self.open.len() > 1);
        self.closer() == Some('>') && !is_word && !self.is_primitive_of_frame()
    }

    fn is_frame(&self, group: usize) -> bool {
        self.tokens.get(group + 1).is_some_and(|tag| {
            tag.symbol == Symbol::Word
                && FRAMES_OF_PRIMITIVES.contains(&&self.text[tag.span.range()])
        })
    }

    /// Whether `<op,` has just been read.
    fn is_after_tag_of_frame(&self) -> bool {
        self.open.last().is_some_and(|&(group, closer)| {
            !")]}".contains(closer) && group + 3 == self.tokens.len() && self.is_frame(group)
        })
    }

    /// Whether the next character is the last in the first tuple of `<op, <…>, …`.
    fn is_primitive_of_frame(&self) -> bool {
        let [.., (frame, _), (list, '>')] = self.open[..] else { return false };
        list == frame + 3
            && self.is_frame(frame)
            && self.rest()[1..].trim_start_matches(' ').starts_with('>')
    }

    /// Whether `text` is two terms and then a comma, as follows the primitive in `⟨< 1 2, □⟩`.
    fn starts_with_operands(&self, text: &str) -> bool {
        let (mut depth, mut terms, mut is_between) = (0_usize, 0, true);
        for c in text.chars().take(LONGEST_LOOK) {
            if depth == 0 && ",<>⟨⟩λ\\".contains(c) {
                break;
            }
            terms += usize::from(depth == 0 && is_between && !c.is_whitespace());
            depth = (depth + usize::from(c == '(')).saturating_sub((c == ')').into());
            is_between = c.is_whitespace() || c == ')';
        }
        terms == 2 && (self.closer() != Some('>') || !self.lexer.has_tuples_in_forms)
    }
}
