//! The literals that hold whenever a run comes to a node, by constant propagation.
//!
//! They prove a plan if they make every precondition and the goal true, leave no state without a
//! branch, and give every node an outcome that surely leads nearer to a stop. That is how a policy
//! over partial states works, however many whole states it reaches.

use fixedbitset::FixedBitSet;

use super::{edges, place};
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

pub(super) fn propagate(theory: &Theory, plan: &Plan, meter: &Meter) -> Result<Constants, Stopped> {
    let stop = plan.nodes().len();
    let laws = LawIndex::new(theory);
    let mut start = initially(theory);
    derive(theory, &mut start);
    let effort = 40 + theory.literal_count() / 32 + 20 * theory.definitions().count();
    let mut known = vec![None; stop + 1];
    known[place(plan, plan.root())] = Some(start);
    let mut is_stale = vec![true; stop + 1];
    let mut is_safe = vec![true; stop];
    // For each node and outcome, the places that may come next.
    let mut ways = vec![Vec::new(); stop];
    while is_stale[..stop].contains(&true) {
        for (from, node) in plan.nodes().iter().enumerate() {
            let is_due = std::mem::take(&mut is_stale[from]);
            let Some(before) = known[from].as_ref().filter(|_| is_due) else { continue };
            let outcomes = match node.act() {
                Some(action) => outcomes(theory, &laws, theory.action(action), before),
                None => vec![(before.clone(), true)],
            };
            let edges = edges(plan, from);
            meter.spend(effort * outcomes.len() * edges.len())?;
            ways[from].clear();
            for (after, has_successor) in outcomes {
                let mut way = Vec::new();
                let is_covered = follow(&edges, after, |to, arriving| {
                    way.push(to);
                    is_stale[to] |= meet(&mut known[to], arriving);
                });
                is_safe[from] &= has_successor && is_covered;
                ways[from].push(way);
            }
        }
    }
    let goal_holds =
        known[stop].as_ref().is_some_and(|k| value(&theory.goal, k, &[]) == Some(true));
    let prove_the_plan = goal_holds && !is_safe.contains(&false) && all_lead_on(&ways);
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
    for &(literals, to) in edges {
        if literals.iter().any(|&l| known[(!l).index()] || literals.contains(&!l)) {
            continue;
        }
        let open: Vec<_> = literals.iter().copied().filter(|l| !known[l.index()]).collect();
        let mut arriving = known.clone();
        arriving.extend(open.iter().map(|literal| literal.index()));
        arrive(to, arriving);
        match open[..] {
            [] => return true,
            [only] => known.insert((!only).index()),
            _ => {}
        }
    }
    false
}

/// Whether every node that is reached has a way whose places all stop, or do so in turn.
fn all_lead_on(ways: &[Vec<Vec<usize>>]) -> bool {
    let stop = ways.len();
    let mut waiting = vec![Vec::new(); stop + 1];
    let mut lacking = Vec::new();
    for (from, ways) in ways.iter().enumerate() {
        for way in ways {
            way.iter().for_each(|&to| waiting[to].push((from, lacking.len())));
            lacking.push(way.len());
        }
    }
    let mut leads_on: Vec<_> = ways.iter().map(Vec::is_empty).collect();
    let mut todo = vec![stop];
    while let Some(to) = todo.pop() {
        for &(from, way) in &waiting[to] {
            lacking[way] -= 1;
            if lacking[way] == 0 && !std::mem::replace(&mut leads_on[from], true) {
                todo.push(from);
            }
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
