//! Derivations by a file's inference rules.

use iswim_machine::{Limits, Semantics};
use iswim_rewrite::Findings;
use iswim_syntax::{Diagnostic, Source, Style};

/// Looks for a derivation of a judgment, in which `?` is unknown. A bare program is put into the
/// file's first judgment. Fuel counts the rules that are applied.
///
/// ```
/// use iswim::{Limits, Source, machines};
///
/// let stlc = machines::named("stlc").unwrap();
/// let ask = |text| iswim::derive(stlc, &Source::new("question", text), Limits::default());
///
/// let found = &ask("∅ ⊢ λx:int. x : ?")?.derived[0];
/// assert_eq!(found.unknowns, ["int → int"]);
/// assert!(found.derivation.rule_names().eq(["T-Abs", "T-Var"]));
///
/// let why_not = ask("λx:bool. x + 1")?.why_not.unwrap();
/// assert_eq!(why_not.explanation.message(), "T-Add needs `x : int`, but `x : bool`");
/// # Ok::<(), iswim::Diagnostic>(())
/// ```
pub fn derive(
    machine: Semantics,
    question: &Source,
    limits: Limits,
) -> Result<Findings, Diagnostic> {
    let mut engine = machine.searcher(limits)?;
    let question = engine.read_question(question)?;
    Ok(engine.derive(&question, 1, Some(Style::READABLE)))
}
