//! What the texts of a suite file refer to: its folder, its variables and its placeholders.
//!
//! A placeholder is filled once, inside one word, and its value is never read again, so no name
//! or path can turn into further arguments.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};
use crate::bench::digest::digest_of_file;
use crate::bench::scratch::{DOMAIN_FILE, PLAN_FILE, PROBLEM_FILE};

pub(super) struct Context<'a> {
    source: &'a Source,
    /// The absolute path of the folder that holds the suite file.
    pub folder: PathBuf,
    /// `None` for a variable that has no value.
    values: BTreeMap<String, Option<String>>,
}

impl<'a> Context<'a> {
    /// Each of `variables` takes its value from the environment, or else keeps its default.
    pub fn new(
        source: &'a Source,
        folder: PathBuf,
        ascplan: &Path,
        variables: BTreeMap<String, Option<String>>,
    ) -> Self {
        let mut values = BTreeMap::new();
        for (name, default) in variables {
            let given = std::env::var(&name).ok().filter(|value| !value.is_empty());
            let value = given.map(anchored).or(default).filter(|value| !value.is_empty());
            values.insert(format!("{name}.folder"), value.as_deref().map(folder_of_program));
            values.insert(name, value);
        }
        let fixed = [
            ("ascplan", ascplan),
            ("suite", &folder),
            ("domain", Path::new(DOMAIN_FILE)),
            ("problem", Path::new(PROBLEM_FILE)),
            ("plan", Path::new(PLAN_FILE)),
        ];
        values.extend(fixed.map(|(name, path)| (name.into(), Some(path.display().to_string()))));
        Self { source, folder, values }
    }

    /// Bad input, located where `culprit` is written.
    pub fn fault(&self, culprit: &str, message: impl Into<String>) -> Error {
        let (source, message) = (self.source, message.into());
        Error::Input(match source.text().rfind(culprit) {
            Some(start) => Diagnostic::new(message).at(source, start..start + culprit.len()),
            None => Diagnostic::new(format!("{}: {message}", source.name())),
        })
    }

    /// `word` with its placeholders filled, or `None` if one of them has no value.
    pub fn fill(&self, word: &str) -> Result<Option<String>> {
        self.fill_with(word, |_, value| value.into())
    }

    /// What stands for `word` in a fingerprint. A file is known by its contents, and the folders of
    /// the suite and of programs by their placeholders, so that moving them changes nothing.
    pub fn identity(&self, word: &str) -> Result<String> {
        let contents = |text: &str| digest_of_file(Path::new(text));
        if let Some(contents) = self.fill(word)?.as_deref().and_then(contents) {
            return Ok(contents);
        }
        let identity = |name: &str, value: &str| match name.strip_suffix(".folder") {
            _ if name == "suite" => "{suite}".into(),
            Some(variable) => {
                let program =
                    self.value(variable).ok().flatten().and_then(|p| find_program(p.as_ref()));
                program.and_then(|path| digest_of_file(&path)).unwrap_or_else(|| value.into())
            }
            None => contents(value).unwrap_or_else(|| value.into()),
        };
        Ok(self.fill_with(word, identity)?.unwrap_or_default())
    }

    /// As [`Self::fill`], with what `spell` makes of each name and value.
    pub fn fill_with(
        &self,
        word: &str,
        spell: impl Fn(&str, &str) -> String,
    ) -> Result<Option<String>> {
        let (mut filled, mut rest) = (String::new(), word);
        while let Some((before, after)) = rest.split_once('{') {
            filled.push_str(before);
            match after.split_once('}') {
                // `${name}` belongs to a script that the command hands to a shell.
                Some((name, tail)) if is_name(name) && !before.ends_with('$') => {
                    let Some(value) = self.value(name)? else { return Ok(None) };
                    filled.push_str(&spell(name, value));
                    rest = tail;
                }
                _ => {
                    filled.push('{');
                    rest = after;
                }
            }
        }
        Ok(Some(filled + rest))
    }

    fn value(&self, name: &str) -> Result<Option<&str>> {
        self.values.get(name).map(Option::as_deref).ok_or_else(|| {
            let known: Vec<&str> = self.values.keys().map(String::as_str).collect();
            let message = format!(
                "unknown placeholder `{{{name}}}`; there are {}, and `{{task}}` as a word by itself",
                known.join(", ")
            );
            self.fault(&format!("{{{name}}}"), message)
        })
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || "_.".contains(letter))
}

/// Runs start in another folder, so a value that names a file from this one is made absolute.
fn anchored(value: String) -> String {
    let path = std::path::absolute(&value).ok().filter(|path| path.exists());
    path.map_or(value, |path| path.display().to_string())
}

/// The folder in which a program really lies, which is where it keeps its own files.
fn folder_of_program(program: &str) -> String {
    let found = find_program(Path::new(program)).and_then(|path| path.canonicalize().ok());
    let path = found.unwrap_or_else(|| program.into());
    path.parent().unwrap_or(&path).display().to_string()
}

/// The file that starting `program` would run.
pub(super) fn find_program(program: &Path) -> Option<PathBuf> {
    if program.components().count() > 1 {
        return program.is_file().then(|| program.into());
    }
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(program)).find(|path| path.is_file())
}
