//! Diagnostics, in the parts that the page lays out.

use iswim::{Diagnostic, Place};
use serde_json::{Value, json};

/// `diagnostic` under a heading such as `error` or `stuck`. Its file, the length of its mark and its
/// notes are those that a terminal would show.
pub fn of(heading: &str, diagnostic: &Diagnostic) -> Value {
    let report = diagnostic.render(heading, false);
    let after = |lead| report.lines().filter_map(move |it| it.trim_start().strip_prefix(lead));
    let place = |place: &Place| {
        json!({
            "file": after("--> ").next().and_then(|it| it.split(':').next()),
            "line": place.line(),
            "column": place.column(),
            "length": after("| ").map(|it| it.matches('^').count()).sum::<usize>(),
        })
    };
    json!({
        "heading": heading,
        "message": diagnostic.message(),
        "place": diagnostic.place().map(place),
        "notes": Value::from_iter(after("= ")),
    })
}

pub fn error(diagnostic: Diagnostic) -> Value {
    of("error", &diagnostic)
}

pub fn plain(message: &str) -> Value {
    error(Diagnostic::new(message))
}
