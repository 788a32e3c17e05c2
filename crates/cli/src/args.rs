//! The options that several commands share.

use clap::{Args, ValueEnum};
use iswim::{Limits, Style, Syntax};
use iswim_render::{Options, RuleNames};

/// The fuel of the commands that show every state.
pub const TRACE_FUEL: u64 = 1000;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// The most reductions (β and δ) to make, or `unlimited` [default: 10^9, or 1000 where each
    /// state is shown; more for IMP, Maya and MATLAB]
    #[arg(long, value_name = "N", value_parser = amount)]
    pub fuel: Option<u64>,

    /// The most memory for live terms, frames and environments, such as 64M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<usize>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        self.limits_with_default_fuel(Limits::default().fuel)
    }

    pub fn limits_with_default_fuel(&self, fuel: u64) -> Limits {
        let limits = Limits::default().with_fuel(self.fuel.unwrap_or(fuel));
        limits.with_memory(self.max_memory.unwrap_or(limits.memory))
    }
}

/// `1000`, `1_000`, `1,000`, `1e3`, `10^3` or `unlimited`.
pub fn amount(text: &str) -> Result<u64, String> {
    let text = text.replace(['_', ','], "");
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let value = || match (text.split_once('e'), text.split_once('^')) {
        _ if text == "unlimited" => Some(u64::MAX),
        (Some((digits, exponent)), _) => power(10, exponent)?.checked_mul(digits.parse().ok()?),
        (_, Some((base, exponent))) => power(base.parse().ok()?, exponent),
        _ => text.parse().ok(),
    };
    value().ok_or_else(|| {
        "expected a whole number below 2^64, such as 1000 or 1e9, or `unlimited`".into()
    })
}

pub fn bytes(text: &str) -> Result<usize, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let malformed = "expected a whole number and a unit, such as 512M or 2G";
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return Err(malformed.into()),
    };
    let bytes = digits.parse::<usize>().map_err(|_| malformed)?.saturating_mul(1 << shift);
    if bytes > Limits::MOST_MEMORY {
        return Err(format!("the most is {}G", Limits::MOST_MEMORY >> 30));
    }
    if bytes < 1 << 16 {
        return Err("the least is 64K; without K, M or G, the number is of bytes".into());
    }
    Ok(bytes)
}

/// How `trace` and `derive` write a run or a derivation.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Each state after its rule; a derivation as a tree where that fits, or else as an outline
    Text,
    /// The names of the rules, on one line
    Rules,
    /// JSON Lines: each state and then the object that `eval` prints, or each derivation
    Json,
    /// One page that needs no network, to step through or to fold
    Html,
    /// A LaTeX fragment, whose first line names the packages that it needs
    Latex,
    /// A whole LaTeX document
    LatexDocument,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Names {
    /// As in the rule tables: 1, A, ck1
    #[default]
    Short,
    /// As in the Redex book's tradition: cc1, scc1
    Book,
}

impl From<Names> for RuleNames {
    fn from(names: Names) -> RuleNames {
        match names {
            Names::Short => RuleNames::Short,
            Names::Book => RuleNames::Book,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Spelling {
    /// (λx.M)
    #[default]
    Book,
    /// (λ x M)
    Redex,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Notation")]
pub struct TermArgs {
    /// How to write a λ
    #[arg(long, default_value = "book")]
    pub syntax: Spelling,

    /// The most nodes to show before eliding with …, or `unlimited` [default: 2000 in a state]
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_size: Option<u64>,
}

impl TermArgs {
    /// `base`, as the user has changed it. Even `unlimited` has a bound, as shared terms can be
    /// too long for any disk.
    pub fn style(&self, base: Style) -> Style {
        let syntax = match self.syntax {
            Spelling::Book => Syntax::Book,
            Spelling::Redex => Syntax::Redex,
        };
        let asked = self.max_size.map(|size| size.min(Style::CORE.max_nodes as u64) as usize);
        base.with_syntax(syntax).with_max_nodes(asked.unwrap_or(base.max_nodes))
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Notation")]
pub struct NotationArgs {
    /// Which names the rules go by
    #[arg(long, default_value = "short")]
    pub names: Names,

    /// Show definitions whole, and not by their names
    #[arg(long)]
    pub expand: bool,

    #[command(flatten)]
    pub terms: TermArgs,
}

impl NotationArgs {
    pub fn options(&self) -> Options {
        let style = self.terms.style(Style::READABLE.with_names(!self.expand));
        Options { style, names: self.names.into() }
    }
}
