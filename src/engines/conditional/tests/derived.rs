use fastrand::Rng;

use super::explicit::{self, Worlds, metered, theory_with_defining_laws, theory_with_definitions};
use crate::check::validate::validate;
use crate::engines::answer::Answer;
use crate::engines::conditional::build;
use crate::engines::conditional::greedy::GreedyBranches;
use crate::model::plan::{Next, Plan, Target};
use crate::model::theory::{ActionId, Flat, Literal, Relaxed, Theory};
use crate::oracle::{self, World};
use crate::reasoning::belief::{BeliefId, Beliefs};

#[test]
fn laws_that_define_fluents_give_way_to_definitions_of_the_same_meaning() {
    let mut defined = 0;
    for seed in 0..600 {
        let theory = theory_with_defining_laws(seed);
        let stratified = theory.stratified();
        defined += stratified.strata.len() - theory.strata.len();
        assert_eq!(
            explicit::initial_worlds(&stratified),
            explicit::initial_worlds(&theory),
            "{seed}"
        );
        let mut todo = Vec::from_iter(explicit::initial_worlds(&theory));
        let mut seen = Worlds::from_iter(todo.clone());
        while let Some(world) = todo.pop() {
            for action in &theory.actions {
                let after = explicit::progress(&theory, &[world].into(), action);
                assert_eq!(
                    explicit::progress(&stratified, &[world].into(), action),
                    after,
                    "{seed}"
                );
                todo.extend(after.into_iter().flatten().filter(|&next| seen.insert(next)));
            }
        }
    }
    assert!(defined > 600, "only {defined} fluents were defined");
}

fn as_world(theory: &Theory, state: &fixedbitset::FixedBitSet) -> World {
    state.ones().filter(|&fluent| fluent < theory.fluents.len()).map(|fluent| 1 << fluent).sum()
}

#[test]
fn beliefs_know_exactly_the_derived_literals_that_all_their_worlds_have() {
    for seed in 0..600 {
        let (theory, mut rng) = (theory_with_definitions(seed), Rng::with_seed(seed));
        let flat = Flat::new(&theory);
        metered(|meter| {
            let mut beliefs = Beliefs::new(&flat, meter)?;
            let (mut id, mut worlds) = (BeliefId::INITIAL, explicit::initial_worlds(&theory));
            for _ in 0..12 {
                for literal in (0..theory.literal_count()).map(Literal::new) {
                    let has = |&world: &World| oracle::holds(world, literal);
                    assert_eq!(
                        beliefs.known(id)[literal.index()],
                        worlds.iter().all(has),
                        "{seed}"
                    );
                    let state = as_world(&theory, &beliefs.some_state(id, &[literal])?);
                    assert!(worlds.contains(&state), "{seed}");
                    assert_eq!(has(&state), worlds.iter().any(has), "{seed}");
                }
                assert_eq!(beliefs.is_goal(id)?, explicit::is_goal(&theory, &worlds), "{seed}");
                let action = ActionId::new(rng.usize(..theory.actions.len()));
                let outcomes = beliefs.outcomes(id, action)?;
                let after = explicit::progress(&theory, &worlds, theory.action(action));
                let mut after = after.unwrap_or_default();
                assert_eq!(outcomes.len(), explicit::readings(&after, theory.action(action)).len());
                let Some(outcome) = rng.choice(outcomes) else { continue };
                after.retain(|&world| outcome.observed.iter().all(|&l| oracle::holds(world, l)));
                let end = beliefs.some_state(outcome.belief, &[])?;
                let start = as_world(&theory, &beliefs.state_before(id, action, end.clone())?);
                let next = explicit::progress(&theory, &[start].into(), theory.action(action));
                assert!(
                    worlds.contains(&start) && next.unwrap().contains(&as_world(&theory, &end))
                );
                (id, worlds) = (outcome.belief, after);
            }
            Ok(())
        });
    }
}

fn works(theory: &Theory, plan: &Plan, target: Target, world: World) -> bool {
    let Some(id) = target else { return oracle::satisfies(world, &theory.goal) };
    let node = plan.node(id);
    let goes_on = |next: World| match &node.next {
        Next::Then(target) => works(theory, plan, *target, next),
        Next::Branches(branches) => (branches.iter())
            .find(|branch| branch.observed.iter().all(|&literal| oracle::holds(next, literal)))
            .is_some_and(|branch| works(theory, plan, branch.next, next)),
    };
    let after = explicit::progress(theory, &[world].into(), theory.action(node.action));
    after.is_some_and(|after| after.into_iter().all(goes_on))
}

#[test]
fn plans_over_derived_fluents_are_found_and_judged_as_explicit_worlds_say() {
    let mut solved = 0;
    for seed in 0..800 {
        let theory = [theory_with_definitions, theory_with_defining_laws][seed as usize % 2](seed);
        let worlds = explicit::initial_worlds(&theory);
        if worlds.is_empty() {
            continue;
        }
        let is_valid = |plan: &Plan| worlds.iter().all(|&w| works(&theory, plan, plan.root(), w));
        let guess = oracle::random_plan(&theory, &mut Rng::with_seed(seed));
        assert_eq!(validate(&theory, &guess).unwrap().is_none(), is_valid(&guess), "{seed}");
        let stratified = theory.stratified();
        let flat = Flat::new(&stratified);
        match metered(|meter| build(&flat, &Relaxed::new(&flat), GreedyBranches, meter)) {
            Answer::Plan(plan) => {
                assert!(is_valid(plan.plan()), "{seed}");
                solved += usize::from(plan.plan().size() > 0);
            }
            Answer::NoPlan => assert_eq!(explicit::least_cost(&theory, |_| 1), None, "{seed}"),
        }
    }
    assert!(solved > 50, "only {solved} tasks had a plan");
}
