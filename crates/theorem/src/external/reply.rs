//! The line with which an external machine answers. Fields that are not named here are ignored.

use iswim_syntax::parse_integer;
use serde_json::Value;

pub struct Reply {
    /// The answer, or else the outcome's name.
    pub outcome: String,
    pub rules: Option<Vec<String>>,
}

impl Reply {
    /// An error says what is wrong with the line. A rule file's answer may be any tree.
    pub fn read(line: &str, takes_any_answer: bool) -> Result<Reply, &'static str> {
        let line = line.trim_start_matches('\u{feff}');
        let Ok(object @ Value::Object(_)) = serde_json::from_str(line) else {
            return Err("that is not a JSON object; anything else belongs on standard error");
        };
        let outcome = match object["outcome"].as_str() {
            Some("value") => answer(&object["answer"])
                .or_else(|| word(&object["answer"]).filter(|_| takes_any_answer))
                .ok_or(r#"`answer` must be "function" or an integer in a string, such as "7""#)?,
            Some(name @ ("stuck" | "out-of-fuel" | "limit")) => name.into(),
            _ => return Err(r#"`outcome` must be "value", "stuck", "out-of-fuel" or "limit""#),
        };
        let rules = match &object["rules"] {
            Value::Null => None,
            rules => Some(
                (rules.as_array().and_then(|rules| rules.iter().map(word).collect()))
                    .ok_or("`rules` must be a list of names")?,
            ),
        };
        Ok(Reply { outcome, rules })
    }
}

fn answer(value: &Value) -> Option<String> {
    let word = word(value)?;
    if word == "function" { Some(word) } else { Some(parse_integer(&word)?.to_string()) }
}

/// A string, or a number that is small enough for JSON to have kept it exactly.
fn word(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) if !number.is_f64() => Some(number.to_string()),
        _ => None,
    }
}
