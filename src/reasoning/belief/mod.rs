//! Exact beliefs: sets of states, as products of independent parts.
//!
//! Certain fluents are plain bits, and each part of the uncertain ones is a decision diagram. The
//! literals that a belief entails are kept beside them as an a-state, which is all that most
//! questions need. That includes the derived fluents, which are in no diagram. Beliefs are
//! interned, and what a step does to a part is computed once.

mod bdd;
mod condition;
mod derived;
mod layout;
mod relation;
mod step;
mod survey;
mod witness;

pub(crate) use bdd::{Bdd, Diagrams, Level};
pub(crate) use condition::Condition;
pub(crate) use layout::variable_order;
pub(crate) use step::Outcome;

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::meter::{Meter, Stopped};
use crate::model::theory::{Atom, Constraint, Flat, Fluent, Formula, LawIndex, Literal};
use derived::Meanings;
use layout::{Layout, Part};
use relation::Symbolic;
use step::Transitions;
use survey::{Survey, Surveys};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BeliefId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Belief {
    /// The literals that hold in every state.
    known: FixedBitSet,
    parts: Box<[Bdd]>,
}

pub(crate) struct Beliefs<'a> {
    pub flat: &'a Flat<'a>,
    pub meter: &'a Meter<'a>,
    symbolic: Symbolic<'a>,
    transitions: Transitions,
    beliefs: IndexSet<Belief, FxBuildHasher>,
    surveys: Surveys,
    /// A set of states, and those of them that have kept it from meeting some condition.
    spoilers: (Bdd, Vec<FixedBitSet>),
}

impl BeliefId {
    pub const INITIAL: Self = Self(0);

    /// Beliefs are numbered from 0, as they are first met.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<'a> Beliefs<'a> {
    /// The theory must have an initial world.
    pub fn new(flat: &'a Flat<'a>, meter: &'a Meter<'a>) -> Result<Self, Stopped> {
        Self::laid_out(flat, false, meter)
    }

