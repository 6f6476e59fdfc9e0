//! Bit rows by number, and a sampled belief as a list of them.

use super::table::Table;
use crate::model::theory::Atom;

/// An interned bit row. The lowest bit of the number complements it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row(pub(super) u32);

impl Row {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1);

    pub fn is_known(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub(super) fn bits(self, table: &Table<u64>) -> impl Iterator<Item = u64> + '_ {
        let mask = u64::from(self.0 & 1).wrapping_neg();
        table.get(self.0 >> 1).iter().map(move |word| word ^ mask)
    }
}

pub(crate) struct State {
    /// One for each fluent and coin.
    pub rows: Vec<Row>,
    /// The steps taken so far, counted only while some case has unusual tosses ahead.
    pub depth: usize,
}

impl Clone for State {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), depth: self.depth }
    }

    fn clone_from(&mut self, source: &Self) {
        self.rows.clone_from(&source.rows);
        self.depth = source.depth;
    }
}

impl State {
    /// The row of a literal or coin; `None` for a gate.
    #[inline]
    pub fn row(&self, atom: Atom) -> Option<Row> {
        self.rows.get(atom.index() / 2).map(|row| Row(row.0 ^ (atom.index() & 1) as u32))
    }
}

pub(crate) fn for_each_world(row: impl Iterator<Item = u64>, mut visit: impl FnMut(usize)) {
    for (word, mut bits) in row.enumerate() {
        while bits != 0 {
            visit(64 * word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

/// May complement `bits`.
pub(super) fn intern(table: &mut Table<u64>, bits: &mut [u64]) -> Row {
    let complemented = bits[0] & 1;
    bits.iter_mut().for_each(|word| *word ^= complemented.wrapping_neg());
    let number = if bits.iter().all(|&word| word == 0) { 0 } else { table.intern(bits) };
    Row(number << 1 | complemented as u32)
}
