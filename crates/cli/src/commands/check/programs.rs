//! The programs to check: those under some paths, or the built-in corpus.

use crate::input::{self, Choice};
use iswim::{Diagnostic, Source, languages};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// A folder or the corpus is searched for programs in the `chosen` language, or else in any. A file
/// that is named is read whatever its extension.
pub fn sources(paths: &[PathBuf], chosen: Option<Choice>) -> Result<Vec<Source>, Diagnostic> {
    let extensions = match chosen {
        Some(language) => vec![language.map_or("iswim", |it| it.extension)],
        None => ["iswim"].into_iter().chain(languages::ALL.iter().map(|it| it.extension)).collect(),
    };
    if paths.is_empty() {
        let entries =
            iswim_corpus::ENTRIES.iter().filter(|it| has_one_of(&extensions, Path::new(it.path)));
        return Ok(entries.map(|entry| entry.source()).collect());
    }
    let mut files = Vec::new();
    for path in paths {
        files.extend(if path.is_dir() {
            files_under(path, &extensions)?
        } else {
            vec![path.clone()]
        });
    }
    files.iter().map(|file| input::read(file)).collect()
}

fn has_one_of(extensions: &[&str], path: &Path) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|it| found.eq_ignore_ascii_case(it)))
}

/// In order of path. Hidden files and folders, such as an editor's, are passed over.
fn files_under(root: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, Diagnostic> {
    let (mut files, mut folders, mut seen) = (Vec::new(), vec![root.to_owned()], HashSet::new());
    while let Some(folder) = folders.pop() {
        let unreadable = |error: io::Error| {
            Diagnostic::new(format!("cannot read `{}`: {error}", folder.display()))
        };
        // A link may lead back to a folder above it.
        if !seen.insert(fs::canonicalize(&folder).map_err(unreadable)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if path.is_dir() => folders.push(path),
                path if has_one_of(extensions, &path) => files.push(path),
                _ => {}
            }
        }
    }
    if files.is_empty() {
        return Err(Diagnostic::new(format!("there are no programs in `{}`", root.display()))
            .with_note(format!("it was searched for .{} files", extensions.join(", ."))));
    }
    files.sort();
    Ok(files)
}
