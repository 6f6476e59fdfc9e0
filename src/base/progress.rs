//! Watching and stopping a call from another thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::error::{Error, Result};

/// A shared view of a running call. Clones refer to the same call.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    effort: AtomicU64,
    cancelled: AtomicBool,
    allowance: Option<u64>,
    strategy: Mutex<Option<&'static str>>,
}

impl Progress {
    /// For a call that is cancelled after about this much effort.
    pub(crate) fn with_allowance(effort: u64) -> Self {
        Self(Arc::new(Shared { allowance: Some(effort), ..Shared::default() }))
    }

    /// The work done so far, in units that do not depend on the machine.
    pub fn effort(&self) -> u64 {
        self.0.effort.load(Ordering::Relaxed)
    }

    /// Makes the call end with [`Error::Cancelled`](crate::Error::Cancelled) after its current
    /// slice of work.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// The name of the strategy that gave the latest answer, such as `search/stages`.
    pub fn strategy(&self) -> Option<&'static str> {
        *self.0.strategy.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes who has answered. Work without a name takes no credit.
    pub(crate) fn credit(&self, name: &'static str) {
        if !name.is_empty() {
            *self.0.strategy.lock().unwrap_or_else(PoisonError::into_inner) = Some(name);
        }
    }

    /// Records work, and fails if the call has been cancelled.
    pub(crate) fn advance(&self, effort: u64) -> Result<()> {
        let before = self.0.effort.fetch_add(effort, Ordering::Relaxed);
        let is_spent = self.0.allowance.is_some_and(|allowance| before > allowance);
        match is_spent || self.0.cancelled.load(Ordering::Relaxed) {
            true => Err(Error::Cancelled),
            false => Ok(()),
        }
    }
}
