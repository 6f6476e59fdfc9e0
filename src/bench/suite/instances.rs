//! From a suite's paths and globs to named tasks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::context::Context;
use super::yaml::InstanceEntry;
use crate::base::error::Result;
use crate::bench::manifest::Row;
use crate::bench::scratch::{DOMAIN_FILE, PROBLEM_FILE};

pub(in crate::bench) struct Instance {
    pub row: Row,
    /// The absolute paths of a domain and a problem, or of the one file that holds the task.
    pub files: Vec<PathBuf>,
    /// Further arguments, by the name of the planner that gets them.
    pub arguments: BTreeMap<String, Vec<String>>,
}

/// The instances that an entry matches, with numbers in their names in numeric order.
pub(super) fn expand(entry: &InstanceEntry, context: &Context) -> Result<Vec<Instance>> {
    let domain = match &entry.domain {
        None => None,
        Some(pattern) => match &matches(pattern, context)?[..] {
            [file] if file.is_file() => Some(file.clone()),
            _ => return Err(context.fault(pattern, "`domain` must name exactly one file")),
        },
    };
    let mut instances = Vec::new();
    for path in matches(&entry.path, context)? {
        let files = match &domain {
            _ if path.is_dir() => vec![path.join(DOMAIN_FILE), path.join(PROBLEM_FILE)],
            Some(domain) => vec![domain.clone(), path.clone()],
            None => vec![path.clone()],
        };
        let is_task = |file: &Path| {
            let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
            file.is_file() && (extension == "pddl" || extension == "ack" || domain.is_some())
        };
        if domain.as_ref() != Some(&path) && files.iter().all(|file| is_task(file)) {
            let arguments =
                entry.arguments.iter().map(|(name, words)| (name.clone(), words.0.clone()));
            instances.push(Instance {
                row: row(entry, &path),
                files,
                arguments: arguments.collect(),
            });
        }
    }
    if instances.is_empty() {
        let message = format!(
            "no task matches `{}`: a task is a folder with {DOMAIN_FILE} and {PROBLEM_FILE}, or \
             one .pddl or .ack file",
            context.fill(&entry.path)?.unwrap_or_default()
        );
        return Err(context.fault(&entry.path, message));
    }
    instances.sort_by_cached_key(|instance| numeric_order(&instance.row.name));
    Ok(instances)
}

fn matches(pattern: &str, context: &Context) -> Result<Vec<PathBuf>> {
    let Some(literal) = context.fill(pattern)? else {
        return Err(context.fault(pattern, format!("a variable in `{pattern}` has no value")));
    };
    if context.folder.join(&literal).exists() {
        return Ok(vec![context.folder.join(literal)]);
    }
    let quoted =
        context.fill_with(pattern, |_, value| glob::Pattern::escape(value))?.unwrap_or_default();
    let folder = glob::Pattern::escape(&context.folder.to_string_lossy());
    let paths = glob::glob(&Path::new(&folder).join(quoted).to_string_lossy())
        .map_err(|why| context.fault(pattern, format!("bad pattern: {}", why.msg)))?;
    paths.map(|path| path.map_err(|why| context.fault(pattern, why.to_string()))).collect()
}

/// The last two parts of the path are the family and the instance.
fn row(entry: &InstanceEntry, path: &Path) -> Row {
    let last = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
    let path = if path.file_name().is_some() { path.into() } else { real(path) };
    let parent = path.parent().unwrap_or(&path);
    let family = if parent.file_name().is_some() { last(parent) } else { last(&real(parent)) };
    let family = entry.prefix.clone() + &family;
    Row {
        name: entry.name.clone().unwrap_or_else(|| format!("{family}/{}", last(&path))),
        family,
        size: None,
        published: entry.published.clone(),
        note: entry.note.clone(),
    }
}

/// A key that puts `bomb/9` before `bomb/10`, and `ring/5` before `ring-key/5`.
fn numeric_order(name: &str) -> Vec<(Vec<u8>, usize)> {
    let chunks = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |chunk: &[u8]| match String::from_utf8_lossy(chunk).parse() {
        Ok(number) => (Vec::new(), number),
        Err(_) => (chunk.iter().map(|&byte| if byte == b'/' { 0 } else { byte }).collect(), 0),
    };
    chunks.map(key).collect()
}
