//! A lower bound for finding one world among many, where each observation tells only one apart.
//!
//! Take worlds of the belief that differ in one part, and suppose that no sensor can ever separate
//! more than one of them from the rest. Let nature always answer as the rest would, and between the
//! last two worlds choose the dearer. On that path each world either costs an observation of its
//! own or stays to the end, where the path must hold all the landmarks of all that stayed.

use fixedbitset::FixedBitSet;

use super::landmarks::{Cut, Landmarks, NEVER};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Fluent};
use crate::reasoning::belief::{BeliefId, Beliefs};

/// With fewer worlds there is nothing to count, and more take too long. Any of them give a bound.
const FEWEST_WORLDS: usize = 3;
const MOST_WORLDS: usize = 1024;

/// The best bound over the belief's parts, or 0.
pub(super) fn bound(
    beliefs: &mut Beliefs,
    landmarks: &mut Landmarks,
    id: BeliefId,
    costs: &[u64],
) -> Result<u64, Stopped> {
    let observed = beliefs.flat.theory.actions.iter().flat_map(|action| &action.observes);
    let (mut tried, mut best) = (Vec::new(), 0);
    for &fluent in observed {
        beliefs.meter.spend(1 + tried.len())?;
        if !beliefs.knows_whether(id, fluent) && !tried.iter().any(|&f| beliefs.are_tied(f, fluent))
        {
            tried.push(fluent);
            best = best.max(bound_in_part(beliefs, landmarks, (id, fluent), costs)?);
        }
    }
    Ok(best)
}

fn bound_in_part(
    beliefs: &mut Beliefs,
    landmarks: &mut Landmarks,
    (id, member): (BeliefId, Fluent),
    costs: &[u64],
) -> Result<u64, Stopped> {
    let (flat, worlds) = (beliefs.flat, beliefs.variants(id, member, MOST_WORLDS)?);
    if worlds.len() < FEWEST_WORLDS {
        return Ok(0);
    }
    let reachable = worlds.iter().map(|world| landmarks.reachable(world, beliefs.meter));
    let reachable = reachable.collect::<Result<Vec<_>, _>>()?;
    beliefs.meter.spend(4 * worlds.len() * flat.size())?;
    let Some(sensors) = sensors(beliefs, member, &reachable) else { return Ok(0) };
    let Some(question) = sensors.iter().map(|sensor| costs[sensor.index()]).min() else {
        return Ok(0);
    };
    let mut costs = costs.to_vec();
    sensors.iter().for_each(|sensor| costs[sensor.index()] = 0);
    let bounds = worlds.iter().map(|world| landmarks.bound(world, costs.clone(), beliefs.meter));
    let (mut own, cuts): (Vec<u64>, Vec<Vec<Cut>>) = bounds.collect::<Result<_, _>>()?;
    if own.contains(&NEVER) {
        return Ok(NEVER);
    }
    // For each action: in how many worlds it may be applicable, and in how many it is in a cut.
    let applicable = flat.actions.iter().map(|action| {
        let allows = |atoms: &&FixedBitSet| action.precondition.iter().all(|a| atoms[a.index()]);
        reachable.iter().filter(allows).count()
    });
    let applicable: Vec<_> = applicable.collect();
    let mut needed = vec![0; costs.len()];
    for cuts in &cuts {
        let actions = cuts.iter().flat_map(|cut| &cut.actions).map(|action| action.index());
        FixedBitSet::from_iter(actions).ones().for_each(|action| needed[action] += 1);
    }
    let is_private =
        |cut: &Cut, counts: &[usize]| cut.actions.iter().all(|a| counts[a.index()] == 1);

    // The worlds that can stay to the end with another: their cuts' cost, and what each adds to
    // the path if it is not the one counted in full.
    let (mut sociable, mut all) = (Vec::new(), 0);
    for cuts in &cuts {
        let private = cuts.iter().filter(|cut| is_private(cut, &needed));
        let adds = private.map(|cut| u128::from(cut.cost)).sum::<u128>().min(question.into());
        if cuts.iter().any(|cut| is_private(cut, &applicable)) {
            all += u128::from(question);
        } else {
            sociable.push((cuts.iter().map(|cut| u128::from(cut.cost)).sum::<u128>(), adds));
            all += adds;
        }
    }
    let several = sociable.iter().map(|&(own, adds)| own + all - adds).min();
    own.sort_unstable();
    let alone = (worlds.len() as u128 - 1) * u128::from(question) + u128::from(own[1]);
    let least = several.filter(|_| sociable.len() > 1).map_or(alone, |several| several.min(alone));
    Ok(least.min(u128::from(NEVER - 1)) as u64)
}

/// The actions that may tell a world apart, unless one of them may do so for two.
fn sensors(beliefs: &Beliefs, member: Fluent, reachable: &[FixedBitSet]) -> Option<Vec<ActionId>> {
    let theory = beliefs.flat.theory;
    let mut sensors = Vec::new();
    for (id, action) in theory.action_ids().zip(&theory.actions) {
        let mut apart = None;
        for fluent in action.observes.iter().filter(|&&fluent| beliefs.are_tied(member, fluent)) {
            let may_show = |value| {
                let shows = |&world: &usize| reachable[world][fluent.is(value).index()];
                Vec::from_iter((0..reachable.len()).filter(shows).take(2))
            };
            match std::cmp::min_by_key(may_show(true), may_show(false), Vec::len)[..] {
                [] => {}
                [world] if *apart.get_or_insert(world) == world => {}
                _ => return None,
            }
        }
        sensors.extend(apart.map(|_| id));
    }
    Some(sensors)
}
