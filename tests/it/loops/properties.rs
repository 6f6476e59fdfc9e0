//! The engines and the check against brute force.

use std::sync::Mutex;

use ascplan::{
    Engine, Format, Options, Outcome, Plan, Source, Task, Theory, Verdict, improve, solve,
};
use fastrand::Rng;
use serde_json::{Value, json};

use super::model::Model;
use crate::support::parse;

fn options(loops: bool, observe_all: bool, engine: Engine) -> Options {
    let mut options = Options::default();
    (options.loops, options.observe_all, options.engine) = (loops, observe_all, engine);
    options
}

/// Random tasks in which the goal does not hold from the start.
fn tasks(count: usize) -> impl Iterator<Item = (Model, Task, Theory)> {
    let models = (0..).map(|seed| Model::draw(&mut Rng::with_seed(seed)));
    let models =
        models.filter(|model| !model.worlds().is_empty() && model.least_height() != Some(0));
    models.take(count).map(|model| {
        let task = parse(&model.pddl());
        let theory = task.theory().unwrap();
        (model, task, theory)
    })
}

fn as_json(plan: &Plan, theory: &Theory) -> Value {
    serde_json::from_str(&plan.write(theory, Format::Json).unwrap()).unwrap()
}

/// The plan, if there is one. Brute force must accept it, and it must be read back.
fn planned((model, task, theory): &(Model, Task, Theory), options: &Options) -> Option<Plan> {
    let plan = match solve(theory, options) {
        Ok(Outcome::Plan(plan)) => plan,
        Ok(Outcome::Unsolvable) => return None,
        other => panic!("{other:?} with {options:?} for\n{}", model.pddl()),
    };
    assert!(model.accepts(&as_json(&plan, theory)), "{}", model.pddl());
    for format in [Format::Text, Format::Json] {
        let text = plan.write(theory, format).unwrap();
        let verdict = task.check_plan_with(&Source::new("plan", &text), options).unwrap();
        let is_same =
            matches!(&verdict, Verdict::Valid { plan: read, .. } if read.size() == plan.size());
        assert!(is_same, "{verdict:?} of\n{text}for\n{}", model.pddl());
    }
    Some(plan)
}

#[test]
fn a_plan_with_loops_is_found_exactly_when_one_exists() {
    for (engine, count) in [(Engine::Search, 600), (Engine::Asp, 120)] {
        for observe_all in [true, false] {
            let (mut looping, mut hopeless) = (0, 0);
            for task in tasks(count) {
                let plan = planned(&task, &options(true, observe_all, engine));
                let exists = task.0.has_plan_with_loops(observe_all);
                assert_eq!(plan.is_some(), exists, "{engine:?} {observe_all}\n{}", task.0.pddl());
                hopeless += usize::from(!exists);
                looping += usize::from(plan.is_some_and(|plan| plan.has_loops()));
            }
            assert!(looping.min(hopeless) > count / 50, "{looping} {hopeless}");
        }
    }
}

#[test]
fn under_full_observation_the_least_height_is_found_and_proved() {
    for (engine, count) in [(Engine::Search, 400), (Engine::Asp, 100)] {
        let mut solvable = 0;
        for task in tasks(count) {
            let (least, mut options) = (task.0.least_height(), options(false, true, engine));
            let any = planned(&task, &options);
            assert_eq!(any.map(|plan| plan.has_loops()), least.map(|_| false), "{}", task.0.pddl());
            options.optimal = true;
            assert_eq!(planned(&task, &options).map(|p| p.height()), least, "{}", task.0.pddl());
            let Some(least) = least else { continue };
            (options.optimal, options.height) = (false, Some(least - 1));
            assert!(matches!(solve(&task.2, &options), Ok(Outcome::NoPlanWithinBounds)));
            solvable += 1;
        }
        assert!(solvable > count / 50, "{solvable}");
    }
}

#[test]
fn the_check_agrees_with_brute_force_on_plans_that_are_slightly_changed() {
    let (random, fond) = (&mut Rng::with_seed(1), options(true, true, Engine::Search));
    let mut verdicts = [0; 3];
    for (model, task, theory) in tasks(400) {
        let Ok(Outcome::Plan(plan)) = solve(&theory, &fond) else { continue };
        for _ in 0..20 {
            let mut changed = as_json(&plan, &theory);
            changed["version"] = json!(2);
            let count = changed["nodes"].as_array().unwrap().len();
            let node = &mut changed["nodes"][random.usize(..count)];
            let (target, atom) = (random.usize(..=count).checked_sub(1), random.usize(..5));
            let first = json!({"if": [format!("(p{atom})")], "next": target});
            match (random.u8(..3), node["branches"].as_array().cloned()) {
                (0, _) => {
                    node["action"] = json!(format!("(a{})", random.usize(..model.action_count())))
                }
                (1, Some(branches)) => {
                    node["branches"][random.usize(..branches.len())]["next"] = json!(target)
                }
                (_, Some(branches)) => node["branches"] = json!([vec![first], branches].concat()),
                (_, None) => {
                    node["branches"] = json!([first, {"if": [], "next": node["next"].take()}])
                }
            }
            let why = match task.check_plan_with(&Source::new("plan", &changed.to_string()), &fond)
            {
                Ok(Verdict::Invalid(why)) => Some(why),
                verdict => verdict.map(|_| None).unwrap(),
            };
            assert_eq!(
                why.is_none(),
                model.accepts(&changed),
                "{why:?}\n{changed}\n{}",
                model.pddl()
            );
            verdicts[why.map_or(0, |why| 1 + usize::from(why.contains("never stop")))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn improving_gives_smaller_plans_that_work() {
    let mut gains = 0;
    for task in tasks(150) {
        for observe_all in [true, false] {
            let options = options(true, observe_all, Engine::Auto);
            let Some(first) = planned(&task, &options) else { continue };
            let plans = Mutex::new(vec![first.clone()]);
            improve(&task.2, &first, &options, |plan| plans.lock().unwrap().push(plan.clone()))
                .unwrap();
            for pair in plans.into_inner().unwrap().windows(2) {
                assert!(
                    pair[1].size() < pair[0].size() && task.0.accepts(&as_json(&pair[1], &task.2))
                );
                gains += 1;
            }
        }
    }
    assert!(gains > 5, "{gains}");
}
