//! The commands, and the arguments that they share.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};

use super::watchdog::Limits;
use super::{bench, check, execute, ff_call, plan, translate};
use crate::base::status::Status;
use crate::engines::options::Options;

const USAGE: &str = "ascplan [plan] DOMAIN PROBLEM [OPTIONS]
       ascplan -o DOMAIN -f PROBLEM [-p DIR] [OPTIONS]
       ascplan <COMMAND> ...";

#[derive(Parser)]
#[command(version, about, override_usage = USAGE, after_help = Status::HELP)]
#[command(args_override_self = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find a plan, check it and print it (the default command)
    Plan(plan::Arguments),
    /// Check anyone's plan
    Validate(check::ValidateArguments),
    /// Ask what is known after a plan
    Query {
        #[command(flatten)]
        query: check::Query,
        #[command(flatten)]
        arguments: check::Arguments,
    },
    /// Carry a plan out, a step at a time
    Execute(execute::Arguments),
    /// Write the task as an action theory, a logic program or plain PDDL
    Translate(translate::Arguments),
    /// Write a task of one of the paper's families, at any size
    Generate(bench::GenerateArguments),
    /// Run a suite of experiments, or the rest of an interrupted one
    Bench(bench::BenchArguments),
    /// Turn the records of a suite into tables and plots
    Report(bench::ReportArguments),
    /// Hold one process of `bench` to its limits
    #[command(hide = true)]
    Keep,
    /// Check a plan for `bench`
    #[command(hide = true)]
    Measure(bench::MeasureArguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

/// The arguments of every command that works on a task.
#[derive(Args, Clone)]
pub(super) struct Common {
    /// A PDDL domain, one PDDL file with the domain and the problem, or an .ack theory
    #[arg(value_hint = ValueHint::FilePath)]
    pub task: PathBuf,
    /// The PDDL problem; it may also come first
    #[arg(value_hint = ValueHint::FilePath)]
    pub problem: Option<PathBuf>,
    /// Which problem, in a file that holds several
    #[arg(long = "problem", value_name = "NAME")]
    pub problem_name: Option<String>,
    /// Print no warnings, progress or statistics
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub limits: Limits,
}

/// What a plan may be, and what it may see.
#[derive(Args, Clone, Copy)]
pub(super) struct Modes {
    /// The plan may have loops
    #[arg(long)]
    loops: bool,
    /// The whole state is seen at the start and after every action
    #[arg(long)]
    observe_all: bool,
    /// Both --loops and --observe-all: fully observable nondeterministic planning
    #[arg(long)]
    fond: bool,
}

impl Modes {
    /// The default options in these modes.
    pub fn options(self) -> Options {
        let (loops, observe_all) = (self.loops || self.fond, self.observe_all || self.fond);
        Options { loops, observe_all, ..Options::default() }
    }
}

impl Arguments {
    /// Exits after `--help`, `--version` or a mistake.
    pub fn from_words(words: Vec<OsString>) -> Self {
        let words = with_command(words)
            .unwrap_or_else(|why| Self::command().error(ErrorKind::InvalidValue, why).exit());
        Self::parse_from(std::iter::once(env!("CARGO_PKG_NAME").into()).chain(words))
    }
}

/// Spells out the two calls that name no command as `plan`.
fn with_command(mut words: Vec<OsString>) -> Result<Vec<OsString>, String> {
    let Some(first) = words.first().map(|word| word.to_string_lossy().into_owned()) else {
        return Ok(words);
    };
    if first == "plan" {
        words.remove(0);
    } else if first == "help" || Command::has_subcommand(&first) {
        return Ok(words);
    }
    if ff_call::recognises(&words) {
        words = ff_call::plan_arguments(words)?;
    } else if ["-h", "--help", "-V", "--version"].contains(&first.as_str()) {
        return Ok(words);
    }
    words.insert(0, "plan".into());
    Ok(words)
}
