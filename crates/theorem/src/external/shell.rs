//! A shell command that cannot outlive the checker, even if that is killed outright. Nor can any
//! process that the command starts.

use std::io;
use std::process::Child;
#[cfg(any(unix, windows))]
use std::process::{Command, Stdio};

/// A running command, with its three streams piped. Dropping it ends all of it.
pub struct Shell {
    pub process: Child,
    _group: Group,
}

impl Shell {
    pub fn start(command: &str) -> io::Result<Shell> {
        let (process, _group) = Group::start(command)?;
        Ok(Shell { process, _group })
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        // It may have ended already, which is as good.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[cfg(any(unix, windows))]
fn spawn_piped(shell: &mut Command) -> io::Result<Child> {
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// A process group, so that Ctrl-C does not look like a crash. Its leader waits on a pipe from this
/// process, which closes however this one ends, and then kills the group.
#[cfg(unix)]
struct Group(Child);

#[cfg(unix)]
impl Group {
    fn start(command: &str) -> io::Result<(Child, Group)> {
        use std::os::unix::process::CommandExt;
        let waits = "trap '' HUP INT QUIT TERM TSTP TTIN TTOU; read -r line; kill -s KILL 0";
        let mut leader = Command::new("sh");
        leader.args(["-c", waits]).process_group(0);
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let group = Group(leader.spawn()?);
        let id = group.0.id().cast_signed();
        Ok((spawn_piped(Command::new("sh").args(["-c", command]).process_group(id))?, group))
    }
}

#[cfg(unix)]
impl Drop for Group {
    fn drop(&mut self) {
        use rustix::process::{Pid, Signal, kill_process_group};
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        let _ = self.0.wait();
    }
}

/// A job, whose processes Windows ends when the last handle on it closes.
#[cfg(windows)]
struct Group {
    _job: win32job::Job,
}

#[cfg(windows)]
impl Group {
    fn start(command: &str) -> io::Result<(Child, Group)> {
        use std::os::windows::{io::AsRawHandle, process::CommandExt};
        /// So that Ctrl-C does not look like a crash.
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        let mut limits = win32job::ExtendedLimitInfo::new();
        let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
        let mut shell = Command::new("cmd");
        // `cmd` knows no `\"`. With `/S` it takes off the outer quotes, and leaves the rest alone.
        shell.raw_arg(format!("/D /S /C \"{command}\"")).creation_flags(CREATE_NEW_PROCESS_GROUP);
        let process = spawn_piped(&mut shell)?;
        // This fails if it has ended already, which is found out when it is asked.
        let _ = job.assign_process(process.as_raw_handle() as isize);
        Ok((process, Group { _job: job }))
    }
}

#[cfg(not(any(unix, windows)))]
struct Group;

#[cfg(not(any(unix, windows)))]
impl Group {
    fn start(_: &str) -> io::Result<(Child, Group)> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
