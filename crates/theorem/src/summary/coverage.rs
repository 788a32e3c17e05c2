//! How often each rule fired. In JSON it is `{"machine": {"rule": 12}}`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

#[derive(Clone, Debug)]
pub struct Coverage {
    pub machine: String,
    /// In the order of the machine's table, where several rules may have one name.
    pub rules: Vec<Uses>,
}

#[derive(Clone, Debug)]
pub struct Uses {
    pub rule: String,
    pub times: u64,
    pub is_reduction: bool,
}

impl Coverage {
    pub(super) fn unfired(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().filter(|uses| uses.times == 0).map(|uses| uses.rule.as_str())
    }
}

pub fn serialize<S: Serializer>(all: &[Coverage], serializer: S) -> Result<S::Ok, S::Error> {
    let mut object = Value::from(Map::new());
    for Coverage { machine, rules } in all {
        for Uses { rule, times, .. } in rules {
            let total = &mut object[machine][rule];
            *total = total.as_u64().unwrap_or(0).saturating_add(*times).into();
        }
    }
    object.serialize(serializer)
}

pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<Coverage>, D::Error> {
    let mut all = Vec::new();
    for (machine, counts) in Map::deserialize(deserializer)? {
        let mut rules = Vec::new();
        for (rule, times) in Map::deserialize(counts).map_err(Error::custom)? {
            let times = u64::deserialize(times).map_err(Error::custom)?;
            rules.push(Uses { rule, times, is_reduction: false });
        }
        all.push(Coverage { machine, rules });
    }
    Ok(all)
}
