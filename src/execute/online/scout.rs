//! Finds the next stretch of steps: one that is safe in every possible state, and ends in the goal
//! or in news.
//!
//! A relaxed plan that may assume whatever is possible says which world to hope for. The search
//! plans for that world and a few rivals, and the exact knowledge either accepts the path or names
//! one more rival. A stretch is followed only while the observations are as hoped.

use fastrand::Rng;

use super::character::Character;
use super::graph::Graph;
use super::search::{Aim, Search, Step};
use super::sketch::Sketch;
use super::survey::{Possible, Survey};
use crate::execute::knowledge::{Forecast, Knowledge};
use crate::execute::physics::{Physics, State, holds, satisfies};
use crate::model::theory::{ActionId, Atom, Fluent, Formula, Literal, Theory};

/// The effort of looking for one stretch, a third of a second.
const SEARCH_EFFORT: u64 = 100_000_000;
/// The rivals that a search starts with, one for each of the hope's first assumptions.
const FIRST_RIVALS: usize = 6;
/// After this many further rivals, a path is cut to the part that is safe.
const REFINEMENTS: usize = 4;
/// After this many it is given up.
const MOST_REFINEMENTS: usize = 12;
/// The worlds that are tried when the best hope turns out to be hopeless, and those that are drawn
/// in a last look for news.
const SPARE_WORLDS: usize = 8;

/// Steps to take, and the worlds for which they were planned.
pub(super) struct Stretch {
    pub steps: Vec<Step>,
    worlds: Vec<State>,
    /// Whether it goes all the way to its aim. If not, it ends in news.
    is_whole: bool,
}

/// A possible world from which the goal looks near.
pub(super) struct Hope {
    world: State,
    sketch: Sketch,
}

pub(super) struct Scout<'a> {
    theory: &'a Theory,
    goal: Vec<Atom>,
    physics: Physics<'a>,
    graph: Graph<'a>,
    character: Character,
    survey: Survey,
    pub possible: Possible,
    /// Whether to refuse paths on which some world loses sight of the goal.
    pub is_cautious: bool,
    /// Whether one has been refused.
    pub has_refused: bool,
    rng: Rng,
}

impl<'a> Scout<'a> {
    pub fn new(physics: Physics<'a>, knowledge: &mut Knowledge, seed: u64) -> Self {
        let (theory, mut survey) = (physics.theory, Survey::default());
        let graph = Graph::new(theory);
        Self {
            goal: graph.flat.goal.clone(),
            character: Character::new(&graph),
            possible: survey.cover(knowledge, &[]),
            is_cautious: true,
            has_refused: false,
            // A simulated world is drawn from the same seed, and must not be guessed.
            rng: Rng::with_seed(!seed),
            theory,
            physics,
            graph,
            survey,
        }
    }

    pub fn update(&mut self, action: ActionId, observed: &[Literal]) {
        self.survey.update(&mut self.physics, action, observed);
    }

    /// How many of the fluents that matter are unknown.
    pub fn open_count(&self) -> usize {
        self.character.read.iter().filter(|fluent| self.possible.is_open(fluent.is(true))).count()
    }

    /// Whether some possible state is known to miss the goal.
    pub fn sees_work(&self) -> bool {
        !self.survey.witnesses.iter().all(|state| satisfies(state, &self.theory.goal))
    }

    /// Catches up with the knowledge. Returns a relaxed plan that assumes whatever is possible;
    /// without one, the goal is out of reach in every world.
    pub fn look_around(&mut self, knowledge: &mut Knowledge) -> Option<Sketch> {
        self.possible = self.survey.cover(knowledge, &self.character.read);
        self.graph.doubt(self.possible.open());
        (self.is_cautious, self.has_refused) = (true, false);
        let is_reached = self.graph.reaches_with_luck(&self.possible, &self.goal);
        is_reached.then(|| self.graph.sketch(&self.goal))
    }

