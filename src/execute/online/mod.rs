//! Choosing only the next steps, from what is known so far.
//!
//! The [`scout`] finds one *stretch* at a time, which ends in the goal or in an observation whose
//! result is open. Without chance each stretch therefore leaves fewer worlds, and the run ends.
//! With chance, a run that keeps coming back to the same knowledge is given up.
//!
//! The ordinary planner gets the task that is left in two cases. When nothing more can be found
//! out, what remains is a sequence. And before a stretch that cannot be taken back it gets a small,
//! fixed effort to show a way on which no world meets a dead end.

mod character;
mod graph;
mod rules;
mod scout;
mod search;
mod sketch;
mod survey;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::knowledge::Knowledge;
use super::physics::{Physics, State, holds};
use super::run::Turn;
use super::walker::Position;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::engines::options::{Options, Outcome};
use crate::engines::portfolio::solve;
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Literal, Theory};
use scout::{Scout, Stretch};
use search::Step;
use sketch::Sketch;
use survey::Possible;

/// The effort of the first look to the end, half a second. Each further one gets half as much.
const FORESIGHT_EFFORT: u64 = 150_000_000;
/// Coming back to the same knowledge this often suggests that the hoped world is not the real one.
const VISITS_BEFORE_DOUBT: usize = 3;
/// Bad luck hardly explains this many: a die shows a six in that many throws, but for one in 9000.
const MOST_VISITS: usize = 50;
/// A stretch is a detour if it is more than this much longer than the whole lucky plan.
const SHORTEST_DETOUR: usize = 6;

enum Course {
    /// The steps to come, and the state that the last one was hoped to reach.
    Stretch(VecDeque<Step>, Option<State>),
    Plan(Plan, Position),
    DeadEnd,
}

impl From<Stretch> for Course {
    fn from(stretch: Stretch) -> Self {
        Self::Stretch(stretch.steps.into(), None)
    }
}

pub(super) struct Online<'a> {
    theory: &'a Theory,
    options: Options,
    /// Made after the first observation, and never for a task in which nothing can be observed.
    scout: Option<Scout<'a>>,
    course: Course,
    /// The latest observation, in which a plan's first tests are read.
    seen: State,
    /// How often chance has led to the same possibilities.
    visits: FxHashMap<Possible, usize>,
    met_chance: bool,
    /// The effort of the next look to the end, which is made below this many open fluents.
    foresight: (u64, usize),
    /// Hoping in vain is dear, so each time it is suspended for twice as many stretches.
    pause: usize,
    next_pause: usize,
    /// The steps spent on nearby news since the last detour.
    curiosity: usize,
    /// Whether a dead end was found and only the last gains are being made.
    is_salvaging: bool,
}

impl<'a> Online<'a> {
    pub fn new(theory: &'a Theory, options: &Options) -> Self {
        Self {
            theory,
            options: options.clone(),
            scout: None,
            course: Course::Stretch(VecDeque::new(), None),
            seen: State::new(),
            visits: FxHashMap::default(),
            met_chance: false,
            foresight: (FORESIGHT_EFFORT, usize::MAX),
            pause: 0,
            next_pause: 0,
            curiosity: 0,
            is_salvaging: false,
        }
    }

    pub fn next(&mut self, knowledge: &mut Knowledge) -> Result<Turn> {
        if !self.scout.as_ref().is_some_and(Scout::sees_work) && knowledge.knows(&self.theory.goal)
        {
            return Ok(Turn::Goal);
        }
        if matches!(&self.course, Course::Stretch(steps, _) if steps.is_empty()) {
            self.course = self.choose(knowledge)?.unwrap_or(Course::DeadEnd);
        }
        let action = match &mut self.course {
            Course::DeadEnd => return Ok(Turn::DeadEnd),
            Course::Plan(plan, position) => position.action(plan),
            Course::Stretch(steps, hoped) => steps.pop_front().map(|step| {
                *hoped = Some(step.after);
                step.action
            }),
        };
        action.map(Turn::Act).ok_or_else(|| Error::Internal("a course ends before the goal".into()))
    }

    /// Takes in an observation that the knowledge has accepted, as literals and as a state.
    pub fn update(
        &mut self,
        action: Option<ActionId>,
        (observed, seen): (&[Literal], State),
        by_chance: bool,
    ) -> Result<()> {
        self.met_chance |= by_chance;
        if let Some((scout, action)) = self.scout.as_mut().zip(action) {
            scout.update(action, observed);
        }
        match &mut self.course {
            Course::Plan(plan, position) => {
                *position = Position::surely(position.after(plan, &seen))?
            }
            Course::Stretch(steps, Some(hoped)) if !observed.iter().all(|&l| holds(hoped, l)) => {
                steps.clear();
            }
            _ => {}
        }
        self.seen = seen;
        Ok(())
    }

