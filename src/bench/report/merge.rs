//! Reads the folders of a suite as one, and adds their records to the report's folder.
//!
//! No record file is ever replaced: the report's folder may hold the only copy of a result.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::bench::files::{FolderLock, cannot};
use crate::bench::manifest::{Manifest, Setting};
use crate::bench::record::{FILE_PREFIX, FILE_SUFFIX, Journal, Latest, Record};

/// Folders of one suite, taken together.
pub(super) struct Merged {
    pub setting: Setting,
    pub current: BTreeSet<String>,
    pub latest: Latest,
}

impl Merged {
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        let first = folders.first().ok_or_else(|| Error::Usage("no folder to report on".into()))?;
        let Manifest { setting, current, .. } = Manifest::read(first)?;
        let mut merged = Self { setting, current, latest: Latest::default() };
        merged.latest.read(first)?;
        for folder in &folders[1..] {
            if !merged.take_in(folder)? {
                let (first, other) = (first.display(), folder.display());
                return Err(Error::input(format!("{first} and {other} are of different suites")));
            }
        }
        Ok(merged)
    }

    /// Adds a folder, if it is of the same suite.
    fn take_in(&mut self, folder: &Path) -> Result<bool> {
        let manifest = Manifest::read(folder)?;
        let fits = manifest.setting.is_same_suite(&self.setting);
        if fits {
            self.current.extend(manifest.current);
            self.latest.read(folder)?;
        }
        Ok(fits)
    }
}

/// A folder for a report that is not among those reported on.
pub(super) struct Target<'a> {
    folder: &'a Path,
    held: Latest,
    /// It is more than a copy: it has records that the other folders lack.
    pub has_own: bool,
}

impl<'a> Target<'a> {
    /// Records of the folder's own join `merged`. Those of another suite are an error.
    pub fn open(folder: &'a Path, merged: &mut Merged) -> Result<Self> {
        let mut held = Latest::default();
        if folder.is_dir() {
            held.read(folder)?;
        }
        let has_own = !held.0.values().all(|record| merged.latest.covers(record));
        if has_own && !merged.take_in(folder)? {
            let folder = folder.display();
            let message =
                format!("{folder} holds records of a different suite; name another folder");
            return Err(Error::input(message));
        }
        Ok(Self { folder, held, has_own })
    }

    /// Leaves the folder so that the same report can be made from it alone.
    pub fn fill(self, setting: Setting, records: &[Record]) -> Result<()> {
        std::fs::create_dir_all(self.folder).map_err(cannot("make", self.folder))?;
        let journal = Journal::open(self.folder.join(format!("{FILE_PREFIX}{FILE_SUFFIX}")))?;
        let _lock = FolderLock::take(self.folder);
        let mut current: BTreeSet<_> = records.iter().map(|r| r.fingerprint.clone()).collect();
        if self.has_own {
            current.extend(Manifest::read(self.folder)?.current);
        }
        let mut missing = records.iter().filter(|record| !self.held.covers(record));
        missing.try_for_each(|record| journal.append(record))?;
        Manifest::new(setting, current).write(self.folder)
    }
}
