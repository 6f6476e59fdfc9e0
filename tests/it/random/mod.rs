//! Property tests: the translator, the validator and the engines against brute force.
//!
//! `ASCPLAN_DRAWS=5000 cargo test --test it random` draws more tasks. A failure prints its task.

mod beliefs;
mod draw;
mod model;
mod plans;
mod reasons;
mod sample;
mod worlds;

use ascplan::{Engine, Error, Format, Options, Outcome, Source, Verdict, solve};
use fastrand::Rng;

use draw::Draw;
use plans::{JsonPlan, in_any_order};
use sample::{Exhibit, Sample, samples, seeds};
use worlds::Worlds;

const DAMAGED_COPIES: usize = 8;

/// Plans with `options`, and holds the answer to brute force.
fn check_answer(sample: &Sample, options: &Options) {
    let Sample { worlds, solutions, .. } = sample;
    let sequential = options.conformant || options.concurrent;
    let width = if sequential { Some(1) } else { options.width };
    let least =
        solutions.least_height(width).filter(|&h| options.height.is_none_or(|most| h <= most));
    let theory = sample.exhibit.task().theory().unwrap();
    let text = match solve(&theory, options).unwrap_or_else(|why| panic!("{why} with {options:?}"))
    {
        Outcome::Plan(plan) => plan.write(&theory, Format::Json).unwrap(),
        Outcome::Unsolvable => {
            return assert_eq!(solutions.least_height(None), None, "unsolvable with {options:?}");
        }
        Outcome::NoPlanWithinBounds => {
            assert!(width.or(options.height).is_some(), "no bounds were given: {options:?}");
            return assert_eq!(least, None, "no plan within the bounds of {options:?}");
        }
    };
    let plan: JsonPlan = serde_json::from_str(&text).unwrap();
    let context = format!("{options:?} gave\n{text}");
    assert!(plan.works(worlds), "invalid: {context}");
    assert!(!(sequential && plan.branches()), "it senses: {context}");
    if options.concurrent {
        let steps = plan.steps(worlds);
        let end = steps.iter().try_fold(worlds.initial(), |b, step| in_any_order(worlds, &b, step));
        assert!(end.is_some_and(|end| worlds.is_goal(&end)), "some order fails: {context}");
        assert!(!options.optimal || Some(steps.len()) <= least, "too many steps: {context}");
        return;
    }
    let (height, leaves) = plan.shape(plan.root);
    assert!(options.height.is_none_or(|most| height <= most), "too high: {context}");
    assert!(width.is_none_or(|most| leaves <= most), "too wide: {context}");
    // With a bound on width, a plan may beat brute force, which never branches on a conjunction.
    let is_least = least.is_none_or(|least| height <= least);
    assert!(!options.optimal || is_least, "{least:?} is the least height: {context}");
}

/// Checks every sample under every complete engine, with the options that `choose` sets.
fn check_engines(choose: impl Fn(&mut Options, &Sample, &mut Rng)) {
    for sample in samples() {
        let mut rng = Rng::with_seed(sample.exhibit.seed);
        for engine in [Engine::Asp, Engine::Search, Engine::Auto] {
            let mut options = Options::default();
            options.engine = engine;
            choose(&mut options, &sample, &mut rng);
            check_answer(&sample, &options);
        }
    }
}

#[test]
fn a_plan_is_found_exactly_when_one_exists() {
    check_engines(|_, _, _| {});
}

#[test]
fn optimal_plans_have_the_least_height() {
    check_engines(|options, _, rng| {
        (options.optimal, options.conformant) = (true, rng.u8(..4) == 0)
    });
}

#[test]
fn conformant_plans_are_found_exactly_when_one_exists() {
    check_engines(|options, _, _| options.conformant = true);
}

#[test]
fn bounds_on_height_and_width_are_exact() {
    check_engines(|options, sample, rng| {
        options.width = rng.bool().then(|| rng.usize(1..=3));
        let least = sample.solutions.least_height(options.width).unwrap_or(3);
        let just_enough_or_not = least.saturating_sub(rng.usize(..2));
        options.height = (options.width.is_none() || rng.bool()).then_some(just_enough_or_not);
        options.optimal = rng.u8(..4) == 0;
    });
}

#[test]
fn concurrent_steps_work_in_any_order() {
    for sample in samples() {
        let mut options = Options::default();
        options.concurrent = true;
        for optimal in [false, true] {
            options.optimal = optimal;
            check_answer(&sample, &options);
        }
    }
}

#[test]
fn the_validator_agrees_with_brute_force_on_damaged_plans() {
    let mut verdicts = [0, 0];
    for Sample { exhibit, worlds, plan, .. } in samples() {
        let (task, mut rng) = (exhibit.task(), Rng::with_seed(exhibit.seed));
        assert!(plan.as_ref().is_none_or(|plan| plan.works(&worlds)));
        let sound = plan.unwrap_or(JsonPlan { version: 1, root: None, nodes: Vec::new() });
        for copy in 0..=DAMAGED_COPIES {
            let mut plan = sound.clone();
            (0..copy.min(1 + copy % 2)).for_each(|_| plan.damage(&worlds, &mut rng));
            let verdict = task.check_plan(&Source::new("plan.json", &plan.text())).unwrap();
            let works = plan.works(&worlds);
            assert_eq!(
                matches!(verdict, Verdict::Valid { .. }),
                works,
                "{}\n{verdict:?}",
                plan.text()
            );
            verdicts[usize::from(works)] += 1;
        }
    }
    assert!(seeds().count() < 10 || verdicts.iter().all(|&count| count > seeds().count()));
}

#[test]
fn a_task_is_refused_exactly_when_it_has_no_initial_world() {
    for seed in seeds() {
        let worlds = Worlds::new(Draw::for_seed(&mut Rng::with_seed(seed), seed).model());
        let exhibit = Exhibit { seed, pddl: worlds.model.pddl() };
        match exhibit.task().theory() {
            Err(Error::Input(why)) => assert!(worlds.initial().is_empty(), "{why}"),
            other => assert!(other.is_ok() && !worlds.initial().is_empty(), "{other:?}"),
        }
    }
}
