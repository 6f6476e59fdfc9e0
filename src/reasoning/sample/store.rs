//! Compact storage of sampled beliefs, with duplicate detection.
//!
//! A step changes few rows, so a state is cut into chunks that are interned, and stored as the
//! list of its chunks' numbers.

use super::table::Table;
use super::{Row, State};

/// Rows to a chunk: small enough to share well, large enough to keep the lists short.
const CHUNK: usize = 32;

/// States are numbered from 0 in the order in which they are first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StateId(u32);

impl StateId {
    pub const FIRST: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Store {
    chunks: Table<Row>,
    /// Each state's chunks, then its depth.
    states: Table<u32>,
    list: Vec<u32>,
}

impl Store {
    pub fn new(first: &State) -> Self {
        let mut chunks = Table::new(CHUNK);
        let padded = |rows: &[Row]| -> [Row; CHUNK] {
            std::array::from_fn(|i| rows.get(i).copied().unwrap_or(Row::NONE))
        };
        let mut list: Vec<_> =
            first.rows.chunks(CHUNK).map(|rows| chunks.intern(&padded(rows))).collect();
        list.push(first.depth as u32);
        let mut states = Table::new(list.len());
        states.intern(&list);
        Self { chunks, states, list }
    }

    pub fn bytes(&self) -> usize {
        self.chunks.bytes() + self.states.bytes()
    }

    pub fn load(&self, id: StateId, state: &mut State) {
        let list = self.states.get(id.0);
        for (rows, &chunk) in state.rows.chunks_mut(CHUNK).zip(list) {
            rows.copy_from_slice(&self.chunks.get(chunk)[..rows.len()]);
        }
        state.depth = list[list.len() - 1] as usize;
    }

    /// Stores the state that differs from `parent` as given, unless it has been seen before.
    pub fn insert(
        &mut self,
        parent: StateId,
        changes: &mut [(usize, Row)],
        depth: usize,
    ) -> Option<StateId> {
        self.list.copy_from_slice(self.states.get(parent.0));
        changes.sort_unstable_by_key(|&(fluent, _)| fluent);
        let mut rows = [Row::NONE; CHUNK];
        for run in changes.chunk_by(|a, b| a.0 / CHUNK == b.0 / CHUNK) {
            let chunk = &mut self.list[run[0].0 / CHUNK];
            rows.copy_from_slice(self.chunks.get(*chunk));
            run.iter().for_each(|&(fluent, row)| rows[fluent % CHUNK] = row);
            *chunk = self.chunks.intern(&rows);
        }
        let last = self.list.len() - 1;
        self.list[last] = depth as u32;
        let known = self.states.len();
        let number = self.states.intern(&self.list);
        (number as usize == known).then_some(StateId(number))
    }
}
