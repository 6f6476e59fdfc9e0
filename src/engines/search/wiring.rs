//! What every exploration of one task starts from: the atoms worth tracking, and the counters.

use super::prices::Prices;
use crate::model::theory::{ActionId, Atom, Literal, Relaxed};
use crate::reasoning::sample::{Space, Supports};

/// The count of a rule that is never to fire.
const NEVER: u32 = u32::MAX / 2;

pub(super) struct Wiring {
    /// First the `read` atoms on which the goal, a precondition or an effect depends.
    pub tracked: Vec<Atom>,
    pub read: usize,
    pub is_read: Vec<bool>,
    /// The derived literals that contradict the goal. A way round them is preferred.
    pub is_shunned: Vec<bool>,
    /// Those of them that are positive.
    pub forbidden: Vec<Literal>,
    /// For each action, the atoms of its precondition that are not yet reached everywhere.
    pub lacking: Vec<u32>,
    /// For each rule, the atoms of its body that are reached nowhere, and 1 if it lacks an action.
    pub missing: Vec<u32>,
    /// For each effect, the first of the cheapest available actions that have it.
    pub enablers: Vec<Option<ActionId>>,
    /// The rules that miss nothing.
    pub seeds: Vec<u32>,
}

impl Wiring {
    /// `supports` is set to watch the recursive strata whose negations matter.
    pub fn new(space: &Space, relaxed: &Relaxed, prices: &Prices, supports: &mut Supports) -> Self {
        let (flat, free) = (space.flat, relaxed.free_rules());
        let atoms = flat.atom_count();
        let mut is_shunned = vec![false; atoms];
        let mut denies = vec![None; atoms];
        for (index, stratum) in flat.theory.strata.iter().enumerate() {
            for definition in &stratum.definitions {
                let denial = definition.fluent.is(false).index();
                denies[denial] = stratum.is_recursive.then_some(index);
            }
        }
        let derived = flat.theory.derived_fluents();
        for goal in flat.goal.iter().filter(|goal| derived.contains(goal.index() / 2)) {
            is_shunned[goal.index() ^ 1] = true;
        }
        let forbidden =
            (0..atoms).step_by(2).filter(|&a| is_shunned[a]).map(Literal::new).collect();
        let mut makers = vec![Vec::new(); if free.is_empty() { 0 } else { atoms }];
        free.iter().enumerate().for_each(|(index, rule)| makers[rule.heads[0].index()].push(index));

        let count = |rule: usize| relaxed.rules[rule].body.len() as u32;
        let mut missing = vec![NEVER; free.len()];
        missing.extend((free.len()..relaxed.rules.len()).map(|rule| count(rule) + 1));
        let is_used = |atom: &usize| {
            let last = relaxed.readers[*atom].last();
            !relaxed.needers[*atom].is_empty() || last.is_some_and(|&r| r as usize >= free.len())
        };
        let mut todo: Vec<_> = (0..atoms).filter(is_used).map(Atom::new).collect();
        todo.extend(&flat.goal);
        let mut is_read = vec![false; atoms];
        let mut is_watched = vec![false; flat.theory.strata.len()];
        while let Some(atom) = todo.pop() {
            if std::mem::replace(&mut is_read[atom.index()], true) {
                continue;
            }
            if let Some(stratum) = denies[atom.index()] {
                if !std::mem::replace(&mut is_watched[stratum], true) {
                    todo.extend(supports.watch(space, stratum).into_iter().map(Atom::from));
                }
                continue;
            }
            for &rule in makers.get(atom.index()).into_iter().flatten() {
                missing[rule] = count(rule);
                todo.extend(&free[rule].body);
            }
        }

        let lacking: Vec<_> = flat.actions.iter().map(|a| a.precondition.len() as u32).collect();
        let mut enablers = vec![None; missing.len()];
        for action in flat.theory.action_ids().filter(|action| lacking[action.index()] == 0) {
            for rule in relaxed.rules_of[action.index()].iter().map(|&rule| rule as usize) {
                if enablers[rule].is_none_or(|other| prices.of(action) < prices.of(other)) {
                    (enablers[rule], missing[rule]) = (Some(action), count(rule));
                }
            }
        }
        let seeds = (0..missing.len() as u32).filter(|&rule| missing[rule as usize] == 0).collect();
        let tracked: Vec<_> = (0..atoms).filter(|&atom| is_read[atom]).map(Atom::new).collect();
        Self {
            read: tracked.len(),
            tracked,
            is_read,
            forbidden,
            is_shunned,
            lacking,
            missing,
            enablers,
            seeds,
        }
    }
}
