//! Carrying plans out, and tracking what is known meanwhile.
//!
//! A [`Walker`] says what a plan does next, and a [`Tracker`] what is known after any actions. Both
//! take an observation as the list of those observed atoms that are true.
//!
//! ```
//! use ascplan::execute::{Tracker, Walker};
//! use ascplan::{Options, Outcome, Source, Task, solve};
//!
//! let pddl = "
//!     (define (domain lamp)
//!       (:predicates (lit))
//!       (:action look :observe (lit))
//!       (:action switch-on :precondition (not (lit)) :effect (lit)))
//!     (define (problem evening) (:domain lamp) (:init (unknown (lit))) (:goal (lit)))";
//! let (task, options) = (Task::parse(&[Source::new("lamp.pddl", pddl)])?, Options::default());
//! let theory = task.theory()?;
//! let Outcome::Plan(plan) = solve(&theory, &options)? else { panic!("no plan") };
//!
//! let mut walker = Walker::new(&plan, &theory, &options);
//! let mut tracker = Tracker::new(&task, &options)?;
//! while let Some(action) = walker.next_action() {
//!     assert!(!tracker.knows("(lit)")?);
//!     // The robot acts here. This one sees no light.
//!     tracker.apply(action, &[])?;
//!     walker.observe(&[])?;
//! }
//! assert!(walker.is_done() && tracker.knows("(lit)")?);
//! # Ok::<(), ascplan::execute::StepError>(())
//! ```

mod knowledge;
mod observation;
mod online;
mod physics;
mod run;
mod simulation;
#[cfg(test)]
mod tests;
mod tracker;
mod walker;

pub(crate) use observation::{Senses, split_atoms};
pub(crate) use run::{Run, Turn};
pub(crate) use simulation::Simulation;
pub use tracker::Tracker;
pub use walker::Walker;

use crate::base::error::Error;

/// Why a step was not taken in. Nothing has changed, so the call can be made again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The action is not applicable in every world that is still possible.
    #[error("{0}")]
    Inapplicable(String),
    /// No world explains the observation.
    #[error("{0}")]
    Impossible(String),
    /// Any other error, such as a name that the task lacks.
    #[error(transparent)]
    Other(#[from] Error),
}
