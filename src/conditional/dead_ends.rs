//! The beliefs that no branch may lead to.
//!
//! These are the beliefs found to have no plan, those whose plan is still being built (a plan is
//! acyclic), and all that allow a *doom*: a few literals that put the goal out of reach of even
//! the delete relaxation. A doom is learned from one state and rules out, everywhere, the action
//! that first risks it.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::belief::{BeliefId, Beliefs, Outcome};
use crate::engine::Stopped;
use crate::theory::{Atom, Flat, Literal, Relaxed};

#[derive(Default)]
pub(crate) struct DeadEnds {
    /// In the order found. A belief may have failed only because it had to avoid an open one.
    pub(super) failed: IndexSet<BeliefId, FxBuildHasher>,
    pub(super) open: FxHashSet<BeliefId>,
    /// How often a belief has been avoided for being open.
    pub(super) cycles_cut: usize,
    dooms: Vec<Vec<Literal>>,
}

impl DeadEnds {
    /// Whether a step with these outcomes must not be taken.
    pub fn bar(&mut self, beliefs: &mut Beliefs, outcomes: &[Outcome]) -> Result<bool, Stopped> {
        for outcome in outcomes {
            if self.failed.contains(&outcome.belief) || self.is_doomed(beliefs, outcome.belief)? {
                return Ok(true);
            }
        }
        let closes_cycle = outcomes.iter().any(|outcome| self.open.contains(&outcome.belief));
        self.cycles_cut += usize::from(closes_cycle);
        Ok(closes_cycle)
    }

    fn is_doomed(&self, beliefs: &mut Beliefs, id: BeliefId) -> Result<bool, Stopped> {
        for doom in &self.dooms {
            if beliefs.allows(id, doom)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the belief allows a doom, known or learned now from one of its states.
    pub(super) fn diagnose(
        &mut self,
        beliefs: &mut Beliefs,
        relaxed: &Relaxed,
        id: BeliefId,
    ) -> Result<bool, Stopped> {
        if self.is_doomed(beliefs, id)? {
            return Ok(true);
        }
        let (flat, state) = (beliefs.flat, beliefs.some_state(id, &[])?);
        let literals = flat.theory.fluent_ids().map(|fluent| fluent.is(state[fluent.index()]));
        let coins = flat.theory.literal_count()..2 * flat.variables;
        let mut reach = Reach::new(flat, relaxed);
        beliefs.meter.spend(4 * flat.size())?;
        if reach.attains_goal(literals.clone().map(Atom::from).chain(coins.map(Atom::new))) {
            return Ok(false);
        }
        let mut doom = Vec::new();
        for literal in literals {
            if reach.reached[(!literal).index()] {
                continue;
            }
            beliefs.meter.spend(flat.size())?;
            let mut freer = reach.clone();
            match freer.attains_goal([Atom::from(!literal)]) {
                true => doom.push(literal),
                false => reach = freer,
            }
        }
        self.dooms.push(doom);
        Ok(true)
    }
}

/// Reachability in the delete relaxation, to which atoms can be added.
#[derive(Clone)]
struct Reach<'a> {
    flat: &'a Flat<'a>,
    relaxed: &'a Relaxed,
    reached: Vec<bool>,
    /// For each rule, the unreached atoms of its body and of its action's precondition.
    lacking: Vec<usize>,
    todo: Vec<Atom>,
}

impl<'a> Reach<'a> {
    fn new(flat: &'a Flat<'a>, relaxed: &'a Relaxed) -> Self {
        let precondition = |action| flat.action(action).precondition.len();
        let lacking: Vec<_> =
            relaxed.rules.iter().map(|r| r.body.len() + r.action.map_or(0, precondition)).collect();
        let ready = relaxed.rules.iter().zip(&lacking).filter(|(_, lacking)| **lacking == 0);
        let todo = ready.flat_map(|(rule, _)| rule.heads.iter().copied()).collect();
        Self { flat, relaxed, reached: vec![false; flat.atom_count()], lacking, todo }
    }

    fn attains_goal(&mut self, atoms: impl IntoIterator<Item = Atom>) -> bool {
        let relaxed = self.relaxed;
        self.todo.extend(atoms);
        while let Some(atom) = self.todo.pop() {
            if std::mem::replace(&mut self.reached[atom.index()], true) {
                continue;
            }
            let enabled = relaxed.needers[atom.index()]
                .iter()
                .flat_map(|a| relaxed.rules_of[a.index()].clone());
            for rule in
                enabled.chain(relaxed.readers[atom.index()].iter().map(|&rule| rule as usize))
            {
                self.lacking[rule] -= 1;
                if self.lacking[rule] == 0 {
                    self.todo.extend(&relaxed.rules[rule].heads);
                }
            }
        }
        self.flat.goal.iter().all(|atom| self.reached[atom.index()])
    }
}
