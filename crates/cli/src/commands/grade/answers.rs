//! The traces to mark.

use crate::commands::folders::{self, Contents};
use crate::input;
use iswim::{Diagnostic, Source};
use iswim_grade::uncoloured;
use iswim_syntax::MAX_INPUT_BYTES;
use std::fs::File;
use std::io::{self, Read};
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

/// Colour is taken out first, as so many control characters would be taken for a binary file.
fn read(path: &Path) -> Result<Source, Diagnostic> {
    let (name, reader): (String, Box<dyn Read>) = match path.to_str() {
        Some("-") => ("standard input".into(), Box::new(io::stdin())),
        _ if !path.is_dir()
            && let Ok(file) = File::open(path) =>
        {
            (path.display().to_string(), Box::new(file))
        }
        _ => return input::read(path),
    };
    let mut bytes = Vec::new();
    let length = reader.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes);
    let length =
        length.map_err(|error| Diagnostic::new(format!("cannot read `{name}`: {error}")))?;
    let plain = if length > MAX_INPUT_BYTES { bytes } else { uncoloured(&bytes) };
    let source = Source::read(&name, &plain[..]);
    // Even a file that is no text must not be replaced by the output.
    input::record(path, source.as_ref().unwrap_or(&Source::new(&name, "")));
    source
}
