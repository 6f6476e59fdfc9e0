//! For tests: small random theories, and their meaning by brute force over explicit worlds.
//!
//! Nothing here uses the code under test. A world is a bit for each fluent, and Definition 2 is
//! applied by trying every candidate as the successor.

mod random;

use std::collections::BTreeSet;

pub(crate) use random::{random_plan, random_theory, with_derived_fluents};

use crate::model::theory::{Action, Constraint, Formula, Language, Literal, Theory};

pub(crate) type World = u32;

pub(crate) fn holds(world: World, literal: Literal) -> bool {
    (world >> literal.fluent().index() & 1 == 1) == literal.is_positive()
}

pub(crate) fn satisfies(world: World, formula: &Formula) -> bool {
    formula.holds(&|literal| holds(world, literal), &|_| false)
}

pub(crate) fn literals(theory: &Theory, world: World) -> impl Iterator<Item = Literal> + use<> {
    theory.fluent_ids().map(move |fluent| fluent.is(holds(world, fluent.is(true))))
}

/// The world with the values that the definitions give its derived fluents.
fn derived(theory: &Theory, mut world: World) -> World {
    for definitions in theory.strata.iter().map(|stratum| &stratum.definitions) {
        definitions.iter().for_each(|definition| world &= !(1 << definition.fluent.index()));
        for definition in definitions.iter().cycle().take(definitions.len().pow(2)) {
            world |= u32::from(satisfies(world, &definition.body)) << definition.fluent.index();
        }
    }
    world
}

pub(crate) fn states(theory: &Theory) -> impl Iterator<Item = World> + '_ {
    (0..1 << theory.fluents.len()).filter(|&w| derived(theory, w) == w).filter(|&world| {
        let all = |body: &[Literal]| body.iter().all(|&literal| holds(world, literal));
        theory.laws.iter().all(|law| !all(&law.body) || holds(world, law.head))
    })
}

pub(crate) fn initial_worlds(theory: &Theory) -> Vec<World> {
    let meets = |world, constraint: &Constraint| match constraint {
        Constraint::OneOf(set) => set.iter().filter(|&&l| holds(world, l)).count() == 1,
        Constraint::Holds(formula) => satisfies(world, formula),
    };
    let known = states(theory).filter(|&world| theory.initially.iter().all(|&l| holds(world, l)));
    known.filter(|&world| theory.constraints.iter().all(|c| meets(world, c))).collect()
}

/// The successors under one toss of the coins.
pub(crate) fn successors_of_toss(
    theory: &Theory,
    action: &Action,
    world: World,
    toss: u32,
) -> Vec<World> {
    let fires =
        |condition: &Formula| condition.holds(&|l| holds(world, l), &|c| toss >> c & 1 == 1);
    let firing = action.effects.iter().filter(|effect| fires(&effect.condition));
    let all: Vec<_> = firing.flat_map(|effect| effect.literals.clone()).collect();
    let loses =
        |l: Literal| theory.language == Language::Pddl && !l.is_positive() && all.contains(&!l);
    let bit = |literal: Literal| 1u64 << literal.index();
    let set = |world| literals(theory, world).map(bit).sum::<u64>();
    let direct = all.iter().filter(|&&literal| !loses(literal)).fold(0, |set, &l| set | bit(l));
    let before = set(world);
    let is_successor = |&next: &World| {
        let mut closed = direct | before & set(next);
        for law in theory.laws.iter().cycle().take(theory.laws.len() * theory.literal_count()) {
            if law.body.iter().all(|&literal| closed & bit(literal) != 0) {
                closed |= bit(law.head);
            }
        }
        closed == set(next)
    };
    // Only a direct effect or the head of a law can be new.
    let new =
        all.iter().chain(theory.laws.iter().map(|law| &law.head)).filter(|&&l| !holds(world, l));
    let changeable = new.fold(0, |mask, literal| mask | 1 << literal.fluent().index());
    let subsets =
        std::iter::successors(Some(changeable), |&s: &World| Some(s.checked_sub(1)? & changeable));
    subsets
        .map(|changed| world ^ changed)
        .filter(is_successor)
        .map(|next| derived(theory, next))
        .collect()
}

/// The successors under any toss, or `None` if some toss has none.
pub(crate) fn successors(
    theory: &Theory,
    action: &Action,
    world: World,
) -> Option<BTreeSet<World>> {
    let mut all = BTreeSet::new();
    for toss in 0..1 << action.coins {
        let some = successors_of_toss(theory, action, world, toss);
        some.first()?;
        all.extend(some);
    }
    Some(all)
}

pub(crate) fn reachable(theory: &Theory) -> BTreeSet<World> {
    let mut todo = initial_worlds(theory);
    let mut seen = BTreeSet::from_iter(todo.clone());
    while let Some(world) = todo.pop() {
        for action in theory.actions.iter().filter(|a| satisfies(world, &a.precondition)) {
            let next = successors(theory, action, world).into_iter().flatten();
            todo.extend(next.filter(|&next| seen.insert(next)));
        }
    }
    seen
}

/// Whether every executable action has a successor in every reachable state.
pub(crate) fn is_consistent(theory: &Theory) -> bool {
    reachable(theory).into_iter().all(|world| {
        let mut executable = theory.actions.iter().filter(|a| satisfies(world, &a.precondition));
        executable.all(|action| successors(theory, action, world).is_some())
    })
}

/// Everything that a plan can depend on, as lines over the names of `actions` and `fluents`.
pub(crate) fn behaviour(
    theory: &Theory,
    actions: &[String],
    fluents: &[String],
) -> BTreeSet<String> {
    let show = |world: World| {
        let named = literals(theory, world).filter(|literal| literal.is_positive());
        let named = named.map(|literal| theory.literal_name(literal));
        named.filter(|name| fluents.contains(name)).collect::<BTreeSet<_>>()
    };
    let initial = initial_worlds(theory).into_iter();
    let mut lines: BTreeSet<_> = initial.map(|world| format!("starts {:?}", show(world))).collect();
    for world in reachable(theory) {
        lines.insert(format!("{:?} is a goal: {}", show(world), satisfies(world, &theory.goal)));
        for name in actions {
            let action = theory.actions.iter().find(|action| action.name == *name);
            let result = action.filter(|a| satisfies(world, &a.precondition)).and_then(|action| {
                let next: BTreeSet<_> =
                    successors(theory, action, world)?.into_iter().map(show).collect();
                let observed = action.observes.iter().map(|f| &theory.fluents[f.index()]);
                Some((next, observed.collect::<BTreeSet<_>>()))
            });
            lines.insert(format!("{name} in {:?} gives {result:?}", show(world)));
        }
    }
    lines
}
