//! Entailment and solutions, Definitions 10 and 11, and a trace of the a-states.
//!
//! Φ̂ drops an inconsistent a-state, which is sound only if the theory is consistent. The paper
//! assumes that. Here no answer is "yes" until the exact check has shown that every action of the
//! plan has a successor, and that check reports an inconsistent `.ack` theory as bad input.

use std::fmt::Write;

use super::plans::Bottom;
use super::{AState, Semantics};
use crate::base::error::Result;
use crate::check::validate;
use crate::model::plan::Plan;
use crate::model::theory::{Formula, Theory};

/// Why the plan is no solution in the 0-approximation; `None` if it is one.
pub(crate) fn validate_approx(theory: &Theory, plan: &Plan) -> Result<Option<String>> {
    let semantics = Semantics::new(theory)?;
    let ends = match semantics.follow(plan, &semantics.initial_a_state(), |_| {})? {
        Ok(ends) => ends,
        Err(bottom) => return Ok(Some(semantics.explain(&bottom))),
    };
    let goal = &semantics.theory.goal;
    let missed = ends.iter().find_map(|end| Some((unknown_part(theory, goal, end)?, end)));
    Ok(match missed {
        Some((part, end)) => Some(format!(
            "the goal {part} is not known at the end\na-state: {}",
            end.describe(theory)
        )),
        None => validate::validate(theory, plan)?.map(|failure| failure.to_string()),
    })
}

/// Whether the theory entails "knows `formula` after `plan`".
pub(crate) fn knows(theory: &Theory, plan: &Plan, formula: &Formula) -> Result<bool> {
    holds_at_every_end(theory, plan, formula, false)
}

/// Whether the theory entails "whether `formula` after `plan`".
pub(crate) fn knows_whether(theory: &Theory, plan: &Plan, formula: &Formula) -> Result<bool> {
    holds_at_every_end(theory, plan, formula, true)
}

fn holds_at_every_end(
    theory: &Theory,
    plan: &Plan,
    formula: &Formula,
    or_its_negation: bool,
) -> Result<bool> {
    let mut semantics = Semantics::new(theory)?;
    let formula = semantics.unfolding.apply(formula)?;
    let negated = formula.negated();
    let test = |end: &AState| end.entails(&formula) || (or_its_negation && end.entails(&negated));
    let ends = semantics.extended_transition(plan, &semantics.initial_a_state())?;
    Ok(ends.is_some_and(|ends| ends.iter().all(test))
        && validate::knows(theory, plan, &Formula::TRUE)?)
}

/// Each step of the plan with the a-states before and after it. Nodes are numbered from 1.
pub(crate) fn trace(theory: &Theory, plan: &Plan) -> Result<String> {
    let semantics = Semantics::new(theory)?;
    let start = semantics.initial_a_state();
    let mut text = format!("initially {}\n", start.describe(theory));
    let ends = semantics.follow(plan, &start, |(id, before, after)| {
        let name = &theory.action(plan.node(id).action).name;
        let _ = writeln!(text, "{}: {name} in {}", id.index() + 1, before.describe(theory));
        text.extend(after.iter().map(|next| format!("   gives {}\n", next.describe(theory))));
        text.extend(after.is_empty().then_some("   gives no consistent a-state\n"));
    })?;
    match ends {
        Ok(ends) => {
            text.extend(ends.iter().map(|end| format!("finally {}\n", end.describe(theory))))
        }
        Err(bottom) => text += &(semantics.explain(&bottom) + "\n"),
    }
    Ok(text)
}

/// The first conjunct of `formula` that is not known to hold.
fn unknown_part(theory: &Theory, formula: &Formula, delta: &AState) -> Option<String> {
    let part = formula.conjuncts().iter().find(|part| !delta.entails(part))?;
    Some(theory.formula_name(part))
}

impl Semantics<'_> {
    fn explain(&self, bottom: &Bottom) -> String {
        let (Bottom::NotExecutable(id, delta) | Bottom::NoBranch(id, delta)) = bottom;
        let action = self.theory.action(*id);
        let fault = match (bottom, unknown_part(&self.theory, &action.precondition, delta)) {
            (Bottom::NoBranch(..), _) => "has no branch for one of its observations".into(),
            (_, Some(part)) => format!("is not executable: {part} is not known"),
            (_, None) => "is not executable: its effects contradict the static laws".into(),
        };
        format!("{} {fault}\na-state: {}", action.name, delta.describe(&self.theory))
    }
}
