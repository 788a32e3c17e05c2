//! Exact integers and states of them, for IMP and Maya.

use crate::tree::{Variable, Variables};
use crate::{Ending, Evaluated, Ledger, Setting, Value};
use dashu_int::ops::{BitTest, UnsignedAbs};
use iswim_machine::Limit;
use iswim_reduction::{Constant, delta_on_numbers};
use iswim_syntax::{Diagnostic, IBig, MAX_INTEGER_BITS, Op, Source, Store, parse_integer};

/// A derivation shows only the size of an integer with more bits than this.
const SHOWN_BITS: usize = 400;

impl Value for IBig {
    fn plain(&self) -> String {
        self.to_string()
    }
}

/// The bits in an integer's magnitude.
pub fn bits(n: &IBig) -> usize {
    if bytes(n) <= 8 {
        n.as_sign_words().1.first().map_or(0, BitTest::bit_len)
    } else {
        n.unsigned_abs().bit_len()
    }
}

/// The memory that an integer's digits take.
pub fn bytes(n: &IBig) -> usize {
    size_of_val(n.as_sign_words().1)
}

/// `a op b`, for an arithmetic primitive that is defined there, within ISWIM's limit on integers.
pub fn operate(op: Op, a: &IBig, b: &IBig, ledger: &mut Ledger) -> Evaluated<IBig> {
    let result = match op {
        Op::Add => Some(a + b),
        Op::Sub => Some(a - b),
        Op::Mul => (bits(a) + bits(b) <= MAX_INTEGER_BITS + 1).then(|| a * b),
        // If the signs are alike, to round towards zero is to round down.
        Op::Div if a.signum() == b.signum() => Some(a / b),
        Op::Mod if a.signum() == b.signum() => Some(a % b),
        _ => by_delta(op, a, b),
    };
    let result = result.filter(|value| bits(value) <= MAX_INTEGER_BITS);
    let result = result.ok_or_else(|| Box::new(Ending::Limit(Limit::Integer)))?;
    ledger.work(bytes(&result).max(bytes(a)) / 8)?;
    Ok(result)
}

/// δ knows how to round down, and how to refuse a power that is too large before computing it.
fn by_delta(op: Op, a: &IBig, b: &IBig) -> Option<IBig> {
    let mut store = Store::new();
    let (a, b) = (store.number(a.clone()), store.number(b.clone()));
    match delta_on_numbers(&mut store, op, a, b).ok()? {
        Constant::Number(result) => Some(store.integer(result).into_owned()),
        Constant::Truth(_) => None,
    }
}

/// An integer, as a derivation shows it.
pub fn show(n: &IBig) -> String {
    if bits(n) <= SHOWN_BITS { n.to_string() } else { format!("⟨{} bits⟩", bits(n)) }
}

/// The same, in brackets if it is negative.
pub fn show_operand(n: &IBig) -> String {
    if *n < IBig::ZERO { format!("({})", show(n)) } else { show(n) }
}

/// The value of a setting, in decimal.
pub fn decimal(setting: &Setting) -> Result<IBig, Diagnostic> {
    parse_integer(Source::new("", &setting.value).retyped().text().trim())
        .ok_or_else(|| setting.refused("the value must be an integer, such as 7 or -12"))
}

/// A finite map from variables to integers. No equation needs a state once it has been updated, so
/// there is one, which changes in place and is numbered for the derivation's sake.
pub struct State {
    cells: Vec<Option<IBig>>,
    updates: u64,
}

impl State {
    /// The state with these values, in the order of the variables.
    pub fn new(cells: Vec<Option<IBig>>, ledger: &mut Ledger) -> Evaluated<State> {
        ledger.hold(cells.iter().flatten().map(bytes).sum())?;
        Ok(State { cells, updates: 0 })
    }

    /// The value of `x`, if it has one.
    pub fn get(&self, x: Variable) -> Option<&IBig> {
        self.cells[x.index()].as_ref()
    }

    /// `σ[y ↦ v](x) = v` if x ≡ y, else σ(x)
    pub fn update(&mut self, y: Variable, v: IBig, ledger: &mut Ledger) -> Evaluated<()> {
        ledger.release(self.get(y).map_or(0, bytes));
        ledger.hold(bytes(&v))?;
        self.cells[y.index()] = Some(v);
        self.updates += 1;
        Ok(())
    }

    /// How many updates have made it: the `2` of `σ2`.
    pub fn number(&self) -> u64 {
        self.updates
    }

    /// `{x ↦ 1, y ↦ 2}`
    pub fn show(&self, variables: &Variables) -> String {
        variables.show(&self.cells, show)
    }

    /// The values, in the order of the variables.
    pub fn into_cells(self) -> Vec<Option<IBig>> {
        self.cells
    }
}
