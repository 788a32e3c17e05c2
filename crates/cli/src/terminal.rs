//! The whole screen, which is given back as it was however the command ends.

use crossterm::{cursor, execute};
use ratatui::DefaultTerminal;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Runs `work` in raw mode on the alternate screen. ratatui restores those on a panic.
pub fn with_screen<T>(work: impl FnOnce(&mut DefaultTerminal) -> io::Result<T>) -> io::Result<T> {
    #[cfg(unix)]
    restore_on_signals();
    IS_TAKEN.store(true, Ordering::SeqCst);
    let result = ratatui::try_init().and_then(|mut terminal| work(&mut terminal));
    restore();
    result
}

/// Gives the screen back, if it is taken.
pub fn restore() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        // A terminal that refuses is gone.
        let _ = ratatui::try_restore();
        let _ = execute!(io::stdout(), cursor::Show);
    }
}

/// A thread does it, as the main one may be deep in a step.
#[cfg(unix)]
fn restore_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    static WATCHER: std::sync::Once = std::sync::Once::new();
    WATCHER.call_once(|| {
        if let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGQUIT, SIGTERM]) {
            std::thread::spawn(move || {
                for signal in &mut signals {
                    restore();
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            });
        }
    });
}
