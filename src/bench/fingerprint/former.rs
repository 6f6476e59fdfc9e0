//! The fingerprints of 16 digits that earlier builds stored, so that their folders can be resumed.
//!
//! They were Rust's default hash of the launch, paths included. That is SipHash-1-3 over the bytes
//! spelled out here. Runs that involve `ascplan` also hashed that other build, and cannot match.

use std::collections::HashMap;
use std::hash::Hasher;
use std::path::Path;

use siphasher::sip::SipHasher13;

use crate::bench::run::Run;
use crate::bench::suite::{Input, Launch, Suite, Word};
use crate::formats::writer::Dialect;

const VERSION: &str = "0.1.0";

/// The hashes of the launches that can match, by planner.
pub(in crate::bench) struct Launches<'a>(HashMap<&'a str, u64>);

impl<'a> Launches<'a> {
    pub fn of(suite: &'a Suite) -> Self {
        let peers = suite.planners.iter().filter(|planner| planner.column.peer);
        let hashes = peers.filter(|_| suite.mode.is_none()).filter_map(|planner| {
            Some((planner.column.name.as_str(), of_launch(planner.launch.as_ref()?)?))
        });
        Self(hashes.collect())
    }

    pub fn fingerprint(&self, run: &Run) -> Option<String> {
        let (name, limits) = (run.planner.column.name.as_str(), run.suite.limits);
        let launch = *self.0.get(name)?;
        let mut bytes = Bytes::default();
        bytes.text(VERSION).number(limits.time.as_secs());
        bytes.0.write(&limits.time.subsec_nanos().to_le_bytes());
        bytes.number(limits.memory_bytes).text(&run.instance.row.name);
        for file in &run.instance.files {
            bytes.contents(file)?;
        }
        bytes.text(name).number(launch).list(run.extra_arguments(), |bytes, word| bytes.text(word));
        Some(format!("{:016x}", bytes.0.finish()))
    }
}

fn of_launch(launch: &Launch) -> Option<u64> {
    let mut bytes = Bytes::default();
    match launch.input {
        Input::AsWritten => bytes.number(0),
        Input::Respelled(dialect) => {
            let order = [Dialect::Cff, Dialect::Pond, Dialect::T0, Dialect::Cpor];
            bytes.number(1).number(order.iter().position(|&other| other == dialect)? as u64)
        }
        Input::Translated(_) => return None,
    };
    bytes.list(&launch.prepare, |bytes, words| bytes.list(words, Bytes::word));
    bytes.list(&launch.command, Bytes::word);
    bytes.list(&launch.environment, |bytes, (name, value)| bytes.text(name).text(value));
    // An `Option` has the bytes of a list of no or one element.
    for text in [&launch.plan_file, &launch.success] {
        bytes.list(text.as_slice(), |bytes, text| bytes.text(text));
    }
    for word in launch.prepare.iter().flatten().chain(&launch.command) {
        if let Word::Text(text) = word
            && Path::new(text).is_absolute()
            && Path::new(text).is_file()
        {
            bytes.number(1).contents(Path::new(text))?;
        }
    }
    launch.claims.is_empty().then(|| bytes.0.finish())
}

#[derive(Default)]
struct Bytes(SipHasher13);

impl Bytes {
    fn number(&mut self, number: u64) -> &mut Self {
        self.0.write(&number.to_le_bytes());
        self
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.0.write(text.as_bytes());
        self.0.write(&[0xff]);
        self
    }

    fn word(&mut self, word: &Word) -> &mut Self {
        match word {
            Word::Text(text) => self.number(0).text(text),
            Word::Task => self.number(1),
        }
    }

    fn list<T>(
        &mut self,
        items: &[T],
        each: for<'a> fn(&'a mut Self, &T) -> &'a mut Self,
    ) -> &mut Self {
        items.iter().fold(self.number(items.len() as u64), each)
    }

    fn contents(&mut self, file: &Path) -> Option<()> {
        let contents = std::fs::read(file).ok()?;
        self.number(contents.len() as u64).0.write(&contents);
        Some(())
    }
}
