use std::collections::BTreeMap;

use fastrand::Rng;

use super::explicit::{self, Worlds, metered, theory_with_definitions};
use crate::check::validate::validate;
use crate::engines::conditional::builder::{Following, Style, build_in};
use crate::engines::conditional::greedy::GreedyBranches;
use crate::engines::conditional::landmarks::Landmarks;
use crate::engines::conditional::{Bounds, Exhaustive, Prover, counting};
use crate::model::theory::{
    Action, Constraint, Effect, Flat, Fluent, Formula, Language, Literal, Relaxed, Theory,
};
use crate::oracle;
use crate::reasoning::belief::{BeliefId, Beliefs};

const START: BeliefId = BeliefId::INITIAL;

/// Four hidden fluents, and a goal that actions reach in some of the worlds. Sensors read one or
/// more of them, and some actions need a switch.
fn diagnosis(seed: u64) -> Theory {
    let rng = &mut Rng::with_seed(seed);
    let (hidden, [switch, done]) = ([0, 1, 2, 3].map(Fluent::new), [4, 5].map(Fluent::new));
    let is_one_of = rng.bool();
    let action = |number: usize| {
        let count = if is_one_of && rng.u8(..6) > 0 { 1 } else { rng.usize(1..=3) };
        let mut read = rng.choose_multiple(hidden, count);
        if is_one_of {
            read[0] = hidden[number % 4];
            read.sort_unstable();
            read.dedup();
        }
        let ready = Formula::all((rng.u8(..4) == 0).then_some(switch.is(true)));
        let case = Formula::all(read.iter().map(|f| f.is(is_one_of || rng.bool())));
        let case = if rng.u8(..3) == 0 { case.negated() } else { case };
        let causes = |condition, literal| vec![Effect { condition, literals: vec![literal] }];
        let (precondition, effects, observes) = match number {
            0 => (Formula::TRUE, causes(Formula::TRUE, switch.is(true)), Vec::new()),
            1..=3 => (ready, Vec::new(), read),
            _ if rng.u8(..3) == 0 => (ready, causes(case, done.is(true)), Vec::new()),
            _ => (Formula::and([ready, case]), causes(Formula::TRUE, done.is(true)), Vec::new()),
        };
        let (name, sensed_literals) = (format!("(a{number})"), Vec::new());
        Action { name, cost: 1, precondition, effects, coins: 0, observes, sensed_literals }
    };
    Theory {
        language: Language::Pddl,
        fluents: (0..6).map(|fluent| format!("(f{fluent})")).collect(),
        actions: (0..8).map(action).collect(),
        laws: Vec::new(),
        strata: Vec::new(),
        initially: vec![switch.is(false), done.is(false)],
        constraints: Vec::from_iter(
            is_one_of.then(|| Constraint::OneOf(hidden.map(|f| f.is(true)).into())),
        ),
        invariants: Vec::new(),
        goal: Formula::Literal(done.is(true)),
        ..oracle::random_theory(0)
    }
}

fn with_random_costs(seed: u64) -> Theory {
    let mut theory = [diagnosis, theory_with_definitions][seed as usize % 2](seed);
    let mut rng = Rng::with_seed(seed);
    if rng.bool() {
        theory.cost_decimals = Some(0);
        theory.actions.iter_mut().for_each(|action| action.cost = rng.u64(..4).pow(2));
    }
    theory
}

#[test]
fn the_least_cost_is_that_of_explicit_worlds_and_no_bound_exceeds_it() {
    let mut counted = 0;
    for seed in 0..2000 {
        let theory = with_random_costs(seed);
        let (flat, least) = (Flat::new(&theory), explicit::least_cost(&theory, |a| a.cost));
        let (relaxed, costs) =
            (Relaxed::new(&flat), Vec::from_iter(theory.actions.iter().map(|a| a.cost)));
        metered(|meter| {
            let beliefs = &mut Beliefs::new(&flat, meter)?;
            let bound =
                counting::bound(beliefs, &mut Landmarks::new(&flat, &relaxed), START, &costs)?;
            assert!(least.is_none_or(|least| bound <= least), "{seed}");
            counted += usize::from(bound > 0 && least == Some(bound));
            let mut prover = Prover::with_costs(&flat, &relaxed, costs);
            for budget in [1, 12, 3, 0, 5, 2]
                .into_iter()
                .chain(least.map(|l| l.saturating_sub(1)))
                .chain(least)
            {
                let expected = least.is_some_and(|least| least <= budget);
                assert_eq!(prover.has_plan(beliefs, START, budget)?, expected, "{seed}");
            }
            if least.is_some() {
                let plan = prover.plan(beliefs, START)?;
                assert_eq!(Some(plan.cost_units(&theory)), least, "{seed}");
                assert!(validate(&theory, &plan)?.is_none(), "{seed}");
            }
            Ok(())
        });
    }
    assert!(counted > 10, "counting was exact only {counted} times");
}

