//! A relaxed plan for all sampled worlds at once.
//!
//! The [exploration](super::exploration) runs until what is demanded is reached. Reading its log
//! backwards then picks the effects that are needed, world by world.

use fastrand::Rng;

use super::exploration::{Cause, Exploration};
use super::prices::Prices;
use crate::model::theory::{ActionId, Atom, Literal, Relaxed};
use crate::reasoning::sample::{Row, Space, State};

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    /// The price of the relaxed plan; an action that serves in several layers counts in each.
    pub price: u64,
    /// The sum over its effects of the worlds that they serve, each at the action's price.
    pub work: u64,
}

/// Distinct atoms, each with the worlds in which it is to hold.
#[derive(Clone, Default)]
pub(super) struct Demand(pub Vec<(Atom, Vec<u64>)>);

impl Demand {
    pub fn goal(space: &Space) -> Self {
        let mut atoms = space.flat.goal.clone();
        atoms.sort_unstable();
        atoms.dedup();
        Self(atoms.into_iter().map(|atom| (atom, vec![!0; space.words])).collect())
    }
}

#[inline]
fn holds_in(space: &Space, state: &State, atom: Atom, worlds: &[u64]) -> bool {
    match state.row(atom) {
        Some(Row::ALL) => true,
        Some(row) => space.bits(row).zip(worlds).all(|(bits, worlds)| worlds & !bits == 0),
        None => {
            let mut holds = worlds.to_vec();
            space.restrict(state, atom, &mut holds);
            holds == worlds
        }
    }
}

pub(super) struct Labelled<'a> {
    graph: Exploration<'a>,
    words: usize,
    demand: Demand,
    /// For each atom, its place in the demand.
    places: Vec<Option<u32>>,
    /// The demanded atoms that this exploration still waits for.
    awaited: Vec<bool>,
    /// Whether to explore until the whole goal is reached, and so notice every dead end.
    pub watches_all_goals: bool,
    /// For each atom, the worlds in which the relaxed plan needs it, if `is_needed`.
    needed: Vec<u64>,
    is_needed: Vec<bool>,
    /// The layer in which each action was last used.
    layers: Vec<u32>,
    plan: Vec<ActionId>,
}

impl<'a> Labelled<'a> {
    /// It demands the goal.
    pub fn new(space: &Space, relaxed: &'a Relaxed, prices: Prices) -> Self {
        let atoms = space.flat.atom_count();
        let mut labelled = Self {
            graph: Exploration::new(space, relaxed, prices),
            words: space.words,
            demand: Demand::default(),
            places: vec![None; atoms],
            awaited: Vec::new(),
            watches_all_goals: false,
            needed: vec![0; atoms * space.words],
            is_needed: vec![false; atoms],
            layers: vec![0; space.flat.actions.len()],
            plan: Vec::new(),
        };
        labelled.demand(Demand::goal(space));
        labelled
    }

