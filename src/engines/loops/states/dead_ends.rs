//! States from which no plan exists, generalised to partial states.
//!
//! Each is regressed through the outcomes that lead into it, which tells the heuristic where an
//! action is forbidden. All this holds of reachable states only.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::mutexes::Mutexes;
use super::outcomes::Outcome;
use super::partial::Partial;
use super::relaxation::Relaxation;
use super::space::{Space, State, has};
use crate::base::error::Result;
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Fluent, Formula, Literal};

/// One of more literals than this is nearly always within easy reach of a relaxed plan.
const LONGEST_CLAUSE: usize = 64;
/// Past this many clauses for one action, more cost more than they tell.
const MOST_CLAUSES: usize = 32;

/// The states of a failed search are generalised if that tries no more pairs of a state and an
/// action than this, and leaves no more partial states than that.
const MOST_TRIES: usize = 4_000_000;
const MOST_PROJECTIONS: usize = 256;

const WORD: usize = usize::BITS as usize;

/// A partial state, as the words of a state that it has bits of.
struct Pattern(Vec<Word>);

struct Word {
    position: usize,
    mask: usize,
    bits: usize,
}

impl Pattern {
    fn new(literals: &[Literal]) -> Self {
        let mut literals = literals.to_vec();
        literals.sort_unstable();
        let position = |literal: &Literal| literal.fluent().index() / WORD;
        let bit = |literal: &Literal| 1usize << (literal.fluent().index() % WORD);
        let word = |chunk: &[Literal]| Word {
            position: position(&chunk[0]),
            mask: chunk.iter().map(bit).sum(),
            bits: chunk.iter().filter(|literal| literal.is_positive()).map(bit).sum(),
        };
        Self(literals.chunk_by(|a, b| position(a) == position(b)).map(word).collect())
    }

    /// The word that fails moves to the front, since the next state is much like this one.
    fn matches(&mut self, state: &[usize]) -> bool {
        let failing = self.0.iter().position(|word| state[word.position] & word.mask != word.bits);
        failing.inspect(|&index| self.0.swap(0, index)).is_none()
    }

    fn fluents(&self) -> impl Iterator<Item = Fluent> {
        self.0.iter().flat_map(|word| {
            let bits = (0..WORD).filter(|bit| word.mask >> bit & 1 == 1);
            bits.map(|bit| Fluent::new(word.position * WORD + bit))
        })
    }
}

pub(super) struct DeadEnds<'a> {
    space: &'a Space<'a>,
    patterns: Vec<Pattern>,
    whole: FxHashSet<State>,
    /// Found with the first dead end, since many tasks have none.
    mutexes: Option<Mutexes>,
    /// For an action, sorted lists of literals of each of which one must hold for it to be safe.
    clauses: FxHashMap<ActionId, Vec<Vec<Literal>>>,
    /// How many clauses the heuristic has been given.
    pub lessons: usize,
}

