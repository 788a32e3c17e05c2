//! From a language to ISWIM text, and from the machine's last state back to the language.

use crate::encoding::{Datum, Written};
use crate::{Ending, Observer, Script};
use iswim_machine::{Outcome, Run};
use iswim_syntax::{Diagnostic, Program, Source, Span, Store, Term, View};

/// A [`Script`] in ISWIM.
#[derive(Clone)]
pub struct Translation {
    script: Script,
    program: Program,
    places: Vec<Span>,
}

impl Script {
    /// Translates it to ISWIM.
    pub fn translate(&self) -> Result<Translation, Diagnostic> {
        Translation::new(self.clone(), self.tree.translate()?)
    }
}

impl Translation {
    fn new(script: Script, written: Written) -> Result<Translation, Diagnostic> {
        let program = Program::parse(&Source::new("the translation", &written.text))?;
        Ok(Translation { script, program, places: written.places })
    }

    /// This translation with other text, to see whether [`check`](crate::check()) notices.
    #[doc(hidden)]
    pub fn with_text(&self, text: &str) -> Result<Translation, Diagnostic> {
        let written = Written { text: text.into(), places: self.places.clone() };
        Translation::new(self.script.clone(), written)
    }

    /// What was translated.
    pub fn script(&self) -> &Script {
        &self.script
    }

    /// The text, with its comments.
    pub fn text(&self) -> &str {
        self.program.source().text()
    }

    /// The program for a machine to run.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The program, without the way back.
    pub fn into_program(self) -> Program {
        self.program
    }

    /// How a run of [`Translation::program`] ended, in the language's terms. If it has a value,
    /// `observer` is given the lines that it printed.
    pub fn ending(&self, run: &mut Run, observer: &mut dyn Observer) -> Ending {
        let read = match run.outcome().cloned() {
            Some(Outcome::Value(_)) => {
                let value = run.unload();
                self.script.tree.read_value(Datum::new(run.store(), value), observer)
            }
            Some(Outcome::Stuck(stuck)) => self.fault(run.store(), stuck.redex),
            Some(Outcome::OutOfFuel) => Some(Ending::OutOfFuel),
            Some(Outcome::Limit(limit)) => Some(Ending::Limit(limit)),
            _ => Some(Ending::Stopped),
        };
        let unreadable = "the translation ended in a way that stands for nothing in the language";
        read.unwrap_or_else(|| Ending::Stuck(Diagnostic::new(unreadable)))
    }

    fn fault(&self, store: &Store, redex: Term) -> Option<Ending> {
        let View::App(place, details) = store.view(redex) else { return None };
        let place = usize::try_from(Datum::new(store, place).small()?).ok()?;
        let details = Datum::new(store, details).list()?.into_iter().map(Datum::small);
        let details: Vec<i64> = details.collect::<Option<_>>()?;
        self.script.tree.read_fault(*self.places.get(place.checked_sub(1)?)?, &details)
    }
}
