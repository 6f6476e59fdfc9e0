//! Chooses the worlds that stand in for all.
//!
//! A precondition or goal depends only on its *context*: the groups of uncertain fluents, and the
//! coins, that reach it through effect conditions, laws and definitions. Groups that share no
//! context can run through their models in lockstep, so that one world carries a new case for each.
//! Groups are therefore coloured so that those of one context differ, and each colour is a digit of
//! the world's number. When that makes too many worlds, each group is shuffled on its own instead,
//! and counterexamples make up for what is missed.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::{Case, Space, for_each_world};
use crate::base::error::Result;
use crate::model::theory::{Atom, Flat, Fluent, InitialWorlds, Literal, Model};
use crate::reasoning::circuit::some_initial_world;

/// Bounds on the number of worlds drawn.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    /// For a sample that covers every context.
    pub covering: usize,
    /// For a random sample, unless one group alone has more models.
    pub random: usize,
}

/// Listing a group's models may take this many steps; each model takes one for each fluent.
const LISTING_EFFORT: usize = 2_000_000;

/// The values that some variables can take together: for each, those that are true.
struct Source {
    variables: Vec<usize>,
    values: Vec<Vec<usize>>,
    complete: bool,
}

pub(crate) fn draw(flat: &Flat, quota: Quota, rng: &mut Rng) -> Result<Vec<Case>> {
    let mut worlds = InitialWorlds::new(flat.theory);
    let mut base = FixedBitSet::with_capacity(flat.variables);
    base.extend(flat.theory.fluent_ids().filter(|&f| worlds.is_always_true(f)).map(Fluent::index));
    let derived = flat.theory.derived_fluents();
    base.difference_with(&derived);
    let groups = 0..worlds.groups().len();
    let mut sources: Vec<_> = groups.map(|group| list(&mut worlds, group, quota, rng)).collect();
    if sources.iter().any(|source| source.values.is_empty()) {
        let world = some_initial_world(flat.theory)?;
        return Ok(world.iter().map(|world| Case::new(flat, world, &[])).collect());
    }
    let coin = |v| Source { variables: vec![v], values: vec![vec![], vec![v]], complete: true };
    sources.extend((flat.theory.fluents.len()..flat.variables).map(coin));

    let digits = digits(flat, &sources, quota.covering);
    let largest = sources.iter().map(|source| source.values.len()).max().unwrap_or(1);
    let count = digits.as_ref().map_or(largest.max(quota.random), |(_, count)| *count);
    let mut cases = vec![Case { values: base, tosses: Vec::new() }; count];
    for (index, source) in sources.iter().enumerate() {
        let stride = digits.as_ref().map_or((1, count), |(strides, _)| strides[index]);
        let mut picks: Vec<_> =
            (0..count).map(|w| w / stride.0 % stride.1 % source.values.len()).collect();
        if digits.is_none() {
            // The first two worlds keep every group's first two models, which are its extremes.
            rng.shuffle(&mut picks[count.min(2)..]);
        }
        for (case, pick) in cases.iter_mut().zip(picks) {
            case.values.extend(source.values[pick].iter().copied());
        }
    }
    if !derived.is_clear() {
        let space = Space::new(flat, &cases);
        for fluent in derived.ones() {
            for_each_world(space.bits(space.initial.rows[fluent]), |world| {
                cases.get_mut(world).into_iter().for_each(|case| case.values.insert(fluent));
            });
        }
    }
    Ok(cases)
}

