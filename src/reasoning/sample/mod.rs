//! Beliefs over a sample of worlds, one bit row for each fluent.
//!
//! Bit `w` of a row is the fluent's value in world `w`, so an effect is a few word-wide ANDs and
//! ORs. Every sampled run is a real run, so a task that has no plan for the sample has none at
//! all. A plan for the sample is only a candidate, which the validator accepts or refutes.

mod derived;
mod draw;
mod indirect;
mod rows;
mod scratch;
mod space;
mod store;
mod supports;
mod table;
mod triggers;

pub(crate) use draw::{Quota, draw};
pub(crate) use rows::{Row, State, for_each_world};
pub(crate) use space::Space;
pub(crate) use store::{StateId, Store};
pub(crate) use supports::Supports;

use fixedbitset::FixedBitSet;

use crate::model::theory::{ActionId, Flat};

/// An initial world together with the way that nature plays in it.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Case {
    /// Each fluent's initial value, then the side that each coin usually shows.
    pub values: FixedBitSet,
    /// The exceptions: after this many steps, this coin shows its other side.
    pub tosses: Vec<(usize, usize)>,
}

impl Case {
    /// The case in which the actions of `run` meet the given sides of their coins.
    pub fn new(flat: &Flat, world: &[bool], run: &[(ActionId, Vec<bool>)]) -> Self {
        let mut values = FixedBitSet::with_capacity(flat.variables);
        values.extend((0..world.len()).filter(|&fluent| world[fluent]));
        flat.theory.derive(&mut values);
        let tosses = run.iter().enumerate().flat_map(|(depth, (action, sides))| {
            flat.action(*action)
                .coins
                .iter()
                .zip(sides)
                .map(move |(&coin, &side)| (depth, coin, side))
        });
        tosses.clone().for_each(|(_, coin, side)| values.set(coin, side));
        let unusual = tosses.filter(|&(_, coin, side)| values[coin] != side);
        Self { tosses: unusual.map(|(depth, coin, _)| (depth, coin)).collect(), values }
    }
}
