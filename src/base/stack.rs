//! How large a thread's stack may be. Only the pages that are touched cost memory, but under
//! `ulimit -v` a stack counts in full.

/// Decision diagrams recurse once for each fluent, and input may nest deeply within its limits.
const AMPLE_BYTES: u64 = 256 << 20;

/// The limit on the address space, if there is one.
pub(crate) fn address_space() -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: the pointer is to a live `rlimit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
}

/// An ample stack, but at most one in `parts` of the address space.
pub(crate) fn stack_bytes(parts: u64) -> usize {
    address_space().map_or(AMPLE_BYTES, |space| AMPLE_BYTES.min(space / parts)) as usize
}
