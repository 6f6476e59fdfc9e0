//! Reduced ordered binary decision diagrams.
//!
//! Written here because every operation must count its effort and be interruptible, which is what
//! lets a diagram that explodes run harmlessly beside other strategies. Level `2n` is the value of
//! the n-th variable before a step and level `2n + 1` its value after. Nodes are never freed.

use std::hash::BuildHasher;

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::base::meter::{Meter, Stopped};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bdd(u32);

impl Bdd {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }
}

pub(crate) type Level = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: Level,
    /// For the values false and true.
    children: [Bdd; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    And,
    Or,
    AndNot,
    Iff,
    Implies,
    ToBefore,
    ToAfter,
    AndExists(Bdd),
}

type Key = (Operation, Bdd, Bdd);

/// The effort of one step of an operation that misses the cache.
const STEP_EFFORT: usize = 16;

/// The cache grows with the diagrams between these numbers of entries.
const SMALLEST_CACHE: usize = 1 << 10;
const LARGEST_CACHE: usize = 1 << 18;

pub(crate) struct Diagrams<'a> {
    /// Each node, and the first that was made with it as the younger child, or false. Most nodes
    /// have no second such parent, so this saves most visits to the table.
    nodes: Vec<(Node, Bdd)>,
    /// The nodes that are not the first parent of their younger child.
    unique: HashTable<Bdd>,
    cache: Vec<Option<(Key, Bdd)>>,
    meter: &'a Meter<'a>,
    /// Operations stop once the meter has passed this.
    deadline: u64,
}

type Made = Result<Bdd, Stopped>;

impl<'a> Diagrams<'a> {
    pub fn new(meter: &'a Meter<'a>) -> Self {
        let leaf = |value| (Node { level: Level::MAX, children: [value; 2] }, Bdd::FALSE);
        let nodes = vec![leaf(Bdd::FALSE), leaf(Bdd::TRUE)];
        Self {
            nodes,
            unique: HashTable::new(),
            cache: vec![None; SMALLEST_CACHE],
            meter,
            deadline: u64::MAX,
        }
    }

    /// Gives up on `work` after so much effort.
    pub fn attempt(
        &mut self,
        effort: u64,
        work: impl FnOnce(&mut Self) -> Made,
    ) -> Result<Option<Bdd>, Stopped> {
        self.deadline = self.meter.spent() + effort;
        let result = work(self);
        self.deadline = u64::MAX;
        // A stop that came from the meter and not from the deadline comes again here.
        self.meter.spend(0).map(|()| result.ok())
    }

    pub fn level(&self, bdd: Bdd) -> Level {
        self.nodes[bdd.index()].0.level
    }

    pub fn children(&self, bdd: Bdd) -> [Bdd; 2] {
        self.nodes[bdd.index()].0.children
    }

    /// The two halves of `bdd` at a level that is not below its root.
    fn split(&self, bdd: Bdd, level: Level) -> [Bdd; 2] {
        let node = self.nodes[bdd.index()].0;
        if node.level == level { node.children } else { [bdd; 2] }
    }

    /// Not inlined, so that the frames of the recursive operations stay small.
    #[inline(never)]
    fn node(&mut self, level: Level, children: [Bdd; 2]) -> Bdd {
        if children[0] == children[1] {
            return children[0];
        }
        let node = Node { level, children };
        let bdd = Bdd(self.nodes.len() as u32);
        let younger = children[0].max(children[1]).index();
        match self.nodes[younger].1 {
            Bdd::FALSE => self.nodes[younger].1 = bdd,
            first if self.nodes[first.index()].0 == node => return first,
            _ => {
                let stored = |bdd: &Bdd| self.nodes[bdd.index()].0;
                let (hash, rehash) =
                    (FxBuildHasher.hash_one(node), |bdd: &Bdd| FxBuildHasher.hash_one(stored(bdd)));
                match self.unique.entry(hash, |known| stored(known) == node, rehash) {
                    Entry::Occupied(known) => return *known.get(),
                    Entry::Vacant(slot) => _ = slot.insert(bdd),
                }
            }
        }
        self.nodes.push((node, Bdd::FALSE));
        if self.nodes.len() > 2 * self.cache.len() && self.cache.len() < LARGEST_CACHE {
            self.cache = vec![None; 4 * self.cache.len()];
        }
        bdd
    }

