//! A lower bound from counting what must be done.
//!
//! A *landmark* is a set of effects of which every plan fires one: those that can first make a
//! needed atom true in some world. Each landmark is paid for out of the costs that earlier ones have
//! left, so the payments add up. Two refinements catch repeated actions:
//!
//! - What one action uses up, another must put back. Moving the second's cost to the first changes
//!   a plan's cost by no more than the stock at the start.
//! - An action whose effects depend on which of several exclusive fluents holds is, within one
//!   world, a different action for each of them.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::graph::{Graph, Vocabulary, Worlds, first_of, has};
use crate::model::theory::{ActionId, Atom, Flat, Fluent, Literal};
use crate::reasoning::sample::Space;

/// The worlds that are counted alone, spread over the sample.
const SINGLE_WORLDS: usize = 64;

struct Counter<'a> {
    task: &'a Vocabulary<'a>,
    /// Grown as far as it goes.
    graph: Graph<'a>,
    meter: &'a Meter<'a>,
    /// For each action, the set of exclusive literals of which each of its effects reads one.
    contexts: Vec<Option<usize>>,
    /// For each atom, such a set.
    sets: Vec<Option<usize>>,
}

/// What is left of the cost of each action, or of an action where one literal holds.
struct Purse<'a> {
    costs: &'a [u64],
    left: FxHashMap<(ActionId, Option<Atom>), u64>,
    is_split: bool,
}

pub(super) fn least_cost(
    task: &Vocabulary,
    space: &Space,
    costs: Vec<u64>,
    meter: &Meter,
) -> Result<u64> {
    let mut graph = Graph::new(task);
    graph.start_from(space, &space.initial);
    while graph.grow() {
        meter.spend(std::mem::take(&mut graph.effort))?;
    }
    let sets = token_sets(task);
    let counter = Counter { task, graph, meter, contexts: contexts(task.flat, &sets), sets };
    let (moved, stock) = counter.with_refills_moved(costs.clone());
    let worlds = 64 * space.words;
    let mut least = counter.count(&costs, 0..worlds, false)?;
    least = least.max(counter.count(&moved, 0..worlds, false)?.saturating_sub(stock));
    if counter.contexts.iter().any(Option::is_some) {
        for world in (0..worlds)
            .step_by(worlds / SINGLE_WORLDS)
            .filter(|&world| counter.has_single_tokens(world))
        {
            least = least.max(counter.count(&costs, world..world + 1, true)?);
        }
    }
    Ok(least)
}

/// For each atom, a set of fluents between which effects only ever move one token. No more of them
/// can come to hold than one, unless more did at the start.
fn token_sets(task: &Vocabulary) -> Vec<Option<usize>> {
    let (flat, count) = (task.flat, task.flat.theory.fluents.len());
    let (mut sets, mut is_broken, mut is_moved) =
        (UnionFind::new(count), vec![false; count], vec![false; count]);
    for action in flat.theory.action_ids() {
        let mut sources = FxHashSet::default();
        for (condition, literals) in flat.effects(action) {
            let is_source = |l: &&Literal| !l.is_positive() && condition.contains(&(!**l).into());
            let (mut taken, added) =
                (literals.iter().filter(is_source), literals.iter().filter(|l| l.is_positive()));
            for target in added.map(|literal| literal.fluent().index()) {
                match taken
                    .next()
                    .map(|literal| literal.fluent().index())
                    .filter(|&source| sources.insert(source))
                {
                    Some(source) => {
                        (_, is_moved[source], is_moved[target]) =
                            (sets.union(source, target), true, true)
                    }
                    None => is_broken[target] = true,
                }
            }
        }
    }
    let roots = sets.into_labeling();
    let broken =
        (0..count).filter(|&f| is_broken[f] || task.laws.governs(Fluent::new(f))).map(|f| roots[f]);
    let broken: FxHashSet<_> = broken.collect();
    let set_of = |atom: usize| {
        roots
            .get(atom / 2)
            .copied()
            .filter(|root| atom.is_multiple_of(2) && is_moved[atom / 2] && !broken.contains(root))
    };
    (0..flat.atom_count()).map(set_of).collect()
}

