use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::explicit::{self, metered, theory_with_definitions};
use crate::check::validate::validate;
use crate::engines::conditional::builder::build_in;
use crate::engines::conditional::greedy::GreedyBranches;
use crate::engines::conditional::landmarks::Landmarks;
use crate::engines::conditional::style::{Following, Style};
use crate::engines::conditional::{Bounds, Exhaustive, Prover, counting};
use crate::model::theory::{
    Action, Constraint, Effect, Flat, Fluent, Formula, Language, Relaxed, Theory,
};
use crate::oracle::{self, World};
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

/// The least width by trying every list of conjunctions, for deterministic actions on six fluents.
/// A set of worlds is a word, and widths beyond a byte count as none.
struct Widths {
    goals: u64,
    /// For each action: each world's successor, and the worlds that match each conjunction.
    actions: Vec<(Vec<Option<World>>, Vec<u64>)>,
    /// By the worlds, the height, and the action whose readings are being split.
    known: FxHashMap<(u64, usize, Option<usize>), u8>,
}

fn worlds_with(holds: impl Fn(World) -> bool) -> u64 {
    (0..64).filter(|&world| holds(world)).map(|world| 1 << world).sum()
}

impl Widths {
    fn new(theory: &Theory) -> Self {
        let tables = |action: &Action| {
            let next = |world| explicit::progress(theory, &[world].into(), action)?.pop_first();
            let mut matches = vec![u64::MAX];
            for fluent in &action.observes {
                let has = worlds_with(|world| oracle::holds(world, fluent.is(true)));
                matches = matches.iter().flat_map(|&set| [set, set & has, set & !has]).collect();
            }
            ((0..64).map(next).collect(), matches)
        };
        let goals = worlds_with(|world| oracle::satisfies(world, &theory.goal));
        let actions = theory.actions.iter().map(tables).collect();
        Self { goals, actions, known: FxHashMap::default() }
    }

    fn least(&mut self, worlds: u64, height: usize, splitting: Option<usize>) -> u8 {
        if worlds & !self.goals == 0 || height == 0 {
            return if worlds & !self.goals == 0 { 1 } else { u8::MAX };
        }
        if let Some(&width) = self.known.get(&(worlds, height, splitting)) {
            return width;
        }
        let mut least = u8::MAX;
        if let Some(number) = splitting {
            least = self.least(worlds, height, None);
            for matches in self.actions[number].1.clone() {
                if worlds & matches != 0 && worlds & !matches != 0 {
                    let first = self.least(worlds & matches, height, None);
                    let rest = self.least(worlds & !matches, height, splitting);
                    least = least.min(first.saturating_add(rest));
                }
            }
        } else {
            for number in 0..self.actions.len() {
                let mut members = (0..64).filter(|world| worlds >> world & 1 == 1);
                let next = &self.actions[number].0;
                if let Some(after) = members.try_fold(0, |set, w: usize| Some(set | 1 << next[w]?))
                {
                    least = least.min(self.least(after, height - 1, Some(number)));
                }
            }
        }
        *self.known.entry((worlds, height, splitting)).or_insert(least)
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
        let initial = explicit::initial_worlds(&theory).iter().map(|world| 1u64 << world).sum();
        let least = usize::from(Widths::new(&theory).least(initial, HEIGHT, None));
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
                // Asking about each first step repeats the search for every branch.
                if width > 2 {
                    return Ok(());
                }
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
