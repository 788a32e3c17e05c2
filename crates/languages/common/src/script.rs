//! A parsed program, with its two meanings.

use crate::{Ending, Language, Ledger, Observer, Setting, Translate};
use iswim_machine::Limits;
use iswim_syntax::{Diagnostic, Source};
use std::sync::Arc;

/// A program in some [`Language`], with its initial state.
#[derive(Clone)]
pub struct Script {
    language: Language,
    source: Source,
    pub(crate) tree: Arc<dyn Translate>,
}

impl Language {
    /// Reads a program, and the state that it starts in.
    pub fn parse(self, source: &Source, settings: &[Setting]) -> Result<Script, Diagnostic> {
        let tree = (self.parser)(source, settings).map_err(|error| *error)?;
        Ok(Script { language: self, source: source.clone(), tree })
    }
}

impl Script {
    /// The language that it is written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Its text.
    #[doc(hidden)]
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// What was read, but perhaps not as its author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.tree.warnings()
    }

    /// Runs it by its language's own semantics, and counts the steps. A step applies one equation
    /// or rule, and costs one unit of fuel.
    pub fn run(&self, limits: Limits, observer: &mut dyn Observer) -> (Ending, u64) {
        let mut ledger = Ledger::new(limits, observer);
        let ending = self.tree.run(&mut ledger).unwrap_or_else(|early| *early);
        (ending, ledger.steps())
    }
}
