//! What a model means, by enumeration of explicit states.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use super::model::{Atom, Effect, Formula, Init, Literal, Model, OBJECTS, State, Type, list};

/// The derived atoms have the bits above these.
pub const BASIC_ATOMS: State = 0xffff;

pub type Belief = BTreeSet<State>;

/// A set of literals, which may be contradictory.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Literals {
    positive: State,
    negative: State,
}

impl Literals {
    fn of_state(state: State) -> Self {
        Self { positive: state, negative: !state }
    }

    fn single((atom, value): &Literal, binding: &[usize]) -> Self {
        let bit = atom.bit(binding);
        if *value {
            Self { positive: bit, negative: 0 }
        } else {
            Self { positive: 0, negative: bit }
        }
    }

    fn with(self, other: Self) -> Self {
        Self { positive: self.positive | other.positive, negative: self.negative | other.negative }
    }

    /// Whether these literals settle that `formula` has `value`.
    fn show(self, formula: &Formula, value: bool, binding: &[usize]) -> bool {
        let needs_all = matches!(formula, Formula::And(_) | Formula::Forall(..)) == value;
        let combine = |cases: &mut dyn Iterator<Item = bool>| {
            cases.fold(needs_all, |sum, case| if needs_all { sum && case } else { sum || case })
        };
        match formula {
            Formula::Atom(atom) => {
                atom.bit(binding) & (if value { self.positive } else { self.negative }) != 0
            }
            Formula::Equal(left, right) => (left.value(binding) == right.value(binding)) == value,
            Formula::Not(inner) => self.show(inner, !value, binding),
            Formula::And(parts) | Formula::Or(parts) => {
                combine(&mut parts.iter().map(|part| self.show(part, value, binding)))
            }
            Formula::Forall(kind, body) | Formula::Exists(kind, body) => {
                combine(&mut (0..kind.0).map(|o| self.show(body, value, &[binding, &[o]].concat())))
            }
        }
    }
}

pub fn is_true((atom, value): &Literal, state: State) -> bool {
    (state & atom.bit(&[]) != 0) == *value
}

fn holds(formula: &Formula, state: State, binding: &[usize]) -> bool {
    Literals::of_state(state).show(formula, true, binding)
}

/// The direct effects, one set for each choice of nature.
fn outcomes(effect: &Effect, state: State, binding: &[usize]) -> BTreeSet<Literals> {
    let nothing = BTreeSet::from([Literals::default()]);
    let together = |left: BTreeSet<Literals>, right: BTreeSet<Literals>| {
        left.iter().flat_map(|a| right.iter().map(|b| a.with(*b))).collect()
    };
    match effect {
        Effect::Literal(literal) => BTreeSet::from([Literals::single(literal, binding)]),
        Effect::When(test, inner) if holds(test, state, binding) => outcomes(inner, state, binding),
        Effect::When(..) => nothing,
        Effect::OneOf(parts) => {
            parts.iter().flat_map(|part| outcomes(part, state, binding)).collect()
        }
        Effect::And(parts) => {
            parts.iter().map(|part| outcomes(part, state, binding)).fold(nothing, together)
        }
        Effect::Forall(kind, body) => (0..kind.0)
            .map(|object| outcomes(body, state, &[binding, &[object]].concat()))
            .fold(nothing, together),
    }
}

pub fn bindings(types: &[Type]) -> Vec<Vec<usize>> {
    types.iter().fold(vec![Vec::new()], |shorter, kind| {
        shorter
            .iter()
            .flat_map(|start| (0..kind.0).map(move |o| [start, &[o][..]].concat()))
            .collect()
    })
}

pub fn subsets(bits: State) -> impl Iterator<Item = State> {
    std::iter::successors(Some(bits), move |&subset| subset.checked_sub(1).map(|less| less & bits))
}

fn bits<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> State {
    atoms.into_iter().fold(0, |sum, atom| sum | atom.bit(&[]))
}

pub struct GroundAction {
    pub name: String,
    pub observes: Vec<Atom>,
    schema: usize,
    binding: Vec<usize>,
}

impl GroundAction {
    pub fn observed_bits(&self) -> State {
        bits(&self.observes)
    }
}

pub struct Worlds {
    pub model: Model,
    pub actions: Vec<GroundAction>,
    /// Each law with each of its bindings.
    laws: Vec<(usize, Vec<usize>)>,
    known_successors: RefCell<HashMap<(State, usize), Option<Belief>>>,
    known_derivations: RefCell<HashMap<State, State>>,
}

impl Worlds {
    pub fn new(model: Model) -> Self {
        let (mut actions, mut laws) = (Vec::new(), Vec::new());
        for (schema, action) in model.actions.iter().enumerate() {
            actions.extend(bindings(&action.parameters).into_iter().map(|binding| GroundAction {
                name: list(
                    &format!("a{schema}"),
                    binding.iter().map(|object| format!("o{object}")),
                ),
                observes: action.observes.iter().map(|atom| atom.ground(&binding)).collect(),
                schema,
                binding,
            }));
        }
        for (index, law) in model.laws.iter().enumerate() {
            laws.extend(bindings(&law.parameters).into_iter().map(|binding| (index, binding)));
        }
        Self {
            model,
            actions,
            laws,
            known_successors: RefCell::default(),
            known_derivations: RefCell::default(),
        }
    }

