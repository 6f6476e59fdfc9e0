//! The processes of one run: a child that leads a session, and all that descend from it.
//!
//! Descendants are found through `/proc`, by their session or by a mark in their environment,
//! which also a daemon that left the session still bears. Without `/proc` only the child's process
//! group is killed, and its memory is known only when it has ended.

use std::process::Command;
use std::time::Duration;

use libc::pid_t;

use crate::base::memory;

const MARK_VARIABLE: &str = "ASCPLAN_RUN";

/// Killing goes on in rounds, since a process may fork meanwhile and a large one dies slowly.
/// One that is stuck in the kernel is given up after these five seconds.
const KILL_ROUNDS: usize = 1000;
const KILL_PAUSE: Duration = Duration::from_millis(5);

#[derive(Clone)]
pub(super) struct Session {
    leader: pid_t,
    /// `ASCPLAN_RUN=` and a random number.
    mark: String,
}

impl Session {
    /// Puts a new mark in the environment of `command`, and returns it.
    pub fn mark(command: &mut Command) -> String {
        let value = format!("{}-{:032x}", std::process::id(), fastrand::u128(..));
        command.env(MARK_VARIABLE, &value);
        format!("{MARK_VARIABLE}={value}")
    }

    pub fn new(leader: u32, mark: String) -> Self {
        Self { leader: leader as pid_t, mark }
    }

    pub fn leader(&self) -> pid_t {
        self.leader
    }

    /// The sum over the session. This is asked often, so it does not look for marks.
    pub fn resident_bytes(&self) -> u64 {
        all_processes().filter(|&id| self.holds(id)).filter_map(memory::resident_bytes).sum()
    }

    /// Kills every process of the run, and waits until they are dead.
    pub fn kill(&self) {
        // SAFETY: signals touch no memory, and each id is that of a process of this run.
        let kill = |id| unsafe { libc::kill(id, libc::SIGKILL) };
        kill(-self.leader);
        for _ in 0..KILL_ROUNDS {
            let members = all_processes().filter(|&id| self.holds(id) || self.marks(id));
            let mut alive = false;
            for id in members {
                kill(id);
                // A zombie has no pages.
                alive |= memory::resident_bytes(id).is_some_and(|bytes| bytes > 0);
            }
            if !alive {
                return;
            }
            std::thread::sleep(KILL_PAUSE);
        }
    }

    fn holds(&self, id: pid_t) -> bool {
        // SAFETY: a plain query.
        unsafe { libc::getsid(id) == self.leader }
    }

    fn marks(&self, id: pid_t) -> bool {
        let environment = std::fs::read(format!("/proc/{id}/environ")).unwrap_or_default();
        environment.split(|&byte| byte == 0).any(|entry| entry == self.mark.as_bytes())
    }
}

fn all_processes() -> impl Iterator<Item = pid_t> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}
