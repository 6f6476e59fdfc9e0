//! The layers in which an action can be of use.
//!
//! Backwards from what is wanted, each action gets its distance to that. It is left out of every
//! layer that comes before it is reachable, or too late for it to matter.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::smallvec;

use super::{Graph, Vocabulary, Worlds};
use crate::model::theory::{ActionId, Atom};

/// What a pattern is to serve.
pub(crate) struct Needs {
    pub wanted: Vec<(Atom, Worlds)>,
    /// Actions that are of use in themselves.
    pub useful: Vec<ActionId>,
    /// The layers beyond the least that could do. With any, what holds now may be needed anew.
    pub slack: usize,
}

impl Graph<'_> {
    /// For each layer, the actions that may serve the needs there: those farthest from them first,
    /// so that one layer can hold a whole chain.
    pub fn windows(&mut self, needs: &Needs) -> Vec<Vec<ActionId>> {
        let (flat, depth) = (self.task.flat, self.depth);
        let mut distances = self.distances(needs);
        // An action that takes away what it needs itself takes it from the others too.
        let consumes = |action| {
            let precondition = &flat.action(action).precondition;
            flat.effects(action)
                .flat_map(|(_, literals)| literals)
                .any(|&l| precondition.contains(&(!l).into()))
        };
        distances.sort_by_cached_key(|&(action, distance)| {
            (Reverse(distance), consumes(action), flat.theory.action(action).observes.is_empty())
        });
        let mut windows = vec![Vec::new(); depth];
        for (action, distance) in distances {
            let layers = &mut windows[self.levels[action.index()] as usize..depth - distance];
            layers.iter_mut().for_each(|window| window.push(action));
        }
        windows
    }

    /// The actions that may serve the needs in time, each with the layers that must follow it.
    fn distances(&mut self, needs: &Needs) -> Vec<(ActionId, usize)> {
        let Vocabulary { flat, relaxed, achievers, owners, .. } = self.task;
        self.needed.clear();
        self.needed.resize(self.labels.len(), 0);
        let everywhere: Worlds = smallvec![!0; self.words];
        let mut queue: BinaryHeap<_> = needs
            .wanted
            .iter()
            .map(|(atom, worlds)| (Reverse(0), Need::Atom(*atom, worlds.clone())))
            .collect();
        for &action in &needs.useful {
            let latest = self.levels[action.index()] as usize + needs.slack;
            queue.push((Reverse(self.depth.saturating_sub(latest + 1)), Need::Action(action)));
        }
        let (mut found, mut is_found) = (Vec::new(), vec![false; self.levels.len()]);
        while let Some((Reverse(distance), need)) = queue.pop() {
            self.effort += 40 + self.words;
            let mut demand = |atom, worlds: &Worlds, distance| {
                queue.push((Reverse(distance), Need::Atom(atom, worlds.clone())))
            };
            match need {
                Need::Action(action) if std::mem::replace(&mut is_found[action.index()], true) => {}
                Need::Action(action) => {
                    found.push((action, distance));
                    let observed = flat
                        .theory
                        .action(action)
                        .observes
                        .iter()
                        .flat_map(|f| [f.is(true), f.is(false)]);
                    let observed = observed.map(Atom::from).filter(|_| needs.slack > 0);
                    for atom in flat.action(action).precondition.iter().copied().chain(observed) {
                        if self.is_new_need(atom, &mut everywhere.clone(), needs.slack) {
                            demand(atom, &everywhere, distance + 1);
                        }
                    }
                    // An effect that does harm is averted by making its condition false.
                    for (condition, _) in flat.effects(action).filter(|_| needs.slack > 1) {
                        self.effort += 2 * condition.len();
                        for opposite in condition
                            .iter()
                            .filter(|&&a| flat.alternatives(a).is_none())
                            .map(|a| Atom::new(a.index() ^ 1))
                        {
                            if self.is_new_need(opposite, &mut everywhere.clone(), needs.slack) {
                                demand(opposite, &everywhere, distance + 1);
                            }
                        }
                    }
                }
                Need::Atom(atom, mut worlds) => {
                    if !self.is_new_need(atom, &mut worlds, needs.slack) {
                        continue;
                    }
                    let span = self.span(atom);
                    self.needed[span]
                        .iter_mut()
                        .zip(&worlds)
                        .for_each(|(needed, new)| *needed |= new);
                    self.effort += 2 * achievers[atom.index()].len();
                    for &index in &achievers[atom.index()] {
                        let rule = &relaxed.rules[index as usize];
                        let before = distance + usize::from(rule.is_effect);
                        if self.fired[index as usize] as usize + before > self.depth {
                            continue;
                        }
                        let mut fires = worlds.clone();
                        self.restrict(&rule.body, &mut fires);
                        if fires.iter().any(|&word| word != 0) {
                            queue.extend(
                                rule.body
                                    .iter()
                                    .map(|&a| (Reverse(before), Need::Atom(a, fires.clone()))),
                            );
                            let in_time = |a: &&ActionId| {
                                !is_found[a.index()]
                                    && self.levels[a.index()] as usize + before <= self.depth
                            };
                            queue.extend(
                                owners[index as usize]
                                    .iter()
                                    .filter(in_time)
                                    .map(|&a| (Reverse(distance), Need::Action(a))),
                            );
                        }
                    }
                }
            }
        }
        self.effort += self.needed.len() / 4;
        found
    }

    /// Keeps the worlds in which the atom is not yet needed, and says whether there are any.
    fn is_new_need(&self, atom: Atom, worlds: &mut [u64], slack: usize) -> bool {
        let settled = self.needed[self.span(atom)].iter().zip(self.now(atom));
        let settled = settled.map(|(needed, now)| needed | if slack == 0 { *now } else { 0 });
        worlds.iter_mut().zip(settled).for_each(|(worlds, settled)| *worlds &= !settled);
        worlds.iter().any(|&word| word != 0)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Atom(Atom, Worlds),
    Action(ActionId),
}
