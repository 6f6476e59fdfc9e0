//! Boolean circuits that fold constants and share equal gates, and one question to clingo.

mod derivation;
mod dynamics;
mod flow;
mod incremental;
mod indirect;
mod listing;

pub(crate) use derivation::Derivation;
pub(crate) use dynamics::{Applied, Dynamics};
pub(crate) use flow::{Flow, Junction, has_initial_world, initial_flow, some_initial_world};
pub(crate) use incremental::Incremental;
pub(crate) use indirect::Step;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::Not;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::base::error::{Error, Result};
use crate::reasoning::clingo::{Answer, Lit, Solver};

/// The effort of a gate, and of a conflict on a tiny circuit.
const GATE_EFFORT: usize = 500;
const CONFLICT_EFFORT: usize = 4000;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// The signal itself if `value`, else its negation.
    pub fn is(self, value: bool) -> Self {
        if value { self } else { !self }
    }

    fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn is_plain(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(Box<[Signal]>),
    /// A free input; the number keeps inputs apart.
    Input(usize),
    /// The least solution of the rules at this index, which may refer to each other in cycles.
    Derived(usize),
}

pub(crate) struct Circuit {
    gates: IndexSet<Gate, FxBuildHasher>,
    rules: Vec<Vec<Vec<Signal>>>,
    /// Of all the questions so far.
    conflicts: AtomicUsize,
}

/// The values of a satisfying assignment. A signal that was not asked about reads as arbitrary.
pub(crate) struct Assignment(Vec<bool>);