    fn choose(&mut self, knowledge: &mut Knowledge) -> Result<Option<Course>> {
        let observe_all = self.options.observe_all;
        if !observe_all && !self.theory.has_sensing() {
            return self.plan(self.theory, None);
        }
        let mut scout = self.scout.take().unwrap_or_else(|| {
            Scout::new(Physics::new(self.theory, observe_all), knowledge, self.options.seed)
        });
        let course = self.consult(&mut scout, knowledge);
        self.scout = Some(scout);
        course
    }

    fn consult(&mut self, scout: &mut Scout, knowledge: &mut Knowledge) -> Result<Option<Course>> {
        let Some(lucky) = scout.look_around(knowledge) else { return Ok(None) };
        let open = scout.open_count();
        let mut visits = 0;
        if std::mem::take(&mut self.met_chance) {
            visits =
                *self.visits.entry(scout.possible.clone()).and_modify(|n| *n += 1).or_insert(1);
        }
        // Where the state is known the hope is real, and comes true in the end.
        if visits > MOST_VISITS && open > 0 {
            return self.plan(&knowledge.remaining_task(), Some(FORESIGHT_EFFORT));
        }
        if self.is_salvaging
            && let Some(stretch) = scout.salvage(knowledge, &lucky)
        {
            return Ok(Some(stretch.into()));
        }
        let mut stretch = self.find_stretch(scout, knowledge, &lucky, visits);
        let is_gamble = stretch.is_none() && scout.has_refused;
        if is_gamble {
            scout.is_cautious = false;
            stretch = self.find_stretch(scout, knowledge, &lucky, visits);
        }
        self.is_salvaging = stretch.is_none();
        let Some(stretch) = stretch else {
            if !scout.is_blocked()
                && let Some(plan) = self.plan(&knowledge.remaining_task(), None)?
            {
                return Ok(Some(plan));
            }
            return Ok(scout.salvage(knowledge, &lucky).map(Course::from));
        };
        let (effort, open_limit) = self.foresight;
        if open < open_limit && (is_gamble || scout.is_risky(&stretch)) {
            self.foresight = (effort / 2, open / 2);
            if let Some(plan) = self.plan(&knowledge.remaining_task(), Some(effort))? {
                return Ok(Some(plan));
            }
        }
        Ok(Some(stretch.into()))
    }

    fn find_stretch(
        &mut self,
        scout: &mut Scout,
        knowledge: &mut Knowledge,
        lucky: &Sketch,
        visits: usize,
    ) -> Option<Stretch> {
        let is_paused = self.pause > 0;
        if is_paused && let Some(stretch) = scout.explore(knowledge) {
            self.pause -= 1;
            return Some(stretch);
        }
        let is_fresh = visits <= VISITS_BEFORE_DOUBT;
        let hope = scout.hope(knowledge, is_fresh.then_some(lucky));
        let Some(mut stretch) = hope.and_then(|hope| scout.follow(knowledge, &hope, is_fresh))
        else {
            (self.pause, self.next_pause) =
                (self.next_pause, self.next_pause.saturating_mul(2) | 1);
            return if is_paused { None } else { scout.explore(knowledge) };
        };
        let way = stretch.steps.len();
        if way <= SHORTEST_DETOUR + lucky.actions.len() {
            return Some(stretch);
        }
        // Any news may spare the detour, so it is weighed again after each.
        if let Some(first) = stretch.steps.iter().position(|step| step.is_news) {
            stretch.steps.truncate(first + 1);
        }
        // Looking for nearer news costs at most as much again.
        let nearby = scout.explore(knowledge).filter(|news| {
            news.steps.len() < stretch.steps.len() && 2 * news.steps.len() + self.curiosity < way
        });
        self.curiosity = nearby.as_ref().map_or(0, |news| self.curiosity + news.steps.len());
        nearby.or(Some(stretch))
    }

    /// A plan for all of a task, if one is found within the effort. Trying again is what an online
    /// run does anyway, so it may have loops if there is no other.
    fn plan(&self, task: &Theory, effort: Option<u64>) -> Result<Option<Course>> {
        let progress = effort.map_or_else(Progress::default, Progress::with_allowance);
        let mut options = Options { progress, ..self.options.clone() };
        let may_retry = (options.observe_all || task.has_sensing()) && task.is_chancy();
        loop {
            match solve(task, &options) {
                Ok(Outcome::Plan(plan)) => {
                    let position = Position::surely(Position::start(&plan, &self.seen))?;
                    return Ok(Some(Course::Plan(plan, position)));
                }
                Ok(_) if may_retry && !options.loops => options.loops = true,
                Ok(_) | Err(Error::Cancelled) => return Ok(None),
                Err(error) => return Err(error),
            }
        }
    }
}
