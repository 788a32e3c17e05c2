//! What `-m` names: a machine that is shipped, or a rule file.

use crate::remarks::{remark, report};
use clap::builder::{PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use iswim::{Diagnostic, Semantics, machines};
use iswim_syntax::{nearest, printable};
use std::ffi::OsStr;
use std::path::Path;
use std::sync::Arc;

/// Reads the value of `-m`.
#[derive(Clone)]
pub struct Parser;

impl TypedValueParser for Parser {
    type Value = Semantics;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Semantics, clap::Error> {
        find(Path::new(value)).map_err(|error| {
            let text = error.to_string();
            clap::Error::raw(
                ErrorKind::InvalidValue,
                format!("{}\n", text.trim_start_matches("error: ")),
            )
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(machines::names().chain(["FILE.rules"]).map(PossibleValue::new)))
    }
}

pub fn find(path: &Path) -> Result<Semantics, Diagnostic> {
    let word = path.to_string_lossy();
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rules")) {
        let error =
            || Diagnostic::new(format!("there is no machine `{word}`")).with_help(advice(path));
        return machines::named(&word).ok_or_else(error);
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_absent = path.parent() == Some(Path::new("")) && !path.exists();
    if is_absent && let Some(shipped) = machines::shipped(&stem) {
        remark(&format!(
            "note: there is no file `{}` here, so the shipped one is used",
            printable(&word)
        ));
        return Ok(shipped);
    }
    let machine = machines::open(path)?;
    machine.warnings().iter().for_each(|warning| report("warning", warning));
    Ok(machine)
}

/// Help for a word that is neither a machine's name nor a rule file's.
fn advice(word: &Path) -> String {
    let file = word.with_extension("rules");
    if file.is_file() {
        format!("did you mean `{}`?", file.display())
    } else if word.is_file() {
        "a rule file's name must end in `.rules`".into()
    } else if let Some(near) = nearest(&word.to_string_lossy(), machines::names()) {
        format!("did you mean `{near}`?")
    } else {
        let names = Vec::from_iter(machines::names()).join(" ");
        format!("give a path that ends in `.rules`, or one of {names}")
    }
}

/// What to give `-m` for this machine.
pub fn word(machine: Semantics) -> &'static str {
    let Some(rules) = machine.file() else { return machine.name };
    let shipped = machines::named(machine.name).and_then(Semantics::file);
    if shipped.is_some_and(|shipped| Arc::ptr_eq(shipped, rules)) {
        machine.name
    } else {
        rules.source.name()
    }
}

/// A copy of a machine's file has its name still, and so goes by its path beside another.
pub fn told_apart(machines: &[Semantics]) -> Vec<Semantics> {
    let has_namesake = |machine: Semantics| {
        machines.iter().any(|&other| other.name == machine.name && word(other) != word(machine))
    };
    let rename = |&machine: &Semantics| match machine.file() {
        Some(rules) if has_namesake(machine) => {
            Semantics::of_rules(rules.clone(), &printable(word(machine)))
        }
        _ => machine,
    };
    machines.iter().map(rename).collect()
}

/// The result of a translation is read from the program that a final state stands for.
pub fn check_reads_back(machine: Semantics) -> Result<(), Diagnostic> {
    if machine.file().is_none_or(|rules| rules.as_programs().is_some()) {
        Ok(())
    } else {
        Err(Diagnostic::new(format!(
            "the result of another language cannot be read back from {}",
            machine.name
        ))
        .with_note("no `unload` leads from its states to programs")
        .with_help("`iswim compile` prints the translation, which it can run"))
    }
}

/// A machine that is written in Rust. If this crate named its constant, its code would be compiled
/// again here, where little is optimised.
pub fn built_in(name: &str) -> Semantics {
    machines::named(name).expect("it is built in")
}
