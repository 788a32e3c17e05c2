//! Which language a program is in, and the state that it starts in.

use crate::remarks::report;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use iswim::languages::{self, Language, Script, Setting, Translation};
use iswim::{Diagnostic, Program, Source};
use std::path::Path;

/// Reads the name of a language. ISWIM itself is `None`.
pub fn language() -> impl TypedValueParser<Value = Option<Language>> {
    let others = languages::ALL.iter().map(|language| PossibleValue::new(language.name));
    PossibleValuesParser::new([PossibleValue::new("iswim")].into_iter().chain(others))
        .map(|name| languages::named(&name))
}

/// So that clap takes the inner `Option` for a value.
pub type Choice = Option<Language>;

#[derive(Args, Clone, Default)]
pub struct LanguageArgs {
    /// The program's language [default: by its extension (.imp, .maya, .m), or else iswim]
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    pub lang: Option<Choice>,

    /// Start with this variable set, as in x=7 (not for ISWIM)
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
}

pub enum Loaded {
    Iswim(Box<Program>),
    Script(Script),
}

impl LanguageArgs {
    /// The language of the file with this name, unless that is ISWIM.
    pub fn of(&self, name: &str) -> Option<Language> {
        self.lang.unwrap_or_else(|| languages::of_file(Path::new(name)))
    }

    pub fn load(
        &self,
        source: &Source,
        iswim: impl Fn(&Source) -> Result<Program, Diagnostic>,
    ) -> Result<Loaded, Diagnostic> {
        match self.of(source.name()) {
            Some(language) => {
                let script = language.parse(source, &self.settings()?)?;
                script.warnings().iter().for_each(|warning| report("warning", warning));
                Ok(Loaded::Script(script))
            }
            None if self.set.is_empty() => {
                iswim(source).map(|program| Loaded::Iswim(program.into()))
            }
            None => Err(Diagnostic::new("`--set` sets a state, but an ISWIM program has none")
                .with_help("if it is in another language, name that with `--lang`")),
        }
    }

    /// `--set x=1,y=2` is two settings, but a comma may also be part of a value.
    fn settings(&self) -> Result<Vec<Setting>, Diagnostic> {
        let mut texts: Vec<String> = Vec::new();
        for (index, piece) in self.set.iter().flat_map(|settings| settings.split(',').enumerate()) {
            let is_quoted =
                |text: &str| ['\'', '"'].iter().any(|&quote| text.matches(quote).count() % 2 == 1);
            match texts.last_mut() {
                Some(last) if index > 0 && (!piece.contains('=') || is_quoted(last)) => {
                    last.extend([",", piece])
                }
                _ => texts.push(piece.into()),
            }
        }
        texts.iter().map(|text| text.parse()).collect()
    }
}

impl Loaded {
    pub fn into_program(self) -> Result<Program, Diagnostic> {
        match self {
            Loaded::Iswim(program) => Ok(*program),
            Loaded::Script(script) => script.translate().map(Translation::into_program),
        }
    }
}
