//! LaTeX as a fragment or as a whole document.

use crate::exit::Failure;
use crate::output::Output;
use iswim_render::latex::{BEGIN_DOCUMENT, END_DOCUMENT};

/// Writes whatever `fragment` does, and if `is_document` what must go around it.
pub fn write(
    out: &mut Output,
    is_document: bool,
    fragment: impl FnOnce(&mut Output) -> Result<(), Failure>,
) -> Result<(), Failure> {
    out.write(if is_document { BEGIN_DOCUMENT } else { "" })?;
    fragment(out)?;
    out.write(if is_document { END_DOCUMENT } else { "" })
}
