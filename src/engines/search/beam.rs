//! Beam search: breadth first, but only the most promising beliefs of each depth go on.
//!
//! Unlike a greedy search it never trades length for progress, and its plans get better with its
//! width. It may lose every way to the goal, so it only serves to better a plan.

use fastrand::Rng;

use super::allowance::Allowance;
use super::labelled::Labelled;
use super::measure::{Gauge, Measure};
use super::tree::Tree;
use crate::base::meter::Stopped;
use crate::model::theory::ActionId;
use crate::reasoning::sample::{Space, State, StateId};

/// What makes a belief promising.
#[derive(Clone, Copy, Debug)]
pub(super) enum Promise {
    /// The price so far and that of the relaxed plan. Only helpful actions are tried.
    Helpful,
    /// The same, with all actions.
    Price,
    /// The relaxed plan's work.
    Work,
    Measure(Measure),
}

struct Member {
    node: StateId,
    price: u64,
    rank: (u64, u64, u32),
    helpful: Vec<ActionId>,
}

pub(super) struct Beam {
    pub promise: Promise,
    pub width: usize,
    /// No way may cost more.
    pub bound: u64,
}

impl Beam {
    /// The cheapest way found to what `labelled` demands. If a measure leads, and there is none, it
    /// is the way to where the measure was least.
    pub fn run(
        mut self,
        (space, labelled): (&mut Space, &mut Labelled),
        start: &State,
        rng: &mut Rng,
        allowance: Allowance,
    ) -> Result<Option<Vec<ActionId>>, Stopped> {
        let mut tree = Tree::new(start);
        let mut gauge = match self.promise {
            Promise::Measure(measure) => Some(Gauge::starting(measure, space, start)),
            _ => None,
        };
        labelled.estimate(space, start);
        let helpful = labelled.helpful_actions(space, start);
        let mut layer = vec![Member { node: StateId::FIRST, price: 0, rank: (0, 0, 0), helpful }];
        let (mut arrived, mut lowest) = (None, None);
        let mut child = start.clone();
        while !layer.is_empty() {
            let mut next = Vec::new();
            for parent in layer {
                if tree.bytes(space) > allowance.bytes {
                    break;
                }
                tree.visit(parent.node);
                gauge.iter_mut().for_each(|gauge| gauge.set(space, &tree.state));
                let actions = match self.promise {
                    Promise::Helpful => parent.helpful,
                    _ => space.options(&tree.state),
                };
                for action in actions {
                    let price = parent.price + labelled.prices().of(action);
                    let grown = (price <= self.bound).then(|| tree.grow(space, action));
                    let Some(node) = grown.flatten() else { continue };
                    child.clone_from(&tree.state);
                    space.commit(&mut child);
                    let mut member = Member { node, price, rank: (0, 0, 0), helpful: Vec::new() };
                    if labelled.is_met(space, &child) {
                        (arrived, self.bound) = (Some(node), price - 1);
                    } else if let Some(gauge) = &mut gauge {
                        member.rank =
                            (gauge.after_step(space, &mut tree.state), price, rng.u32(..));
                        next.push(member);
                    } else if let Some(estimate) = labelled.estimate(space, &child) {
                        member.rank = match self.promise {
                            Promise::Work => (estimate.work, price + estimate.price, rng.u32(..)),
                            _ => (price + estimate.price, estimate.work, rng.u32(..)),
                        };
                        member.helpful = labelled.helpful_actions(space, &child);
                        next.push(member);
                    }
                    let measuring = gauge.as_mut().map_or(0, |g| std::mem::take(&mut g.effort));
                    let effort = space.take_effort() + labelled.take_effort() + measuring;
                    allowance.spend(effort + 50 + child.rows.len() / 16)?;
                }
            }
            next.sort_unstable_by_key(|member| member.rank);
            next.truncate(self.width);
            if let (Some(gauge), Some(first)) = (&gauge, next.first())
                && lowest.is_none_or(|(value, _)| first.rank.0 < value)
            {
                lowest = Some((first.rank.0, first.node));
                if first.rank.0 <= gauge.least() {
                    break;
                }
            }
            layer = next;
        }
        Ok(arrived.or(lowest.map(|(_, node)| node)).map(|node| tree.path_to(node)))
    }
}
