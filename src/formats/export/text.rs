//! Formulas and effects as PDDL text, with an action's arguments turned into its parameters.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::names::{Names, variable};
use crate::base::error::{Error, Result};
use crate::formats::writer::{Dialect, form};
use crate::model::theory::{Effect, Formula, Literal};

/// Choices that depend on each other are written as one tree, which can be exponential.
const CHOICE_LIMIT: usize = 10_000;

pub(super) fn conjunction(parts: &[String]) -> String {
    if let [only] = parts { only.clone() } else { form("and", parts) }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Change {
    /// If all the conditions hold, the effect happens.
    When(Vec<String>, String),
    /// Nature picks one of the two lists.
    OneOf([Vec<Change>; 2]),
}

/// The changes as effects, each under the further conditions that come with it.
pub(super) fn effects(changes: Vec<(&Change, &[String])>) -> Vec<String> {
    let mut by_condition = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    let mut choices = Vec::new();
    for (change, guard) in changes {
        match change {
            Change::When(conditions, effect) => {
                by_condition.entry([guard, conditions].concat()).or_default().push(effect.clone());
            }
            Change::OneOf(outcomes) => {
                let outcome = |list: &Vec<_>| {
                    conjunction(&effects(list.iter().map(|c| (c, guard)).collect()))
                };
                choices.push(form("oneof", outcomes.iter().map(outcome)));
            }
        }
    }
    let conditional = |(conditions, effects): (Vec<_>, Vec<_>)| match conditions.is_empty() {
        true => effects,
        false => vec![form("when", [conjunction(&conditions), conjunction(&effects)])],
    };
    by_condition.into_iter().flat_map(conditional).chain(choices).collect()
}

/// Spells atoms with each of `arguments` replaced by its parameter.
#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub names: &'a Names,
    pub arguments: &'a [usize],
}

/// One literal of an effect, with the tosses that it still waits for.
#[derive(Clone)]
struct Pending {
    tosses: Vec<(u32, bool)>,
    conditions: Vec<String>,
    effect: String,
}

impl Speller<'_> {
    pub fn literal(self, literal: Literal) -> String {
        let fluent = &self.names.fluents[literal.fluent().index()];
        let term = |object: &usize| match self.arguments.iter().position(|a| a == object) {
            Some(position) => variable(position),
            None => self.names.objects[*object].clone(),
        };
        let atom = form(&self.names.predicates[fluent.head], fluent.arguments.iter().map(term));
        if literal.is_positive() { atom } else { form("not", [atom]) }
    }

    /// The formula without its coins.
    fn formula(self, formula: &Formula) -> Option<String> {
        let all = |head, parts: &[Formula]| form(head, parts.iter().flat_map(|p| self.formula(p)));
        match formula {
            Formula::Literal(literal) => Some(self.literal(*literal)),
            Formula::Coin(..) => None,
            Formula::And(parts) => Some(all("and", parts)),
            Formula::Or(parts) => Some(all("or", parts)),
        }
    }

    pub fn conjuncts(self, formula: &Formula) -> Vec<String> {
        formula.conjuncts().iter().filter_map(|part| self.formula(part)).collect()
    }

    /// The effects, whose conditions must be conjunctions of literals and coins.
    pub fn changes(self, effects: &[Effect], dialect: Dialect) -> Result<Vec<Change>> {
        let mut pending = Vec::new();
        for Effect { condition, literals } in effects {
            let toss = |part: &Formula| match *part {
                Formula::Coin(coin, side) => Some((coin, side)),
                _ => None,
            };
            let tosses: Vec<_> = condition.conjuncts().iter().filter_map(toss).collect();
            let conditions = self.conjuncts(condition);
            pending.extend(literals.iter().map(|&literal| Pending {
                tosses: tosses.clone(),
                conditions: conditions.clone(),
                effect: self.literal(literal),
            }));
        }
        settle(pending, dialect, &mut 0)
    }
}

/// Turns coins into `oneof`s. Effects that share no coin, even indirectly, get separate ones.
fn settle(pending: Vec<Pending>, dialect: Dialect, choices: &mut usize) -> Result<Vec<Change>> {
    let (sure, mut left): (Vec<_>, Vec<_>) = pending.into_iter().partition(|p| p.tosses.is_empty());
    let mut changes: Vec<_> =
        sure.into_iter().map(|p| Change::When(p.conditions, p.effect)).collect();
    while let Some(coin) = left.iter().flat_map(|p| &p.tosses).map(|toss| toss.0).min() {
        *choices += 1;
        if *choices > CHOICE_LIMIT {
            return Err(Error::unsupported("an action has too many outcomes to write as `oneof`s"));
        }
        let tied = take_tied(coin, &mut left);
        if let ([only], true) = (&tied[..], dialect.has_nondet()) {
            changes.push(Change::When(only.conditions.clone(), form("nondet", [&only.effect])));
            continue;
        }
        let mut outcome = |side: bool| {
            let possible = tied.iter().filter(|p| !p.tosses.contains(&(coin, !side)));
            let mut possible: Vec<_> = possible.cloned().collect();
            possible.iter_mut().for_each(|p| p.tosses.retain(|toss| toss.0 != coin));
            settle(possible, dialect, choices)
        };
        changes.push(Change::OneOf([outcome(true)?, outcome(false)?]));
    }
    Ok(changes)
}

fn take_tied(coin: u32, pending: &mut Vec<Pending>) -> Vec<Pending> {
    let mut coins = FxHashSet::from_iter([coin]);
    let mut tied = Vec::new();
    loop {
        let before = tied.len();
        tied.extend(pending.extract_if(.., |p| p.tosses.iter().any(|t| coins.contains(&t.0))));
        if tied.len() == before {
            return tied;
        }
        coins.extend(tied[before..].iter().flat_map(|p| &p.tosses).map(|toss| toss.0));
    }
}
