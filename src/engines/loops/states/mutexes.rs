//! Which fluents can be true together, by reachability of pairs (Haslum and Geffner's h²).

use fixedbitset::FixedBitSet;

use super::space::Space;
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Constraint, Fluent, Literal};

/// The analysis is given up after about a second, and not begun on more fluents than this.
const MOST_EFFORT: u64 = 400_000_000;
const MOST_FLUENTS: usize = 20_000;

pub(super) struct Mutexes {
    /// For each fluent, those that may be true with it. Empty if nothing is known.
    rows: Vec<FixedBitSet>,
    /// The fluents that may be true at all.
    possible: FixedBitSet,
    /// When each row last grew.
    grown: Vec<usize>,
    time: usize,
}

/// Groups of fluents of which no two are ever true together, made greedily. Each is in one at most.
pub(crate) fn rivals(space: &Space) -> Result<Vec<Vec<Fluent>>, Stopped> {
    let Mutexes { rows, possible, .. } = Mutexes::find(space)?;
    let (mut left, mut groups) = (possible, Vec::new());
    while !left.is_clear() && !rows.is_empty() {
        let (mut candidates, mut group) = (left.clone(), Vec::new());
        while let Some(fluent) = candidates.minimum() {
            candidates.remove(fluent);
            candidates.difference_with(&rows[fluent]);
            left.remove(fluent);
            group.push(Fluent::new(fluent));
        }
        groups.extend((group.len() > 1).then_some(group));
    }
    Ok(groups)
}

impl Mutexes {
    pub fn find(space: &Space) -> Result<Self, Stopped> {
        let count = space.theory.fluents.len();
        let mut possible = FixedBitSet::with_capacity(count);
        possible.insert_range(..);
        let mut this = Self { rows: Vec::new(), possible, grown: vec![1; count], time: 1 };
        if count <= MOST_FLUENTS {
            let everything = this.possible.clone();
            if !this.reach_pairs(space)? {
                (this.rows, this.possible) = (Vec::new(), everything);
            }
        }
        Ok(this)
    }

    /// Makes `beside` the fluents that may be true while all the literals hold.
    pub fn beside(&self, literals: &[Literal], beside: &mut FixedBitSet) {
        beside.clone_from(&self.possible);
        for literal in literals {
            match (literal.is_positive(), self.rows.get(literal.fluent().index())) {
                (true, Some(row)) => beside.intersect_with(row),
                (true, None) => {}
                (false, _) => beside.remove(literal.fluent().index()),
            }
        }
    }

    /// Returns whether it came to an end.
    fn reach_pairs(&mut self, space: &Space) -> Result<bool, Stopped> {
        let deadline = space.meter.spent() + MOST_EFFORT;
        let unruly = self.start(space);
        let mut tried = vec![0; space.usable.len()];
        let mut sets = [FixedBitSet::new(), FixedBitSet::new()];
        loop {
            let began = self.time;
            for (&action, tried) in space.usable.iter().zip(&mut tried) {
                let mut needs = space
                    .needs(action)
                    .iter()
                    .filter(|l| l.is_positive())
                    .map(|l| l.fluent().index());
                let news =
                    needs.clone().map(|fluent| self.grown[fluent]).max().unwrap_or(self.time);
                if news > *tried && needs.all(|fluent| self.possible[fluent]) {
                    *tried = self.time;
                    if space.outcomes(action).is_empty() {
                        return Ok(false);
                    }
                    space.meter.spend(self.take(space, action, &unruly, &mut sets))?;
                }
            }
            space.meter.spend(4 * tried.len())?;
            if self.time == began || space.meter.spent() > deadline {
                return Ok(self.time == began);
            }
        }
    }

    /// Pairs up what may be true at first. Returns the fluents that laws or definitions set, which
    /// are taken to go with everything.
    fn start(&mut self, space: &Space) -> FixedBitSet {
        let theory = space.theory;
        let mut unruly = theory.derived_fluents();
        unruly.extend(theory.laws.iter().map(|law| law.head.fluent().index()));
        let false_at_first = theory.initially.iter().filter(|literal| !literal.is_positive());
        false_at_first.for_each(|literal| self.possible.remove(literal.fluent().index()));
        self.possible.union_with(&unruly);
        let nothing = FixedBitSet::with_capacity(unruly.len());
        let row = |fluent| if self.possible[fluent] { &self.possible } else { &nothing }.clone();
        self.rows = (0..unruly.len()).map(row).collect();
        for constraint in &theory.constraints {
            let Constraint::OneOf(literals) = constraint else { continue };
            let rivals = literals.iter().filter(|l| l.is_positive()).map(|l| l.fluent().index());
            let rivals: FixedBitSet = rivals.filter(|&fluent| !unruly[fluent]).collect();
            for fluent in rivals.ones() {
                self.rows[fluent].difference_with(&rivals);
                self.rows[fluent].set(fluent, self.possible[fluent]);
            }
        }
        unruly
    }

    /// Returns the effort.
    fn take(
        &mut self,
        space: &Space,
        action: ActionId,
        unruly: &FixedBitSet,
        [before, after]: &mut [FixedBitSet; 2],
    ) -> usize {
        let (needs, pass) = (space.needs(action), 4 + self.possible.len() / 512);
        self.beside(needs, before);
        let mut effort = pass * (1 + needs.len());
        if needs.iter().any(|literal| literal.is_positive() && !before[literal.fluent().index()]) {
            return effort;
        }
        for outcome in space.outcomes(action) {
            let maybe = outcome.conditional.iter().flat_map(|effect| &effect.literals);
            let added =
                outcome.literals.iter().chain(maybe).filter(|literal| literal.is_positive());
            after.clone_from(before);
            outcome.literals.iter().for_each(|literal| after.remove(literal.fluent().index()));
            after.extend(added.clone().map(|literal| literal.fluent().index()));
            after.union_with(unruly);
            for literal in added {
                effort += 3 * pass + self.pair(literal.fluent(), after);
            }
        }
        effort
    }

    /// Returns the number of new pairs.
    fn pair(&mut self, fluent: Fluent, others: &FixedBitSet) -> usize {
        let fluent = fluent.index();
        if others.is_subset(&self.rows[fluent]) {
            return 0;
        }
        let mut new = others.clone();
        new.difference_with(&self.rows[fluent]);
        self.time += 1;
        self.possible.insert(fluent);
        self.rows[fluent].union_with(others);
        self.grown[fluent] = self.time;
        for other in new.ones() {
            self.rows[other].insert(fluent);
            self.grown[other] = self.time;
        }
        new.count_ones(..)
    }
}
