//! The paper's Section 2 as code: the 0-approximation and the possible-world step.
//!
//! | The paper | Here |
//! |---|---|
//! | Cl(σ) | [`Semantics::closure`] |
//! | Res^c(a, s), Definition 2 | [`Semantics::possible_next_states`] |
//! | e(a, δ) | [`Semantics::effects`] |
//! | pc(a, δ) | [`Semantics::possible_changes`] |
//! | Res(a, δ), Definitions 5 and 6 | [`Semantics::result`] |
//! | Φ(a, δ), Definition 7 | [`Semantics::transition`] |
//! | Φ̂(p, δ), Definition 8 | [`Semantics::extended_transition`] |
//! | reduct, Definition 13 | [`Semantics::reduct`] |
//!
//! The paper's ⊥ is `None`. Beyond the paper, an action may act and then sense, and an effect that
//! nature chooses possibly happens but never certainly. A derived fluent is in a-states only if an
//! action observes it; any other is replaced by its definition.
//!
//! ```
//! use ascplan::{Source, Task, semantics::Semantics};
//!
//! let text = "fluent(lit). action(look). executable(look, []). determines(look, lit).";
//! let theory = Task::parse(&[Source::new("lamp.ack", text)])?.theory()?;
//! let semantics = Semantics::new(&theory)?;
//! let look = semantics.action("(look)").unwrap();
//! let next = semantics.result(look, &semantics.initial_a_state());
//! let next: Vec<_> = next.iter().map(|a_state| a_state.describe(&theory)).collect();
//! assert_eq!(next, ["{(lit)}", "{(not (lit))}"]);
//! # Ok::<(), ascplan::Error>(())
//! ```

mod literals;
mod plans;
mod queries;
mod reduct;
#[cfg(test)]
mod tests;
mod worlds;

pub use literals::{AState, Literals};
pub(crate) use plans::refuse_controller;
pub(crate) use queries::{knows, knows_whether, trace, validate_approx};

use std::borrow::Cow;

use crate::base::error::Result;
use crate::model::theory::laws::{Case, Laws, Unfolding};
use crate::model::theory::{ActionId, Fluent, Literal, StaticLaw, Theory};

/// The semantics of one theory. Every argument must belong to that theory.
pub struct Semantics<'a> {
    /// The theory without its derived fluents.
    pub(crate) theory: Cow<'a, Theory>,
    unfolding: Unfolding,
    pub(crate) laws: Laws,
    /// For each literal, the static laws that have it in their body.
    readers: Vec<Vec<usize>>,
    /// The heads of the static laws that have no body.
    unconditional: Vec<Literal>,
}

impl<'a> Semantics<'a> {
    /// Fails with [`Error::Unsupported`](crate::Error::Unsupported) if the theory is too large
    /// when written with sets of literals.
    pub fn new(theory: &'a Theory) -> Result<Self> {
        let (theory, unfolding) = Unfolding::of(theory)?;
        let laws = Laws::new(&theory)?;
        let mut readers = vec![Vec::new(); theory.literal_count()];
        for (index, law) in laws.statics.iter().enumerate() {
            law.body.iter().for_each(|literal| readers[literal.index()].push(index));
        }
        let bodiless = laws.statics.iter().filter(|law| law.body.is_empty());
        let unconditional = bodiless.map(|law| law.head).collect();
        Ok(Self { theory, unfolding, unconditional, laws, readers })
    }

    /// The fluent that plans spell as `name`, such as `(open w1)`.
    pub fn fluent(&self, name: &str) -> Option<Fluent> {
        self.theory.fluents.iter().position(|fluent| fluent == name).map(Fluent::new)
    }

    /// The action that plans spell as `name`, such as `(dunk p1 t1)`.
    pub fn action(&self, name: &str) -> Option<ActionId> {
        self.theory.actions.iter().position(|action| action.name == name).map(ActionId::new)
    }

    /// Cl(σ): the least set that includes `literals` and satisfies the static laws.
    pub fn closure(&self, literals: impl IntoIterator<Item = Literal>) -> Literals {
        let given = literals.into_iter().chain(self.unconditional.iter().copied());
        self.close(Literals::none(&self.theory), given)
    }

