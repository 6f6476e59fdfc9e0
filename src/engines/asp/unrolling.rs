//! The encoding: a run through a pattern of actions, in several cases at once.
//!
//! A *pattern* is a list of layers, and clingo picks actions from each. A layer of one action is
//! the common case: the run is then a subsequence of the pattern, so many steps fit where a
//! horizon would have one. Each *case* is a whole state, taken through the pattern symbolically.
//! Observations follow the first case, and another case counts only until it looks different.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::operands::Operands;
use super::program::{Program, Solution, Term, Terms, merged};
use super::world::World;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::graph::Vocabulary;
use crate::model::theory::{ActionId, Atom, Fluent, Literal, Theory};
use crate::reasoning::clingo::Answer;

/// A case's true fluents and coins.
pub(super) type State = FixedBitSet;

/// Costs are rounded up so that all of a pattern's sum to about this, which clingo's 32 bits hold.
const MOST_WEIGHT: u64 = 1 << 29;

/// How many of a layer's actions occur.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Picks {
    AtMostOne,
    /// Any number, all reading the state before.
    Any,
}

#[derive(Clone)]
pub(super) struct Step {
    pub layer: usize,
    pub action: ActionId,
    /// What the first case shows afterwards.
    pub observed: Vec<Literal>,
}

#[derive(Default)]
struct Layer {
    /// Each with the term for its being picked, as have the preconditions and effects of them all.
    actions: Vec<(ActionId, Term)>,
    needs: Vec<(Atom, Term)>,
    rules: Vec<(u32, Term)>,
    /// In place of the rules, where that is smaller.
    operands: Option<Box<Operands>>,
    /// A fluent, whether it is observed, and its value in the first case.
    seen: Vec<(Fluent, Term, Term)>,
}

pub(super) struct Unrolling<'a> {
    task: &'a Vocabulary<'a>,
    pub program: Program<'a>,
    layers: Vec<Layer>,
    /// Each case at the end of the pattern.
    worlds: Vec<World<'a>>,
    effects: Vec<(Literal, Term)>,
    /// Whether some bound on the cost was so large that it is only approximate.
    pub has_rounded: bool,
}

impl<'a> Unrolling<'a> {
    /// An empty pattern, with its first case.
    pub fn new(task: &'a Vocabulary<'a>, first: &State, meter: &'a Meter<'a>) -> Self {
        let (program, worlds) = (Program::new(meter), vec![World::new(task, first)]);
        Self { task, program, layers: Vec::new(), worlds, effects: Vec::new(), has_rounded: false }
    }

    /// Appends a layer, before any further case is added. Returns whether some action occurs in it.
    fn push(&mut self, actions: impl Iterator<Item = ActionId>, picks: Picks) -> Result<Term> {
        let Self { task, program, .. } = self;
        let (first, mut layer, mut seen) = (&mut self.worlds[0], Layer::default(), Vec::new());
        let is_possible = |&action: &ActionId| {
            program.effort += 10;
            task.flat
                .action(action)
                .precondition
                .iter()
                .all(|&atom| first.holds(program, atom) != Term::FALSE)
        };
        let actions: SmallVec<[_; 1]> = actions.filter(is_possible).collect();
        let is_exclusive = picks == Picks::AtMostOne && actions.len() > 1;
        layer.operands =
            is_exclusive.then(|| Operands::new(task, program, &actions).map(Box::new)).flatten();
        let busy = if let Some(operands) = &layer.operands {
            layer.actions.clone_from(&operands.actions);
            operands.busy
        } else {
            layer.actions.extend(actions.iter().map(|&action| (action, program.choice())));
            let rules = |&(action, picked): &(ActionId, _)| {
                task.relaxed.rules_of[action.index()].iter().map(move |&rule| (rule, picked))
            };
            layer.rules.extend(layer.actions.iter().flat_map(rules));
            let terms = layer.actions.iter().map(|&(_, picked)| picked);
            if is_exclusive {
                let several = program.several(terms.clone());
                program.forbid([several]);
            }
            program.any(terms)
        };
        for &(action, picked) in &layer.actions {
            layer
                .needs
                .extend(task.flat.action(action).precondition.iter().map(|&atom| (atom, picked)));
            seen.extend(task.flat.theory.action(action).observes.iter().map(|&f| (f, picked)));
        }
        program.effort += 60 + 10 * (layer.needs.len() + layer.rules.len());
        if actions.len() > 1 {
            (layer.needs, layer.rules) =
                (merged(program, layer.needs), merged(program, layer.rules));
            seen = merged(program, seen);
        }
        layer.pass(task, program, first, &mut self.effects);
        let look = |(fluent, seen): (Fluent, _)| {
            (fluent, seen, first.holds(program, fluent.is(true).into()))
        };
        layer.seen = seen.into_iter().map(look).collect();
        self.layers.push(layer);
        program.account()?;
        Ok(busy)
    }

