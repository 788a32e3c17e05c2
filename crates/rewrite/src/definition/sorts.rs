//! `S ::= p | p` and `precedence`.

use super::Definition;
use crate::file::{File, Text, Word, columns};
use crate::grammar::Sort;
use crate::{Parsed, suggestion};
use iswim_notation::{Associativity, Bracket, ConcreteSyntax, Element, Level, Lexer, Mode, Node};
use iswim_notation::{Pattern, Piece, Reader, Row, Shape, SortId, sort};
use iswim_syntax::Source;

const ASSOCIATIVITIES: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::Neither),
    ("prefix", Associativity::Right),
];

/// Reads the alternatives of a language of one's own, each with the forms that are above it.
struct Alternatives<'a> {
    syntax: &'a mut ConcreteSyntax,
    source: &'a Source,
    /// The sorts that are not yet known well enough to say where they fit.
    unfinished: Vec<SortId>,
    /// The lengths of the tuples that a context goes into. Those are forms, and not tuples.
    pairs: Vec<usize>,
}

impl Definition {
    pub(super) fn read_sorts(&mut self, file: &File) -> Parsed<()> {
        let new = Vec::from_iter(
            file.sorts
                .iter()
                .map(|(names, _)| Vec::from_iter(names.iter().map(|name| name.text.clone()))),
        );
        self.syntax = self.syntax_of_sorts(&new);
        self.read_precedence(file)?;
        self.syntax = self.syntax_of_sorts(&new);

        let is_new = |names: &&Vec<String>| {
            !self.names_of_sorts().any(|name| names.iter().any(|known| known == name))
        };
        let mut unfinished = Vec::from_iter(
            new.iter().filter(is_new).filter_map(|names| self.syntax.sort_of(&names[0])),
        );
        let pairs = self.pairs(file)?;
        let mut declared = Vec::new();
        for (names, text) in &file.sorts {
            let id = self.syntax.sort_of(&names[0].text).unwrap_or_default();
            unfinished.push(id);
            let mut alternatives = Vec::new();
            for text in self.alternatives_in(text)? {
                let mut reader = Alternatives {
                    syntax: &mut self.syntax,
                    source: &text.source,
                    unfinished: unfinished.clone(),
                    pairs: pairs.clone(),
                };
                let alternative = reader.read(&text)?;
                if let Some(pattern) = &alternative {
                    add_alternative(&mut self.syntax, id, pattern);
                }
                alternatives.push(alternative.map(|pattern| (pattern, text.source.clone())));
            }
            unfinished.retain(|&sort| sort != id);
            self.declare(names, alternatives, &mut declared)?;
        }
        Ok(())
    }

