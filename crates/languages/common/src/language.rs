//! A language as a value, so that one can be chosen at run time.

use crate::Translate;
use crate::random::Dice;
use crate::tokens::Parsed;
use iswim_syntax::{Diagnostic, Source};
use std::str::FromStr;
use std::sync::Arc;

type Parser = fn(&Source, &[Setting]) -> Parsed<Arc<dyn Translate>>;

/// A language: its names, its rules, its parser and its generator of programs.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// Its name on the command line.
    pub name: &'static str,
    /// What it is, in a few words.
    pub title: &'static str,
    /// The extension of its files.
    pub extension: &'static str,
    /// What starts a comment.
    pub comment: &'static str,
    /// Its equations or rules.
    pub rules: &'static [Equation],
    pub(crate) parser: Parser,
    generator: fn(&mut Dice) -> String,
}

/// An equation or rule, as a course would print it. Several may share a name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Equation {
    /// The name that derivations show.
    pub name: &'static str,
    /// What it says.
    pub text: &'static str,
    /// Its premises or side condition, or nothing.
    pub condition: &'static str,
}

/// `x=7`: a variable's value in the initial state. The language reads both sides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// The variable.
    pub name: String,
    /// Its value.
    pub value: String,
}

impl Language {
    /// Describes a language.
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        title: &'static str,
        extension: &'static str,
        comment: &'static str,
        rules: &'static [Equation],
        parser: Parser,
        generator: fn(&mut Dice) -> String,
    ) -> Language {
        Language { name, title, extension, comment, rules, parser, generator }
    }

    /// The text of a random program: the one at `index` in the series that `seed` picks.
    #[doc(hidden)]
    pub fn generate(self, seed: u64, index: u64) -> String {
        (self.generator)(&mut Dice::new(seed, index))
    }
}

impl Equation {
    /// An equation that always holds.
    #[doc(hidden)]
    pub const fn new(name: &'static str, text: &'static str) -> Equation {
        Equation { name, text, condition: "" }
    }

    /// Gives it a condition.
    #[doc(hidden)]
    pub const fn when(self, condition: &'static str) -> Equation {
        Equation { condition, ..self }
    }
}

impl Setting {
    /// The error for a setting that the language cannot use.
    #[doc(hidden)]
    pub fn refused(&self, cause: &str) -> Diagnostic {
        Diagnostic::new(format!("cannot set `{}={}`: {cause}", self.name, self.value))
    }
}

impl FromStr for Setting {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Setting, Diagnostic> {
        let Some((name, value)) = text.split_once('=') else {
            let error = Diagnostic::new(format!("`{text}` gives no value to a variable"));
            return Err(error.with_help("write the name, `=` and the value, as in `x=7`"));
        };
        let name = Source::new("", name).retyped().text().trim().into();
        Ok(Setting { name, value: value.trim().into() })
    }
}
