//! A file together with all that it inherits, read in its own grammar.

mod alternatives;
mod binders;
mod clauses;
mod origin;
mod precedence;
mod sorts;
mod spellings;

pub use origin::Origin;

use crate::clause::{Clause, Theorem};
use crate::file::{File, Outline, Text, Word};
use crate::grammar::Sort;
use crate::registers::Register;
use crate::{Parsed, suggestion};
use clauses::ClauseReader;
use iswim_notation::{Binder, ConcreteSyntax, Level, Pattern, Shape};
use iswim_syntax::Source;
use spellings::Spelling;

#[derive(Default)]
pub struct Definition {
    pub name: String,
    pub title: String,
    pub sources: Vec<Source>,
    pub refines: Option<(Word, Origin)>,
    /// The sort of programs, in a language of one's own.
    pub language: Option<Word>,
    pub is_nondeterministic: bool,
    pub registers: Vec<Register>,
    pub sugar: Vec<Word>,

    pub sorts: Vec<Sort>,
    pub syntax: ConcreteSyntax,
    levels: Vec<Level>,
    spellings: Vec<Spelling>,
    pub synonyms: Vec<(String, String)>,
    pub binders: Vec<(String, Binder)>,
    /// The form of each judgment, and its file.
    pub judgments: Vec<(Pattern, Source)>,

    pub rules: Vec<Clause>,
    /// In the order in which they are tried.
    pub equations: Vec<Clause>,
    pub inferences: Vec<Clause>,
    pub theorems: Vec<Theorem>,
    pub reductions: Option<Vec<String>>,
    /// The judgment after `steps`, and its file.
    pub steps: Option<(Pattern, Source)>,
}

impl Definition {
    pub fn read(source: &Source, origin: &Origin) -> Parsed<Definition> {
        let outline = Outline::of(source)?;
        let mut inherited = match &outline.extends {
            Some(word) => {
                origin.find(word).and_then(|(source, origin)| Definition::read(&source, &origin))?
            }
            None => Definition::base(outline.has_language),
        };
        inherited.sources.push(source.clone());
        inherited.extended(source, origin)
    }

    /// Files that each extend the one before, whatever they name.
    pub fn of_sources(sources: &[Source]) -> Parsed<Definition> {
        let mut definition = Definition::base(Outline::of(&sources[0])?.has_language);
        for source in sources {
            definition = definition.extended(source, &Origin::default())?;
        }
        Ok(Definition { sources: sources.into(), refines: None, ..definition })
    }

    /// What a file that extends no other starts from.
    fn base(has_language: bool) -> Definition {
        if has_language { Definition::of_nothing() } else { Definition::of_iswim() }
    }

    fn of_nothing() -> Definition {
        let built_in = [("variable", Shape::Variable), ("integer", Shape::Integer)];
        let sorts = built_in.map(|(name, shape)| Sort::built_in(name, shape)).into();
        Definition { sorts, syntax: ConcreteSyntax::new(false), ..Definition::default() }
    }

    fn of_iswim() -> Definition {
        let built_in = [("b", Shape::Integer), ("X", Shape::Variable), ("o", Shape::Primitive)];
        let sorts = built_in.map(|(name, shape)| Sort::built_in(name, shape)).into();
        Definition { sorts, syntax: ConcreteSyntax::new(true), ..Definition::default() }
            .extended(&Source::new("iswim.rules", iswim_rules::GRAMMAR), &Origin::default())
            .expect("the grammar of ISWIM reads")
    }

    fn extended(mut self, source: &Source, origin: &Origin) -> Parsed<Definition> {
        let source = &self.syntax.retyped(source);
        let file = File::read(source, self.syntax.is_bracketed, !self.judgments.is_empty())?;
        for word in &file.without {
            self.remove(word)?;
        }
        self.read_grammar(&file)?;
        self.read_clauses(&file)?;

        let names = || self.rules.iter().map(|rule| rule.name.as_str());
        let is_unknown = |word: &&Word| !names().any(|name| name == word.text);
        if let Some(word) = file.reductions.iter().flatten().find(is_unknown) {
            let error = word.error(format!("there is no rule `{}`", word.text));
            return Err(error.with_help(suggestion(&word.text, "rules", names())));
        }
        if let Some(listed) = file.reductions {
            self.reductions = Some(listed.into_iter().map(|word| word.text).collect());
        }
        (self.name, self.title) = (file.name, file.title);
        self.refines = file.refines.map(|word| (word, origin.clone())).or(self.refines);
        self.sugar.extend(file.sugar);
        self.is_nondeterministic |= file.is_nondeterministic;
        Ok(self)
    }

