//! The `ascplan` program.

fn main() -> std::process::ExitCode {
    ascplan::cli::main()
}
