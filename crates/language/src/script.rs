//! A parsed program, with its two meanings.

use crate::translation::{Datum, Translation, Written};
use crate::{Ending, Evaluated, Language, Meter, Observer};
use iswim_machine::Limits;
use iswim_syntax::{Diagnostic, Span};
use std::sync::Arc;

/// What a language's syntax tree provides.
pub trait Meaning: Send + Sync {
    /// What was read, but perhaps not as its author meant.
    fn warnings(&self) -> &[Diagnostic] {
        &[]
    }

    /// Runs it by the language's own semantics.
    fn run(&self, meter: &mut Meter) -> Evaluated<Ending>;

    /// Writes it in ISWIM, unless it uses something that ISWIM lacks.
    fn translate(&self) -> Result<Written, Diagnostic>;

    /// What the translation's final value stands for. `observer` is given what it printed.
    fn read_value(&self, value: Datum, observer: &mut dyn Observer) -> Option<Ending>;

    /// What it means that the translation stopped at the place `span`, with these details.
    fn read_fault(&self, span: Span, details: &[i64]) -> Option<Ending>;
}

/// A program in some [`Language`], with its initial state.
#[derive(Clone)]
pub struct Script {
    language: Language,
    pub(crate) meaning: Arc<dyn Meaning>,
}

impl Script {
    pub(crate) fn new(language: Language, meaning: Arc<dyn Meaning>) -> Script {
        Script { language, meaning }
    }

    /// The language that it is written in.
    pub fn language(&self) -> Language {
        self.language
    }

    /// What was read, but perhaps not as its author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.meaning.warnings()
    }

    /// Runs it by its language's own semantics, and counts the steps. A step applies one equation
    /// or rule, and costs one unit of fuel.
    pub fn run(&self, limits: Limits, observer: &mut dyn Observer) -> (Ending, u64) {
        let mut meter = Meter::new(limits, observer);
        let ending = self.meaning.run(&mut meter).unwrap_or_else(|early| *early);
        (ending, meter.steps())
    }

    /// Translates it to ISWIM.
    pub fn translate(&self) -> Result<Translation, Diagnostic> {
        Translation::new(self.clone(), self.meaning.translate()?)
    }
}
