//! Makes the theory from the draft: folds away atoms that never change, drops what can never
//! happen, merges effects, and numbers the fluents by predicate and then by argument.

use std::convert::Infallible;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::atoms::Atoms;
use super::initial::InitialWorlds;
use super::instantiate::{Draft, Falsehood};
use super::normal_form::{for_each_leaf_mut, normalised, renumber_coins};
use super::numbers::in_coarsest_unit;
use super::possible::{may_hold, possible_literals};
use super::strata::stratify;
use crate::model::theory::{
    Action, Constraint, Effect, Fluent, Formula, Language, Literal, StaticLaw, Theory,
};

/// Comparing the conditions of this many effects pair by pair is quicker than hashing them.
const FEW_EFFECTS: usize = 8;

pub(super) fn prune(
    draft: Draft,
    initial: InitialWorlds,
    atoms: &Atoms,
) -> (Theory, Option<Formula>) {
    let folder = Folder { possible: possible_literals(&draft, &initial, atoms.len()) };
    let mut actions: Vec<_> = draft
        .actions
        .into_iter()
        .filter_map(|(action, kept)| folder.action(action, kept))
        .collect();
    let laws: IndexSet<_, FxBuildHasher> =
        draft.laws.into_iter().filter_map(|law| folder.law(law)).collect();
    let mut goal = folder.explained(&draft.goal);
    let mut query = draft.query.map(|query| folder.fold(&query, Falsehood::Folded));

    // A constant stays a fluent where it is named or observed, or is the reason why something fails.
    let all = || (0..atoms.len()).map(Fluent::new);
    let mut stays: Vec<_> = all().map(|fluent| folder.truth(fluent.is(true)).is_none()).collect();
    let mut named = draft.named;
    named.extend(actions.iter().flat_map(|action| &action.observes));
    let mut strata = Vec::new();
    let mut definitions = draft.definitions;
    if !definitions.is_empty() {
        definitions.retain(|fluent, _| std::mem::take(&mut stays[fluent.index()]));
        definitions.values_mut().for_each(|(body, _)| *body = folder.fold(body, Falsehood::Folded));
        let mut users: Vec<_> = std::iter::once(&mut goal).chain(&mut query).collect();
        for Action { precondition, effects, .. } in &mut actions {
            users.push(precondition);
            users.extend(effects.iter_mut().map(|effect| &mut effect.condition));
        }
        strata = stratify(definitions, users, &named);
    }
    let mut is_derived = vec![false; atoms.len()];
    for definition in strata.iter().flat_map(|stratum| &stratum.definitions) {
        (stays[definition.fluent.index()], is_derived[definition.fluent.index()]) = (true, true);
    }
    named.iter().for_each(|fluent| stays[fluent.index()] = true);
    for formula in actions.iter().map(|action| &action.precondition).chain([&goal]) {
        formula.for_each_literal(|literal| stays[literal.fluent().index()] = true);
    }
    let mut fluents: Vec<_> = all().filter(|fluent| stays[fluent.index()]).collect();
    fluents.sort_unstable_by_key(|&fluent| atoms.get(fluent));
    let numbers = Numbers::of(&fluents, atoms.len());

    actions.iter_mut().for_each(|action| numbers.action(action));
    std::iter::once(&mut goal).chain(&mut query).for_each(|formula| numbers.formula(formula));
    for definition in strata.iter_mut().flat_map(|stratum| &mut stratum.definitions) {
        definition.fluent = numbers.0[definition.fluent.index()];
        numbers.formula(&mut definition.body);
    }
    let known = |&fluent: &Fluent| {
        let value = folder.truth(fluent.is(true)).or(initial.value(fluent));
        Some(numbers.literal(fluent.is(value.filter(|_| !is_derived[fluent.index()])?)))
    };
    let cost_decimals = draft.has_costs.then(|| in_coarsest_unit(&mut actions));
    actions.iter_mut().filter(|_| !draft.has_costs).for_each(|action| action.cost = 1);
    let theory = Theory {
        language: Language::Pddl,
        fluents: fluents.iter().map(|&fluent| atoms.name(fluent)).collect(),
        actions,
        laws: laws.into_iter().map(|law| numbers.law(law)).collect(),
        initially: fluents.iter().filter_map(known).collect(),
        constraints: initial.constraints.into_iter().map(|c| numbers.constraint(c)).collect(),
        invariants: Vec::new(),
        strata,
        cost_decimals,
        was_durative: false,
        goal,
    };
    (theory, query)
}

struct Folder {
    possible: Vec<bool>,
}

impl Folder {
    /// The value of a literal that is the same in every reachable state.
    fn truth(&self, literal: Literal) -> Option<bool> {
        let (may_hold, may_fail) =
            (self.possible[literal.index()], self.possible[(!literal).index()]);
        (may_hold != may_fail).then_some(may_hold)
    }

