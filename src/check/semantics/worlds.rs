//! The possible-world step, Definition 2.
//!
//! A successor s' is fixed by s ∩ s', the literals that it keeps. The search decides for one
//! literal after another whether it is kept, and lets the laws decide wherever they can.

use indexmap::IndexSet;

use super::{AState, Literals, Semantics};
use crate::base::error::{Error, Result};
use crate::model::theory::{ActionId, Literal};

/// Every toss of an action's coins is tried, and 65,536 tosses take about a second.
const COIN_LIMIT: u32 = 16;

impl Semantics<'_> {
    /// Res^c(a, s): the states s' with s' = Cl(E(a, s) ∪ (s ∩ s')), under any of nature's choices.
    /// `state` gives every fluent a value, and the action is executable in it.
    pub fn possible_next_states(&self, action: ActionId, state: &AState) -> Result<Vec<AState>> {
        let coins = self.theory.action(action).coins;
        if coins > COIN_LIMIT {
            let name = &self.theory.action(action).name;
            return Err(Error::unsupported(format!("{name} has too many outcomes to list")));
        }
        let mut successors = IndexSet::new();
        for toss in 0..1u32 << coins {
            let holds = |literal: &Literal| match literal
                .fluent()
                .index()
                .checked_sub(self.theory.fluents.len())
            {
                Some(coin) => (toss >> coin & 1 == 1) == literal.is_positive(),
                None => state.holds(*literal),
            };
            let laws = self.laws.of(action).causes.iter();
            let direct = laws.filter(|law| law.condition.iter().all(holds)).map(|law| law.effect);
            successors.extend(self.fixpoints(self.closure(direct), state));
        }
        Ok(Vec::from_iter(successors))
    }

    fn fixpoints(&self, effects: Literals, state: &AState) -> Vec<AState> {
        let mut found = Vec::new();
        let mut todo = vec![(effects, Vec::<Literal>::new())];
        while let Some((least, dropped)) = todo.pop() {
            let undecided = |&l: &Literal| !least.holds(l) && !least.holds(!l);
            let open: Vec<_> =
                state.iter().filter(|l| undecided(l) && !dropped.contains(l)).collect();
            let keeping = |kept: &[Literal]| self.closure(least.iter().chain(kept.iter().copied()));
            let most = keeping(&open);
            if !least.is_consistent() || dropped.iter().any(|&l| least.holds(l) || !most.holds(!l))
            {
                continue;
            }
            let unopposed: Vec<_> = open.iter().copied().filter(|&l| !most.holds(!l)).collect();
            match open.first() {
                None => found.push(least),
                Some(_) if !unopposed.is_empty() => todo.push((keeping(&unopposed), dropped)),
                Some(&literal) => {
                    todo.push((least.clone(), [&dropped[..], &[literal]].concat()));
                    todo.push((keeping(&[literal]), dropped));
                }
            }
        }
        found
    }
}
