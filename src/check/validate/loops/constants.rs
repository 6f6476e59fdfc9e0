//! The literals that hold whenever a run takes an edge, by constant propagation.
//!
//! They prove a plan if they make every precondition and the goal true, leave no state without a
//! branch, and give every edge an outcome that surely leads nearer to a stop. That is how a policy
//! over partial states works, however many whole states it reaches.

use fixedbitset::FixedBitSet;

use super::edges;
use crate::base::meter::{Meter, Stopped};
use crate::model::plan::Plan;
use crate::model::theory::{Action, Effect, Formula, Language, LawIndex, Literal, Theory};

/// An action with more outcomes than this has its coins taken as unknown.
const MOST_OUTCOMES: usize = 4096;

pub(super) struct Constants {
    /// For each place that a run may come to, a set of literals.
    pub known: Vec<Option<FixedBitSet>>,
    pub prove_the_plan: bool,
}

/// The sides of those of an action's coins that matter.
type Toss = Vec<Option<bool>>;

/// What holds on coming to a place by one edge.
#[derive(Clone)]
struct Arrival {
    at: usize,
    known: Option<FixedBitSet>,
    is_stale: bool,
    /// For each outcome, the arrivals that may come next. The stop has one way, to nowhere.
    ways: Vec<Vec<usize>>,
}

pub(super) fn propagate(theory: &Theory, plan: &Plan, meter: &Meter) -> Result<Constants, Stopped> {
    let laws = LawIndex::new(theory);
    let effort = 40 + theory.literal_count() / 32 + 20 * theory.definitions().count();
    let arrival = |at| Arrival { at, known: None, is_stale: false, ways: Vec::new() };
    let mut arrivals = vec![arrival(plan.place(plan.root()))];
    let mut first_exits = Vec::new();
    for from in 0..plan.nodes().len() {
        first_exits.push(arrivals.len());
        arrivals.extend(edges(plan, from).into_iter().map(|(_, to)| arrival(to)));
    }
    let mut start = initially(theory);
    derive(theory, &mut start);
    arrivals[0].is_stale = meet(&mut arrivals[0].known, start);
    let mut is_safe = true;
    while arrivals.iter().any(|arrival| arrival.is_stale) {
        for index in 0..arrivals.len() {
            let Arrival { at, known: Some(before), is_stale: true, .. } = &arrivals[index] else {
                continue;
            };
            let (at, edges) = (*at, edges(plan, *at));
            let outcomes = match plan.nodes().get(at).map(|node| node.act()) {
                Some(Some(action)) => outcomes(theory, &laws, theory.action(action), before),
                Some(None) => vec![(before.clone(), true)],
                None => vec![(before.clone(), value(&theory.goal, before, &[]) == Some(true))],
            };
            meter.spend((effort + 10 * edges.len()) * outcomes.len())?;
            (arrivals[index].is_stale, arrivals[index].ways) = (false, Vec::new());
            for (after, is_sound) in outcomes {
                let mut way = Vec::new();
                let is_covered = follow(&edges, after, |edge, arriving| {
                    let next = &mut arrivals[first_exits[at] + edge];
                    next.is_stale |= meet(&mut next.known, arriving);
                    way.push(first_exits[at] + edge);
                });
                is_safe &= is_sound && (is_covered || at == plan.nodes().len());
                arrivals[index].ways.push(way);
            }
        }
    }
    let prove_the_plan = is_safe && all_lead_on(&arrivals);
    let mut known = vec![None; plan.nodes().len() + 1];
    for arrival in arrivals {
        arrival.known.into_iter().for_each(|literals| _ = meet(&mut known[arrival.at], literals));
    }
    Ok(Constants { known, prove_the_plan })
}

pub(super) fn initially(theory: &Theory) -> FixedBitSet {
    let mut known = FixedBitSet::with_capacity(theory.literal_count());
    known.extend(theory.initially.iter().map(|literal| literal.index()));
    known
}

/// Keeps what both sets have, and says whether that changed `known`.
fn meet(known: &mut Option<FixedBitSet>, arriving: FixedBitSet) -> bool {
    match known {
        Some(known) if known.is_subset(&arriving) => return false,
        Some(known) => known.intersect_with(&arriving),
        None => *known = Some(arriving),
    }
    true
}

/// Calls `arrive` for every edge that may be taken, and says whether one surely is.
fn follow(
    edges: &[(&[Literal], usize)],
    mut known: FixedBitSet,
    mut arrive: impl FnMut(usize, FixedBitSet),
) -> bool {
    for (edge, &(literals, _)) in edges.iter().enumerate() {
        if literals.iter().any(|&literal| known[(!literal).index()]) {
            continue;
        }
        let open: Vec<_> = literals.iter().copied().filter(|l| !known[l.index()]).collect();
        let mut arriving = known.clone();
        arriving.extend(open.iter().map(|literal| literal.index()));
        if open.iter().any(|&literal| arriving[(!literal).index()]) {
            continue;
        }
        arrive(edge, arriving);
        match open[..] {
            [] => return true,
            [only] => known.insert((!only).index()),
            _ => {}
        }
    }
    false
}

