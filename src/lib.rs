//! Conformant and conditional planning from PDDL and the action language A_K^c.

mod ack;
mod bench;

#[doc(hidden)]
pub mod cli;

mod asp;
mod belief;
mod clingo;
mod conditional;
mod engine;
mod error;

mod paper;
mod pddl;

mod plan;

pub mod semantics;

mod sample;
mod search;
mod source;

mod task;
mod theory;
mod translate;

mod validate;

pub use engine::{Engine, Options, Outcome, Progress, solve};
pub use error::{Error, Result};

pub use plan::{Format, Plan, Verdict};

pub use source::{Diagnostic, Source};
pub use task::Task;
pub use theory::{ActionId, Fluent, Literal, Theory};
pub use validate::{Failure, validate};
