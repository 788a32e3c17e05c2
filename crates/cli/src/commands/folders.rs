//! The files under a folder.

use iswim::Diagnostic;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// What is under a folder, in order of path.
#[derive(Default)]
pub struct Contents {
    pub files: Vec<PathBuf>,
    /// The folders that could not be listed.
    pub unread: Vec<(PathBuf, Diagnostic)>,
}

pub fn has_one_of(extensions: &[&str], path: &Path) -> bool {
    path.extension()
        .is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

/// The files that are `wanted`. Hidden files and folders, such as an editor's, are passed over, and
/// so are pipes, which could wait for ever.
pub fn contents(root: &Path, wanted: impl Fn(&Path) -> bool) -> Contents {
    contents_unless(root, wanted, |_| None)
}

/// Likewise, but a file or folder that has a `refusal` is left unread.
pub fn contents_unless(
    root: &Path,
    wanted: impl Fn(&Path) -> bool,
    refusal: impl Fn(&Path) -> Option<Diagnostic>,
) -> Contents {
    let mut found = Contents::default();
    let mut folders = vec![root.to_owned()];
    let mut seen = HashSet::new();
    while let Some(folder) = folders.pop() {
        let mut list = || -> io::Result<()> {
            // A link may lead back to a folder above it.
            if !seen.insert(fs::canonicalize(&folder)?) {
                return Ok(());
            }
            for entry in fs::read_dir(&folder)? {
                let entry = entry?;
                match entry.path() {
                    _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                    path if let Some(error) = refusal(&path) => found.unread.push((path, error)),
                    path if path.is_dir() => folders.push(path),
                    path if wanted(&path) && (path.is_file() || !path.exists()) => {
                        found.files.push(path)
                    }
                    _ => {}
                }
            }
            Ok(())
        };
        if let Err(error) = list() {
            let error = Diagnostic::new(format!("cannot read `{}`: {error}", folder.display()));
            found.unread.push((folder, error));
        }
    }
    found.files.sort();
    found
}

/// The programs under a folder. It is an error if there are none, or may be more.
pub fn programs(root: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, Diagnostic> {
    let Contents { files, mut unread } = contents(root, |path| has_one_of(extensions, path));
    match unread.pop() {
        Some((_, error)) => Err(error),
        None if files.is_empty() => {
            Err(Diagnostic::new(format!("there are no programs in `{}`", root.display()))
                .with_note(format!("it was searched for .{} files", extensions.join(", ."))))
        }
        None => Ok(files),
    }
}
