//! Every file that has been read, so that no output replaces one.

use crate::remarks::remark;
use iswim::Source;
use iswim_syntax::printable;
use same_file::Handle;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Their paths, with `-` for standard input.
static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn inputs() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Records that `source` came from `path`, and says once what encoding was guessed.
pub fn record(path: &Path, source: &Source) {
    static NOTES: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    inputs().insert(path.into());
    let Some(encoding) = source.guessed_encoding() else { return };
    let name = printable(source.name());
    let note = format!("note: `{name}` is not UTF-8, so it is read as {encoding}");
    if NOTES.lock().is_ok_and(|mut notes| notes.insert(note.clone())) {
        remark(&note);
    }
}

/// Records the files that a shell command names, in quotes or not.
pub fn record_files_of(command: &str) {
    let is_between = |c: char| c.is_whitespace() || ";&|<>()=".contains(c);
    let words = command.split(['\'', '"']).flat_map(|part| part.split(is_between).chain([part]));
    inputs().extend(words.map(PathBuf::from).filter(|path| path.is_file()));
}

/// What to call the input that `path` is another name for, if it is one.
pub fn name_of(path: &Path) -> Option<String> {
    // To open a pipe would be to wait for its other end.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let file = Some(handle(path)?);
    inputs().iter().find_map(|input| match input.to_str() {
        Some("-") => (Handle::stdin().ok() == file).then(|| "on standard input".into()),
        _ => (handle(input) == file).then(|| format!("`{}`", input.display())),
    })
}