    /// With `joint_readings`, all that one action observes is in one part, so that
    /// [`Beliefs::without`] can take a whole reading. Parts may then be larger.
    pub fn laid_out(
        flat: &'a Flat<'a>,
        joint_readings: bool,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Stopped> {
        meter.spend(100 * flat.size())?;
        let layout = Layout::new(flat, joint_readings);
        let laws = LawIndex::new(flat.theory);
        let transitions = Transitions::new(flat, &layout, &laws.definitions);
        let meanings = Meanings::new(&layout, &laws.definitions);
        let symbolic = Symbolic { flat, layout, diagrams: Diagrams::new(meter), laws, meanings };
        let (beliefs, surveys, spoilers) =
            (IndexSet::default(), Surveys::new(), (Bdd::FALSE, Vec::new()));
        let mut this = Self { flat, meter, symbolic, transitions, beliefs, surveys, spoilers };
        let initial = this.initial_belief()?;
        this.intern(initial)?;
        Ok(this)
    }

    fn initial_belief(&mut self) -> Result<Belief, Stopped> {
        let theory = self.flat.theory;
        let mut known = FixedBitSet::with_capacity(theory.literal_count());
        known.extend(theory.initially.iter().map(|literal| literal.index()));
        let mut conjuncts = vec![Vec::new(); self.symbolic.layout.parts.len()];
        let facts = theory
            .initially
            .iter()
            .filter(|l| !self.is_certain(l.fluent()))
            .map(|&l| Formula::Literal(l));
        let laws = theory.laws.iter().map(|law| Formula::or(law.clause().map(Formula::Literal)));
        let implicit: Vec<_> = facts.chain(laws).map(Constraint::Holds).collect();
        for constraint in theory.constraints.iter().chain(&implicit) {
            if let Some(part) =
                constraint.literals().iter().find_map(|l| self.symbolic.layout.part(l.fluent()))
            {
                conjuncts[part.index()].push(self.constraint(constraint, &known)?);
            }
        }
        let mut belief = Belief { known, parts: vec![Bdd::TRUE; conjuncts.len()].into() };
        for (index, conjuncts) in conjuncts.into_iter().enumerate() {
            let states = self.symbolic.diagrams.join(true, conjuncts)?;
            self.set_part(&mut belief, index, states)?;
        }
        self.symbolic.note_what_never_changes(&belief.parts)?;
        Ok(belief)
    }

    fn constraint(&mut self, constraint: &Constraint, known: &FixedBitSet) -> Result<Bdd, Stopped> {
        let literals = match constraint {
            Constraint::Holds(formula) => return self.symbolic.formula(formula, known),
            Constraint::OneOf(literals) => literals,
        };
        let mut values: Vec<_> =
            literals.iter().filter_map(|&l| self.symbolic.layout.place(l.into())).collect();
        values.sort_unstable();
        // A certain literal that holds, or a fluent listed with its negation, is the one.
        let both = values.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].0);
        if both.is_none()
            && !literals.iter().any(|l| self.is_certain(l.fluent()) && known[l.index()])
        {
            return Ok(self.symbolic.diagrams.exactly_one(values));
        }
        let others = values.into_iter().filter(|&(level, _)| Some(level) != both);
        Ok(self.symbolic.diagrams.cube(others.map(|(level, value)| (level, !value))))
    }

    fn get(&self, id: BeliefId) -> &Belief {
        &self.beliefs[id.0 as usize]
    }

    /// Effort is charged by the byte, so that a search cannot outrun the memory of a short run.
    fn intern(&mut self, mut belief: Belief) -> Result<BeliefId, Stopped> {
        self.derive(&mut belief)?;
        self.meter.spend(100 + belief.known.len() / 8 + size_of_val(&belief.parts[..]))?;
        Ok(BeliefId(self.beliefs.insert_full(belief).0 as u32))
    }

    fn survey(&mut self, states: Bdd) -> Result<Rc<Survey>, Stopped> {
        self.surveys.take(&self.symbolic.diagrams, states, self.meter)
    }

    fn set_part(&mut self, belief: &mut Belief, part: usize, states: Bdd) -> Result<(), Stopped> {
        if std::mem::replace(&mut belief.parts[part], states) != states {
            let survey = self.survey(states)?;
            let layout = &self.symbolic.layout;
            self.meter.spend(layout.parts[part].len())?;
            for fluent in &layout.parts[part] {
                belief.known.remove(fluent.is(true).index());
                belief.known.remove(fluent.is(false).index());
            }
            belief.known.extend(survey.forced.iter().map(|&value| layout.literal(value).index()));
        }
        Ok(())
    }

    /// Whether the fluent is known in every belief.
    pub fn is_certain(&self, fluent: Fluent) -> bool {
        self.symbolic.layout.part(fluent).is_none()
    }

    /// Whether the two fluents are uncertain and may depend on each other.
    pub fn are_tied(&self, a: Fluent, b: Fluent) -> bool {
        !self.is_certain(a) && self.symbolic.layout.part(a) == self.symbolic.layout.part(b)
    }

    /// Whether the fluent has the same value in every state of the belief.
    pub fn knows_whether(&self, id: BeliefId, fluent: Fluent) -> bool {
        self.known(id)[fluent.is(true).index()] || self.known(id)[fluent.is(false).index()]
    }

    /// The literals that hold in every state of the belief.
    pub fn known(&self, id: BeliefId) -> &FixedBitSet {
        &self.get(id).known
    }

    /// The binary logarithm of the number of states, plus a constant.
    pub fn log_size(&self, id: BeliefId) -> f32 {
        let survey = |states| self.surveys.taken.get(states);
        self.get(id).parts.iter().filter_map(survey).map(|survey| survey.log_density).sum()
    }

    /// The part that a literal or gate speaks of, if any, and the states in which it holds.
    fn meaning(&mut self, id: BeliefId, atom: Atom) -> Result<(Option<Part>, Bdd), Stopped> {
        let mut part = None;
        let layout = &self.symbolic.layout;
        self.flat.for_each_variable(&[atom], &mut |fluent| {
            part = part.or(layout.part(Fluent::new(fluent)))
        });
        Ok((part, self.symbolic.conjunction(&[atom], &self.beliefs[id.0 as usize].known)?))
    }

    /// Whether all the atoms hold in every state.
    #[inline]
    pub fn entails(&mut self, id: BeliefId, atoms: &[Atom]) -> Result<bool, Stopped> {
        for &atom in atoms {
            let holds = match self.flat.alternatives(atom) {
                None => self.known(id)[atom.index()],
                Some(_) => {
                    let (part, meaning) = self.meaning(id, atom)?;
                    let states = part.map_or(Bdd::TRUE, |part| self.get(id).parts[part.index()]);
                    self.symbolic.diagrams.implies(states, meaning)?
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn is_goal(&mut self, id: BeliefId) -> Result<bool, Stopped> {
        self.entails(id, &self.flat.goal)
    }

    /// Whether some state has all the literals.
    pub fn allows(&mut self, id: BeliefId, literals: &[Literal]) -> Result<bool, Stopped> {
        if literals.iter().any(|&literal| self.known(id)[(!literal).index()]) {
            return Ok(false);
        }
        let mut parts = self.get(id).parts.clone();
        for &literal in literals {
            if !self.narrow(id, &mut parts, literal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Keeps the states with `literal`, unless there are none.
    fn narrow(
        &mut self,
        id: BeliefId,
        parts: &mut [Bdd],
        literal: Literal,
    ) -> Result<bool, Stopped> {
        let Some(part) = self.symbolic.layout.part(literal.fluent()) else { return Ok(true) };
        let literal = self.symbolic.meaning(literal, &self.beliefs[id.0 as usize].known)?;
        let states = self.symbolic.diagrams.and(parts[part.index()], literal)?;
        if states != Bdd::FALSE {
            parts[part.index()] = states;
        }
        Ok(states != Bdd::FALSE)
    }
}
