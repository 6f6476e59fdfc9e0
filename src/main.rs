//! The `ascplan` program.

#[global_allocator]
static ALLOCATOR: ascplan::cli::Allocator = ascplan::cli::Allocator;

fn main() {
    ascplan::cli::main()
}
