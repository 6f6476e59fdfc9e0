//! Splits the fluents into independent parts, and orders each part for its diagram.
//!
//! A fluent is *certain* if it is known at first and only ever changes under certain conditions.
//! The others are tied into *parts* by the constraints, laws, effects and disjunctions that
//! mention them together. No step can correlate two parts, so every belief is their product.
//!
//! A derived fluent is certain if all that it reads is. Otherwise it belongs to the part of what it
//! reads and has a say in the order, but occurs in no diagram.

use petgraph::unionfind::UnionFind;

use super::bdd::Level;
use crate::model::theory::{Atom, Flat, Fluent, Literal};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part(u32);

impl Part {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Ties between more variables than this say little about who should be neighbours.
const WIDEST_LOCAL_TIE: usize = 12;

/// A variable with this many times the ties of its neighbours is a hub. It goes first, since trying
/// to keep it near all of them would tear their other ties apart.
const HUB_RATIO: usize = 4;

/// Rounds of moving each variable to the centre of its ties (Aloul, Markov and Sakallah's FORCE).
const SMOOTHING_ROUNDS: usize = 12;

pub(super) struct Layout {
    /// For each fluent and coin; `None` for a certain fluent.
    places: Vec<Option<(Part, Level)>>,
    /// The variable at each pair of levels.
    order: Vec<usize>,
    /// Each part's fluents, without the derived ones.
    pub parts: Vec<Vec<Fluent>>,
}

impl Layout {
    /// With `joint_readings`, all that one action observes is in one part.
    pub fn new(flat: &Flat, joint_readings: bool) -> Self {
        let uncertain = uncertain_variables(flat);
        let mut ties = ties(flat, &uncertain, joint_readings);
        let mut sets = UnionFind::new(flat.variables);
        ties.iter()
            .flat_map(|tie| tie.windows(2))
            .for_each(|pair| _ = sets.union(pair[0], pair[1]));
        ties.retain(|tie| tie.len() <= WIDEST_LOCAL_TIE);
        let is_hub = hubs(&ties, flat.variables);
        ties.iter_mut().for_each(|tie| tie.retain(|&variable| !is_hub[variable]));
        ties.retain(|tie| tie.len() > 1);
        let mut order = arrange(&ties, &uncertain);
        let roots = sets.into_labeling();
        order.sort_by_key(|&variable| roots[variable]);
        put_readers_first(flat, &mut order, &roots);
        order.sort_by_key(|&variable| (roots[variable], !is_hub[variable]));

        let mut places = vec![None; flat.variables];
        let mut parts = Vec::new();
        let mut level = 0;
        let derived = flat.theory.derived_fluents();
        for members in order.chunk_by(|&a, &b| roots[a] == roots[b]) {
            for &variable in members {
                places[variable] = Some((Part(parts.len() as u32), level));
                level += 2;
            }
            let fluents =
                members.iter().filter(|&&variable| variable < derived.len() && !derived[variable]);
            parts.push(fluents.map(|&fluent| Fluent::new(fluent)).collect());
        }
        Self { places, order, parts }
    }

    pub fn part(&self, fluent: Fluent) -> Option<Part> {
        Some(self.places[fluent.index()]?.0)
    }

    /// The "before" level of a literal or coin, and the value that it asks for.
    pub fn place(&self, atom: Atom) -> Option<(Level, bool)> {
        Some((self.places[atom.index() / 2]?.1, atom.index().is_multiple_of(2)))
    }

    pub fn variable(&self, level: Level) -> usize {
        self.order[level as usize / 2]
    }

    pub fn literal(&self, (level, value): (Level, bool)) -> Literal {
        Fluent::new(self.variable(level)).is(value)
    }
}

/// The uncertain fluents and the coins, in a good order for diagrams.
pub(crate) fn variable_order(flat: &Flat) -> Vec<usize> {
    Layout::new(flat, false).order
}

fn variables(flat: &Flat, atoms: &[Atom]) -> Vec<usize> {
    let mut found = Vec::new();
    flat.for_each_variable(atoms, &mut |variable| found.push(variable));
    found
}

fn fluents(literals: &[Literal]) -> impl Iterator<Item = usize> + '_ {
    literals.iter().map(|literal| literal.fluent().index())
}

fn uncertain_variables(flat: &Flat) -> Vec<bool> {
    let theory = flat.theory;
    let mut uncertain = vec![true; flat.variables];
    fluents(&theory.initially).for_each(|fluent| uncertain[fluent] = false);
    for law in &theory.laws {
        law.clause().for_each(|literal| uncertain[literal.fluent().index()] = true);
    }
    let derived: Vec<Vec<_>> = (theory.strata.iter())
        .map(|stratum| stratum.definitions.iter().map(|d| d.fluent.is(true)).collect())
        .collect();
    derived.iter().flat_map(|own| fluents(own)).for_each(|fluent| uncertain[fluent] = false);
    let mut conditioned = vec![Vec::new(); flat.variables];
    for (stratum, own) in theory.strata.iter().zip(&derived) {
        let read = stratum.definitions.iter().flat_map(|definition| definition.body.literals());
        // The first fluent speaks for the stratum, which is uncertain as a whole or not at all.
        read.for_each(|literal| conditioned[literal.fluent().index()].push(&own[..1]));
        conditioned[own[0].fluent().index()].push(&own[..]);
    }
    for (condition, literals) in theory.action_ids().flat_map(|id| flat.effects(id)) {
        flat.for_each_variable(condition, &mut |variable| conditioned[variable].push(literals));
    }
    let mut todo: Vec<_> = (0..flat.variables).filter(|&variable| uncertain[variable]).collect();
    while let Some(variable) = todo.pop() {
        let affected = conditioned[variable].iter().flat_map(|literals| fluents(literals));
        todo.extend(affected.filter(|&fluent| !std::mem::replace(&mut uncertain[fluent], true)));
    }
    uncertain
}

