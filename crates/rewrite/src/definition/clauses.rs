//! Rules, equations, inference rules and theorems, read in a file's grammar.

use super::Definition;
use crate::Parsed;
use crate::clause::{Clause, Condition, Theorem};
use crate::file::{File, Paragraph, Text, Word, columns};
use crate::grammar::WILDCARD;
use iswim_notation::{Mode, Node, Pattern, Reader, SLOT, SortId, sort};
use iswim_syntax::{Diagnostic, Span};

pub struct ClauseReader<'a> {
    definition: &'a Definition,
    functions: Vec<&'a str>,
    /// Whether `_` matches anything. It does not if the file has it as a keyword.
    has_wildcard: bool,
}

impl<'a> ClauseReader<'a> {
    pub fn new(definition: &'a Definition, file: &'a File) -> ClauseReader<'a> {
        let own = file
            .equations
            .iter()
            .map(|text| text.as_str().split('(').next().unwrap_or_default().trim());
        let inherited = definition.equations.iter().map(|equation| equation.name.as_str());
        let functions = own.chain(inherited).chain(["δ"]).collect();
        let mut reader = ClauseReader { definition, functions, has_wildcard: false };
        reader.has_wildcard = !reader.is_underscore_a_keyword(file);
        reader
    }

    /// It is one if an alternative has it; or in the bracketed notation, if a right side does.
    fn is_underscore_a_keyword(&self, file: &File) -> bool {
        let Definition { sorts, syntax, rules, equations, .. } = self.definition;
        let has_it = |pattern: &Pattern| pattern.all().iter().any(|part| part.word() == Some("_"));
        if sorts.iter().flat_map(|sort| &sort.alternatives).any(|(pattern, _)| has_it(pattern)) {
            return true;
        }
        if !syntax.is_bracketed {
            return false;
        }
        let mut own = Vec::new();
        for (name, text) in file.rules.iter().filter(|(_, text)| text.as_str().contains('_')) {
            own.extend(self.rule(name, text));
        }
        for text in file.equations.iter().filter(|text| text.as_str().contains('_')) {
            own.extend(self.equation(text));
        }
        own.iter().chain(rules).chain(equations).any(|clause| has_it(&clause.right))
    }

    fn read(&self, text: &Text, sort: SortId) -> Parsed<Pattern> {
        let is_function = |word: &str| self.functions.contains(&word);
        let mut reader = Reader::new(&self.definition.syntax, &text.source, Mode::Rule);
        reader.is_function = &is_function;
        if !self.definition.syntax.is_bracketed {
            reader.is_wild = &|word| word == "_";
        }
        let mut pattern = reader.pattern(text.range.clone(), sort)?;
        if self.has_wildcard {
            name_wildcards(&mut pattern);
        }
        Ok(pattern)
    }

    fn clause(&self, name: &str, read: &Pattern, text: &Text, span: Span) -> Clause {
        let [left, right] = [0, 1].map(|index| read.elements()[index].pattern.clone());
        let conditions = read.elements()[2..].iter().map(Condition::of).collect();
        Clause { name: name.into(), left, right, conditions, source: text.source.clone(), span }
    }

    pub fn rule(&self, name: &Word, text: &Text) -> Parsed<Clause> {
        let read = self
            .read(text, sort::RULE)
            .map_err(|error| self.if_unnamed(name, text).unwrap_or(error))?;
        Ok(self.clause(&name.text, &read, text, name.span.to(text.span())))
    }

    /// What is taken for a rule's name may be the start of its left side.
    fn if_unnamed(&self, name: &Word, rest: &Text) -> Option<Diagnostic> {
        self.read(&Text::new(&rest.source, name.span.range().start..rest.range.end), sort::RULE)
            .ok()?;
        Some(name.error("this rule has no name").with_help("write `NAME  p ⟼ t`"))
    }

    pub fn equation(&self, text: &Text) -> Parsed<Clause> {
        let mut clause = self.clause("", &self.read(text, sort::EQUATION)?, text, text.span());
        if let Node::Call(call) = clause.left.node {
            let [name, arguments] = *call;
            let name = name.word().filter(|name| *name != "delta").unwrap_or("δ");
            let span = Span::new(
                text.range.start + text.as_str().find('(').unwrap_or(0)
                    ..clause.left.span.range().end,
            );
            (clause.name, clause.left) = (name.into(), Pattern { span, ..arguments });
        }
        Ok(clause)
    }

    pub fn judgment(&self, text: &Text) -> Parsed<Pattern> {
        self.read(text, sort::JUDGMENT)
            .map_err(|error| self.if_undeclared(text, &[]).unwrap_or(error))
    }

    /// The error for a text that has the signs of no judgment, and none of the `others`.
    fn if_undeclared(&self, text: &Text, others: &[&str]) -> Option<Diagnostic> {
        let forms = Vec::from_iter(self.definition.judgments.iter().map(|(form, _)| form));
        let has_sign = |sign: &str| self.definition.syntax.is_typed_in(sign, text.as_str());
        let has_signs_of = |form: &Pattern| {
            let words = form.tag().unwrap_or_default().split(' ').skip(1);
            words.filter(|word| !word.contains(SLOT)).all(has_sign)
        };
        if forms.iter().any(|form| has_signs_of(form)) || others.iter().any(|sign| has_sign(sign)) {
            return None;
        }
        let mut error = text.error("this is no judgment that the file declares");
        for form in forms {
            error = error.with_note(format!("it declares `{form}`"));
        }
        Some(error.with_help(
            "declare its form, with a metavariable for each part, as in `judgment Γ ⊢ t : τ`",
        ))
    }

    fn conditions(&self, text: &Text) -> Parsed<Vec<Condition>> {
        let read = |text: &Text| {
            let signs = ["=", "≠", "∈", "∉", "<", "≤", ">", "≥", "⟼"];
            let list = self
                .read(text, sort::CONDITIONS)
                .map_err(|error| self.if_undeclared(text, &signs).unwrap_or(error))?;
            Ok(Vec::from_iter(list.elements().iter().map(Condition::of)))
        };
        let apart = columns(text).iter().map(read).collect::<Parsed<Vec<_>>>();
        // The spaces may only line things up.
        apart.map(|all| all.concat()).or_else(|error| read(text).map_err(|_| error))
    }

    /// A line with a bracket open goes on to the next.
    fn premises(&self, lines: &[Text]) -> Parsed<Vec<Condition>> {
        let each = lines.iter().map(|line| self.conditions(line)).collect::<Parsed<Vec<_>>>();
        let read = each
            .map(|all| all.concat())
            .or_else(|error| self.conditions(&joined(lines)).map_err(|_| error));
        let has_two = |column: &Text| column.as_str().matches(['⊢', '⇓', '⟶', '⟼']).count() > 1;
        if lines.iter().flat_map(columns).any(|column| has_two(&column)) {
            read.map_err(|error| {
                error.with_help("premises on one line need two spaces between them")
            })
        } else {
            read
        }
    }

    pub fn inference(&self, paragraph: &Paragraph) -> Parsed<Clause> {
        Ok(Clause {
            name: paragraph.name.clone(),
            conditions: self.premises(&paragraph.above)?,
            left: self.judgment(&joined(&paragraph.below))?,
            right: Node::Hole.into(),
            source: paragraph.whole.source.clone(),
            span: paragraph.whole.span(),
        })
    }

    pub fn theorem(&self, paragraph: &Paragraph) -> Parsed<Theorem> {
        let mut alternatives = vec![Vec::new()];
        for column in paragraph.below.iter().flat_map(columns) {
            match alternatives.last_mut() {
                Some(last) if column.as_str() != "or" => last.extend(self.conclusion(&column)?),
                _ => alternatives.push(Vec::new()),
            }
        }
        if alternatives.iter().any(Vec::is_empty) {
            return Err(joined(&paragraph.below).error("`or` needs a conclusion on each side"));
        }
        let (name, source) = (paragraph.name.clone(), paragraph.whole.source.clone());
        Ok(Theorem {
            name,
            premises: self.premises(&paragraph.above)?,
            alternatives,
            source,
            span: paragraph.whole.span(),
        })
    }

    fn conclusion(&self, text: &Text) -> Parsed<Vec<Condition>> {
        self.conditions(text).map_err(|error| match text.word("or") {
            Some(_) => error.with_help("`or` needs two spaces on each side"),
            None => error,
        })
    }
}

/// From the start of the first line to the end of the last. There must be one.
fn joined(lines: &[Text]) -> Text {
    Text::new(&lines[0].source, lines[0].range.start..lines[lines.len() - 1].range.end)
}

/// Makes each `_` a metavariable of its own.
fn name_wildcards(pattern: &mut Pattern) {
    if pattern.word() == Some("_") {
        pattern.node = Node::Word(format!("{WILDCARD}{}", pattern.span.range().start));
        pattern.written = Some("_".into());
    }
    pattern.parts_mut().into_iter().for_each(name_wildcards);
}
