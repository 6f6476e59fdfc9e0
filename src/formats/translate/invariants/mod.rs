//! Proves that initial constraints hold in every reachable state.
//!
//! The proof is by induction, for one constraint at a time: assuming that it holds, no action
//! whose effects touch its atoms may break it. Whatever is in doubt is not an invariant, and
//! neither is a constraint on an atom that a static law can change.

use rustc_hash::FxHashMap;

use crate::model::theory::{Action, Constraint, Effect, Fluent, Formula, Literal, Theory};

/// Effects that all proofs together may look at, which takes some tens of milliseconds.
const EFFORT_LIMIT: usize = 2_000_000;
/// A case is checked for every value of the other fluents and coins that it depends on.
const MOST_FREE_LEAVES: usize = 6;

pub(crate) fn prove(theory: &Theory) -> Vec<Constraint> {
    if theory.constraints.is_empty() {
        return Vec::new();
    }
    let mut prover = Prover::new(theory);
    theory.constraints.iter().filter(|constraint| prover.proves(constraint)).cloned().collect()
}

struct Prover<'t> {
    theory: &'t Theory,
    is_law_head: Vec<bool>,
    /// By fluent: the actions and their effects that change it.
    changers: Vec<Vec<(usize, usize)>>,
    effort: usize,
}

/// The literals of a constraint, by fluent.
type Members = FxHashMap<Fluent, Literal>;

impl<'t> Prover<'t> {
    fn new(theory: &'t Theory) -> Self {
        let mut is_law_head = vec![false; theory.fluents.len()];
        theory.laws.iter().for_each(|law| is_law_head[law.head.fluent().index()] = true);
        let mut changers = vec![Vec::new(); theory.fluents.len()];
        for (a, action) in theory.actions.iter().enumerate() {
            for (e, effect) in action.effects.iter().enumerate() {
                effect.literals.iter().for_each(|l| changers[l.fluent().index()].push((a, e)));
            }
        }
        Self { theory, is_law_head, changers, effort: 0 }
    }

    fn afford(&mut self, effort: usize) -> bool {
        self.effort += effort;
        effort == 0 || self.effort <= EFFORT_LIMIT
    }

    fn proves(&mut self, constraint: &Constraint) -> bool {
        let is_one_of = match constraint {
            Constraint::OneOf(_) => true,
            Constraint::Holds(Formula::Or(parts))
                if parts.iter().all(|p| p.as_literal().is_some()) =>
            {
                false
            }
            Constraint::Holds(_) => return false,
        };
        let literals = constraint.literals();
        let fluents = || literals.iter().map(|literal| literal.fluent().index());
        if fluents().any(|fluent| self.is_law_head[fluent])
            || !self.afford(fluents().map(|fluent| self.changers[fluent].len()).sum())
        {
            return false;
        }
        let mut touching: Vec<_> =
            fluents().flat_map(|f| self.changers[f].iter().copied()).collect();
        touching.sort_unstable();
        touching.dedup();
        let members: Members =
            literals.iter().map(|&literal| (literal.fluent(), literal)).collect();
        touching.chunk_by(|left, right| left.0 == right.0).all(|chunk| {
            let action = &self.theory.actions[chunk[0].0];
            let effects: Vec<_> = chunk.iter().map(|&(_, index)| &action.effects[index]).collect();
            match is_one_of {
                true => self.keeps_one_of(action, &effects, &literals, &members),
                false => self.keeps_clause(action, &effects, &members),
            }
        })
    }

