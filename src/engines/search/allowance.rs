//! A meter with an end, for attempts that may be given up.

use crate::base::meter::{Meter, Stopped};

#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    pub meter: &'a Meter<'a>,
    /// The meter's reading at which the work is stopped.
    pub until: u64,
}

impl<'a> Allowance<'a> {
    pub fn unlimited(meter: &'a Meter<'a>) -> Self {
        Self { meter, until: u64::MAX }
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
        let until = self.until.min(self.meter.spent().saturating_add(effort));
        let result = work(Self { until, ..self }).ok();
        // A meter that has been stopped stays so.
        self.meter.spend(0).map(|()| result)
    }
}
