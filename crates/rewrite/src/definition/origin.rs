//! Where a file is, and the files that it names.

use crate::file::Word;
use crate::{Parsed, suggestion};
use iswim_syntax::Source;
use std::path::{Path, PathBuf};

/// The longest chain of `extends` and `refines`.
const MOST_FILES: usize = 16;

/// Where a file is, and so which others it can name.
#[derive(Clone, Default)]
pub struct Origin {
    /// None, for a text that is in no folder and so can name only shipped files.
    folder: Option<PathBuf>,
    /// The files that led here, this one last.
    chain: Vec<PathBuf>,
}

impl Origin {
    pub fn of_file(path: &Path) -> Origin {
        let folder = path.parent().map(Path::to_owned);
        Origin { folder, chain: Vec::from_iter(path.canonicalize().ok()) }
    }

    /// The text that follows `extends` or `refines` names.
    pub fn find(&self, word: &Word) -> Parsed<(Source, Origin)> {
        let shipped = || iswim_rules::FILES.into_iter().chain([("iswim", iswim_rules::GRAMMAR)]);
        let named = |wanted: &str| {
            let (name, text) = shipped().find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
            Some((Source::new(&format!("{name}.rules"), text), Origin::default()))
        };
        let is_rules = |path: &Path| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("rules"))
        };
        if let Some(found) = named(&word.text) {
            return Ok(found);
        } else if !is_rules(Path::new(&word.text)) {
            let help = suggestion(&word.text, "shipped files", shipped().map(|(name, _)| name));
            let error = word.error(format!("there is no shipped rule file `{}`", word.text));
            return Err(error
                .with_note("the path of a file of your own ends in `.rules`")
                .with_help(help));
        }
        let Some(path) =
            self.folder.as_ref().map(|folder| folder.join(word.text.replace('\\', "/")))
        else {
            return Err(
                word.error("only a shipped machine can be named here, as this text is not a file")
            );
        };
        let Ok(real) = path.canonicalize() else {
            let error = word.error(format!("there is no file `{}`", path.display()));
            return Err(error.with_note("a path is taken from the folder of the file that has it"));
        };
        // A student's link must not make an error quote some other file, nor a pipe make it wait.
        if !is_rules(&real) || !real.is_file() {
            return Err(word.error(format!("`{}` is not a rule file", word.text)));
        } else if self.chain.contains(&real) {
            let error =
                word.error(format!("this makes a cycle: `{}` leads back to this file", word.text));
            return Err(error.with_help("start from a file that does not start from this one"));
        } else if self.chain.len() >= MOST_FILES {
            return Err(word.error(format!("this makes a chain of more than {MOST_FILES} files")));
        }
        let source = Source::open(&path).map_err(|error| word.error(error.message()))?;
        let chain = [&self.chain[..], &[real]].concat();
        Ok((source, Origin { folder: path.parent().map(Path::to_owned), chain }))
    }
}
