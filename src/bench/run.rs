//! One run: prepare the input, time the planner, check its plan. Only the middle step is timed.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::files::{self, cannot};
use super::keeper;
use super::process::{Ending, Limits, Measured};
use super::record::{Shape, Status};
use super::scratch::{DOMAIN_FILE, PLAN_FILE, PROBLEM_FILE, Scratch};
use super::suite::{Input, Instance, Launch, Planner, Suite, Word};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::status::Status as Exit;
use crate::formats::writer::respell;

/// Preparing and checking get the suite's limits, but at least these, so that a tight limit on
/// the planners does not turn good plans into unchecked ones.
const LEAST_UNTIMED_LIMITS: Limits =
    Limits { time: Duration::from_secs(60), memory_bytes: 2 << 30 };

const TRANSLATED_FOLDER: &str = "translated";

/// What a run came to.
pub(super) struct Conclusion {
    pub status: Status,
    pub plan: Option<Shape>,
    pub claimed_size: Option<usize>,
    pub strategy: Option<String>,
    pub input_bytes: Option<u64>,
    pub detail: Option<String>,
    pub time: Duration,
    pub peak_bytes: u64,
    /// What was printed, unless the plan is valid. It may hold paths, so it is no part of a record.
    pub log: String,
}

/// Why a run has no valid plan.
struct Setback(Status, Option<String>);

impl Setback {
    fn new(status: Status, detail: impl Into<String>) -> Self {
        Self(status, Some(detail.into()))
    }
}

/// The task as the planner gets it.
struct Prepared {
    /// In the working folder.
    names: Vec<String>,
    /// What the plan is checked against.
    reference: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub suite: &'a Suite,
    pub instance: &'a Instance,
    pub planner: &'a Planner,
    pub launch: &'a Launch,
    pub interrupted: &'a AtomicBool,
}