impl Assignment {
    pub fn holds(&self, signal: Signal) -> bool {
        self.0[signal.gate()] == signal.is_plain()
    }
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            gates: IndexSet::from_iter([Gate::And(Box::new([]))]),
            rules: Vec::new(),
            conflicts: AtomicUsize::new(0),
        }
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }

    /// The work of building the circuit and of the questions about it, in a meter's units.
    pub fn effort(&self) -> usize {
        let gates = self.gates.len();
        GATE_EFFORT * gates + self.conflicts.load(Ordering::Relaxed) * (CONFLICT_EFFORT + gates)
    }

    fn add(&mut self, gate: Gate) -> Signal {
        Signal((self.gates.insert_full(gate).0 as u32) << 1)
    }

    pub fn input(&mut self) -> Signal {
        self.add(Gate::Input(self.gates.len()))
    }

    /// A signal that holds only when one of the bodies given to [`Circuit::derive`] makes it.
    pub fn derived(&mut self) -> Signal {
        self.rules.push(Vec::new());
        self.add(Gate::Derived(self.rules.len() - 1))
    }

    pub fn derive(&mut self, head: Signal, body: Vec<Signal>) {
        if let Gate::Derived(index) = self.gates[head.gate()] {
            self.rules[index].push(body);
        }
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        let mut inputs = inputs.into_iter().filter(|&signal| signal != Signal::TRUE);
        let Some(first) = inputs.next() else { return Signal::TRUE };
        let Some(second) = inputs.next() else { return first };
        if first == Signal::FALSE || second == Signal::FALSE {
            return Signal::FALSE;
        }
        let mut all: Vec<_> = [first, second].into_iter().chain(inputs).collect();
        all.sort_unstable();
        all.dedup();
        match all[..] {
            [only] => only,
            [Signal::FALSE, ..] => Signal::FALSE,
            _ if all.windows(2).any(|pair| pair[0] == !pair[1]) => Signal::FALSE,
            _ => self.add(Gate::And(all.into())),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        !self.and(inputs.into_iter().map(Not::not))
    }

    /// `then` where `condition` holds and `otherwise` elsewhere.
    pub fn choose(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        if then == otherwise {
            return then;
        }
        let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
        self.or(cases)
    }

    /// The signal where `premise` holds: a constant if the premise plainly says so.
    fn given(&self, premise: Signal, signal: Signal) -> Signal {
        if signal.gate() == Signal::TRUE.gate() {
            return signal;
        }
        let conjuncts = match &self.gates[premise.gate()] {
            Gate::And(inputs) if premise.is_plain() => &inputs[..],
            _ => &[],
        };
        let same = conjuncts.iter().chain([&premise]).find(|other| other.gate() == signal.gate());
        same.map_or(signal, |&same| Signal::TRUE.is(same == signal))
    }

    pub fn equal(&mut self, a: Signal, b: Signal) -> Signal {
        self.choose(a, b, !b)
    }

    pub fn exactly_one(&mut self, inputs: &[Signal]) -> Signal {
        let mut seen = Signal::FALSE;
        let mut conditions = Vec::with_capacity(inputs.len() + 1);
        for &input in inputs {
            conditions.push(!self.and([seen, input]));
            seen = self.or([seen, input]);
        }
        conditions.push(self.or(inputs.iter().copied()));
        self.and(conditions)
    }

    /// Looks for inputs that make all of `required` true. The answer also covers `watched`.
    pub fn satisfy(&self, required: &[Signal], watched: &[Signal]) -> Result<Option<Assignment>> {
        match self.attempt(required, watched, None)? {
            Answer::Model(assignment) => Ok(Some(assignment)),
            Answer::Unsatisfiable => Ok(None),
            Answer::Unknown => Err(Error::Internal("clingo gave up on the exact check".into())),
        }
    }

    /// As [`Circuit::satisfy`], with at most so many conflicts.
    fn attempt(
        &self,
        required: &[Signal],
        watched: &[Signal],
        conflicts: Option<u64>,
    ) -> Result<Answer<Assignment>> {
        if required.contains(&Signal::FALSE) {
            return Ok(Answer::Unsatisfiable);
        }
        let mut solver = Solver::new(&["--eq=0"])?;
        let atoms = self.encode(&mut solver, required, watched)?;
        let read = |model: &crate::reasoning::clingo::Model| {
            Assignment(atoms.iter().map(|atom| atom.is_some_and(|a| model.holds(a))).collect())
        };
        let answer = solver.solve(&[], conflicts, read)?;
        self.conflicts.fetch_add(solver.conflicts()? as usize, Ordering::Relaxed);
        Ok(answer)
    }

    /// Writes the gates that the signals depend on as rules, and returns each gate's atom.
    fn encode(
        &self,
        solver: &mut Solver,
        required: &[Signal],
        watched: &[Signal],
    ) -> Result<Vec<Option<Lit>>> {
        let mut needed = vec![false; self.gates.len()];
        let mut todo = [required, watched, &[Signal::TRUE]].concat();
        while let Some(signal) = todo.pop() {
            if !std::mem::replace(&mut needed[signal.gate()], true) {
                match &self.gates[signal.gate()] {
                    Gate::And(inputs) => todo.extend(inputs),
                    Gate::Derived(index) => todo.extend(self.rules[*index].iter().flatten()),
                    Gate::Input(_) => {}
                }
            }
        }
        let mut program = solver.rules()?;
        let atoms = needed.iter().map(|needed| needed.then(|| program.fresh_atom()).transpose());
        let atoms = atoms.collect::<Result<Vec<_>>>()?;
        let literal = |signal: &Signal| atoms[signal.gate()].map(|atom| atom.is(signal.is_plain()));
        for (gate, &head) in self.gates.iter().zip(&atoms) {
            let Some(atom) = head else { continue };
            match gate {
                Gate::Input(_) => program.choose(atom)?,
                Gate::And(inputs) => program.rule(head, inputs.iter().filter_map(literal))?,
                Gate::Derived(index) => {
                    for body in &self.rules[*index] {
                        program.rule(head, body.iter().filter_map(literal))?;
                    }
                }
            }
        }
        for signal in required {
            program.rule(None, literal(&!*signal))?;
        }
        Ok(atoms)
    }
}