#[test]
fn every_style_is_complete_and_keeps_to_its_budget() {
    for seed in 0..1200 {
        let theory = with_random_costs(seed);
        let (flat, least) = (Flat::new(&theory), explicit::least_cost(&theory, |a| a.cost));
        let following =
            [Following::Feared, Following::Likeliest, Following::Hoped][seed as usize % 3];
        for most_cost in [u64::MAX, least.unwrap_or(3) + 1] {
            let style = Style { following, shake: Some(seed), most_cost, ..Style::PLAIN };
            match metered(|meter| {
                build_in(style, &flat, &Relaxed::new(&flat), GreedyBranches, meter)
            }) {
                Some(plan) => {
                    assert!(validate(&theory, &plan).unwrap().is_none(), "{seed}");
                    assert!(plan.cost_units(&theory) <= most_cost, "{seed}");
                }
                None => assert!(least.is_none() || most_cost != u64::MAX, "{seed}"),
            }
        }
    }
}

/// The least width by trying every list of conjunctions. Widths beyond a byte count as none.
struct Widths<'a> {
    theory: &'a Theory,
    /// By the worlds, the height, and the action whose readings are being split.
    known: BTreeMap<(Worlds, usize, Option<usize>), u8>,
}

impl Widths<'_> {
    fn least(&mut self, worlds: &Worlds, height: usize, splitting: Option<usize>) -> u8 {
        let (theory, key) = (self.theory, (worlds.clone(), height, splitting));
        if let Some(&width) = self.known.get(&key) {
            return width;
        }
        let mut least = if explicit::is_goal(theory, worlds) { 1 } else { u8::MAX };
        if let Some(number) = splitting {
            least = self.least(worlds, height, None);
            let mut conjunctions: Vec<Vec<Literal>> = vec![Vec::new()];
            for fluent in &theory.actions[number].observes {
                for shorter in conjunctions.clone() {
                    conjunctions
                        .extend([true, false].map(|v| [&shorter[..], &[fluent.is(v)]].concat()));
                }
            }
            for conjunction in conjunctions {
                let matches = |&world: &_| conjunction.iter().all(|&l| oracle::holds(world, l));
                let (taken, rest): (Worlds, Worlds) = worlds.iter().copied().partition(matches);
                if !taken.is_empty() && !rest.is_empty() {
                    let first = self.least(&taken, height, None);
                    least = least.min(first.saturating_add(self.least(&rest, height, splitting)));
                }
            }
        } else if height > 0 {
            for (number, action) in theory.actions.iter().enumerate() {
                if let Some(after) = explicit::progress(theory, worlds, action) {
                    least = least.min(self.least(&after, height - 1, Some(number)));
                }
            }
        }
        *self.known.entry(key).or_insert(least)
    }
}

#[test]
fn the_least_width_is_that_over_all_ordered_lists_of_branches() {
    const HEIGHT: usize = 3;
    let mut branching = 0;
    for seed in 0..400 {
        let theory = diagnosis(seed);
        if explicit::least_cost(&theory, |_| 1).is_none_or(|height| height > HEIGHT as u64) {
            continue;
        }
        let mut widths = Widths { theory: &theory, known: BTreeMap::new() };
        let least = usize::from(widths.least(&explicit::initial_worlds(&theory), HEIGHT, None));
        branching += usize::from(least > 1);
        let flat = Flat::new(&theory);
        for width in (least - 1).max(1)..=least {
            let bounds = Bounds { height: Some(HEIGHT), width: Some(width), least_height: false };
            metered(|meter| {
                let beliefs = &mut bounds.beliefs(&flat, meter)?;
                let plan = Exhaustive::new(START, bounds).run(beliefs)?;
                assert_eq!(plan.is_some(), width == least, "{seed}");
                assert!(
                    plan.iter().all(|p| bounds.admit(p) && validate(&theory, p).unwrap().is_none())
                );
                let (mut prover, mut starts) = (Prover::new(&flat, &Relaxed::new(&flat)), false);
                for action in theory.action_ids() {
                    starts |= prover.first_step(beliefs, START, action, bounds)?.is_some();
                }
                assert_eq!(starts, width == least, "{seed}");
                Ok(())
            });
        }
    }
    assert!(branching > 20, "only {branching} tasks needed branches");
}
