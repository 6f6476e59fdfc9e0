//! A long sequence as many short questions, each for the nearest gain that loses no earlier one.
//!
//! The planning graph only says which gains are near, and which actions cannot matter. clingo
//! picks the gain and every step to it.

use fastrand::Rng;
use smallvec::smallvec;

use super::trial::{Demands, Trial, values_in};
use super::unrolling::{Unrolling, actions_of};
use super::{SLACKS, conflicts_of};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::Checked;
use crate::engines::graph::{Graph, Needs, Vocabulary, Worlds, first_of, only};
use crate::engines::sequence::Candidates;
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::{Case, Space, State};

/// What counts as a gain.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Gain {
    /// A fluent that was unknown at the start becomes known.
    Knowledge,
    /// A conjunct of the goal holds in one more world.
    Instance,
    /// The whole goal holds in one more world.
    World,
    /// A conjunct of the goal holds in all worlds.
    Conjunct,
}

/// Knowledge is only a means, and gets this many attempts.
const ATTEMPTS_AT_KNOWLEDGE: usize = 4;

/// A whole conjunct is asked for with one action in each layer. That makes a tight puzzle, which
/// needs finer steps and this many times the conflicts.
const PUZZLE_SLACKS: [usize; 9] = [0, 1, 2, 3, 4, 6, 9, 13, 19];
const PUZZLE_PATIENCE: u64 = 4;

/// How hard a late piece of a puzzle is depends on luck with the early ones. So a puzzle starts over
/// with the conjuncts in another order, and makes one more attempt after every so many starts.
const FIRST_ATTEMPTS_AT_PUZZLES: usize = 6;
const STARTS_FOR_AN_ATTEMPT: usize = 4;

/// The gains that the first attempt offers. Each further one offers twice as many.
const FIRST_WISHES: usize = 2;

/// Plans by each kind of gain in turn, until the validator agrees. `None` gives up.
pub(super) fn piecemeal(
    task: &Vocabulary,
    candidates: &mut Candidates,
    gains: &[Gain],
    meter: &Meter,
) -> Result<Option<Checked>> {
    let (mut actions, mut gains) = (Vec::new(), gains);
    loop {
        let mut space = candidates.space();
        let mut state = space.initial.clone();
        actions.truncate(
            actions.iter().take_while(|&&action| space.apply(&mut state, action)).count(),
        );
        let cases = candidates.cases();
        let mut walk = Walk {
            task,
            meter,
            graph: Graph::new(task),
            space,
            cases,
            state,
            actions,
            is_wary: false,
            starts: 0,
        };
        if !walk.reach_goal(gains)? {
            return Ok(None);
        }
        actions = walk.actions;
        if let Ok(plan) = candidates.check(Plan::sequence(&actions), meter)? {
            return Ok(Some(plan));
        } else if !candidates.refute(&actions) {
            return Ok(None);
        }
        candidates.recruit(&actions, meter)?;
        gains = &gains[gains.len() - 1..];
    }
}

struct Walk<'a> {
    task: &'a Vocabulary<'a>,
    meter: &'a Meter<'a>,
    graph: Graph<'a>,
    space: Space<'a>,
    cases: &'a [Case],
    state: State,
    actions: Vec<ActionId>,
    /// Whether to rule out dead ends, which costs a whole planning graph for each piece.
    is_wary: bool,
    /// How often it has started over on a puzzle.
    starts: usize,
}

