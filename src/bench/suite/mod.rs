//! A suite: which planners run on which tasks under which limits, checked once on reading.

mod context;
mod instances;
mod planners;
mod yaml;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::manifest::{Presentation, SpeedUp};
use super::process::Limits;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use context::Context;
pub(super) use instances::Instance;
pub(super) use planners::{Input, Launch, Planner, Word};

/// For a suite that names none: those of the committed competition results.
const DEFAULT_LIMITS: Limits = Limits { time: Duration::from_secs(20), memory_bytes: 2 << 30 };

pub(crate) struct Suite {
    /// The program that plans, translates and checks.
    pub(super) ascplan: PathBuf,
    pub(super) limits: Limits,
    pub(super) repeats: u16,
    /// The flag under which all plans are made and checked.
    pub(super) mode: Option<&'static str>,
    pub(super) instances: Vec<Instance>,
    pub(super) planners: Vec<Planner>,
    pub(super) presentation: Presentation,
}

impl Suite {
    pub fn read(path: &Path, ascplan: &Path) -> Result<Self> {
        let source = Source::read(path)?;
        let file = yaml::parse(&source)?;
        let mut folder = std::path::absolute(path).map_err(|why| Error::input(why.to_string()))?;
        folder.pop();
        let context = Context::new(&source, folder, ascplan, file.variables);

        let limits = Limits {
            time: file.limits.time.map_or(DEFAULT_LIMITS.time, |time| time.0),
            memory_bytes: file.limits.memory.map_or(DEFAULT_LIMITS.memory_bytes, |size| size.0),
        };
        let mode = file.mode.map(yaml::Mode::flag);
        let engine =
            |entry: yaml::Abbreviable<_>| planners::engine(entry.0, mode, limits, &context);
        let engines = file.engines.into_iter().map(engine);
        let peers = file.planners.into_iter().map(|entry| planners::peer(entry, &context));
        let mut instances = Vec::new();
        for entry in &file.instances {
            instances.extend(instances::expand(&entry.0, &context)?);
        }
        for row in instances.iter_mut().map(|instance| &mut instance.row).filter(|_| file.scaling) {
            let size = row.name.rsplit('/').next().and_then(|last| last.parse().ok());
            let unfit = format!("`scaling` needs names like FAMILY/N, not `{}`", row.name);
            row.size =
                Some(size.filter(|&n| n > 0).ok_or_else(|| context.fault("scaling", unfit))?);
        }
        let speed_up = |entry: yaml::SpeedUpEntry| SpeedUp {
            of: entry.of,
            over: entry.over,
            above_seconds: entry.above.map_or(0.0, |time| time.0.as_secs_f64()),
        };
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let suite = Self {
            ascplan: ascplan.into(),
            limits,
            mode,
            repeats: file.repeats.map_or(1, Into::into),
            instances,
            planners: engines.chain(peers).collect::<Result<_>>()?,
            presentation: Presentation {
                title: file.title.unwrap_or_else(stem),
                published: file.published,
                speed_ups: file.speed_ups.into_iter().map(speed_up).collect(),
                notes: file.notes,
            },
        };
        suite.check_names(&context)?;
        suite.check_published(&context)?;
        Ok(suite)
    }

    /// The planners that are left out because a variable has no value.
    pub fn planners_not_run(&self) -> impl Iterator<Item = &str> {
        let absent = self.planners.iter().filter(|planner| planner.launch.is_none());
        absent.map(|planner| planner.column.name.as_str())
    }

    /// The flags under which to check a plan that one of our engines made with `arguments`.
    pub(super) fn check_flags<'a>(&self, arguments: &[&'a str]) -> Vec<&'a str> {
        let is_given = |flag: &&str| self.mode == Some(flag) || arguments.contains(flag);
        let mut flags: Vec<_> =
            yaml::Mode::ALL.map(yaml::Mode::flag).into_iter().filter(is_given).collect();
        flags.extend(arguments.windows(2).filter(|pair| pair[0] == "--problem").flatten());
        flags.extend(arguments.iter().filter(|word| word.starts_with("--problem=")));
        flags
    }

    fn check_names(&self, context: &Context) -> Result<()> {
        if self.planners.is_empty() || self.instances.is_empty() {
            let message = "a suite needs an instance, and an engine or a planner";
            return Err(context.fault("instances", message));
        }
        let mut planners = HashSet::new();
        let mut names = self.planners.iter().map(|planner| &planner.column.name);
        if let Some(name) = names.find(|name| !planners.insert(*name)) {
            return Err(context.fault(name, format!("two planners are called `{name}`")));
        }
        let mut instances = HashSet::new();
        let mut names = self.instances.iter().map(|instance| &instance.row.name);
        if let Some(name) = names.find(|name| !instances.insert(*name)) {
            let message = format!("two instances are called `{name}`; give one a `name`");
            return Err(context.fault(name, message));
        }
        let compared = self.presentation.speed_ups.iter().flat_map(|pair| [&pair.of, &pair.over]);
        let addressed = self.instances.iter().flat_map(|instance| instance.arguments.keys());
        match compared.chain(addressed).find(|name| !planners.contains(name)) {
            Some(name) => Err(context.fault(name, format!("no planner is called `{name}`"))),
            None => Ok(()),
        }
    }

    fn check_published(&self, context: &Context) -> Result<()> {
        let published = self.presentation.published.as_ref();
        let columns = self.presentation.published_columns();
        let least_height = published.and_then(|published| published.least_height.as_ref());
        if let Some(name) = least_height.filter(|name| !columns.contains(name)) {
            return Err(context.fault(name, format!("no published column is called `{name}`")));
        }
        let mut rows = self.instances.iter().map(|instance| &instance.row);
        match rows.find(|row| ![0, columns.len()].contains(&row.published.len())) {
            Some(row) => {
                let (name, found, wanted) = (&row.name, row.published.len(), columns.len());
                let message = format!("`{name}` has {found} published values for {wanted} columns");
                Err(context.fault(name, message))
            }
            None => Ok(()),
        }
    }
}
