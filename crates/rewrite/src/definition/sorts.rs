//! `S ::= p | p`: the sorts that a file declares, joined with those that it inherits.

use super::Definition;
use super::alternatives::{self, FormReader, INHERITED};
use crate::file::{File, Text, Word};
use crate::grammar::Sort;
use crate::{Parsed, suggestion};
use iswim_notation::{ConcreteSyntax, Node, Pattern, Piece, Shape, SortId};
use iswim_syntax::Source;

enum Alternative {
    Written(Pattern, Source),
    /// `....`
    Inherited,
}

impl Definition {
    /// Reads the sorts of a file, and makes their forms the syntax that the rest of it is read in.
    pub(super) fn read_sorts(&mut self, file: &File) -> Parsed<()> {
        if self.syntax.is_bracketed {
            let mut declared = Vec::new();
            for (names, text) in &file.sorts {
                let alternatives = read_alternatives(text, true, &mut alternatives::bracketed)?;
                self.declare(names, alternatives, &mut declared)?;
            }
        } else {
            self.read_forms(file)?;
        }
        self.syntax = self.syntax_of_sorts(&self.names_with(&[]));
        Ok(())
    }

    /// The sorts of a language of one's own. The syntax grows as each alternative is read, so that
    /// `cons v v` can be read as two applications.
    fn read_forms(&mut self, file: &File) -> Parsed<()> {
        let all_names = self.names_with(&file.sorts);
        self.read_precedence(file, &all_names.concat())?;
        self.syntax = self.syntax_of_sorts(&all_names);
        let pairs = self.pairs(file)?;

        let mut unfinished = Vec::new();
        for (names, _) in &file.sorts {
            if names.iter().all(|name| self.place_of_sort(name).is_none()) {
                unfinished.extend(self.syntax.sort_of(&names[0].text));
            }
        }
        let mut declared = Vec::new();
        for (names, text) in &file.sorts {
            let id = self.syntax.sort_of(&names[0].text).unwrap_or_default();
            unfinished.push(id);
            let alternatives = read_alternatives(text, false, &mut |text| {
                let row = self.row(text)?;
                let (syntax, source) = (&mut self.syntax, &text.source);
                let pattern = FormReader { syntax, source, unfinished: &unfinished, pairs: &pairs }
                    .pattern(&row)?;
                add_alternative(&mut self.syntax, id, &pattern);
                Ok(pattern)
            })?;
            unfinished.retain(|&sort| sort != id);
            self.declare(names, alternatives, &mut declared)?;
        }
        Ok(())
    }

    /// The names of each sort so far, and of each that is about to be declared.
    fn names_with(&self, declarations: &[(Vec<Word>, Text)]) -> Vec<Vec<String>> {
        let mut all = Vec::from_iter(self.sorts.iter().map(|sort| sort.names.clone()));
        for (words, _) in declarations {
            let names = Vec::from_iter(words.iter().map(|word| word.text.clone()));
            match all.iter_mut().find(|known| known.iter().any(|name| names.contains(name))) {
                Some(known) => known.extend(names),
                None => all.push(names),
            }
        }
        all
    }

    /// A syntax with sorts of these names, and the alternatives that have been declared so far.
    fn syntax_of_sorts(&self, names: &[Vec<String>]) -> ConcreteSyntax {
        let mut syntax = self.syntax.with_sorts(names, &self.levels);
        for sort in &self.sorts {
            let id = syntax.sort_of(&sort.names[0]).unwrap_or_default();
            match sort.built_in {
                Some(Shape::Variable) if !syntax.is_bracketed => syntax.add_variables(id),
                Some(Shape::Integer) if !syntax.is_bracketed => syntax.add_integers(id),
                _ => {}
            }
            for (pattern, _) in &sort.alternatives {
                add_alternative(&mut syntax, id, pattern);
            }
        }
        syntax
    }