    /// The closure of what holds initially.
    pub fn initial_a_state(&self) -> AState {
        self.closure(self.theory.initially.iter().copied())
    }

    /// Whether one of the action's executability conditions holds.
    pub fn is_executable(&self, action: ActionId, delta: &AState) -> bool {
        self.laws.of(action).executable.conjunctions().iter().any(|psi| delta.all_hold(psi))
    }

    /// e(a, δ): what definitely holds after the action.
    pub fn effects(&self, action: ActionId, delta: &AState) -> Literals {
        let firing = self.laws.of(action).causes.iter().filter(|l| delta.all_hold(&l.condition));
        self.closure(firing.map(|law| law.effect))
    }

    /// pc(a, δ): what is not in δ but may hold after the action.
    pub fn possible_changes(&self, action: ActionId, delta: &AState) -> Literals {
        self.changes_beside(&self.effects(action, delta), action, delta)
    }

    /// Res(a, δ): the a-states after an executable action. There is one for each observation that
    /// is consistent, and so at most one if the action does not sense.
    pub fn result(&self, action: ActionId, delta: &AState) -> Vec<AState> {
        self.cases(action, &self.after_effects(action, delta)).map(|(_, next)| next).collect()
    }

    /// Φ(a, δ): as [`result`](Self::result), or ⊥ if the action is not executable.
    pub fn transition(&self, action: ActionId, delta: &AState) -> Option<Vec<AState>> {
        let after = self.execute(action, delta)?;
        Some(self.cases(action, &after).map(|(_, next)| next).collect())
    }

    /// What holds once the action has acted and before it senses, or `None` for ⊥.
    pub(crate) fn execute(&self, action: ActionId, delta: &AState) -> Option<Literals> {
        let after = self.is_executable(action, delta).then(|| self.after_effects(action, delta))?;
        (!self.laws.blocking || after.is_consistent()).then_some(after)
    }

    /// The consistent sets Cl(δ ∪ {g}), each with its case.
    pub(crate) fn cases(
        &self,
        action: ActionId,
        delta: &Literals,
    ) -> impl Iterator<Item = (&Case, AState)> {
        self.laws.of(action).cases.iter().filter_map(|case| {
            let next = self.close(delta.clone(), case.sensed.iter().copied());
            next.is_consistent().then_some((case, next))
        })
    }

    /// δ' = Cl(e(a, δ) ∪ (δ \ ¬pc(a, δ))).
    fn after_effects(&self, action: ActionId, delta: &AState) -> Literals {
        if self.laws.of(action).causes.is_empty() {
            return delta.clone();
        }
        let e = self.effects(action, delta);
        let pc = self.changes_beside(&e, action, delta);
        let inert = delta.iter().filter(|&literal| !pc.holds(!literal));
        self.close(e, inert)
    }

    fn changes_beside(&self, e: &Literals, action: ActionId, delta: &AState) -> Literals {
        let direct = self.laws.of(action).causes.iter();
        let direct = direct.filter(|l| !delta.holds(l.effect) && delta.possibly_hold(&l.condition));
        self.grow(Literals::none(&self.theory), direct.map(|law| law.effect), |law, _| {
            !delta.holds(law.head) && e.possibly_hold(&law.body)
        })
    }

    /// Adds `literals` to `set`, with all that follows from them by the static laws.
    fn close(&self, set: Literals, literals: impl Iterator<Item = Literal>) -> Literals {
        self.grow(set, literals, |law, set| set.all_hold(&law.body))
    }

    /// Adds `literals` to `set`, and then the head of each static law that has an added literal in
    /// its body and that `fires`.
    fn grow(
        &self,
        mut set: Literals,
        literals: impl Iterator<Item = Literal>,
        fires: impl Fn(&StaticLaw, &Literals) -> bool,
    ) -> Literals {
        let mut added: Vec<_> = literals.filter(|&literal| set.insert(literal)).collect();
        while let Some(literal) = added.pop() {
            for law in self.readers[literal.index()].iter().map(|&i| &self.laws.statics[i]) {
                if !set.holds(law.head) && fires(law, &set) {
                    set.insert(law.head);
                    added.push(law.head);
                }
            }
        }
        set
    }
}
