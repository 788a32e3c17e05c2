//! The traces to mark.

use crate::commands::folders::{self, Contents};
use crate::input;
use iswim::{Diagnostic, Source};
use std::path::{Path, PathBuf};

/// What lies beside answers, and is none.
const OTHER_FILES: [&str; 5] = ["iswim", "rules", "tex", "aux", "log"];

/// Each file that is named or is under a folder, with its text. One is read at a time.
pub fn under<'a>(
    paths: &'a [PathBuf],
    output: Option<&'a Path>,
) -> impl Iterator<Item = (PathBuf, Result<Source, Diagnostic>)> {
    let is_output = move |path: &Path| {
        output.is_some_and(|it| {
            it.is_file() && path.is_file() && same_file::is_same_file(it, path).unwrap_or(false)
        })
    };
    paths.iter().flat_map(move |path| {
        let Contents { files, mut unread } = match path.is_dir() {
            true => folders::contents(path, |it| {
                !folders::has_one_of(&OTHER_FILES, it) && !is_output(it)
            }),
            false => Contents { files: vec![path.clone()], unread: Vec::new() },
        };
        if files.is_empty() && unread.is_empty() {
            unread.push((
                path.clone(),
                Diagnostic::new(format!("there are no traces in `{}`", path.display())),
            ));
        }
        let texts = files.into_iter().map(|file| (file.clone(), read(&file)));
        texts.chain(unread.into_iter().map(|(folder, error)| (folder, Err(error))))
    })
}

/// Even a file that is no text must not be replaced by the output.
fn read(path: &Path) -> Result<Source, Diagnostic> {
    input::read(path).inspect_err(|_| crate::record::record(path, &Source::new("", "")))
}
