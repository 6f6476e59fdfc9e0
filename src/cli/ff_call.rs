//! The FF family's call, `-o DOMAIN -f PROBLEM [-p DIR]`, so that scripts written for
//! Conformant-FF or Contingent-FF run unchanged.

use std::ffi::{OsStr, OsString};
use std::path::Path;

pub(super) fn recognises(words: &[OsString]) -> bool {
    words.iter().take_while(|word| *word != "--").any(|word| word == "-o" || word == "-f")
}

/// The same call as arguments of `plan`. Any other one-letter flag tunes FF's search and is dropped
/// with its number; our own long options stay.
pub(super) fn plan_arguments(words: Vec<OsString>) -> Result<Vec<OsString>, String> {
    let (mut domain, mut problem, mut folder) = (None, None, None);
    let mut kept = vec!["--format=ff".into()];
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        let path = match word.as_encoded_bytes() {
            b"-o" => &mut domain,
            b"-f" => &mut problem,
            b"-p" => &mut folder,
            [b'-', letter] if letter.is_ascii_alphabetic() => {
                // Only Contingent-FF has this flag, and its callers parse nothing but its tree.
                kept.extend((*letter == b'a').then(|| "--ff-tree".into()));
                words.next_if(|value| value.to_string_lossy().parse::<f64>().is_ok());
                continue;
            }
            _ => {
                kept.push(word);
                continue;
            }
        };
        *path = Some(words.next().ok_or_else(|| format!("{} needs a path", word.display()))?);
    }
    let (Some(domain), Some(problem)) = (domain, problem) else {
        return Err("the FF call needs both -o DOMAIN and -f PROBLEM".into());
    };
    let prefix = folder.unwrap_or_default();
    kept.extend(["--".into(), under(&prefix, domain), under(&prefix, problem)]);
    Ok(kept)
}

/// FF joins its `-p` to a name as it is. A folder without its slash is understood too.
fn under(prefix: &OsStr, name: OsString) -> OsString {
    let (in_folder, joined) = (Path::new(prefix).join(&name), [prefix, &name].join(OsStr::new("")));
    let is_folder =
        Path::new(prefix).is_dir() && (in_folder.exists() || !Path::new(&joined).exists());
    if is_folder { in_folder.into() } else { joined }
}
