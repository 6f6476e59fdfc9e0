//! `ascplan plan`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueHint};

use super::arguments::{Common, Modes};
use super::messages;
use super::output::{Destination, Report};
use crate::base::error::Result;
use crate::base::status::Status;
use crate::engines::options::{Engine, Options, Outcome};
use crate::engines::portfolio::solve;
use crate::formats::plans::Format;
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
    /// How to write the plan
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write the plan to FILE, all at once, instead of standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plan_file: Option<PathBuf>,
    /// Race the engines on N threads; with one, the same call gives the same plan
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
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

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let start = Instant::now();
    let options = arguments.options();
    let destination = Destination::new(arguments.plan_file.as_deref())?;
    messages::show_progress(&options.progress);
    let task = arguments.common.read_task()?;
    let theory = &*Box::leak(Box::new(task.theory()?));
    let (report, summary) = match solve(theory, &options)? {
        Outcome::Plan(plan) => {
            let text = plan.write(theory, arguments.format)?;
            (
                Report::new(Status::Success).writing(destination, text),
                format!("plan: {}", shape(&plan, theory)),
            )
        }
        Outcome::Unsolvable => {
            let patience = start.elapsed().max(std::time::Duration::from_millis(900));
            task.explain(theory, &options, patience).iter().for_each(messages::note);
            (Report::new(Status::Unsolvable), "no plan exists".into())
        }
        Outcome::NoPlanWithinBounds => {
            (Report::new(Status::NoPlanWithinBounds), format!("no plan{}", restrictions(&options)))
        }
    };
    let by = options.progress.strategy().map(|name| format!(", by {name}")).unwrap_or_default();
    Ok(report.with_summary(format!("{summary}, {:.3} s{by}", start.elapsed().as_secs_f64())))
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

/// The options that may have kept a plan from being found.
fn restrictions(options: &Options) -> String {
    let restrictions = [
        options.height.map(|height| format!(" within height {height}")),
        options.width.map(|width| format!(" within width {width}")),
        options.conformant.then(|| " without sensing".into()),
        (options.engine == Engine::Paper).then(|| " in the 0-approximation".into()),
    ];
    restrictions.into_iter().flatten().collect::<Vec<_>>().join(" and")
}
