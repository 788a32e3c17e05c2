//! The programs to check: those under some paths, or the built-in corpus.

use crate::commands::folders::{self, has_one_of};
use crate::input::{self, Choice};
use iswim::{Diagnostic, Source, languages};
use std::path::{Path, PathBuf};

/// A folder or the corpus is searched for programs in the `chosen` language, or else in any. A file
/// that is named is read whatever its extension.
pub fn sources(paths: &[PathBuf], chosen: Option<Choice>) -> Result<Vec<Source>, Diagnostic> {
    let extensions = match chosen {
        Some(language) => vec![language.map_or("iswim", |language| language.extension)],
        None => ["iswim"]
            .into_iter()
            .chain(languages::ALL.iter().map(|language| language.extension))
            .collect(),
    };
    if paths.is_empty() {
        let entries = iswim_corpus::ENTRIES
            .iter()
            .filter(|entry| has_one_of(&extensions, Path::new(entry.path)));
        return Ok(entries.map(|entry| entry.source()).collect());
    }
    let mut files = Vec::new();
    for path in paths {
        files.extend(if path.is_dir() {
            folders::programs(path, &extensions)?
        } else {
            vec![path.clone()]
        });
    }
    files.iter().map(|file| input::read(file)).collect()
}
