//! A world for `--simulate` to act in.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::knowledge::Knowledge;
use super::physics::{Physics, State};
use crate::base::error::{Error, Result};
use crate::engines::options::Options;
use crate::model::theory::{ActionId, Fluent, Formula, Literal, Theory};

pub(crate) struct Simulation<'a> {
    physics: Physics<'a>,
    state: State,
    rng: Rng,
}

impl<'a> Simulation<'a> {
    /// Starts in the world that `hidden` describes, or else in one drawn with the seed.
    pub fn new(
        theory: &'a Theory,
        hidden: Option<&[Literal]>,
        options: &Options,
        seed: u64,
    ) -> Result<Self> {
        let (mut knowledge, mut rng) = (Knowledge::new(theory), Rng::with_seed(seed));
        let state = match hidden {
            None => knowledge.draw(&mut rng),
            Some(hidden) => knowledge
                .example(&Formula::all(hidden.iter().copied()), &unlisted(theory, hidden))
                .ok_or_else(|| Error::input("no initial world satisfies `:hidden`"))?,
        };
        Ok(Self { physics: Physics::new(theory, options.observe_all), state, rng })
    }

    /// Carries out an applicable action, if any, and returns what is then observed.
    pub fn step(&mut self, action: Option<ActionId>) -> Result<Vec<Literal>> {
        if let Some(action) = action {
            let next = self.physics.draw(&self.state, action, &mut self.rng);
            self.state = next.ok_or_else(|| Error::Internal("the simulation is stuck".into()))?;
        }
        Ok(self.physics.observation(action, &self.state))
    }
}

/// What `:hidden` leaves out is false where it can be. Whoever lists the pits lists all of them,
/// and leaves the breezes to follow, so the predicates that it names come first.
fn unlisted(theory: &Theory, hidden: &[Literal]) -> Vec<Literal> {
    let predicate = |fluent: Fluent| theory.fluents[fluent.index()].split([' ', ')']).next();
    let named = FxHashSet::from_iter(hidden.iter().map(|literal| predicate(literal.fluent())));
    let derived = theory.derived_fluents();
    let mut fluents = Vec::from_iter(theory.fluent_ids().filter(|f| !derived[f.index()]));
    fluents.sort_by_key(|&fluent| !named.contains(&predicate(fluent)));
    fluents.into_iter().map(|fluent| fluent.is(false)).collect()
}
