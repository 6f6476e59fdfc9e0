//! The theory with every condition as a plain conjunction, for heuristics and encodings.
//!
//! The members of a conjunction are *atoms*: first the literals, under their own numbers; then
//! both sides of the coins; then *gates*, which stand for disjunctions. Since each step tosses
//! anew, coins of different actions that decide about the same fluents are one variable.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Action, ActionId, Definition, Fluent, Formula, Literal, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(u32);

impl Atom {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Literal> for Atom {
    fn from(literal: Literal) -> Self {
        Self::new(literal.index())
    }
}

pub(crate) struct FlatAction {
    pub precondition: Vec<Atom>,
    /// The conditions of the action's effects, in the theory's order.
    pub conditions: Vec<Vec<Atom>>,
    /// The variables of its coins.
    pub coins: Vec<usize>,
}

pub(crate) struct FlatDefinition {
    pub fluent: Fluent,
    /// The fluent holds if and only if all of these do.
    pub body: Vec<Atom>,
    /// What must hold for it not to. The fluents of its own stratum are taken to be false.
    pub refutation: Vec<Atom>,
}

pub(crate) struct Flat<'a> {
    pub theory: &'a Theory,
    pub actions: Vec<FlatAction>,
    pub goal: Vec<Atom>,
    /// The theory's definitions, in its order.
    pub definitions: Vec<FlatDefinition>,
    /// Fluents and coins together. Variable `v` has the atoms `2v` (true) and `2v + 1` (false).
    pub variables: usize,
    /// Each gate's alternatives, which mention earlier gates only.
    gates: IndexSet<Vec<Vec<Atom>>, FxBuildHasher>,
}

impl<'a> Flat<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        let mut kinds = IndexSet::<_, FxBuildHasher>::default();
        let mut variable = |kind| theory.fluents.len() + kinds.insert_full(kind).0;
        let coins: Vec<Vec<_>> = theory
            .actions
            .iter()
            .map(|action| coin_kinds(action).map(&mut variable).collect())
            .collect();
        let variables = theory.fluents.len() + kinds.len();
        let mut flat = Self {
            theory,
            actions: vec![],
            goal: vec![],
            definitions: vec![],
            variables,
            gates: IndexSet::default(),
        };
        for (action, coins) in theory.actions.iter().zip(coins) {
            let precondition = flat.conjunction(&action.precondition, &[]);
            let conditions = action.effects.iter().map(|e| flat.conjunction(&e.condition, &coins));
            let conditions = conditions.collect();
            flat.actions.push(FlatAction { precondition, conditions, coins });
        }
        flat.goal = flat.conjunction(&theory.goal, &[]);
        for stratum in &theory.strata {
            let own: BTreeSet<_> = stratum.definitions.iter().map(|d| d.fluent).collect();
            let mut grounded = |l: Literal| match own.contains(&l.fluent()) {
                true => Formula::TRUE,
                false => Formula::Literal(l),
            };
            for Definition { fluent, body } in &stratum.definitions {
                let refutation = flat.conjunction(&body.negated().substituted(&mut grounded), &[]);
                let body = flat.conjunction(body, &[]);
                flat.definitions.push(FlatDefinition { fluent: *fluent, body, refutation });
            }
        }
        flat
    }

    fn conjunction(&mut self, formula: &Formula, coins: &[usize]) -> Vec<Atom> {
        let atom = |part: &Formula| match part {
            Formula::Literal(literal) => Atom::from(*literal),
            Formula::Coin(coin, side) => Atom::new(2 * coins[*coin as usize] + usize::from(!side)),
            Formula::And(_) => self.gate(std::slice::from_ref(part), coins),
            Formula::Or(parts) => self.gate(parts, coins),
        };
        formula.conjuncts().iter().map(atom).collect()
    }

    fn gate(&mut self, alternatives: &[Formula], coins: &[usize]) -> Atom {
        let alternatives = alternatives.iter().map(|part| self.conjunction(part, coins)).collect();
        Atom::new(2 * self.variables + self.gates.insert_full(alternatives).0)
    }

    pub fn atom_count(&self) -> usize {
        2 * self.variables + self.gates.len()
    }

    pub fn action(&self, id: ActionId) -> &FlatAction {
        &self.actions[id.index()]
    }

    /// Each effect of the action: its condition and its literals.
    pub fn effects(&self, id: ActionId) -> impl Iterator<Item = (&[Atom], &[Literal])> {
        let effects = self.theory.action(id).effects.iter();
        self.action(id).conditions.iter().zip(effects).map(|(c, e)| (&c[..], &e.literals[..]))
    }

    /// The number of actions and effects, as a measure of the task's size.
    pub fn size(&self) -> usize {
        let effects: usize = self.actions.iter().map(|action| action.conditions.len()).sum();
        let rules = self.theory.laws.len() + self.definitions.len();
        self.variables + self.actions.len() + effects + rules + self.gates.len()
    }

    pub fn gates(&self) -> impl Iterator<Item = (Atom, &[Vec<Atom>])> {
        (2 * self.variables..).map(Atom::new).zip(self.gates.iter().map(Vec::as_slice))
    }

    /// The alternatives of a gate; `None` for any other atom.
    pub fn alternatives(&self, atom: Atom) -> Option<&[Vec<Atom>]> {
        Some(&self.gates[atom.index().checked_sub(2 * self.variables)?])
    }

    /// Whether the atoms hold when exactly the variables in `state` are true.
    pub fn holds(&self, atoms: &[Atom], state: &FixedBitSet) -> bool {
        atoms.iter().all(|&atom| match self.alternatives(atom) {
            Some(parts) => parts.iter().any(|part| self.holds(part, state)),
            None => state[atom.index() / 2] == atom.index().is_multiple_of(2),
        })
    }

    /// Calls `visit` on the fluents and coins that the atoms mention.
    pub fn for_each_variable(&self, atoms: &[Atom], visit: &mut impl FnMut(usize)) {
        for &atom in atoms {
            match self.alternatives(atom) {
                Some(parts) => parts.iter().for_each(|part| self.for_each_variable(part, visit)),
                None => visit(atom.index() / 2),
            }
        }
    }
}

/// For each of the action's coins: the fluents that it decides about, and how many of the earlier
/// coins decide about the same.
fn coin_kinds(action: &Action) -> impl Iterator<Item = (BTreeSet<Fluent>, usize)> {
    let mut decided = vec![BTreeSet::new(); action.coins as usize];
    for effect in action.effects.iter().filter(|_| action.coins > 0) {
        effect.condition.for_each_leaf(&mut |leaf| {
            if let Formula::Coin(coin, _) = leaf {
                decided[*coin as usize]
                    .extend(effect.literals.iter().map(|literal| literal.fluent()));
            }
        });
    }
    let mut counts = BTreeMap::new();
    decided.into_iter().map(move |fluents| {
        (fluents.clone(), *counts.entry(fluents).and_modify(|n| *n += 1).or_insert(0))
    })
}
