//! A plan for the sample, and the tools with which it is made cheaper.

use fastrand::Rng;

use super::allowance::Allowance;
use super::beam::{Beam, Promise};
use super::bypass::achievers;
use super::conformant::Tactic;
use super::greedy::{Guide, greedy, in_stages};
use super::labelled::{Demand, Labelled};
use super::prices::Prices;
use super::tree::Found;
use crate::base::meter::Stopped;
use crate::engines::sequence::{replay, shorten};
use crate::model::theory::{ActionId, Atom, Relaxed};
use crate::reasoning::sample::{Space, State};

/// A way to plan some part anew.
#[derive(Clone, Copy, Debug)]
pub(super) enum Solver {
    Greedy(Guide),
    /// With the width.
    Beam(Promise, usize),
    /// For the end of a plan only.
    Tactic(Tactic),
}

pub(super) struct Workshop<'a> {
    pub space: Space<'a>,
    pub labelled: Labelled<'a>,
    pub rng: Rng,
    pub achievers: Vec<Vec<ActionId>>,
    /// It reaches the goal in the sample.
    pub plan: Vec<ActionId>,
    /// How many steps the last sliding window had still before it when it was cut short.
    pub unswept: usize,
    /// Whether a dearer plan is adopted too.
    pub is_lenient: bool,
}

impl<'a> Workshop<'a> {
    pub fn new(space: Space<'a>, relaxed: &'a Relaxed, plan: Vec<ActionId>, mut rng: Rng) -> Self {
        let mut labelled = Labelled::new(&space, relaxed, Prices::new(space.flat.theory));
        labelled.prefer_easy(rng.fork());
        let achievers = achievers(space.flat.theory);
        Self { space, labelled, rng, achievers, plan, unswept: usize::MAX, is_lenient: false }
    }

    pub fn price(&self, actions: &[ActionId]) -> u64 {
        self.labelled.prices().total(actions)
    }

    pub fn pay(&mut self, allowance: Allowance) -> Result<(), Stopped> {
        allowance.spend(self.space.take_effort() + self.labelled.take_effort())
    }

    /// The state after the first steps of the plan.
    pub fn state_at(&mut self, position: usize) -> State {
        let mut state = self.space.initial.clone();
        self.space.apply_all(&mut state, &self.plan[..position]);
        state
    }

    pub fn does_something(&mut self, state: &State, action: ActionId) -> bool {
        self.space.step(state, action) && !self.space.changes.is_empty()
    }

    /// Whether the actions, but for those that are not applicable, lead to where `atoms` hold.
    pub fn reaches(&mut self, state: &State, actions: &[ActionId], atoms: &[Atom]) -> bool {
        let mut state = state.clone();
        replay(&mut self.space, &mut state, actions, &mut Vec::new());
        self.space.knows(&state, atoms)
    }

    /// Adopts those of the actions that do something, if they reach the goal and cost no more than
    /// the plan. Says whether it has.
    pub fn adopt(&mut self, actions: &[ActionId]) -> bool {
        let (mut state, mut kept) = (self.space.initial.clone(), Vec::new());
        replay(&mut self.space, &mut state, actions, &mut kept);
        let is_good = self.space.is_goal(&state)
            && (self.is_lenient || self.price(&kept) <= self.price(&self.plan));
        if is_good {
            self.plan = kept;
        }
        is_good
    }

    /// As [`Workshop::adopt`], for actions that reach the goal but may have needless steps and detours.
    pub fn tidy(&mut self, actions: Vec<ActionId>, allowance: Allowance) -> Result<(), Stopped> {
        let goal = &self.space.flat.goal;
        let mut fewer = shorten(&mut self.space, goal, actions, allowance.meter, allowance.until)?;
        let ended = self.bypass(&mut fewer, allowance);
        self.adopt(&fewer);
        ended
    }

    /// A way from `start` to what is demanded. A beam keeps to `bound`.
    pub fn solve(
        &mut self,
        solver: Solver,
        start: &State,
        bound: u64,
        allowance: Allowance,
    ) -> Result<Option<Vec<ActionId>>, Stopped> {
        let Self { space, labelled, rng, .. } = self;
        let found = match solver {
            Solver::Greedy(guide) => greedy(space, labelled, start, guide, allowance)?,
            Solver::Tactic(tactic) => tactic.search(space, labelled, start.clone(), allowance)?,
            Solver::Beam(promise, width) => {
                let beam = Beam { promise, width, bound };
                let way = beam.run((space, labelled), start, rng, allowance)?;
                let (Promise::Measure(_), Some(way)) = (promise, &way) else { return Ok(way) };
                let mut state = start.clone();
                space.apply_all(&mut state, way);
                in_stages(space, labelled, &state, allowance)?.after(way)
            }
        };
        Ok(if let Found::Plan(actions) = found { Some(actions) } else { None })
    }

    /// Plans anew from a position to the goal.
    pub fn replan(
        &mut self,
        position: usize,
        solver: Solver,
        allowance: Allowance,
    ) -> Result<(), Stopped> {
        let (start, bound) = (self.state_at(position), self.price(&self.plan[position..]));
        self.labelled.demand(Demand::goal(&self.space));
        match self.solve(solver, &start, bound, allowance)? {
            Some(rest) => self.tidy([&self.plan[..position], &rest].concat(), allowance),
            None => Ok(()),
        }
    }
}
