//! `it`, the last value. It becomes a definition only once an input mentions it.

use iswim::{Diagnostic, Store, Style, Term};

pub const NAME: &str = "it";

/// The most nodes of a value that is kept.
const MOST_NODES: usize = 1 << 16;

pub struct It {
    /// How many definitions there were, since it may use names that are defined again later.
    position: usize,
    /// Absent if the value cannot be written down.
    text: Option<String>,
}

impl It {
    pub fn new(store: &Store, value: Option<Term>, position: usize) -> It {
        let Some(value) = value else { return It { position, text: None } };
        let by_name = Style::READABLE.with_max_nodes(MOST_NODES);
        // A trace can say `f/self` or `iszero'`, but a program cannot.
        let named = store.print(value, by_name);
        let text = if named.contains("/self") || named.contains('\'') {
            store.print(value, by_name.with_names(false))
        } else {
            named
        };
        let text = Some(text).filter(|text| !text.contains('…'));
        It { position, text }
    }

    pub fn is_mentioned_in(text: &str) -> bool {
        text.split(|c: char| c.is_whitespace() || "()[].;=".contains(c)).any(|word| word == NAME)
    }

    pub fn define(&self, definitions: &mut Vec<String>) -> Result<(), Diagnostic> {
        let text = self.text.as_ref().ok_or_else(|| {
            Diagnostic::new(format!("the last value cannot be kept as `{NAME}`"))
                .with_note("it is too large, or is a part of its machine's state and no term")
                .with_help("give its term a name with `define`")
        })?;
        definitions.insert(self.position, format!("(define {NAME} {text})"));
        Ok(())
    }
}