    /// Appends a layer for each action of each window or, if `one_each`, for each window.
    pub fn push_windows(&mut self, windows: Vec<Vec<ActionId>>, one_each: bool) -> Result<()> {
        for window in windows {
            for layer in window.chunks(if one_each { usize::MAX } else { 1 }) {
                self.push(layer.iter().copied(), Picks::AtMostOne)?;
            }
        }
        Ok(())
    }

    /// Appends layers of all actions. A run may end early, but has no gaps. Returns whether each
    /// layer is used.
    pub fn push_horizon(&mut self, horizon: usize, picks: Picks) -> Result<Vec<Term>> {
        let theory = self.task.flat.theory;
        let busy = (0..horizon)
            .map(|_| self.push(theory.action_ids(), picks))
            .collect::<Result<Vec<_>>>()?;
        busy.windows(2).for_each(|pair| self.program.forbid([!pair[0], pair[1]]));
        Ok(busy)
    }

    /// A layer's actions, each with the term for its being picked.
    pub fn picks(&self, layer: usize) -> &[(ActionId, Term)] {
        &self.layers[layer].actions
    }

    /// Adds a case, and returns its number. In each of `flips`, a layer and a coin, that coin
    /// shows its other side.
    pub fn add_case(&mut self, state: &State, flips: &[(usize, usize)]) -> Result<usize> {
        let Self { task, program, .. } = self;
        let mut world = World::new(task, state);
        program.effort += task.flat.variables / 2;
        for (index, layer) in self.layers.iter().enumerate() {
            let flipped = || flips.iter().filter(|flip| flip.0 == index).map(|flip| flip.1);
            flipped().for_each(|coin| world.flip(coin));
            layer.pass(task, program, &mut world, &mut self.effects);
            flipped().for_each(|coin| world.flip(coin));
            for &(fluent, seen, first) in &layer.seen {
                let value = world.holds(program, fluent.is(true).into());
                let differs = program.differ(value, first);
                let shows = program.all([seen, differs]);
                world.live = program.all([world.live, !shows]);
            }
            program.account()?;
        }
        self.worlds.push(world);
        Ok(self.worlds.len() - 1)
    }

    /// If `condition` holds, the atom must hold in the case at the end, unless that is not live.
    pub fn require(&mut self, condition: Term, case: usize, atom: Atom) {
        let world = &mut self.worlds[case];
        let holds = world.holds(&mut self.program, atom);
        self.program.effort += 5;
        self.program.forbid([condition, world.live, !holds]);
    }

    /// The atoms must hold in the case at the end, unless that is not live.
    pub fn require_all(&mut self, case: usize, atoms: &[Atom]) {
        atoms.iter().for_each(|&atom| self.require(Term::TRUE, case, atom));
    }

    /// A term that holds only if the run costs less than `cost`. For all but huge costs, it then does.
    pub fn cheaper_than(&mut self, cost: u64) -> Term {
        let picks = self.layers.iter().flat_map(|layer| &layer.actions);
        let costs = picks
            .map(|&(action, picked)| (picked, self.task.flat.theory.action(action).cost.min(cost)));
        let total = costs.clone().fold(cost, |sum, (_, cost)| sum.saturating_add(cost));
        let unit = total.div_ceil(MOST_WEIGHT).max(1);
        self.has_rounded |= unit > 1;
        !self.program.at_least(
            (cost / unit) as i32,
            costs.map(|(picked, cost)| (picked, cost.div_ceil(unit) as i32)),
        )
    }

