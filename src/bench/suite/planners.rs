//! From a suite's engines and outside planners to the commands that start them.

use std::path::Path;

use clap::ValueEnum;

use super::context::{Context, find_program};
use super::yaml::{EngineEntry, PlannerEntry, Words};
use crate::base::error::Result;
use crate::bench::digest::{digest, digest_of_file};
use crate::bench::manifest::{Column, Measure};
use crate::bench::process::Limits;
use crate::bench::record::Status;
use crate::bench::scratch::PLAN_FILE;
use crate::engines::options::Engine;
use crate::formats::writer::Dialect;

const DEFAULT_MEASURES: [Measure; 3] = [Measure::Time, Measure::Size, Measure::Height];

/// An anytime engine that is given no time limit gets this share of the suite's, so that it prints
/// its plan before it is killed.
const ANYTIME_SHARE: f64 = 0.9;

pub(in crate::bench) struct Planner {
    pub column: Column,
    /// `None` when a variable that the planner needs has no value, so that it is not run.
    pub launch: Option<Launch>,
    /// It is run only when it is named.
    pub on_request: bool,
}

/// Everything that decides how a planner is run and how its answer is read.
#[derive(Default)]
pub(in crate::bench) struct Launch {
    pub input: Input,
    /// Untimed commands that come first.
    pub prepare: Vec<Vec<Word>>,
    pub command: Vec<Word>,
    pub environment: Vec<(String, String)>,
    /// Where the plan is left, if not on standard output.
    pub plan_file: Option<String>,
    /// The text that announces a plan, for planners whose exit status says nothing.
    pub success: Option<String>,
    pub claims: Claims,
    /// A hash of all this that does not depend on where files lie.
    pub identity: String,
}

/// What a planner says that is taken on trust.
#[derive(Default)]
pub(in crate::bench) struct Claims {
    /// The text before the size of its plan, for a planner whose plans cannot be read.
    pub size_after: Option<String>,
    /// Texts that announce that there is no plan, each with what it means.
    pub refusals: Vec<(String, Status)>,
}

impl Claims {
    pub fn is_empty(&self) -> bool {
        self.size_after.is_none() && self.refusals.is_empty()
    }
}

