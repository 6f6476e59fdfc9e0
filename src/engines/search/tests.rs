//! The parts of the search against brute force, on random theories with derived fluents.

use std::collections::BTreeSet;

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::labelled::Labelled;
use super::needs::Needs;
use super::prices::Prices;
use crate::model::theory::{
    Definition, Flat, Fluent, Formula, Language, Literal, Relaxed, Stratum, Theory,
};
use crate::oracle::{self, World};
use crate::reasoning::sample::{Case, Space, State};

const BASIC: usize = 4;

/// A theory without coins and laws, with two recursive strata of two fluents each.
fn random_theory(seed: u64) -> Theory {
    let (mut theory, mut rng) = (oracle::random_theory(seed), Rng::with_seed(seed));
    theory.actions.retain(|action| action.coins == 0);
    (theory.language, theory.laws) = (Language::Pddl, Vec::new());
    for first in [BASIC, BASIC + 2] {
        theory.fluents.extend([first, first + 1].map(|fluent| format!("(d{fluent})")));
        let mut part = || {
            let own = Fluent::new(first + rng.usize(..2)).is(true);
            let other = Literal::new(rng.usize(..2 * first));
            Formula::all(rng.bool().then_some(own).into_iter().chain([other]))
        };
        let mut define = |fluent| {
            let body = Formula::and([Formula::or([part(), part()]), Formula::or([part(), part()])]);
            Definition { fluent: Fluent::new(fluent), body }
        };
        let definitions = vec![define(first), define(first + 1)];
        theory.strata.push(Stratum { definitions, is_recursive: true });
    }
    let mut derived = || Formula::Literal(Literal::new(rng.usize(2 * BASIC..2 * BASIC + 8)));
    theory.goal = Formula::and([derived(), derived()]);
    if let Some(action) = theory.actions.first_mut() {
        action.precondition = derived();
    }
    theory.actions.iter_mut().zip(0..).for_each(|(action, cost)| action.cost = cost * (seed % 2));
    theory
}

/// The world with its derived fluents, by trying each definition often enough.
fn derive(theory: &Theory, world: World) -> World {
    let rounds =
        theory.strata.iter().flat_map(|stratum| stratum.definitions.iter().cycle().take(4));
    rounds.fold(world % (1 << BASIC), |world, Definition { fluent, body }| {
        world | World::from(oracle::satisfies(world, body)) << fluent.index()
    })
}

fn successor(theory: &Theory, action: usize, world: World) -> Option<World> {
    let action = &theory.actions[action];
    let next = oracle::successors(theory, action, world)?.pop_first()?;
    oracle::satisfies(world, &action.precondition).then(|| derive(theory, next))
}

fn space_of<'a>(flat: &'a Flat, worlds: &[World]) -> Space<'a> {
    let values =
        |world: World| FixedBitSet::with_capacity_and_blocks(flat.variables, [world as usize]);
    let cases = worlds.iter().map(|&world| Case { values: values(world), tosses: Vec::new() });
    Space::new(flat, &cases.collect::<Vec<_>>())
}

fn world_at(space: &Space, state: &State, index: usize) -> World {
    let bit = |row| space.bits(row).next().map_or(0, |word| (word >> index & 1) as World);
    state.rows.iter().enumerate().map(|(fluent, &row)| bit(row) << fluent).sum()
}

#[test]
fn steps_agree_with_explicit_worlds_and_options_miss_none() {
    for seed in 0..500 {
        let (theory, mut rng) = (random_theory(seed), Rng::with_seed(!seed));
        let flat = Flat::new(&theory);
        let mut worlds = [(); 3].map(|()| derive(&theory, rng.u32(..16))).to_vec();
        let mut space = space_of(&flat, &worlds.iter().map(|w| w % 16).collect::<Vec<_>>());
        let mut state = space.initial.clone();
        for action in theory.action_ids().chain(theory.action_ids()) {
            assert_eq!(Vec::from_iter((0..3).map(|w| world_at(&space, &state, w))), worlds);
            let is_listed = space.options(&state).contains(&action);
            let next = worlds.iter().map(|&world| successor(&theory, action.index(), world));
            let next: Option<Vec<_>> = next.collect();
            assert_eq!(space.apply(&mut state, action), next.is_some(), "seed {seed}");
            assert!(is_listed || next.as_ref().is_none_or(|next| *next == worlds), "seed {seed}");
            worlds = next.unwrap_or(worlds);
        }
    }
}

#[test]
fn only_dead_ends_lack_a_relaxed_plan() {
    let mut dead_ends = 0;
    for seed in 0..2000 {
        let theory = random_theory(seed);
        let (flat, start) = (Flat::new(&theory), derive(&theory, seed as World / 2));
        let (mut todo, mut seen) = (vec![start], BTreeSet::from([start]));
        while let Some(world) = todo.pop() {
            let next = (0..theory.actions.len()).filter_map(|a| successor(&theory, a, world));
            todo.extend(next.filter(|&next| seen.insert(next)));
        }
        let (space, relaxed) = (space_of(&flat, &[start]), Relaxed::new(&flat));
        let mut labelled = Labelled::new(&space, &relaxed, Prices::new(&theory));
        match labelled.estimate(&space, &space.initial) {
            Some(estimate) => {
                let is_goal = oracle::satisfies(start, &theory.goal);
                assert_eq!(estimate.price == 0, is_goal, "seed {seed}");
            }
            None => {
                assert!(!seen.iter().any(|&w| oracle::satisfies(w, &theory.goal)), "seed {seed}");
                dead_ends += 1;
            }
        }
    }
    assert!(dead_ends > 100);
}

#[test]
fn a_plan_works_from_every_world_that_has_what_it_needs() {
    let mut others = 0;
    for seed in 0..2000 {
        let (mut theory, mut rng) = (oracle::random_theory(seed), Rng::with_seed(seed));
        theory.actions.retain(|action| action.coins == 0);
        (theory.language, theory.laws) = (Language::Pddl, Vec::new());
        let (flat, start) = (Flat::new(&theory), rng.u32(..16));
        let mut space = space_of(&flat, &[start]);
        let (mut state, mut steps) = (space.initial.clone(), Vec::new());
        for action in theory.action_ids() {
            let before = state.clone();
            steps.extend(space.apply(&mut state, action).then_some((before, action)));
        }
        if !space.is_goal(&state) {
            continue;
        }
        let mut needs = Needs::new(&space, &state);
        steps.iter().rev().for_each(|(before, action)| needs.regress(&space, before, *action));
        let demand = needs.demand(&space, &space.initial).0;
        let has = |world| demand.iter().all(|(a, _)| oracle::holds(world, Literal::new(a.index())));
        for world in (0..16).filter(|&world| has(world)) {
            let end = steps.iter().try_fold(world, |w, (_, a)| successor(&theory, a.index(), w));
            assert!(end.is_some_and(|end| oracle::satisfies(end, &theory.goal)), "seed {seed}");
            others += usize::from(world != start);
        }
    }
    assert!(others > 100);
}
