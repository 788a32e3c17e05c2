//! Ctrl-C. A long command polls for it, so that it can say how far it came.

use crate::exit::Failure;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Starts catching Ctrl-C, afresh. Until then it ends the process at once, as it should while
/// input is being read; so does a second Ctrl-C.
pub fn watch() {
    static HANDLER: Once = Once::new();
    REQUESTED.store(false, Ordering::Relaxed);
    HANDLER.call_once(|| {
        // Without a handler, Ctrl-C still ends the process.
        let _ = ctrlc::set_handler(|| {
            if REQUESTED.swap(true, Ordering::Relaxed) {
                crate::terminal::restore();
                std::process::exit(130);
            }
        });
    });
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Fails if Ctrl-C was pressed, with `progress` to follow the word "after".
pub fn check(progress: impl FnOnce() -> String) -> Result<(), Failure> {
    if is_requested() { Err(Failure::Interrupted(format!("after {}", progress()))) } else { Ok(()) }
}
