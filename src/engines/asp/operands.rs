//! A layer of many alike actions, written once over operands.
//!
//! Actions that differ only in the fluents that they name share a *template*. clingo picks a
//! template and a fluent for each operand, the template's rules run on the operands, and the results
//! are written back. So a case costs rules for each operand and fluent, not for each action, and
//! clingo learns about operands where it would otherwise learn about one action at a time.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::program::{Program, Solution, Term, Terms, merged};
use super::world::World;
use crate::engines::graph::Vocabulary;
use crate::model::theory::{ActionId, Atom, Flat, Literal};

/// Templates are used where they make a case at least this many times smaller.
const LEAST_GAIN: usize = 8;

/// There is a constraint for each pair of picks, so they must be few.
const MOST_PICKS: usize = 256;

/// Enough for any function of three fluents.
const MOST_WAYS: usize = 8;

/// An operand's position, and the value that is read or written.
type Operand = (usize, bool);
type Rule = (SmallVec<[Operand; 4]>, Operand);

/// One thing that may be picked: in slot 0 a template, and in each later slot an operand's atom.
type Pick = (usize, usize);

pub(super) struct Operands {
    picks: IndexMap<Pick, Term, FxBuildHasher>,
    /// For each operand, the positive literals, coins and gates that it may be, and when it is.
    selections: Vec<Vec<(Atom, Term)>>,
    rules: Vec<(Rule, Term)>,
    pub actions: Vec<(ActionId, Term)>,
    /// Whether any action occurs.
    pub busy: Term,
}

/// The conjunctions of which one must hold for the atoms to. A gate is written out, so that its
/// fluents can be operands, unless that makes too many.
fn ways(flat: &Flat, atoms: &[Atom]) -> Vec<Vec<Atom>> {
    atoms.iter().fold(vec![Vec::new()], |so_far, &atom| {
        let mut own: Vec<_> =
            flat.alternatives(atom).into_iter().flatten().flat_map(|way| ways(flat, way)).collect();
        if flat.alternatives(atom).is_none() || own.len() * so_far.len() > MOST_WAYS {
            own = vec![vec![atom]];
        }
        so_far.iter().flat_map(|start| own.iter().map(|end| [&start[..], end].concat())).collect()
    })
}

/// The action's rules over operands, and those.
fn abstracted(flat: &Flat, action: ActionId) -> (Vec<Rule>, Vec<Atom>) {
    let mut atoms = IndexSet::<Atom, FxBuildHasher>::default();
    let mut operand = |atom: Atom| {
        let is_negated = flat.alternatives(atom).is_none() && atom.index() % 2 == 1;
        (atoms.insert_full(Atom::new(atom.index() - usize::from(is_negated))).0, !is_negated)
    };
    // What is written comes first, so that it has the same place in all templates.
    flat.effects(action).flat_map(|(_, heads)| heads).for_each(|&head| _ = operand(head.into()));
    let mut rules = Vec::new();
    for (condition, heads) in flat.effects(action) {
        for way in ways(flat, condition) {
            let mut body: SmallVec<_> = way.into_iter().map(&mut operand).collect();
            body.sort_unstable();
            rules.extend(heads.iter().map(|&head| (body.clone(), operand(head.into()))));
        }
    }
    rules.sort_unstable();
    (rules, atoms.into_iter().collect())
}

