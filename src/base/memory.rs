//! How much memory a process holds.

/// The resident bytes of a process, where Linux's `/proc` tells them.
pub(crate) fn resident_bytes(process: impl std::fmt::Display) -> Option<u64> {
    let sizes = std::fs::read_to_string(format!("/proc/{process}/statm")).ok()?;
    let pages: u64 = sizes.split(' ').nth(1)?.parse().ok()?;
    // SAFETY: `sysconf` has no preconditions.
    Some(pages * unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64)
}
