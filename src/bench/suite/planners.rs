//! From a suite's engines and outside planners to the commands that start them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use clap::ValueEnum;

use super::context::{Context, find_program};
use super::yaml::{EngineEntry, PlannerEntry, Words};
use crate::base::error::Result;
use crate::bench::dialect::Dialect;
use crate::bench::manifest::{Column, Measure};
use crate::bench::scratch::PLAN_FILE;
use crate::engines::options::Engine;

const DEFAULT_MEASURES: [Measure; 2] = [Measure::Time, Measure::Size];

pub(in crate::bench) struct Planner {
    pub column: Column,
    /// `None` when a variable that the planner needs has no value, so that it is not run.
    pub launch: Option<Launch>,
}

/// Everything that decides how a planner is run and how its answer is read.
#[derive(Default, Hash)]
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
}

/// The form in which a planner gets the task.
#[derive(Clone, Copy, Default, Hash)]
pub(in crate::bench) enum Input {
    #[default]
    AsWritten,
    /// Still lifted, in another spelling.
    Respelled(Dialect),
    /// Ground and free of static laws, by `ascplan translate` with this `--dialect`.
    Translated(&'static str),
}

#[derive(Hash)]
pub(in crate::bench) enum Word {
    Text(String),
    /// The task's one or two files.
    Task,
}

pub(super) fn engine(entry: EngineEntry, ascplan: &Path, context: &Context) -> Result<Planner> {
    if Engine::from_str(&entry.engine, false).is_err() {
        let values = Engine::value_variants().iter().filter_map(Engine::to_possible_value);
        let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
        let message = format!("unknown engine `{}`; there are {}", entry.engine, names.join(", "));
        return Err(context.fault(&entry.engine, message));
    }
    let start =
        [&*ascplan.to_string_lossy(), "plan", "--format", "json", "--engine", &entry.engine]
            .map(|word| Word::Text(word.into()));
    let column = Column {
        name: entry.name.unwrap_or(entry.engine),
        peer: false,
        optimal: entry.arguments.0.iter().any(|word| word == "--optimal"),
        show: entry.show.unwrap_or(DEFAULT_MEASURES.into()),
    };
    let arguments = entry.arguments.0.into_iter().map(Word::Text);
    let command = start.into_iter().chain([Word::Task]).chain(arguments).collect();
    Ok(Planner { column, launch: Some(Launch { command, ..Launch::default() }) })
}

pub(super) fn peer(entry: PlannerEntry, context: &Context) -> Result<Planner> {
    let launch = launch(&entry, context)?;
    let show = entry.show.unwrap_or(DEFAULT_MEASURES.into());
    Ok(Planner { column: Column { name: entry.name, peer: true, optimal: false, show }, launch })
}

fn launch(entry: &PlannerEntry, context: &Context) -> Result<Option<Launch>> {
    let input = match (entry.dialect, entry.translate) {
        (None, None) => Input::AsWritten,
        (Some(dialect), None) => Input::Respelled(dialect),
        (None, Some(Dialect::Cff)) => Input::Translated("cff"),
        (None, Some(Dialect::Pond)) => Input::Translated("pond"),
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
    Ok(Some(Launch {
        input,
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

impl Launch {
    /// Changes with the launch and with the contents of any file that its commands name.
    pub fn fingerprint(&self, ascplan: &Path) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        let words = self.prepare.iter().flatten().chain(&self.command);
        let named = words.filter_map(|word| match word {
            Word::Text(text) => Some(Path::new(text)),
            Word::Task => None,
        });
        let translator = matches!(self.input, Input::Translated(_)).then_some(ascplan);
        for file in named.chain(translator).filter(|path| path.is_absolute() && path.is_file()) {
            std::fs::read(file).ok().hash(&mut hasher);
        }
        hasher.finish()
    }
}
