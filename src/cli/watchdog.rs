//! Hard limits and signals.
//!
//! clingo's grounder cannot be interrupted and a read can block for ever, so nothing here asks the
//! work to stop. It runs on a thread of its own while the main thread watches the clock, the
//! resident memory and the signals, and ends the whole process when one of them says so.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;
use signal_hook::consts::{SIGINT, SIGTERM, SIGXCPU};

use super::{crash, fallback, messages};
use crate::base::memory;
use crate::base::quantity::{parse_memory, parse_time};
use crate::base::stack;
use crate::base::status::Status;

/// The worker's stack gets at most this fraction of a limited address space.
const STACK_SHARE_OF_ADDRESS_SPACE: u64 = 32;
/// The longest wait between looks, which is how late a signal or the time limit can be noticed.
const LONGEST_NAP: Duration = Duration::from_millis(10);
const SHORTEST_NAP: Duration = Duration::from_micros(200);
/// Faster than a kernel hands out pages, so that the memory limit is never overshot by much.
const FASTEST_GROWTH_BYTES_PER_SECOND: f64 = 8e9;
/// A result that is being streamed when time runs out may take this much longer to get out whole.
const STREAMING_GRACE: Duration = Duration::from_millis(100);

#[derive(Args, Clone, Copy)]
pub(super) struct Limits {
    /// Stop after this much wall-clock time, such as 30s, 5m or 1h
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_limit: Option<Duration>,
    /// Stop at this much resident memory, such as 512m or 4g
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory_limit: Option<u64>,
}

static RIGHT_TO_EXIT: Mutex<()> = Mutex::new(());
static STREAMING: AtomicBool = AtomicBool::new(false);

/// Keeps the watchdog from ending the process while the guard lives. Only for what cannot block.
pub(super) fn hold_off() -> MutexGuard<'static, ()> {
    RIGHT_TO_EXIT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says that the result is complete and about to go to a pipe or a terminal, which can block.
pub(super) fn allow_streaming() {
    let _alive = hold_off();
    STREAMING.store(true, Ordering::Relaxed);
}

/// Runs `work`, which ends the process unless a limit or a signal does so first. At most `threads`
/// of its threads run at once.
pub(super) fn supervise(limits: Limits, threads: usize, work: impl FnOnce() + Send + 'static) -> ! {
    let start = Instant::now();
    if threads == 1 || stack::address_space().is_some() {
        share_one_heap();
    }
    let signal = Arc::new(AtomicUsize::new(0));
    for number in [SIGINT, SIGTERM, SIGXCPU] {
        let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
    }
    let look = || {
        let _alive = hold_off();
        obey(signal.load(Ordering::Relaxed) as i32);
        limits.check_time(start).min(limits.check_memory())
    };
    let mut nap = look();
    spawn_with_large_stack(work);
    loop {
        std::thread::sleep(nap);
        nap = look();
    }
}

/// Gives all threads one heap. glibc would give each its own, which costs system calls to set up
/// and to grow, and 64 MB of the address space.
fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` has no preconditions.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

fn spawn_with_large_stack(work: impl FnOnce() + Send + 'static) {
    let bytes = stack::stack_bytes(STACK_SHARE_OF_ADDRESS_SPACE);
    if std::thread::Builder::new().stack_size(bytes).spawn(work).is_err() {
        crash::out_of_memory();
    }
}

fn obey(signal: i32) {
    match signal {
        0 => {}
        SIGXCPU => stop(Status::OutOfTime, "the processor time limit is reached"),
        _ => {
            messages::clear_progress();
            fallback::settle();
            // Dying of the signal, not exiting, is what stops a shell loop around us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }
}

fn stop(status: Status, why: &str) -> ! {
    messages::clear_progress();
    crash::last_words(&format!("error: {why}\n"), status)
}

impl Limits {
    /// Ends the process, or returns how long it is safe not to look again.
    fn check_time(self, start: Instant) -> Duration {
        let Some(mut limit) = self.time_limit else { return LONGEST_NAP };
        if STREAMING.load(Ordering::Relaxed) {
            limit = limit.saturating_add(STREAMING_GRACE);
        }
        match limit.checked_sub(start.elapsed()) {
            Some(left) => left.min(LONGEST_NAP),
            None => stop(Status::OutOfTime, "the time limit is reached"),
        }
    }

    /// As [`Limits::check_time`].
    fn check_memory(self) -> Duration {
        let Some(limit) = self.memory_limit.filter(|_| !STREAMING.load(Ordering::Relaxed)) else {
            return LONGEST_NAP;
        };
        match limit.checked_sub(resident_bytes()) {
            Some(left) => Duration::from_secs_f64(left as f64 / FASTEST_GROWTH_BYTES_PER_SECOND)
                .clamp(SHORTEST_NAP, LONGEST_NAP),
            None => stop(Status::OutOfMemory, "the memory limit is reached"),
        }
    }
}

/// Linux's peak figure starts at the parent's, so the present size is read where there is one.
fn resident_bytes() -> u64 {
    // SAFETY: all zeros make a valid `rusage`.
    memory::resident_bytes("self").unwrap_or_else(|| unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 }
    })
}
