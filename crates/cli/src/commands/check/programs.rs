//! The programs to check: those under some paths, or the built-in corpus.

use crate::input;
use iswim::theorem::Case;
use iswim::{Diagnostic, Program, Source};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// What a folder is searched for. A file that is named is read whatever its extension.
const EXTENSIONS: &[&str] = &["iswim"];

pub fn sources(paths: &[PathBuf]) -> Result<Vec<Source>, Diagnostic> {
    if paths.is_empty() {
        let entries = iswim_corpus::ENTRIES.iter().filter(|it| is_program(Path::new(it.path)));
        return Ok(entries.map(|entry| entry.source()).collect());
    }
    let mut files = Vec::new();
    for path in paths {
        files.extend(if path.is_dir() { files_under(path)? } else { vec![path.clone()] });
    }
    files.iter().map(|file| input::read(file)).collect()
}

/// An ISWIM program, with the outcome that it states.
pub fn case(source: &Source) -> Result<Case, Diagnostic> {
    Ok(Case::new(Program::parse(source)?, iswim_corpus::expected_outcome(source)?))
}

fn is_program(path: &Path) -> bool {
    let is_known = |extension: &std::ffi::OsStr| {
        EXTENSIONS.iter().any(|it| extension.eq_ignore_ascii_case(it))
    };
    path.extension().is_some_and(is_known)
}

/// In order of path. Hidden files and folders, such as an editor's, are passed over.
fn files_under(root: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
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
                path if is_program(&path) => files.push(path),
                _ => {}
            }
        }
    }
    if files.is_empty() {
        return Err(Diagnostic::new(format!("there are no programs in `{}`", root.display()))
            .with_note(format!("it was searched for .{} files", EXTENSIONS.join(", ."))));
    }
    files.sort();
    Ok(files)
}
