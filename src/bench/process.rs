//! One child process under hard limits, as its keeper sees it.
//!
//! The calling thread sleeps in the kernel until the child ends, so the wall time is exact. A
//! watchdog thread kills the child's whole session when time or memory runs out.

use std::fmt;
use std::io::{self, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::session::Session;

/// Between looks at memory. A process can touch some tens of megabytes in this time, and a look
/// costs well under a hundredth of it.
pub(super) const WATCH_INTERVAL: Duration = Duration::from_millis(20);

/// No planner may fill the disk; the largest real outputs are tens of megabytes.
const LARGEST_FILE_BYTES: libc::rlim_t = 4 << 30;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Limits {
    pub time: Duration,
    /// Resident, and summed over the child and its descendants.
    pub memory_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Ending {
    Exited(i32),
    Signalled(i32),
    OutOfTime,
    OutOfMemory,
    Interrupted,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(code) => write!(f, "exit status {code}"),
            Self::Signalled(signal) => write!(f, "signal {signal}"),
            Self::OutOfTime => f.write_str("out of time"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::Interrupted => f.write_str("interrupted"),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Measured {
    pub ending: Ending,
    pub time: Duration,
    pub peak_bytes: u64,
}

/// Runs `command` to its end, to a limit, or until `interrupted` is set. None of its descendants
/// is alive afterwards.
pub(super) fn run(
    command: &mut Command,
    limits: Limits,
    interrupted: &AtomicBool,
) -> io::Result<Measured> {
    let mark = Session::mark(command);
    std::thread::scope(|scope| {
        // The watchdog starts first, so that its start is no part of the measured time.
        let (sender, receiver) = mpsc::channel();
        let watchdog = scope.spawn(move || watch(&receiver, limits, interrupted));
        let (child, start) = spawn(command)?;
        let session = Session::new(child, mark);
        sender.send((session.clone(), start)).map_err(io::Error::other)?;
        let waited = wait_without_reaping(session.leader());
        let time = start.elapsed();
        drop(sender);
        let (stopped, watched_bytes) = watchdog.join().unwrap_or_default();
        session.kill();
        waited?;
        let (status, reaped_bytes) = reap(session.leader())?;
        let peak_bytes = watched_bytes.max(reaped_bytes);
        let ending = match stopped {
            // A cluster signals every process of a job, so the child may have died of it first.
            _ if interrupted.load(Ordering::Relaxed) => Ending::Interrupted,
            Some(ending) => ending,
            None if time > limits.time => Ending::OutOfTime,
            None if peak_bytes > limits.memory_bytes => Ending::OutOfMemory,
            None => match status.code() {
                Some(code) => Ending::Exited(code),
                None => Ending::Signalled(status.signal().unwrap_or_default()),
            },
        };
        Ok(Measured { ending, time, peak_bytes })
    })
}

/// The child's id and the moment before its `exec`. Forking takes a good part of a
/// millisecond, which is not the planner's time.
fn spawn(command: &mut Command) -> io::Result<(u32, Instant)> {
    let (mut reader, mut writer) = io::pipe()?;
    let before_fork = Instant::now();
    let in_child = move || {
        confine()?;
        writer.write_all(&before_fork.elapsed().as_secs_f64().to_ne_bytes())
    };
    // SAFETY: the closure allocates nothing, and its system calls are safe between fork and exec.
    let child = unsafe { command.pre_exec(in_child) }.spawn()?;
    let mut delay = [0; size_of::<f64>()];
    reader.read_exact(&mut delay)?;
    Ok((child.id(), before_fork + Duration::from_secs_f64(f64::from_ne_bytes(delay))))
}

/// Watches the session that arrives, until the sender is dropped. Returns why it killed the
/// session, if it did, and the most memory that it saw.
fn watch(
    receiver: &Receiver<(Session, Instant)>,
    limits: Limits,
    interrupted: &AtomicBool,
) -> (Option<Ending>, u64) {
    let Ok((session, start)) = receiver.recv() else { return (None, 0) };
    let mut peak_bytes = 0;
    let pause = || WATCH_INTERVAL.min(limits.time.saturating_sub(start.elapsed()));
    while let Err(RecvTimeoutError::Timeout) = receiver.recv_timeout(pause()) {
        peak_bytes = session.resident_bytes().max(peak_bytes);
        let ending = if interrupted.load(Ordering::Relaxed) {
            Ending::Interrupted
        } else if start.elapsed() >= limits.time {
            Ending::OutOfTime
        } else if peak_bytes > limits.memory_bytes {
            Ending::OutOfMemory
        } else {
            continue;
        };
        session.kill();
        return (Some(ending), peak_bytes);
    }
    (None, peak_bytes)
}

/// Runs in the child: a session of its own, no core dump, and no life after its parent's.
fn confine() -> io::Result<()> {
    let limit = |bytes| libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    // SAFETY: plain system calls on valid arguments. A limit that is already lower stays.
    unsafe {
        libc::setrlimit(libc::RLIMIT_CORE, &limit(0));
        libc::setrlimit(libc::RLIMIT_FSIZE, &limit(LARGEST_FILE_BYTES));
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        retrying(|| libc::setsid())
    }
}

/// An unreaped child keeps its id, so killing its session cannot hit a stranger.
fn wait_without_reaping(child: libc::pid_t) -> io::Result<()> {
    // SAFETY: all zeros is a valid `siginfo_t`, and it outlives the call.
    unsafe {
        let mut information = std::mem::zeroed();
        let options = libc::WEXITED | libc::WNOWAIT;
        retrying(|| libc::waitid(libc::P_PID, child as libc::id_t, &mut information, options))
    }
}

/// The child's status, and the peak memory of the largest process among it and those it awaited.
fn reap(child: libc::pid_t) -> io::Result<(ExitStatus, u64)> {
    let unit_bytes = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and both places outlive the call.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        retrying(|| libc::wait4(child, &mut status, 0, &mut usage))?;
        Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * unit_bytes))
    }
}

fn retrying(mut call: impl FnMut() -> libc::c_int) -> io::Result<()> {
    while call() == -1 {
        let why = io::Error::last_os_error();
        if why.kind() != io::ErrorKind::Interrupted {
            return Err(why);
        }
    }
    Ok(())
}
