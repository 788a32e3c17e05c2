//! What one step may spend on its calls and searches.

use super::Exceeded;
use super::execute::Core;
use iswim_notation::Tree;

/// What a call that has yet to return, and any other unit of work, count against the effort.
const BYTES_FOR_A_CALL: usize = 400;
const BYTES_FOR_WORK: usize = 16;
/// Ctrl-C is looked for once in this much work or fuel.
const BETWEEN_LOOKS: u64 = 1 << 12;

pub struct Effort {
    /// The most bytes for one step.
    pub most: usize,
    /// The inference rules that it may still apply; and whether a function that calls one counts too.
    pub fuel: u64,
    pub calls_cost_fuel: bool,
    pub should_stop: fn() -> bool,
    /// The most bytes in an integer that is computed.
    pub integer_bytes: usize,
    /// The calls that have yet to return.
    pub calls: usize,
    /// What this step has done, and the size of the heap when it first called or searched.
    pub work: usize,
    size_before: usize,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort {
            most: 1 << 30,
            fuel: u64::MAX,
            calls_cost_fuel: false,
            should_stop: || false,
            integer_bytes: usize::MAX,
            calls: 0,
            work: 0,
            size_before: 0,
        }
    }
}

/// What a search sets aside, as it counts and collects for itself.
pub struct Suspended {
    work: usize,
    size_before: usize,
    made: Tree,
}

impl Core {
    /// Counts a unit of work. Nothing is collected within a step, so all that it builds counts too.
    pub fn spend(&mut self) -> Result<(), Exceeded> {
        let effort = &mut self.effort;
        if effort.work == 0 {
            effort.size_before = self.heap.bytes();
        }
        effort.work += 1;
        if (effort.work as u64).is_multiple_of(BETWEEN_LOOKS) && (effort.should_stop)() {
            return Err(Exceeded::Interrupted);
        }
        let built = self.heap.bytes().saturating_sub(effort.size_before);
        let spent = built.max(effort.work * BYTES_FOR_WORK)
            + effort.calls * BYTES_FOR_A_CALL
            + size_of_val(&self.saved[..]);
        if spent > effort.most { Err(Exceeded::Effort) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn burn_fuel(&mut self) -> Result<(), Exceeded> {
        self.effort.fuel = self.effort.fuel.checked_sub(1).ok_or(Exceeded::Fuel)?;
        let is_stopped =
            self.effort.fuel.is_multiple_of(BETWEEN_LOOKS) && (self.effort.should_stop)();
        if is_stopped { Err(Exceeded::Interrupted) } else { Ok(()) }
    }

    /// Whether the heap, with a search's own tables, is within the limit.
    pub fn check_memory(&self, tables: usize) -> Result<(), Exceeded> {
        if (self.effort.should_stop)() {
            return Err(Exceeded::Interrupted);
        }
        if self.heap.bytes() + tables > self.effort.most { Err(Exceeded::Memory) } else { Ok(()) }
    }

    pub fn suspend(&self) -> Suspended {
        Suspended { work: self.effort.work, size_before: self.effort.size_before, made: self.made }
    }

    /// Within a search, each call or substitution has the effort of a whole step.
    #[inline(always)]
    pub fn go_on_from(&mut self, suspended: &Suspended, has_ended: bool) {
        self.effort.work = if has_ended { suspended.work } else { 0 };
        (self.effort.size_before, self.made) = (suspended.size_before, suspended.made);
    }
}
