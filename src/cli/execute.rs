//! `ascplan execute`: the one command that writes as it goes.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueHint};

use super::arguments::{Common, Modes};
use super::output::{Destination, Report};
use super::{messages, plan};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::status::Status;
use crate::check::plan_file::Verdict;
use crate::engines::options::{Engine, Options, Outcome};
use crate::engines::portfolio::solve;
use crate::execute::{Run, Senses, Simulation, StepError, Turn, split_atoms};
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Literal, Theory};

/// No line is longer than a file may be.
const LONGEST_LINE: u64 = 64 << 20;

#[derive(Args)]
pub(super) struct Arguments {
    /// Check this plan and follow it, instead of planning
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "online")]
    plan: Option<PathBuf>,
    /// Build no whole plan: choose only the next steps, from what is known so far
    #[arg(long)]
    online: bool,
    /// Read nothing: act in the problem's :hidden world, or in one drawn with the seed
    #[arg(long)]
    simulate: bool,
    #[command(flatten)]
    modes: Modes,
    /// The planning algorithm
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Seed the simulated world and its outcomes
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    pub common: Common,
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    let start = Instant::now();
    // The seed picks the world alone, so that all worlds meet the same plan.
    let options = Options { engine: arguments.engine, ..arguments.modes.options() };
    options.check()?;
    if arguments.online && options.engine == Engine::Paper {
        return Err(Error::Usage("the paper's program cannot plan online".into()));
    }
    let task = arguments.common.read_task()?;
    let (theory, plan) = match &arguments.plan {
        Some(path) => match task.check_plan_with(&Source::read(path)?, &options)? {
            Verdict::Valid { plan, theory } => (&*Box::leak(theory), Some(plan)),
            Verdict::Invalid(why) => {
                return Ok(failure(Status::Negative, &format!("invalid plan: {why}")));
            }
        },
        None => (&*Box::leak(Box::new(task.theory()?)), None),
    };
    let senses = Senses::new(task, theory, options.observe_all)?;
    let stratified = theory.stratified();
    let world = match arguments.simulate {
        true => Some(Simulation::new(
            &stratified,
            senses.hidden()?.as_deref(),
            &options,
            arguments.seed,
        )?),
        false => None,
    };
    let plan = match plan {
        None if !arguments.online => {
            messages::show_progress(&options.progress);
            match solve(theory, &options)? {
                Outcome::Plan(plan) => Some(plan),
                outcome => return Ok(plan::no_plan(&outcome, task, theory, &options, start)),
            }
        }
        given => given,
    };
    messages::clear_progress();
    let output = Destination::StandardOutput.stream()?;
    let session = Session { theory, senses, world, output, steps: 0 };
    session.carry_out(&stratified, plan.as_ref(), &options, start)
}

/// The end of a run that says why even under `--quiet`.
fn failure(status: Status, why: &str) -> Report {
    messages::always(why);
    Report::new(status)
}

struct Session<'a> {
    theory: &'a Theory,
    senses: Senses<'a>,
    /// If there is none, observations are read.
    world: Option<Simulation<'a>>,
    output: File,
    steps: usize,
}

impl Session<'_> {
    fn carry_out(
        mut self,
        theory: &Theory,
        plan: Option<&Plan>,
        options: &Options,
        start: Instant,
    ) -> Result<Report> {
        let mut run = Run::new(theory, plan, options);
        loop {
            let action = match run.next()? {
                Turn::Look => None,
                Turn::Act(action) => Some(action),
                Turn::Goal => {
                    let seconds = start.elapsed().as_secs_f64();
                    let summary = format!("goal reached {}, {seconds:.3} s", self.so_far());
                    return Ok(
                        Report::printing(Status::Success, "; goal reached\n").with_summary(summary)
                    );
                }
                Turn::DeadEnd => {
                    let why = "no safe action leads on to the goal";
                    let why = format!("dead end {}: {why}", self.so_far());
                    return Ok(failure(Status::NoPlanWithinBounds, &why));
                }
            };
            if let Some(action) = action {
                self.steps += 1;
                self.print(&self.theory.action(action).name)?;
            }
            match self.observation(action).and_then(|observed| run.observe(&observed)) {
                Ok(()) => {}
                Err(StepError::Other(Error::Input(why))) => {
                    return Err(Error::input(format!("{}: {why}", self.place(action))));
                }
                Err(StepError::Other(error)) => return Err(error),
                Err(why) => {
                    let why = format!("error: {}: {why}", self.place(action));
                    return Ok(failure(Status::Negative, &why));
                }
            }
        }
    }

    fn so_far(&self) -> String {
        format!("after {} step{}", self.steps, if self.steps == 1 { "" } else { "s" })
    }

    fn place(&self, action: Option<ActionId>) -> String {
        match action {
            Some(action) => format!("step {}, {}", self.steps, self.theory.action(action).name),
            None => "step 0, the first state".into(),
        }
    }

    /// A simulation whose reader has gone away, as `head` does, has nothing more to do.
    fn print(&self, line: &str) -> Result<()> {
        match (&self.output).write_all(format!("{line}\n").as_bytes()) {
            Err(why) if why.kind() == ErrorKind::BrokenPipe && self.world.is_some() => {
                Status::Success.exit()
            }
            written => {
                written.map_err(|why| Error::input(format!("cannot write standard output: {why}")))
            }
        }
    }

    fn observation(&mut self, action: Option<ActionId>) -> Result<Vec<Literal>, StepError> {
        let Some(world) = &mut self.world else { return self.ask(action) };
        let observed = world.step(action)?;
        if !observed.is_empty() {
            let seen = observed.iter().filter(|literal| literal.is_positive());
            let seen = Vec::from_iter(seen.map(|&literal| self.theory.literal_name(literal)));
            let seen = if seen.is_empty() { "nothing".into() } else { seen.join(" ") };
            self.print(&format!("; observed {seen}"))?;
        }
        Ok(observed)
    }

    /// A person is told what to type, and asked again after a mistake.
    fn ask(&self, action: Option<ActionId>) -> Result<Vec<Literal>, StepError> {
        let is_person = io::stdin().is_terminal();
        loop {
            if is_person {
                let _ = write!(io::stderr(), "{}\n> ", self.senses.request(action));
            }
            let line = read_line()?;
            let atoms = split_atoms(line.text()).map_err(StepError::from);
            match atoms.and_then(|atoms| self.senses.read(action, &atoms)) {
                Err(StepError::Other(mistake @ Error::Input(_))) if is_person => {
                    messages::error(&mistake);
                }
                answer => return answer,
            }
        }
    }
}

fn read_line() -> Result<Source> {
    let mut line = Vec::new();
    match io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line) {
        Ok(0) => Err(Error::input(
            "end of input, where an observation was expected; an empty line says that no atom is true",
        )),
        Ok(length) if length as u64 == LONGEST_LINE => Err(Error::input("the line is too long")),
        Ok(_) => Ok(Source::decoded("standard input", &line)),
        Err(why) => Err(Error::input(format!("cannot read standard input: {why}"))),
    }
}