    pub fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.graph.effort)
    }

    pub fn prices(&self) -> &Prices {
        &self.graph.prices
    }

    /// The atoms must be conjuncts of the goal, or literals of fluents that are not derived.
    pub fn demand(&mut self, demand: Demand) {
        self.demand.0.iter().for_each(|(atom, _)| self.places[atom.index()] = None);
        demand.0.iter().zip(0..).for_each(|((atom, _), i)| self.places[atom.index()] = Some(i));
        self.graph.also_track(demand.0.iter().map(|&(atom, _)| atom));
        (self.demand, self.watches_all_goals) = (demand, false);
    }

    /// Demands the goal in no world.
    pub fn demand_nothing(&mut self, space: &Space) {
        self.demand(Demand::goal(space));
        self.demand.0.iter_mut().for_each(|(_, worlds)| worlds.fill(0));
    }

    /// Also demands the nearest goal atom that is false in the state, in the worlds where one effect
    /// can make it true. Returns the estimate for that, or `None` if the state is a dead end.
    pub fn demand_more(&mut self, space: &Space, state: &State) -> Option<Estimate> {
        if !self.explore(space, state, true) {
            return None;
        }
        let growths = self.graph.log.iter().zip(self.graph.gains.chunks(self.words));
        let mut unmet = growths.filter_map(|(growth, gain)| {
            let place = self.places[growth.head.index()]?;
            (!holds_in(space, state, growth.head, gain)).then_some((place, gain))
        });
        if let Some((place, gain)) = unmet.next() {
            let worlds = &mut self.demand.0[place as usize].1;
            worlds.iter_mut().zip(gain).for_each(|(worlds, gain)| *worlds |= gain);
        }
        Some(self.extract(space))
    }

    pub fn is_met(&self, space: &Space, state: &State) -> bool {
        self.demand.0.iter().all(|(atom, worlds)| holds_in(space, state, *atom, worlds))
    }

    /// The first world in which something that is demanded is false.
    pub fn unmet_world(&self, space: &Space, state: &State) -> Option<usize> {
        let mut parts = self.demand.0.iter();
        let (atom, worlds) = parts.find(|(atom, worlds)| !holds_in(space, state, *atom, worlds))?;
        let mut holds = worlds.clone();
        space.restrict(state, *atom, &mut holds);
        let mut missed = worlds.iter().zip(holds).map(|(worlds, holds)| worlds ^ holds).enumerate();
        missed.find(|&(_, bits)| bits != 0).map(|(w, bits)| 64 * w + bits.trailing_zeros() as usize)
    }

    /// Whether the last relaxed plan needs the fluent to be true or false.
    pub fn relies_on(&self, fluent: usize) -> bool {
        self.is_needed[2 * fluent] || self.is_needed[2 * fluent + 1]
    }

    /// The derived fluents that the goal wants false.
    pub fn forbidden(&self) -> &[Literal] {
        &self.graph.wiring.forbidden
    }

    /// From now on, of the effects that reach an atom in the same layer the easiest serves it, and
    /// chance decides among equals. That makes better relaxed plans, but takes longer.
    pub fn prefer_easy(&mut self, rng: Rng) {
        self.graph.chance = Some(rng);
    }

    pub fn relaxed(&self) -> &'a Relaxed {
        self.graph.relaxed
    }

    /// The actions of the last relaxed plan, earliest layer first.
    pub fn relaxed_plan(&self) -> &[ActionId] {
        &self.plan
    }

    /// The executable actions of the last relaxed plan.
    pub fn helpful_actions(&mut self, space: &Space, state: &State) -> Vec<ActionId> {
        let is_new = |action: &ActionId| std::mem::take(&mut self.layers[action.index()]) != 0;
        let distinct = self.plan.iter().copied().filter(is_new);
        distinct.filter(|&action| space.is_executable(state, action)).collect()
    }

    /// `None` proves that no plan leads from the state to what is demanded.
    pub fn estimate(&mut self, space: &Space, state: &State) -> Option<Estimate> {
        self.explore(space, state, self.watches_all_goals).then(|| self.extract(space))
    }

    /// Grows the labels until the demand is reached, and that in all worlds if `whole`.
    fn explore(&mut self, space: &Space, state: &State, whole: bool) -> bool {
        let Self { graph, demand, awaited, .. } = self;
        graph.start(space, state);
        let is_reached = |graph: &Exploration, (atom, worlds): &(Atom, Vec<u64>)| {
            if whole { graph.is_everywhere(*atom) } else { graph.covers(*atom, worlds) }
        };
        awaited.clear();
        awaited.extend(demand.0.iter().map(|part| !is_reached(graph, part)));
        let mut open = awaited.iter().filter(|&&awaited| awaited).count();
        while open > 0 {
            let seen = graph.published().len();
            if !graph.advance(space) {
                return false;
            }
            for growth in &graph.published()[seen..] {
                if let Some(place) = self.places[growth.head.index()].map(|place| place as usize)
                    && awaited[place]
                    && is_reached(graph, &demand.0[place])
                {
                    awaited[place] = false;
                    open -= 1;
                }
            }
        }
        true
    }

    fn extract(&mut self, space: &Space) -> Estimate {
        let Self { graph, needed, is_needed, .. } = self;
        let (words, everywhere) = (self.words, vec![!0; self.words]);
        is_needed.fill(false);
        let need = |needed: &mut [u64], is_needed: &mut [bool], atom: Atom, worlds: &[u64]| {
            let kept = u64::from(std::mem::replace(&mut is_needed[atom.index()], true));
            let row = needed[atom.index() * words..].iter_mut().zip(worlds);
            row.for_each(|(row, worlds)| *row = *row & kept.wrapping_neg() | worlds);
        };
        self.demand.0.iter().for_each(|(atom, worlds)| need(needed, is_needed, *atom, worlds));
        self.plan.drain(..).for_each(|action| self.layers[action.index()] = 0);
        let mut estimate = Estimate { price: 0, work: 0 };
        for (growth, served) in graph.log.iter().zip(graph.gains.chunks_mut(words)).rev() {
            if !is_needed[growth.head.index()] {
                continue;
            }
            let wanted = &needed[growth.head.index() * words..];
            served.iter_mut().zip(wanted).for_each(|(served, wanted)| *served &= wanted);
            graph.effort += 2 + words / 2;
            if served.iter().all(|&word| word == 0) {
                continue;
            }
            let body = match &growth.cause {
                Cause::Effect(rule, _) | Cause::Free(rule) => {
                    &graph.relaxed.rules[*rule as usize].body
                }
                Cause::Threat(atom) => std::slice::from_ref(atom),
            };
            body.iter().for_each(|&atom| need(needed, is_needed, atom, served));
            graph.effort += (2 + body.len()) * (2 + words / 2);
            let Cause::Effect(_, action) = growth.cause else { continue };
            let (price, worlds) = (graph.prices.of(action), served.iter().map(|w| w.count_ones()));
            estimate.work = estimate.work.saturating_add(price * u64::from(worlds.sum::<u32>()));
            if std::mem::replace(&mut self.layers[action.index()], growth.layer) != growth.layer {
                let precondition = space.flat.action(action).precondition.iter();
                precondition.for_each(|&atom| need(needed, is_needed, atom, &everywhere));
                estimate.price += price;
                self.plan.push(action);
            }
        }
        self.plan.reverse();
        graph.effort += 40 + graph.log.len() + 3 * self.demand.0.len();
        estimate
    }
}
