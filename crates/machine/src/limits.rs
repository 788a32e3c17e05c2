//! The numbers that bound and measure a run.

/// What a run may spend.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most reductions (β and δ) to make.
    pub fuel: u64,
    /// The most bytes that live terms, frames and environments may take. A run takes anything over
    /// [`Limits::MOST_MEMORY`] for that.
    pub memory: usize,
}

impl Limits {
    /// The fuel that never runs out.
    pub const UNLIMITED_FUEL: u64 = u64::MAX;
    /// Terms and environments are addressed by 28 bits, with room for garbage beside the live ones.
    pub const MOST_MEMORY: usize = 3 << 30;

    /// The same limits with this much fuel.
    pub fn with_fuel(self, fuel: u64) -> Limits {
        Limits { fuel, ..self }
    }

    /// The same limits with this much memory, up to [`Limits::MOST_MEMORY`].
    pub fn with_memory(self, bytes: usize) -> Limits {
        Limits { memory: bytes.min(Limits::MOST_MEMORY), ..self }
    }
}

/// 10⁹ reductions and 1 GiB.
impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: 1_000_000_000, memory: 1 << 30 }
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Rules fired.
    pub steps: u64,
    /// Those of them that were β or δ.
    pub reductions: u64,
}

/// Counts one stretch of a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Meter {
    /// What this stretch has done.
    pub counts: Counts,
    /// The stretch ends at the first reduction on or after this many steps. A reduction is a step,
    /// so the one comparison bounds fuel, time and the growth of the context.
    pub budget: u64,
}

impl Meter {
    /// A meter that has counted nothing.
    #[doc(hidden)]
    pub fn new(budget: u64) -> Meter {
        Meter { counts: Counts::default(), budget }
    }
}
