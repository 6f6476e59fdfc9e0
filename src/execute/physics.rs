//! What an action does to one fully known state.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use crate::model::theory::{Action, ActionId, Fluent, Formula, Language, Literal, Theory};
use crate::reasoning::circuit::{Circuit, Dynamics, Flow, Incremental, Signal};

/// The numbers of the true fluents, derived ones included.
pub(super) type State = FixedBitSet;

/// Up to this many coins every toss is tried, and beyond it as many tosses as these give.
const COINS_TRIED_FULLY: u32 = 6;
/// Static laws may allow exponentially many successors, of which this many are listed.
const MOST_RAMIFICATIONS: usize = 64;
/// The scratch circuit starts afresh at this size.
const MOST_GATES: usize = 100_000;

pub(super) fn holds(state: &State, literal: Literal) -> bool {
    state[literal.fluent().index()] == literal.is_positive()
}

pub(super) fn satisfies(state: &State, formula: &Formula) -> bool {
    formula.holds(&|literal| holds(state, literal), &|_| false)
}

/// The fluents in which two states differ, each as it is in the first.
pub(super) fn differences<'s>(a: &'s State, b: &'s State) -> impl Iterator<Item = Literal> + 's {
    let words = a.as_slice().iter().zip(b.as_slice()).map(|(a, b)| a ^ b).enumerate();
    words.filter(|&(_, word)| word != 0).flat_map(move |(index, word)| {
        let rests = std::iter::successors(Some(word), |w| Some(w & (w - 1)).filter(|&w| w != 0));
        rests.map(move |rest| {
            let fluent = index * usize::BITS as usize + rest.trailing_zeros() as usize;
            Fluent::new(fluent).is(a[fluent])
        })
    })
}

pub(super) struct Physics<'a> {
    pub theory: &'a Theory,
    pub observe_all: bool,
    /// These two solve the steps that set static laws off.
    dynamics: Dynamics<'a>,
    solver: Incremental,
    /// By fluent: whether some definition reads it.
    is_defining: FixedBitSet,
    effort_of_any: usize,
}

impl<'a> Physics<'a> {
    pub fn new(theory: &'a Theory, observe_all: bool) -> Self {
        let solver = Incremental::new(Circuit::new());
        let mut is_defining = FixedBitSet::with_capacity(theory.fluents.len());
        let read = theory.definitions().flat_map(|definition| definition.body.literals());
        is_defining.extend(read.map(|literal| literal.fluent().index()));
        let derivation = 4 * theory.definitions().count();
        let effort_of_any = 80 + theory.fluents.len() / 32 + derivation + 300 * theory.laws.len();
        Self {
            theory,
            observe_all,
            dynamics: Dynamics::new(theory),
            solver,
            is_defining,
            effort_of_any,
        }
    }

    /// What is observed when the action, or else the start, has led to `state`.
    pub fn observation(&self, action: Option<ActionId>, state: &State) -> Vec<Literal> {
        observable(self.theory, action, self.observe_all).map(|f| f.is(state[f.index()])).collect()
    }

    /// Whether the action observes the same when it leads to either state.
    pub fn look_alike(&self, action: ActionId, a: &State, b: &State) -> bool {
        match self.observe_all {
            true => a == b,
            false => {
                self.theory.action(action).observes.iter().all(|f| a[f.index()] == b[f.index()])
            }
        }
    }

    /// The distinct next states, or a selection if they are very many. There are none if some toss
    /// has none. The precondition is left to the caller.
    pub fn successors(&mut self, state: &State, id: ActionId) -> Vec<State> {
        let action = self.theory.action(id);
        let mut rng = Rng::with_seed(id.index() as u64);
        let mut all = Vec::new();
        for toss in 0..1 << action.coins.min(COINS_TRIED_FULLY) {
            let side =
                |coin| if coin < COINS_TRIED_FULLY { toss >> coin & 1 == 0 } else { rng.bool() };
            let some = self.after_toss(state, action, &Vec::from_iter((0..action.coins).map(side)));
            if some.is_empty() {
                return some;
            }
            for next in some {
                if !all.contains(&next) {
                    all.push(next);
                }
            }
        }
        all
    }

    /// About what finding one successor takes, in the meter's units.
    pub fn effort_of(&self, action: ActionId) -> u64 {
        (self.effort_of_any + 4 * self.theory.action(action).effects.len()) as u64
    }

    /// A next state at random, if there is one.
    pub fn draw(&mut self, state: &State, id: ActionId, rng: &mut Rng) -> Option<State> {
        let action = self.theory.action(id);
        let toss = Vec::from_iter((0..action.coins).map(|_| rng.bool()));
        rng.choice(self.after_toss(state, action, &toss))
    }

    fn after_toss(&mut self, state: &State, action: &Action, toss: &[bool]) -> Vec<State> {
        let fires =
            |condition: &Formula| condition.holds(&|l| holds(state, l), &|c| toss[c as usize]);
        let firing = action.effects.iter().filter(|effect| fires(&effect.condition));
        let direct = Vec::from_iter(firing.flat_map(|effect| &effect.literals).copied());
        if direct.iter().any(|literal| self.dynamics.laws.governs(literal.fluent())) {
            return self.under_laws(state, action, toss);
        }
        let mut next = state.clone();
        direct.iter().filter(|l| !l.is_positive()).for_each(|l| next.remove(l.fluent().index()));
        direct.iter().filter(|l| l.is_positive()).for_each(|l| next.insert(l.fluent().index()));
        if self.theory.language == Language::Ack && !direct.iter().all(|&l| holds(&next, l)) {
            return Vec::new();
        }
        if differences(&next, state).any(|literal| self.is_defining[literal.fluent().index()]) {
            self.theory.derive(&mut next);
        }
        vec![next]
    }

    fn under_laws(&mut self, state: &State, action: &Action, toss: &[bool]) -> Vec<State> {
        if self.solver.circuit.size() > MOST_GATES {
            *self = Self::new(self.theory, self.observe_all);
        }
        let values = (0..state.len()).map(|fluent| Signal::TRUE.is(state[fluent])).collect();
        let mut flow = Flow { arrives: Signal::TRUE, values };
        let coins = Vec::from_iter(toss.iter().map(|&side| Signal::TRUE.is(side)));
        let applied = self.dynamics.apply(&mut self.solver.circuit, &mut flow, action, &coins);
        let mut assumed = Vec::from_iter(applied.clashes.iter().map(|&(_, clash)| !clash));
        assumed.push(applied.is_successor);
        let mark = self.solver.mark();
        let mut all = Vec::new();
        while all.len() < MOST_RAMIFICATIONS
            && let Some(mut next) = self.solver.satisfy(&assumed, &[], &flow.values)
        {
            let same = flow.values.iter().enumerate().map(|(f, value)| value.is(next[f]));
            assumed.push(!self.solver.circuit.and(same));
            self.theory.derive(&mut next);
            all.push(next);
        }
        self.solver.roll_back(mark);
        all
    }
}

/// The fluents that are seen after an action, or else at the start.
pub(super) fn observable(
    theory: &Theory,
    action: Option<ActionId>,
    observe_all: bool,
) -> impl Iterator<Item = Fluent> + Clone {
    let own = action.filter(|_| !observe_all).map_or(&[][..], |id| &theory.action(id).observes);
    theory.fluent_ids().take_while(move |_| observe_all).chain(own.iter().copied())
}
