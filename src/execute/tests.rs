//! Knowledge and online runs on random theories, against explicit sets of worlds.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::knowledge::Knowledge;
use super::physics::observable;
use super::{Run, Turn};
use crate::engines::options::{Options, Outcome};
use crate::engines::portfolio::solve;
use crate::model::theory::{ActionId, Formula, Literal, Theory};
use crate::oracle::{self, World, random_theory, with_derived_fluents};

type Belief = BTreeSet<World>;

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("ASCPLAN_DRAWS").map_or(300, |draws| draws.parse().unwrap())
}

fn drawn(seed: u64) -> Theory {
    let theory = random_theory(seed);
    if seed % 3 == 2 { with_derived_fluents(theory, seed) } else { theory }
}

/// The states after an action, if it is applicable in all of the belief.
fn after(theory: &Theory, belief: &Belief, action: ActionId) -> Option<Belief> {
    let action = theory.action(action);
    let next = |&world| {
        oracle::successors(theory, action, world)
            .filter(|_| oracle::satisfies(world, &action.precondition))
    };
    Some(belief.iter().map(next).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
}

fn seen(theory: &Theory, action: Option<ActionId>, sees_all: bool, world: World) -> Vec<Literal> {
    observable(theory, action, sees_all).map(|f| f.is(oracle::holds(world, f.is(true)))).collect()
}

fn explaining(belief: &Belief, observed: &[Literal]) -> Belief {
    belief.iter().copied().filter(|&w| observed.iter().all(|&l| oracle::holds(w, l))).collect()
}

fn entails(belief: &Belief, formula: &Formula) -> bool {
    belief.iter().all(|&world| oracle::satisfies(world, formula))
}

/// Whether any safe actions and any observations lead to knowing the goal.
fn has_hope(theory: &Theory, belief: &Belief, sees_all: bool) -> bool {
    let (mut todo, mut met) = (vec![belief.clone()], BTreeSet::new());
    while let Some(belief) = todo.pop() {
        if entails(&belief, &theory.goal) {
            return true;
        }
        for action in theory.action_ids() {
            let next = after(theory, &belief, action).unwrap_or_default();
            let parts =
                next.iter().map(|&w| explaining(&next, &seen(theory, Some(action), sees_all, w)));
            todo.extend(parts.filter(|part| met.insert(part.clone())));
        }
    }
    false
}

#[test]
fn knowledge_is_the_set_of_possible_states() {
    let mut outcomes = [0; 3];
    for seed in seeds() {
        let (theory, mut rng) = (&drawn(seed), Rng::with_seed(seed));
        let mut knowledge = Knowledge::new(theory);
        let mut belief = Belief::from_iter(oracle::initial_worlds(theory));
        for _ in 0..12 {
            let action = ActionId::new(rng.usize(..theory.actions.len()));
            let next = after(theory, &belief, action);
            assert_eq!(knowledge.obstacle(action).is_none(), next.is_some(), "seed {seed}");
            let observed = seen(theory, Some(action), false, rng.u32(..));
            let next = next.map(|next| explaining(&next, &observed));
            outcomes[next.as_ref().map_or(0, |next| 1 + usize::from(next.is_empty()))] += 1;
            let Some(next) = next else { continue };
            assert_eq!(
                knowledge.update(Some(action), &observed).is_err(),
                next.is_empty(),
                "seed {seed}"
            );
            belief = if next.is_empty() { belief } else { next };
            for world in 0..1 << theory.fluents.len() {
                let is_not = Formula::all(oracle::literals(theory, world)).negated();
                assert_eq!(knowledge.knows(&is_not), !belief.contains(&world), "seed {seed}");
            }
        }
        let rest = knowledge.remaining_task();
        if rest.fluents.len() <= 12 && theory.laws.is_empty() && theory.strata.is_empty() {
            let own = |world: World| world % (1 << theory.fluents.len());
            let worlds = Belief::from_iter(oracle::initial_worlds(&rest).into_iter().map(own));
            assert_eq!(worlds, belief, "seed {seed}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

/// Plays one world. Returns whether the goal was reached, and else whether there was still hope.
fn play(theory: &Theory, mut world: World, options: &Options, rng: &mut Rng) -> Result<(), bool> {
    let mut run = Run::new(theory, None, options);
    let mut belief = Belief::from_iter(oracle::initial_worlds(theory));
    for step in 0..5000 {
        let action = match run.next().unwrap() {
            Turn::Look => None,
            Turn::Act(action) => Some(action),
            Turn::Goal => {
                return if entails(&belief, &theory.goal) { Ok(()) } else { panic!("no goal") };
            }
            // After this many steps the run has given up on a hope that the world does not share.
            Turn::DeadEnd => {
                return Err(step < 50 && has_hope(theory, &belief, options.observe_all));
            }
        };
        if let Some(action) = action {
            belief = after(theory, &belief, action).expect("the action is safe");
            world = rng.choice(after(theory, &Belief::from([world]), action).unwrap()).unwrap();
        }
        let observed = seen(theory, action, options.observe_all, world);
        belief = explaining(&belief, &observed);
        run.observe(&observed).unwrap();
    }
    panic!("the run does not end");
}

#[test]
fn an_online_run_is_safe_and_reaches_the_goal_where_a_plan_does() {
    let (mut endings, mut faults) = ([0; 2], Vec::new());
    for seed in seeds() {
        let (theory, rng) = (&drawn(seed), &mut Rng::with_seed(seed));
        if !oracle::is_consistent(theory) {
            continue;
        }
        let options = Options { observe_all: seed % 4 == 0, ..Options::default() };
        let is_solvable = matches!(solve(theory, &options).unwrap(), Outcome::Plan(_));
        for world in oracle::initial_worlds(theory) {
            let ending = play(theory, world, &options, rng);
            endings[usize::from(ending.is_ok())] += 1;
            if ending == Err(true) || ending.is_err() && is_solvable {
                faults.push((seed, world, ending));
            }
        }
    }
    assert_eq!(faults, []);
    assert!(endings.iter().all(|&count| count > 50), "{endings:?}");
}
