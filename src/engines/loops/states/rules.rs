//! Rules that only ever add atoms, and the cheapest way to some atoms by additive costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::model::theory::ActionId;

/// A literal under its own number, or something made up with a higher one.
pub(super) type Atom = u32;

const UNREACHED: u32 = u32::MAX;
const GIVEN: u32 = u32::MAX;
/// Sums are cut off here, far from overflowing.
const DEAREST: u32 = 1 << 30;

struct Rule {
    /// Positions in `Rules::atoms`.
    needs: Range<u32>,
    gives: Range<u32>,
    action: Option<ActionId>,
}

#[derive(Clone, Copy)]
struct Count {
    lacking: u32,
    cost: u32,
}

#[derive(Default)]
pub(super) struct Rules {
    rules: Vec<Rule>,
    atoms: Vec<Atom>,
    readers: Vec<Vec<u32>>,
    unconditional: Vec<u32>,
    /// Each rule's count at the start of an exploration, and now.
    fresh: Vec<Count>,
    counts: Vec<Count>,
    costs: Vec<u32>,
    supporters: Vec<u32>,
    is_wanted: Vec<bool>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The effort since this was last taken.
    pub effort: usize,
}

impl Rules {
    pub fn with_atoms(count: usize) -> Self {
        Self { readers: vec![Vec::new(); count], ..Self::default() }
    }

    pub fn atom_count(&self) -> usize {
        self.readers.len()
    }

    pub fn new_atom(&mut self) -> Atom {
        self.readers.push(Vec::new());
        self.readers.len() as Atom - 1
    }

    /// The number of places in which rules name atoms.
    pub fn size(&self) -> usize {
        self.atoms.len()
    }

    pub fn is_read(&self, atom: Atom) -> bool {
        !self.readers[atom as usize].is_empty()
    }

    fn store(&mut self, atoms: &[Atom]) -> Range<u32> {
        self.atoms.extend(atoms);
        (self.atoms.len() - atoms.len()) as u32..self.atoms.len() as u32
    }

    fn listed(&self, range: &Range<u32>) -> &[Atom] {
        &self.atoms[range.start as usize..range.end as usize]
    }

    pub fn add(
        &mut self,
        needs: &[Atom],
        gives: &[Atom],
        action: Option<ActionId>,
        cost: u32,
    ) -> u32 {
        let index = self.rules.len() as u32;
        needs.iter().for_each(|&atom| self.readers[atom as usize].push(index));
        self.unconditional.extend(needs.is_empty().then_some(index));
        self.fresh.push(Count { lacking: needs.len() as u32, cost });
        let rule = Rule { needs: self.store(needs), gives: self.store(gives), action };
        self.rules.push(rule);
        index
    }

    pub fn copy(&mut self, other: &Self, index: u32) {
        let Rule { needs, gives, action } = &other.rules[index as usize];
        self.add(other.listed(needs), other.listed(gives), *action, other.price(index));
    }

    pub fn add_need(&mut self, index: u32, atom: Atom) {
        let needs = [self.listed(&self.rules[index as usize].needs), &[atom]].concat();
        self.rules[index as usize].needs = self.store(&needs);
        self.readers[atom as usize].push(index);
        self.fresh[index as usize].lacking += 1;
    }

    pub fn action(&self, index: u32) -> Option<ActionId> {
        self.rules[index as usize].action
    }

    pub fn price(&self, index: u32) -> u32 {
        self.fresh[index as usize].cost
    }

    pub fn set_price(&mut self, index: u32, cost: u32) {
        self.fresh[index as usize].cost = cost;
    }

    /// In the last exploration.
    pub fn cost(&self, atom: Atom) -> Option<u32> {
        Some(self.costs[atom as usize]).filter(|&cost| cost != UNREACHED)
    }

