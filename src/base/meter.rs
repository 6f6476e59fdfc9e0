//! Counted effort. Work is measured by a meter and never by the clock, so runs are repeatable.

use std::cell::Cell;

use super::error::{Error, Result};

/// The work must end, because another strategy has answered or the caller has cancelled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopped;

impl From<Stopped> for Error {
    fn from(_: Stopped) -> Self {
        Self::Cancelled
    }
}

/// Counts a strategy's effort, and pauses it when its turn is over.
pub(crate) struct Meter<'a> {
    spent: Cell<u64>,
    turn_ends: Cell<u64>,
    /// Waits for the next turn and returns its length.
    next_turn: Box<dyn Fn() -> Result<u64, Stopped> + 'a>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(turn: u64, next_turn: impl Fn() -> Result<u64, Stopped> + 'a) -> Self {
        Self { spent: Cell::new(0), turn_ends: Cell::new(turn), next_turn: Box::new(next_turn) }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Makes this turn longer, for a strategy that has its answer and only tidies up.
    pub fn extend_turn(&self, effort: u64) {
        self.turn_ends.set(self.turn_ends.get() + effort);
    }

    #[inline]
    pub fn spend(&self, effort: usize) -> Result<(), Stopped> {
        self.spent.set(self.spent.get() + effort as u64);
        while self.spent.get() > self.turn_ends.get() {
            self.turn_ends.set(self.turn_ends.get() + (self.next_turn)()?);
        }
        Ok(())
    }
}
