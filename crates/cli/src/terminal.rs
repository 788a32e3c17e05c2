//! The whole screen, which is given back as it was however the command ends.

use crate::colour;
use crossterm::{cursor, execute, style};
use ratatui::DefaultTerminal;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Runs `work` in raw mode on the alternate screen. ratatui restores those on a panic.
pub fn with_screen<T>(work: impl FnOnce(&mut DefaultTerminal) -> io::Result<T>) -> io::Result<T> {
    style::force_color_output(colour::suits(&io::stdout()));
    IS_TAKEN.store(true, Ordering::SeqCst);
    let result = ratatui::try_init().and_then(|mut terminal| {
        #[cfg(unix)]
        never_wait_to_read()?;
        work(&mut terminal)
    });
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

/// After bytes that it cannot parse, crossterm reads again without polling, and would wait there
/// for the next key. With this a read returns at once. Leaving raw mode undoes it.
#[cfg(unix)]
fn never_wait_to_read() -> io::Result<()> {
    use rustix::termios::{OptionalActions, SpecialCodeIndex, isatty, tcgetattr, tcsetattr};
    use std::os::fd::AsFd;
    let keyboard = if isatty(io::stdin()) {
        io::stdin().as_fd().try_clone_to_owned()?
    } else {
        std::fs::File::open("/dev/tty")?.into()
    };
    let mut modes = tcgetattr(&keyboard)?;
    modes.special_codes[SpecialCodeIndex::VMIN] = 0;
    modes.special_codes[SpecialCodeIndex::VTIME] = 0;
    Ok(tcsetattr(&keyboard, OptionalActions::Now, &modes)?)
}
