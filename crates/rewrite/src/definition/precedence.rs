//! `precedence`, with a line such as `left  t + t   t - t` for each level.

use super::Definition;
use crate::Parsed;
use crate::file::{File, columns};
use iswim_notation::{Associativity, Level, Row, stems};

const ASSOCIATIVITIES: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::Neither),
    ("prefix", Associativity::Right),
];

impl Definition {
    /// It is needed to read the alternatives of the sorts, so it is read when only their `names` are known.
    pub(super) fn read_precedence(&mut self, file: &File, names: &[String]) -> Parsed<()> {
        let declarations = file.declared("precedence");
        if declarations.is_empty() {
            return Ok(());
        }
        let is_metavariable =
            |word: &str| stems(word).iter().any(|stem| names.iter().any(|name| name == stem));
        let mut inherited = std::mem::take(&mut self.levels);
        for line in declarations.iter().flat_map(|text| text.lines()) {
            let Some(word) = line.as_str().split_whitespace().next() else { continue };
            if word == "...." {
                self.levels.append(&mut inherited);
                continue;
            }
            let Some(&(_, associativity)) = ASSOCIATIVITIES.iter().find(|(name, _)| *name == word)
            else {
                let message =
                    "a line of `precedence` starts with `left`, `right`, `nonassoc` or `prefix`";
                let help = "for example `left  t + t   t - t`, with the tightest line first";
                return Err(line.error(message).with_help(help));
            };
            let mut forms = Vec::new();
            for form in columns(&line.from(line.range.start + word.len())) {
                forms.push(Row::read(&form.source, form.range, &is_metavariable)?);
            }
            self.levels.push(Level { associativity, forms });
        }
        Ok(())
    }

    /// Each form that this file lists under `precedence` is one of its grammar.
    pub(super) fn check_precedence(&self, file: &File) -> Parsed<()> {
        for text in file.declared("precedence") {
            for form in self.levels.iter().flat_map(|level| &level.forms) {
                let is_listed_here = text.range.contains(&form.span().range().start);
                if is_listed_here && !self.syntax.has_tag(&form.tag()) {
                    let error =
                        text.source.error(form.span(), "no alternative of a sort has this form");
                    let help = "write it as the grammar does, with two spaces between one form and the next";
                    return Err(error.with_help(help));
                }
            }
        }
        Ok(())
    }
}
