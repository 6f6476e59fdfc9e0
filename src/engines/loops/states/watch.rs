//! Finds the conjunctions that a state may satisfy, without looking at the others.

use super::space::State;
use crate::model::theory::{Literal, Theory};

/// What holds at first tends to hold often, and counts as listed this many times more.
const INITIAL_HANDICAP: usize = 4;

/// Each item is listed under one fluent that it needs to be true.
pub(super) struct Watches<T> {
    lists: Vec<Vec<T>>,
    unwatched: Vec<T>,
    /// How often each fluent has been needed.
    demand: Vec<usize>,
}

impl<T: Copy> Watches<T> {
    pub fn new(theory: &Theory) -> Self {
        let mut demand = vec![0; theory.fluents.len()];
        let true_at_first = theory.initially.iter().filter(|literal| literal.is_positive());
        true_at_first.for_each(|literal| demand[literal.fluent().index()] = INITIAL_HANDICAP);
        Self { lists: vec![Vec::new(); demand.len()], unwatched: Vec::new(), demand }
    }

    pub fn add(&mut self, item: T, needs: &[Literal]) {
        let fluents = needs.iter().filter(|l| l.is_positive()).map(|l| l.fluent().index());
        match fluents.clone().min_by_key(|&fluent| self.demand[fluent]) {
            Some(rarest) => self.lists[rarest].push(item),
            None => self.unwatched.push(item),
        }
        fluents.for_each(|fluent| self.demand[fluent] += 1);
    }

    pub fn candidates<'a>(&'a self, state: &'a State) -> impl Iterator<Item = T> + 'a {
        state.ones().flat_map(|fluent| &self.lists[fluent]).chain(&self.unwatched).copied()
    }
}
