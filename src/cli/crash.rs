//! Turns the ways in which a process can crash into exit statuses: a failed allocation, in Rust or
//! in clingo's C++, is 22, and a panic or an abort is 32.

use std::alloc::{GlobalAlloc, Layout, System};

use super::{fallback, messages};
use crate::base::status::Status;

/// The system's allocator, except that failure ends the process with its status, not by aborting.
pub struct Allocator;

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        out_of_memory();
    }
    block
}

#[cold]
pub(super) extern "C" fn out_of_memory() {
    last_words("error: out of memory\n", Status::OutOfMemory)
}

/// Ends the process without allocating.
pub(super) fn last_words(message: &str, status: Status) -> ! {
    // A limit is no error once there is an answer.
    if status != Status::Bug {
        fallback::settle();
    }
    say(message);
    fallback::settle();
    status.exit()
}

/// Writes to standard error, and neither allocates nor locks.
pub(super) fn say(message: &str) {
    // SAFETY: the pointer and the length are those of a live string.
    unsafe { libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len()) };
}

unsafe extern "C" {
    /// C++'s `std::set_new_handler`. clingo does not survive `bad_alloc` everywhere.
    #[link_name = "_ZSt15set_new_handlerPFvvE"]
    safe fn set_new_handler(handler: extern "C" fn()) -> Option<extern "C" fn()>;
}

pub(super) fn install_handlers() {
    set_new_handler(out_of_memory);
    std::panic::set_hook(Box::new(|panic| {
        messages::clear_progress();
        last_words(&format!("internal error: {panic}\n"), Status::Bug)
    }));
    let aborted = || last_words("internal error: aborted\n", Status::Bug);
    // SAFETY: `last_words` makes only calls that are allowed in a signal handler. With SIGXFSZ
    // ignored, a write past `ulimit -f` fails like any other, and is cleaned up after.
    unsafe {
        let _ = signal_hook::low_level::register(libc::SIGABRT, aborted);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}
