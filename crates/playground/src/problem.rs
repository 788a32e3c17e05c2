//! Diagnostics, in the parts that the page lays out.

use iswim::{Diagnostic, Place};
use serde_json::{Value, json};

/// `diagnostic` under a heading such as `error` or `stuck`.
pub fn of(heading: &str, diagnostic: &Diagnostic) -> Value {
    let place = |place: &Place| json!({ "file": place.file(), "line": place.line(), "column": place.column(), "length": place.length() });
    json!({
        "heading": heading,
        "message": diagnostic.message(),
        "place": diagnostic.place().map(place),
        "notes": diagnostic.remarks(),
    })
}

pub fn error(diagnostic: Diagnostic) -> Value {
    of("error", &diagnostic)
}

pub fn plain(message: &str) -> Value {
    error(Diagnostic::new(message))
}
