//! Checks translations against their languages' own semantics, and programs against their `expect:`.

use super::findings::{Counterexample, Findings, Tally};
use crate::interrupt;
use indicatif::{ProgressBar, ProgressFinish};
use iswim::languages::{Ending, Language, Script};
use iswim::theorem::Shard;
use iswim::{Diagnostic, Limits, Semantics, Source};
use iswim_language::{Until, Verdict};
use iswim_theorem::pool;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// A machine has this many reductions for each step that the language's own semantics has.
const REDUCTIONS_PER_STEP: u64 = 100;

/// A sweep of generated programs stops once it has this many counterexamples.
const ENOUGH: usize = 3;

pub struct Case {
    source: Source,
    script: Script,
    expected: Vec<String>,
}

impl Case {
    pub fn new(source: Source, script: Script) -> Result<Case, Diagnostic> {
        let stated = iswim_corpus::expectations(&source, script.language().comment)?;
        let expected = stated.iter().map(|it| it.text.to_owned()).collect();
        Ok(Case { source, script, expected })
    }
}

pub enum Programs {
    Written(Vec<Case>),
    Generated { language: Language, count: u64, seed: u64 },
}

pub struct Checker<'a> {
    pub machines: &'a [Semantics],
    pub limits: Limits,
    pub shard: Shard,
    pub threads: usize,
}

impl Checker<'_> {
    /// Checks the programs in parallel, with a progress bar, until Ctrl-C.
    pub fn run(&self, programs: &Programs) -> Findings {
        let total = match programs {
            Programs::Written(cases) => cases.len() as u64,
            Programs::Generated { count, .. } => *count,
        };
        let bar = ProgressBar::new(total).with_finish(ProgressFinish::AndClear);
        let (next, findings, start) =
            (AtomicU64::new(0), Mutex::new(Findings::default()), Instant::now());
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let indices = indices.take_while(|&index| index < total && !interrupt::is_requested());
            for index in indices.filter(|&index| self.shard.contains(index)) {
                let (language, tally, counterexample) = match *programs {
                    Programs::Written(ref cases) => self.written(&cases[index as usize]),
                    Programs::Generated { language, seed, .. } => {
                        self.generated(language, seed, index)
                    }
                };
                let mut findings = findings.lock().expect("no thread panics");
                findings.add(language, tally, counterexample.map(|it| (index, it)));
                if findings.failed() >= ENOUGH && matches!(programs, Programs::Generated { .. }) {
                    next.fetch_max(total, Ordering::Relaxed);
                }
                if start.elapsed() > super::QUIET_START {
                    bar.set_position(index);
                }
            }
        };
        interrupt::watch();
        pool::share(self.threads.min(pool::cores().get()), work, work);
        findings
            .into_inner()
            .expect("no thread panics")
            .closed(self.machines, interrupt::is_requested())
    }

    fn written(&self, case: &Case) -> (Language, Tally, Option<Counterexample>) {
        let (origin, term) = (case.source.name().to_owned(), case.source.text().to_owned());
        let (tally, fault) = match self.unmet_expectation(case) {
            Some(explanation) => (Tally::Failed, Some((None, explanation))),
            None => self.translation(&case.script),
        };
        let counterexample = fault.map(|(machine, explanation)| Counterexample {
            machine,
            term,
            explanation,
            origin,
        });
        (case.script.language(), tally, counterexample)
    }

    fn generated(
        &self,
        language: Language,
        seed: u64,
        index: u64,
    ) -> (Language, Tally, Option<Counterexample>) {
        let check = |text: &str| {
            language.parse(&Source::new("generated", text), &[]).map(|it| self.translation(&it))
        };
        let text = language.generate(seed, index);
        let (term, (tally, fault)) = match check(&text) {
            Ok((Tally::Failed, fault)) => {
                let term =
                    iswim_language::shrink(&text, |it| check(it).is_ok_and(|it| it.1.is_some()));
                let result = check(&term).unwrap_or((Tally::Failed, fault));
                (term, result)
            }
            Ok(result) => (text, result),
            Err(error) => (
                text,
                (Tally::Failed, Some((None, format!("it does not parse: {}", error.message())))),
            ),
        };
        let origin = format!("program {index} of seed {seed}");
        (
            language,
            tally,
            fault.map(|(machine, explanation)| Counterexample {
                machine,
                term,
                explanation,
                origin,
            }),
        )
    }

    /// With a failure come the machine and an explanation.
    fn translation(&self, script: &Script) -> (Tally, Option<(Option<&'static str>, String)>) {
        let Ok(translation) = script.translate() else { return (Tally::Untranslated, None) };
        let limits = self.limits.with_fuel(self.limits.fuel.saturating_mul(REDUCTIONS_PER_STEP));
        match iswim_language::check(
            &translation,
            self.machines,
            self.limits,
            limits,
            &interrupt::is_requested,
        ) {
            Verdict::Agree => (Tally::Held, None),
            Verdict::Undecided => (Tally::Undecided, None),
            Verdict::Disagree(it) => {
                let explanation = format!(
                    "its own semantics gives {}, but on {} its translation gives {}",
                    it.expected, it.machine, it.found
                );
                (Tally::Failed, Some((Some(it.machine), explanation)))
            }
        }
    }

    /// An expectation is an outcome, an answer, or `name = value`, with values as JSON spells them.
    fn unmet_expectation(&self, case: &Case) -> Option<String> {
        case.expected.first()?;
        let (ending, _) = case.script.run(self.limits, &mut Until(&interrupt::is_requested));
        let is_met = |expected: &str| match (&ending, expected.split_once('=')) {
            _ if ending.outcome() == Some(expected) => true,
            (Ending::Answer(value), _) => value.plain() == expected,
            (Ending::State(state), Some((name, value))) => {
                state.iter().any(|it| it.0 == name.trim() && it.1.plain() == value.trim())
            }
            // Given more, it might yet meet it.
            _ => !ending.is_decided(),
        };
        let unmet = case.expected.iter().find(|it| !is_met(it))?;
        Some(format!("it expects `{unmet}`, but gives {ending}"))
    }
}