    #[inline]
    fn cached(&mut self, key: Key, compute: impl FnOnce(&mut Self) -> Made) -> Made {
        // Nodes that were made in a row are met in a row, and so get neighbouring slots.
        let (older, younger) = (key.1.min(key.2), key.1.max(key.2));
        let hash = (FxBuildHasher.hash_one((key.0, older, key.1 == older)) as usize)
            .wrapping_add(younger.index());
        if let Some((known, result)) = self.cache[hash & (self.cache.len() - 1)]
            && known == key
        {
            return Ok(result);
        }
        self.meter.spend(STEP_EFFORT)?;
        if self.meter.spent() > self.deadline {
            return Err(Stopped);
        }
        let result = compute(self)?;
        let slot = hash & (self.cache.len() - 1);
        self.cache[slot] = Some((key, result));
        Ok(result)
    }

    /// The conjunction of the given values, whose levels must differ.
    pub fn cube(&mut self, values: impl IntoIterator<Item = (Level, bool)>) -> Bdd {
        let mut values = Vec::from_iter(values);
        values.sort_unstable();
        values.iter().rev().fold(Bdd::TRUE, |rest, &value| self.branch(value, rest, Bdd::FALSE))
    }

    /// Exactly one of the given values, whose levels must differ.
    pub fn exactly_one(&mut self, mut values: Vec<(Level, bool)>) -> Bdd {
        values.sort_unstable();
        let step = |(one, none), &value| {
            (self.branch(value, none, one), self.branch(value, Bdd::FALSE, none))
        };
        values.iter().rev().fold((Bdd::FALSE, Bdd::TRUE), step).0
    }

    fn branch(&mut self, (level, value): (Level, bool), then: Bdd, otherwise: Bdd) -> Bdd {
        self.node(level, if value { [otherwise, then] } else { [then, otherwise] })
    }

    pub fn and(&mut self, a: Bdd, b: Bdd) -> Made {
        match (a.min(b), a.max(b)) {
            (Bdd::FALSE, _) => Ok(Bdd::FALSE),
            (low, high) if low == Bdd::TRUE || low == high => Ok(high),
            (low, high) => self.combine((Operation::And, low, high), Self::and),
        }
    }

    pub fn or(&mut self, a: Bdd, b: Bdd) -> Made {
        match (a.min(b), a.max(b)) {
            (Bdd::TRUE, _) => Ok(Bdd::TRUE),
            (low, high) if low == Bdd::FALSE || low == high => Ok(high),
            (low, high) => self.combine((Operation::Or, low, high), Self::or),
        }
    }

    pub fn and_not(&mut self, a: Bdd, b: Bdd) -> Made {
        match (a, b) {
            _ if a == Bdd::FALSE || b == Bdd::TRUE || a == b => Ok(Bdd::FALSE),
            (_, Bdd::FALSE) => Ok(a),
            _ => self.combine((Operation::AndNot, a, b), Self::and_not),
        }
    }

    pub fn not(&mut self, a: Bdd) -> Made {
        self.and_not(Bdd::TRUE, a)
    }

    pub fn iff(&mut self, a: Bdd, b: Bdd) -> Made {
        match (a.min(b), a.max(b)) {
            _ if a == b => Ok(Bdd::TRUE),
            (Bdd::TRUE, other) => Ok(other),
            (Bdd::FALSE, other) => self.not(other),
            (low, high) => self.combine((Operation::Iff, low, high), Self::iff),
        }
    }

    /// Joins the parts from the bottom up, which keeps a chain of constraints linear.
    pub fn join(&mut self, conjunction: bool, mut parts: Vec<Bdd>) -> Made {
        parts.sort_by_key(|&part| std::cmp::Reverse(self.level(part)));
        let join = if conjunction { Self::and } else { Self::or };
        parts
            .into_iter()
            .try_fold(Bdd::constant(conjunction), |whole, part| join(self, whole, part))
    }

    #[inline]
    fn combine(&mut self, key: Key, recur: impl Fn(&mut Self, Bdd, Bdd) -> Made) -> Made {
        self.cached(key, |this| {
            let level = this.level(key.1).min(this.level(key.2));
            let (a, b) = (this.split(key.1, level), this.split(key.2, level));
            let children = [recur(this, a[0], b[0])?, recur(this, a[1], b[1])?];
            Ok(match children {
                _ if children == a => key.1,
                _ if children == b => key.2,
                _ => this.node(level, children),
            })
        })
    }

