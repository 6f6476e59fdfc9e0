//! The facts of `concurrent.lp`.

use std::cmp::Reverse;

use crate::model::theory::{Flat, Footprint, LawIndex};
use crate::reasoning::clingo::Facts;

use super::program::State;

/// `cases` are initial states.
pub(super) fn facts(flat: &Flat, cases: &[State]) -> Facts {
    let laws = LawIndex::new(flat.theory);
    // For each literal, the actions that rely on it and those that disturb it.
    let mut users = vec![[Vec::new(), Vec::new()]; flat.theory.literal_count()];
    for (index, action) in flat.theory.actions.iter().enumerate() {
        let print = Footprint::new(action, &laws);
        print.relies_on.iter().for_each(|literal| users[literal.index()][0].push(index));
        print.disturbs.iter().for_each(|literal| users[literal.index()][1].push(index));
    }
    let mut facts = Facts::default();
    for (literal, [relying, disturbing]) in users.iter().enumerate() {
        if !relying.is_empty() && !disturbing.is_empty() {
            relying.iter().for_each(|&action| facts.add("relies", &[action, literal]));
            disturbing.iter().for_each(|&action| facts.add("disturbs", &[action, literal]));
        }
    }

    // A goal literal that is false at first needs an action that disturbs its complement.
    let mut in_landmark = vec![false; flat.actions.len()];
    for &goal in
        flat.goal.iter().filter(|&&goal| !cases.iter().all(|case| flat.holds(&[goal], case)))
    {
        if let Some([_, achievers]) = users.get(goal.index() ^ 1)
            && !achievers.iter().any(|&action| in_landmark[action])
        {
            achievers.iter().for_each(|&action| in_landmark[action] = true);
            achievers.iter().for_each(|&action| facts.add("landmark", &[action, goal.index()]));
        }
    }

    // Actions that both rely on a literal and disturb it exclude each other.
    let exclusive = |[relying, disturbing]: &[Vec<usize>; 2]| {
        Vec::from_iter(
            relying.iter().copied().filter(|action| disturbing.binary_search(action).is_ok()),
        )
    };
    let mut lanes: Vec<_> = users.iter().map(exclusive).collect();
    lanes.sort_by_key(|lane| Reverse(lane.len()));
    lanes.extend((0..flat.actions.len()).map(|action| vec![action]));
    for (lane, actions) in lanes.iter().enumerate() {
        for &action in actions.iter().filter(|&&action| std::mem::take(&mut in_landmark[action])) {
            facts.add("lane", &[action, lane]);
        }
    }
    facts
}
