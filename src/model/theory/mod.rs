//! The one ground model that every engine reads: the paper's action language A_K^c, plus
//! initial constraints, formula conditions and nondeterministic effects.
//!
//! A *state* gives every fluent a value and satisfies the static laws. The *initial worlds* are
//! the states that satisfy `initially` and `constraints`; a fluent that neither mentions is
//! unknown. An action whose precondition holds tosses its coins and has as *direct effects* E the
//! literals of the effects whose conditions hold in the state before. The successors of s are the
//! states s' with s' = Cl(E ∪ (s ∩ s')), the paper's Definition 2. The action then observes s'.
//! An action that has no successor for some toss cannot be part of a plan there.

mod derived;
mod flat;
mod formula;
mod ids;
mod interference;
pub(crate) mod laws;
mod ramification;
mod relaxed;
mod stratify;
mod worlds;

pub(crate) use derived::{Definition, Dependencies, Stratum};
pub(crate) use flat::{Atom, Flat};
pub(crate) use formula::Formula;
pub use ids::{ActionId, Fluent, Literal};
pub(crate) use interference::Footprint;
pub(crate) use ramification::{LawIndex, Ramification};
pub(crate) use relaxed::{Relaxed, Rule};
pub(crate) use worlds::{InitialWorlds, Model};

/// A ground planning task.
#[derive(Clone, Debug)]
pub struct Theory {
    pub(crate) language: Language,
    /// Each fluent's name as plans spell it, such as `(at p1)`. Names are distinct.
    pub(crate) fluents: Vec<String>,
    pub(crate) actions: Vec<Action>,
    /// The static causal laws that the user wrote, each body in ascending order. An `.ack` file's
    /// `oneof` is spelled out here, unless it is among the `invariants`.
    pub(crate) laws: Vec<StaticLaw>,
    /// The derived fluents, each stratum after those that it reads. Conditions, the goal and
    /// observations may name them; effects, static laws and the initial constraints never do.
    pub(crate) strata: Vec<Stratum>,
    pub(crate) initially: Vec<Literal>,
    /// What else holds in the initial worlds, and in them only.
    pub(crate) constraints: Vec<Constraint>,
    /// Those of `constraints` (`OneOf`, or a clause) that are proved to hold in every reachable
    /// state. As static laws they strengthen the 0-approximation and change no exact answer.
    pub(crate) invariants: Vec<Constraint>,
    pub(crate) goal: Formula,
    /// If the task has costs: the decimal places of the unit in which actions state theirs.
    pub(crate) cost_decimals: Option<u32>,
    /// Whether durative actions were made instantaneous, so that finding no plan proves nothing.
    pub(crate) was_durative: bool,
}

/// Where a theory came from, which settles what a clash of direct effects means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    /// When a fluent and its negation are both direct effects, the negation is dropped.
    Pddl,
    /// Such a clash leaves no successor, and a theory where that can happen is bad input.
    Ack,
}

#[derive(Clone, Debug)]
pub(crate) struct Action {
    /// The name as plans spell it, such as `(dunk p1 t1)`. Names are distinct.
    pub name: String,
    /// In the theory's unit; 1 if the task has no costs.
    pub cost: u64,
    pub precondition: Formula,
    pub effects: Vec<Effect>,
    /// How many coins the effect conditions mention; they are numbered from 0.
    pub coins: u32,
    /// The distinct fluents whose values are known afterwards.
    pub observes: Vec<Fluent>,
    /// The set θ of the action's `determines` proposition, if it was read from one.
    pub sensed_literals: Vec<Literal>,
}

/// Dynamic causal laws that share a condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Effect {
    pub condition: Formula,
    pub literals: Vec<Literal>,
}

/// `head` holds in every state in which all of `body` does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StaticLaw {
    pub head: Literal,
    pub body: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constraint {
    /// Exactly one of these distinct literals holds.
    OneOf(Vec<Literal>),
    Holds(Formula),
}

impl Action {
    /// An action that can always be taken, and only observes.
    pub fn sensor(name: String, observes: Vec<Fluent>) -> Self {
        Self {
            name,
            cost: 1,
            precondition: Formula::TRUE,
            effects: Vec::new(),
            coins: 0,
            observes,
            sensed_literals: Vec::new(),
        }
    }

    pub fn only_senses(&self) -> bool {
        self.effects.is_empty() && !self.observes.is_empty()
    }

    /// The literals of all its effects, whatever their conditions.
    pub fn direct_effects(&self) -> impl Iterator<Item = Literal> + '_ {
        self.effects.iter().flat_map(|effect| effect.literals.iter().copied())
    }
}

impl Effect {
    /// Whether its condition names a coin.
    pub fn is_by_chance(&self) -> bool {
        let mut has_coin = false;
        self.condition.for_each_leaf(&mut |leaf| has_coin |= matches!(leaf, Formula::Coin(..)));
        has_coin
    }
}

impl StaticLaw {
    /// The literals of which one holds in every state: the negated body, then the head.
    pub fn clause(&self) -> impl Iterator<Item = Literal> + '_ {
        self.body.iter().map(|&literal| !literal).chain([self.head])
    }
}

impl Constraint {
    pub fn literals(&self) -> Vec<Literal> {
        match self {
            Self::OneOf(literals) => literals.clone(),
            Self::Holds(formula) => formula.literals(),
        }
    }
}

impl Theory {
    pub(crate) fn action(&self, id: ActionId) -> &Action {
        &self.actions[id.index()]
    }

    pub(crate) fn action_ids(&self) -> impl Iterator<Item = ActionId> + use<> {
        (0..self.actions.len()).map(ActionId::new)
    }

    pub(crate) fn fluent_ids(&self) -> impl Iterator<Item = Fluent> + Clone + use<> {
        (0..self.fluents.len()).map(Fluent::new)
    }

    pub(crate) fn literal_count(&self) -> usize {
        2 * self.fluents.len()
    }

    /// The literals of all effects of all actions, with repeats.
    pub(crate) fn direct_effects(&self) -> impl Iterator<Item = Literal> + '_ {
        self.actions.iter().flat_map(Action::direct_effects)
    }

    /// By action.
    pub(crate) fn costs(&self) -> Vec<u64> {
        self.actions.iter().map(|action| action.cost).collect()
    }

    pub(crate) fn has_coins(&self) -> bool {
        self.actions.iter().any(|action| action.coins > 0)
    }

    /// Whether a step may have several outcomes, by a coin or because the laws leave it open.
    pub(crate) fn is_chancy(&self) -> bool {
        !self.laws.is_empty() || self.has_coins()
    }

    pub(crate) fn has_sensing(&self) -> bool {
        self.actions.iter().any(|action| !action.observes.is_empty())
    }

    /// A literal as plans spell it: `(open w)` or `(not (open w))`.
    pub fn literal_name(&self, literal: Literal) -> String {
        let name = &self.fluents[literal.fluent().index()];
        if literal.is_positive() { name.clone() } else { format!("(not {name})") }
    }

    /// A formula in PDDL.
    pub(crate) fn formula_name(&self, formula: &Formula) -> String {
        let (word, parts) = match formula {
            Formula::Literal(literal) => return self.literal_name(*literal),
            Formula::Coin(coin, side) => return format!("(coin {coin} {side})"),
            Formula::And(parts) => ("and", parts),
            Formula::Or(parts) => ("or", parts),
        };
        let parts: String = parts.iter().map(|p| format!(" {}", self.formula_name(p))).collect();
        format!("({word}{parts})")
    }
}
