//! The machines and the programs that come with the page.

use iswim::{Semantics, machines};
use iswim_corpus::Entry;
use serde_json::{Value, json};

pub fn catalogue() -> Value {
    let machines = machines::names().filter_map(machines::named).map(|machine| {
        let rules = machine.as_file().map(|it| it.source.text());
        json!({ "name": machine.name, "title": machine.title, "rules": rules })
    });
    let examples = programs().map(|(entry, stated)| {
        let path = entry.path.trim_end_matches(".iswim");
        json!({ "path": path, "text": entry.text, "machine": stated.map(|it| it.name) })
    });
    json!({ "machines": Value::from_iter(machines), "examples": Value::from_iter(examples) })
}

/// The corpus's ISWIM programs, each with the semantics that it states.
pub fn programs() -> impl Iterator<Item = (&'static Entry, Option<Semantics>)> {
    let stated = |entry: &Entry| machines::named(iswim_corpus::stated_semantics(&entry.source())?);
    let entries = iswim_corpus::ENTRIES.iter().filter(|it| it.path.ends_with(".iswim"));
    entries.map(move |entry| (entry, stated(entry)))
}