    /// The world that fits the lucky plan best, or without such a plan any world.
    pub fn hope(&mut self, knowledge: &mut Knowledge, lucky: Option<&Sketch>) -> Option<Hope> {
        let mut best = None;
        if let Some(lucky) = lucky {
            let wishes = self.doubts(&lucky.premises);
            let world = knowledge.example(&Formula::TRUE, &wishes)?;
            if wishes.iter().all(|&wish| holds(&world, wish)) {
                return Some(Hope { world, sketch: lucky.clone() });
            }
            best = Some(world);
        }
        let spares = (0..SPARE_WORLDS).map(|_| knowledge.draw(&mut self.rng));
        let mut worlds = best.into_iter().chain(spares);
        let world = worlds.find(|world| self.graph.reaches([world], &self.goal))?;
        Some(Hope { world, sketch: self.graph.sketch(&self.goal) })
    }

    /// A stretch along the hope. A fact that cannot be brought about must be found out in any
    /// case, so with `in_parts` it is enough to plan as far as the first action that needs one.
    pub fn follow(
        &mut self,
        knowledge: &mut Knowledge,
        hope: &Hope,
        in_parts: bool,
    ) -> Option<Stretch> {
        let mut actions = hope.sketch.actions.iter().map(|&id| (id, self.open_preconditions(id)));
        let Some((action, doubts)) = actions.find(|(_, doubts)| in_parts && !doubts.is_empty())
        else {
            return self.as_far_as_goal(knowledge, hope);
        };
        let is_fixed = !doubts.iter().any(|&literal| self.character.is_achievable(literal));
        let as_far_as_action = |this: &mut Self, knowledge: &mut Knowledge| {
            let worlds = with_rivals(knowledge, hope, &doubts);
            let mut stretch = this.pursue(knowledge, worlds, &this.aim_before(action))?;
            if is_fixed {
                this.append(knowledge, &mut stretch, action);
            }
            stretch.steps.iter().any(|step| step.is_news).then_some(stretch)
        };
        if is_fixed {
            as_far_as_action(self, knowledge).or_else(|| self.as_far_as_goal(knowledge, hope))
        } else {
            self.as_far_as_goal(knowledge, hope).or_else(|| as_far_as_action(self, knowledge))
        }
    }

    fn as_far_as_goal(&mut self, knowledge: &mut Knowledge, hope: &Hope) -> Option<Stretch> {
        let worlds = with_rivals(knowledge, hope, &self.doubts(&hope.sketch.premises));
        self.pursue(knowledge, worlds, &Aim::Know(self.theory.goal.clone(), self.goal.clone()))
    }

    /// A stretch to the nearest news of any kind, unless all that matters is known.
    pub fn explore(&mut self, knowledge: &mut Knowledge) -> Option<Stretch> {
        if self.open_count() == 0 {
            return None;
        }
        self.pursue(knowledge, self.survey.witnesses.clone(), &Aim::News).or_else(|| {
            let observed = self.theory.actions.iter().flat_map(|action| &action.observes);
            let mut observed = Vec::<Fluent>::from_iter(observed.copied());
            observed.sort_unstable();
            observed.dedup();
            self.survey.cover(knowledge, &observed);
            let mut worlds = self.survey.witnesses.clone();
            worlds.extend((0..SPARE_WORLDS).map(|_| knowledge.draw(&mut self.rng)));
            self.pursue(knowledge, worlds, &Aim::News)
        })
    }

    /// A stretch to a lasting gain that the lucky plan makes and that needs no luck.
    pub fn salvage(&mut self, knowledge: &mut Knowledge, lucky: &Sketch) -> Option<Stretch> {
        lucky.actions.iter().find_map(|&action| {
            let is_gain = |&l: &Literal| self.character.lasts(l) && !self.possible.allows(l);
            let gains = (self.graph.flat.effects(action))
                .any(|(condition, literals)| condition.is_empty() && literals.iter().any(is_gain));
            if !gains || !self.open_preconditions(action).is_empty() {
                return None;
            }
            let worlds = self.survey.witnesses.clone();
            let mut stretch = self.pursue(knowledge, worlds, &self.aim_before(action))?;
            self.append(knowledge, &mut stretch, action).then_some(stretch)
        })
    }

    /// Whether the goal is plainly out of reach if nothing more can be found out.
    pub fn is_blocked(&mut self) -> bool {
        !self.graph.reaches_blindly(&self.survey.witnesses, &self.goal)
    }