impl Walk<'_> {
    fn reach_goal(&mut self, gains: &[Gain]) -> Result<bool> {
        let (start, length) = (self.state.clone(), self.actions.len());
        loop {
            for &gain in gains {
                let mut matters = self.matters(gain);
                if self.starts > 0 {
                    Rng::with_seed(self.starts as u64).shuffle(&mut matters);
                }
                while !self.space.is_goal(&self.state) && self.advance(gain, &matters)? {}
            }
            if self.space.is_goal(&self.state) {
                return Ok(true);
            } else if !self.is_wary && self.is_dead_end(&self.state.clone()) {
                self.is_wary = true;
            } else if gains == [Gain::Conjunct] && self.puzzle_attempts() < PUZZLE_SLACKS.len() {
                self.starts += if self.actions.len() > length { 1 } else { STARTS_FOR_AN_ATTEMPT };
            } else {
                return Ok(false);
            }
            self.state = start.clone();
            self.actions.truncate(length);
        }
    }

    fn puzzle_attempts(&self) -> usize {
        PUZZLE_SLACKS.len().min(FIRST_ATTEMPTS_AT_PUZZLES + self.starts / STARTS_FOR_AN_ATTEMPT)
    }

    /// The atoms of which gains are made.
    fn matters(&self, gain: Gain) -> Vec<Atom> {
        let Vocabulary { flat, relaxed, .. } = self.task;
        let is_read = |atom: Atom| {
            !relaxed.readers[atom.index()].is_empty()
                || !relaxed.needers[atom.index()].is_empty()
                || flat.goal.contains(&atom)
        };
        let literals =
            flat.theory.fluent_ids().filter(|fluent| self.task.stratum(fluent.index()).is_none());
        let literals =
            literals.map(|fluent| [true, false].map(|value| Atom::from(fluent.is(value))));
        let literals = literals.filter(|pair| pair.iter().copied().any(is_read)).flatten();
        match gain {
            Gain::Knowledge => literals
                .filter(|&atom| self.state.row(atom).is_some_and(|row| !row.is_known()))
                .collect(),
            _ => flat.goal.clone(),
        }
    }

    fn everywhere(&self) -> Worlds {
        smallvec![!0; self.space.words]
    }

    fn is_dead_end(&mut self, state: &State) -> bool {
        self.graph.start_from(&self.space, state);
        !self.graph.reach(&self.task.flat.goal)
    }

    /// What has been gained so far.
    fn kept(&self, gain: Gain, matters: &[Atom]) -> Demands {
        let now = |&atom: &Atom| (atom, Worlds::from_slice(self.graph.now(atom)));
        let mut kept: Demands = matters.iter().map(now).collect();
        match gain {
            Gain::Knowledge | Gain::Conjunct => {
                kept.retain(|(_, worlds)| worlds.iter().all(|&word| word == !0))
            }
            Gain::Instance => {}
            Gain::World => {
                let solved = self.in_all(matters, Graph::now);
                kept.iter_mut().for_each(|(_, worlds)| worlds.clone_from(&solved));
            }
        }
        kept
    }

    /// The worlds in which all the atoms hold, or are reached.
    fn in_all<'g>(
        &'g self,
        atoms: &[Atom],
        row: impl Fn(&'g Graph<'g>, Atom) -> &'g [u64],
    ) -> Worlds {
        let mut worlds = self.everywhere();
        atoms.iter().for_each(|&atom| {
            worlds.iter_mut().zip(row(&self.graph, atom)).for_each(|(all, row)| *all &= row)
        });
        worlds
    }

    /// Adds the gains that the graph has now reached, each with a world that lacks it.
    fn offer(
        &mut self,
        gain: Gain,
        matters: &[Atom],
        offers: &mut Vec<(usize, Demands)>,
        most: usize,
    ) {
        let (graph, words) = (&self.graph, self.space.words);
        let newly = |reached: &[u64], now: &[u64]| {
            first_of(reached.iter().zip(now).map(|(reached, now)| reached & !now))
        };
        let wish = |&atom: &Atom| match gain {
            Gain::Instance => newly(graph.label(atom), graph.now(atom))
                .map(|world| (world, vec![(atom, only(world, words))])),
            _ if gain == Gain::Knowledge && graph.now(atom).iter().all(|&word| word == 0) => None,
            _ if !graph.is_reached(atom) => None,
            _ => newly(graph.label(atom), graph.now(atom))
                .map(|world| (world, vec![(atom, self.everywhere())])),
        };
        let found: Vec<_> = match gain {
            Gain::World => {
                let world =
                    newly(&self.in_all(matters, Graph::label), &self.in_all(matters, Graph::now));
                Vec::from_iter(world.map(|world| {
                    (world, matters.iter().map(|&atom| (atom, only(world, words))).collect())
                }))
            }
            _ => matters
                .iter()
                .filter_map(wish)
                .filter(|wish| !offers.contains(wish))
                .take(most - offers.len())
                .collect(),
        };
        for wish in found {
            if offers.len() < most && !offers.contains(&wish) {
                offers.push(wish);
            }
        }
        self.graph.effort += matters.len() * (4 + words);
    }

    /// Takes the steps to one more gain, if clingo finds any.
    fn advance(&mut self, gain: Gain, matters: &[Atom]) -> Result<bool> {
        let is_puzzle = gain == Gain::Conjunct;
        let (slacks, patience) = match gain {
            Gain::Knowledge => (&SLACKS[..ATTEMPTS_AT_KNOWLEDGE], 1),
            Gain::Conjunct => (&PUZZLE_SLACKS[..self.puzzle_attempts()], PUZZLE_PATIENCE),
            _ => (&SLACKS[..], 1),
        };
        let start = self.state.clone();
        self.graph.start_from(&self.space, &start);
        let (kept, mut offers) = (self.kept(gain, matters), Vec::new());
        while offers.is_empty() {
            if !self.graph.grow() && self.graph.depth > 1 {
                return Ok(false);
            }
            self.offer(gain, matters, &mut offers, FIRST_WISHES);
        }
        let least = self.graph.depth;
        for (attempt, &slack) in slacks.iter().enumerate() {
            while self.graph.depth < least + slack {
                self.offer(gain, matters, &mut offers, FIRST_WISHES << attempt);
                self.graph.grow();
            }
            self.offer(gain, matters, &mut offers, FIRST_WISHES << attempt);
            let mut wanted: Demands =
                offers.iter().flat_map(|(_, wish)| wish.iter().cloned()).collect();
            wanted.extend(kept.iter().filter(|_| slack > 1).cloned());
            let windows = self.graph.windows(&Needs { wanted, useful: Vec::new(), slack });
            self.meter.spend(std::mem::take(&mut self.graph.effort))?;

            let first = offers[0].0;
            let mut unrolling =
                Unrolling::new(self.task, &values_in(&self.space, &start, first), self.meter);
            unrolling.push_windows(windows, is_puzzle)?;
            let wishes: Vec<_> = offers.iter().map(|(_, wish)| wish.clone()).collect();
            let mut trial = Trial::new((unrolling, first), (&start, self.cases), &kept, &wishes);
            for &(world, _) in &offers {
                trial.include(&self.space, world, &[])?;
            }
            if self.commit(&mut trial, patience * conflicts_of(attempt))? {
                return Ok(true);
            }
            if self.is_wary {
                self.graph.start_from(&self.space, &start);
                self.graph.grow_to(least + slack);
            }
        }
        Ok(false)
    }

    fn commit(&mut self, trial: &mut Trial, conflicts: u64) -> Result<bool> {
        while let Some((steps, state)) = trial.solve(&mut self.space, &[], conflicts)? {
            let actions = actions_of(&steps);
            if !self.is_wary || !self.is_dead_end(&state) {
                self.state = state;
                self.actions.extend(actions);
                return Ok(true);
            }
            let mut state = self.state.clone();
            let is_fatal = |&action: &ActionId| {
                self.space.apply(&mut state, action) && self.is_dead_end(&state)
            };
            let Some(fatal) = actions.iter().position(is_fatal) else { break };
            trial.unrolling.ban(&steps[fatal]);
            self.meter.spend(std::mem::take(&mut self.graph.effort))?;
        }
        Ok(false)
    }
}
