//! The one list of languages. Each has its own semantics, and a translation to ISWIM.
//!
//! ```
//! use iswim::{Limits, Run, Source, languages, machines};
//!
//! let source = Source::new("factorial", "y := 1; while x > 1 do y := y * x; x := x - 1 end");
//! let script = languages::IMP.parse(&source, &["x=5".parse()?])?;
//!
//! let (ending, _steps) = script.run(Limits::default(), &mut ());
//! assert_eq!(ending.to_string(), "{x = 1, y = 120}");
//!
//! let translation = script.translate()?;
//! let mut run = Run::new(machines::CEK, translation.program(), Limits::default());
//! run.finish();
//! assert!(translation.ending(&mut run, &mut ()).agrees_with(&ending));
//! # Ok::<(), iswim::Diagnostic>(())
//! ```

use std::path::Path;

pub use iswim_imp::IMP;
pub use iswim_language::{
    Ending, Equation, Language, Observer, Script, Setting, Step, Translation, Value,
};
pub use iswim_matlab::MATLAB;
pub use iswim_maya::MAYA;

/// Every language but ISWIM itself.
pub const ALL: &[Language] = &[IMP, MAYA, MATLAB];

/// The language of this name.
pub fn named(name: &str) -> Option<Language> {
    ALL.iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
}

/// The language that a file's extension stands for, in any case.
pub fn of_file(path: &Path) -> Option<Language> {
    let extension = path.extension()?;
    ALL.iter().copied().find(|language| extension.eq_ignore_ascii_case(language.extension))
}
