//! Counts the distinct worlds of a sampled belief, and of its successors from what they change.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::reasoning::sample::{Row, Space, State, for_each_world};

/// A world's *signature* is the exclusive-or of a random key for each of its true fluents.
pub(super) struct Census {
    /// One world of each set that has become equal for good. The others are ignored.
    counted: Vec<u64>,
    signatures: Vec<u64>,
    /// The first world with each signature, and the bit row of those worlds.
    owners: FxHashMap<u64, usize>,
    distinct: Vec<u64>,
    /// What the last step did to each signature, and the worlds for which that is something.
    shifts: Vec<u64>,
    shifted: Vec<usize>,
    arrivals: FxHashSet<u64>,
}

fn key(fluent: usize) -> u64 {
    fastrand::Rng::with_seed(fluent as u64).u64(..)
}

impl Census {
    pub fn new(words: usize) -> Self {
        let (owners, shifted, arrivals) = Default::default();
        let (counted, distinct) = (vec![!0; words], vec![!0; words]);
        Self {
            counted,
            signatures: vec![0; 64 * words],
            owners,
            distinct,
            shifts: vec![0; 64 * words],
            shifted,
            arrivals,
        }
    }

    pub fn take(&mut self, space: &Space, state: &State, effort: &mut usize) -> u32 {
        for_each_world(self.counted.iter().copied(), |world| self.signatures[world] = 0);
        for (fluent, &row) in state.rows[..space.flat.theory.fluents.len()].iter().enumerate() {
            if !row.is_known() {
                let key = key(fluent);
                *effort += space.words;
                for_each_world(
                    space.bits(row).zip(&self.counted).map(|(bits, counted)| bits & counted),
                    |world| {
                        self.signatures[world] ^= key;
                        *effort += 1;
                    },
                );
            }
        }
        self.owners.clear();
        self.distinct.fill(0);
        for_each_world(self.counted.iter().copied(), |world| {
            let owner = *self.owners.entry(self.signatures[world]).or_insert(world);
            self.distinct[owner / 64] |= 1 << (owner % 64);
            *effort += 4;
        });
        self.owners.len() as u32
    }

    /// Promises that every later state comes after the one last taken.
    pub fn commit(&mut self) {
        self.counted.copy_from_slice(&self.distinct);
    }

    /// The count after each given fluent goes from its first row to its second.
    pub fn after(
        &mut self,
        space: &Space,
        changes: impl Iterator<Item = (usize, Row, Row)>,
        effort: &mut usize,
    ) -> u32 {
        for (fluent, old, new) in changes {
            let key = key(fluent);
            let flipped = space
                .bits(old)
                .zip(space.bits(new))
                .zip(&self.distinct)
                .map(|((a, b), c)| (a ^ b) & c);
            *effort += space.words;
            for_each_world(flipped, |world| {
                self.shifted.extend((self.shifts[world] == 0).then_some(world));
                self.shifts[world] ^= key;
            });
        }
        *effort += 10 * self.shifted.len();
        self.arrivals.clear();
        let merges = self.shifted.iter().filter(|&&world| {
            let signature = self.signatures[world] ^ self.shifts[world];
            self.owners.get(&signature).is_some_and(|&owner| self.shifts[owner] == 0)
                || !self.arrivals.insert(signature)
        });
        let count = self.owners.len() - merges.count();
        self.shifted.drain(..).for_each(|world| self.shifts[world] = 0);
        count as u32
    }
}