    fn fold(&self, formula: &Formula, mode: Falsehood) -> Formula {
        formula.substituted(&mut |literal| match self.truth(literal) {
            Some(value) if value || mode == Falsehood::Folded => Formula::constant(value),
            _ => Formula::Literal(literal),
        })
    }

    /// Most formulas have nothing to fold, and are not built again.
    fn folded(&self, formula: Formula) -> Formula {
        let mut has_constant = false;
        formula.for_each_literal(|literal| has_constant |= self.truth(literal).is_some());
        if has_constant { self.fold(&formula, Falsehood::Folded) } else { formula }
    }

    fn explained(&self, formula: &Formula) -> Formula {
        let Ok(formula) = Falsehood::explained::<Infallible>(|mode| Ok(self.fold(formula, mode)));
        formula
    }

    fn action(&self, mut action: Action, kept: bool) -> Option<Action> {
        let mut seen = IndexSet::<_, FxBuildHasher>::default();
        action.observes.retain(|&fluent| seen.insert(fluent));
        if !may_hold(&action.precondition, &self.possible) {
            let precondition = kept.then(|| self.explained(&action.precondition))?;
            return Some(Action { precondition, effects: Vec::new(), coins: 0, ..action });
        }
        let precondition = self.folded(action.precondition);
        let mut effects = self.effects(action.effects);
        let coins = remaining_coins(&mut effects, action.coins);
        let is_needed = kept || !effects.is_empty() || !action.observes.is_empty();
        is_needed.then_some(Action { precondition, effects, coins, ..action })
    }

    fn effects(&self, mut effects: Vec<Effect>) -> Vec<Effect> {
        effects.retain_mut(|Effect { condition, literals }| {
            literals.retain(|&literal| self.truth(literal).is_none());
            *condition = normalised(self.folded(std::mem::replace(condition, Formula::TRUE)));
            !literals.is_empty() && !condition.is_false()
        });
        let is_new =
            |index: usize| effects[..index].iter().all(|e| e.condition != effects[index].condition);
        if effects.len() <= FEW_EFFECTS && (0..effects.len()).all(is_new) {
            return effects;
        }
        let mut merged = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        merged.reserve(effects.len());
        for Effect { condition, mut literals } in effects {
            merged
                .entry(condition)
                .and_modify(|known| known.append(&mut literals))
                .or_insert(literals);
        }
        merged.into_iter().map(|(condition, literals)| Effect { condition, literals }).collect()
    }

    fn law(&self, mut law: StaticLaw) -> Option<StaticLaw> {
        law.body.retain(|&literal| self.truth(literal) != Some(true));
        law.body.sort_unstable();
        law.body.dedup();
        let can_fire = law.body.iter().all(|&literal| self.truth(literal).is_none())
            && law.body.windows(2).all(|pair| pair[0] != !pair[1]);
        (can_fire && self.truth(law.head).is_none()).then_some(law)
    }
}

/// Closes the gaps that dropped effects leave among the coins, and counts those that remain.
fn remaining_coins(effects: &mut [Effect], tossed: u32) -> u32 {
    let mut used = IndexSet::default();
    for effect in effects.iter_mut().filter(|_| tossed > 0) {
        renumber_coins(&mut effect.condition, &mut used);
    }
    used.len() as u32
}

/// The final fluent of each atom that stays.
struct Numbers(Vec<Fluent>);

impl Numbers {
    fn of(staying: &[Fluent], atoms: usize) -> Self {
        let mut numbers = vec![Fluent::new(0); atoms];
        for (index, atom) in staying.iter().enumerate() {
            numbers[atom.index()] = Fluent::new(index);
        }
        Self(numbers)
    }

    fn literal(&self, literal: Literal) -> Literal {
        self.0[literal.fluent().index()].is(literal.is_positive())
    }

    fn literals(&self, literals: &mut [Literal]) {
        literals.iter_mut().for_each(|literal| *literal = self.literal(*literal));
    }

    fn formula(&self, formula: &mut Formula) {
        for_each_leaf_mut(formula, &mut |leaf| {
            if let Formula::Literal(literal) = leaf {
                *literal = self.literal(*literal);
            }
        });
    }

    fn action(&self, action: &mut Action) {
        self.formula(&mut action.precondition);
        action.observes.iter_mut().for_each(|fluent| *fluent = self.0[fluent.index()]);
        for Effect { condition, literals } in &mut action.effects {
            self.formula(condition);
            *condition = normalised(std::mem::replace(condition, Formula::TRUE));
            self.literals(literals);
            literals.sort_unstable();
            literals.dedup();
        }
    }

    fn law(&self, mut law: StaticLaw) -> StaticLaw {
        self.literals(&mut law.body);
        law.body.sort_unstable();
        StaticLaw { head: self.literal(law.head), ..law }
    }

    fn constraint(&self, mut constraint: Constraint) -> Constraint {
        match &mut constraint {
            Constraint::OneOf(literals) => self.literals(literals),
            Constraint::Holds(formula) => self.formula(formula),
        }
        constraint
    }
}
