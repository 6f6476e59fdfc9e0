//! From one exact belief to the next.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::layout::{Layout, Part};
use super::relation::Relation;
use super::{Belief, BeliefId, Beliefs};
use crate::base::error::{Error, Result};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Dependencies, Flat, Fluent, Language, Literal};

/// One thing that an action may observe, and the belief afterwards.
#[derive(Clone)]
pub(crate) struct Outcome {
    /// Only what was not known before. Any state matches exactly one outcome of a step.
    pub observed: Vec<Literal>,
    pub belief: BeliefId,
}

/// A part that an action may change, and the certain fluents on which the change depends.
pub(super) struct Touch {
    pub part: Part,
    pub reads: Vec<Fluent>,
}

pub(super) struct Transitions {
    pub touches: Vec<Rc<[Touch]>>,
    /// For each action, the positions of its effects that change certain fluents.
    pub certain_effects: Vec<Vec<usize>>,
    /// By action, part and the values of what it reads: a position in `relations`.
    numbers: FxHashMap<(ActionId, Part, Vec<bool>), usize>,
    relations: Vec<Rc<Relation>>,
    images: FxHashMap<(usize, Bdd), Option<Bdd>>,
    /// A belief where a fluent is true, and where it is false.
    halves: FxHashMap<(BeliefId, Fluent), [BeliefId; 2]>,
}

impl Transitions {
    pub fn new(flat: &Flat, layout: &Layout, definitions: &Dependencies) -> Self {
        let (mut touches, mut certain_effects) = (Vec::new(), Vec::new());
        for action in &flat.theory.actions {
            let mut reads = std::collections::BTreeMap::<_, Vec<_>>::new();
            let mut certain = Vec::new();
            for (index, effect) in action.effects.iter().enumerate() {
                let read = effect.condition.literals().into_iter().map(Literal::fluent);
                let mut read: Vec<_> = read.collect();
                read.extend(definitions.support(read.iter().copied()));
                read.retain(|&fluent| layout.part(fluent).is_none());
                for literal in &effect.literals {
                    match layout.part(literal.fluent()) {
                        Some(part) => reads.entry(part).or_default().extend(&read),
                        None => certain.push(index),
                    }
                }
            }
            let touch = |(part, mut reads): (_, Vec<_>)| {
                reads.sort_unstable();
                reads.dedup();
                Touch { part, reads }
            };
            touches.push(reads.into_iter().map(touch).collect());
            certain.dedup();
            certain_effects.push(certain);
        }
        let (numbers, relations, images, halves) = Default::default();
        Self { touches, certain_effects, numbers, relations, images, halves }
    }
}

