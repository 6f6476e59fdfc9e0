//! Whole states as plain bits: which actions apply, and what may come of them.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::indirect;
use super::outcomes::{self, Outcome};
use super::watch::Watches;
use crate::base::error::{Error, Result};
use crate::base::meter::{Meter, Stopped};
use crate::model::theory::{ActionId, Fluent, Formula, Language, LawIndex, Literal, Theory};

/// The scarce actions are at most one in this many.
const SCARCITY: usize = 20;

/// The numbers of the true fluents, derived ones included.
pub(crate) type State = FixedBitSet;

pub(crate) fn has(state: &State, literal: Literal) -> bool {
    state[literal.fluent().index()] == literal.is_positive()
}

pub(crate) fn satisfies(state: &State, formula: &Formula) -> bool {
    formula.holds(&|literal| has(state, literal), &|_| false)
}

/// Which actions a plan has any use for.
#[derive(Clone, Copy)]
pub(crate) enum Actions {
    All,
    /// Under full observation: those with effects.
    Changing,
    /// Without loops too: those that nature cannot keep from having effects.
    NeverIdle,
}

pub(crate) struct Successor {
    /// A position among the action's outcomes.
    pub outcome: usize,
    pub state: State,
}

pub(crate) struct Space<'a> {
    pub theory: &'a Theory,
    pub meter: &'a Meter<'a>,
    pub laws: LawIndex<'a>,
    /// For each derived fluent, its body and whether that is recursive.
    pub bodies: Vec<Option<(&'a Formula, bool)>>,
    /// The literals among the conjuncts of all preconditions, and where each action's begin.
    conjuncts: Vec<Literal>,
    starts: Vec<u32>,
    /// The actions whose preconditions have other conjuncts too.
    intricate: FixedBitSet,
    /// The actions that may be used at all.
    pub usable: Vec<ActionId>,
    watches: Watches<ActionId>,
    outcomes: Vec<OnceCell<Box<[Outcome]>>>,
    /// Whether an action has been passed over for having too many outcomes.
    is_partial: Cell<bool>,
    state_effort: usize,
}