/// The form in which a planner gets the task.
#[derive(Clone, Copy, Default)]
pub(in crate::bench) enum Input {
    #[default]
    AsWritten,
    /// Still lifted, in another spelling.
    Respelled(Dialect),
    /// Ground and free of static laws, by `ascplan translate` with this `--dialect`.
    Translated(&'static str),
}

pub(in crate::bench) enum Word {
    Text(String),
    /// The task's one or two files.
    Task,
}

pub(super) fn engine(
    entry: EngineEntry,
    mode: Option<&str>,
    limits: Limits,
    context: &Context,
) -> Result<Planner> {
    if Engine::from_str(&entry.engine, false).is_err() {
        let values = Engine::value_variants().iter().filter_map(Engine::to_possible_value);
        let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
        let message = format!("unknown engine `{}`; there are {}", entry.engine, names.join(", "));
        return Err(context.fault(&entry.engine, message));
    }
    let mut arguments = entry.arguments.0;
    let has = |flag: &str| arguments.iter().any(|word| word.split('=').next() == Some(flag));
    let column = Column {
        name: entry.name.unwrap_or_else(|| entry.engine.clone()),
        peer: false,
        optimal: has("--optimal"),
        anytime: has("--anytime"),
        show: entry.show.unwrap_or(DEFAULT_MEASURES.into()),
    };
    let seconds = limits.time.as_secs_f64() * ANYTIME_SHARE;
    let time_limit =
        (column.anytime && !has("--time-limit")).then(|| format!("--time-limit={seconds}"));
    arguments
        .extend(mode.filter(|flag| !has(flag)).map(String::from).into_iter().chain(time_limit));

    let ascplan = context.fill("{ascplan}")?.unwrap_or_default();
    let start = [&ascplan, "plan", "--format", "json", "--engine", &entry.engine];
    let start = start.into_iter().map(|word| Word::Text(word.into())).chain([Word::Task]);
    let identity =
        digest([&context.identity("{ascplan}")?, &entry.engine].into_iter().chain(&arguments));
    let command = start.chain(arguments.into_iter().map(Word::Text)).collect();
    let launch = Some(Launch { command, identity, ..Launch::default() });
    Ok(Planner { column, launch, on_request: entry.on_request })
}

pub(super) fn peer(entry: PlannerEntry, context: &Context) -> Result<Planner> {
    let launch = launch(&entry, context)?;
    let show = entry.show.unwrap_or(DEFAULT_MEASURES.into());
    let column = Column { name: entry.name, peer: true, optimal: false, anytime: false, show };
    Ok(Planner { column, launch, on_request: false })
}

fn launch(entry: &PlannerEntry, context: &Context) -> Result<Option<Launch>> {
    let input = match (entry.dialect, entry.translate) {
        (None, None) => Input::AsWritten,
        (Some(dialect), None) => Input::Respelled(dialect),
        (None, Some(dialect @ (Dialect::Cff | Dialect::Pond))) => {
            Input::Translated(dialect_name(dialect))
        }
        _ => {
            let message = "`translate` takes cff or pond, and excludes `dialect`";
            return Err(context.fault(&entry.name, message));
        }
    };
    let mut commands = Vec::new();
    for words in entry.prepare.iter().chain([&entry.command]) {
        if words.0.is_empty() {
            return Err(context.fault(&entry.name, "this planner has an empty command"));
        }
        let Some(words) = fill(words, context)? else { return Ok(None) };
        commands.push(words);
    }
    let mut environment = Vec::new();
    for (name, value) in &entry.environment {
        let Some(value) = context.fill(value)? else { return Ok(None) };
        environment.push((name.clone(), value));
    }
    for command in &mut commands {
        locate_program(command, &entry.name, context)?;
    }
    let names_plan_file = entry.command.0.iter().any(|word| word.contains("{plan}"));
    let meaning = |status| move |text: &String| (text.clone(), status);
    let proofs = entry.unsolvable.iter().map(meaning(Status::Unsolvable));
    let refusals = proofs.chain(entry.no_plan.iter().map(meaning(Status::NoPlan))).collect();
    Ok(Some(Launch {
        input,
        identity: identity(entry, &commands, context)?,
        claims: Claims { size_after: entry.size_after.clone(), refusals },
        command: commands.pop().unwrap_or_default(),
        prepare: commands,
        environment,
        plan_file: entry.plan_file.clone().or(names_plan_file.then(|| PLAN_FILE.into())),
        success: entry.success.clone(),
    }))
}

fn fill(words: &Words, context: &Context) -> Result<Option<Vec<Word>>> {
    let word = |text: &String| match text.as_str() {
        "{task}" => Ok(Some(Word::Task)),
        _ => Ok(context.fill(text)?.map(Word::Text)),
    };
    words.0.iter().map(word).collect()
}

/// Makes the first word absolute, so that a missing program is one error and not many failed runs.
fn locate_program(command: &mut [Word], planner: &str, context: &Context) -> Result<()> {
    let Word::Text(program) = &mut command[0] else {
        return Err(context.fault(planner, "a command must start with a program"));
    };
    let path =
        if program.contains('/') { context.folder.join(&program) } else { (&program).into() };
    let found = find_program(&path).ok_or_else(|| {
        context.fault(planner, format!("cannot find `{program}`, the program of `{planner}`"))
    })?;
    *program = found.display().to_string();
    Ok(())
}

/// Changes with the entry, and with the contents of any file that its `commands` name.
fn identity(entry: &PlannerEntry, commands: &[Vec<Word>], context: &Context) -> Result<String> {
    let mut parts = Vec::new();
    for (written, command) in entry.prepare.iter().chain([&entry.command]).zip(commands) {
        let word = |(written, word): (&String, &Word)| match word {
            Word::Text(text) => {
                digest_of_file(Path::new(text)).map_or_else(|| context.identity(written), Ok)
            }
            Word::Task => Ok(written.clone()),
        };
        parts.push(digest(written.0.iter().zip(command).map(word).collect::<Result<Vec<_>>>()?));
    }
    for (name, value) in &entry.environment {
        parts.push(format!("{name}={}", context.identity(value)?));
    }
    let dialect = entry.dialect.or(entry.translate).map(dialect_name);
    let translator = entry.translate.map(|_| context.identity("{ascplan}")).transpose()?;
    let texts = [&translator, &entry.plan_file, &entry.success, &entry.size_after];
    parts.push(digest(dialect));
    parts.extend(texts.map(digest));
    parts.extend([&entry.unsolvable, &entry.no_plan].map(digest));
    Ok(digest(parts))
}

fn dialect_name(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Cff => "cff",
        Dialect::Pond => "pond",
        Dialect::T0 => "t0",
        Dialect::Cpor => "cpor",
    }
}
