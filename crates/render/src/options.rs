//! The choices of notation that every format shares.

use iswim_machine::RuleText;
use iswim_syntax::Style;

/// Which names the rules go by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleNames {
    /// Those of the rule tables: `1`, `A`, `ck1`.
    #[default]
    Short,
    /// Those of the Redex book's tradition: `cc1`, `scc1`.
    Book,
}

impl RuleNames {
    /// The name of a rule.
    pub fn of(self, rule: &RuleText) -> &'static str {
        if self == RuleNames::Book { rule.book_name } else { rule.name }
    }
}

/// How to show states and rules.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How to print terms. Its `max_nodes` bounds a whole state.
    pub style: Style,
    /// How to name rules.
    pub names: RuleNames,
}

impl Default for Options {
    fn default() -> Options {
        Options { style: Style::READABLE, names: RuleNames::Short }
    }
}
