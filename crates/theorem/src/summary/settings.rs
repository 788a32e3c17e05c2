//! All that the result of a check depends on. Shards merge only if they agree in it.

use iswim_machine::Semantics;
use iswim_syntax::Source;
use serde::{Deserialize, Serialize};
use std::iter::successors;

/// The options of `iswim check`, by their names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub machines: Vec<String>,
    /// The [digest](digest_of_rules) of any rule files, since two may have one name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub against: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub external: Option<String>,
    /// In seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<f64>,
    pub paths: Vec<String>,
    /// The [`digest`] of the programs under those paths.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub programs: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lang: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exhaustive: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub random: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub theorem: Option<String>,
    /// In seconds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    pub seed: u64,
    pub pure: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub primitives: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_integer: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fuel: Option<u64>,
    /// In bytes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_memory: Option<usize>,
}

/// A hash of the texts behind any rule files: their own, those that they extend, and likewise for
/// what they refine.
pub fn digest_of_rules(machines: &[Semantics]) -> Option<String> {
    let files = machines.iter().filter_map(|machine| machine.file());
    let files = files.flat_map(|file| successors(Some(file), |file| file.refines.as_ref()));
    digest(files.flat_map(|file| &file.sources))
}

/// A hash of some texts, if there are any. It is FNV-1a, as the standard library's hash may differ
/// from one computer's Rust to another's.
///
/// ```
/// use iswim_syntax::Source;
/// let hash = iswim_theorem::summary::digest([&Source::new("any name", "a")]);
/// assert_eq!(hash.as_deref(), Some("089bc907b544c769"));
/// ```
pub fn digest<'a>(sources: impl IntoIterator<Item = &'a Source>) -> Option<String> {
    const START: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    /// No text has this byte.
    const SEPARATOR: u8 = 0xff;

    let mut sources = sources.into_iter().peekable();
    sources.peek()?;
    let bytes = sources.flat_map(|source| source.text().bytes().chain([SEPARATOR]));
    let hash = bytes.fold(START, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME));
    Some(format!("{hash:016x}"))
}
