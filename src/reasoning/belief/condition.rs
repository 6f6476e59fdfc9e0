//! What a finished subplan needs, by regression.
//!
//! A subplan is built for one belief but usually works in many. Its condition keeps only the
//! certain literals that it reads and, for each part, the weakest precondition. Any belief that
//! meets the condition can be closed by an edge to the subplan.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::bdd::Bdd;
use super::layout::Part;
use super::step::Touch;
use super::{BeliefId, Beliefs};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Atom, Fluent, Language, Literal};

/// The effort after which a weakest precondition is given up for the belief at hand. Where hidden
/// fluents condition many effects, it is large and mostly describes states that never occur.
const PREIMAGE_EFFORT: u64 = 200_000;

#[derive(Clone, Default)]
pub(crate) struct Condition {
    /// All the literals that it implies, those of certain fluents first.
    pub literals: Vec<Literal>,
    /// What it asks of each part beyond those literals.
    residue: Vec<(Part, Bdd)>,
    /// All that it asks of each part.
    parts: BTreeMap<Part, Bdd>,
}

/// A condition while it is put together.
#[derive(Default)]
struct Draft {
    /// The certain fluents that must be as they are in the belief at hand.
    pinned: BTreeSet<Fluent>,
    parts: BTreeMap<Part, Bdd>,
}

