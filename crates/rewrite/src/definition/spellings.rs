//! `judgment`, `write` and `read`: the forms that are not alternatives of a sort.

use super::Definition;
use crate::Parsed;
use crate::file::{File, Text};
use iswim_notation::{Mode, Node, Pattern, Piece, Reader, Row, sort};

#[derive(Clone)]
pub struct Spelling {
    meant: Pattern,
    row: Row,
    /// The names of the sorts that it can stand for.
    sorts: Vec<String>,
    is_written: bool,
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

    fn add_spelling(&mut self, spelling: &Spelling) {
        let sorts =
            Vec::from_iter(spelling.sorts.iter().filter_map(|name| self.syntax.sort_of(name)));
        self.syntax.add_spelling(&spelling.meant, &sorts, &spelling.row, spelling.is_written);
    }

    /// The metavariables of what a spelling means, each with whether `...` repeats it.
    fn metavariables_meant<'a>(
        &self,
        meant: &'a Pattern,
        text: &Text,
    ) -> Parsed<Vec<(&'a Pattern, bool)>> {
        let mut found = Vec::new();
        for part in meant.all() {
            let repeated = part.elements().iter().filter(|element| element.repeats);
            if matches!(part.node, Node::Call(_) | Node::Plug(_) | Node::Arithmetic(..))
                || repeated.clone().any(|element| element.pattern.word().is_none())
            {
                let message = "only a form, a tuple, `∅` or `t[x←v]` can have a spelling";
                return Err(text.source.error(part.span, message));
            }
            found.extend(repeated.map(|element| (&element.pattern, true)));
            let is_listed = found.iter().any(|(known, _)| std::ptr::eq(*known, part));
            if !is_listed && part.word().is_some_and(|word| self.syntax.sort_of(word).is_some()) {
                found.push((part, false));
            }
        }
        Ok(found)
    }

    /// Both sides have the same metavariables, and what is meant is built from those alone.
    fn check_spelling(&self, Spelling { meant, row, .. }: &Spelling, text: &Text) -> Parsed<()> {
        let error = |span, message: String| Err(text.source.error(span, message));
        let mut spelled = Vec::new();
        for (piece, span) in &row.pieces {
            spelled.push(match piece {
                Piece::Token(_) => continue,
                Piece::Slot(word) => (word, false, *span),
                Piece::List(each, _) if let [(Piece::Slot(word), _)] = &each.pieces[..] => {
                    (word, true, *span)
                }
                Piece::List(..) => {
                    return error(*span, "in a spelling, `...` repeats one metavariable".into());
                }
            });
        }
        if spelled.len() == row.pieces.len() && spelled.len() == 1 {
            return error(row.span(), "this spelling has no sign or word of its own".into());
        }
        let meant_words = self.metavariables_meant(meant, text)?;
        for (index, &(word, repeats, span)) in spelled.iter().enumerate() {
            let is_meant = meant_words
                .iter()
                .any(|(meant, is_list)| meant.word() == Some(word) && *is_list == repeats);
            if !is_meant || spelled[..index].iter().any(|earlier| earlier.0 == word) {
                return error(
                    span,
                    format!(
                        "`{word}` must be in the spelling once, and on the other side of `as` too"
                    ),
                );
            }
        }
        match meant_words
            .iter()
            .find(|(meant, _)| !spelled.iter().any(|(word, ..)| meant.word() == Some(word)))
        {
            Some((missing, _)) => error(
                missing.span,
                format!("the spelling leaves out `{missing}`, so it could not be read"),
            ),
            None => Ok(()),
        }
    }
}