    fn closure(&self, literals: Literals) -> Literals {
        let more = self.laws.iter().fold(literals, |sum, (index, binding)| {
            let law = &self.model.laws[*index];
            let fires = sum.show(&law.body, true, binding);
            if fires { sum.with(Literals::single(&law.head, binding)) } else { sum }
        });
        if more == literals { literals } else { self.closure(more) }
    }

    /// The state with the least derived atoms that the rules allow, stratum by stratum.
    fn derive(&self, state: State) -> State {
        let mut known = self.known_derivations.borrow_mut();
        *known.entry(state & BASIC_ATOMS).or_insert_with(|| self.least_model(state & BASIC_ATOMS))
    }

    fn least_model(&self, mut state: State) -> State {
        for stratum in &self.model.rules {
            let instances = stratum.iter().flat_map(|rule| {
                let all = bindings(&vec![Type(OBJECTS); rule.head.terms.len()]);
                all.into_iter().map(move |binding| (rule.head.bit(&binding), &rule.body, binding))
            });
            let instances: Vec<_> = instances.collect();
            while let Some((bit, ..)) = instances
                .iter()
                .find(|(bit, body, binding)| state & bit == 0 && holds(body, state, binding))
            {
                state |= bit;
            }
        }
        state
    }

    pub fn initial(&self) -> Belief {
        let (mut listed, mut uncertain) = (0, 0);
        for item in &self.model.init {
            match item {
                Init::Fact((atom, value)) => listed |= if *value { atom.bit(&[]) } else { 0 },
                Init::Unknown(atom) => uncertain |= atom.bit(&[]),
                Init::OneOf(all) | Init::Or(all) => {
                    uncertain |= bits(all.iter().map(|(atom, _)| atom))
                }
                Init::OneOfConjunctions(branches) => uncertain |= bits(branches.iter().flatten()),
            }
        }
        let is_world = |&state: &State| {
            let is_true = |literal: &Literal| is_true(literal, state);
            self.closure(Literals::of_state(state)) == Literals::of_state(state)
                && self.model.init.iter().all(|item| match item {
                    Init::Fact(literal) => is_true(literal),
                    Init::Unknown(_) => true,
                    Init::OneOf(literals) => literals.iter().filter(|l| is_true(l)).count() == 1,
                    Init::Or(literals) => literals.iter().any(is_true),
                    Init::OneOfConjunctions(branches) => {
                        let named = bits(branches.iter().flatten());
                        branches.iter().any(|branch| state & named == bits(branch))
                    }
                })
        };
        subsets(uncertain)
            .map(|chosen| listed | chosen)
            .filter(is_world)
            .map(|s| self.derive(s))
            .collect()
    }

    /// The paper's Definition 2: the states s' with s' = Cl(E ∪ (s ∩ s')). Only the head of a law
    /// can differ from what the direct effects and inertia give, so only those are tried.
    fn results(&self, state: State, direct: Literals) -> Belief {
        let adds_win = Literals { negative: direct.negative & !direct.positive, ..direct };
        let head =
            |(index, binding): &(usize, Vec<usize>)| self.model.laws[*index].head.0.bit(binding);
        let heads = self.laws.iter().map(head).fold(0, |sum, bit| sum | bit);
        let without_laws = state & !adds_win.negative | adds_win.positive;
        let is_fixpoint = |&next: &State| {
            let inertial = Literals { positive: state & next, negative: !state & !next };
            self.closure(adds_win.with(inertial)) == Literals::of_state(next)
        };
        subsets(heads)
            .map(|flipped| without_laws ^ flipped)
            .filter(is_fixpoint)
            .map(|s| self.derive(s))
            .collect()
    }

    fn successors(&self, state: State, action: usize) -> Option<Belief> {
        let GroundAction { schema, binding, .. } = &self.actions[action];
        let schema = &self.model.actions[*schema];
        let mut all = holds(&schema.precondition, state, binding).then(Belief::new)?;
        for direct in outcomes(&schema.effect, state, binding) {
            all.extend(Some(self.results(state, direct)).filter(|states| !states.is_empty())?);
        }
        Some(all)
    }

    /// The states after the action, unless its precondition fails or it has no successor somewhere.
    pub fn step(&self, belief: &Belief, action: usize) -> Option<Belief> {
        let mut known = self.known_successors.borrow_mut();
        let mut next = Belief::new();
        for &state in belief {
            let states =
                known.entry((state, action)).or_insert_with(|| self.successors(state, action));
            next.extend(states.as_ref()?);
        }
        Some(next)
    }

    pub fn is_goal(&self, belief: &Belief) -> bool {
        belief.iter().all(|&state| holds(&self.model.goal, state, &[]))
    }
}
