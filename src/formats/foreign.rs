//! Recognises other planning languages, so that they are refused by name.

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};

/// Fails at the first line that only another language would have.
pub(super) fn refuse(source: &Source) -> Result<()> {
    let mut start = 0;
    for line in source.text().split_inclusive('\n') {
        let code = line.split(['%', '#']).next().unwrap_or_default().trim();
        if code.starts_with('(') {
            break;
        }
        if let Some(language) = language(code) {
            let why = Diagnostic::new(format!("{language} is not supported"))
                .with_help("a task is written in PDDL or as an `.ack` theory");
            return Err(Error::Unsupported(why.at(source, start..start + line.trim_end().len())));
        }
        start += line.len();
    }
    Ok(())
}

fn language(line: &str) -> Option<&'static str> {
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let is_named = rest.trim_start().starts_with(char::is_alphabetic);
    Some(match first {
        "begin_version" => "Fast Downward's SAS format",
        "domain" | "instance" | "non-fluents" if is_named && line.ends_with('{') => "RDDL",
        "fluents:" | "actions:" => "the action language K",
        "type" | "instance" | "constant" if is_named && line.ends_with(';') => "ANML",
        "fluent" | "action" | "executable" | "initially" if is_named && !line.ends_with('.') => {
            "the action language AL of CpA's `.al` files"
        }
        _ => return None,
    })
}