impl Beliefs<'_> {
    pub fn is_executable(&mut self, id: BeliefId, action: ActionId) -> Result<bool, Stopped> {
        self.entails(id, &self.flat.action(action).precondition)
    }

    /// The belief after the action's effects, or `None` if it is not applicable.
    pub fn progress(&mut self, id: BeliefId, action: ActionId) -> Result<Option<BeliefId>> {
        if !self.is_executable(id, action)? {
            return Ok(None);
        }
        if self.flat.theory.action(action).effects.is_empty() {
            return Ok(Some(id));
        }
        let (mut after, clashes) = self.certain_step(id, action);
        if clashes && self.flat.theory.language == Language::Ack {
            return self.no_successor(action);
        }
        for touch in Rc::clone(&self.transitions.touches[action.index()]).iter() {
            let Some(states) = self.image(id, action, touch)? else {
                return self.no_successor(action);
            };
            self.set_part(&mut after, touch.part.index(), states)?;
        }
        Ok(Some(self.intern(after)?))
    }

    /// The belief with the action's effects on certain fluents alone, and whether those clash.
    pub(super) fn certain_step(&self, id: BeliefId, action: ActionId) -> (Belief, bool) {
        let effects = &self.flat.theory.action(action).effects;
        let mut after = self.get(id).clone();
        let known = self.known(id);
        let firing =
            self.transitions.certain_effects[action.index()].iter().map(|&index| &effects[index]);
        let firing =
            firing.filter(|effect| effect.condition.holds(&|l| known[l.index()], &|_| false));
        let caused =
            firing.flat_map(|effect| &effect.literals).filter(|l| self.is_certain(l.fluent()));
        for positive in [false, true] {
            for &literal in caused.clone().filter(|literal| literal.is_positive() == positive) {
                after.known.insert(literal.index());
                after.known.remove((!literal).index());
            }
        }
        let clashes = caused.clone().any(|literal| !after.known[literal.index()]);
        (after, clashes)
    }

    fn no_successor(&self, action: ActionId) -> Result<Option<BeliefId>> {
        let theory = self.flat.theory;
        match theory.language {
            Language::Pddl => Ok(None),
            Language::Ack => Err(Error::input(format!(
                "the theory is inconsistent: {} is executable in a reachable state, but has no next state there",
                theory.action(action).name
            ))),
        }
    }

    fn image(
        &mut self,
        id: BeliefId,
        action: ActionId,
        touch: &Touch,
    ) -> Result<Option<Bdd>, Stopped> {
        let (number, relation) = self.relation(id, action, touch)?;
        let states = self.get(id).parts[touch.part.index()];
        if let Some(&image) = self.transitions.images.get(&(number, states)) {
            return Ok(image);
        }
        let sticks = self.symbolic.diagrams.and(states, relation.stuck)? != Bdd::FALSE;
        let image =
            if sticks { None } else { Some(relation.image(&mut self.symbolic.diagrams, states)?) };
        self.transitions.images.insert((number, states), image);
        Ok(image)
    }

    pub(super) fn relation(
        &mut self,
        id: BeliefId,
        action: ActionId,
        touch: &Touch,
    ) -> Result<(usize, Rc<Relation>), Stopped> {
        let known = &self.beliefs[id.0 as usize].known;
        let key =
            (action, touch.part, touch.reads.iter().map(|f| known[f.is(true).index()]).collect());
        let Transitions { numbers, relations, .. } = &mut self.transitions;
        let number = match numbers.get(&key) {
            Some(&number) => number,
            None => {
                relations.push(Rc::new(self.symbolic.relation(action, touch.part, known)?));
                *numbers.entry(key).or_insert(relations.len() - 1)
            }
        };
        Ok((number, Rc::clone(&relations[number])))
    }

    /// Everything that may come of the action; nothing if it is not applicable.
    pub fn outcomes(&mut self, id: BeliefId, action: ActionId) -> Result<Vec<Outcome>> {
        let Some(belief) = self.progress(id, action)? else { return Ok(Vec::new()) };
        let mut outcomes = vec![Outcome { observed: Vec::new(), belief }];
        for &fluent in &self.flat.theory.action(action).observes {
            for outcome in std::mem::take(&mut outcomes) {
                match self.split(&outcome, fluent)? {
                    Some(halves) => outcomes.extend(halves),
                    None => outcomes.push(outcome),
                }
            }
        }
        Ok(outcomes)
    }

    /// The outcome with the fluent seen true and seen false, unless its value is known.
    pub fn split(
        &mut self,
        outcome: &Outcome,
        fluent: Fluent,
    ) -> Result<Option<[Outcome; 2]>, Stopped> {
        if self.knows_whether(outcome.belief, fluent) {
            return Ok(None);
        }
        let literals = [fluent.is(true), fluent.is(false)];
        let halves = match self.transitions.halves.get(&(outcome.belief, fluent)) {
            Some(&halves) => halves,
            None => {
                let [with, without] = literals.map(|l| self.without(outcome.belief, &[!l]));
                let halves = [with?, without?];
                *self.transitions.halves.entry((outcome.belief, fluent)).or_insert(halves)
            }
        };
        Ok(Some([0, 1].map(|half| Outcome {
            observed: [&outcome.observed[..], &[literals[half]]].concat(),
            belief: halves[half],
        })))
    }

    /// The states that lack one of the literals, which must be of one part and not all known.
    pub fn without(&mut self, id: BeliefId, literals: &[Literal]) -> Result<BeliefId, Stopped> {
        let mut belief = self.get(id).clone();
        let layout = &self.symbolic.layout;
        let part = layout.part(literals[0].fluent()).expect("an open fluent is uncertain");
        assert!(literals.iter().all(|literal| layout.part(literal.fluent()) == Some(part)));
        let atoms: Vec<_> = literals.iter().map(|&literal| literal.into()).collect();
        let seen = self.symbolic.conjunction(&atoms, &belief.known)?;
        let states = self.symbolic.diagrams.and_not(belief.parts[part.index()], seen)?;
        self.set_part(&mut belief, part.index(), states)?;
        self.intern(belief)
    }
}
