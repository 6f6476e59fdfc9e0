//! One run of `execute`: a plan or the online planner, beside the knowledge that checks every
//! observation.

use super::StepError;
use super::knowledge::Knowledge;
use super::observation::{as_state, impossible};
use super::online::Online;
use super::physics::State;
use super::walker::Position;
use crate::base::error::{Error, Result};
use crate::engines::options::Options;
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Literal, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    /// Report the whole state, before any action.
    Look,
    Act(ActionId),
    Goal,
    DeadEnd,
}

enum Guide<'a> {
    /// The position is found once the first state has been seen.
    Plan(&'a Plan, Option<Position>),
    Online(Box<Online<'a>>),
}

/// Call [`Run::next`] and [`Run::observe`] in turns.
pub(crate) struct Run<'a> {
    theory: &'a Theory,
    knowledge: Knowledge<'a>,
    guide: Guide<'a>,
    observe_all: bool,
    has_observed: bool,
    action: Option<ActionId>,
}

impl<'a> Run<'a> {
    /// Follows a checked plan, or without one plans online.
    pub fn new(theory: &'a Theory, plan: Option<&'a Plan>, options: &Options) -> Self {
        let guide = match plan {
            Some(plan) => Guide::Plan(plan, None),
            None => Guide::Online(Box::new(Online::new(theory, options))),
        };
        let (knowledge, observe_all) = (Knowledge::new(theory), options.observe_all);
        Self { theory, knowledge, guide, observe_all, has_observed: false, action: None }
    }

    pub fn next(&mut self) -> Result<Turn> {
        if self.observe_all && !self.has_observed {
            return Ok(Turn::Look);
        }
        let turn = match &mut self.guide {
            Guide::Online(online) => online.next(&mut self.knowledge)?,
            Guide::Plan(plan, position) => {
                let here = position.or_else(|| Position::start(plan, &State::new()));
                position.insert(Position::surely(here)?).action(plan).map_or(Turn::Goal, Turn::Act)
            }
        };
        if let Turn::Act(action) = turn {
            // No engine's word is taken for what a robot is about to do.
            if let Some(obstacle) = self.knowledge.obstacle(action) {
                let name = &self.theory.action(action).name;
                return Err(Error::Internal(format!("{name} was chosen, but {obstacle}")));
            }
            self.action = Some(action);
        }
        Ok(turn)
    }

    pub fn observe(&mut self, observed: &[Literal]) -> Result<(), StepError> {
        let update = self.knowledge.update(self.action, observed);
        let by_chance = update.map_err(|conflict| impossible(self.theory, &conflict))?;
        let seen = as_state(self.theory, observed, self.observe_all);
        self.has_observed = true;
        match &mut self.guide {
            Guide::Online(online) => online.update(self.action, (observed, seen), by_chance)?,
            Guide::Plan(plan, position) => {
                *position = Some(Position::surely(match position {
                    Some(position) => position.after(plan, &seen),
                    None => Position::start(plan, &seen),
                })?);
            }
        }
        Ok(())
    }
}
