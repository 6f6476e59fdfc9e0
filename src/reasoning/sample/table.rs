//! Interning of equally long slices.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Gives each distinct slice of `width` items a small number, counting from 0.
pub(super) struct Table<T> {
    width: usize,
    items: Vec<T>,
    /// Each slice's number and hash.
    numbers: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Table<T> {
    pub fn new(width: usize) -> Self {
        Self { width, items: Vec::new(), numbers: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + 16 * self.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        &self.items[number as usize * self.width..][..self.width]
    }

    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(number, other): &(u32, u32)| other == hash && self.get(number) == slice;
        if let Some(&(number, _)) = self.numbers.find(spread(hash), same) {
            return number;
        }
        let number = self.len() as u32;
        self.items.extend_from_slice(slice);
        self.numbers.insert_unique(spread(hash), (number, hash), |&(_, hash)| spread(hash));
        number
    }
}