impl Beliefs<'_> {
    pub fn meets(&mut self, id: BeliefId, condition: &Condition) -> Result<bool, Stopped> {
        let known = self.known(id);
        Ok(condition.literals.iter().all(|l| known[l.index()])
            && self.meets_residue(id, condition)?)
    }

    /// Whether nothing but some literals stand between the belief and the condition.
    pub fn meets_residue(&mut self, id: BeliefId, condition: &Condition) -> Result<bool, Stopped> {
        for &(part, needed) in &condition.residue {
            let states = self.get(id).parts[part.index()];
            if self.spoilers.0 != states {
                self.spoilers = (states, Vec::new());
            }
            self.meter.spend(10 + 30 * self.spoilers.1.len())?;
            // A belief is held against many conditions in a row, and most fail for the same few states.
            let diagrams = &mut self.symbolic.diagrams;
            if !self.spoilers.1.iter().all(|state| diagrams.accepts(needed, state)) {
                return Ok(false);
            }
            if !diagrams.implies(states, needed)? {
                self.spoilers.1.push(diagrams.outside(states, needed)?);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The condition for stopping, from a belief that has the goal.
    pub fn goal_condition(&mut self, id: BeliefId) -> Result<Condition, Stopped> {
        let mut draft = Draft::default();
        self.require(&mut draft, id, &self.flat.goal)?;
        self.finish(draft, id)
    }

    /// The condition for taking `action` and then the branch whose literals are observed.
    /// The belief `id` must be one in which that works.
    pub fn regress(
        &mut self,
        id: BeliefId,
        action: ActionId,
        branches: &[(&[Literal], &Condition)],
    ) -> Result<Condition, Stopped> {
        let mut draft = Draft::default();
        // What an observed derived fluent means depends on the certain fluents after the action.
        let observed = branches.iter().flat_map(|(observed, _)| *observed).map(|l| l.fluent());
        let support = self.symbolic.laws.definitions.support(observed);
        draft.pinned.extend(support.into_iter().filter(|&fluent| self.is_certain(fluent)));
        let after = match draft.pinned.is_empty() {
            true => None,
            false => {
                let mut after = self.certain_step(id, action).0;
                self.derive_certain(&mut after)?;
                Some(after)
            }
        };
        for &(observed, condition) in branches {
            draft.pinned.extend(
                condition.literals.iter().map(|l| l.fluent()).filter(|&f| self.is_certain(f)),
            );
            for (&part, &needed) in &condition.parts {
                let layout = &self.symbolic.layout;
                let here = observed.iter().filter(|l| layout.part(l.fluent()) == Some(part));
                let here: Vec<_> = here.map(|&literal| Atom::from(literal)).collect();
                let known = &after.as_ref().unwrap_or(&self.beliefs[id.0 as usize]).known;
                let seen = self.symbolic.conjunction(&here, known)?;
                let fails = self.symbolic.diagrams.and_not(seen, needed)?;
                let all = draft.parts.entry(part).or_insert(Bdd::TRUE);
                *all = self.symbolic.diagrams.and_not(*all, fails)?;
            }
        }
        self.regress_certain(&mut draft, id, action);
        for touch in Rc::clone(&self.transitions.touches[action.index()]).iter() {
            self.regress_part(&mut draft, id, action, touch)?;
        }
        self.require(&mut draft, id, &self.flat.action(action).precondition)?;
        self.finish(draft, id)
    }

    fn regress_certain(&self, draft: &mut Draft, id: BeliefId, action: ActionId) {
        let (theory, known) = (self.flat.theory, self.known(id));
        let (mut set, mut read) = (Vec::new(), Vec::new());
        for &index in &self.transitions.certain_effects[action.index()] {
            let effect = &theory.action(action).effects[index];
            let fluents = effect.literals.iter().map(|literal| literal.fluent());
            // In A_K^c even an effect that nothing needs could clash with another.
            if theory.language == Language::Ack
                || fluents.clone().any(|f| draft.pinned.contains(&f))
            {
                effect.condition.for_each_literal(|literal| read.push(literal.fluent()));
                if effect.condition.holds(&|literal| known[literal.index()], &|_| false) {
                    set.extend(fluents);
                }
            }
        }
        set.iter().for_each(|fluent| _ = draft.pinned.remove(fluent));
        draft.pinned.extend(read);
    }

    fn regress_part(
        &mut self,
        draft: &mut Draft,
        id: BeliefId,
        action: ActionId,
        touch: &Touch,
    ) -> Result<(), Stopped> {
        let theory = self.flat.theory;
        let needed = draft.parts.get(&touch.part).copied().unwrap_or(Bdd::TRUE);
        if needed == Bdd::TRUE && theory.language == Language::Pddl && theory.laws.is_empty() {
            return Ok(());
        }
        let (_, relation) = self.relation(id, action, touch)?;
        let weakest = self
            .symbolic
            .diagrams
            .attempt(PREIMAGE_EFFORT, |diagrams| relation.strong_preimage(diagrams, needed))?;
        draft.parts.insert(touch.part, weakest.unwrap_or(self.get(id).parts[touch.part.index()]));
        draft.pinned.extend(&touch.reads);
        Ok(())
    }

    fn require(&mut self, draft: &mut Draft, id: BeliefId, atoms: &[Atom]) -> Result<(), Stopped> {
        let mut read = Vec::new();
        for &atom in atoms {
            self.flat.for_each_variable(&[atom], &mut |fluent| read.push(Fluent::new(fluent)));
            if let (Some(part), meaning) = self.meaning(id, atom)? {
                let all = draft.parts.entry(part).or_insert(Bdd::TRUE);
                *all = self.symbolic.diagrams.and(*all, meaning)?;
            }
        }
        draft.pinned.extend(read.iter().filter(|&&fluent| self.is_certain(fluent)));
        let support = self.symbolic.laws.definitions.support(read);
        draft.pinned.extend(support.into_iter().filter(|&fluent| self.is_certain(fluent)));
        Ok(())
    }

    fn finish(&mut self, mut draft: Draft, id: BeliefId) -> Result<Condition, Stopped> {
        // Only effects can be regressed, so a derived fluent gives way to those that it reads.
        let definitions = &self.symbolic.laws.definitions;
        draft.pinned.extend(definitions.support(draft.pinned.iter().copied()));
        draft.pinned.retain(|&fluent| definitions.stratum(fluent).is_none());
        let known = self.known(id);
        let mut literals: Vec<_> =
            draft.pinned.iter().map(|f| f.is(known[f.is(true).index()])).collect();
        let mut residue = Vec::new();
        draft.parts.retain(|_, needed| *needed != Bdd::TRUE);
        for (&part, &needed) in &draft.parts {
            let survey = self.survey(needed)?;
            literals.extend(survey.forced.iter().map(|&value| self.symbolic.layout.literal(value)));
            let forced =
                self.symbolic.diagrams.cube(survey.forced.iter().map(|&(level, _)| (level, true)));
            let rest = self.symbolic.diagrams.and_exists(needed, Bdd::TRUE, forced)?;
            residue.extend((rest != Bdd::TRUE).then_some((part, rest)));
        }
        Ok(Condition { literals, residue, parts: draft.parts })
    }
}
