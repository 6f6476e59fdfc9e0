//! What one action does to one part, as a relation between the values before and after.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::bdd::{Bdd, Diagrams, Level};
use super::derived::Meanings;
use super::layout::{Layout, Part};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Atom, Flat, Fluent, Language, LawIndex, Literal};

/// A relation is kept as several conjuncts if joining two takes more than this effort. Its whole
/// diagram can be exponential even where its effect on any real belief is small.
const CLUSTER_EFFORT: u64 = 40_000;

/// Turns conditions into diagrams.
pub(super) struct Symbolic<'a> {
    pub flat: &'a Flat<'a>,
    pub layout: Layout,
    pub diagrams: Diagrams<'a>,
    pub laws: LawIndex<'a>,
    pub meanings: Meanings,
}

pub(super) struct Relation {
    pub clusters: Vec<Bdd>,
    /// The "before" levels of the fluents that may change, as a positive cube.
    pub changed: Bdd,
    /// The coins together with those fluents' "before" levels, and with their "after" levels.
    pub hidden_before: Bdd,
    pub hidden_after: Bdd,
    /// The states that have no successor for some toss.
    pub stuck: Bdd,
}

impl Symbolic<'_> {
    /// A conjunction, with certain fluents replaced by their values in `known`.
    pub fn conjunction(&mut self, atoms: &[Atom], known: &FixedBitSet) -> Result<Bdd, Stopped> {
        let mut parts = Vec::with_capacity(atoms.len());
        for &atom in atoms {
            parts.push(if let Some(alternatives) = self.flat.alternatives(atom) {
                let alternatives = alternatives.iter().map(|atoms| self.conjunction(atoms, known));
                let alternatives = alternatives.collect::<Result<_, _>>()?;
                self.diagrams.join(false, alternatives)?
            } else if atom.index() < self.flat.theory.literal_count() {
                self.meaning(Literal::new(atom.index()), known)?
            } else {
                self.diagrams.cube(self.layout.place(atom))
            });
        }
        self.diagrams.join(true, parts)
    }

    /// A literal of an uncertain fluent that is not derived, before or after the step.
    pub fn literal(&mut self, literal: Literal, after: bool) -> Bdd {
        let place = self.layout.place(literal.into());
        self.diagrams.cube(place.map(|(level, value)| (level + Level::from(after), value)))
    }

    pub fn relation(
        &mut self,
        action: ActionId,
        part: Part,
        known: &FixedBitSet,
    ) -> Result<Relation, Stopped> {
        let flat = self.flat;
        let mut causes = IndexMap::<Fluent, [Vec<Bdd>; 2], FxBuildHasher>::default();
        for (condition, literals) in flat.effects(action) {
            let ours: Vec<_> =
                literals.iter().filter(|l| self.layout.part(l.fluent()) == Some(part)).collect();
            let fires =
                if ours.is_empty() { Bdd::FALSE } else { self.conjunction(condition, known)? };
            for literal in ours.into_iter().filter(|_| fires != Bdd::FALSE) {
                causes.entry(literal.fluent()).or_default()[literal.index() & 1].push(fires);
            }
        }
        let (mut conjuncts, mut governed, mut changing) = (Vec::new(), Vec::new(), Vec::new());
        let mut stuck = Bdd::FALSE;
        for (fluent, [adds, deletes]) in causes {
            let (add, delete) =
                (self.diagrams.join(false, adds)?, self.diagrams.join(false, deletes)?);
            if flat.theory.language == Language::Ack {
                let clash = self.diagrams.and(add, delete)?;
                stuck = self.diagrams.or(stuck, clash)?;
            }
            if self.laws.governs(fluent) {
                let delete = self.diagrams.and_not(delete, add)?;
                governed.extend([(fluent.is(true), add), (fluent.is(false), delete)]);
                continue;
            }
            let [before, after] = [false, true].map(|after| self.literal(fluent.is(true), after));
            let stays = self.diagrams.and_not(before, delete)?;
            let value = self.diagrams.or(add, stays)?;
            conjuncts.push(self.diagrams.iff(after, value)?);
            changing.push(self.diagrams.level(before));
        }
        governed.retain(|&(_, fires)| fires != Bdd::FALSE);
        if !governed.is_empty() {
            let (fixpoint, levels) = self.under_laws(&governed)?;
            let after = self.diagrams.cube(levels.iter().map(|level| (level + 1, true)));
            let has_successor = self.diagrams.and_exists(fixpoint, Bdd::TRUE, after)?;
            let lacks_successor = self.diagrams.not(has_successor)?;
            stuck = self.diagrams.or(stuck, lacks_successor)?;
            conjuncts.push(fixpoint);
            changing.extend(levels);
        }
        let coins = flat
            .action(action)
            .coins
            .iter()
            .filter_map(|coin| self.layout.place(Atom::new(2 * coin)));
        let coins: Vec<_> = coins.collect();
        let levels = |shift| changing.iter().map(move |level| (level + shift, true));
        let tossed = self.diagrams.cube(coins.iter().copied());
        Ok(Relation {
            clusters: self.cluster(conjuncts)?,
            changed: self.diagrams.cube(levels(0)),
            hidden_before: self.diagrams.cube(levels(0).chain(coins.iter().copied())),
            hidden_after: self.diagrams.cube(levels(1).chain(coins.iter().copied())),
            stuck: self.diagrams.and_exists(stuck, Bdd::TRUE, tossed)?,
        })
    }

    /// Definition 2, s' = Cl(E ∪ (s ∩ s')), and the levels of the fluents that it may change.
    fn under_laws(&mut self, effects: &[(Literal, Bdd)]) -> Result<(Bdd, Vec<Level>), Stopped> {
        let local = self.laws.ramification(effects.iter().map(|&(literal, _)| literal));
        let after: Vec<_> = local.literals().map(|literal| self.literal(literal, true)).collect();
        let mut closure = Vec::with_capacity(after.len());
        for (literal, &after) in local.literals().zip(&after) {
            let before = self.literal(literal, false);
            closure.push(self.diagrams.and(before, after)?);
        }
        for (literal, fires) in
            effects.iter().filter_map(|&(l, fires)| Some((local.local(l)?, fires)))
        {
            closure[literal.index()] = self.diagrams.or(closure[literal.index()], fires)?;
        }
        // In a successor the closure is the state itself, so only a cycle of laws must be followed.
        let cycles = local.cycles();
        let mut status = Ok(());
        local.close(|_, law| {
            let mut body: Vec<_> =
                law.outside.iter().map(|&literal| self.literal(literal, false)).collect();
            body.extend(law.body.iter().map(|literal| literal.index()).map(|literal| {
                if cycles[literal] == cycles[law.head.index()] {
                    closure[literal]
                } else {
                    after[literal]
                }
            }));
            let head = &mut closure[law.head.index()];
            let fires = status.and_then(|()| self.diagrams.join(true, body));
            let grown = fires.and_then(|fires| self.diagrams.or(*head, fires));
            status = grown.map(drop);
            grown.is_ok_and(|grown| std::mem::replace(head, grown) != grown)
        });
        status?;
        let agree = after.iter().zip(&closure).map(|(&a, &derived)| self.diagrams.iff(a, derived));
        let agree = agree.collect::<Result<_, _>>()?;
        let fixpoint = self.diagrams.join(true, agree)?;
        Ok((
            fixpoint,
            after.iter().step_by(2).map(|&after| self.diagrams.level(after) - 1).collect(),
        ))
    }

    /// Joins neighbouring conjuncts, pair by pair, as long as they stay small.
    fn cluster(&mut self, mut conjuncts: Vec<Bdd>) -> Result<Vec<Bdd>, Stopped> {
        conjuncts.sort_by_key(|&conjunct| self.diagrams.level(conjunct));
        let mut clusters = Vec::new();
        while conjuncts.len() > 1 {
            for pair in std::mem::take(&mut conjuncts).chunks(2) {
                match self
                    .diagrams
                    .attempt(CLUSTER_EFFORT, |diagrams| diagrams.join(true, pair.to_vec()))?
                {
                    Some(joined) => conjuncts.push(joined),
                    None => clusters.extend(pair),
                }
            }
        }
        Ok([clusters, conjuncts].concat())
    }
}

impl Relation {
    /// The successors of `states`, none of which may be stuck.
    pub fn image(&self, diagrams: &mut Diagrams, states: Bdd) -> Result<Bdd, Stopped> {
        let after = self.through(diagrams, states, self.hidden_before)?;
        diagrams.shifted_back(after)
    }

    /// The states that have successors, all of them in `states`.
    pub fn strong_preimage(&self, diagrams: &mut Diagrams, states: Bdd) -> Result<Bdd, Stopped> {
        let outside = diagrams.not(states)?;
        let outside = diagrams.shifted_forward(outside, self.changed)?;
        let may_leave = self.through(diagrams, outside, self.hidden_after)?;
        let unsafe_states = diagrams.or(may_leave, self.stuck)?;
        diagrams.not(unsafe_states)
    }

    /// `set` joined with the relation, with the levels of `hidden` quantified away.
    pub fn through(&self, diagrams: &mut Diagrams, set: Bdd, hidden: Bdd) -> Result<Bdd, Stopped> {
        let (&last, others) = self.clusters.split_last().unwrap_or((&Bdd::TRUE, &[]));
        let joined = others.iter().try_fold(set, |set, &cluster| diagrams.and(set, cluster))?;
        diagrams.and_exists(joined, last, hidden)
    }
}
