//! A meter with an end, for attempts that may be given up.

use crate::base::meter::{Meter, Stopped};

/// What one search may hold. Several run side by side within the 2 GB of a competition run.
const SEARCH_BYTES: usize = 250 << 20;

/// What an attempt may hold that would only better a plan.
pub(super) const ATTEMPT_BYTES: usize = 80 << 20;

#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    pub meter: &'a Meter<'a>,
    /// The meter's reading at which the work is stopped.
    pub until: u64,
    pub bytes: usize,
}

impl<'a> Allowance<'a> {
    pub fn unlimited(meter: &'a Meter<'a>) -> Self {
        Self { meter, until: u64::MAX, bytes: SEARCH_BYTES }
    }

    /// The part of this allowance that ends after `effort`.
    pub fn limited(self, effort: u64) -> Self {
        let until = self.until.min(self.meter.spent().saturating_add(effort));
        Self { until, bytes: ATTEMPT_BYTES, ..self }
    }

    #[inline]
    pub fn spend(self, effort: usize) -> Result<(), Stopped> {
        self.meter.spend(effort)?;
        if self.meter.spent() > self.until { Err(Stopped) } else { Ok(()) }
    }

    /// What `work` returns, unless it takes more than `effort` or than is left of this allowance.
    pub fn within<T>(
        self,
        effort: u64,
        work: impl FnOnce(Self) -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let result = work(self.limited(effort)).ok();
        // A meter that has been stopped stays so.
        self.meter.spend(0).map(|()| result)
    }
}
