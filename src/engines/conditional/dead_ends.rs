//! The beliefs that no branch may lead to.
//!
//! These are the beliefs found to have no plan, those whose plan is still being built (a plan is
//! acyclic), and all that allow a *doom*: a few literals that put the goal out of reach of even
//! the delete relaxation. A doom is learned from one state and rules out, everywhere, the action
//! that first risks it.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::meter::Stopped;
use crate::model::theory::{Atom, Flat, Literal, Relaxed};
use crate::reasoning::belief::{BeliefId, Beliefs, Outcome};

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
    /// For each action, the unreached atoms of its precondition.
    blocked: Vec<usize>,
    /// For each rule, the unreached atoms of its body, and whether it still waits for an action.
    lacking: Vec<(usize, bool)>,
    todo: Vec<Atom>,
}

impl<'a> Reach<'a> {
    fn new(flat: &'a Flat<'a>, relaxed: &'a Relaxed) -> Self {
        let mut reach = Self {
            flat,
            relaxed,
            reached: vec![false; flat.atom_count()],
            blocked: flat.actions.iter().map(|action| action.precondition.len()).collect(),
            lacking: relaxed.rules.iter().map(|rule| (rule.body.len(), rule.is_effect)).collect(),
            todo: Vec::new(),
        };
        (0..relaxed.free_rules().len()).for_each(|rule| reach.try_rule(rule));
        (0..flat.actions.len()).for_each(|action| reach.try_action(action));
        reach
    }

    fn try_rule(&mut self, rule: usize) {
        if self.lacking[rule] == (0, false) {
            self.todo.extend(&self.relaxed.rules[rule].heads);
        }
    }

    fn try_action(&mut self, action: usize) {
        if self.blocked[action] == 0 {
            for &rule in &self.relaxed.rules_of[action] {
                self.lacking[rule as usize].1 = false;
                self.try_rule(rule as usize);
            }
        }
    }

    fn attains_goal(&mut self, atoms: impl IntoIterator<Item = Atom>) -> bool {
        self.todo.extend(atoms);
        while let Some(atom) = self.todo.pop() {
            if std::mem::replace(&mut self.reached[atom.index()], true) {
                continue;
            }
            for &rule in &self.relaxed.readers[atom.index()] {
                self.lacking[rule as usize].0 -= 1;
                self.try_rule(rule as usize);
            }
            for action in &self.relaxed.needers[atom.index()] {
                self.blocked[action.index()] -= 1;
                self.try_action(action.index());
            }
        }
        self.flat.goal.iter().all(|atom| self.reached[atom.index()])
    }
}
