//! The commands for experiments: `generate`, `bench`, `report`, and the hidden `measure`.

use std::io::{IsTerminal, stderr};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXCPU};

use super::arguments::Common;
use super::messages;
use super::output::{Destination, Report};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::status::Status;
use crate::bench::{self, Family, Record, Schedule, Selection, Shape, Shard, Suite};
use crate::check::plan_file::Verdict;

#[derive(Args)]
pub(super) struct GenerateArguments {
    /// The family
    #[arg(ignore_case = true)]
    family: Family,
    /// The numbers in the paper's brackets: BMT(4,2) is `bmt 4 2`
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
    /// Measure again the runs that have a record
    #[arg(long)]
    again: bool,
}

pub(super) fn bench(arguments: &BenchArguments) -> Result<Report> {
    let ascplan = std::env::current_exe().map_err(|why| Error::Internal(why.to_string()))?;
    let suite = Suite::read(&arguments.suite, &ascplan)?;
    for name in suite.planners_not_run() {
        messages::note(format_args!("{name} is not run: a variable that it needs has no value"));
    }
    let by_default = || Path::new("runs").join(arguments.suite.file_stem().unwrap_or_default());
    let folder = arguments.out.clone().unwrap_or_else(by_default);
    let selection =
        Selection { shard: arguments.shard, planners: &arguments.only, again: arguments.again };
    let (interrupted, signal) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
    let schedule = Schedule::new(&suite, &selection, &folder, &interrupted)?;
    for number in [SIGINT, SIGTERM, SIGHUP, SIGXCPU] {
        let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
        let _ = signal_hook::flag::register(number, interrupted.clone());
    }

    let (to_do, done_before) = (schedule.to_do(), schedule.done_before());
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} runs in {elapsed}  {wide_msg}");
    let bar =
        ProgressBar::new(to_do as u64).with_style(style.expect("the template is well formed"));
    let outcome = schedule.run(arguments.jobs.get(), &|record| show(record, &bar));
    bar.finish_and_clear();
    if let signal @ 1.. = signal.load(Ordering::Relaxed) {
        messages::note("interrupted; the same command goes on from here");
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    outcome?;
    let summary = format!("{to_do} runs made and {done_before} kept, in {}", folder.display());
    Ok(Report::new(Status::Success).with_summary(summary))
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
    let bench::Report { summary, mut files, data } = bench::report(&arguments.folders)?;
    let out = arguments.out.as_ref().unwrap_or(&arguments.folders[0]);
    // Records that a run may still be appending to are never replaced.
    let real = |folder: &PathBuf| folder.canonicalize().ok();
    if !arguments.folders.iter().any(|folder| real(folder) == real(out)) {
        files.extend(data);
    }
    let written = format!("the report is {}", out.join("report.md").display());
    writing_into(Report::printing(Status::Success, summary).with_summary(written), out, files)
}

#[derive(Args)]
pub(super) struct MeasureArguments {
    #[command(flatten)]
    pub common: Common,
    /// The plan
    #[arg(long, value_name = "FILE")]
    plan: PathBuf,
}

/// The harness's check: `validate`, answering with the plan's height, width and size as JSON.
pub(super) fn measure(arguments: &MeasureArguments) -> Result<Report> {
    let task = arguments.common.read_task()?;
    Ok(match task.check_plan(&Source::read(&arguments.plan)?)? {
        Verdict::Invalid(why) => Report::printing(Status::Negative, why),
        Verdict::Valid { plan, .. } => {
            Report::printing(Status::Success, bench::json_line(&Shape::of(&plan))?)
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