    /// Each effect that falsifies a member must make another one true, or happen only while one
    /// holds that the action leaves alone.
    fn keeps_clause(&mut self, action: &Action, effects: &[&Effect], members: &Members) -> bool {
        let is_member = |literal: Literal| members.get(&literal.fluent()) == Some(&literal);
        let is_safe = |literal: Literal| {
            is_member(literal) && effects.iter().all(|effect| !effect.literals.contains(&!literal))
        };
        self.afford(effects.len() * effects.len())
            && effects.iter().all(|effect| {
                let mut before = required(&action.precondition).chain(required(&effect.condition));
                // An add wins over any delete.
                let is_sure = |&l: &Literal| is_member(l) && l.is_positive() || is_safe(l);
                effect.literals.iter().all(|&literal| !is_member(!literal))
                    || effect.literals.iter().any(is_sure)
                    || before.any(is_safe)
            })
    }

    /// Goes through the cases of which member holds.
    fn keeps_one_of(
        &mut self,
        action: &Action,
        effects: &[&Effect],
        literals: &[Literal],
        members: &Members,
    ) -> bool {
        let required_member =
            |formula| required(formula).find(|l| members.get(&l.fluent()) == Some(l));
        let mut by_case = FxHashMap::<Option<Literal>, Vec<&Effect>>::default();
        for effect in effects {
            by_case.entry(required_member(&effect.condition)).or_default().push(effect);
        }
        let cases = match required_member(&action.precondition) {
            Some(member) => vec![member],
            None if by_case.contains_key(&None) => literals.to_vec(),
            None => by_case.keys().flatten().copied().collect(),
        };
        cases.into_iter().all(|holding| {
            let lists = [None, Some(holding)].into_iter().filter_map(|case| by_case.get(&case));
            let effects: Vec<_> = lists.flatten().copied().collect();
            self.keeps_case(action, &effects, holding, members)
        })
    }

    /// Whether exactly one member holds afterwards, if `holding` was the one before.
    fn keeps_case(
        &mut self,
        action: &Action,
        effects: &[&Effect],
        holding: Literal,
        members: &Members,
    ) -> bool {
        let known = |literal: Literal| {
            members.get(&literal.fluent()).map(|&member| (member == holding) == (member == literal))
        };
        if required(&action.precondition).any(|literal| known(literal) == Some(false)) {
            return true;
        }
        let mut free = Vec::new();
        for effect in effects {
            effect.condition.for_each_leaf(&mut |leaf| match *leaf {
                Formula::Literal(literal) if known(literal).is_some() => {}
                Formula::Literal(literal) => free.push(Formula::Literal(literal.fluent().is(true))),
                Formula::Coin(coin, _) => free.push(Formula::Coin(coin, true)),
                _ => {}
            });
        }
        free.sort_unstable();
        free.dedup();
        let size: usize = effects.iter().map(|effect| effect.literals.len()).sum();
        if free.len() > MOST_FREE_LEAVES || !self.afford(size << free.len()) {
            return false;
        }
        (0..1usize << free.len()).all(|values| {
            let value = |leaf| free.binary_search(&leaf).is_ok_and(|bit| values >> bit & 1 == 1);
            let literal_holds = |literal: Literal| {
                let atom = Formula::Literal(literal.fluent().is(true));
                known(literal).unwrap_or_else(|| value(atom) == literal.is_positive())
            };
            let coin = |coin| value(Formula::Coin(coin, true));
            let fired =
                effects.iter().filter(|effect| effect.condition.holds(&literal_holds, &coin));
            let mut direct: Vec<_> = fired.flat_map(|effect| &effect.literals).copied().collect();
            // An add sorts before the delete of its atom, and wins.
            direct.sort_unstable();
            direct.dedup_by_key(|literal| literal.fluent());
            let made_true = direct.iter().filter(|&l| members.get(&l.fluent()) == Some(l)).count();
            let untouched = direct.iter().all(|literal| literal.fluent() != holding.fluent());
            made_true + usize::from(untouched) == 1
        })
    }
}

/// The literals without which `formula` cannot hold.
fn required(formula: &Formula) -> impl Iterator<Item = Literal> + '_ {
    formula.conjuncts().iter().filter_map(Formula::as_literal)
}

#[cfg(test)]
mod tests;