    /// Whether `a` is a subset of `b`. Makes no nodes.
    pub fn implies(&mut self, a: Bdd, b: Bdd) -> Result<bool, Stopped> {
        let plainly = a == Bdd::FALSE || b == Bdd::TRUE || a == b;
        if plainly || a == Bdd::TRUE || b == Bdd::FALSE {
            return Ok(plainly);
        }
        let answer = self.cached((Operation::Implies, a, b), |this| {
            let level = this.level(a).min(this.level(b));
            let (a, b) = (this.split(a, level), this.split(b, level));
            Ok(Bdd::constant(this.implies(a[0], b[0])? && this.implies(a[1], b[1])?))
        })?;
        Ok(answer == Bdd::TRUE)
    }

    /// The rest of a positive cube, from `level` down.
    fn skip_to(&self, mut cube: Bdd, level: Level) -> Bdd {
        while self.level(cube) < level {
            cube = self.nodes[cube.index()].0.children[1];
        }
        cube
    }

    /// The conjunction, with the levels of the positive cube `hidden` quantified away.
    pub fn and_exists(&mut self, a: Bdd, b: Bdd, hidden: Bdd) -> Made {
        let level = self.level(a).min(self.level(b));
        if a == Bdd::FALSE || b == Bdd::FALSE || level == Level::MAX {
            return self.and(a, b);
        }
        let hidden = self.skip_to(hidden, level);
        if hidden == Bdd::TRUE {
            return self.and(a, b);
        }
        self.cached((Operation::AndExists(hidden), a.min(b), a.max(b)), |this| {
            let (a, b) = (this.split(a, level), this.split(b, level));
            let children =
                [this.and_exists(a[0], b[0], hidden)?, this.and_exists(a[1], b[1], hidden)?];
            match this.level(hidden) == level {
                true => this.or(children[0], children[1]),
                false => Ok(this.node(level, children)),
            }
        })
    }

    /// Reads every "after" level as its "before" level, which must not occur itself.
    pub fn shifted_back(&mut self, bdd: Bdd) -> Made {
        let Node { level, children: [low, high] } = self.nodes[bdd.index()].0;
        if level == Level::MAX {
            return Ok(bdd);
        }
        self.cached((Operation::ToBefore, bdd, bdd), |this| {
            let children = [this.shifted_back(low)?, this.shifted_back(high)?];
            Ok(this.node(level & !1, children))
        })
    }

    /// Moves the "before" levels of the positive cube `which` to their "after" levels.
    pub fn shifted_forward(&mut self, bdd: Bdd, which: Bdd) -> Made {
        let Node { level, children: [low, high] } = self.nodes[bdd.index()].0;
        if level == Level::MAX {
            return Ok(bdd);
        }
        let which = self.skip_to(which, level);
        self.cached((Operation::ToAfter, bdd, which), |this| {
            let children = [this.shifted_forward(low, which)?, this.shifted_forward(high, which)?];
            Ok(this.node(level + u32::from(this.level(which) == level), children))
        })
    }

    /// The values on one path to true, as close to `wish` as may be. `bdd` must not be false.
    pub fn path(&self, mut bdd: Bdd, wish: impl Fn(Level) -> bool) -> Vec<(Level, bool)> {
        let mut values = Vec::new();
        while self.level(bdd) != Level::MAX {
            let Node { level, children } = self.nodes[bdd.index()].0;
            let value = wish(level) ^ (children[usize::from(wish(level))] == Bdd::FALSE);
            values.push((level, value));
            bdd = children[usize::from(value)];
        }
        values
    }

    /// An assignment in `a` but not in `b`, for `a` that does not imply `b`: the levels that are true.
    pub fn outside(&mut self, mut a: Bdd, mut b: Bdd) -> Result<FixedBitSet, Stopped> {
        let mut values = FixedBitSet::new();
        while a.max(b) > Bdd::TRUE {
            let level = self.level(a).min(self.level(b));
            let halves = (self.split(a, level), self.split(b, level));
            let value = usize::from(self.implies(halves.0[0], halves.1[0])?);
            if value == 1 {
                values.grow_and_insert(level as usize);
            }
            (a, b) = (halves.0[value], halves.1[value]);
        }
        Ok(values)
    }

    pub fn accepts(&self, mut bdd: Bdd, true_levels: &FixedBitSet) -> bool {
        while bdd > Bdd::TRUE {
            let Node { level, children } = self.nodes[bdd.index()].0;
            bdd = children[usize::from(true_levels.contains(level as usize))];
        }
        bdd == Bdd::TRUE
    }
}
