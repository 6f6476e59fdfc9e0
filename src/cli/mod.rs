//! The command line: the only code that prints or exits.
//!
//! A command computes its whole `Report` before anything is written, on a worker thread that the
//! main thread watches. So a limit or a signal can end the process at any moment without leaving
//! half a result.

mod arguments;
mod bench;
mod check;
mod crash;
mod execute;
mod fallback;
mod ff_call;
mod messages;
mod output;
mod plan;
mod translate;
mod watchdog;

pub use crash::Allocator;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;

use clap::CommandFactory;

use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::status::Status;
use crate::formats::task::Task;
use crate::model::theory::Theory;
use arguments::{Arguments, Command, Common};
use output::Report;

/// Runs the program on the process's arguments.
pub fn main() -> ! {
    run(std::env::args_os().skip(1).collect())
}

/// Runs the program on `words`, in a process that is not `program` itself, such as an interpreter.
pub fn main_with(program: PathBuf, words: Vec<OsString>) -> ! {
    PROGRAM.get_or_init(|| program);
    run(words)
}

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// The file that starts this program anew.
fn program() -> std::io::Result<PathBuf> {
    PROGRAM.get().cloned().map_or_else(std::env::current_exe, Ok)
}

fn run(words: Vec<OsString>) -> ! {
    crash::install_handlers();
    match Arguments::from_words(words).command {
        Command::Plan(arguments) => {
            run_on_threads(arguments.common.clone(), arguments.threads.get(), || {
                plan::run(arguments)
            })
        }
        Command::Validate(call) => {
            run_on_task(call.arguments.common.clone(), || check::validate(call))
        }
        Command::Query { query, arguments } => {
            run_on_task(arguments.common.clone(), || check::query(arguments, query))
        }
        Command::Execute(arguments) => {
            run_on_task(arguments.common.clone(), || execute::run(arguments))
        }
        Command::Translate(arguments) => {
            run_on_task(arguments.common.clone(), || translate::run(arguments))
        }
        Command::Generate(arguments) => output::finish(bench::generate(&arguments)),
        Command::Bench(arguments) => output::finish(bench::bench(&arguments)),
        Command::Report(arguments) => output::finish(bench::report(&arguments)),
        Command::Keep => output::finish(bench::keep()),
        Command::Measure(arguments) => {
            run_on_task(arguments.common.clone(), move || bench::measure(&arguments))
        }
        Command::Completions { shell } => output::finish(Ok(completions(shell))),
    }
}

fn run_on_task(common: Common, command: impl FnOnce() -> Result<Report> + Send + 'static) -> ! {
    run_on_threads(common, 1, command)
}

fn run_on_threads(
    common: Common,
    threads: usize,
    command: impl FnOnce() -> Result<Report> + Send + 'static,
) -> ! {
    messages::set_quiet(common.quiet);
    watchdog::supervise(common.limits, threads, || output::finish(command()))
}

impl Common {
    /// Reads the task and shows its warnings. It is never freed: the process ends with the command,
    /// and taking a large structure apart would only delay the answer.
    fn read_task(&self) -> Result<&'static Task> {
        let paths = std::iter::once(&self.task).chain(&self.problem);
        let sources = paths.map(|path| Source::read(path)).collect::<Result<Vec<_>>>()?;
        let task = Box::leak(Box::new(match &self.problem_name {
            Some(name) => Task::parse_problem(&sources, name)?,
            None => Task::parse(&sources)?,
        }));
        task.warnings().iter().for_each(messages::warning);
        Ok(task)
    }

    fn ground_task(&self) -> Result<&'static Theory> {
        Ok(Box::leak(Box::new(self.read_task()?.theory()?)))
    }
}

fn completions(shell: clap_complete::Shell) -> Report {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
    Report::printing(Status::Success, String::from_utf8_lossy(&script))
}
