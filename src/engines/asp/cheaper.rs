//! Makes a sequence cheaper, by asking clingo to do one stretch of it for less.
//!
//! The new stretch must leave true, world by world, whatever the old one left true for the rest of
//! the plan to read. So the rest runs as before, and only the stretch is encoded.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::trial::{Demands, Trial, values_in};
use super::unrolling::{Unrolling, actions_of, cost_of};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::Checked;
use crate::engines::graph::{Graph, Needs, Vocabulary, Worlds};
use crate::engines::sequence::Candidates;
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::{Space, State};

/// The length of the first stretches, and the conflicts that one gets for each of its steps.
const FIRST_LENGTH: usize = 6;
const CONFLICTS_FOR_A_STEP: u64 = 150;

/// Where actions have costs a cheaper stretch may be longer, by so many steps and half again.
const DETOUR: usize = 4;

pub(super) struct Stretches<'a, 'c> {
    task: &'a Vocabulary<'a>,
    meter: &'a Meter<'a>,
    candidates: &'c mut Candidates<'a>,
    rng: Rng,
    /// The length and the start of the next stretch.
    length: usize,
    start: usize,
    has_gained: bool,
}

impl<'a, 'c> Stretches<'a, 'c> {
    pub fn new(
        task: &'a Vocabulary<'a>,
        candidates: &'c mut Candidates<'a>,
        seed: u64,
        meter: &'a Meter<'a>,
    ) -> Self {
        Self {
            task,
            meter,
            candidates,
            rng: Rng::with_seed(seed),
            length: FIRST_LENGTH,
            start: 0,
            has_gained: false,
        }
    }

    /// Whether the stretches have grown past the whole plan without a gain.
    pub fn is_exhausted(&self, plan: &Plan) -> bool {
        self.length > 2 * plan.size().max(FIRST_LENGTH / 2)
    }

    /// Tries the next stretch. They sweep the plan, and grow after a sweep that gains nothing.
    pub fn attempt(&mut self, plan: &Plan) -> Result<Option<Checked>> {
        let actions = plan.as_sequence().unwrap_or_default();
        let from = self.start.min(actions.len().saturating_sub(self.length));
        let to = actions.len().min(from + self.length);
        let better = self.replace(&actions[..from], &actions[from..to], &actions[to..])?;
        self.has_gained |= better.is_some();
        self.start += self.rng.usize(self.length / 3..=2 * self.length / 3);
        if to == actions.len() {
            self.start = 0;
            self.length += if std::mem::take(&mut self.has_gained) { 0 } else { self.length / 2 };
        }
        Ok(better)
    }

    fn replace(
        &mut self,
        before: &[ActionId],
        stretch: &[ActionId],
        after: &[ActionId],
    ) -> Result<Option<Checked>> {
        let (theory, mut space) = (self.task.flat.theory, self.candidates.space());
        let mut start = space.initial.clone();
        let runs = before.iter().all(|&action| space.apply(&mut start, action));
        let mut end = start.clone();
        let runs = runs && stretch.iter().all(|&action| space.apply(&mut end, action));
        let kept = self.left_for(&space, &end, after);
        let depth = match theory.cost_decimals {
            Some(_) => stretch.len() + stretch.len() / 2 + DETOUR,
            None => stretch.len().saturating_sub(1),
        };
        let mut graph = Graph::new(self.task);
        graph.start_from(&space, &start);
        graph.grow_to(depth);
        let windows = graph.windows(&Needs { wanted: kept.clone(), useful: Vec::new(), slack: 1 });
        self.meter.spend(graph.effort + space.take_effort())?;
        if !runs {
            return Ok(None);
        }

        let mut unrolling = Unrolling::new(self.task, &values_in(&space, &start, 0), self.meter);
        unrolling.push_windows(windows, true)?;
        let mut trial = Trial::new((unrolling, 0), (&start, self.candidates.cases()), &kept, &[]);
        let (conflicts, mut best) = (CONFLICTS_FOR_A_STEP * self.length as u64, stretch.to_vec());
        loop {
            let cheaper = trial.unrolling.cheaper_than(cost_of(theory, best.iter().copied()));
            let Some((steps, _)) = trial.solve(&mut space, &[cheaper], conflicts)? else {
                break;
            };
            best = actions_of(&steps);
        }
        if best == stretch {
            return Ok(None);
        }
        let checked =
            self.candidates.check(Plan::sequence(&[before, &best, after].concat()), self.meter)?;
        checked.ok().map(|plan| self.candidates.prune(plan, self.meter)).transpose()
    }

    /// The atoms that the actions or the goal read before anything sets them, each with the worlds
    /// in which it holds.
    fn left_for(&self, space: &Space, state: &State, actions: &[ActionId]) -> Demands {
        let flat = self.task.flat;
        let mut read = FixedBitSet::with_capacity(flat.atom_count());
        read.extend(flat.goal.iter().map(|atom| atom.index()));
        for &action in actions.iter().rev() {
            let sure = flat
                .effects(action)
                .filter(|(condition, _)| condition.is_empty())
                .flat_map(|(_, literals)| literals);
            sure.for_each(|literal| read.remove(literal.index()));
            for (condition, _) in flat.effects(action) {
                flat.for_each_variable(condition, &mut |variable| {
                    read.insert_range(2 * variable..2 * variable + 2)
                });
            }
            read.extend(flat.action(action).precondition.iter().map(|atom| atom.index()));
        }
        let demand = |atom| {
            let mut worlds: Worlds = smallvec![!0; space.words];
            space.restrict(state, atom, &mut worlds);
            worlds.iter().any(|&word| word != 0).then_some((atom, worlds))
        };
        read.ones().map(Atom::new).filter_map(demand).collect()
    }
}
