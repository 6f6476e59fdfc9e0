//! `ascplan validate` and `ascplan query`: questions about a plan in a file.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::arguments::{Common, Modes};
use super::messages;
use super::output::Report;
use super::plan::shape;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::status::Status;
use crate::check::semantics;
use crate::check::validate as worlds;
use crate::formats::plans::{self, Reading};
use crate::model::plan::Mode;

#[derive(Clone, Copy, Default, ValueEnum)]
enum Semantics {
    /// Possible worlds; exact
    #[default]
    Worlds,
    /// The 0-approximation
    Approx,
}

#[derive(Args)]
pub(super) struct Arguments {
    /// The plan, as text, json, ipc or ff, or as T0, T1, POND or CPOR print it
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plan: PathBuf,
    /// What the agent is taken to know
    #[arg(long, value_enum, default_value_t)]
    semantics: Semantics,
    /// Show the a-states of the 0-approximation along the plan, on standard error
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct ValidateArguments {
    #[command(flatten)]
    modes: Modes,
    #[command(flatten)]
    pub arguments: Arguments,
}

#[derive(Args)]
#[group(id = "question", required = true, multiple = false)]
pub(super) struct Query {
    /// Is this PDDL formula known to hold after the plan?
    #[arg(long, value_name = "FORMULA")]
    knows: Option<String>,
    /// Is the value of this PDDL formula known after the plan?
    #[arg(long, value_name = "FORMULA")]
    whether: Option<String>,
}

impl Arguments {
    fn read(&self, mode: Mode, query: Option<&Source>) -> Result<&'static Reading> {
        if mode != Mode::default() && (self.trace || matches!(self.semantics, Semantics::Approx)) {
            return Err(Error::unsupported(
                "the 0-approximation has no loops and no full observation",
            ));
        }
        let task = self.common.read_task()?;
        let reading =
            Box::leak(Box::new(plans::read(mode, task, &Source::read(&self.plan)?, query)?));
        if let (true, Ok(plan)) = (self.trace, &reading.plan) {
            messages::always(semantics::trace(&reading.theory, plan)?);
        }
        Ok(reading)
    }
}

pub(super) fn validate(
    ValidateArguments { modes, arguments }: ValidateArguments,
) -> Result<Report> {
    let invalid = |why: &str| Report::printing(Status::Negative, format!("invalid: {why}\n"));
    let Reading { theory, plan, .. } = arguments.read(modes.options().mode(), None)?;
    let plan = match plan {
        Ok(plan) => plan,
        Err(misfit) => return Ok(invalid(misfit)),
    };
    let failure = match arguments.semantics {
        Semantics::Worlds => worlds::validate(theory, plan)?.map(|why| why.to_string()),
        Semantics::Approx => semantics::validate_approx(theory, plan)?,
    };
    let report = failure.map_or(Report::printing(Status::Success, "valid\n"), |why| invalid(&why));
    Ok(report.with_summary(format!("plan: {}", shape(plan, theory))))
}

pub(super) fn query(arguments: Arguments, query: Query) -> Result<Report> {
    let source = match (&query.knows, &query.whether) {
        (Some(formula), _) => Source::new("--knows", formula),
        (None, formula) => Source::new("--whether", formula.as_deref().unwrap_or_default()),
    };
    let no = Report::printing(Status::Negative, "no\n");
    let Reading { theory, plan, query: formula } =
        arguments.read(Mode::default(), Some(&source))?;
    let formula = formula.as_ref().expect("a query was given");
    let plan = match plan {
        Ok(plan) => plan,
        Err(misfit) => return Ok(no.with_summary(format!("invalid plan: {misfit}"))),
    };
    let known = match (arguments.semantics, query.knows.is_some()) {
        (Semantics::Worlds, true) => worlds::knows(theory, plan, formula)?,
        (Semantics::Worlds, false) => worlds::knows_whether(theory, plan, formula)?,
        (Semantics::Approx, true) => semantics::knows(theory, plan, formula)?,
        (Semantics::Approx, false) => semantics::knows_whether(theory, plan, formula)?,
    };
    Ok(if known { Report::printing(Status::Success, "yes\n") } else { no })
}
