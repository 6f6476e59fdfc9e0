//! The program as a reasoner, Section 4.4.

use super::facts::{Facts, Naming};
use super::grid::{Grid, TRANSITION, holding};
use crate::base::error::Result;
use crate::check::semantics::{AState, Semantics, refuse_controller};
use crate::model::plan::Plan;
use crate::model::theory::{Literal, Theory};
use crate::reasoning::clingo::{Answer, Model};

const REASONER: &str = include_str!("reasoner.lp");

/// The a-state at the end of each consistent path of `plan`, or `None` if the plan is not
/// executable in the 0-approximation.
///
/// This is [`Semantics::extended_transition`] from the initial a-state, computed by the paper's
/// logic program instead. It unfolds the plan, so it is for small plans.
pub fn reason(theory: &Theory, plan: &Plan) -> Result<Option<Vec<AState>>> {
    refuse_controller(plan)?;
    let semantics = Semantics::new(theory)?;
    let mut facts = Facts::new(&semantics, Naming::Numbers);
    let grid = lay_out(plan, &semantics, &mut facts);
    let mut solver = grid.ground(&semantics, &[TRANSITION, REASONER, &facts.text])?;
    let (ends, known) = (solver.atoms("ends")?, solver.atoms("known")?);
    let read = |model: &Model| {
        let known = holding(&known, model);
        let a_state = |[path]: [usize; 1]| {
            let on_path = known.iter().filter(|[on, _]| *on == path);
            semantics.closure(on_path.map(|&[_, literal]| Literal::new(literal)))
        };
        holding(&ends, model).into_iter().map(a_state).collect()
    };
    Ok(match solver.solve(&[], None, read)? {
        Answer::Model(ends) => Some(ends),
        Answer::Unsatisfiable | Answer::Unknown => None,
    })
}

/// ε(p): a node's first case stays on its path, and each other one takes the next free path. It
/// stops early at a grid that is too large to ground.
pub(super) fn lay_out(plan: &Plan, semantics: &Semantics, facts: &mut Facts) -> Grid {
    let mut grid = Grid { height: 0, width: 1 };
    let mut todo = Vec::from_iter(plan.root().map(|root| (root, 1, 1)));
    while let Some((id, time, path)) = todo.pop().filter(|_| !grid.is_too_large(semantics)) {
        grid.height = grid.height.max(time);
        let node = plan.node(id);
        let laws = semantics.laws.of(node.action);
        facts.add("planned", &[&node.action.index(), &time, &path]);
        for (number, case) in laws.cases.iter().enumerate() {
            grid.width += usize::from(number > 0);
            let to = if number > 0 { grid.width } else { path };
            if laws.senses() {
                facts.add("branch", &[&facts.label(case), &time, &path, &to]);
            }
            match case.continuation(&node.next) {
                Some(target) => todo.extend(target.map(|next| (next, time + 1, to))),
                None => facts.add("uncovered", &[&(time + 1), &to]),
            }
        }
    }
    grid
}
