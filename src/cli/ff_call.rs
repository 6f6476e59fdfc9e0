//! The FF family's call, `-o DOMAIN -f PROBLEM [-p DIR]`, so that scripts written for
//! Conformant-FF or Contingent-FF run unchanged.

use std::ffi::OsString;
use std::path::PathBuf;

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
    let folder = PathBuf::from(folder.unwrap_or_default());
    kept.extend(["--".into(), folder.join(domain).into(), folder.join(problem).into()]);
    Ok(kept)
}
