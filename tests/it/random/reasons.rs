//! Every claim in the reason for status 11, against brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use ascplan::{Options, Outcome, solve};
use fastrand::Rng;

use super::beliefs::BeliefGraph;
use super::draw::Draw;
use super::model::{Action, Atom, Effect, Formula, Literal, Term};
use super::sample::{Exhibit, seeds};
use super::worlds::{BASIC_ATOMS, Belief, Worlds, is_true};

const DRAWS_PER_SEED: usize = 3;

/// The literals in a text.
fn literals(text: &str) -> Vec<Literal> {
    let starts = text.match_indices("(p").map(|(start, _)| start);
    let literal = |start: usize| {
        let mut words = text[start + 1..].split(')').next().unwrap().split(' ');
        let number = |word: &str| word[1..].parse().unwrap();
        let predicate = number(words.next().unwrap());
        let terms = words.map(|word| Term::Object(number(word))).collect();
        (Atom { predicate, terms }, !text[..start].ends_with("(not "))
    };
    starts.map(literal).collect()
}

/// Each reachable state, with the successors under each action that is applicable in it.
fn state_graph(worlds: &Worlds) -> BTreeMap<u32, Vec<Belief>> {
    let (mut graph, mut waiting) = (BTreeMap::new(), Vec::from_iter(worlds.initial()));
    while let Some(state) = waiting.pop() {
        graph.entry(state).or_insert_with(|| {
            let steps =
                (0..worlds.actions.len()).filter_map(|a| worlds.step(&Belief::from([state]), a));
            steps.inspect(|next| waiting.extend(next)).collect()
        });
    }
    graph
}

/// The states that have a plan with loops when everything is seen.
fn winning(worlds: &Worlds, graph: &BTreeMap<u32, Vec<Belief>>) -> BTreeSet<u32> {
    let mut safe: BTreeSet<_> = graph.keys().copied().collect();
    loop {
        let mut near = BTreeSet::new();
        let gets_near = |state: &u32, near: &Belief| {
            worlds.is_goal(&Belief::from([*state]))
                || graph[state].iter().any(|next| next.is_subset(&safe) && !next.is_disjoint(near))
        };
        while let Some(&state) = safe.iter().find(|s| !near.contains(*s) && gets_near(s, &near)) {
            near.insert(state);
        }
        if near == safe {
            return safe;
        }
        safe = near;
    }
}

/// Holds the reason to brute force, and gives its kind.
fn check(reason: &str, mut worlds: Worlds) -> usize {
    let graph = state_graph(&worlds);
    let (initial, winning) = (worlds.initial(), winning(&worlds, &graph));
    if reason.starts_with("the goal is out of reach") {
        assert!(graph.keys().all(|&state| !worlds.is_goal(&Belief::from([state]))), "{reason}");
        for literal in literals(reason) {
            assert!(graph.keys().all(|&state| !is_true(&literal, state)), "{reason}");
        }
        return 0;
    }
    let named = literals(reason);
    if reason.starts_with("from ") {
        let fits = |&state: &u32| named.iter().all(|literal| is_true(literal, state));
        let fitting: Vec<_> = initial.into_iter().filter(fits).collect();
        // "And no other uncertain atom" leaves the world with the fewest basic atoms.
        let atoms = |state: &u32| (state & BASIC_ATOMS).count_ones();
        let is_exact = reason.contains("no other") && !reason.contains("more");
        let fewest = fitting.iter().map(atoms).min();
        let mut meant = fitting.iter().filter(|state| !is_exact || Some(atoms(state)) == fewest);
        assert!(meant.any(|state| !winning.contains(state)), "{reason}");
        return 1;
    }
    assert!(initial.is_subset(&winning) && reason.contains("--fond"), "{reason}");
    if !reason.contains("could be observed") {
        return 3;
    }
    worlds.model.actions.push(Action {
        parameters: Vec::new(),
        precondition: Formula::And(Vec::new()),
        effect: Effect::And(Vec::new()),
        observes: named.into_iter().map(|(atom, _)| atom).collect(),
    });
    let worlds = Worlds::new(worlds.model);
    let height = BeliefGraph::explore(&worlds).map(|graph| graph.solve(&worlds).least_height(None));
    assert_ne!(height, Some(None), "{reason}");
    2
}

#[test]
fn the_reason_why_there_is_no_plan_is_true() {
    let mut kinds = [0; 4];
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        for _ in 0..DRAWS_PER_SEED {
            let worlds = Worlds::new(Draw::for_seed(&mut rng, seed).model());
            let graph = (!worlds.initial().is_empty()).then(|| BeliefGraph::explore(&worlds));
            if graph.flatten().is_none_or(|graph| graph.solve(&worlds).least_height(None).is_some())
            {
                continue;
            }
            let exhibit = Exhibit { seed, pddl: worlds.model.pddl() };
            let (task, options) = (exhibit.task(), Options::default());
            let theory = task.theory().unwrap();
            assert!(matches!(solve(&theory, &options).unwrap(), Outcome::Unsolvable));
            let reason = task.explain(&theory, &options, Duration::from_secs(300));
            kinds[check(&reason.expect("a small task has a reason"), worlds)] += 1;
        }
    }
    assert!(seeds().count() < 100 || kinds.iter().all(|&count| count > 0), "{kinds:?}");
}