    /// The lengths of the tuples that a context goes into, as `E ::= □ | ⟨E, t⟩` does.
    fn pairs(&self, file: &File) -> Parsed<Vec<usize>> {
        let mut lengths = Vec::new();
        for (names, text) in &file.sorts {
            let alternatives = alternatives::split(text, false)?;
            let inherited = self
                .place_of_sort(&names[0])
                .map_or(&[][..], |place| &self.sorts[place].alternatives);
            let is_context = alternatives.iter().any(|text| text.as_str() == "□")
                || inherited.iter().any(|(pattern, _)| matches!(pattern.node, Node::Hole));
            let id = self.syntax.sort_of(&names[0].text);
            let has_hole = |(piece, _): &(Piece, _)| match piece {
                Piece::Slot(word) => word == "□" || (is_context && self.syntax.sort_of(word) == id),
                _ => false,
            };
            for text in &alternatives {
                if let Ok(row) = self.row(text)
                    && let Some(tuple) = row.within("⟨", "⟩")
                    && tuple.pieces.iter().any(has_hole)
                {
                    lengths.push(tuple.split(&[","]).len());
                }
            }
        }
        Ok(lengths)
    }

    fn place_of_sort(&self, name: &Word) -> Option<usize> {
        self.sorts.iter().position(|sort| sort.names.contains(&name.text))
    }

    /// Adds a sort, or redefines an inherited one. `declared` has the places of those that this file
    /// has declared so far.
    fn declare(
        &mut self,
        names: &[Word],
        alternatives: Vec<Alternative>,
        declared: &mut Vec<usize>,
    ) -> Parsed<()> {
        let inherits =
            alternatives.iter().any(|alternative| matches!(alternative, Alternative::Inherited));
        let place = match names.iter().find_map(|name| self.place_of_sort(name)) {
            Some(place) => {
                self.check_redefinition(names, place, declared)?;
                place
            }
            None if inherits => {
                let name = &names[0];
                let message =
                    format!("`....` stands for what is inherited, but no sort `{}` is", name.text);
                return Err(name.error(message).with_help(suggestion(
                    &name.text,
                    "sorts",
                    self.names_of_sorts(),
                )));
            }
            None => {
                self.sorts.push(Sort::default());
                self.sorts.len() - 1
            }
        };
        declared.push(place);

        let sort = &mut self.sorts[place];
        if !inherits {
            sort.built_in = None;
        }
        let mut inherited = std::mem::take(&mut sort.alternatives);
        for alternative in alternatives {
            match alternative {
                Alternative::Written(pattern, source) => sort.alternatives.push((pattern, source)),
                Alternative::Inherited => sort.alternatives.append(&mut inherited),
            }
        }
        for name in names {
            if !sort.names.contains(&name.text) {
                sort.names.push(name.text.clone());
            }
        }
        Ok(())
    }

    fn check_redefinition(&self, names: &[Word], place: usize, declared: &[usize]) -> Parsed<()> {
        for name in names {
            if self.place_of_sort(name).is_some_and(|other| other != place) {
                let error = name.error(format!("`{}` is the name of another sort", name.text));
                return Err(error
                    .with_help("choose a new letter, or declare that sort on a line of its own"));
            }
        }
        let (name, sort) = (&names[0], &self.sorts[place]);
        if declared.contains(&place) {
            let error =
                name.error(format!("this file has declared the sort `{}` already", name.text));
            return Err(error.with_help("join the alternatives in one declaration, with `|`"));
        }
        if sort.built_in == Some(Shape::Variable) {
            let error =
                name.error(format!("`{}` is built in: it is every variable", sort.names[0]));
            return Err(
                error.with_help(format!("for another name, write `Z ::= {}`", sort.names[0]))
            );
        }
        Ok(())
    }
}

/// What follows `::=`. `read` gives the pattern of each alternative that is written out.
fn read_alternatives(
    text: &Text,
    is_bracketed: bool,
    read: &mut dyn FnMut(&Text) -> Parsed<Pattern>,
) -> Parsed<Vec<Alternative>> {
    let mut all = Vec::new();
    for text in alternatives::split(text, is_bracketed)? {
        all.push(match text.as_str() {
            INHERITED => Alternative::Inherited,
            "..." | "…" => {
                return Err(
                    text.error("the inherited alternatives are written with four dots: `....`")
                );
            }
            "" => return Err(text.error("something is missing here")),
            _ => Alternative::Written(read(&text)?, text.source),
        });
    }
    Ok(all)
}

/// `x ::= variable` and `α ::= variable` each get variables of their own, so that the reader of a
/// rule can tell a term from a type.
fn add_alternative(syntax: &mut ConcreteSyntax, sort: SortId, pattern: &Pattern) {
    if pattern.word() == Some("variable") && !syntax.is_bracketed {
        syntax.add_variables(sort);
    } else {
        syntax.add_alternative(sort, pattern);
    }
}