    /// Rules out a run that is `stuck` at the step with this number, and all that get there by the
    /// same steps in the same layers. A run that only fails at its end is ruled out alone.
    pub fn bar(&mut self, run: &[Step], stuck: Option<usize>) {
        let (steps, reach) = match stuck {
            Some(at) => (&run[..=at], run[at].layer + 1),
            None => (run, self.layers.len()),
        };
        let mut body = Vec::new();
        for step in steps {
            let Some(layer) = self
                .layers
                .get(step.layer)
                .filter(|l| l.actions.iter().any(|a| a.0 == step.action))
            else {
                return;
            };
            let value = |l: &Literal| {
                Some(layer.seen.iter().find(|s| s.0 == l.fluent())?.2.is(l.is_positive()))
            };
            body.extend(step.observed.iter().filter_map(value));
        }
        for (index, layer) in self.layers.iter().enumerate().take(reach) {
            let is_taken =
                |action| steps.iter().any(|step| (step.layer, step.action) == (index, action));
            body.extend(layer.actions.iter().map(|&(action, picked)| picked.is(is_taken(action))));
        }
        self.program.forbid(body);
    }

    /// Rules out the step's action in its layer, whatever comes before.
    pub fn ban(&mut self, step: &Step) {
        let picks = self.layers[step.layer].actions.iter().filter(|pick| pick.0 == step.action);
        self.program.forbid(picks.map(|pick| pick.1));
    }

    /// A run with the `assumed` terms.
    pub fn solve(&mut self, assumed: &[Term], conflicts: u64) -> Result<Answer<Vec<Step>>> {
        let Self { task, layers, program, .. } = self;
        let watched: Vec<_> =
            layers.iter().flat_map(|layer| &layer.seen).map(|seen| seen.2).collect();
        let read = |solution: &Solution| {
            let strays: Vec<Terms> = layers
                .iter()
                .filter_map(|layer| layer.operands.as_ref()?.stray(solution))
                .collect();
            let steps = layers
                .iter()
                .enumerate()
                .flat_map(|(index, layer)| layer.steps(task, index, solution));
            (steps.collect(), strays)
        };
        loop {
            match program.solve((assumed, &watched), conflicts, read)? {
                Answer::Model((steps, strays)) if strays.is_empty() => {
                    return Ok(Answer::Model(steps));
                }
                Answer::Model((_, strays)) => {
                    strays.into_iter().for_each(|picks| program.forbid(picks))
                }
                Answer::Unsatisfiable => return Ok(Answer::Unsatisfiable),
                Answer::Unknown => return Ok(Answer::Unknown),
            }
        }
    }
}

impl Layer {
    fn steps(&self, task: &Vocabulary, layer: usize, solution: &Solution) -> Vec<Step> {
        let step = |&(action, _): &(ActionId, Term)| {
            let observes = &task.flat.theory.action(action).observes;
            let seen = self.seen.iter().filter(|seen| observes.contains(&seen.0));
            Step {
                layer,
                action,
                observed: seen
                    .map(|&(fluent, _, value)| fluent.is(solution.holds(value)))
                    .collect(),
            }
        };
        self.actions.iter().filter(|pick| solution.holds(pick.1)).map(step).collect()
    }

    /// Takes the world through the layer. `effects` is scratch space.
    fn pass(
        &self,
        task: &Vocabulary,
        program: &mut Program,
        world: &mut World,
        effects: &mut Vec<(Literal, Term)>,
    ) {
        for &(atom, needed) in &self.needs {
            let holds = world.holds(program, atom);
            program.forbid([needed, world.live, !holds]);
        }
        effects.clear();
        self.operands.iter().for_each(|operands| operands.fire(program, world, effects));
        for &(rule, picked) in &self.rules {
            let rule = &task.relaxed.rules[rule as usize];
            let fires = world.all_hold(program, picked, &rule.body);
            if fires != Term::FALSE {
                effects.extend(rule.heads.iter().map(|head| (Literal::new(head.index()), fires)));
            }
        }
        program.effort += 10 + 3 * self.rules.len() + 10 * (self.needs.len() + effects.len());
        world.cause(program, effects);
    }
}

pub(super) fn actions_of(steps: &[Step]) -> Vec<ActionId> {
    steps.iter().map(|step| step.action).collect()
}

pub(super) fn cost_of(theory: &Theory, actions: impl IntoIterator<Item = ActionId>) -> u64 {
    actions.into_iter().fold(0, |sum, action| sum.saturating_add(theory.action(action).cost))
}