    fn read_grammar(&mut self, file: &File) -> Parsed<()> {
        if self.syntax.is_bracketed {
            let misplaced = [file.declared("precedence"), file.declared("binder")].concat();
            if let Some(text) = misplaced.first() {
                let error = text
                    .error("the bracketed notation has no precedence, and λ is its only binder");
                return Err(
                    error.with_help("for a grammar of your own, add a line such as `language t`")
                );
            } else if let Some(word) = &file.language {
                let error = word.error(
                    "a language of one's own starts with no grammar, but this file extends ISWIM's",
                );
                return Err(error.with_help("remove `extends`, or else `language`"));
            }
        }
        self.read_sorts(file)?;
        for text in file.declared("judgment") {
            self.declare_judgment(text)?;
        }
        for (judgment, _) in &self.judgments {
            self.syntax.add_judgment(judgment);
        }
        self.read_spellings(file)?;
        self.check_precedence(file)?;
        for text in file.declared("binder") {
            self.declare_binder(text)?;
        }

        self.language = file.language.clone().or(self.language.take());
        match &self.language {
            Some(word) if self.syntax.sort_of(&word.text).is_none() => {
                let error = word.error(format!("`{}` is not a sort", word.text));
                Err(error.with_help(suggestion(&word.text, "sorts", self.names_of_sorts())))
            }
            _ => Ok(()),
        }
    }

    fn read_clauses(&mut self, file: &File) -> Parsed<()> {
        let reader = ClauseReader::new(self, file);
        let rules = file.rules.iter().map(|(name, text)| reader.rule(name, text));
        let rules = rules.collect::<Parsed<Vec<_>>>()?;
        let equations = file.equations.iter().map(|text| reader.equation(text));
        let equations = equations.collect::<Parsed<Vec<_>>>()?;
        let (mut inferences, mut theorems) = (Vec::new(), Vec::new());
        for paragraph in &file.inferences {
            if paragraph.is_theorem {
                theorems.push(reader.theorem(paragraph)?);
            } else {
                inferences.push(reader.inference(paragraph)?);
            }
        }
        let steps = match file.declared("steps")[..] {
            [] => None,
            [text] => Some((reader.judgment(text)?, text.source.clone())),
            [_, second, ..] => return Err(second.error("a file `steps` by only one judgment")),
        };

        // With a `load` of its own, a file may have states of another form.
        if !file.registers.is_empty() || equations.iter().any(|equation| equation.name == "load") {
            self.registers = file.registers.clone();
        }
        self.steps = steps.or(self.steps.take());
        self.equations.splice(..0, equations);
        replace_by_name(&mut self.rules, rules, |rule| &rule.name);
        replace_by_name(&mut self.inferences, inferences, |rule| &rule.name);
        replace_by_name(&mut self.theorems, theorems, |theorem| &theorem.name);
        Ok(())
    }

    /// `without NAME`
    fn remove(&mut self, word: &Word) -> Parsed<()> {
        let clauses = self.rules.iter().chain(&self.inferences).map(|rule| rule.name.as_str());
        let rules = Vec::from_iter(
            clauses.chain(self.theorems.iter().map(|theorem| theorem.name.as_str())),
        );
        let functions = self.equations.iter().map(|equation| equation.name.as_str());
        // `delta` is δ in ASCII, unless a rule has that name.
        let is_rule = rules.contains(&word.text.as_str());
        let function = if word.text == "delta" && !is_rule { "δ" } else { &word.text };
        if !is_rule && !functions.clone().any(|name| name == function) {
            let help = suggestion(
                &word.text,
                "inherited rules and functions",
                rules.into_iter().chain(functions),
            );
            let error = word.error(format!("no rule or function `{}` is inherited", word.text));
            return Err(error.with_help(help));
        }
        self.rules.retain(|rule| rule.name != word.text);
        self.inferences.retain(|rule| rule.name != word.text);
        self.theorems.retain(|theorem| theorem.name != word.text);
        self.equations.retain(|equation| equation.name != function);
        Ok(())
    }

    fn names_of_sorts(&self) -> impl Iterator<Item = &str> {
        self.sorts.iter().flat_map(|sort| &sort.names).map(String::as_str)
    }

    /// A form, in which the metavariables are those of the sorts so far.
    fn row(&self, text: &Text) -> Parsed<iswim_notation::Row> {
        let is_metavariable = |word: &str| self.syntax.sort_of(word).is_some();
        iswim_notation::Row::read(&text.source, text.range.clone(), &is_metavariable)
    }
}

/// A file's own rules of one name together take the place of the inherited ones of that name.
fn replace_by_name<T>(all: &mut Vec<T>, mut own: Vec<T>, name: impl Fn(&T) -> &String) {
    let replaced = Vec::from_iter(own.iter().map(|rule| name(rule).clone()));
    for inherited in std::mem::take(all) {
        if replaced.contains(name(&inherited)) {
            all.extend(own.extract_if(.., |rule| name(rule) == name(&inherited)));
        } else {
            all.push(inherited);
        }
    }
    all.append(&mut own);
}