impl Run<'_> {
    /// An error means that the harness cannot go on, and says nothing about the planner.
    pub fn perform(&self) -> Result<Conclusion> {
        let scratch = Scratch::new()?;
        let task = match self.prepare(&scratch)? {
            Ok(task) => task,
            Err(setback) => return Ok(conclude(Err(setback), None, scratch.log())),
        };
        let input_bytes = Some(scratch.size(&task.names));
        let mut command = self.command(&self.launch.command, &task, &scratch);
        command.args(self.extra_arguments());
        let measured = self.measure(&command, self.suite.limits, &scratch)?;
        let strategy = strategy(&scratch.errors()).filter(|_| !self.planner.column.peer);
        let (mut log, mut claimed_size) = (scratch.log(), None);
        let verdict = match (self.answer(measured.ending, &scratch), &self.launch.claims.size_after)
        {
            (Err(setback), _) => Err(setback),
            (Ok(answer), Some(mark)) => {
                claimed_size = number_after(mark, &answer);
                Err(Setback(Status::Unchecked, None))
            }
            (Ok(answer), None) => {
                let verdict = self.check(&answer, measured.ending, &task, &scratch)?;
                log += &scratch.log();
                verdict
            }
        };
        let conclusion = conclude(verdict, Some(measured), log);
        Ok(Conclusion { claimed_size, strategy, input_bytes, ..conclusion })
    }

    pub fn extra_arguments(&self) -> &[String] {
        self.instance.arguments.get(&self.planner.column.name).map_or(&[], Vec::as_slice)
    }

    fn prepare(&self, scratch: &Scratch) -> Result<Result<Prepared, Setback>> {
        let failed =
            |step, ending: Ending| Setback::new(Status::Failed, format!("{step}: {ending}"));
        let mut reference = self.instance.files.clone();
        let pair = |folder: PathBuf| vec![folder.join(DOMAIN_FILE), folder.join(PROBLEM_FILE)];
        let mut given = reference.clone();
        match self.launch.input {
            Input::AsWritten => {}
            Input::Respelled(dialect) => {
                let sources: Result<Vec<_>> =
                    reference.iter().map(|file| Source::read(file)).collect();
                let [domain, problem] = match sources.and_then(|read| respell(&read, dialect)) {
                    Ok(texts) => texts,
                    Err(why) => {
                        scratch.note(&why.to_string())?;
                        return Ok(Err(Setback::new(Status::Failed, "respelling: refused")));
                    }
                };
                let folder = scratch.outside(TRANSLATED_FOLDER);
                files::write(&folder, DOMAIN_FILE, &domain)?;
                files::write(&folder, PROBLEM_FILE, &problem)?;
                given = pair(folder);
            }
            Input::Translated(dialect) => {
                let folder = scratch.outside(TRANSLATED_FOLDER);
                let mut command = self.ascplan("translate", &reference, scratch);
                command.args(["--to", "pddl", "--dialect", dialect, "--out"]).arg(&folder);
                if let Err(ending) = self.untimed(&command, scratch)? {
                    return Ok(Err(failed("translation", ending)));
                }
                reference = pair(folder);
                given.clone_from(&reference);
            }
        }
        let task = Prepared { names: scratch.copy_in(&given)?, reference };
        for words in &self.launch.prepare {
            if let Err(ending) = self.untimed(&self.command(words, &task, scratch), scratch)? {
                return Ok(Err(failed("preparation", ending)));
            }
        }
        Ok(Ok(task))
    }

    /// The text that should hold a plan.
    fn answer(&self, ending: Ending, scratch: &Scratch) -> Result<String, Setback> {
        match ending {
            Ending::Exited(_) | Ending::Signalled(_) => {}
            Ending::OutOfMemory => return Err(Setback(Status::Memory, None)),
            Ending::OutOfTime | Ending::Interrupted => return Err(Setback(Status::Timeout, None)),
        }
        let answer = scratch.answer(self.launch.plan_file.as_deref());
        // A plan that is not read may as well be announced on standard error.
        let errors = self.launch.claims.size_after.as_ref().map(|_| scratch.errors());
        let says = |mark: &String| answer.iter().chain(&errors).any(|text| text.contains(mark));
        let is_announced = self.launch.success.as_ref().map(says);
        if is_announced != Some(true) && !self.launch.claims.refusals.is_empty() {
            let (log, mut refusals) = (scratch.log(), self.launch.claims.refusals.iter());
            if let Some(&(_, status)) = refusals.find(|(mark, _)| log.contains(mark)) {
                return Err(Setback(status, None));
            }
        }
        if ending != Ending::Exited(0) && is_announced.is_none() {
            return Err(match meaning(ending).filter(|_| !self.planner.column.peer) {
                Some(status) => Setback(status, None),
                None => Setback::new(Status::Failed, ending.to_string()),
            });
        }
        let answer = answer.filter(|_| is_announced != Some(false));
        let answer =
            answer.ok_or_else(|| Setback::new(Status::Failed, format!("no plan; {ending}")))?;
        Ok(match self.launch.input {
            Input::Respelled(dialect) => dialect.restore_names(answer),
            Input::AsWritten | Input::Translated(_) => answer,
        })
    }

    fn check(
        &self,
        answer: &str,
        planner_ending: Ending,
        task: &Prepared,
        scratch: &Scratch,
    ) -> Result<Result<Shape, Setback>> {
        let plan_file = scratch.outside(PLAN_FILE);
        std::fs::write(&plan_file, answer).map_err(cannot("write", &plan_file))?;
        let mut command = self.ascplan("measure", &task.reference, scratch);
        command.args(self.suite.check_flags(&self.engine_arguments()));
        let Err(ending) = self.untimed(command.arg("--plan").arg(plan_file), scratch)? else {
            let shape = serde_json::from_str(&scratch.answer(None).unwrap_or_default());
            return shape.map(Ok).map_err(|why| Error::Internal(format!("measure: {why}")));
        };
        Ok(Err(self.rejection(answer, planner_ending, ending)))
    }

    /// Another planner's flags may mean anything, so it has none here.
    fn engine_arguments(&self) -> Vec<&str> {
        let own = self.launch.command.iter().filter_map(|word| match word {
            Word::Text(text) => Some(text),
            Word::Task => None,
        });
        let all = own.chain(self.extra_arguments()).map(String::as_str);
        all.filter(|_| !self.planner.column.peer).collect()
    }

    /// What it means that the check did not pass `answer`.
    fn rejection(&self, answer: &str, planner: Ending, check: Ending) -> Setback {
        let check_gave = |status: Exit| check == Ending::Exited(status as i32);
        // An exit status of 0 is no claim that whatever was printed is a plan.
        let announced = self.launch.success.is_some();
        if !matches!(planner, Ending::Exited(_)) {
            Setback::new(Status::Unchecked, format!("the plan is cut short by {planner}"))
        } else if check_gave(Exit::Negative) && (announced || !answer.trim().is_empty()) {
            Setback(Status::Invalid, None)
        } else if !announced && (check_gave(Exit::Negative) || check_gave(Exit::BadInput)) {
            Setback::new(Status::Failed, "no plan that can be read")
        } else {
            Setback::new(Status::Unchecked, format!("check: {check}"))
        }
    }

    fn command(&self, words: &[Word], task: &Prepared, scratch: &Scratch) -> Command {
        let mut words = words.iter().flat_map(|word| match word {
            Word::Text(text) => std::slice::from_ref(text),
            Word::Task => &task.names,
        });
        let mut command = scratch.command(Path::new(words.next().map_or("", String::as_str)));
        command.args(words).envs(self.launch.environment.iter().cloned());
        command
    }

    fn ascplan(&self, verb: &str, task: &[PathBuf], scratch: &Scratch) -> Command {
        let mut command = scratch.command(&self.suite.ascplan);
        command.arg(verb).args(task);
        command
    }

    /// Runs a step that is not measured. The inner error is how it failed.
    fn untimed(&self, command: &Command, scratch: &Scratch) -> Result<Result<(), Ending>> {
        let limits = Limits {
            time: self.suite.limits.time.max(LEAST_UNTIMED_LIMITS.time),
            memory_bytes: self.suite.limits.memory_bytes.max(LEAST_UNTIMED_LIMITS.memory_bytes),
        };
        Ok(match self.measure(command, limits, scratch)?.ending {
            Ending::Exited(0) => Ok(()),
            ending => Err(ending),
        })
    }

    fn measure(&self, command: &Command, limits: Limits, scratch: &Scratch) -> Result<Measured> {
        let measured =
            keeper::run(&self.suite.ascplan, command, scratch.outputs()?, limits, self.interrupted);
        match measured.map_err(cannot("start", Path::new(command.get_program())))? {
            Measured { ending: Ending::Interrupted, .. } => Err(Error::Cancelled),
            measured => Ok(measured),
        }
    }
}

