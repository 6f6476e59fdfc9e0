//! The one error type of the library.

use crate::base::source::Diagnostic;

/// Why a call gave no answer. "No plan" and "invalid plan" are answers, not errors.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is unreadable, malformed or contradicts itself.
    #[error("{0}")]
    Input(Diagnostic),
    /// The input is well formed but needs a feature that the planner lacks.
    #[error("{0}")]
    Unsupported(Diagnostic),
    /// The options do not fit together.
    #[error("{0}")]
    Usage(String),
    /// Memory ran out.
    #[error("out of memory")]
    Memory,
    /// The caller asked the work to stop.
    #[error("cancelled")]
    Cancelled,
    /// A fault in the planner itself.
    #[error("internal error: {0}")]
    Internal(String),
}

/// The result of a library call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Bad input that has no place in a file.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(Diagnostic::new(message))
    }

    /// The message, for a fault that is kept until it is known to matter.
    pub(crate) fn into_diagnostic(self) -> Diagnostic {
        match self {
            Self::Input(why) | Self::Unsupported(why) => why,
            other => Diagnostic::new(other.to_string()),
        }
    }

    /// An unsupported feature that has no place in a file.
    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::Unsupported(Diagnostic::new(message))
    }
}
