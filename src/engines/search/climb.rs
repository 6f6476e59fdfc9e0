//! Hill climbing on a cheap measure.
//!
//! From the current belief, breadth-first search finds the nearest one with a smaller measure,
//! and the climb commits to it. That search first keeps only *novel* beliefs, in which some fluent
//! has a row that it has not had in this search, so it crosses a long plateau in linear time.
//! Sweeping a grid or gathering the worlds into one then costs no heuristic at all.

use rustc_hash::FxHashSet;

use super::allowance::Allowance;
use super::labelled::Labelled;
use super::measure::{Gauge, Measure};
use super::tree::Tree;
use crate::base::meter::Stopped;
use crate::model::theory::ActionId;
use crate::reasoning::sample::{Space, State, StateId};

/// The beliefs that one plateau may have before the climb is taken to have reached its top.
const PLATEAU_NODES: usize = 20_000;

/// The steps in a row without novelty that each attempt on a plateau allows. One is enough to carry
/// something along a way that has already been walked.
const STALE_STEPS: [usize; 3] = [0, 1, usize::MAX];

/// Past this effort a step down is taken without looking at the rest of its layer.
const CHOOSING_EFFORT: u64 = 200_000;

struct Climber<'a, 'b, 'c> {
    space: &'a mut Space<'b>,
    labelled: &'a mut Labelled<'c>,
    gauge: Gauge,
    /// Whether to rule out dead ends, which costs a relaxed plan for each step down.
    wary: bool,
    allowance: Allowance<'a>,
}

/// Moves `state` along as long as the measure falls, and returns the actions taken.
pub(super) fn climb(
    space: &mut Space,
    labelled: &mut Labelled,
    state: &mut State,
    measure: Measure,
    allowance: Allowance,
) -> Result<Vec<ActionId>, Stopped> {
    let start = state.clone();
    let mut climber = Climber {
        gauge: Gauge::new(measure, space, state),
        space,
        labelled,
        wary: false,
        allowance,
    };
    let actions = climber.climb(state)?;
    if climber.labelled.estimate(climber.space, state).is_some() {
        return Ok(actions);
    }
    (*state, climber.wary) = (start, true);
    climber.gauge = Gauge::new(measure, climber.space, state);
    climber.climb(state)
}

impl Climber<'_, '_, '_> {
    fn climb(&mut self, state: &mut State) -> Result<Vec<ActionId>, Stopped> {
        let mut actions = Vec::new();
        while !self.space.is_goal(state) {
            let mut attempts =
                STALE_STEPS.iter().map(|&stale| self.descend(state, stale).transpose());
            let Some(path) = attempts.find_map(|found| found).transpose()? else { break };
            self.space.apply_all(state, &path);
            actions.extend(path);
        }
        Ok(actions)
    }

    /// The way to the best of the nearest beliefs with a smaller measure.
    fn descend(
        &mut self,
        start: &State,
        most_stale: usize,
    ) -> Result<Option<Vec<ActionId>>, Stopped> {
        let Self { space, labelled, gauge, wary, allowance } = self;
        let meter = allowance.meter;
        gauge.set(space, start);
        gauge.commit();
        let (mut bound, content) = (gauge.value, meter.spent() + CHOOSING_EFFORT);
        if bound <= gauge.least() {
            return Ok(None);
        }
        let mut tree = Tree::new(start);
        let mut seen = FxHashSet::default();
        let mut layer = vec![(StateId::FIRST, 0)];
        let mut best = None;
        allowance.spend(start.rows.len())?;
        while best.is_none() && !layer.is_empty() {
            for (node, stale) in std::mem::take(&mut layer) {
                if tree.bytes(space) > allowance.bytes || best.is_some() && meter.spent() > content
                {
                    return Ok(best);
                }
                tree.visit(node);
                gauge.set(space, &tree.state);
                for action in space.options(&tree.state) {
                    if !space.step(&tree.state, action) || space.changes.is_empty() {
                        continue;
                    }
                    let fresh =
                        space.changes.iter().filter(|&&(fluent, row)| row != start.rows[fluent]);
                    let is_novel = fresh.filter(|&&change| seen.insert(change)).count() > 0;
                    gauge.effort += 10 + 12 * space.changes.len();
                    let stale = if is_novel { 0 } else { stale + 1 };
                    let value = gauge.after_step(space, &mut tree.state);
                    if value >= bound {
                        if best.is_none() && stale <= most_stale && tree.len() <= PLATEAU_NODES {
                            gauge.effort += 50;
                            layer.extend(tree.add(space, action).map(|child| (child, stale)));
                        }
                    } else if !*wary
                        || labelled.estimate(space, &space.changed(&tree.state)).is_some()
                    {
                        bound = value;
                        best = Some([tree.path_to(node), vec![action]].concat());
                    }
                }
                allowance.spend(
                    space.take_effort()
                        + labelled.take_effort()
                        + std::mem::take(&mut gauge.effort),
                )?;
            }
        }
        Ok(best)
    }
}
