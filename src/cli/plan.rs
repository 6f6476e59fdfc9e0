//! `ascplan plan`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};

use super::arguments::{Common, Modes};
use super::output::{Destination, Report};
use super::{fallback, messages};
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::engines::anytime::improve;
use crate::engines::options::{Engine, Options, Outcome};
use crate::engines::portfolio::solve;
use crate::formats::plans::Format;
use crate::formats::task::Task;
use crate::model::plan::Plan;
use crate::model::theory::Theory;

#[derive(Args)]
pub(super) struct Arguments {
    /// The planning algorithm
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Allow at most H actions on any path
    #[arg(long, value_name = "H")]
    height: Option<usize>,
    /// Allow at most W leaves in the unfolded tree
    #[arg(long, value_name = "W")]
    width: Option<NonZeroUsize>,
    /// Find a plan of least height, and prove it
    #[arg(long)]
    optimal: bool,
    /// Use no sensing
    #[arg(long)]
    conformant: bool,
    /// Find a conformant plan in steps whose actions work in any order
    #[arg(long)]
    concurrent: bool,
    #[command(flatten)]
    modes: Modes,
    /// Keep looking for a cheaper plan until a limit, a signal or a proof that there is none
    #[arg(long)]
    anytime: bool,
    /// Write `ff` as Contingent-FF's tree, even for a task without sensing
    #[arg(long, hide = true)]
    ff_tree: bool,
    /// How to write the plan
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write the plan to FILE, all at once, instead of standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plan_file: Option<PathBuf>,
    /// Race the engines on N threads; with one, the same call gives the same plan
    #[arg(long, value_name = "N", default_value = "1")]
    pub threads: NonZeroUsize,
    /// Seed the random choices
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    pub common: Common,
}

impl Arguments {
    fn options(&self) -> Options {
        Options {
            engine: self.engine,
            height: self.height,
            width: self.width.map(NonZeroUsize::get),
            optimal: self.optimal,
            conformant: self.conformant || self.concurrent,
            concurrent: self.concurrent,
            threads: self.threads.get(),
            seed: self.seed,
            ..self.modes.options()
        }
    }
}

/// A reason for "no plan" is sought for as long as the proof took, or this long, which with its
/// printing stays under a second.
const LEAST_PATIENCE: Duration = Duration::from_millis(850);

/// One call of `plan`, once its task is read.
struct Call {
    arguments: Arguments,
    options: Options,
    destination: Destination,
    theory: &'static Theory,
    start: Instant,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let start = Instant::now();
    let options = arguments.options();
    options.check()?;
    let destination = Destination::new(arguments.plan_file.as_deref())?;
    messages::show_progress(&options.progress);
    let task = arguments.common.read_task()?;
    let theory = Box::leak(Box::new(task.theory()?));
    let call = Call { arguments, options, destination, theory, start };
    match solve(call.theory, &call.options)? {
        Outcome::Plan(plan) => call.deliver(&plan),
        outcome => Ok(no_plan(&outcome, task, call.theory, &call.options, start)),
    }
}

/// The time since `start`, and the strategy that has answered.
fn when(start: Instant, options: &Options) -> String {
    let by = options.progress.strategy().map(|name| format!(", by {name}"));
    format!("{:.3} s{}", start.elapsed().as_secs_f64(), by.unwrap_or_default())
}

/// The report of an outcome that is no plan. After a proof the status is 11, whatever ends the
/// process.
pub(super) fn no_plan(
    outcome: &Outcome,
    task: &Task,
    theory: &Theory,
    options: &Options,
    start: Instant,
) -> Report {
    if !matches!(outcome, Outcome::Unsolvable) {
        let summary = format!("no plan{}, {}", restrictions(theory, options), when(start, options));
        return Report::new(Status::NoPlanWithinBounds).with_summary(summary);
    }
    let summary = format!("no plan exists, {}", when(start, options));
    fallback::keep_verdict(Status::Unsolvable, &summary);
    if !messages::is_quiet() {
        let patience = start.elapsed().max(LEAST_PATIENCE);
        task.explain(theory, options, patience).iter().for_each(messages::note);
    }
    Report::new(Status::Unsolvable).with_summary(summary)
}

/// What may have kept a plan from being found.
fn restrictions(theory: &Theory, options: &Options) -> String {
    let restrictions = [
        options.height.map(|height| format!(" within height {height}")),
        options.width.map(|width| format!(" within width {width}")),
        options.conformant.then(|| " without sensing".into()),
        (options.engine == Engine::Paper).then(|| " in the 0-approximation".into()),
        theory.was_durative.then(|| " without overlapping durative actions".into()),
    ];
    restrictions.into_iter().flatten().collect::<Vec<_>>().join(" and")
}

impl Call {
    fn text(&self, plan: &Plan) -> Result<String> {
        match self.arguments.format {
            Format::Ff if self.arguments.ff_tree => plan.write_ff_tree(self.theory),
            format => plan.write(self.theory, format),
        }
    }

    fn deliver(self, plan: &Plan) -> Result<Report> {
        let text = self.text(plan)?;
        if self.options.optimal && self.options.engine == Engine::Paper {
            messages::note(
                "note: the height is the least only within the 0-approximation; other engines may find a lower plan",
            );
        }
        if self.arguments.anytime {
            return self.keep_improving(plan, text);
        }
        let summary =
            format!("plan: {}, {}", shape(plan, self.theory), when(self.start, &self.options));
        Ok(Report::new(Status::Success).writing(self.destination, text).with_summary(summary))
    }

    fn keep_improving(&self, plan: &Plan, text: String) -> Result<Report> {
        let keep = |plan: &Plan, text| {
            let (shape, when) = (shape(plan, self.theory), when(self.start, &self.options));
            fallback::keep(&self.destination, text, &format!("plan: {shape}, {when}"))?;
            messages::gain(&shape, &when);
            Ok(())
        };
        keep(plan, text)?;
        let found = |better: &Plan| {
            if let Err(error) = self.text(better).and_then(|text| keep(better, text)) {
                messages::always(format_args!("warning: a better plan is left out: {error}"));
            }
        };
        match improve(self.theory, plan, &self.options, found) {
            Ok(true) => messages::note("no plan is better"),
            Ok(false) | Err(Error::Memory) => {}
            Err(error) => messages::error(&error),
        }
        messages::clear_progress();
        fallback::settle();
        Err(Error::Internal("the best plan is lost".into()))
    }
}

/// A plan's measures, for a line of statistics.
pub(super) fn shape(plan: &Plan, theory: &Theory) -> String {
    let Some(cost) = plan.cost(theory) else { return format!("size {}, with loops", plan.size()) };
    let cost = theory.cost_decimals.map(|_| format!(", cost {cost}")).unwrap_or_default();
    let at_least = if plan.width() == u128::MAX { "at least " } else { "" };
    format!(
        "size {}, height {}, width {at_least}{}{cost}",
        plan.size(),
        plan.height(),
        plan.width()
    )
}