/// The distinct sets of uncertain variables that something mentions together.
fn ties(flat: &Flat, uncertain: &[bool], joint_readings: bool) -> Vec<Vec<usize>> {
    let theory = flat.theory;
    let mut ties: Vec<Vec<_>> =
        theory.constraints.iter().map(|c| fluents(&c.literals()).collect()).collect();
    ties.extend(theory.laws.iter().map(|law| law.clause().map(|l| l.fluent().index()).collect()));
    for (condition, literals) in theory.action_ids().flat_map(|id| flat.effects(id)) {
        let read = variables(flat, condition);
        if read.iter().any(|&variable| uncertain[variable]) {
            ties.push(read.into_iter().chain(fluents(literals)).collect());
        }
    }
    for definition in theory.definitions() {
        ties.push(
            fluents(&definition.body.literals()).chain([definition.fluent.index()]).collect(),
        );
    }
    for stratum in &theory.strata {
        ties.push(stratum.definitions.iter().map(|definition| definition.fluent.index()).collect());
    }
    for action in theory.actions.iter().filter(|_| joint_readings) {
        ties.push(action.observes.iter().map(|fluent| fluent.index()).collect());
    }
    ties.extend(flat.gates().map(|(gate, _)| variables(flat, &[gate])));
    for tie in &mut ties {
        tie.retain(|&variable| uncertain[variable]);
        tie.sort_unstable();
        tie.dedup();
    }
    ties.retain(|tie| tie.len() > 1);
    ties.sort_unstable();
    ties.dedup();
    ties
}

/// Turns round each part in which most derived fluents lie below those that they read. A diagram
/// shares what is at its bottom, so a chain of definitions then takes a node for each link.
fn put_readers_first(flat: &Flat, order: &mut [usize], roots: &[usize]) {
    let derived = flat.theory.derived_fluents();
    let mut position = vec![None; flat.variables];
    order.iter().enumerate().for_each(|(rank, &variable)| position[variable] = Some(rank));
    let mut votes = vec![0i64; flat.variables];
    for definition in flat.theory.definitions() {
        let own = definition.fluent.index();
        for read in fluents(&definition.body.literals()).filter(|&read| derived[read]) {
            if let (Some(above), Some(below)) = (position[read], position[own]) {
                votes[roots[own]] += below.cmp(&above) as i64;
            }
        }
    }
    let parts = order.chunk_by_mut(|&a, &b| roots[a] == roots[b]);
    parts.filter(|members| votes[roots[members[0]]] > 0).for_each(<[_]>::reverse);
}

fn hubs(ties: &[Vec<usize>], variables: usize) -> Vec<bool> {
    let mut degree = vec![0; variables];
    ties.iter().flatten().for_each(|&variable| degree[variable] += 1);
    // The sum over a variable's ties of the mean degree of the others in each.
    let mut usual = vec![0; variables];
    for tie in ties {
        for &variable in tie {
            usual[variable] += tie
                .iter()
                .filter(|&&other| other != variable)
                .map(|&other| degree[other])
                .sum::<usize>()
                / (tie.len() - 1);
        }
    }
    degree.iter().zip(usual).map(|(degree, usual)| degree * degree > HUB_RATIO * usual).collect()
}

/// The uncertain variables, with tied ones close together whatever the order of the input.
fn arrange(ties: &[Vec<usize>], uncertain: &[bool]) -> Vec<usize> {
    let mut ties_of = vec![Vec::new(); uncertain.len()];
    for (index, tie) in ties.iter().enumerate() {
        tie.iter().for_each(|&variable| ties_of[variable].push(index));
    }
    let breadth_first = |start: usize, seen: &mut [bool]| {
        let mut order =
            Vec::from_iter((!std::mem::replace(&mut seen[start], true)).then_some(start));
        let mut next = 0;
        while let Some(&variable) = order.get(next) {
            let neighbours = ties_of[variable].iter().flat_map(|&tie| &ties[tie]);
            order.extend(neighbours.filter(|&&other| !std::mem::replace(&mut seen[other], true)));
            next += 1;
        }
        order
    };
    // The first sweep only finds a far end for the second to start from.
    let mut seen = [(); 2].map(|()| vec![false; uncertain.len()]);
    let mut order = Vec::new();
    for start in (0..uncertain.len()).filter(|&variable| uncertain[variable]) {
        if let Some(&far) = breadth_first(start, &mut seen[0]).last() {
            order.extend(breadth_first(far, &mut seen[1]));
        }
    }
    let mut position = vec![0.0; uncertain.len()];
    let mean = |values: &[f64], indices: &[usize]| {
        indices.iter().map(|&i| values[i]).sum::<f64>() / indices.len() as f64
    };
    for _ in 0..SMOOTHING_ROUNDS {
        order.iter().enumerate().for_each(|(rank, &variable)| position[variable] = rank as f64);
        let centres: Vec<_> = ties.iter().map(|tie| mean(&position, tie)).collect();
        for &variable in order.iter().filter(|&&variable| !ties_of[variable].is_empty()) {
            position[variable] = mean(&centres, &ties_of[variable]);
        }
        order.sort_by(|&a, &b| position[a].total_cmp(&position[b]));
    }
    order
}
