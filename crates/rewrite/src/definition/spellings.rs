//! `judgment`, `write` and `read`: the forms that are not alternatives of a sort.

use super::Definition;
use crate::Parsed;
use crate::file::{File, Text};
use iswim_notation::{Element, Mode, Node, Pattern, Piece, Reader, Row, sort};
use iswim_syntax::{Op, Span};

#[derive(Clone)]
pub struct Spelling {
    meant: Pattern,
    row: Row,
    /// The names of the sorts that it can stand for.
    sorts: Vec<String>,
    is_written: bool,
}

/// A metavariable on one side of `as`.
struct Mention<'a> {
    word: &'a str,
    repeats: bool,
    span: Span,
}

impl Definition {
    pub(super) fn declare_judgment(&mut self, text: &Text) -> Parsed<()> {
        let row = self.row(text)?;
        if !row.has_parts() || row.pieces.len() == 1 {
            let error =
                text.error("a judgment is a row of metavariables, with signs or words among them");
            return Err(
                error.with_help("write `judgment Γ ⊢ t : τ`, and declare each of its sorts")
            );
        }
        let written = Some(text.as_str().into());
        let form = Pattern { written, ..self.syntax.judgment(&row) };
        self.judgments.push((form, text.source.clone()));
        Ok(())
    }

    pub(super) fn read_spellings(&mut self, file: &File) -> Parsed<()> {
        for spelling in self.spellings.clone() {
            self.add_spelling(&spelling);
        }
        for (text, is_written) in file.spellings() {
            let (before, after) =
                text.word("as").unwrap_or_else(|| (text.clone(), text.from(text.range.end)));
            let (meant, spelled) = if is_written { (before, after) } else { (after, before) };
            if !is_written && self.is_later_keyword(meant.as_str()) && self.is_one_word(&spelled) {
                self.synonyms.push((spelled.as_str().into(), meant.as_str().into()));
                continue;
            }
            let reader = Reader::new(&self.syntax, &text.source, Mode::Rule);
            let is_of_sort = |name: &&String| {
                let sort = self.syntax.sort_of(name).filter(|_| !self.syntax.is_bracketed);
                sort.is_some_and(|sort| {
                    matches!(reader.pattern_if_any(meant.range.clone(), sort), Ok(Some(_)))
                })
            };
            let sorts =
                self.sorts.iter().map(|sort| &sort.names[0]).filter(is_of_sort).cloned().collect();
            let meant = reader.pattern(meant.range.clone(), sort::ANY)?;
            let row = self.row(&spelled)?;
            let spelling = Spelling { meant, row, sorts, is_written };
            self.check_spelling(&spelling, text)?;
            self.add_spelling(&spelling);
            self.spellings.push(spelling);
        }
        Ok(())
    }

    /// Whether a word is one that no sort has yet, but that a file which extends this one may have.
    fn is_later_keyword(&self, word: &str) -> bool {
        let alternatives = self.sorts.iter().flat_map(|sort| &sort.alternatives);
        let mut parts = alternatives.flat_map(|(alternative, _)| alternative.all());
        let is_plain = word.chars().all(char::is_alphabetic) && Op::from_symbol(word).is_none();
        self.syntax.is_bracketed
            && is_plain
            && word.chars().count() > 1
            && self.syntax.sort_of(word).is_none()
            && parts.all(|part| part.word() != Some(word))
    }

    fn is_one_word(&self, text: &Text) -> bool {
        let word = text.as_str();
        let is_word = word == "□" || word.chars().all(char::is_alphabetic);
        is_word && !word.is_empty() && self.syntax.sort_of(word).is_none()
    }

    fn add_spelling(&mut self, spelling: &Spelling) {
        let sorts =
            Vec::from_iter(spelling.sorts.iter().filter_map(|name| self.syntax.sort_of(name)));
        self.syntax.add_spelling(&spelling.meant, &sorts, &spelling.row, spelling.is_written);
    }

    /// The metavariables of what a spelling means.
    fn metavariables_meant<'a>(&self, meant: &'a Pattern, text: &Text) -> Parsed<Vec<Mention<'a>>> {
        let mut found: Vec<Mention> = Vec::new();
        for part in meant.all() {
            let refusal = || {
                text.source
                    .error(part.span, "only a form, a tuple, `∅` or `t[x←v]` can have a spelling")
            };
            if matches!(part.node, Node::Call(_) | Node::Plug(_) | Node::Arithmetic(..)) {
                return Err(refusal());
            }
            for Element { pattern, .. } in part.elements().iter().filter(|element| element.repeats)
            {
                found.push(Mention {
                    word: pattern.word().ok_or_else(refusal)?,
                    repeats: true,
                    span: pattern.span,
                });
            }
            let is_listed = found.iter().any(|known| known.span == part.span);
            if let Some(word) =
                part.word().filter(|word| !is_listed && self.syntax.sort_of(word).is_some())
            {
                found.push(Mention { word, repeats: false, span: part.span });
            }
        }
        Ok(found)
    }

    /// Both sides have the same metavariables, and what is meant is built from those alone.
    fn check_spelling(&self, spelling: &Spelling, text: &Text) -> Parsed<()> {
        let spelled = metavariables_spelled(&spelling.row, text)?;
        if spelled.len() == 1 && spelling.row.pieces.len() == 1 {
            return Err(text
                .source
                .error(spelling.row.span(), "this spelling has no sign or word of its own"));
        }
        let meant = self.metavariables_meant(&spelling.meant, text)?;
        for (index, &Mention { word, repeats, span }) in spelled.iter().enumerate() {
            let is_meant = meant.iter().any(|other| other.word == word && other.repeats == repeats);
            if !is_meant || spelled[..index].iter().any(|earlier| earlier.word == word) {
                let message = format!(
                    "`{word}` must be in the spelling once, and on the other side of `as` too"
                );
                return Err(text.source.error(span, message));
            }
        }
        for Mention { word, span, .. } in meant {
            if spelled.iter().all(|other| other.word != word) {
                let message = format!("the spelling leaves out `{word}`, so it could not be read");
                return Err(text.source.error(span, message));
            }
        }
        Ok(())
    }
}

fn metavariables_spelled<'a>(row: &'a Row, text: &Text) -> Parsed<Vec<Mention<'a>>> {
    let mut found = Vec::new();
    for &(ref piece, span) in &row.pieces {
        match piece {
            Piece::Token(_) => {}
            Piece::Slot(word) => found.push(Mention { word, repeats: false, span }),
            Piece::List(each, _) if let [(Piece::Slot(word), _)] = &each.pieces[..] => {
                found.push(Mention { word, repeats: true, span })
            }
            Piece::List(..) => {
                return Err(text
                    .source
                    .error(span, "in a spelling, `...` repeats one metavariable"));
            }
        }
    }
    Ok(found)
}
