//! Conformant and conditional planning from PDDL and the action language A_K^c.
//!
//! The planner finds plans that work in every initial world and under every outcome: sequences
//! when nothing can be observed, and graphs that branch on observations otherwise.
//!
//! 1. [`Task`] reads PDDL or an `.ack` theory, and [`Task::theory`] grounds it to a [`Theory`].
//! 2. [`solve`] plans as its [`Options`] say. Every [`Plan`] it returns has been checked exactly.
//! 3. [`Plan::write`] gives the plan in a [`Format`], and [`Task::check_plan`] reads and checks
//!    anyone's plan.
//! 4. [`improve`] looks for cheaper plans, and [`execute`] carries a plan out.
//!
//! [`semantics`] has the definitions of Tu, Son and Baral's *Reasoning and Planning with Sensing
//! Actions, Incomplete Information, and Static Causal Laws using Answer Set Programming*.
//!
//! ```
//! use ascplan::{Format, Options, Outcome, Source, Task, Verdict, solve};
//!
//! let pddl = "
//!     (define (domain lamp)
//!       (:predicates (lit))
//!       (:action look :observe (lit))
//!       (:action switch-on :precondition (not (lit)) :effect (lit)))
//!     (define (problem evening) (:domain lamp) (:init (unknown (lit))) (:goal (lit)))";
//! let task = Task::parse(&[Source::new("lamp.pddl", pddl)])?;
//! let theory = task.theory()?;
//!
//! let Outcome::Plan(plan) = solve(&theory, &Options::default())? else { panic!("no plan") };
//! assert_eq!((plan.height(), plan.width()), (2, 2));
//! assert!(plan.write(&theory, Format::Text)?.starts_with("(look)\nif "));
//!
//! // Without looking first, the lamp may be lit already.
//! let verdict = task.check_plan(&Source::new("guess.plan", "(switch-on)"))?;
//! assert!(matches!(verdict, Verdict::Invalid(_)));
//! # Ok::<(), ascplan::Error>(())
//! ```
//!
//! The library never prints or exits, and sets no limits on time or memory. Another thread can stop
//! a call through [`Progress::cancel`]; hard limits need a process of their own, such as the
//! `ascplan` program.

#[doc(hidden)]
pub mod cli;
pub mod execute;

mod base;
mod bench;
mod check;
mod engines;
mod formats;
mod model;
mod reasoning;

#[cfg(test)]
#[path = "../fuzz/mod.rs"]
mod fuzz;
#[cfg(test)]
mod oracle;

pub use base::error::{Error, Result};
pub use base::progress::Progress;
pub use base::source::{Diagnostic, Source};
pub use check::plan_file::Verdict;
pub use check::semantics;
pub use check::validate::{Failure, validate};
pub use engines::anytime::improve;
pub use engines::options::{Engine, Options, Outcome};
pub use engines::paper::reason;
pub use engines::portfolio::solve;
pub use formats::plans::Format;
pub use formats::task::Task;
pub use model::plan::Plan;
pub use model::theory::{ActionId, Fluent, Literal, Theory};
