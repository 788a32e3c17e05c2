//! What `trace` and `derive` print as JSON or HTML, as it would have been typed.

use super::definitions::defines;
use serde_json::Value;

/// What starts the data of a trace's page, and the tree of a derivation's.
const TRACE: &str = "<script id=\"run\"";
const DERIVATION: &str = "<ul id=\"derivation\"";
const MOST_DEPTH: usize = 1000;

pub fn from_json(line: &str) -> Option<String> {
    serde_json::from_str(line).ok().filter(Value::is_object).map(|object| typed(&object))
}

/// Its lines stay where they were in the page.
pub fn from_page(page: &str) -> Option<String> {
    let start = page.find(TRACE).or(page.find(DERIVATION))?;
    let (above, rest) = ("\n".repeat(page[..start].lines().count()), &page[start..]);
    Some(above + &if rest.starts_with(TRACE) { trace(rest)? } else { outline(rest) })
}

/// A derivation is nested lists, with a line for each judgment and then its rule in bold.
fn outline(lists: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0_usize);
    for line in lists.lines().take_while(|line| !line.starts_with("<script")) {
        let labelled = line.replace("<b></b>", "").replace("<b>", "  by ");
        let words = String::from_iter(labelled.split('<').filter_map(|run| run.rsplit('>').next()));
        let words = words.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
        text += &format!("{}{words}\n", " ".repeat(depth.min(MOST_DEPTH)));
        depth = (depth + line.matches("<ul").count()).saturating_sub(line.matches("</ul").count());
    }
    text
}

fn typed(object: &Value) -> String {
    let text = |field: &str| object[field].as_str().unwrap_or_default();
    let list = |field: &str| elements(&object[field]);
    let names =
        Vec::from_iter(list("environments").chain(list("definitions")).filter_map(Value::as_str));
    let names = String::from_iter(names.iter().map(|definition| format!(" where {definition}")));
    if object["judgment"].is_string() {
        let premises = String::from_iter(list("premises").map(typed));
        format!("{} by {} {{ {premises} }} {names}", text("judgment"), text("rule"))
    } else if object["derivation"].is_object() {
        typed(&object["derivation"])
    } else {
        format!("{}  {}{names}", text("rule"), text("state"))
    }
}

/// The data has a line for the program and the rules, and one for each state.
fn trace(data: &str) -> Option<String> {
    let mut rows = data.lines().skip(1).map_while(|line| serde_json::from_str::<Value>(line).ok());
    let header = rows.next()?;
    let code = header["source"].as_str()?.lines().filter_map(|line| line.split(';').next());
    let (_, definitions) = defines(&Vec::from_iter(code).join("\n"));
    let mut text = format!("\n{}", definitions.replace('\n', " "));
    for (row, place) in rows.zip(0..) {
        let step = &row[0][0];
        let Some(number) = step["number"].as_u64() else { break };
        text += &if number == place { "\n".into() } else { format!("\n#{number} ") };
        let rule = step["rule"].as_u64().map(|rule| &header["machines"][0]["rules"][rule as usize]);
        text += rule.and_then(|rule| rule["name"].as_str()).unwrap_or_default();
        text += &format!("  {}", unstyled(&step["state"]));
        let registers = elements(&step["registers"]).map(|register| &register["map"]);
        for map in registers.chain(elements(&step["maps"])) {
            let binding =
                |row: &Value| format!("{}←{}", unstyled(&row["key"]), unstyled(&row["value"]));
            let bindings = Vec::from_iter(elements(&map["rows"]).rev().map(binding)).join(", ");
            if let Some(name) = map["name"].as_str().filter(|name| !name.is_empty()) {
                text += &format!(" where {name} = {{{bindings}}}");
            }
        }
    }
    Some(text)
}

/// A page has text as a list of runs, each a string or a style and a string.
fn unstyled(runs: &Value) -> String {
    elements(runs).filter_map(|run| run.as_str().or(run[1].as_str())).collect()
}

fn elements(list: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}