impl<'a> DeadEnds<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let (patterns, whole, clauses) = Default::default();
        Self { space, patterns, whole, mutexes: None, clauses, lessons: 0 }
    }

    pub fn count(&self) -> usize {
        self.patterns.len() + self.whole.len()
    }

    pub fn contain(&mut self, state: &State) -> Result<bool, Stopped> {
        self.space.meter.spend(self.patterns.len())?;
        Ok(self.pattern_of(state).is_some() || self.whole.contains(state))
    }

    fn pattern_of(&mut self, state: &State) -> Option<usize> {
        self.patterns.iter_mut().position(|pattern| pattern.matches(state.as_slice()))
    }

    /// Every reachable state with these literals is a dead end.
    pub fn add(
        &mut self,
        literals: &[Literal],
        relaxation: &mut Relaxation,
    ) -> Result<(), Stopped> {
        let space = self.space;
        self.patterns.push(Pattern::new(literals));
        let mutexes = match &mut self.mutexes {
            Some(mutexes) => mutexes,
            empty => empty.insert(Mutexes::find(space)?),
        };
        let dead = Dead::new(space, literals);
        let mut beside = FixedBitSet::new();
        for &action in space.usable.iter().filter(|&&id| space.theory.action(id).coins > 0) {
            space.meter.spend(10)?;
            for outcome in
                space.outcomes(action).iter().filter(|outcome| dead.is_entered_by(outcome))
            {
                space.meter.spend(30 + space.theory.fluents.len() / 64)?;
                mutexes.beside(space.needs(action), &mut beside);
                let Some(clause) = dead.escapes(space, action, outcome, &mut beside) else {
                    continue;
                };
                let known = self.clauses.entry(action).or_default();
                let implies = |old: &Vec<_>| old.iter().all(|l| clause.binary_search(l).is_ok());
                let is_news =
                    !known.iter().any(implies) && (known.len() < MOST_CLAUSES || clause.len() < 2);
                if is_news && relaxation.require(action, &clause) {
                    known.push(clause);
                    self.lessons += 1;
                }
            }
        }
        Ok(())
    }

    /// Adds states that lack the goal, and in which every action may lead to a dead end or leads
    /// only to others of them. Where it can, it keeps only the fluents that make this so.
    pub fn add_closed(
        &mut self,
        mut states: Vec<State>,
        relaxation: &mut Relaxation,
    ) -> Result<()> {
        states.retain(|state| self.pattern_of(state).is_none());
        let projections = self.what_matters(&states)?.map(|matters| {
            let project = |state: &State| state & &matters;
            (states.iter().map(project).collect::<IndexSet<_, FxBuildHasher>>(), matters)
        });
        let Some((projections, matters)) = projections.filter(|p| p.0.len() <= MOST_PROJECTIONS)
        else {
            self.whole.extend(states);
            return Ok(());
        };
        for state in projections {
            let literals: Vec<_> = matters.ones().map(|f| Fluent::new(f).is(state[f])).collect();
            self.add(&literals, relaxation)?;
        }
        Ok(())
    }

    fn what_matters(&mut self, states: &[State]) -> Result<Option<FixedBitSet>> {
        let space = self.space;
        if states.len() * space.usable.len() > MOST_TRIES {
            return Ok(None);
        }
        let mut demand = vec![0u32; space.theory.literal_count()];
        space.usable.iter().flat_map(|&a| space.needs(a)).for_each(|l| demand[l.index()] += 1);
        let mut matters = Partial::new(space);
        for state in states {
            space.meter.spend(10 * space.usable.len())?;
            matters.justify(space, state, &space.theory.goal);
            for &action in &space.usable {
                let lacking = space.needs(action).iter().filter(|&&literal| !has(state, literal));
                let worth = |l: &&Literal| (matters.fluents[l.fluent().index()], demand[l.index()]);
                if let Some(&literal) = lacking.max_by_key(worth) {
                    matters.justify(space, state, &Formula::Literal(literal));
                } else if !space.applies(state, action) {
                    matters.justify(space, state, &space.theory.action(action).precondition);
                } else if !self.explain_step(state, action, &mut matters)? {
                    return Ok(None);
                }
            }
        }
        Ok(Some(matters.fluents))
    }

    /// Adds what makes the action turn out as it does. Fails if it takes a whole state to say so.
    fn explain_step(
        &mut self,
        state: &State,
        action: ActionId,
        matters: &mut Partial,
    ) -> Result<bool> {
        matters.determine(self.space, state, action);
        let successors = self.space.successors(state, action)?;
        self.space.meter.spend(successors.len() * self.patterns.len())?;
        if let Some(index) = successors.iter().find_map(|next| self.pattern_of(&next.state)) {
            self.patterns[index].fluents().for_each(|fluent| matters.pin(state, fluent));
            return Ok(true);
        }
        Ok(!successors.iter().any(|next| self.whole.contains(&next.state)))
    }
}

/// A dead partial state, in the form that regression wants.
struct Dead {
    positive: Vec<Literal>,
    /// The fluents that are false in it, and all that it has.
    negative: FixedBitSet,
    fluents: FixedBitSet,
}

impl Dead {
    fn new(space: &Space, literals: &[Literal]) -> Self {
        let mut fluents = FixedBitSet::with_capacity(space.theory.fluents.len());
        fluents.extend(literals.iter().map(|literal| literal.fluent().index()));
        let positive: Vec<_> = literals.iter().copied().filter(|l| l.is_positive()).collect();
        let mut negative = fluents.clone();
        positive.iter().for_each(|literal| negative.remove(literal.fluent().index()));
        Self { positive, negative, fluents }
    }

    /// Whether the outcome brings about some of it, and cannot undo any.
    fn is_entered_by(&self, outcome: &Outcome) -> bool {
        let touches = |literal: &&Literal| self.fluents[literal.fluent().index()];
        let ours = |l: &Literal| l.fluent().is(!self.negative[l.fluent().index()]);
        let mut touched = outcome.literals.iter().filter(touches).peekable();
        touched.peek().is_some()
            && touched.all(|literal| outcome.settles(ours(literal)) == Some(true))
            && !outcome.conditional.iter().flat_map(|e| &e.literals).any(|l| touches(&l))
    }

    /// The literals of which one must hold before the outcome for it not to end here. `None` if one
    /// always does, or they are too many. `beside` has the fluents that the precondition allows.
    fn escapes(
        &self,
        space: &Space,
        action: ActionId,
        outcome: &Outcome,
        beside: &mut FixedBitSet,
    ) -> Option<Vec<Literal>> {
        let needs = space.needs(action);
        let kept =
            self.positive.iter().filter(|&&l| outcome.settles(l).is_none() && !needs.contains(&l));
        if space.ramifies(action) || kept.clone().any(|literal| !beside[literal.fluent().index()]) {
            return None;
        }
        beside.intersect_with(&self.negative);
        outcome.literals.iter().for_each(|literal| beside.remove(literal.fluent().index()));
        let lacking = beside.ones().map(|fluent| Fluent::new(fluent).is(true));
        let mut clause: Vec<_> =
            kept.map(|&l| !l).chain(lacking).take(LONGEST_CLAUSE + 1).collect();
        clause.sort_unstable();
        (clause.len() <= LONGEST_CLAUSE && !clause.iter().any(|l| needs.contains(l)))
            .then_some(clause)
    }
}
