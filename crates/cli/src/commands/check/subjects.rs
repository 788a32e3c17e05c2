//! Which terms and programs the options of `check` ask for.

use super::Check;
use crate::commands::folders::{self, has_one_of};
use crate::input::{self, Loaded};
use crate::machine::built_in;
use iswim::theorem::Terms;
use iswim::{Diagnostic, Program, Semantics, Source, languages};
use iswim_explain::corpus;
use iswim_explain::translations::{self, Programs};
use std::path::Path;

impl Check {
    /// The programs that are written out, unless they are to be generated.
    pub(super) fn sources(&self) -> Result<Vec<Source>, Diagnostic> {
        if let Some(text) = &self.text {
            return Ok(vec![Source::new("-e", text)]);
        }
        if self.exhaustive.is_some() || self.random.is_some() {
            return Ok(Vec::new());
        }
        let extensions = self.extensions();
        if self.paths.is_empty() {
            let entries = iswim_corpus::ENTRIES.iter();
            let chosen = entries.filter(|entry| has_one_of(&extensions, Path::new(entry.path)));
            return Ok(chosen.map(|entry| entry.source()).collect());
        }
        let mut files = Vec::new();
        for path in &self.paths {
            if path.is_dir() {
                files.extend(folders::programs(path, &extensions)?);
            } else {
                files.push(path.clone());
            }
        }
        files.iter().map(|file| input::read(file)).collect()
    }

    /// What a folder or the corpus is searched for. A file that is named is read whatever its extension.
    fn extensions(&self) -> Vec<&'static str> {
        let all = languages::ALL.iter().map(|language| language.extension);
        match self.language.lang {
            Some(chosen) => vec![chosen.map_or("iswim", |language| language.extension)],
            None => ["iswim"].into_iter().chain(all).collect(),
        }
    }

    /// The ISWIM terms to check, and the programs in other languages. There is at least one of the two.
    pub(super) fn subjects(
        &self,
        sources: &[Source],
    ) -> Result<(Option<Terms>, Option<Programs>), Diagnostic> {
        let (language, seed) = (self.language.lang.flatten(), self.seed.unwrap_or(0));
        let (terms, programs) = match (self.exhaustive, self.random, language) {
            (Some(_), _, Some(_)) => {
                let error = Diagnostic::new("only ISWIM's terms can be enumerated");
                return Err(error.with_help("for another language, use `--random N`"));
            }
            (Some(nodes), ..) if self.pure => (Some(Terms::exhaustive_pure(nodes)?), None),
            (Some(nodes), ..) => (Some(Terms::exhaustive(nodes)?), None),
            (_, Some(count), None) => (Some(Terms::random(count, seed)), None),
            (_, Some(count), Some(language)) => {
                (None, Some(Programs::Generated { language, count, seed }))
            }
            _ => self.written(sources)?,
        };
        if self.external.is_some() && terms.is_none() {
            return Err(Diagnostic::new("an external command is checked on ISWIM's terms only"));
        }
        let is_restricted = self.primitives.is_some() || self.max_integer.is_some();
        let can_translate = !is_restricted && !self.written_machines().is_empty();
        if !can_translate && (terms.is_none() || (programs.is_some() && !self.is_usual())) {
            return Err(Diagnostic::new(
                "another language is checked only on the hand-written machines, with all primitives and integers",
            ));
        }
        let terms = terms.map(|terms| self.restricted(terms));
        Ok((terms, programs.filter(|_| self.external.is_none() && can_translate)))
    }

    fn restricted(&self, mut terms: Terms) -> Terms {
        if self.pure {
            terms = terms.pure();
        }
        if let Some(list) = &self.primitives {
            terms = terms.with_primitives(&list.0);
        }
        if let Some(largest) = self.max_integer {
            terms = terms.with_largest_integer(largest);
        }
        terms
    }

    fn written(&self, sources: &[Source]) -> Result<(Option<Terms>, Option<Programs>), Diagnostic> {
        let (mut terms, mut scripts) = (Vec::new(), Vec::new());
        for source in sources {
            let stated = corpus::stated_machine(source);
            match self.language.load(source, |source| self.read(source, stated))? {
                Loaded::Iswim(program) => {
                    let meant = stated.or(self.is_usual().then_some(built_in("sr")));
                    terms.push(corpus::case(source, *program, meant)?);
                }
                Loaded::Script(script) => scripts.push(translations::Case::new(script)?),
            }
        }
        Ok((
            (!terms.is_empty()).then(|| Terms::cases(terms)),
            (!scripts.is_empty()).then_some(Programs::Written(scripts)),
        ))
    }

    /// A program of the user's must fit each machine, unless it states a semantics of its own.
    fn read(&self, source: &Source, stated: Option<Semantics>) -> Result<Program, Diagnostic> {
        if stated.is_some() || self.is_usual() {
            return input::parser(stated)(source);
        }
        if let [machine] = self.machine[..]
            && let Some(rules) = machine.file().filter(|rules| !rules.theorems.is_empty())
        {
            return rules.parse_term(source);
        }
        let mut program = None;
        for &machine in self.machine.iter().filter(|machine| machine.file().is_some()) {
            program = Some(input::parser(Some(machine))(source)?);
        }
        match program {
            Some(program) if self.written_machines().is_empty() => Ok(program),
            _ => input::parser(None)(source),
        }
    }
}
