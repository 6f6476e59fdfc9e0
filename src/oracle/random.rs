//! Draws theories that use every feature, and plans for them.

use fastrand::Rng;

use crate::formats::translate::prove_invariants;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::laws::spell_out;
use crate::model::theory::{
    Action, ActionId, Constraint, Definition, Effect, Fluent, Formula, Language, Literal,
    StaticLaw, Stratum, Theory,
};

const FLUENTS: [&str; 4] = ["(p a)", "(p b)", "(neg b a)", "(is-on)"];
const ACTIONS: [&str; 5] = ["(go a b)", "(go b b)", "(go b a)", "(look a)", "(wait-here)"];

fn literal(rng: &mut Rng) -> Literal {
    Literal::new(rng.usize(..2 * FLUENTS.len()))
}

/// Literals of distinct fluents, in ascending order.
fn literals(rng: &mut Rng, count: std::ops::RangeInclusive<usize>) -> Vec<Literal> {
    let count = rng.usize(count);
    let mut fluents = rng.choose_multiple(0..FLUENTS.len(), count);
    fluents.sort_unstable();
    fluents.into_iter().map(|fluent| Fluent::new(fluent).is(rng.u8(..3) > 0)).collect()
}

fn condition(rng: &mut Rng, most: usize) -> Formula {
    match rng.u8(..5) {
        0 => Formula::or([Formula::all(literals(rng, 1..=2)), Formula::Literal(literal(rng))]),
        _ => Formula::all(literals(rng, 0..=most)),
    }
}

fn action(rng: &mut Rng, name: &str) -> Action {
    let senses = name == "(look a)" || rng.u8(..10) == 0;
    let coins = if rng.u8(..5) == 0 { rng.u32(1..=2) } else { 0 };
    let count = if senses && rng.u8(..4) > 0 { 0 } else { rng.usize(1..=3) };
    let effect = |_| {
        let toss = (coins > 0 && rng.bool()).then(|| Formula::Coin(rng.u32(..coins), rng.bool()));
        let condition = Formula::and(toss.into_iter().chain([condition(rng, 1)]));
        Effect { condition, literals: vec![literal(rng)] }
    };
    let effects = (0..count).map(effect).collect();
    let observed = if senses { literals(rng, 1..=2) } else { Vec::new() };
    Action {
        name: name.into(),
        precondition: condition(rng, 1),
        effects,
        coins,
        observes: observed.iter().map(|literal| literal.fluent()).collect(),
        cost: 1,
        sensed_literals: Vec::new(),
    }
}

/// Chance alone seldom calls for a branch. Here two actions serve the goal in opposite cases.
fn make_sensing_useful(theory: &mut Theory) {
    let (sensed, wanted) = (theory.actions[3].observes[0], theory.goal.literals()[0]);
    theory.initially.retain(|literal| literal.fluent() != sensed);
    theory.actions[3].precondition = Formula::TRUE;
    for (action, value) in theory.actions.iter_mut().zip([true, false]) {
        action.precondition = Formula::Literal(sensed.is(value));
        action.effects.push(Effect { condition: Formula::TRUE, literals: vec![wanted] });
    }
}

fn draw(rng: &mut Rng) -> Theory {
    let law = |_| StaticLaw { head: literal(rng), body: literals(rng, 1..=2) };
    let mut laws: Vec<_> = (0..2).map(law).collect();
    laws.truncate(rng.usize(..4).saturating_sub(1));
    if rng.u8(..5) == 0 {
        laws.extend(spell_out(&[Constraint::OneOf(literals(rng, 2..=3))]).unwrap());
    }
    let constraints = match rng.u8(..4) {
        0 => vec![Constraint::OneOf(literals(rng, 2..=3))],
        1 => vec![Constraint::Holds(Formula::or(
            literals(rng, 2..=3).into_iter().map(Formula::Literal),
        ))],
        2 => vec![Constraint::Holds(condition(rng, 0))],
        _ => Vec::new(),
    };
    let mut theory = Theory {
        language: if rng.u8(..3) == 0 { Language::Ack } else { Language::Pddl },
        fluents: FLUENTS.map(String::from).into(),
        actions: ACTIONS.iter().map(|name| action(rng, name)).collect(),
        laws,
        initially: literals(rng, 0..=3),
        constraints,
        invariants: Vec::new(),
        strata: Vec::new(),
        cost_decimals: None,
        was_durative: false,
        goal: Formula::and([Formula::Literal(literal(rng)), condition(rng, 1)]),
    };
    if rng.u8(..3) == 0 {
        make_sensing_useful(&mut theory);
    }
    theory.invariants = prove_invariants(&theory);
    theory
}

/// A theory that has an initial world.
pub(crate) fn random_theory(seed: u64) -> Theory {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(|| draw(&mut rng))
        .find(|t| !super::initial_worlds(t).is_empty())
        .unwrap()
}

/// The theory with three derived fluents, which conditions read and an action may observe. The
/// first two depend on each other, and the third may negate them.
pub(crate) fn with_derived_fluents(mut theory: Theory, seed: u64) -> Theory {
    let rng = &mut Rng::with_seed(!seed);
    let derived = [0, 1, 2].map(|index| Fluent::new(FLUENTS.len() + index));
    theory.fluents.extend(["(fed a)", "(fed b)", "(safe)"].map(String::from));
    let mut define = |index: usize, reads: Literal| {
        let through = Formula::all([literal(rng), reads]);
        let body = Formula::or([Formula::all(literals(rng, 1..=2)), through]);
        Definition { fluent: derived[index], body }
    };
    let ring = vec![define(0, derived[1].is(true)), define(1, derived[0].is(true))];
    let last = vec![define(2, derived[0].is(false))];
    theory.strata = vec![
        Stratum { definitions: ring, is_recursive: true },
        Stratum { definitions: last, is_recursive: false },
    ];
    theory.actions[3].observes[0] = derived[rng.usize(..3)];
    let [first, second, ..] = &mut theory.actions[..] else { unreachable!() };
    let conditions = second.effects.iter_mut().map(|effect| &mut effect.condition);
    for formula in conditions.take(1).chain([&mut first.precondition, &mut theory.goal]) {
        let read = Formula::Literal(derived[rng.usize(..3)].is(rng.bool()));
        *formula = Formula::and([formula.clone(), read]);
    }
    theory
}

/// A graph of a few nodes that branches on everything observed.
pub(crate) fn random_plan(theory: &Theory, rng: &mut Rng) -> Plan {
    let size = rng.usize(1..=5);
    let node = |index: usize| {
        let action = ActionId::new(rng.usize(..theory.actions.len()));
        let observes = &theory.action(action).observes;
        let mut target =
            || Some(rng.usize(index + 1..=index + 2)).filter(|&n| n < size).map(NodeId::new);
        let branch = |values: usize| Branch {
            observed: observes
                .iter()
                .enumerate()
                .map(|(i, f)| f.is(values >> i & 1 == 1))
                .collect(),
            next: target(),
        };
        let branches: Vec<_> = (0..1 << observes.len()).map(branch).collect();
        let next = if observes.is_empty() {
            Next::Then(branches[0].next)
        } else {
            Next::Branches(branches)
        };
        Node { action, next }
    };
    Plan::from_graph(&(0..size).map(node).collect::<Vec<_>>(), Some(NodeId::new(0))).unwrap()
}
