//! Being asked to stop: by Ctrl-C, by a signal, or by a reader that has left. A long command polls
//! for that, so that it can say how far it came.

use crate::exit::{Failure, INTERRUPTED};
use crate::remarks::{READER_LEFT, remark};
use crate::terminal;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, Once};
use std::thread;
use std::time::{Duration, Instant};

/// How long a command has to notice Ctrl-C. One long piece of arithmetic cannot poll.
const TIME_TO_NOTICE: Duration = Duration::from_millis(500);
/// How long a command whose reader has left goes on, to find its exit status.
const TIME_TO_DECIDE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(20);

static IS_PRESSED: AtomicBool = AtomicBool::new(false);
static IS_NOTICED: AtomicBool = AtomicBool::new(false);
static IS_AT_PROMPT: AtomicBool = AtomicBool::new(false);
/// Held by work that must not be left half done, and by whatever is about to end the process.
static ENDING: Mutex<()> = Mutex::new(());

/// Starts catching Ctrl-C, afresh. Until then it ends the process at once, as it should while
/// input is being read; so does a second Ctrl-C, or one that is not noticed.
pub fn watch() {
    if !is_unanswered() {
        IS_PRESSED.store(false, Relaxed);
        IS_NOTICED.store(false, Relaxed);
    }
    catch_ctrl_c();
}

fn catch_ctrl_c() {
    static HANDLER: Once = Once::new();
    // This fails if Ctrl-C is being ignored, and then it goes on being so.
    HANDLER.call_once(|| drop(ctrlc::try_set_handler(on_ctrl_c)));
}

fn on_ctrl_c() {
    let (is_second, pressed) = (IS_PRESSED.swap(true, Relaxed), Instant::now());
    while !is_second && is_unanswered() && pressed.elapsed() < TIME_TO_NOTICE {
        thread::sleep(POLL);
    }
    if is_second || is_unanswered() {
        let _ending = ENDING.lock();
        terminal::restore();
        if !is_second {
            remark("interrupted");
        }
        std::process::exit(INTERRUPTED.into());
    }
}

/// From now on one Ctrl-C never ends the process, which holds what the user has typed.
pub fn return_to_prompt() {
    IS_AT_PROMPT.store(true, Relaxed);
}

/// Whether Ctrl-C was pressed, and nothing has come of it yet.
pub fn is_unanswered() -> bool {
    IS_PRESSED.load(Relaxed) && !IS_NOTICED.load(Relaxed) && !IS_AT_PROMPT.load(Relaxed)
}

/// Whether to stop. A caller that is told so must.
pub fn is_requested() -> bool {
    let is_pressed = IS_PRESSED.load(Relaxed);
    if is_pressed {
        IS_NOTICED.store(true, Relaxed);
    }
    is_pressed || READER_LEFT.get().is_some_and(|left| left.elapsed() > TIME_TO_DECIDE)
}

/// Fails if it is time to stop, with `progress` to follow the word "after".
pub fn check(progress: impl FnOnce() -> String) -> Result<(), Failure> {
    if !is_requested() {
        Ok(())
    } else if IS_PRESSED.load(Relaxed) {
        Err(Failure::Interrupted(format!("after {}", progress())))
    } else {
        Err(Failure::ClosedPipe)
    }
}

/// Does `work` that cannot poll on a thread of its own, which Ctrl-C leaves behind.
pub fn abandoning<T: Send + 'static>(
    work: impl Fn() -> T + Send + Sync + 'static,
    progress: impl Fn() -> String,
) -> Result<T, Failure> {
    let (work, (sender, results)) = (Arc::new(work), mpsc::channel());
    let shared = Arc::clone(&work);
    let _ = thread::Builder::new().spawn(move || drop(sender.send(shared())));
    loop {
        match results.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => check(&progress)?,
            // There was no thread to be had.
            Err(RecvTimeoutError::Disconnected) => return Ok(work()),
        }
    }
}

/// Does `work`, and only then lets a signal end the process.
pub fn deferring_signals<T>(work: impl FnOnce() -> T) -> T {
    catch_signals();
    let _ending = ENDING.lock();
    work()
}

/// From now on, a signal ends the process only once the screen is given back and no file is half
/// written. A thread sees to it, as the main one may be deep in a step.
pub fn catch_signals() {
    #[cfg(unix)]
    {
        use signal_hook::{iterator::Signals, low_level::emulate_default_handler};
        static WATCHER: Once = Once::new();
        WATCHER.call_once(|| {
            let (sender, caught) = mpsc::channel::<Signals>();
            let watcher = thread::Builder::new().spawn(move || {
                if let Some(signal) =
                    caught.recv().ok().and_then(|mut signals| signals.forever().next())
                {
                    let _ending = ENDING.lock();
                    terminal::restore();
                    let _ = emulate_default_handler(signal);
                }
            });
            // With no thread to act on them, they are better left uncaught.
            if let Ok(signals) = watcher.and_then(|_| Signals::new(fatal_signals())) {
                let _ = sender.send(signals);
            }
        });
    }
    catch_ctrl_c();
}

/// The signals that would end the process. One that it was told to ignore, as by `nohup`, would not.
#[cfg(unix)]
fn fatal_signals() -> impl Iterator<Item = i32> {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    [SIGHUP, SIGQUIT, SIGTERM].into_iter().filter(move |&signal| match ignored {
        Some(ignored) => ignored & (1 << (signal - 1)) == 0,
        // Where the system does not say, those that `nohup` and `&` ignore are left as they are.
        None => signal == SIGTERM,
    })
}
