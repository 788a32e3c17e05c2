//! What is checked, and what can come of checking it on one term.

/// A theorem, or something else that must be true of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The machine has standard reduction's outcome, answer, final value and count of reductions.
    /// A compiled or external machine, or a rule file, is held to the first two.
    Agreement,
    /// A step leaves the unloaded program as it is, or is exactly one standard reduction of it.
    Lockstep,
    /// M reduces to V in k reductions iff `⟨M, E⟩` reaches `⟨V, E⟩` in k without touching E.
    Generalisation,
    /// If M is `E′[L]` for a redex L, then `⟨M, E⟩` reaches `⟨L, E[E′]⟩` without a reduction.
    DecompositionLemma,
    /// A program is a value, or is `E[L]` in exactly one way.
    UniqueDecomposition,
    /// An external machine fires the rules that ours does.
    SameRules,
    /// A program has the outcome that it states.
    ExpectedOutcome,
    /// At most one rule of a rule file applies to a state, and it has one result.
    Determinism,
    /// A rule file that refines no other does not come back to a state without a reduction.
    Progress,
    /// A theorem that a rule file states.
    Stated,
}

impl Claim {
    /// In the order of the variants, so that each is its own index.
    pub(crate) const ALL: [Claim; 10] = [
        Claim::Agreement,
        Claim::Lockstep,
        Claim::Generalisation,
        Claim::DecompositionLemma,
        Claim::UniqueDecomposition,
        Claim::SameRules,
        Claim::ExpectedOutcome,
        Claim::Determinism,
        Claim::Progress,
        Claim::Stated,
    ];

    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Claim::Agreement => "agreement",
            Claim::Lockstep => "lockstep",
            Claim::Generalisation => "generalisation",
            Claim::DecompositionLemma => "decomposition lemma",
            Claim::UniqueDecomposition => "unique decomposition",
            Claim::SameRules => "same rules",
            Claim::ExpectedOutcome => "expected outcome",
            Claim::Determinism => "determinism",
            Claim::Progress => "progress",
            Claim::Stated => "theorem",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Held,
    /// A bound was reached first.
    Undecided,
    /// Likewise, but by a machine that should have ended. It may be slow, or it may never end.
    Overdue,
    Failed(Box<Fault>),
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub explanation: String,
    /// Where to end the traces, if traces would show the fault.
    pub parting: Option<Parting>,
    /// The rules of a file that are to blame, by their places in it.
    pub rules: Vec<usize>,
}

/// The first step at which a machine goes wrong.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parting {
    pub step: u64,
    /// The reductions that it had made before that step.
    pub reductions: u64,
}

impl Verdict {
    pub fn failed(explanation: String, parting: Option<Parting>) -> Verdict {
        Verdict::Failed(Box::new(Fault { explanation, parting, rules: Vec::new() }))
    }

    pub fn blaming(mut self, rules: Vec<usize>) -> Verdict {
        if let Verdict::Failed(fault) = &mut self {
            fault.rules = rules;
        }
        self
    }

    pub fn parting(&self) -> Option<Parting> {
        if let Verdict::Failed(fault) = self { fault.parting } else { None }
    }
}

/// A claim that failed.
pub struct Finding {
    pub claim: Claim,
    /// The machine's place in the list, unless the claim is about the term alone.
    pub machine: Option<usize>,
    pub fault: Fault,
}
