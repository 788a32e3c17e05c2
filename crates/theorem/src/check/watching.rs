//! Progress and interruption, while a check is under way.

use super::{Check, Progress, Watcher};
use crate::Report;
use crate::bounds::Bounds;
use iswim_syntax::Diagnostic;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const WATCH_INTERVAL: Duration = Duration::from_millis(50);

impl Check {
    /// Does work on another thread, while this one tells `watch` how far it has come.
    pub(super) fn watched(
        &self,
        total: u64,
        usual_fuel: u64,
        watch: Watcher,
        work: impl Fn(Bounds, &AtomicU64) -> Result<Report, Diagnostic> + Sync,
    ) -> Result<Report, Diagnostic> {
        let (interrupted, checked) = (AtomicBool::new(false), AtomicU64::new(0));
        let limits = self.limits.with_fuel(self.fuel.unwrap_or(usual_fuel));
        let fuel_if_divergent = self.fuel.unwrap_or(1000);
        let bounds = Bounds { limits, fuel_if_divergent, interrupted: &interrupted };
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, || {
                let _running = running;
                work(bounds, &checked)
            });
            // With no thread to be had, this one does the work, unwatched.
            let Ok(worker) = worker else { return work(bounds, &checked) };
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if watch(Progress { checked: checked.load(Ordering::Relaxed), total }).is_break() {
                    interrupted.store(true, Ordering::Relaxed);
                }
            }
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
