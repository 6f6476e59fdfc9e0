//! Input files as text, and messages that point into them.
//!
//! Every reader of the program gets its text from a [`Source`], so none of them ever sees an
//! encoding, a carriage return or an invisible space.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::decode;
pub use super::diagnostic::Diagnostic;
pub(crate) use super::suggest::did_you_mean;

use crate::base::error::{Error, Result};

/// A hundred times the largest published task, and room for a plan of several 100,000 nodes.
const FILE_SIZE_LIMIT_MIB: u64 = 64;

/// A named, decoded input file. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// Text that is already in memory; `name` stands for it in messages.
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: decode::tidy(text).into() }
    }

    /// Reads and decodes a file, pipe or device of at most 64 MiB.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes = read_within_limit(path)
            .map_err(|why| Error::input(format!("cannot read {name}: {why}")))?;
        Ok(Self::decoded(&name, &bytes))
    }

    pub(crate) fn decoded(name: &str, bytes: &[u8]) -> Self {
        Self::new(name, &decode::decode(bytes))
    }

    /// What stands for it in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, with plain spaces and line ends.
    pub fn text(&self) -> &str {
        &self.text
    }
}

fn read_within_limit(path: &Path) -> io::Result<Vec<u8>> {
    let limit = FILE_SIZE_LIMIT_MIB << 20;
    let file = File::open(path)?;
    // Pipes and devices state no size, so the read itself is bounded too.
    let stated = file.metadata()?.len();
    if stated <= limit {
        let mut bytes = Vec::with_capacity(stated as usize + 1);
        if file.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it is larger than the limit of {FILE_SIZE_LIMIT_MIB} MiB")))
}
