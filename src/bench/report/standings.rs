//! What planners are compared by, and the best of each on each task.
//!
//! The bests are found once, so that a report's time is linear in its records however many planners
//! there are.

use super::results::Results;

/// Less is better. Sizes and heights count the empty plan as one.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    /// [`Results::time`].
    Time,
    /// The action nodes of a checked plan.
    Size,
    /// That, or else the size that the planner states.
    StatedSize,
    /// Of a checked plan without loops.
    Height,
    /// Likewise, where the task has costs.
    Cost,
}

impl Quantity {
    const ALL: [Self; 5] = [Self::Time, Self::Size, Self::StatedSize, Self::Height, Self::Cost];

    pub fn of(self, results: &Results, instance: usize, planner: usize) -> Option<f64> {
        let record = results.record(instance, planner)?;
        let count = match self {
            Self::Time => return results.time(instance, planner),
            Self::Cost => return record.plan?.cost,
            Self::Size => record.plan?.size,
            Self::StatedSize => record.plan.map(|plan| plan.size).or(record.claimed_size)?,
            Self::Height => record.plan?.height?,
        };
        Some(count.max(1) as f64)
    }
}

/// The least of each quantity among some planners on one task.
pub(super) struct Least([Option<f64>; Quantity::ALL.len()]);

impl Least {
    fn among(results: &Results, instance: usize, peers_only: bool) -> Self {
        let rivals = results.planners().filter(|(_, column)| column.peer || !peers_only);
        Self(Quantity::ALL.map(|quantity| {
            let values = rivals.clone().filter_map(|(p, _)| quantity.of(results, instance, p));
            values.reduce(f64::min)
        }))
    }

    pub fn get(&self, quantity: Quantity) -> Option<f64> {
        self.0[quantity as usize]
    }
}

/// How all planners together did on one task.
pub(super) struct Standing {
    pub of_all: Least,
    pub of_peers: Least,
    /// What quality goes by: the cost if all checked plans have one, and else the size.
    pub quality: Quantity,
    a_peer_says_unsolvable: bool,
}

impl Standing {
    pub fn of(results: &Results, instance: usize) -> Self {
        let mut plans = results.cells[instance].iter().flatten().filter_map(|cell| cell.plan);
        let mut peers = results.planners().filter(|(_, column)| column.peer);
        Self {
            of_all: Least::among(results, instance, false),
            of_peers: Least::among(results, instance, true),
            quality: if plans.all(|plan| plan.cost.is_some()) {
                Quantity::Cost
            } else {
                Quantity::Size
            },
            a_peer_says_unsolvable: peers.any(|(peer, _)| results.says_unsolvable(instance, peer)),
        }
    }

    pub fn has_checked_plan(&self) -> bool {
        self.of_all.get(Quantity::Size).is_some()
    }

    pub fn a_peer_solves(&self) -> bool {
        self.of_peers.get(Quantity::Time).is_some()
    }

    pub fn a_peer_settles(&self) -> bool {
        self.a_peer_solves() || self.a_peer_says_unsolvable && !self.has_checked_plan()
    }
}
