//! Checks translations against their languages' own semantics, and programs against their `expect:`.

use iswim::languages::{Ending, Language, Script};
use iswim::theorem::{Claim, Shard};
use iswim::{Diagnostic, Limits, Semantics, Source};
use iswim_language::{Correctness, Until};
use iswim_theorem::pool;
use iswim_theorem::summary::{Found, Summary, Translations};
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

/// A machine has this many reductions for each step that the language's own semantics has.
const REDUCTIONS_PER_STEP: u64 = 100;

/// A sweep of generated programs stops once it has this many counterexamples.
const ENOUGH: usize = 3;

/// A program that was written, with what its comments expect.
pub struct Case {
    script: Script,
    expected: Vec<String>,
}

impl Case {
    /// Reads the `expect:` comments of a script.
    pub fn new(script: Script) -> Result<Case, Diagnostic> {
        let stated = iswim_corpus::expectations(script.source(), script.language().comment)?;
        let expected = stated.iter().map(|expectation| expectation.text.to_owned()).collect();
        Ok(Case { script, expected })
    }
}

/// What to check.
#[allow(missing_docs, reason = "`count` programs of a language, in the series that `seed` picks")]
pub enum Programs {
    Written(Vec<Case>),
    Generated { language: Language, count: u64, seed: u64 },
}

/// How to check them.
pub struct Checker<'a> {
    /// The machines that run each translation.
    pub machines: &'a [Semantics],
    /// The limits of a language's own semantics.
    pub limits: Limits,
    /// Which of the programs are checked.
    pub shard: Shard,
    /// The most threads to use.
    pub threads: usize,
    /// Whether to give up.
    pub should_stop: fn() -> bool,
}

/// What came of one program.
enum Fate {
    Held,
    Undecided,
    /// It has a fraction.
    Untranslated,
    Failed(Box<Found>),
}

impl Fate {
    fn failed(machine: Option<&str>, explanation: String) -> Fate {
        let theorem = if machine.is_some() { "translation" } else { Claim::ExpectedOutcome.name() };
        Fate::Failed(Found::new(theorem, machine, explanation).into())
    }

    /// Says which program it was, if it failed.
    fn of(mut self, text: &str, origin: &str) -> Fate {
        if let Fate::Failed(found) = &mut self {
            (found.term, found.origin) = (text.into(), origin.into());
        }
        self
    }
}

#[derive(Default)]
struct Findings {
    summary: Summary,
    /// By the program's index, so that their order does not depend on the threads.
    counterexamples: BTreeMap<u64, Found>,
}

impl Findings {
    fn add(&mut self, index: u64, language: Language, machines: &[Semantics], fate: Fate) {
        let machines = machines.iter().map(|machine| machine.name.into()).collect();
        let mut row =
            Translations { language: language.name.into(), machines, ..Default::default() };
        match fate {
            Fate::Held => row.held = 1,
            Fate::Undecided => row.undecided = 1,
            Fate::Untranslated => row.untranslated = 1,
            Fate::Failed(found) => {
                row.failed = 1;
                self.counterexamples.insert(index, *found);
            }
        }
        self.summary.add(Summary::of_translations(row));
    }
}

impl Checker<'_> {
    /// Checks the programs in parallel. `progress` is told how far it has come, and of how many.
    pub fn run(&self, programs: &Programs, progress: &(dyn Fn(u64, u64) + Sync)) -> Summary {
        let (total, enough) = match programs {
            Programs::Written(cases) => (cases.len() as u64, usize::MAX),
            Programs::Generated { count, .. } => (*count, ENOUGH),
        };
        let next = AtomicU64::new(0);
        let findings = Mutex::new(Findings::default());
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let indices = indices.take_while(|&index| index < total && !(self.should_stop)());
            for index in indices.filter(|&index| self.shard.contains(index)) {
                let (language, fate) = self.program_at(programs, index);
                let mut findings = findings.lock().expect("no thread panics");
                findings.add(index, language, self.machines, fate);
                if findings.counterexamples.len() >= enough {
                    next.fetch_max(total, Ordering::Relaxed);
                }
                progress(index, total);
            }
        };
        pool::share(self.threads.min(pool::cores().get()), work, work);
        let findings = findings.into_inner().expect("no thread panics");
        let mut summary = findings.summary;
        summary.counterexamples.extend(findings.counterexamples.into_values());
        summary.interrupted = (self.should_stop)();
        summary
    }

    fn program_at(&self, programs: &Programs, index: u64) -> (Language, Fate) {
        match *programs {
            Programs::Written(ref cases) => {
                let case = &cases[index as usize];
                (case.script.language(), self.written(case))
            }
            Programs::Generated { language, seed, .. } => {
                (language, self.generated(language, seed, index))
            }
        }
    }

    fn written(&self, case: &Case) -> Fate {
        let fate = match self.unmet_expectation(case) {
            Some(explanation) => Fate::failed(None, explanation),
            None => self.translation(&case.script),
        };
        fate.of(case.script.source().text(), case.script.source().name())
    }

    fn generated(&self, language: Language, seed: u64, index: u64) -> Fate {
        let check = |text: &str| {
            let script = language.parse(&Source::new("generated", text), &[]);
            script.map(|script| self.translation(&script))
        };
        let text = language.generate(seed, index);
        let origin = format!("program {index} of seed {seed}");
        match check(&text) {
            Ok(fate @ Fate::Failed(_)) => {
                let fails = |text: &str| matches!(check(text), Ok(Fate::Failed(_)));
                let shrunk = iswim_language::shrink(&text, fails);
                check(&shrunk).unwrap_or(fate).of(&shrunk, &origin)
            }
            Ok(fate) => fate,
            Err(error) => {
                let explanation = format!("it does not parse: {}", error.message());
                Fate::failed(None, explanation).of(&text, &origin)
            }
        }
    }

    fn translation(&self, script: &Script) -> Fate {
        let Ok(translation) = script.translate() else { return Fate::Untranslated };
        let limits = self.limits.with_fuel(self.limits.fuel.saturating_mul(REDUCTIONS_PER_STEP));
        match iswim_language::check(
            &translation,
            self.machines,
            self.limits,
            limits,
            &self.should_stop,
        ) {
            Correctness::Holds => Fate::Held,
            Correctness::Undecided => Fate::Undecided,
            Correctness::Fails(wrong) => {
                let explanation = format!(
                    "its own semantics gives {}, but on {} its translation gives {}",
                    wrong.expected, wrong.machine, wrong.found
                );
                Fate::failed(Some(wrong.machine), explanation)
            }
        }
    }

    /// An expectation is an outcome, an answer, or `name = value`, with values as JSON spells them.
    fn unmet_expectation(&self, case: &Case) -> Option<String> {
        if case.expected.is_empty() {
            return None;
        }
        let (ending, _) = case.script.run(self.limits, &mut Until(&self.should_stop));
        let is_met = |expected: &str| match (&ending, expected.split_once('=')) {
            _ if ending.outcome() == Some(expected) => true,
            (Ending::Answer(value), _) => value.plain() == expected,
            (Ending::State(state), Some((name, value))) => state
                .iter()
                .any(|(variable, held)| variable == name.trim() && held.plain() == value.trim()),
            // Given more, it might yet meet it.
            _ => !ending.is_decided(),
        };
        let unmet = case.expected.iter().find(|expected| !is_met(expected))?;
        Some(format!("it expects `{unmet}`, but gives {ending}"))
    }
}
