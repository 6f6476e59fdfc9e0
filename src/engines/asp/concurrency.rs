//! Steps of several actions, none of which disturbs what another relies on.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::program::Term;
use super::unrolling::{State, Unrolling};
use crate::engines::graph::Vocabulary;
use crate::model::theory::{ActionId, Footprint};

pub(super) struct Concurrency {
    /// For each literal that has both, the actions that rely on it and those that disturb it.
    users: Vec<[Vec<usize>; 2]>,
    /// Disjoint sets, of each of which every plan has an action.
    landmarks: Vec<Vec<usize>>,
    /// For each action, the number of a set of which a step has at most one.
    lanes: Vec<usize>,
}

impl Concurrency {
    /// `cases` are initial states.
    pub fn new<'s>(task: &Vocabulary, cases: impl Iterator<Item = &'s State> + Clone) -> Self {
        let flat = task.flat;
        let mut users = vec![[Vec::new(), Vec::new()]; flat.theory.literal_count()];
        for (index, action) in flat.theory.actions.iter().enumerate() {
            let print = Footprint::new(action, &task.laws);
            print.relies_on.iter().for_each(|literal| users[literal.index()][0].push(index));
            print.disturbs.iter().for_each(|literal| users[literal.index()][1].push(index));
        }

        // A goal literal that is false at first needs an action that disturbs its complement.
        let (mut landmarks, mut in_landmark) = (Vec::new(), vec![false; flat.actions.len()]);
        for &goal in
            flat.goal.iter().filter(|&&goal| !cases.clone().all(|case| flat.holds(&[goal], case)))
        {
            if let Some([_, achievers]) = users.get(goal.index() ^ 1)
                && task.stratum(goal.index() / 2).is_none()
                && !achievers.iter().any(|&action| in_landmark[action])
            {
                achievers.iter().for_each(|&action| in_landmark[action] = true);
                landmarks.push(achievers.clone());
            }
        }
        users.retain(|[relying, disturbing]| !relying.is_empty() && !disturbing.is_empty());

        // Actions that both rely on a literal and disturb it exclude each other.
        let exclusive = |[relying, disturbing]: &[Vec<usize>; 2]| {
            Vec::from_iter(
                relying.iter().copied().filter(|action| disturbing.binary_search(action).is_ok()),
            )
        };
        let mut sets: Vec<_> = users.iter().map(exclusive).collect();
        sets.sort_by_key(|set| Reverse(set.len()));
        let mut lanes: Vec<_> = (0..flat.actions.len()).map(|action| sets.len() + action).collect();
        for (lane, actions) in sets.iter().enumerate().rev() {
            actions.iter().for_each(|&action| lanes[action] = lane);
        }
        Self { users, landmarks, lanes }
    }

    /// Constrains the first `length` layers, which are the whole plan.
    pub fn constrain(&self, unrolling: &mut Unrolling, length: usize) {
        let (mut passed, mut advances) = (vec![Term::FALSE; self.landmarks.len()], Vec::new());
        for layer in 0..length {
            let mut picked = vec![Term::FALSE; self.lanes.len()];
            let note = |&(action, term): &(ActionId, Term)| picked[action.index()] = term;
            unrolling.picks(layer).iter().for_each(note);
            let program = &mut unrolling.program;
            for users @ [relying, disturbing] in &self.users {
                let [relied, disturbed] = [relying, disturbing]
                    .map(|actions| program.any(actions.iter().map(|&a| picked[a])));
                let mut both = users.concat();
                both.sort_unstable();
                both.dedup();
                let several = program.several(both.into_iter().map(|action| picked[action]));
                program.forbid([relied, disturbed, several]);
            }
            let mut in_lane = BTreeMap::<_, Vec<_>>::new();
            for (landmark, passed) in self.landmarks.iter().zip(&mut passed) {
                for &action in landmark {
                    in_lane
                        .entry(self.lanes[action])
                        .or_default()
                        .push(program.all([picked[action], !*passed]));
                }
                *passed =
                    program.any(landmark.iter().map(|&action| picked[action]).chain([*passed]));
            }
            advances.extend(in_lane.into_values().map(|firsts| (program.any(firsts), 1)));
        }
        // Redundant, but it lets the solver count where it would otherwise face a pigeonhole proof.
        let enough = unrolling.program.at_least(self.landmarks.len() as i32, advances);
        unrolling.program.forbid([!enough]);
    }
}
