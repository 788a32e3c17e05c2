//! The traces to mark.

use crate::commands::folders::{self, Contents};
use crate::input;
use iswim::{Diagnostic, Source};
use std::path::{Path, PathBuf};

/// What lies beside answers, and is none.
const OTHER_FILES: [&str; 4] = ["iswim", "rules", "aux", "log"];
const SHEET: &str = "sheet.tex";

/// Each file that is named or is under a folder, with its text. One is read at a time.
pub fn under<'a>(
    paths: &'a [PathBuf],
    output: Option<&'a Path>,
) -> impl Iterator<Item = (PathBuf, Result<Source, Diagnostic>)> {
    let is_output = move |path: &Path| {
        output.is_some_and(|output| {
            output.is_file()
                && path.is_file()
                && same_file::is_same_file(output, path).unwrap_or(false)
        })
    };
    paths.iter().flat_map(move |path| {
        let is_answer = |file: &Path| {
            !folders::has_one_of(&OTHER_FILES, file) && !file.ends_with(SHEET) && !is_output(file)
        };
        let Contents { files, mut unread } = if path.is_dir() {
            folders::contents_unless(path, is_answer, link_out)
        } else if let Some(error) = link_out(path).filter(|_| leads_to_key(path)) {
            Contents { files: Vec::new(), unread: vec![(path.clone(), error)] }
        } else {
            Contents { files: vec![path.clone()], unread: Vec::new() }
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

/// A link that leaves its own folder may lead to a key, or to another student's work.
fn link_out(path: &Path) -> Option<Diagnostic> {
    let leaves = || {
        let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
        Some(!path.canonicalize().ok()?.starts_with(folder))
    };
    let message = || format!("`{}` is a link out of its folder, and is not read", path.display());
    (path.is_symlink() && leaves().unwrap_or(true)).then(|| Diagnostic::new(message()))
}

/// A link that is named, as by `answers/*`, is followed anywhere else.
fn leads_to_key(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|target| target.to_string_lossy().ends_with(".key.txt"))
}

/// Even a file that is no text must not be replaced by the output.
fn read(path: &Path) -> Result<Source, Diagnostic> {
    input::read(path).inspect_err(|_| crate::record::record(path, &Source::new("", "")))
}
