//! The machines: those that are written in Rust, those that are shipped as rule files, and yours.
//!
//! ```
//! use iswim::{Limits, Run, Source, machines};
//!
//! let text = "lazy: an argument is passed as it stands\n\
//!             extends sr\n\
//!             E ::= □ | (E N) | (o V ... E N ...)\n\
//!             beta  E[((λX.M) N)] ⟼ E[M[X←N]]";
//! let lazy = machines::read(&Source::new("lazy.rules", text))?;
//! let program = lazy.parse(&Source::new("program", "((λx.7) (/ 1 0))"))?;
//! assert_eq!(Run::new(lazy, &program, Limits::default()).finish().to_string(), "7");
//! # Ok::<(), iswim::Diagnostic>(())
//! ```

use iswim_machine::{Semantics, StandardReduction};
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Program, Source};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// Standard reduction, the definition of `eval`.
pub const SR: Semantics = Semantics::of::<StandardReduction>();
/// The CC machine.
pub const CC: Semantics = Semantics::of::<iswim_cc::Cc>();
/// The simplified CC machine.
pub const SCC: Semantics = Semantics::of::<iswim_scc::Scc>();
/// The CK machine.
pub const CK: Semantics = Semantics::of::<iswim_ck::Ck>();
/// The CEK machine.
pub const CEK: Semantics = Semantics::of::<iswim_cek::Cek>();
/// The compiled machine, which is the fastest.
pub const VM: Semantics = Semantics::of::<iswim_vm::Vm>();

/// The machines that are written in Rust, each a refinement of the one before.
pub const ALL: &[Semantics] = &WRITTEN;

/// A constant's code is compiled again in each crate that names it, and less well. A static's is not.
static WRITTEN: [Semantics; 6] = [SR, CC, SCC, CK, CEK, VM];

/// The name of every machine that [`named`] knows.
pub fn names() -> impl Iterator<Item = &'static str> {
    let is_written = |name: &&str| ALL.iter().any(|machine| machine.name == *name);
    ALL.iter()
        .map(|machine| machine.name)
        .chain(Rules::shipped_names().filter(move |name| !is_written(name)))
}

/// The machine of this name, such as `cek` or `secd`.
pub fn named(name: &str) -> Option<Semantics> {
    ALL.iter()
        .copied()
        .find(|machine| machine.name.eq_ignore_ascii_case(name))
        .or_else(|| shipped(name))
}

/// The shipped rule file of this name. Every machine but `vm` has one.
pub fn shipped(name: &str) -> Option<Semantics> {
    static DESCRIBED: Mutex<Vec<Semantics>> = Mutex::new(Vec::new());
    let rules = Rules::shipped(name)?;
    let mut described = DESCRIBED.lock().unwrap_or_else(PoisonError::into_inner);
    let known = described.iter().copied().find(|known| known.name == rules.name);
    Some(known.unwrap_or_else(|| *described.push_mut(of(rules.clone()))))
}

/// Reads a rule file, and those that it names. The result is kept for as long as the process lasts.
pub fn open(path: &Path) -> Result<Semantics, Diagnostic> {
    Ok(of(Rules::open(path)?.into()))
}

/// Like [`open`], for a text, which can extend and refine only shipped files.
pub fn read(source: &Source) -> Result<Semantics, Diagnostic> {
    Ok(of(Rules::read(source)?.into()))
}

fn of(rules: Arc<Rules>) -> Semantics {
    Semantics::of_rules(rules.clone(), &rules.name)
}

/// [`Semantics::parse`], but an error at a form that other machines have says which they are.
pub fn parse(machine: Semantics, source: &Source) -> Result<Program, Diagnostic> {
    machine.parse(source).map_err(|error| with_other_machines(error, machine, source))
}

fn with_other_machines(error: Diagnostic, machine: Semantics, source: &Source) -> Diagnostic {
    let Some(place) = error.place() else { return error };
    let source = source.retyped();
    let rest = &source.text()[source.span_at(place.line(), place.column()).range().start..];
    let word =
        rest.split(|c: char| c.is_whitespace() || "()[]".contains(c)).next().unwrap_or_default();
    let has_word = |rules: &Arc<Rules>| rules.dialect.usage(word).is_some();
    if machine.file().is_some_and(has_word) {
        return error;
    }
    let others = Vec::from_iter(
        Rules::shipped_names().filter(|name| Rules::shipped(name).is_some_and(has_word)),
    );
    let Some(last) = others.last() else { return error };
    let name = if machine.file().is_some() { machine.name } else { "ISWIM" };
    let note =
        format!("{name} has no `{word}`; the machines that have it are {}", others.join(" and "));
    error.with_note(note).with_help(format!("try `-m {last}`"))
}
