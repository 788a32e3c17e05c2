//! The machines that come with the page, and the signs that can be typed by name.

use iswim::machines;
use iswim_syntax::signs;
use serde_json::{Map, Value, json};

/// It compiles no rule file, as the page is waiting to start.
pub fn catalogue() -> Value {
    let machines = machines::names().map(|name| {
        let rules =
            iswim_rules::FILES.iter().find(|(file, _)| *file == name).map(|(_, text)| *text);
        let written = machines::ALL.iter().find(|machine| machine.name == name);
        let title = written.map(|machine| machine.title).or_else(|| title_of(rules?));
        json!({ "name": name, "title": title, "rules": rules })
    });
    let signs = signs::latex_names().map(|name| (name.into(), json!(signs::of_latex_name(name))));
    json!({ "machines": Value::from_iter(machines), "signs": Map::from_iter(signs) })
}

fn title_of(rules: &str) -> Option<&str> {
    Some(rules.lines().next()?.split_once(": ")?.1)
}