fn conclude(
    verdict: Result<Shape, Setback>,
    measured: Option<Measured>,
    log: String,
) -> Conclusion {
    let (time, peak_bytes) = measured.map(|run| (run.time, run.peak_bytes)).unwrap_or_default();
    let (status, plan, detail, log) = match verdict {
        Ok(shape) => (Status::Solved, Some(shape), None, String::new()),
        Err(Setback(status, detail)) => (status, None, detail, log),
    };
    let (claimed_size, strategy, input_bytes) = Default::default();
    Conclusion { status, plan, claimed_size, strategy, input_bytes, detail, time, peak_bytes, log }
}

/// Who answered, by the statistics that end an engine's standard error: `..., 0.003 s, by NAME`.
fn strategy(errors: &str) -> Option<String> {
    Some(errors.lines().last()?.rsplit_once(" s, by ")?.1.into())
}

/// The number that follows the last `mark`.
fn number_after(mark: &str, text: &str) -> Option<usize> {
    let rest = text.rsplit_once(mark)?.1.trim_start();
    rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

/// What one of our engines says by its exit status.
fn meaning(ending: Ending) -> Option<Status> {
    let meanings = [
        (Exit::Unsolvable, Status::Unsolvable),
        (Exit::NoPlanWithinBounds, Status::NoPlan),
        (Exit::OutOfMemory, Status::Memory),
        (Exit::OutOfTime, Status::Timeout),
    ];
    let found = meanings.into_iter().find(|&(code, _)| ending == Ending::Exited(code as i32));
    found.map(|(_, status)| status)
}