impl Operands {
    /// A layer with at most one of the actions, if that is much smaller this way.
    pub fn new(task: &Vocabulary, program: &mut Program, actions: &[ActionId]) -> Option<Self> {
        let rules_of = |action: ActionId| &task.relaxed.rules_of[action.index()];
        let plain_size =
            FxHashSet::from_iter(actions.iter().flat_map(|&action| rules_of(action))).len();
        let mut templates = IndexSet::<_, FxBuildHasher>::default();
        let (mut places, mut tuples) = (
            IndexSet::<Pick, FxBuildHasher>::default(),
            IndexMap::<_, _, FxBuildHasher>::default(),
        );
        let mut behaviours = FxHashSet::default();
        for &action in actions {
            let (declared, mut effects) =
                (task.flat.theory.action(action), rules_of(action).clone());
            effects.sort_unstable();
            program.effort += 100 * (1 + effects.len());
            if !behaviours.insert((
                effects,
                &declared.precondition,
                declared.cost,
                &declared.observes,
            )) {
                continue;
            }
            let (rules, atoms) = abstracted(task.flat, action);
            let tuple = [templates.insert_full(rules).0]
                .into_iter()
                .chain(atoms.iter().map(|atom| atom.index()));
            let tuple: Vec<_> = tuple.enumerate().map(|pick| places.insert_full(pick).0).collect();
            // Two actions with the same effects could not be told apart.
            if tuples.insert(tuple, action).is_some()
                || places.len() > MOST_PICKS.min(plain_size / LEAST_GAIN)
            {
                return None;
            }
        }
        let picks: IndexMap<_, _, _> =
            places.into_iter().map(|pick| (pick, program.choice())).collect();
        let slots = picks.keys().map(|&(slot, _)| slot + 1).max()?;
        let in_slot = |slot| {
            picks.iter().filter(move |(pick, _)| pick.0 == slot).map(|(pick, &term)| (pick.1, term))
        };
        let selections = (1..slots)
            .map(|slot| in_slot(slot).map(|(atom, term)| (Atom::new(atom), term)).collect());
        let rules = in_slot(0)
            .flat_map(|(template, term)| templates[template].iter().map(move |rule| (rule, term)));
        let rules = merged(program, rules.collect())
            .into_iter()
            .map(|(rule, term)| (rule.clone(), term))
            .collect();
        let actions = tuples
            .iter()
            .map(|(tuple, &action)| (action, program.all(tuple.iter().map(|&pick| picks[pick]))));
        let (actions, selections) = (actions.collect(), selections.collect());
        let busy = program.any(in_slot(0).map(|(_, term)| term));
        let operands = Self { selections, rules, actions, busy, picks };
        program.is_puzzle = true;
        operands.constrain(program, tuples.keys());
        Some(operands)
    }

    /// Allows only the pairs of picks that some action has. That nearly always leaves the actions
    /// alone, and [`Operands::stray`] finds the rest.
    fn constrain<'t>(&self, program: &mut Program, tuples: impl Iterator<Item = &'t Vec<usize>>) {
        let count = self.picks.len();
        let (mut together, mut arities) = (vec![false; count * count], vec![0; count]);
        for tuple in tuples {
            tuple.iter().for_each(|a| tuple.iter().for_each(|b| together[a * count + b] = true));
            arities[tuple[0]] = tuple.len() - 1;
        }
        let filled: Vec<_> = self
            .selections
            .iter()
            .map(|options| program.any(options.iter().map(|option| option.1)))
            .collect();
        for (a, &term) in self.picks.values().enumerate() {
            (0..a)
                .filter(|b| !together[a * count + b])
                .for_each(|b| program.forbid([term, self.picks[b]]));
            filled[..arities[a]].iter().for_each(|&filled| program.forbid([term, !filled]));
            program.forbid([term, !self.busy]);
        }
        program.effort += 10 * together.len();
    }

    /// The picks, if they make up no action.
    pub fn stray(&self, solution: &Solution) -> Option<Terms> {
        let is_stray = solution.holds(self.busy)
            && !self.actions.iter().any(|&(_, picked)| solution.holds(picked));
        is_stray
            .then(|| self.picks.values().copied().filter(|&term| solution.holds(term)).collect())
    }

    /// Adds the direct effects in the world.
    pub fn fire(
        &self,
        program: &mut Program,
        world: &mut World,
        effects: &mut Vec<(Literal, Term)>,
    ) {
        let mut read = |options: &Vec<(Atom, Term)>| {
            let ways: Terms = options
                .iter()
                .map(|&(atom, selected)| world.all_hold(program, selected, &[atom]))
                .collect();
            program.any(ways)
        };
        let values: Vec<_> = self.selections.iter().map(&mut read).collect();
        let mut fire = |((body, head), picked): &(Rule, Term)| {
            (
                *head,
                program.all(body.iter().map(|&(at, value)| values[at].is(value)).chain([*picked])),
            )
        };
        let results = self.rules.iter().map(&mut fire).collect();
        for ((at, value), fires) in merged(program, results) {
            for &(atom, selected) in
                self.selections[at].iter().filter(|(atom, _)| world.is_fluent(*atom))
            {
                effects.push((
                    Literal::new(atom.index()).fluent().is(value),
                    program.all([selected, fires]),
                ));
            }
        }
    }
}
