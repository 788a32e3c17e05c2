//! The one way in which work is shared among threads.

use std::num::NonZero;
use std::thread;

/// How many threads can compute at once.
pub fn cores() -> NonZero<usize> {
    thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)
}

/// Runs `own` on this thread and `other` on up to `threads - 1` more, and waits for them all.
///
/// The system may have fewer to give, or none, so each must take work until there is none left.
pub fn share(threads: usize, own: impl FnOnce(), other: impl Fn() + Sync) {
    thread::scope(|scope| {
        for _ in 1..threads {
            if thread::Builder::new().spawn_scoped(scope, &other).is_err() {
                break;
            }
        }
        own();
    });
}
