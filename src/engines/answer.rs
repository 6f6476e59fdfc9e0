//! How a strategy ends.

use crate::base::schedule::Strategy;
use crate::check::validate::Checked;

/// What a strategy concludes.
pub(crate) enum Answer {
    Plan(Checked),
    /// It is proved that there is none of the kind asked for.
    NoPlan,
}

pub(crate) type Strategies<'a> = Vec<Strategy<'a, Answer>>;

/// Strategies that offer better plans to an incumbent. One answers only with a proof that no plan
/// is better than the incumbent's.
pub(crate) type Improvers<'a> = Vec<Strategy<'a, ()>>;