    /// Whether a surprise on this stretch may come too late to take it back.
    pub fn is_risky(&mut self, stretch: &Stretch) -> bool {
        let steps = &stretch.steps;
        steps.iter().any(|step| step.is_news)
            && steps.iter().any(|step| !self.theory.action(step.action).effects.is_empty())
            && stretch.worlds.iter().take(1 + FIRST_RIVALS).any(|world| {
                self.character.is_irreversible(&mut self.physics, &mut self.graph, world, steps)
            })
    }

    fn doubts(&self, literals: &[Literal]) -> Vec<Literal> {
        literals.iter().copied().filter(|&literal| self.possible.is_open(literal)).collect()
    }

    fn open_preconditions(&self, action: ActionId) -> Vec<Literal> {
        self.doubts(&self.theory.action(action).precondition.literals())
    }

    /// The goals that hold, and could not be won back.
    fn goals_to_keep(&self) -> impl Iterator<Item = Literal> + Clone {
        let goals = self.theory.goal.conjuncts().iter().filter_map(Formula::as_literal);
        goals.filter(|&l| !self.possible.allows(!l) && !self.character.is_achievable(l))
    }

    fn aim_before(&self, action: ActionId) -> Aim {
        let kept = self.goals_to_keep();
        let precondition = self.theory.action(action).precondition.clone();
        let atoms = self.graph.flat.action(action).precondition.iter().copied();
        Aim::Know(
            Formula::and([precondition, Formula::all(kept.clone())]),
            atoms.chain(kept.map(Atom::from)).collect(),
        )
    }

    /// Adds the action for which the stretch has made ready, if that is safe and keeps the goal in
    /// sight. Returns whether it has.
    fn append(&mut self, knowledge: &mut Knowledge, stretch: &mut Stretch, id: ActionId) -> bool {
        let before = stretch.steps.last().map_or(&stretch.worlds[0], |step| &step.after);
        let Ok([after]) = <[State; 1]>::try_from(self.physics.successors(before, id)) else {
            return false;
        };
        if !stretch.is_whole || !self.graph.reaches([&after], &self.goal) {
            return false;
        }
        let kept = Formula::all(self.goals_to_keep());
        stretch.steps.push(Step { action: id, after, is_news: false });
        let steps = forecasts(&self.physics, &stretch.steps);
        let is_safe = knowledge.counterexample(steps, &kept, &stretch.worlds[0]).is_none();
        stretch.steps.truncate(stretch.steps.len() - usize::from(!is_safe));
        is_safe
    }

    fn pursue(
        &mut self,
        knowledge: &mut Knowledge,
        mut worlds: Vec<State>,
        aim: &Aim,
    ) -> Option<Stretch> {
        let mut search =
            Search::new(&mut self.physics, &mut self.graph, self.is_cautious, SEARCH_EFFORT);
        let end = if let Aim::Know(formula, _) = aim { formula } else { &Formula::TRUE };
        let (mut best, mut is_whole) = (None, false);
        for round in 0..=MOST_REFINEMENTS {
            let Some(mut steps) = search.path(&worlds, aim) else { break };
            let forecasts = forecasts(search.physics, &steps);
            let Some((fault, rival)) = knowledge.counterexample(forecasts, end, &worlds[0]) else {
                (best, is_whole) = (Some(steps), true);
                break;
            };
            if let Some(last_news) = steps[..fault].iter().rposition(|step| step.is_news) {
                steps.truncate(last_news + 1);
                best = Some(steps);
            }
            if worlds.contains(&rival) || round >= REFINEMENTS && best.is_some() {
                break;
            }
            worlds.push(rival);
        }
        self.has_refused |= search.has_refused;
        Some(Stretch { steps: best?, worlds, is_whole })
    }
}

fn forecasts(physics: &Physics, steps: &[Step]) -> Vec<Forecast> {
    let forecast = |&Step { action, ref after, .. }| Forecast {
        action,
        observed: physics.observation(Some(action), after),
    };
    steps.iter().map(forecast).collect()
}

/// The hoped world, and others like it in which the first of the doubted literals fail.
fn with_rivals(knowledge: &mut Knowledge, hope: &Hope, doubts: &[Literal]) -> Vec<State> {
    let mut worlds = vec![hope.world.clone()];
    for &doubt in doubts {
        if worlds.len() <= FIRST_RIVALS && worlds.iter().all(|world| holds(world, doubt)) {
            worlds.extend(knowledge.example_near(&Formula::Literal(!doubt), &hope.world));
        }
    }
    worlds
}
