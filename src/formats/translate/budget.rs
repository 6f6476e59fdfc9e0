//! The limits on grounding. Work is counted and not timed, so a refusal is repeatable.

use std::cell::Cell;

/// Literals that the ground task may hold: a hundred times the largest published task, and
/// about a gigabyte.
const SIZE_LIMIT: usize = 20_000_000;
/// An atom or an action has a name and table entries, and takes the memory of this many literals.
pub(super) const NAMED_SIZE: usize = 10;
/// Candidates that all joins together may try, which takes a few seconds.
const JOIN_LIMIT: usize = 200_000_000;

#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error(
        "the task is too large to ground: it passes the limit of {SIZE_LIMIT} literals, where an \
         atom or an action counts as {NAMED_SIZE}"
    )]
    Size,
    #[error(
        "the task is too large to ground: matching its conditions passes the limit of \
         {JOIN_LIMIT} steps"
    )]
    Joins,
    #[error("observations that depend on a variable outside `:parameters` are not supported")]
    LocalObservation,
}

/// The result of a step of grounding.
pub(super) type Within<T> = Result<T, Refusal>;

#[derive(Default)]
pub(super) struct Budget {
    size: Cell<usize>,
    join_steps: Cell<usize>,
}

impl Budget {
    /// Fails if `size` more would be too much.
    pub fn afford(&self, size: usize) -> Within<()> {
        if size > SIZE_LIMIT - self.size.get() { Err(Refusal::Size) } else { Ok(()) }
    }

    pub fn grow(&self, size: usize) -> Within<()> {
        self.afford(size)?;
        self.size.set(self.size.get() + size);
        Ok(())
    }

    pub fn try_candidates(&self, count: usize) -> Within<()> {
        self.join_steps.set(self.join_steps.get().saturating_add(count));
        if self.join_steps.get() > JOIN_LIMIT { Err(Refusal::Joins) } else { Ok(()) }
    }
}
