//! A running command. Each of its pipes has a thread, so nothing that it does can block the checker.

use super::shell::Shell;
use crate::bounds::Bounds;
use crate::words::abridged;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::ExitStatus;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const MOST_LINE_BYTES: u64 = 64 << 20;
const KEPT_STDERR_BYTES: usize = 4096;
const SHOWN_STDERR_LINES: usize = 6;
const POLL: Duration = Duration::from_millis(20);
/// How long a command whose output has closed is given to finish its last words and exit.
const LAST_WORDS: Duration = Duration::from_secs(1);
/// What shells exit with when a command cannot be run or found.
const NOT_RUNNABLE: [i32; 3] = [126, 127, 9009];

/// Why there is no reply. `Ended` and `Silent` carry the last lines of its standard error.
pub enum Trouble {
    Missing(String),
    Ended(String, String),
    Silent(String),
    Garbage(String, &'static str),
    Interrupted,
}

pub struct Child {
    shell: Shell,
    questions: Sender<String>,
    answers: Receiver<String>,
    stderr: Arc<Mutex<Vec<u8>>>,
    stderr_reader: JoinHandle<()>,
}

impl Child {
    pub fn start(command: &str) -> Result<Child, Trouble> {
        Child::try_start(command).map_err(|error| Trouble::Missing(error.to_string()))
    }

    fn try_start(command: &str) -> io::Result<Child> {
        let mut shell = Shell::start(command)?;
        let process = &mut shell.process;
        let pipes = (process.stdin.take(), process.stdout.take(), process.stderr.take());
        let (Some(mut input), Some(output), Some(errors)) = pipes else {
            unreachable!("all three were piped")
        };

        let (questions, asked) = mpsc::channel::<String>();
        spawn(move || asked.iter().try_for_each(|line| input.write_all(line.as_bytes())))?;
        let (answered, answers) = mpsc::sync_channel(1);
        spawn(move || lines(output).try_for_each(|line| answered.send(line)))?;
        let stderr = Arc::new(Mutex::new(Vec::new()));
        let tail = Arc::clone(&stderr);
        let stderr_reader = spawn(move || keep_tail(errors, &tail))?;
        Ok(Child { shell, questions, answers, stderr, stderr_reader })
    }

    /// Sends a line, and waits for one.
    pub fn ask(
        &mut self,
        line: String,
        timeout: Duration,
        bounds: Bounds,
    ) -> Result<String, Trouble> {
        // If it has stopped reading, its end or its silence is found below.
        let _ = self.questions.send(line + "\n");
        let start = Instant::now();
        loop {
            match self.answers.recv_timeout(POLL) {
                Ok(answer) if !answer.trim().is_empty() => return Ok(answer),
                _ if bounds.is_interrupted() => return Err(Trouble::Interrupted),
                Err(RecvTimeoutError::Disconnected) => return Err(self.ended()),
                _ if start.elapsed() > timeout => return Err(Trouble::Silent(self.last_words())),
                _ => {}
            }
        }
    }

    fn ended(&mut self) -> Trouble {
        let start = Instant::now();
        let mut status: Option<ExitStatus> = None;
        while !(status.is_some() && self.stderr_reader.is_finished())
            && start.elapsed() < LAST_WORDS
        {
            thread::sleep(POLL / 10);
            status = self.shell.process.try_wait().ok().flatten();
        }
        let how = match status.map(|status| (status, status.code())) {
            Some((_, Some(code))) if NOT_RUNNABLE.contains(&code) => {
                let cause = self.stderr_lines().pop();
                return Trouble::Missing(cause.unwrap_or(format!("it exits with status {code}")));
            }
            Some((_, Some(code))) => format!("exits with status {code}"),
            Some((status, None)) => format!("is ended by {status}"),
            None => "closes its output".into(),
        };
        Trouble::Ended(how, self.last_words())
    }

    fn stderr_lines(&self) -> Vec<String> {
        let bytes = self.stderr.lock().map(|tail| tail.clone()).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        text.lines().filter(|line| !line.trim().is_empty()).map(abridged).collect()
    }

    /// Python gives the cause last and Racket first, so both ends are shown.
    fn last_words(&self) -> String {
        let mut lines = self.stderr_lines();
        if lines.len() > SHOWN_STDERR_LINES + 1 {
            let half = SHOWN_STDERR_LINES / 2;
            lines.splice(half..lines.len() - half, ["…".into()]);
        }
        let heading = if lines.is_empty() { "" } else { "; its standard error ends with:" };
        lines.iter().fold(heading.into(), |text, line| text + "\n    " + line)
    }
}

/// A pipe's thread needs little stack.
fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().stack_size(128 << 10).spawn(work)
}

/// A line that never ends is cut, and so is garbage.
fn lines(output: impl Read) -> impl Iterator<Item = String> {
    let mut output = BufReader::new(output);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        let length = output.by_ref().take(MOST_LINE_BYTES).read_until(b'\n', &mut line).ok()?;
        (length > 0).then(|| String::from_utf8_lossy(&line).into_owned())
    })
}

fn keep_tail(mut errors: impl Read, tail: &Mutex<Vec<u8>>) {
    let mut buffer = [0; KEPT_STDERR_BYTES];
    while let Ok(length @ 1..) = errors.read(&mut buffer)
        && let Ok(mut tail) = tail.lock()
    {
        tail.extend(&buffer[..length]);
        let excess = tail.len().saturating_sub(KEPT_STDERR_BYTES);
        tail.drain(..excess);
    }
}
