//! The paper's planner: the logic program of Section 3, and what Section 4 does with it.
//!
//! The rules are in the `.lp` files and the task in `facts`. `grid` solves the program for one
//! height and width, and `bounds` chooses these when the caller does not.

mod bounds;
mod facts;
mod grid;
mod reasoner;
mod survey;
#[cfg(test)]
mod tests;

pub use reasoner::reason;

use crate::base::error::{Error, Result};
use crate::check::semantics::Semantics;
use crate::check::validate::validate;
use crate::engines::options::{Options, Outcome};
use crate::model::theory::{Language, Theory};
use bounds::Planner;
use facts::{Facts, Naming};
use grid::{PLANNER, TRANSITION};

const USAGE: &str = "\
% Run this as `clingo FILE -c h=HEIGHT -c w=WIDTH`. Each answer set is a plan:
%
%   occ(A,T,P)      action A is the T-th on path P
%   br(G,T,P,P1)    if that action senses the literal G, the plan goes on along path P1

#const h=1.
#const w=1.
#show occ/3.
#show br/4.
";

/// Plans with Section 3's program. The caller runs the exact check on the plan.
pub(crate) fn solve(theory: &Theory, options: &Options) -> Result<Outcome> {
    let semantics = Semantics::new(theory)?;
    let Some(plan) = Planner::new(&semantics, options).plan()? else {
        return Ok(Outcome::NoPlanWithinBounds);
    };
    // The program is sound only for consistent theories, and an a-state does not show every
    // inconsistency. For an `.ack` theory the check reports one as bad input.
    if (theory.language == Language::Ack || semantics.laws.blocking)
        && let Some(failure) = validate(theory, &plan)?.filter(|failure| failure.lacks_successor)
    {
        return Err(Error::unsupported(format!(
            "the paper's program needs every executable action to have a successor; \
             use `--engine asp`\n{failure}"
        )));
    }
    Ok(Outcome::Plan(plan))
}

/// Section 3's program for `theory`, for stock clingo with `-c h=.. -c w=..`.
pub(crate) fn program(theory: &Theory) -> Result<String> {
    let semantics = Semantics::new(theory)?;
    let mut facts = Facts::new(&semantics, Naming::Strings);
    facts.add_goal();
    Ok(format!("{USAGE}\n{TRANSITION}\n{PLANNER}\n% The task.\n\n{}", facts.text))
}
