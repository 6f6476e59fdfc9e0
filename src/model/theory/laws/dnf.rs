//! Conditions in disjunctive normal form, which is how the paper writes them: one proposition for
//! each set of literals.
//!
//! An action's n-th coin is written as the n-th fluent after the theory's own. Nothing ever makes
//! it known, which is all that the 0-approximation has to say about nature's choices.

use rustc_hash::FxHashSet;

use crate::base::error::{Error, Result};
use crate::model::theory::{Constraint, Fluent, Formula, Literal, Theory};

/// The most conjunctions in one condition. Published tasks stay far below it, and the time to
/// find redundant ones grows with its square.
const CONJUNCTION_LIMIT: usize = 1024;

/// Distinct literals in ascending order.
pub(crate) type Conjunction = Vec<Literal>;

/// A disjunction of conjunctions, none of which contains another. The default is false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dnf(Vec<Conjunction>);

impl Dnf {
    pub fn of(conjunction: Conjunction) -> Self {
        Self(vec![conjunction])
    }

    pub fn conjunctions(&self) -> &[Conjunction] {
        &self.0
    }

    pub fn is_false(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the conjunction plainly implies this condition.
    pub fn covers(&self, conjunction: &[Literal]) -> bool {
        self.0.iter().any(|known| contains(conjunction, known))
    }

    /// Adds an alternative, and says whether it was not yet covered.
    pub fn add(&mut self, conjunction: Conjunction) -> Result<bool> {
        if self.covers(&conjunction) {
            return Ok(false);
        }
        self.0.retain(|known| !contains(known, &conjunction));
        self.0.push(conjunction);
        if self.0.len() > CONJUNCTION_LIMIT {
            return Err(Error::unsupported(format!(
                "a condition has more than {CONJUNCTION_LIMIT} alternatives when it is \
                 multiplied out into sets of literals"
            )));
        }
        Ok(true)
    }

    /// Adds all alternatives of `other`, and says whether any was new.
    pub fn include(&mut self, other: Self) -> Result<bool> {
        other.0.into_iter().try_fold(false, |grew, conjunction| Ok(self.add(conjunction)? | grew))
    }
}

fn contains(whole: &[Literal], part: &[Literal]) -> bool {
    part.len() <= whole.len() && part.iter().all(|literal| whole.binary_search(literal).is_ok())
}

/// Builds normal forms. It leaves out conjunctions with two literals that exclude each other in
/// every reachable state, without which the forms would soon be too large.
pub(crate) struct Normaliser {
    fluent_count: usize,
    excluded_pairs: FxHashSet<(Literal, Literal)>,
    /// For each literal, the `oneof` invariants that it belongs to.
    groups: Vec<Vec<usize>>,
}

impl Normaliser {
    pub fn new(theory: &Theory) -> Self {
        let mut groups = vec![Vec::new(); theory.literal_count()];
        for (index, invariant) in theory.invariants.iter().enumerate() {
            if let Constraint::OneOf(literals) = invariant {
                literals.iter().for_each(|literal| groups[literal.index()].push(index));
            }
        }
        let binary = theory.laws.iter().filter(|law| law.body.len() == 1);
        let pairs = binary.flat_map(|law| [(law.body[0], !law.head), (!law.head, law.body[0])]);
        Self { fluent_count: theory.fluents.len(), excluded_pairs: pairs.collect(), groups }
    }

    fn exclude_each_other(&self, a: Literal, b: Literal) -> bool {
        let groups = |literal: Literal| self.groups.get(literal.index()).into_iter().flatten();
        a == !b
            || self.excluded_pairs.contains(&(a, b))
            || a != b && groups(a).any(|group| groups(b).any(|other| other == group))
    }

    fn conjoin(&self, left: &[Literal], right: &[Literal]) -> Option<Conjunction> {
        if left.iter().any(|&a| right.iter().any(|&b| self.exclude_each_other(a, b))) {
            return None;
        }
        let mut both = [left, right].concat();
        both.sort();
        both.dedup();
        Some(both)
    }

    pub fn normal_form(&self, formula: &Formula) -> Result<Dnf> {
        let mut literals = Vec::new();
        let mut disjunctions = Vec::new();
        for conjunct in formula.conjuncts() {
            match conjunct {
                Formula::Literal(literal) => literals.push(*literal),
                Formula::Coin(coin, side) => {
                    literals.push(Fluent::new(self.fluent_count + *coin as usize).is(*side));
                }
                Formula::And(_) => disjunctions.push(std::slice::from_ref(conjunct)),
                Formula::Or(parts) => disjunctions.push(parts),
            }
        }
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(Dnf::default());
        }
        disjunctions.into_iter().try_fold(Dnf::of(literals), |product, parts| {
            let mut sum = Dnf::default();
            for part in parts {
                sum.include(self.normal_form(part)?)?;
            }
            self.and(&product, &sum)
        })
    }

    /// The inverse of [`normal_form`](Self::normal_form), for one conjunction.
    pub fn formula(&self, conjunction: &[Literal]) -> Formula {
        Formula::and(conjunction.iter().map(|&literal| {
            match literal.fluent().index().checked_sub(self.fluent_count) {
                Some(coin) => Formula::Coin(coin as u32, literal.is_positive()),
                None => Formula::Literal(literal),
            }
        }))
    }

    pub fn and(&self, left: &Dnf, right: &Dnf) -> Result<Dnf> {
        let mut product = Dnf::default();
        for one in &left.0 {
            for both in right.0.iter().filter_map(|other| self.conjoin(one, other)) {
                product.add(both)?;
            }
        }
        Ok(product)
    }

    /// `condition`, where none of `exceptions` holds.
    pub fn unless(&self, mut condition: Dnf, exceptions: &[Conjunction]) -> Result<Dnf> {
        for exception in exceptions {
            for conjunction in std::mem::take(&mut condition).0 {
                if self.conjoin(&conjunction, exception).is_none() {
                    condition.add(conjunction)?;
                    continue;
                }
                for narrower in exception.iter().filter_map(|&l| self.conjoin(&conjunction, &[!l]))
                {
                    condition.add(narrower)?;
                }
            }
        }
        Ok(condition)
    }
}