    /// Explores until the distinct atoms of `wanted` are all reached, and says whether they were.
    pub fn explore(&mut self, given: &[Atom], wanted: &[Atom]) -> bool {
        let atoms = self.readers.len();
        self.counts.clone_from(&self.fresh);
        self.costs.clear();
        self.costs.resize(atoms, UNREACHED);
        self.supporters.resize(atoms, GIVEN);
        self.is_wanted.resize(atoms, false);
        self.queue.clear();
        self.effort += 30 + (self.counts.len() + atoms) / 8 + 2 * given.len();
        for &atom in given {
            (self.costs[atom as usize], self.supporters[atom as usize]) = (0, GIVEN);
        }
        let mut open = 0;
        for &atom in wanted.iter().filter(|&&atom| self.costs[atom as usize] != 0) {
            open += usize::from(!std::mem::replace(&mut self.is_wanted[atom as usize], true));
        }
        for position in 0..self.unconditional.len() {
            let index = self.unconditional[position];
            if self.counts[index as usize].lacking == 0 {
                self.fire(index);
            }
        }
        given.iter().for_each(|&atom| self.reach(atom, 0));
        while open > 0
            && let Some(Reverse(entry)) = self.queue.pop()
        {
            let (cost, atom) = ((entry >> 32) as u32, entry as Atom);
            self.effort += 12;
            if cost == self.costs[atom as usize] {
                open -= usize::from(self.is_wanted[atom as usize]);
                self.reach(atom, cost);
            }
        }
        wanted.iter().for_each(|&atom| self.is_wanted[atom as usize] = false);
        open == 0
    }

    #[inline]
    fn reach(&mut self, atom: Atom, cost: u32) {
        let readers = std::mem::take(&mut self.readers[atom as usize]);
        self.effort += readers.len();
        for &index in &readers {
            let count = &mut self.counts[index as usize];
            count.lacking -= 1;
            count.cost = (count.cost + cost).min(DEAREST);
            if count.lacking == 0 {
                self.fire(index);
            }
        }
        self.readers[atom as usize] = readers;
    }

    #[inline]
    fn fire(&mut self, index: u32) {
        let (cost, gives) = (self.counts[index as usize].cost, &self.rules[index as usize].gives);
        self.effort += 3;
        for &atom in &self.atoms[gives.start as usize..gives.end as usize] {
            if cost < self.costs[atom as usize] {
                (self.costs[atom as usize], self.supporters[atom as usize]) = (cost, index);
                self.queue.push(Reverse(u64::from(cost) << 32 | u64::from(atom)));
            }
        }
    }

    /// The rules by which the last exploration reached `wanted`, cheapest first, each once for
    /// every atom that it is there for.
    pub fn plan(&mut self, wanted: &[Atom]) -> Vec<(u32, Atom)> {
        let (mut todo, mut plan) = (wanted.to_vec(), Vec::new());
        while let Some(atom) = todo.pop() {
            let index = std::mem::replace(&mut self.supporters[atom as usize], GIVEN);
            if index != GIVEN {
                todo.extend(self.listed(&self.rules[index as usize].needs));
                plan.push((index, atom));
            }
        }
        self.effort += 30 * plan.len();
        plan.sort_unstable_by_key(|&(index, atom)| (self.counts[index as usize].cost, index, atom));
        plan
    }

    /// After an exploration that missed `goal`: takes one candidate after another as given, unless
    /// that would reach it. Returns those that would.
    pub fn barriers(&mut self, goal: Atom, candidates: impl Iterator<Item = Atom>) -> Vec<Atom> {
        let mut barriers = Vec::new();
        self.is_wanted[goal as usize] = true;
        for candidate in candidates {
            if self.cost(candidate).is_none() && !self.grant(candidate) {
                self.is_wanted[candidate as usize] = true;
                barriers.push(candidate);
            }
        }
        self.is_wanted.fill(false);
        barriers
    }

    /// Reaches the atom and all that follows, but takes it back if that is something wanted.
    fn grant(&mut self, atom: Atom) -> bool {
        self.costs[atom as usize] = 0;
        let (mut reached, mut done, mut is_harmless) = (vec![atom], 0, true);
        while is_harmless && let Some(&atom) = reached.get(done) {
            done += 1;
            self.effort += 5 + 2 * self.readers[atom as usize].len();
            for &index in &self.readers[atom as usize] {
                self.counts[index as usize].lacking -= 1;
                if self.counts[index as usize].lacking == 0 {
                    let gives = &self.rules[index as usize].gives;
                    for &given in &self.atoms[gives.start as usize..gives.end as usize] {
                        if std::mem::replace(&mut self.costs[given as usize], 0) == UNREACHED {
                            is_harmless &= !self.is_wanted[given as usize];
                            reached.push(given);
                        }
                    }
                }
            }
        }
        if !is_harmless {
            let counted = reached[..done].iter().flat_map(|&atom| &self.readers[atom as usize]);
            counted.for_each(|&index| self.counts[index as usize].lacking += 1);
            reached.iter().for_each(|&atom| self.costs[atom as usize] = UNREACHED);
        }
        is_harmless
    }
}
