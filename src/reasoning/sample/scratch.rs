//! Sets of worlds that last for one step.
//!
//! Most effects fire everywhere, or exactly where one fluent holds, and only pass a row on. So a
//! set stays a row's number for as long as it can, and bits are worked out only where two
//! different unknown rows meet.

use std::ops::Not;

use super::rows::{Row, intern};
use super::table::Table;

/// As in a [`Row`], the lowest bit complements the set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Worlds(u32);

/// Marks a set in the [`Scratch`]. Its number is where its bits start, and not a row's.
const IN_SCRATCH: u32 = 1 << 31;

/// So few sets are not worth a sweep.
const SPARE_SETS: usize = 256;

impl Worlds {
    pub const NONE: Self = Self(Row::NONE.0);
    pub const ALL: Self = Self(Row::ALL.0);

    /// What turns the stored bits into those of the set.
    fn mask(self) -> u64 {
        u64::from(self.0 & 1).wrapping_neg()
    }
}

impl From<Row> for Worlds {
    fn from(row: Row) -> Self {
        Self(row.0)
    }
}

impl Not for Worlds {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Holds the sets that are no rows of the table. An empty set is always [`Worlds::NONE`].
pub(super) struct Scratch {
    words: usize,
    bits: Vec<u64>,
    /// How many words of `bits` are in use. There is always room for one more set.
    used: usize,
}

impl Scratch {
    pub fn new(words: usize) -> Self {
        Self { words, bits: vec![0; words], used: 0 }
    }

    /// Forgets every set.
    pub fn clear(&mut self) {
        self.used = 0;
    }

    pub fn bits<'a>(&'a self, table: &'a Table<u64>, set: Worlds) -> impl Iterator<Item = u64> {
        stored(&self.bits, table, set, self.words).iter().map(move |word| word ^ set.mask())
    }

    #[inline]
    pub fn both(&mut self, table: &Table<u64>, a: Worlds, b: Worlds) -> Worlds {
        if a == b || b == Worlds::ALL || a == Worlds::NONE {
            a
        } else if a == Worlds::ALL || b == Worlds::NONE {
            b
        } else if a == !b {
            Worlds::NONE
        } else {
            self.intersect(table, a, b)
        }
    }

    #[inline]
    pub fn either(&mut self, table: &Table<u64>, a: Worlds, b: Worlds) -> Worlds {
        !self.both(table, !a, !b)
    }

    fn intersect(&mut self, table: &Table<u64>, a: Worlds, b: Worlds) -> Worlds {
        let (words, start) = (self.words, self.used);
        let (old, new) = self.bits.split_at_mut(start);
        let pairs = stored(old, table, a, words).iter().zip(stored(old, table, b, words));
        let (mut any, mut only_a, mut only_b) = (0, 0, 0);
        for (new, (x, y)) in new.iter_mut().zip(pairs) {
            let (x, y) = (x ^ a.mask(), y ^ b.mask());
            *new = x & y;
            (any, only_a, only_b) = (any | x & y, only_a | x & !y, only_b | y & !x);
        }
        match (any, only_a, only_b) {
            (0, ..) => Worlds::NONE,
            (_, 0, _) => a,
            (.., 0) => b,
            _ => self.claim(),
        }
    }

    pub fn add(&mut self, bits: impl Iterator<Item = u64>) -> Worlds {
        let new = &mut self.bits[self.used..][..self.words];
        new.iter_mut().zip(bits).for_each(|(new, word)| *new = word);
        if new.iter().all(|&word| word == 0) { Worlds::NONE } else { self.claim() }
    }

    /// Makes a set of the first words that are not in use.
    fn claim(&mut self) -> Worlds {
        let set = Worlds(IN_SCRATCH | (self.used as u32) << 1);
        self.used += self.words;
        if self.bits.len() == self.used {
            self.bits.resize(self.used + self.words, 0);
        }
        set
    }

