//! A file to write, such that nothing is lost: neither an input, nor what the file held before a
//! command that fails, nor any of its other names.

use crate::{interrupt, record};
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The target of each replacement that is under way.
static TARGETS: Mutex<Vec<Weak<Path>>> = Mutex::new(Vec::new());

/// A file's next contents. Until they are whole they have no name, so the system frees them
/// however the process ends.
pub struct Replacement {
    draft: File,
    target: Arc<Path>,
}

/// Where to write for `path`, and what to commit afterwards if that is only a draft.
pub fn open(path: &Path) -> io::Result<(Box<dyn Write>, Option<Replacement>)> {
    refuse_input(path)?;
    let is = |stream: io::Result<Handle>| {
        path.is_file() && stream.is_ok_and(|stream| Handle::from_path(path).ok() == Some(stream))
    };
    // Whoever opened one of these for us may have written to it, and may write more.
    if is(Handle::stdout()) {
        return Ok((Box::new(io::stdout()), None));
    } else if is(Handle::stderr()) {
        return Ok((Box::new(io::stderr()), None));
    }
    match replaceable(path)? {
        Some(target) => {
            let replacement = Replacement::begin(target.into())?;
            Ok((Box::new(replacement.draft.try_clone()?), Some(replacement)))
        }
        None => Ok((Box::new(File::options().write(true).append(cfg!(unix)).open(path)?), None)),
    }
}

fn refuse_input(path: &Path) -> io::Result<()> {
    record::name_of(path).map_or(Ok(()), |input| {
        Err(io::Error::other(format!("that would replace the input {input}")))
    })
}

/// The name that `path` comes to by its links, which need not exist yet. There is none for a
/// device, a pipe, or a descriptor such as `/dev/fd/3`.
fn replaceable(path: &Path) -> io::Result<Option<PathBuf>> {
    let is_folder_name = path.to_string_lossy().ends_with(std::path::is_separator);
    // On Windows, this is how `NUL` and `CON` are known.
    let is_device = std::path::absolute(path)?.to_string_lossy().starts_with(r"\\.\");
    if is_folder_name || is_device || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(None);
    }
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(path.file_name().map(|name| folder.join(name))),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Replacement {
    fn begin(target: Arc<Path>) -> io::Result<Replacement> {
        let mut targets = TARGETS.lock().unwrap_or_else(PoisonError::into_inner);
        let is_same = |other: Arc<Path>| {
            other == target || same_file::is_same_file(&other, &target).unwrap_or_default()
        };
        if targets.iter().filter_map(Weak::upgrade).any(is_same) {
            return Err(io::Error::other("it is named for two outputs"));
        }
        targets.push(Arc::downgrade(&target));
        existing(&target)?;
        let draft = tempfile::tempfile_in(folder_of(&target));
        // The error would name a temporary file, which means nothing to the user.
        Ok(Replacement { draft: draft.map_err(|error| error.kind())?, target })
    }

    /// Puts the draft in the file's place.
    pub fn commit(mut self) -> io::Result<()> {
        refuse_input(&self.target)?;
        self.draft.rewind()?;
        interrupt::deferring_signals(|| match existing(&self.target)? {
            Some(file) if names(&file)? > 1 => self.copy_over(file),
            old => self.rename_over(old.map(|file| file.metadata()).transpose()?),
        })
    }

    /// A file with hard links must stay the same file. The part past its end is written first, so
    /// that a full disk is found while the old contents are whole.
    fn copy_over(&mut self, mut file: File) -> io::Result<()> {
        let old_length = file.seek(io::SeekFrom::End(0))?;
        self.draft.seek(io::SeekFrom::Start(old_length))?;
        if let Err(error) = io::copy(&mut self.draft, &mut file) {
            return file.set_len(old_length).and(Err(error));
        }
        self.draft.rewind()?;
        file.rewind()?;
        let length = io::copy(&mut self.draft, &mut file)?;
        file.set_len(length)
    }

    fn rename_over(&mut self, old: Option<fs::Metadata>) -> io::Result<()> {
        let mut named = tempfile::Builder::new()
            .prefix(".iswim-")
            .make_in(folder_of(&self.target), |path| File::create_new(path))?;
        if let Some(old) = old {
            named.as_file().set_permissions(old.permissions())?;
        }
        io::copy(&mut self.draft, named.as_file_mut())?;
        Ok(named.into_temp_path().persist(&self.target)?)
    }
}

/// The file at `target`, if there is one. It is an error if that is protected from writing.
fn existing(target: &Path) -> io::Result<Option<File>> {
    match File::options().write(true).open(target) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}

#[cfg(unix)]
fn names(file: &File) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?))
}

#[cfg(windows)]
fn names(file: &File) -> io::Result<u64> {
    Ok(winapi_util::file::information(file)?.number_of_links())
}