impl<'a> Space<'a> {
    pub fn new(
        theory: &'a Theory,
        actions: Actions,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Stopped> {
        let mut bodies = vec![None; theory.fluents.len()];
        let mut state_effort = 30 + theory.fluents.len() / 64;
        for stratum in &theory.strata {
            for definition in &stratum.definitions {
                bodies[definition.fluent.index()] = Some((&definition.body, stratum.is_recursive));
                definition.body.for_each_leaf(&mut |_| state_effort += 3);
            }
        }
        let mut space = Self {
            theory,
            meter,
            laws: LawIndex::new(theory),
            bodies,
            conjuncts: Vec::new(),
            starts: vec![0],
            intricate: FixedBitSet::with_capacity(theory.actions.len()),
            usable: Vec::new(),
            watches: Watches::new(theory),
            outcomes: theory.actions.iter().map(|_| OnceCell::new()).collect(),
            is_partial: Cell::new(false),
            state_effort,
        };
        for id in theory.action_ids() {
            let (action, start) = (theory.action(id), space.conjuncts.len());
            let conjuncts = action.precondition.conjuncts();
            space.conjuncts.extend(conjuncts.iter().filter_map(Formula::as_literal));
            space.starts.push(space.conjuncts.len() as u32);
            space.intricate.set(id.index(), space.conjuncts.len() - start < conjuncts.len());
            let is_usable = match actions {
                Actions::All => true,
                Actions::Changing => !action.effects.is_empty(),
                Actions::NeverIdle => !space.outcomes(id).iter().any(Outcome::is_idle),
            };
            if is_usable {
                space.usable.push(id);
                space.watches.add(id, &space.conjuncts[start..]);
            }
            meter.spend(20 + 3 * conjuncts.len())?;
        }
        Ok(space)
    }

    /// The actions of those schemas that have the fewest, up to a small part of all.
    pub fn scarce_actions(&self) -> Vec<ActionId> {
        let mut schemas = BTreeMap::<_, Vec<_>>::new();
        for &id in &self.usable {
            schemas.entry(self.theory.action(id).name.split(' ').next()).or_default().push(id);
        }
        let mut schemas = Vec::from_iter(schemas.into_values());
        schemas.sort_by_key(Vec::len);
        let mut scarce = Vec::new();
        for actions in schemas {
            if SCARCITY * (scarce.len() + actions.len()) <= self.usable.len() {
                scarce.extend(actions);
            }
        }
        scarce
    }

    /// Whether finding no plan is a proof.
    pub fn is_whole(&self) -> bool {
        !self.is_partial.get()
    }

    pub fn is_goal(&self, state: &State) -> bool {
        satisfies(state, &self.theory.goal)
    }

    /// The literals that the precondition plainly asks for.
    pub fn needs(&self, action: ActionId) -> &[Literal] {
        &self.conjuncts
            [self.starts[action.index()] as usize..self.starts[action.index() + 1] as usize]
    }

    pub fn applies(&self, state: &State, action: ActionId) -> bool {
        self.needs(action).iter().all(|&literal| has(state, literal))
            && (!self.intricate[action.index()]
                || satisfies(state, &self.theory.action(action).precondition))
    }

    /// In ascending order.
    pub fn applicable(&self, state: &State) -> Result<Vec<ActionId>, Stopped> {
        let mut tried = 0;
        let candidates = self.watches.candidates(state).inspect(|_| tried += 1);
        let mut actions: Vec<_> =
            candidates.filter(|&action| self.applies(state, action)).collect();
        actions.sort_unstable();
        self.meter.spend(self.state_effort + 5 * tried).map(|()| actions)
    }

    /// Empty if there are too many to list.
    pub fn outcomes(&self, action: ActionId) -> &[Outcome] {
        let outcomes = self.outcomes[action.index()]
            .get_or_init(|| outcomes::list(self.theory.action(action)).into());
        self.is_partial.set(self.is_partial.get() || outcomes.is_empty());
        outcomes
    }

    /// Whether the action may set static laws in motion.
    pub fn ramifies(&self, action: ActionId) -> bool {
        let mut caused = self.theory.action(action).effects.iter().flat_map(|e| &e.literals);
        !self.theory.laws.is_empty() && caused.any(|literal| self.laws.governs(literal.fluent()))
    }

    /// All that may come of an applicable action; nothing if it can have no part in a plan there.
    pub fn successors(&self, state: &State, action: ActionId) -> Result<SmallVec<[Successor; 2]>> {
        let mut successors = SmallVec::new();
        let ramifies = self.ramifies(action);
        for (index, outcome) in self.outcomes(action).iter().enumerate() {
            let firing = outcome.conditional.iter().filter(|e| satisfies(state, &e.condition));
            let mut caused: SmallVec<[Literal; 16]> = outcome.literals.iter().copied().collect();
            caused.extend(firing.flat_map(|effect| effect.literals.iter().copied()));
            self.meter.spend(self.state_effort + 5 * outcome.conditional.len())?;
            let mut after = state.clone();
            for positive in [false, true] {
                let literals = caused.iter().filter(|literal| literal.is_positive() == positive);
                literals.for_each(|literal| after.set(literal.fluent().index(), positive));
            }
            let listed = caused.len();
            caused.retain(|&mut literal| has(&after, literal));
            let is_ack = self.theory.language == Language::Ack;
            let states = match ramifies {
                _ if is_ack && caused.len() < listed => SmallVec::new(),
                true => indirect::successors(self, state, &caused)?,
                false => SmallVec::<[State; 1]>::from_buf([after]),
            };
            if states.is_empty() && is_ack {
                return Err(Error::input(format!(
                    "the theory is inconsistent: {} has no next state in a state that can be reached",
                    self.theory.action(action).name
                )));
            } else if states.is_empty() {
                return Ok(SmallVec::new());
            }
            for mut state in states {
                self.theory.derive(&mut state);
                successors.push(Successor { outcome: index, state });
            }
        }
        Ok(successors)
    }

    /// The state in which these fluents are true, with those that are derived from them.
    pub fn state(&self, fluents: impl IntoIterator<Item = Fluent>) -> State {
        let mut state = State::with_capacity(self.theory.fluents.len());
        state.extend(fluents.into_iter().map(Fluent::index));
        self.theory.derive(&mut state);
        state
    }
}
