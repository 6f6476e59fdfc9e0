//! The commands for experiments: `generate`, `bench`, `report`, and the hidden `keep` and `measure`.

use std::io::{IsTerminal, stderr};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use clap::{Args, ValueHint};
use glob::Pattern;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXCPU};

use super::arguments::{Common, Modes};
use super::messages;
use super::output::{Destination, Report};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::status::Status;
use crate::bench::{self, Again, Family, Record, Schedule, Selection, Shape, Shard, Suite};
use crate::check::plan_file::Verdict;

#[derive(Args)]
pub(super) struct GenerateArguments {
    /// The family
    #[arg(ignore_case = true)]
    family: Family,
    /// The family's numbers: the paper's BMT(4,2) is `bmt 4 2`
    #[arg(required = true, value_name = "SIZE")]
    sizes: Vec<usize>,
    /// The folder for domain.pddl and problem.pddl
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
}

pub(super) fn generate(arguments: &GenerateArguments) -> Result<Report> {
    let task = arguments.family.generate(&arguments.sizes)?;
    let files = [(bench::DOMAIN_FILE, task.domain), (bench::PROBLEM_FILE, task.problem)];
    writing_into(Report::new(Status::Success), &arguments.out, files)
}

#[derive(Args)]
pub(super) struct BenchArguments {
    /// The suite, in YAML
    #[arg(value_hint = ValueHint::FilePath)]
    suite: PathBuf,
    /// The folder for the records [default: runs/NAME, for the suite NAME.yaml]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// How many runs go on at once
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Run only share K of N of the instances
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Run only these engines and planners
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Run only the instances with these names, in which * stands for anything
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    instances: Vec<Pattern>,
    /// Measure again the runs that have a record
    #[arg(long, value_name = "WHICH", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "all")]
    again: Option<Again>,
}

pub(super) fn bench(arguments: &BenchArguments) -> Result<Report> {
    let ascplan = super::program().map_err(|why| Error::Internal(why.to_string()))?;
    let suite = Suite::read(&arguments.suite, &ascplan)?;
    for name in suite.planners_not_run() {
        messages::note(format_args!("{name} is not run: a variable that it needs has no value"));
    }
    let by_default = || Path::new("runs").join(arguments.suite.file_stem().unwrap_or_default());
    let folder = arguments.out.clone().unwrap_or_else(by_default);
    let BenchArguments { shard, again, ref only, ref instances, .. } = *arguments;
    let selection = Selection { shard, planners: only, instances, again };
    let interrupted = Arc::new(AtomicBool::new(false));
    let schedule = Schedule::new(&suite, &selection, &folder, &interrupted)?;
    let signal = set_on_signals(&interrupted);

    let (to_do, done_before) = (schedule.to_do(), schedule.done_before());
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} runs in {elapsed}  {wide_msg}");
    let bar =
        ProgressBar::new(to_do as u64).with_style(style.expect("the template is well formed"));
    let outcome = schedule.run(arguments.jobs.get(), &|record| show(record, &bar));
    let made = bar.position();
    bar.finish_and_clear();
    if let signal @ 1.. = signal.load(Ordering::Relaxed) {
        messages::note("interrupted; the same command goes on from here");
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    outcome?;
    let summary = format!("{made} runs made and {done_before} kept, in {}", folder.display());
    Ok(Report::new(Status::Success).with_summary(summary))
}

/// The keeper of one of `bench`'s processes.
pub(super) fn keep() -> Result<Report> {
    let interrupted = Arc::new(AtomicBool::new(false));
    set_on_signals(&interrupted);
    bench::keep(&interrupted)
        .map_err(|why| Error::Usage(format!("only `bench` calls `keep`: {why}")))?;
    Ok(Report::new(Status::Success))
}

/// Has the signals that ask for an end set `interrupted`, and leave their number in the result.
fn set_on_signals(interrupted: &Arc<AtomicBool>) -> Arc<AtomicUsize> {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads.
    let under_nohup = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    };
    let signal = Arc::new(AtomicUsize::new(0));
    for number in [SIGINT, SIGTERM, SIGXCPU].into_iter().chain((!under_nohup).then_some(SIGHUP)) {
        let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
        let _ = signal_hook::flag::register(number, interrupted.clone());
    }
    signal
}

/// On the bar, or where there is no terminal as a line of the log.
fn show(record: &Record, bar: &ProgressBar) {
    let Record { instance, planner, status, seconds, .. } = record;
    let line = format!("{instance} {planner}: {} in {seconds:.3} s", status.word());
    let line = line.replace(char::is_control, " ");
    bar.inc(1);
    if stderr().is_terminal() { bar.set_message(line) } else { messages::note(line) }
}

#[derive(Args)]
pub(super) struct ReportArguments {
    /// Folders that `bench` wrote for one suite
    #[arg(required = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    folders: Vec<PathBuf>,
    /// The folder for the report, which also gets the merged records [default: the first DIR]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
}

pub(super) fn report(arguments: &ReportArguments) -> Result<Report> {
    let out = arguments.out.as_ref().unwrap_or(&arguments.folders[0]);
    let bench::Report { summary, files, merged_own } = bench::report(&arguments.folders, out)?;
    if merged_own {
        messages::note(format_args!("{} has records of its own, which count too", out.display()));
    }
    let written = format!("the report is {}", out.join("report.md").display());
    writing_into(Report::printing(Status::Success, summary).with_summary(written), out, files)
}

#[derive(Args)]
pub(super) struct MeasureArguments {
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    modes: Modes,
    /// The plan
    #[arg(long, value_name = "FILE")]
    plan: PathBuf,
}

/// The harness's check: `validate`, answering with the plan's measures as JSON.
pub(super) fn measure(arguments: &MeasureArguments) -> Result<Report> {
    let task = arguments.common.read_task()?;
    Ok(match task.check_plan_with(&Source::read(&arguments.plan)?, &arguments.modes.options())? {
        Verdict::Invalid(why) => Report::printing(Status::Negative, why),
        Verdict::Valid { plan, theory, .. } => {
            Report::printing(Status::Success, bench::json_line(&Shape::of(&plan, &theory))?)
        }
    })
}

fn writing_into(
    mut report: Report,
    folder: &Path,
    files: impl IntoIterator<Item = (impl AsRef<Path>, String)>,
) -> Result<Report> {
    for (name, text) in files {
        report = report.writing(Destination::inside(folder, name)?, text);
    }
    Ok(report)
}
