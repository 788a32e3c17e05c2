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
                let after = &rest[at + 1..];
                let has_body = after.starts_with(' ') && !after.trim_start().starts_with(',');
                rest[..at].ends_with('-')
                    && (after.starts_with(char::is_alphabetic) || (at == 1 && has_body))
            };
            let is_connective = || CONNECTIVES.iter().any(|sign| rest[at..].starts_with(sign));
            match self.closer() {
                _ if is_delimiter(c) => true,
                Some('>') => c == '>' && !is_arrow(),
                Some(_) => false,
                None => !rest.starts_with(['<', '>']) && is_connective(),
            }
        };
        if !whole.is_empty() && (self.lexer.is_name)(whole) {
            return whole.len();
        }
        rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(at, _)| at)
    }

    /// Whether the `<` that is next is a bracket.
    pub(super) fn opens_tuple(&self) -> bool {
        if self.is_at_part_of_frame() {
            return true;
        }
        if self.is_primitive_of_frame() {
            return false;
        }
        let after = self.rest()[1..].trim_start_matches(' ');
        let is_name = (self.lexer.is_name)(self.next_word());
        let starts_state = self.tokens.is_empty() && !self.lexer.is_term && !after.is_empty();
        if starts_state && !self.lexer.has_tuples_in_forms {
            return true;
        }
        if is_name {
            return false;
        }
        if self.expects_closure() && !ends_list(after) {
            return true;
        }
        !self.leaves_no_tuple(after) && !self.is_where_a_primitive_goes(after)
    }

    /// Whether what comes `after` a `<` could not be the rest of a tuple.
    fn leaves_no_tuple(&self, after: &str) -> bool {
        if after.is_empty() || after.starts_with([',', ')', ']', '⟩', '|', '=', ';']) {
            return true;
        }
        if self.open.is_empty() {
            // It ends a declaration or a condition, as in `o ::= + | <`.
            return !self.tokens.is_empty()
                && (after.starts_with('\n') || after.starts_with("and "));
        }
        let next_closer = || self.rest().chars().take(LONGEST_LOOK).find(|c| "⟩>".contains(*c));
        self.closer() == Some('⟩') && next_closer() == Some('⟩')
    }

    /// Whether a `<` with this text `after` it stands where a term has a name or a primitive.
    fn is_where_a_primitive_goes(&self, after: &str) -> bool {
        if self.previous() == Some(Symbol::Lambda) || self.is_at_start_of_body() {
            return true;
        }
        let is_in_form = self.forms.last().is_some_and(|&forms| forms > 0);
        if !self.rest()[1..].starts_with(char::is_whitespace) {
            return is_in_form
                && !self.is_at_start_of_argument()
                && !self.lexer.has_tuples_in_forms;
        }
        let starts_square_form = self.closer() == Some(']') && self.is_at_start_of_group();
        is_in_form
            || starts_square_form
            || (!self.open.is_empty() && self.starts_with_operands(after))
    }

    /// Whether the `>` that is next is a bracket.
    pub(super) fn closes_tuple(&self) -> bool {
        let after = self.rest()[1..].trim_start_matches([' ', '=']);
        let starts_state = self.open.len() == 1
            && self.is_at_start_of_group()
            && after.starts_with(|c: char| c.is_ascii_digit() || c == '(');
        let is_spaced = self.rest()[1..].trim_start_matches('=').starts_with(' ');
        let is_word = starts_state
            || (is_spaced && self.is_at_start_of_group() && self.starts_with_operands(after))
            || self.previous() == Some(Symbol::Comma)
            || self.is_at_start_of_body()
            || (self.rest().starts_with(">=") && self.open.len() > 1);
        self.closer() == Some('>') && !is_word && !self.is_primitive_of_frame()
    }

    /// Whether `λx.` or `\x ->` has just been read.
    fn is_at_start_of_body(&self) -> bool {
        let is_arrow = self.previous() == Some(Symbol::Word)
            && !self.open.is_empty()
            && self.text[..self.at].trim_end().ends_with(" ->");
        self.previous() == Some(Symbol::Dot) || is_arrow
    }

    /// Whether a closure may be next, and not the term within one.
    fn expects_closure(&self) -> bool {
        let is_first = match self.open[..] {
            [_] => true,
            [.., (frame, _), _] => self.is_frame(frame),
            [] => false,
        };
        let is_element =
            self.previous() == Some(Symbol::Comma) || (is_first && self.is_at_start_of_group());
        let is_value = self.previous() == Some(Symbol::Binds);
        self.lexer.has_closures && (is_value || (is_element && self.closer() == Some('>')))
    }

    /// Whether an element of `ar(N, κ)` or of `(M, κ)` is next.
    fn is_at_start_of_argument(&self) -> bool {
        let is_first = |&(group, _): &(usize, char)| group == 0 || self.is_call(group);
        self.previous() == Some(Symbol::Comma)
            || (self.is_at_start_of_group() && self.open.last().is_some_and(is_first))
    }

    /// Whether a group touches the word before it.
    fn is_call(&self, group: usize) -> bool {
        matches!(self.tokens[..=group], [.., word, open] if word.symbol == Symbol::Word
            && word.span.range().end == open.span.range().start)
    }

    fn is_frame(&self, group: usize) -> bool {
        self.is_tag_of_frame(group + 1)
    }

    fn is_tag_of_frame(&self, token: usize) -> bool {
        self.tokens.get(token).is_some_and(|tag| {
            tag.symbol == Symbol::Word
                && FRAMES_OF_PRIMITIVES.contains(&&self.text[tag.span.range()])
        })
    }

    /// Whether a part of `<op, …>` is next. Each of those is a tuple, or else the primitive itself.
    fn is_at_part_of_frame(&self) -> bool {
        if self.rest()[1..].trim_start_matches(['=', ' ']).starts_with(',') {
            return false;
        }
        let is_frame =
            |&(group, closer): &(usize, char)| !")]}".contains(closer) && self.is_frame(group);
        self.previous() == Some(Symbol::Comma) && self.open.last().is_some_and(is_frame)
    }

    /// Whether the next character is the last in the first tuple of `<op, <…>, …` or `op(<…>, …`.
    fn is_primitive_of_frame(&self) -> bool {
        let [.., (frame, _), (list, '>')] = self.open[..] else { return false };
        let is_in_call =
            list == frame + 1 && self.is_call(frame) && self.is_tag_of_frame(frame - 1);
        (is_in_call || (list == frame + 3 && self.is_frame(frame)))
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
            depth = (depth + usize::from("([".contains(c))).saturating_sub(")]".contains(c).into());
            is_between = c.is_whitespace() || ")]".contains(c);
        }
        terms == 2 && (self.closer() != Some('>') || !self.lexer.has_tuples_in_forms)
    }
}

/// Whether `text` closes a tuple, perhaps after the `=` of a primitive.
fn ends_list(text: &str) -> bool {
    let rest = text.trim_start_matches(['=', ' ']).strip_prefix('>');
    rest.is_some_and(|rest| rest.trim_start().starts_with(','))
}
