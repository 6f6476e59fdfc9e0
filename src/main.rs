//! The `ascplan` program.

#[global_allocator]
static ALLOCATOR: ascplan::cli::Allocator = ascplan::cli::Allocator;

fn main() {
    ascplan::cli::main()
}

/// Rust's runtime turns a closed standard output into one that swallows all, so a lost plan would
/// pass for a delivered one. This runs first, and makes it one that refuses every write.
#[cfg(target_os = "linux")]
#[unsafe(link_section = ".init_array")]
#[used]
static KEEP_OUTPUT_CLOSED: extern "C" fn() = {
    extern "C" fn refuse_writes() {
        // SAFETY: the path is a C string, and the other arguments are plain numbers.
        unsafe {
            if libc::fcntl(libc::STDOUT_FILENO, libc::F_GETFD) == -1 {
                libc::dup2(libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY), libc::STDOUT_FILENO);
            }
        }
    }
    refuse_writes
};
