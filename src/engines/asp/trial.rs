//! Tries clingo's runs in all sampled worlds. Only a world in which one fails becomes a case.

use rustc_hash::FxHashMap;

use super::program::Term;
use super::unrolling::{State as Values, Step, Unrolling};
use crate::base::error::Result;
use crate::engines::graph::{Worlds, first_of, has};
use crate::model::theory::Atom;
use crate::reasoning::clingo::Answer;
use crate::reasoning::sample::{Case, Space, State};

/// A run that fails in a world which is a case already shows that static laws leave a choice.
/// After so many of those the question is given up.
const MOST_BARS: usize = 8;

/// Atoms that must hold at the end in some worlds.
pub(super) type Demands = Vec<(Atom, Worlds)>;

/// A world in which one of the atoms is false.
pub(super) fn world_without(space: &Space, state: &State, atoms: &[Atom]) -> Option<usize> {
    let mut fine = vec![!0; space.words];
    atoms.iter().for_each(|&atom| space.restrict(state, atom, &mut fine));
    first_of(fine.into_iter().map(|word| !word))
}

/// The layers and coins of the case's unusual tosses, for a run that starts at `depth`.
pub(super) fn flips(case: &Case, depth: usize, steps: &[Step]) -> Vec<(usize, usize)> {
    let flip =
        |&(at, coin): &(usize, usize)| Some((steps.get(at.checked_sub(depth)?)?.layer, coin));
    case.tosses.iter().filter_map(flip).collect()
}

/// One world of a sampled belief.
pub(super) fn values_in(space: &Space, state: &State, world: usize) -> Values {
    let holds =
        |row| space.bits(row).nth(world / 64).is_some_and(|word| word >> (world % 64) & 1 == 1);
    let mut values = Values::with_capacity(state.rows.len());
    values.extend((0..state.rows.len()).filter(|&variable| holds(state.rows[variable])));
    values
}

/// A question about a sampled belief: a run that meets `kept` and one of the `wishes`.
pub(super) struct Trial<'a, 'b> {
    pub unrolling: Unrolling<'a>,
    start: &'b State,
    cases: &'b [Case],
    kept: &'b [(Atom, Worlds)],
    wishes: Vec<(Term, &'b Demands)>,
    /// The worlds that are cases, each with the tosses that it has been given.
    included: FxHashMap<usize, Vec<Vec<(usize, usize)>>>,
}

impl<'a, 'b> Trial<'a, 'b> {
    /// `unrolling` has the world `first` of `start` as its one case.
    pub fn new(
        (mut unrolling, first): (Unrolling<'a>, usize),
        (start, cases): (&'b State, &'b [Case]),
        kept: &'b [(Atom, Worlds)],
        wishes: &'b [Demands],
    ) -> Self {
        let program = &mut unrolling.program;
        let mut choice = || if wishes.len() == 1 { Term::TRUE } else { program.choice() };
        let wishes: Vec<_> = wishes.iter().map(|wish| (choice(), wish)).collect();
        if !wishes.is_empty() {
            program.forbid(wishes.iter().map(|wish| !wish.0));
        }
        let included = FxHashMap::from_iter([(first, vec![Vec::new()])]);
        let mut trial = Self { unrolling, start, cases, kept, wishes, included };
        trial.demand(first, 0);
        trial
    }

    fn demand(&mut self, world: usize, case: usize) {
        let wishes = self.wishes.iter().map(|&(granted, wish)| (granted, &wish[..]));
        for (condition, demands) in wishes.chain([(Term::TRUE, self.kept)]) {
            for (atom, _) in demands.iter().filter(|(_, worlds)| has(worlds, world)) {
                self.unrolling.require(condition, case, *atom);
            }
        }
    }

    /// Makes the world a case, with the tosses that it has along `steps`, unless it is one.
    pub fn include(&mut self, space: &Space, world: usize, steps: &[Step]) -> Result<bool> {
        let flips = flips(&self.cases[world % self.cases.len()], self.start.depth, steps);
        let known = self.included.entry(world).or_default();
        if known.contains(&flips) {
            return Ok(false);
        }
        let case = self.unrolling.add_case(&values_in(space, self.start, world), &flips)?;
        known.push(flips);
        self.demand(world, case);
        Ok(true)
    }

    /// A run that works in the whole sample, and the belief that it leads to.
    pub fn solve(
        &mut self,
        space: &mut Space,
        assumed: &[Term],
        conflicts: u64,
    ) -> Result<Option<(Vec<Step>, State)>> {
        let mut bars = 0;
        while bars < MOST_BARS
            && let Answer::Model(steps) = self.unrolling.solve(assumed, conflicts)?
        {
            let mut state = self.start.clone();
            let stuck = steps.iter().position(|step| !space.apply(&mut state, step.action));
            let failing = match stuck {
                Some(at) => Vec::from_iter(world_without(
                    space,
                    &state,
                    &space.flat.action(steps[at].action).precondition,
                )),
                None => self.failing_worlds(space, &state),
            };
            self.unrolling.program.effort +=
                space.take_effort() + (4 + space.words) * self.kept.len();
            if stuck.is_none() && failing.is_empty() {
                return Ok(Some((steps, state)));
            }
            let mut is_new = false;
            for world in failing {
                is_new |= self.include(space, world, &steps)?;
            }
            if !is_new {
                self.unrolling.bar(&steps, stuck);
                bars += 1;
            }
        }
        Ok(None)
    }

    /// A world that misses what is to be kept and, if no wish is granted, one for each wish.
    fn failing_worlds(&self, space: &Space, state: &State) -> Vec<usize> {
        let misses = |demands: &[(Atom, Worlds)]| {
            demands.iter().find_map(|(atom, worlds)| {
                let mut holds = worlds.clone();
                space.restrict(state, *atom, &mut holds);
                first_of(worlds.iter().zip(holds).map(|(demanded, holds)| demanded & !holds))
            })
        };
        let denied: Option<Vec<_>> = self.wishes.iter().map(|(_, wish)| misses(wish)).collect();
        misses(self.kept).into_iter().chain(denied.into_iter().flatten()).collect()
    }
}