/// All of a group's models if they are few, else the two extremes and some at random.
fn list(worlds: &mut InitialWorlds, group: usize, quota: Quota, rng: &mut Rng) -> Source {
    let fluents = worlds.groups()[group].clone();
    let affordable = (LISTING_EFFORT / fluents.len()).max(2);
    let all = worlds.all_models(group, quota.covering.min(affordable));
    let complete = all.is_some();
    let models: Vec<Model> = all.unwrap_or_else(|| {
        let mut wishes: Vec<Literal> = fluents.iter().map(|f| f.is(false)).collect();
        let draw = |round| {
            let density = if round < 2 { round as f32 } else { rng.f32() };
            rng.shuffle(&mut wishes);
            wishes.iter_mut().for_each(|wish| *wish = wish.fluent().is(rng.f32() < density));
            worlds.closest_model(&wishes)
        };
        (0..quota.random.min(affordable / 16).max(2)).map_while(draw).collect()
    });
    let numbers = |fluents: Vec<Fluent>| fluents.into_iter().map(Fluent::index).collect();
    Source {
        variables: numbers(fluents),
        values: models.into_iter().map(numbers).collect(),
        complete,
    }
}

/// Each source's digit as (stride, radix), and the number of worlds, if that is at most `most`.
fn digits(flat: &Flat, sources: &[Source], most: usize) -> Option<(Vec<(usize, usize)>, usize)> {
    if !sources.iter().all(|source| source.complete) {
        return None;
    }
    let contexts = contexts(flat, sources);
    let mut order: Vec<_> = (0..sources.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(sources[index].values.len()));
    // For each colour: its digit, and the sources that share a context with one of that colour.
    let mut colours: Vec<((usize, usize), FixedBitSet)> = Vec::new();
    let mut digits = vec![(1, 1); sources.len()];
    let mut count = 1;
    for index in order {
        let colour = colours.iter().position(|(_, barred)| !barred[index]).unwrap_or(colours.len());
        if colour == colours.len() {
            let radix = sources[index].values.len();
            colours.push(((count, radix), FixedBitSet::with_capacity(sources.len())));
            count = Some(count * radix).filter(|&count| count <= most)?;
        }
        digits[index] = colours[colour].0;
        contexts
            .iter()
            .filter(|c| c[index])
            .for_each(|context| colours[colour].1.union_with(context));
    }
    Some((digits, count))
}

/// For each precondition and goal conjunct, the sources that its value depends on.
fn contexts(flat: &Flat, sources: &[Source]) -> Vec<FixedBitSet> {
    // Influence flows from atoms' variables to effects, laws and definitions, and on to their heads.
    let mut feeds = vec![Vec::new(); flat.variables];
    let mut connect = |condition: &[Atom], heads: &[Literal]| {
        let rule = feeds.len();
        flat.for_each_variable(condition, &mut |variable| feeds[variable].push(rule));
        feeds.push(heads.iter().map(|head| head.fluent().index()).collect());
    };
    for (condition, heads) in flat.theory.action_ids().flat_map(|id| flat.effects(id)) {
        if !condition.is_empty() {
            connect(condition, heads);
        }
    }
    for law in &flat.theory.laws {
        connect(&law.body.iter().map(|&l| l.into()).collect::<Vec<_>>(), &[law.head]);
    }
    for definition in &flat.definitions {
        connect(&definition.body, &[definition.fluent.is(true)]);
    }
    let mut depends = vec![FixedBitSet::with_capacity(sources.len()); flat.variables];
    let mut seen = vec![usize::MAX; feeds.len()];
    for (index, source) in sources.iter().enumerate() {
        let mut todo = source.variables.clone();
        while let Some(node) = todo.pop() {
            if std::mem::replace(&mut seen[node], index) != index {
                depends.get_mut(node).into_iter().for_each(|set| set.insert(index));
                todo.extend(&feeds[node]);
            }
        }
    }
    let preconditions = flat.actions.iter().flat_map(|action| &action.precondition);
    let demands: FxHashSet<_> = preconditions.chain(&flat.goal).collect();
    let context = |&atom: &Atom| {
        let mut context = FixedBitSet::with_capacity(sources.len());
        flat.for_each_variable(&[atom], &mut |variable| context.union_with(&depends[variable]));
        context
    };
    let shared = demands.into_iter().map(context).filter(|context| context.count_ones(..) > 1);
    shared.collect::<FxHashSet<_>>().into_iter().collect()
}