fn contexts(flat: &Flat, sets: &[Option<usize>]) -> Vec<Option<usize>> {
    let context = |action| {
        let reads =
            |set, condition: &[Atom]| condition.iter().any(|atom| sets[atom.index()] == Some(set));
        let mut candidates =
            flat.effects(action).next()?.0.iter().filter_map(|atom| sets[atom.index()]);
        candidates.find(|&set| flat.effects(action).all(|(condition, _)| reads(set, condition)))
    };
    flat.theory.action_ids().map(context).collect()
}

impl Counter<'_> {
    /// Whether no set that is a context has two fluents that hold in the world.
    fn has_single_tokens(&self, world: usize) -> bool {
        let holding =
            (0..self.sets.len()).filter(|&atom| has(self.graph.now(Atom::new(atom)), world));
        let (contexts, mut seen) =
            (FxHashSet::from_iter(self.contexts.iter().flatten()), FxHashSet::default());
        holding
            .filter_map(|atom| self.sets[atom])
            .all(|set| !contexts.contains(&set) || seen.insert(set))
    }

    fn count(&self, costs: &[u64], worlds: std::ops::Range<usize>, is_split: bool) -> Result<u64> {
        let (flat, mut total) = (self.task.flat, 0u64);
        let mut purse = Purse { costs, left: FxHashMap::default(), is_split };
        for world in worlds {
            let (mut todo, mut seen) = (flat.goal.clone(), vec![false; flat.atom_count()]);
            let mut landmarks = Vec::new();
            while let Some(atom) = todo.pop() {
                if !std::mem::replace(&mut seen[atom.index()], true)
                    && !has(self.graph.now(atom), world)
                {
                    let ways = self.ways(atom, world);
                    self.meter
                        .spend(20 * (self.task.achievers[atom.index()].len() + ways.len()))?;
                    todo.extend(self.shared_needs(&ways));
                    landmarks.push(ways);
                }
            }
            // Small landmarks first, since they take the least from the others.
            landmarks.sort_by_key(Vec::len);
            total = landmarks
                .iter()
                .fold(total, |total, ways| total.saturating_add(self.pay(&mut purse, ways)));
            self.meter.spend(flat.atom_count() / 8 + 5 * flat.goal.len())?;
        }
        Ok(total)
    }

    /// The rules that can make the atom true in the world.
    fn achievers(&self, atom: Atom, world: usize) -> impl Iterator<Item = u32> {
        self.task.achievers[atom.index()].iter().copied().filter(move |&rule| {
            let body = &self.task.relaxed.rules[rule as usize].body;
            body.iter().all(|&atom| has(self.graph.label(atom), world))
        })
    }

    /// The achievers, each with an action that has it.
    fn ways(&self, atom: Atom, world: usize) -> Vec<(u32, Option<ActionId>)> {
        let mut ways = Vec::new();
        for index in self.achievers(atom, world) {
            let rule = &self.task.relaxed.rules[index as usize];
            let owners = self.task.owners[index as usize]
                .iter()
                .filter(|&&action| self.graph.is_available(action));
            ways.extend(
                owners
                    .map(|&action| (index, Some(action)))
                    .chain((!rule.is_effect).then_some((index, None))),
            );
        }
        ways
    }

    /// The atoms that all the ways need.
    fn shared_needs(&self, ways: &[(u32, Option<ActionId>)]) -> Vec<Atom> {
        let needs = |&(rule, action): &(u32, Option<ActionId>)| {
            let precondition =
                action.into_iter().flat_map(|action| &self.task.flat.action(action).precondition);
            self.task.relaxed.rules[rule as usize].body.iter().chain(precondition).copied()
        };
        let candidates = ways.first().into_iter().flat_map(needs);
        candidates
            .filter(|&atom| ways.iter().all(|way| needs(way).any(|other| other == atom)))
            .collect()
    }

    /// Takes as much as it can from each of the ways, and returns that.
    fn pay(&self, purse: &mut Purse, ways: &[(u32, Option<ActionId>)]) -> u64 {
        let account = |&(rule, action): &(u32, Option<ActionId>)| {
            let set = self.contexts[action?.index()].filter(|_| purse.is_split);
            let mut body = self.task.relaxed.rules[rule as usize].body.iter().copied();
            Some((action?, body.find(|atom| set.is_some() && self.sets[atom.index()] == set)))
        };
        let Some(mut accounts) = ways.iter().map(account).collect::<Option<Vec<_>>>() else {
            return 0;
        };
        let left = |account: &(ActionId, _)| {
            *purse.left.get(account).unwrap_or(&purse.costs[account.0.index()])
        };
        let amount = accounts.iter().map(left).min().unwrap_or(0);
        accounts.sort_unstable();
        accounts.dedup();
        for account in accounts.into_iter().filter(|_| amount > 0) {
            *purse.left.entry(account).or_insert(purse.costs[account.0.index()]) -= amount;
        }
        amount
    }

    /// The costs with those of putting a literal back moved to the actions that use it up, and the
    /// worth of the literals that hold at the start.
    fn with_refills_moved(&self, mut costs: Vec<u64>) -> (Vec<u64>, u64) {
        let Vocabulary { flat, relaxed, laws, owners, .. } = self.task;
        let mut stock = 0u64;
        for literal in (0..flat.theory.literal_count()).map(Literal::new) {
            if laws.governs(literal.fluent())
                || self.task.stratum(literal.fluent().index()).is_some()
            {
                continue;
            }
            // All that use it up must do so in one world.
            let (mut worlds, mut users): (Worlds, _) =
                (smallvec![!0; self.graph.words], Vec::new());
            for &action in &relaxed.needers[literal.index()] {
                let narrowed: Worlds =
                    self.uses_up(action, literal).iter().zip(&worlds).map(|(a, b)| a & b).collect();
                if narrowed.iter().any(|&word| word != 0) {
                    worlds = narrowed;
                    users.push(action);
                }
            }
            users.dedup();
            let without = first_of(
                worlds
                    .iter()
                    .zip(self.graph.now(literal.into()))
                    .map(|(worlds, now)| worlds & !now),
            );
            let Some(world) =
                without.or(first_of(worlds.iter().copied())).filter(|_| !users.is_empty())
            else {
                continue;
            };
            let mut refills: Vec<_> = self
                .achievers(literal.into(), world)
                .flat_map(|rule| &owners[rule as usize])
                .collect();
            refills.sort_unstable();
            refills.dedup();
            let worth = refills.iter().map(|action| costs[action.index()]).min().unwrap_or(0);
            refills.iter().for_each(|action| costs[action.index()] -= worth);
            users.iter().for_each(|action| {
                costs[action.index()] = costs[action.index()].saturating_add(worth)
            });
            stock = stock.saturating_add(if without.is_some() { 0 } else { worth });
        }
        (costs, stock)
    }

    /// The worlds in which the action always makes the literal false.
    fn uses_up(&self, action: ActionId, literal: Literal) -> Worlds {
        let (flat, words) = (self.task.flat, self.graph.words);
        let (mut deletes, mut adds): (Worlds, Worlds) = (smallvec![0; words], smallvec![0; words]);
        for (condition, literals) in flat.effects(action) {
            let mut fires: Worlds = smallvec![!0; words];
            if literals.contains(&literal) {
                self.graph.restrict(condition, &mut fires);
                adds.iter_mut().zip(fires).for_each(|(adds, fires)| *adds |= fires);
            } else if literals.contains(&!literal)
                && condition.iter().all(|&atom| flat.alternatives(atom).is_none())
            {
                for atom in
                    condition.iter().filter(|atom| !flat.action(action).precondition.contains(atom))
                {
                    let may_fail = self.graph.label(Atom::new(atom.index() ^ 1));
                    fires
                        .iter_mut()
                        .zip(may_fail)
                        .for_each(|(fires, may_fail)| *fires &= !may_fail);
                }
                deletes.iter_mut().zip(fires).for_each(|(deletes, fires)| *deletes |= fires);
            }
        }
        deletes.iter().zip(adds).map(|(deletes, adds)| deletes & !adds).collect()
    }
}
