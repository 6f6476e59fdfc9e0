//! Many short lists in one block of memory, which the heuristics read in their inner loops.

use std::ops::Index;

pub(super) struct Lists {
    /// Where each list starts, and where the last ends.
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Lists {
    pub fn new() -> Self {
        Self { starts: vec![0], members: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.members.extend(list);
        self.starts.push(self.members.len() as u32);
    }

    /// For each number below `count`, the lists that have it.
    pub fn inverted(&self, count: usize) -> Self {
        let mut holders = vec![Vec::new(); count];
        for list in 0..self.len() as u32 {
            self[list].iter().for_each(|&member| holders[member as usize].push(list));
        }
        let mut inverted = Self::new();
        holders.into_iter().for_each(|list| inverted.push(list));
        inverted
    }
}

impl Index<u32> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: u32) -> &[u32] {
        &self.members[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }
}