    /// If most sets are no longer wanted, forgets all but those at `places` in `pairs`.
    #[inline]
    pub fn sweep(&mut self, table: &Table<u64>, pairs: &mut [[Worlds; 2]], places: &[usize]) {
        if self.used > self.words * (SPARE_SETS + 4 * places.len()) {
            let old = std::mem::replace(self, Self::new(self.words));
            for &place in places {
                for set in pairs[place].iter_mut().filter(|set| set.0 & IN_SCRATCH != 0) {
                    *set = self.add(old.bits(table, *set));
                }
            }
        }
    }

    /// The set as a row of the table.
    #[inline]
    pub fn keep(&mut self, table: &mut Table<u64>, set: Worlds) -> Row {
        if set.0 & IN_SCRATCH == 0 {
            return Row(set.0);
        }
        let (old, new) = self.bits.split_at_mut(self.used);
        let (bits, new) = (stored(old, table, set, self.words), &mut new[..self.words]);
        new.iter_mut().zip(bits).for_each(|(new, word)| *new = word ^ set.mask());
        intern(table, new)
    }
}

#[inline]
fn stored<'a>(bits: &'a [u64], table: &'a Table<u64>, set: Worlds, words: usize) -> &'a [u64] {
    match set.0 & IN_SCRATCH {
        0 => table.get(set.0 >> 1),
        _ => &bits[((set.0 ^ IN_SCRATCH) >> 1) as usize..][..words],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_keeps_what_is_wanted_in_little_room() {
        let (mut table, mut scratch) = (Table::new(2), Scratch::new(2));
        table.intern(&[0, 0]);
        let mut pairs = [[Worlds::NONE; 2], [Worlds::ALL, Worlds::NONE]];
        let mut expected = [0, 0];
        for round in 0..20 * SPARE_SETS {
            let bits = [1 << (round / 100), round as u64 & 5];
            expected = [expected[0] | bits[0], expected[1] | bits[1]];
            let set = scratch.add(bits.into_iter());
            pairs[1][1] = scratch.either(&table, pairs[1][1], set);
            scratch.sweep(&table, &mut pairs, &[1]);
            assert_eq!(Vec::from_iter(scratch.bits(&table, pairs[1][1])), expected);
            assert!(pairs[1][0] == Worlds::ALL && scratch.bits.len() < 4 * SPARE_SETS);
        }
    }

    #[test]
    fn sets_combine_as_their_bits_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        for words in [1, 2, 5] {
            let (mut table, mut scratch) = (Table::new(words), Scratch::new(words));
            table.intern(&vec![0; words]);
            for _ in 0..200 {
                scratch.clear();
                // With so few worlds that differ, sets are often empty, equal or nested.
                let mut sets = vec![(Worlds::NONE, vec![0; words])];
                for _ in 0..3 {
                    let bits: Vec<_> = (0..words).map(|_| rng.u64(..4)).collect();
                    sets.push((intern(&mut table, &mut bits.clone()).into(), bits));
                }
                for _ in 0..12 {
                    let [(a, x), (b, y)] = [(); 2].map(|()| &sets[rng.usize(..sets.len())]);
                    let pairs = x.iter().zip(y);
                    let (set, mut bits): (_, Vec<_>) = match rng.bool() {
                        true => {
                            (scratch.both(&table, *a, !*b), pairs.map(|(x, y)| x & !y).collect())
                        }
                        false => {
                            (scratch.either(&table, *a, !*b), pairs.map(|(x, y)| x | !y).collect())
                        }
                    };
                    assert_eq!(Vec::from_iter(scratch.bits(&table, set)), bits);
                    assert_eq!(set == Worlds::NONE, bits.iter().all(|&word| word == 0));
                    sets.push((set, bits.clone()));
                    assert_eq!(scratch.keep(&mut table, set), intern(&mut table, &mut bits));
                }
            }
        }
    }
}
