//! Random theories with derived fluents, and their beliefs as explicit sets.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::progress::Progress;
use crate::base::schedule::{Strategy, first_answer};
use crate::model::theory::{
    Action, Constraint, Definition, Fluent, Formula, Language, Literal, StaticLaw, Stratum, Theory,
};
use crate::oracle::{self, World};

pub type Worlds = BTreeSet<World>;

pub fn metered<T: Send>(work: impl FnOnce(&Meter) -> Result<T> + Send) -> T {
    let strategy = Strategy::new("search/test", 1000.0, |meter| work(meter).map(Some));
    first_answer(vec![strategy], 1, &Progress::default()).unwrap().unwrap()
}

fn literal(rng: &mut Rng, fluents: std::ops::Range<usize>) -> Literal {
    Fluent::new(rng.usize(fluents)).is(rng.bool())
}

/// A PDDL theory with `count` more fluents, which conditions and observations read.
fn widened(seed: u64, count: usize, rng: &mut Rng) -> (Theory, std::ops::Range<usize>) {
    let mut theory = oracle::random_theory(seed);
    theory.language = Language::Pddl;
    theory.invariants.clear();
    let added = theory.fluents.len()..theory.fluents.len() + count;
    theory.fluents.extend(added.clone().map(|fluent| format!("(d{fluent})")));
    let mut change = |formula: &mut Formula| {
        *formula = formula.substituted(&mut |old| {
            Formula::Literal(if rng.u8(..3) == 0 { literal(rng, added.clone()) } else { old })
        });
    };
    change(&mut theory.goal);
    for action in &mut theory.actions {
        change(&mut action.precondition);
        action.effects.iter_mut().for_each(|effect| change(&mut effect.condition));
    }
    for action in &mut theory.actions {
        if !action.observes.is_empty() && rng.bool() {
            action.observes[0] = Fluent::new(rng.usize(added.clone()));
        }
    }
    (theory, added)
}

/// Two fluents that depend on each other, and a third that reads them.
pub fn theory_with_definitions(seed: u64) -> Theory {
    let rng = &mut Rng::with_seed(seed);
    let (mut theory, added) = widened(seed, 3, rng);
    let [first, second, third] = [0, 1, 2].map(|i| Fluent::new(added.start + i));
    let mut define = |fluent, other: Literal| {
        let [a, b, c] = [(); 3].map(|()| Formula::Literal(literal(rng, 0..added.start)));
        let cycle = Formula::and([a, Formula::or([Formula::Literal(other), b])]);
        Definition { fluent, body: if rng.bool() { Formula::or([cycle, c]) } else { cycle } }
    };
    let cycle = vec![define(first, second.is(true)), define(second, first.is(true))];
    theory.strata.extend([
        Stratum { definitions: cycle, is_recursive: true },
        Stratum { definitions: vec![define(third, first.is(false))], is_recursive: false },
    ]);
    theory
}

/// Three fluents with laws that define them, or nearly do. It may have no initial world.
pub fn theory_with_defining_laws(seed: u64) -> Theory {
    let rng = &mut Rng::with_seed(seed);
    let (mut theory, added) = widened(seed, 3, rng);
    let derived = theory.derived_fluents();
    for fluent in added.clone() {
        let mut read = || {
            let most = if rng.u8(..12) == 0 { added.end } else { fluent };
            std::iter::repeat_with(|| literal(rng, 0..most)).find(|l| !derived[l.fluent().index()])
        };
        let (a, b) = (read().unwrap(), read().unwrap());
        let head = Fluent::new(fluent).is(rng.bool());
        let mut laws = vec![(head, vec![a, b]), (!head, vec![!a]), (!head, vec![!b])];
        match rng.u8(..12) {
            0 => drop(laws.pop()),
            1 => laws.push((head, vec![a])),
            _ => {}
        }
        theory.laws.extend(laws.into_iter().map(|(head, mut body)| {
            body.sort_unstable();
            body.dedup();
            StaticLaw { head, body }
        }));
        theory.initially.extend((rng.u8(..5) == 0).then_some(head));
    }
    let pair = vec![Fluent::new(added.end - 1).is(rng.bool()), Fluent::new(added.start).is(true)];
    match rng.u8(..6) {
        0 => theory.constraints.push(Constraint::OneOf(pair)),
        1 => theory.constraints.push(Constraint::Holds(Formula::all(pair).negated())),
        _ => {}
    }
    theory
}

/// The world with its derived fluents right: each stratum is run as often as it is long.
fn completed(theory: &Theory, mut world: World) -> World {
    for Stratum { definitions, .. } in &theory.strata {
        definitions.iter().for_each(|d| world &= !(1 << d.fluent.index()));
        for definition in definitions.iter().cycle().take(definitions.len().pow(2)) {
            world |= World::from(oracle::satisfies(world, &definition.body))
                << definition.fluent.index();
        }
    }
    world
}

pub fn initial_worlds(theory: &Theory) -> Worlds {
    oracle::initial_worlds(theory).into_iter().map(|world| completed(theory, world)).collect()
}

/// `None` unless the action is applicable in all the worlds.
pub fn progress(theory: &Theory, worlds: &Worlds, action: &Action) -> Option<Worlds> {
    let mut after = Worlds::new();
    for &world in worlds {
        oracle::satisfies(world, &action.precondition).then_some(())?;
        let next = oracle::successors(theory, action, world)?;
        after.extend(next.into_iter().map(|next| completed(theory, next)));
    }
    Some(after)
}

/// The worlds by what the action observes in them.
pub fn readings(worlds: &Worlds, action: &Action) -> Vec<Worlds> {
    let mask: World = action.observes.iter().map(|fluent| 1 << fluent.index()).sum();
    let mut classes = BTreeMap::<_, Worlds>::new();
    worlds.iter().for_each(|&world| _ = classes.entry(world & mask).or_default().insert(world));
    classes.into_values().collect()
}

pub fn is_goal(theory: &Theory, worlds: &Worlds) -> bool {
    worlds.iter().all(|&world| oracle::satisfies(world, &theory.goal))
}

/// The cost of the cheapest plan, by value iteration over all reachable beliefs.
pub fn least_cost(theory: &Theory, cost: impl Fn(&Action) -> u64) -> Option<u64> {
    let mut beliefs = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::default();
    beliefs.insert(initial_worlds(theory));
    let (mut edges, mut values) = (Vec::new(), Vec::new());
    while let Some(worlds) = beliefs.get_index(values.len()).cloned() {
        for action in &theory.actions {
            let Some(after) = progress(theory, &worlds, action) else { continue };
            let ends = readings(&after, action).into_iter().map(|end| beliefs.insert_full(end).0);
            edges.push((values.len(), cost(action), Vec::from_iter(ends)));
        }
        values.push(if is_goal(theory, &worlds) { 0 } else { u64::MAX });
    }
    loop {
        let before = values.clone();
        for (from, cost, ends) in &edges {
            let dearest = ends.iter().map(|&end| values[end]).max().unwrap();
            values[*from] = values[*from].min(dearest.saturating_add(*cost));
        }
        if values == before {
            return Some(values[0]).filter(|&value| value != u64::MAX);
        }
    }
}