    /// The sorts so far as a grammar, which also knows the names of some `new` ones.
    pub(super) fn syntax_of_sorts(&self, new: &[Vec<String>]) -> ConcreteSyntax {
        let mut names = Vec::from_iter(self.sorts.iter().map(|sort| sort.names.clone()));
        for more in new {
            match names.iter_mut().find(|known| known.iter().any(|name| more.contains(name))) {
                Some(known) => known.extend_from_slice(more),
                None => names.push(more.clone()),
            }
        }
        let mut syntax =
            self.syntax.with_sorts(&Vec::from_iter(names.iter().map(Vec::as_slice)), &self.levels);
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

    fn alternatives_in(&self, text: &Text) -> Parsed<Vec<Text>> {
        let mut all = if self.syntax.is_bracketed {
            let tokens = Lexer::new(&text.source).read(text.range.clone())?;
            let runs = tokens.items().split(|item| item.is(&["|"])).into_iter();
            runs.map(|run| {
                Text::new(
                    &text.source,
                    run.span().map_or(text.range.start..text.range.start, |span| span.range()),
                )
            })
            .collect()
        } else {
            text.split(|before, rest| is_bar(before, rest).then_some(1))
        };
        if all.len() > 1 && all[0].range.is_empty() {
            all.remove(0);
        }
        Ok(all)
    }

    fn pairs(&self, file: &File) -> Parsed<Vec<usize>> {
        let mut lengths = Vec::new();
        for (names, text) in file.sorts.iter().filter(|_| !self.syntax.is_bracketed) {
            let alternatives = self.alternatives_in(text)?;
            let id = self.syntax.sort_of(&names[0].text);
            let is_inherited_context = |sort: &Sort| {
                sort.names.contains(&names[0].text)
                    && sort
                        .alternatives
                        .iter()
                        .any(|alternative| matches!(alternative.0.node, Node::Hole))
            };
            let is_context = alternatives.iter().any(|text| text.as_str() == "□")
                || self.sorts.iter().any(is_inherited_context);
            let is_hole = |(piece, _): &(Piece, _)| match piece {
                Piece::Slot(word) => word == "□" || is_context && self.syntax.sort_of(word) == id,
                _ => false,
            };
            let tuples =
                alternatives.iter().filter_map(|text| self.row(text).ok()?.within("⟨", "⟩"));
            lengths.extend(
                tuples
                    .filter(|tuple| tuple.pieces.iter().any(is_hole))
                    .map(|tuple| tuple.split(&[","]).len()),
            );
        }
        Ok(lengths)
    }

    fn read_precedence(&mut self, file: &File) -> Parsed<()> {
        let declared = file.declared("precedence");
        let mut inherited =
            if declared.is_empty() { Vec::new() } else { std::mem::take(&mut self.levels) };
        for line in declared
            .into_iter()
            .flat_map(|text| text.split(|_, rest| rest.starts_with('\n').then_some(1)))
        {
            let word = line.as_str().split_whitespace().next().unwrap_or_default();
            if word == "...." {
                self.levels.append(&mut inherited);
            } else if let Some(&(_, associativity)) =
                ASSOCIATIVITIES.iter().find(|(name, _)| *name == word)
            {
                let forms = columns(&line.from(line.range.start + word.len()));
                let forms = forms.iter().map(|form| self.row(form)).collect::<Parsed<_>>()?;
                self.levels.push(Level { associativity, forms });
            } else if !word.is_empty() {
                let error = line.error(
                    "a line of `precedence` starts with `left`, `right`, `nonassoc` or `prefix`",
                );
                return Err(error
                    .with_help("for example `left  t + t   t - t`, with the tightest line first"));
            }
        }
        Ok(())
    }

    /// Each form that this file lists under `precedence` is one of its grammar.
    pub(super) fn check_precedence(&self, file: &File) -> Parsed<()> {
        for text in file.declared("precedence") {
            let listed = self.levels.iter().flat_map(|level| &level.forms);
            let is_here = |form: &&Row| text.range.contains(&form.span().range().start);
            if let Some(form) =
                listed.filter(is_here).find(|form| !self.syntax.has_tag(&form.tag()))
            {
                let error =
                    text.source.error(form.span(), "no alternative of a sort has this form");
                return Err(error.with_help(
                    "write it as the grammar does, with two spaces between one form and the next",
                ));
            }
        }
        Ok(())
    }

    /// An alternative that is `None` is `....`. `declared` has the places of the sorts that this
    /// file has declared so far.
    fn declare(
        &mut self,
        names: &[Word],
        alternatives: Vec<Option<(Pattern, Source)>>,
        declared: &mut Vec<usize>,
    ) -> Parsed<()> {
        let place =
            |word: &Word| self.sorts.iter().position(|sort| sort.names.contains(&word.text));
        let mut known = names.iter().filter_map(|word| Some((word, place(word)?)));
        let (index, first) = (known.next().map_or(self.sorts.len(), |(_, index)| index), &names[0]);
        if let Some((other, _)) = known.find(|&(_, other)| other != index) {
            let error = other.error(format!("`{}` is the name of another sort", other.text));
            return Err(
                error.with_help("choose a new letter, or declare that sort on a line of its own")
            );
        } else if declared.contains(&index) {
            let error =
                first.error(format!("this file has declared the sort `{}` already", first.text));
            return Err(error.with_help("join the alternatives in one declaration, with `|`"));
        } else if let Some(sort) =
            self.sorts.get(index).filter(|sort| sort.built_in == Some(Shape::Variable))
        {
            let error =
                first.error(format!("`{}` is built in: it is every variable", sort.names[0]));
            return Err(
                error.with_help(format!("for another name, write `Z ::= {}`", sort.names[0]))
            );
        } else if index == self.sorts.len() && alternatives.iter().any(Option::is_none) {
            let error = first.error(format!(
                "`....` stands for what is inherited, but no sort `{}` is",
                first.text
            ));
            return Err(error.with_help(suggestion(&first.text, "sorts", self.names_of_sorts())));
        } else if index == self.sorts.len() {
            self.sorts.push(Sort::default());
        }
        declared.push(index);
        redefine(&mut self.sorts[index], names, alternatives);
        Ok(())
    }
}

/// What a sort had is kept only where an alternative is `None`.
fn redefine(sort: &mut Sort, names: &[Word], alternatives: Vec<Option<(Pattern, Source)>>) {
    let mut inherited = std::mem::take(&mut sort.alternatives);
    if alternatives.iter().all(Option::is_some) {
        sort.built_in = None;
    }
    for alternative in alternatives {
        match alternative {
            Some(alternative) => sort.alternatives.push(alternative),
            None => sort.alternatives.append(&mut inherited),
        }
    }
    for word in names {
        if !sort.names.contains(&word.text) {
            sort.names.push(word.text.clone());
        }
    }
}

/// Whether a `|` is next that parts two alternatives, and is no part of a sign such as `||` or `'|'`.
fn is_bar(before: &str, rest: &str) -> bool {
    let Some(after) = rest.strip_prefix('|') else { return false };
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{}'".contains(c);
    let is_quoted = before.ends_with('\'') && after.starts_with('\'');
    !is_quoted && !before.ends_with(is_sign) && !after.starts_with(is_sign)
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

impl Alternatives<'_> {
    /// None, for `....`.
    fn read(&mut self, text: &Text) -> Parsed<Option<Pattern>> {
        match text.as_str() {
            "...." => return Ok(None),
            "..." | "…" => {
                return Err(
                    text.error("the inherited alternatives are written with four dots: `....`")
                );
            }
            "" => return Err(text.error("something is missing here")),
            _ if self.syntax.is_bracketed => {
                return Reader::new(self.syntax, self.source, Mode::Rule)
                    .pattern(text.range.clone(), sort::ANY)
                    .map(Some);
            }
            _ => {}
        }
        let is_metavariable = |word: &str| self.syntax.sort_of(word).is_some();
        let row = Row::read(self.source, text.range.clone(), &is_metavariable)?;
        self.pattern(&row).map(Some)
    }

    fn pattern(&mut self, row: &Row) -> Parsed<Pattern> {
        let span = row.span();
        let is_tuple = |inside: &Row| !self.pairs.contains(&inside.split(&[","]).len());
        let sides = row.within("{", "}").map(|inside| inside.split(&["↦", "|->"]));
        let pattern = if self.syntax.has_tag(&row.tag()) || row.pieces.len() == 1 {
            self.syntax.form(row)
        } else if let Some(inside) = row.within("⟨", "⟩").filter(is_tuple) {
            self.tuple(&inside)?
        } else if let Some([key, value]) = sides.as_deref()
            && !key.pieces.is_empty()
            && !value.pieces.is_empty()
        {
            Node::MapSort([self.pattern(key)?, self.pattern(value)?].into()).into()
        } else {
            self.nest(row)?.unwrap_or_else(|| self.syntax.form(row))
        };
        let written = Vec::from_iter(self.source.text()[span.range()].split_whitespace()).join(" ");
        Ok(Pattern { span, written: Some(written.into()), ..pattern })
    }

    fn tuple(&mut self, inside: &Row) -> Parsed<Pattern> {
        let mut elements = Vec::new();
        for part in inside.split(&[","]).into_iter().filter(|part| !part.pieces.is_empty()) {
            let element = match &part.pieces[..] {
                [(Piece::List(each, _), _)] => self.pattern(each)?.repeated(),
                _ => self.pattern(&part)?.into(),
            };
            elements.push(Element { comma: true, ..element });
        }
        Ok(Pattern::list(Bracket::Tuple, elements))
    }

    /// The nest of known forms that a row is, as `cons v v` is two applications.
    fn nest(&self, row: &Row) -> Parsed<Option<Pattern>> {
        let is_wild = |word: &str| {
            word == "□"
                || self.syntax.sort_of(word).is_some_and(|sort| {
                    self.unfinished.contains(&sort) || self.syntax.is_context(sort)
                })
        };
        let mut reader = Reader::new(self.syntax, self.source, Mode::Alternative);
        reader.is_wild = &is_wild;
        reader.pattern_if_any(row.span().range(), sort::DECLARED)
    }
}
