//! What is known after some actions and observations, exactly.
//!
//! No set of states is ever built. Each fluent's present value is a signal over the initial world
//! and nature's choices so far, and each observation is one more fact about those inputs. A question
//! is then one call to a solver. Values that are found to be settled become constants, so most
//! steps of a long run add no gate and most questions need no call.

use fastrand::Rng;

use super::physics::{State, holds};
use crate::model::theory::{Action, ActionId, Constraint, Fluent, Formula, Literal, Theory};
use crate::reasoning::circuit::{
    Applied, Circuit, Dynamics, Flow, Incremental, Signal, Step, initial_flow,
};

/// A circuit of this size is worth dropping once the whole state is known.
const GATES_WORTH_DROPPING: usize = 2000;

pub(super) struct Knowledge<'a> {
    theory: &'a Theory,
    dynamics: Dynamics<'a>,
    solver: Incremental,
    now: Flow,
}

/// A step that has not been taken yet, and what it is hoped to observe.
pub(super) struct Forecast {
    pub action: ActionId,
    pub observed: Vec<Literal>,
}

impl<'a> Knowledge<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        let mut solver = Incremental::new(Circuit::new());
        // The solver is much quicker on the constraints one by one than on their conjunction.
        let (now, _) = initial_flow(theory, &mut solver.circuit);
        let values = |literals: &[Literal]| Vec::from_iter(literals.iter().map(|&l| now.value(l)));
        for constraint in &theory.constraints {
            match constraint {
                Constraint::OneOf(literals) => solver.require_one(&values(literals)),
                Constraint::Holds(formula) => {
                    for conjunct in formula.conjuncts() {
                        let parts = match conjunct {
                            Formula::Or(parts) => parts,
                            other => std::slice::from_ref(other),
                        };
                        let signal = |part| now.evaluate(&mut solver.circuit, part, &[]);
                        let any = Vec::from_iter(parts.iter().map(signal));
                        solver.require(&any);
                    }
                }
            }
        }
        for law in &theory.laws {
            solver.require(&values(&Vec::from_iter(law.clause())));
        }
        let mut knowledge = Self { theory, dynamics: Dynamics::new(theory), solver, now };
        knowledge.settle();
        knowledge
    }

    /// Whether the formula holds in every state that is still possible.
    pub fn knows(&mut self, formula: &Formula) -> bool {
        let signal = self.signal(formula);
        self.solver.satisfy(&[!signal], &[], &[]).is_none()
    }

    /// Whether the literal is known without asking the solver.
    pub fn plainly_knows(&mut self, literal: Literal) -> bool {
        self.signal(&Formula::Literal(literal)) == Signal::TRUE
    }

    /// A possible state in which the formula holds, and as many of the wishes as easily can,
    /// earlier ones first.
    pub fn example(&mut self, formula: &Formula, wishes: &[Literal]) -> Option<State> {
        let required = self.signal(formula);
        if required == Signal::FALSE {
            return None;
        }
        let wishes = self.signals(None, wishes);
        let found = self.state_with(&[required], &wishes);
        if found.is_none() {
            self.solver.require(&[!required]);
        }
        found
    }

    /// As [`Knowledge::example`], for a state much like `model`.
    pub fn example_near(&mut self, formula: &Formula, model: &State) -> Option<State> {
        let required = self.signal(formula);
        self.state_with(&[required], &self.likeness(model))
    }

    /// Any possible state. Those that differ only in the names of objects are equally likely.
    pub fn draw(&mut self, rng: &mut Rng) -> State {
        let open = self.now.values.iter().filter(|value| !is_constant(value));
        let mut wishes = Vec::from_iter(open.map(|value| value.is(rng.bool())));
        rng.shuffle(&mut wishes);
        self.state_with(&[], &wishes).expect("some state is always possible")
    }

    /// Why the action may not be applicable, if so.
    pub fn obstacle(&mut self, action: ActionId) -> Option<String> {
        let (theory, action) = (self.theory, self.theory.action(action));
        if let Some(doubt) = action.precondition.conjuncts().iter().find(|part| !self.knows(part)) {
            return Some(format!("{} is not known to hold", theory.formula_name(doubt)));
        }
        let mark = self.solver.mark();
        let applied = self.apply(&mut self.now.clone(), action);
        let stuck = self.without_successor(&applied, &[], &[]);
        self.solver.roll_back(mark);
        stuck.map(|_| "it may have no next state".into())
    }

    /// Takes in an applicable action, if any, and what was observed after it. Returns whether
    /// nature had a choice; or else changes nothing, and returns observed literals that cannot
    /// hold together.
    pub fn update(
        &mut self,
        action: Option<ActionId>,
        observed: &[Literal],
    ) -> Result<bool, Vec<Literal>> {
        let mut next = self.now.clone();
        let (mut is_successor, mut by_chance) = (Signal::TRUE, false);
        if let Some(action) = action.map(|id| self.theory.action(id)) {
            is_successor = self.apply(&mut next, action).is_successor;
            by_chance = action.coins > 0 || is_successor != Signal::TRUE;
        }
        let mut facts = self.signals(Some(&next), observed);
        facts.push(is_successor);
        let news = Vec::from_iter(facts.iter().copied().filter(|&fact| fact != Signal::TRUE));
        if !news.is_empty() && self.solver.satisfy(&news, &[], &[]).is_none() {
            return Err(self.conflict(observed, facts));
        }
        news.iter().for_each(|&fact| self.solver.require(&[fact]));
        self.now = next;
        self.settle();
        Ok(by_chance)
    }

    /// A possible state, much like `model`, from which the steps can go wrong although they observe
    /// what is hoped; and the first step that does. Not ending in `aim` counts as one more step.
    pub fn counterexample(
        &mut self,
        steps: Vec<Forecast>,
        aim: &Formula,
        model: &State,
    ) -> Option<(usize, State)> {
        let wishes = self.likeness(model);
        // The present values are in every answer, so their clauses are worth keeping.
        self.solver.prepare(&self.now.values);
        let mark = self.solver.mark();
        let (mut flow, mut path) = (self.now.clone(), Vec::new());
        let mut steps = steps.into_iter();
        let found = (0..).find_map(|index| {
            let step = steps.next();
            let action = step.as_ref().map(|step| self.theory.action(step.action));
            let needed = action.map_or(aim, |action| &action.precondition);
            let met =
                self.dynamics.derivation.evaluate(&mut self.solver.circuit, &flow, needed, &[]);
            if let Some(state) = self.state_with(&[&path[..], &[!met]].concat(), &wishes) {
                return Some(Some((index, state)));
            }
            let Some((step, action)) = step.zip(action) else { return Some(None) };
            let applied = self.apply(&mut flow, action);
            if let Some(state) = self.without_successor(&applied, &path, &wishes) {
                return Some(Some((index, state)));
            }
            let facts = self.signals(Some(&flow), &step.observed).into_iter();
            path.extend(facts.chain([applied.is_successor]).filter(|&fact| fact != Signal::TRUE));
            None
        });
        self.solver.roll_back(mark);
        found.flatten()
    }

    /// The task that is left: its initial worlds are the possible states, or, where recursive
    /// definitions have been observed, perhaps more. It has the same actions, and further fluents
    /// for the past.
    pub fn remaining_task(&mut self) -> Theory {
        let mut theory = self.theory.clone();
        let derived = theory.derived_fluents();
        let basic = theory.fluent_ids().filter(|fluent| !derived[fluent.index()]);
        let (known, open): (Vec<_>, Vec<_>) = basic
            .map(|fluent| (fluent, self.solver.settled(self.now.values[fluent.index()])))
            .partition(|(_, value)| is_constant(value));
        theory.initially = known.iter().map(|&(f, value)| f.is(value == Signal::TRUE)).collect();
        theory.invariants.clear();
        theory.constraints.clear();
        if !open.is_empty() {
            theory.constraints = self.solver.constraints(&open, || {
                theory.fluents.push(format!("(; past {})", theory.fluents.len()));
                Fluent::new(theory.fluents.len() - 1)
            });
        }
        theory
    }

    fn signal(&mut self, formula: &Formula) -> Signal {
        let circuit = &mut self.solver.circuit;
        let signal = self.dynamics.derivation.evaluate(circuit, &self.now, formula, &[]);
        self.solver.settled(signal)
    }

    /// The literals' values in a flow, or else now.
    fn signals(&mut self, flow: Option<&Flow>, literals: &[Literal]) -> Vec<Signal> {
        let (circuit, flow) = (&mut self.solver.circuit, flow.unwrap_or(&self.now));
        literals.iter().map(|&l| self.dynamics.derivation.value(circuit, flow, l)).collect()
    }

    /// Later fluents come first, so that the earliest ones give way.
    fn likeness(&self, model: &State) -> Vec<Signal> {
        let literals = self.theory.fluent_ids().map(|f| f.is(holds(model, f.is(true))));
        let wishes = literals.map(|l| self.now.value(l)).filter(|value| !is_constant(value));
        let mut wishes = Vec::from_iter(wishes);
        wishes.reverse();
        wishes
    }

    fn state_with(&mut self, assumed: &[Signal], wishes: &[Signal]) -> Option<State> {
        let mut state = self.solver.satisfy(assumed, wishes, &self.now.values)?;
        self.theory.derive(&mut state);
        Some(state)
    }

    fn apply(&mut self, flow: &mut Flow, action: &Action) -> Applied {
        let circuit = &mut self.solver.circuit;
        let coins = Vec::from_iter((0..action.coins).map(|_| circuit.input()));
        self.dynamics.apply(circuit, flow, action, &coins)
    }

    fn settle(&mut self) {
        self.now.values.iter_mut().for_each(|value| *value = self.solver.settled(*value));
        let is_large = self.solver.circuit.size() > GATES_WORTH_DROPPING;
        if is_large && self.now.values.iter().all(is_constant) {
            self.solver = Incremental::new(Circuit::new());
            self.dynamics = Dynamics::new(self.theory);
        }
    }

    /// A present state from which `path` can lead to a step without a successor.
    fn without_successor(
        &mut self,
        applied: &Applied,
        path: &[Signal],
        wishes: &[Signal],
    ) -> Option<State> {
        let clash = self.solver.circuit.or(applied.clashes.iter().map(|&(_, clash)| clash));
        if let Some(state) = self.state_with(&[path, &[clash]].concat(), wishes) {
            return Some(state);
        }
        let step = applied.step.as_ref()?;
        let situation = step.situation();
        let mut unexplained = [path, &[!step.decided]].concat();
        loop {
            let found = self.solver.satisfy(&unexplained, wishes, &situation)?;
            let case = Vec::from_iter(situation.iter().enumerate().map(|(i, s)| s.is(found[i])));
            match self.successor_recipe(step, case.clone()) {
                Some(works) => unexplained.push(!works),
                None => return self.state_with(&[unexplained, case].concat(), wishes),
            }
        }
    }

    /// If the step has a successor in this case: a signal for all the cases in which the same
    /// values of the undecided fluents make one.
    fn successor_recipe(&mut self, step: &Step, mut case: Vec<Signal>) -> Option<Signal> {
        let circuit = &mut self.solver.circuit;
        let mut guesses = Vec::from_iter(step.local().fluents.iter().map(|_| circuit.input()));
        case.push(step.complete(circuit, &guesses).1);
        let found = self.solver.satisfy(&case, &[], &guesses)?;
        guesses.iter_mut().zip(0..).for_each(|(guess, i)| *guess = Signal::TRUE.is(found[i]));
        Some(step.complete(&mut self.solver.circuit, &guesses).1)
    }

    /// Observed literals that cannot hold together, with none to spare. `facts` has their signals
    /// first.
    fn conflict(&mut self, observed: &[Literal], mut facts: Vec<Signal>) -> Vec<Literal> {
        let mut needed = Vec::new();
        for (position, &literal) in observed.iter().enumerate().rev() {
            let fact = std::mem::replace(&mut facts[position], Signal::TRUE);
            if fact != Signal::TRUE && self.solver.satisfy(&facts, &[], &[]).is_some() {
                facts[position] = fact;
                needed.push(literal);
            }
        }
        needed.reverse();
        needed
    }
}

fn is_constant(signal: &Signal) -> bool {
    [Signal::TRUE, Signal::FALSE].contains(signal)
}
