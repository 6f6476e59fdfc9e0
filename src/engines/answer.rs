//! How a strategy ends.

use crate::check::validate::Checked;

/// What a strategy concludes.
pub(crate) enum Answer {
    Plan(Checked),
    /// It is proved that there is none of the kind asked for.
    NoPlan,
}
