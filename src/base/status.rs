//! The exit statuses. From 11 up the numbers follow Fast Downward's, which competition scripts know.

use crate::base::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// A plan, a valid plan, or yes.
    Success = 0,
    /// An invalid plan, or no.
    Negative = 1,
    Usage = 2,
    Unsolvable = 11,
    NoPlanWithinBounds = 12,
    OutOfMemory = 22,
    OutOfTime = 23,
    BadInput = 31,
    Bug = 32,
    Unsupported = 34,
}

impl Status {
    pub(crate) const HELP: &str = "\
Exit status:
   0  a plan, valid, yes    11  no plan exists             22  out of memory    31  bad input
   1  invalid, no           12  no plan within the bounds  23  out of time      32  internal error
   2  usage                                                                     34  unsupported";

    /// Ends the process at once. Other threads may be inside clingo, so its static destructors
    /// must not run, and this is safe in a signal handler or an allocator.
    pub(crate) fn exit(self) -> ! {
        // SAFETY: `_exit` has no preconditions.
        unsafe { libc::_exit(self as i32) }
    }
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Self {
        match error {
            Error::Input(_) => Self::BadInput,
            Error::Unsupported(_) => Self::Unsupported,
            Error::Usage(_) => Self::Usage,
            Error::Memory => Self::OutOfMemory,
            Error::Cancelled | Error::Internal(_) => Self::Bug,
        }
    }
}
