//! The one list of machines. Every command works on whatever is in [`ALL`].

use iswim_machine::{Semantics, StandardReduction};

/// Standard reduction, the definition of `eval`.
pub const SR: Semantics = Semantics::of::<StandardReduction>();
/// The CC machine.
pub const CC: Semantics = Semantics::of::<iswim_cc::Cc>();
/// The simplified CC machine.
pub const SCC: Semantics = Semantics::of::<iswim_scc::Scc>();
/// The CK machine.
pub const CK: Semantics = Semantics::of::<iswim_ck::Ck>();
/// The CEK machine.
pub const CEK: Semantics = Semantics::of::<iswim_cek::Cek>();
/// The compiled machine, which is the fastest.
pub const VM: Semantics = Semantics::of::<iswim_vm::Vm>();

/// Every machine, each a refinement of the one before.
pub const ALL: &[Semantics] = &[SR, CC, SCC, CK, CEK, VM];

/// The machine of this name.
pub fn named(name: &str) -> Option<Semantics> {
    ALL.iter().copied().find(|machine| machine.name.eq_ignore_ascii_case(name))
}
