//! A machine, checked in one call.

use iswim_machine::{Machine, Semantics};
use iswim_theorem::{Check, Report, Terms};

/// Tests every theorem that applies to `M`, on all terms of up to 7 nodes and then on 2,000 random
/// ones. [`theorem::Check`](crate::theorem::Check) gives other terms and limits.
pub fn check<M: Machine>() -> Report {
    let check = Check::new(&[Semantics::of::<M>()]);
    let run = |terms: Terms| check.run(&terms).expect("there are terms and a machine");
    let mut report = run(Terms::exhaustive(7).expect("so few can be counted"));
    if report.holds() {
        report.merge(run(Terms::random(2000, 0)));
    }
    report
}