/// Whether every arrival that happens has a way all of whose arrivals stop, or do so in turn.
fn all_lead_on(arrivals: &[Arrival]) -> bool {
    let mut waiting = vec![Vec::new(); arrivals.len()];
    let (mut lacking, mut todo) = (Vec::new(), Vec::new());
    for (from, arrival) in arrivals.iter().enumerate() {
        for way in &arrival.ways {
            way.iter().for_each(|&to| waiting[to].push((from, lacking.len())));
            lacking.push(way.len());
            todo.extend(way.is_empty().then_some(from));
        }
    }
    let mut leads_on: Vec<_> = arrivals.iter().map(|arrival| arrival.known.is_none()).collect();
    while let Some(to) = todo.pop() {
        if std::mem::replace(&mut leads_on[to], true) {
            continue;
        }
        for &(from, way) in &waiting[to] {
            lacking[way] -= 1;
            todo.extend((lacking[way] == 0).then_some(from));
        }
    }
    !leads_on.contains(&false)
}

/// What is known after each outcome, and whether the action surely can be taken with it.
fn outcomes(
    theory: &Theory,
    laws: &LawIndex,
    action: &Action,
    before: &FixedBitSet,
) -> Vec<(FixedBitSet, bool)> {
    let is_applicable = value(&action.precondition, before, &[]) == Some(true);
    let outcome = |toss: Toss| {
        let fires = |effect: &Effect| value(&effect.condition, before, &toss);
        let possible = action.effects.iter().map(|effect| (effect, fires(effect)));
        let possible: Vec<_> = possible
            .filter(|&(_, fires)| fires != Some(false))
            .flat_map(|(effect, fires)| effect.literals.iter().map(move |&l| (l, fires.is_some())))
            .collect();
        let mut after = before.clone();
        for positive in [false, true] {
            for &(literal, surely) in possible.iter().filter(|e| e.0.is_positive() == positive) {
                after.remove((!literal).index());
                after.extend(surely.then_some(literal.index()));
            }
        }
        let governed = possible.iter().map(|effect| effect.0).filter(|l| laws.governs(l.fluent()));
        let unsettled = laws.ramification(governed);
        unsettled.literals().for_each(|literal| after.remove(literal.index()));
        let may_clash = theory.language == Language::Ack
            && possible.iter().any(|a| possible.iter().any(|b| a.0 == !b.0));
        derive(theory, &mut after);
        (after, is_applicable && unsettled.fluents.is_empty() && !may_clash)
    };
    tosses(action, before).into_iter().map(outcome).collect()
}

fn tosses(action: &Action, known: &FixedBitSet) -> Vec<Toss> {
    let blank = vec![None; action.coins as usize];
    let (mut todo, mut done) = (vec![blank.clone()], Vec::new());
    while let Some(mut toss) = todo.pop() {
        match action.effects.iter().find_map(|e| deciding_coin(&e.condition, known, &toss)) {
            Some(_) if done.len() >= MOST_OUTCOMES => return vec![blank],
            Some(coin) => todo.extend([false, true].map(|side| {
                toss[coin] = Some(side);
                toss.clone()
            })),
            None => done.push(toss),
        }
    }
    done
}

/// A coin that has no side yet and on which the formula's value may depend.
fn deciding_coin(formula: &Formula, known: &FixedBitSet, toss: &[Option<bool>]) -> Option<usize> {
    match formula {
        _ if value(formula, known, toss).is_some() => None,
        Formula::Literal(_) => None,
        Formula::Coin(coin, _) => Some(*coin as usize),
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter().find_map(|part| deciding_coin(part, known, toss))
        }
    }
}

/// Kleene's three-valued logic.
fn value(formula: &Formula, known: &FixedBitSet, toss: &[Option<bool>]) -> Option<bool> {
    let (decisive, parts) = match formula {
        Formula::Literal(literal) if known[literal.index()] => return Some(true),
        Formula::Literal(literal) => return known[(!*literal).index()].then_some(false),
        Formula::Coin(coin, side) => return toss[*coin as usize].map(|shown| shown == *side),
        Formula::And(parts) => (false, parts),
        Formula::Or(parts) => (true, parts),
    };
    let mut result = Some(!decisive);
    for part in parts {
        match value(part, known, toss) {
            Some(value) if value == decisive => return Some(decisive),
            Some(_) => {}
            None => result = None,
        }
    }
    result
}

/// Each derived fluent starts as false, and rises to unknown and to true as its body does.
fn derive(theory: &Theory, known: &mut FixedBitSet) {
    for stratum in &theory.strata {
        for definition in &stratum.definitions {
            known.remove(definition.fluent.is(true).index());
            known.insert(definition.fluent.is(false).index());
        }
        let mut rose = true;
        while std::mem::take(&mut rose) {
            for definition in &stratum.definitions {
                let value = value(&definition.body, known, &[]);
                for side in [true, false] {
                    let (literal, holds) =
                        (definition.fluent.is(side).index(), value == Some(side));
                    rose |= stratum.is_recursive && known[literal] != holds;
                    known.set(literal, holds);
                }
            }
        }
    }
}
