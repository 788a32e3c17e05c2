//! The machines that come with the page, and the signs that can be typed by name.

use iswim::machines;
use iswim_syntax::signs;
use serde_json::{Map, Value, json};

pub fn catalogue() -> Value {
    let machines = machines::names().filter_map(machines::named).map(|machine| {
        let rules = machine.as_file().map(|rules| rules.source.text());
        json!({ "name": machine.name, "title": machine.title, "rules": rules })
    });
    let signs = signs::latex_names().map(|name| (name.into(), json!(signs::of_latex_name(name))));
    json!({ "machines": Value::from_iter(machines), "signs": Map::from_iter(signs) })
}
