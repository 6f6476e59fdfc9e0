//! What every layer uses: errors with their places, counted effort, and exit statuses.

pub(crate) mod case;
mod decode;
mod diagnostic;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod meter;
pub(crate) mod progress;
pub(crate) mod quantity;
pub(crate) mod schedule;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod staging;
pub(crate) mod status;
mod suggest;
