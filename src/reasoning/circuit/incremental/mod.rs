//! A circuit with facts about it, which answers one question after another.
//!
//! A gate becomes clauses when it is first asked about. Clauses cannot say that derived gates mean
//! the *least* solution of their rules. So each model is checked for gates that hold only because
//! of each other, and a clause is added against them: Lin and Zhao's loop formula.

mod clauses;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Circuit, Gate, Signal};
use crate::model::theory::{Constraint, Fluent, Formula, Literal};
use clauses::{Clauses, Mark};

pub(crate) struct Incremental {
    pub circuit: Circuit,
    clauses: Clauses,
    /// By gate, if it has been turned into clauses.
    literals: Vec<Option<Literal>>,
    /// By variable.
    gates: Vec<usize>,
}

impl Incremental {
    pub fn new(circuit: Circuit) -> Self {
        let mut solver =
            Self { circuit, clauses: Clauses::default(), literals: Vec::new(), gates: Vec::new() };
        // A rule's body may name a constant that no clause does.
        solver.encode(Signal::TRUE);
        solver
    }

    /// From now on at least one of the signals holds.
    pub fn require(&mut self, any: &[Signal]) {
        let literals = self.encode_all(any);
        self.clauses.add(literals);
    }

    /// From now on exactly one of the signals holds.
    pub fn require_one(&mut self, signals: &[Signal]) {
        let mut gates = IndexSet::new();
        let open: Vec<_> = signals.iter().copied().filter(|&s| s != Signal::FALSE).collect();
        if open.iter().all(|signal| gates.insert(signal.gate())) {
            let literals = self.encode_all(&open);
            self.clauses.add_one_of(literals);
        } else {
            let one = self.circuit.exactly_one(&open);
            self.require(&[one]);
        }
    }

    /// A constant if the signal has been found to have that value, or else the signal.
    pub fn settled(&self, signal: Signal) -> Signal {
        match self.literal(signal) {
            Some(literal) if self.clauses.holds(literal) => Signal::TRUE,
            Some(literal) if self.clauses.holds(!literal) => Signal::FALSE,
            _ => signal,
        }
    }

    /// Looks for inputs that make all of `assumed` true, and of `wishes` what it easily can,
    /// earlier ones first. Returns the positions of the `watched` signals that then hold.
    pub fn satisfy(
        &mut self,
        assumed: &[Signal],
        wishes: &[Signal],
        watched: &[Signal],
    ) -> Option<FixedBitSet> {
        if assumed.contains(&Signal::FALSE) {
            return None;
        }
        let [assumed, wishes, watched] = [assumed, wishes, watched].map(|s| self.encode_all(s));
        loop {
            let model = self.clauses.solve(&assumed, &wishes)?;
            if let Some(clause) = self.loop_formula(&model) {
                self.clauses.add(clause);
                continue;
            }
            let mut holding = FixedBitSet::with_capacity(watched.len());
            holding.extend((0..watched.len()).filter(|&i| model[watched[i].index()]));
            return Some(holding);
        }
    }

    /// Makes the signals' clauses now, so that they outlast a later [`Incremental::roll_back`].
    pub fn prepare(&mut self, signals: &[Signal]) {
        self.encode_all(signals);
    }

    pub fn mark(&self) -> Mark {
        self.clauses.mark()
    }

    /// Drops the clauses of the gates that were first asked about since `mark`, so that they slow
    /// no later question down. Nothing may have been required meanwhile.
    pub fn roll_back(&mut self, mark: Mark) {
        self.gates.drain(mark.variables..).for_each(|gate| self.literals[gate] = None);
        self.clauses.roll_back(mark);
    }

    /// The facts as constraints in which each of `named` has its signal's value. The other gates
    /// are spelled by `fresh` fluents. Derived gates may hold in more models than they should.
    pub fn constraints(
        &mut self,
        named: &[(Fluent, Signal)],
        mut fresh: impl FnMut() -> Fluent,
    ) -> Vec<Constraint> {
        let mut names = FxHashMap::<Fluent, Literal>::default();
        let mut equalities = Vec::new();
        for &(fluent, signal) in named {
            let literal = self.encode(signal);
            let own = fluent.is(literal.is_positive());
            if self.clauses.holds(literal) || self.clauses.holds(!literal) {
                let known = fluent.is(self.clauses.holds(literal));
                equalities.push(Constraint::Holds(Formula::Literal(known)));
            } else if let Some(&first) = names.get(&literal.fluent()) {
                equalities.push(Constraint::OneOf(vec![first, !own]));
            } else {
                names.insert(literal.fluent(), own);
            }
        }
        let mut constraints = self.clauses.constraints(|literal| {
            let name = *names.entry(literal.fluent()).or_insert_with(|| fresh().is(true));
            if literal.is_positive() { name } else { !name }
        });
        constraints.append(&mut equalities);
        constraints
    }

    fn literal(&self, signal: Signal) -> Option<Literal> {
        let literal = (*self.literals.get(signal.gate())?)?;
        Some(if signal.is_plain() { literal } else { !literal })
    }

    fn encode_all(&mut self, signals: &[Signal]) -> Vec<Literal> {
        signals.iter().map(|&signal| self.encode(signal)).collect()
    }

    #[inline]
    fn encode(&mut self, signal: Signal) -> Literal {
        self.literal(signal).unwrap_or_else(|| {
            self.encode_cone(signal.gate());
            self.literal(signal).expect("it has just been encoded")
        })
    }

    fn encode_cone(&mut self, root: usize) {
        let mut cone = Vec::new();
        let mut found = IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter([root]);
        while let Some(&gate) = found.get_index(cone.len()) {
            // A disjunction is a conjunction with all signs turned.
            let definition = match &self.circuit.gates[gate] {
                Gate::Input(_) => None,
                Gate::And(inputs) => Some((true, inputs.to_vec())),
                &Gate::Derived(index) => {
                    let bodies = self.circuit.rules[index].clone().into_iter();
                    Some((false, bodies.map(|body| !self.circuit.and(body)).collect()))
                }
            };
            let inputs = definition.iter().flat_map(|(_, inputs)| inputs);
            found.extend(inputs.filter(|&&s| self.literal(s).is_none()).map(|s| s.gate()));
            cone.push((gate, definition));
        }
        // Decisions go by the variables' order, and inputs settle the gates above them.
        cone.sort_unstable_by_key(|&(gate, _)| gate);
        self.literals.resize(self.circuit.size(), None);
        for &(gate, _) in &cone {
            self.literals[gate] = Some(self.clauses.fresh());
            self.gates.push(gate);
        }
        for (gate, definition) in cone {
            let Some((sign, inputs)) = definition else { continue };
            let all = self.encode(Signal((gate as u32) << 1).is(sign));
            let inputs = self.encode_all(&inputs);
            inputs.iter().for_each(|&input| self.clauses.add([!all, input]));
            self.clauses.add(inputs.iter().map(|&input| !input).chain([all]));
        }
    }

    /// The conjunctions of which one must hold for the gate to.
    fn bodies(&self, gate: usize) -> Vec<&[Signal]> {
        match &self.circuit.gates[gate] {
            Gate::Input(_) => vec![&[]],
            Gate::And(inputs) => vec![inputs],
            &Gate::Derived(index) => self.circuit.rules[index].iter().map(Vec::as_slice).collect(),
        }
    }

    /// A clause that every proper model satisfies and this one does not, unless it is proper.
    fn loop_formula(&self, model: &[bool]) -> Option<Vec<Literal>> {
        if self.circuit.rules.is_empty() {
            return None;
        }
        // A signal has no literal only in a body that folded to false.
        let holds = |signal: &Signal| self.literal(*signal).is_some_and(|l| model[l.index()]);
        let is_true = |gate: &usize| self.literals[*gate].is_some_and(|l| model[l.index()]);
        let mut founded = FixedBitSet::with_capacity(self.literals.len());
        let mut doubted: Vec<_> = self.gates.iter().copied().filter(is_true).collect();
        let mut before = usize::MAX;
        while doubted.len() < std::mem::replace(&mut before, doubted.len()) {
            doubted.retain(|&gate| {
                let supports = |s: &Signal| holds(s) && (!s.is_plain() || founded[s.gate()]);
                let is_founded = self.bodies(gate).iter().any(|body| body.iter().all(supports));
                founded.set(gate, is_founded);
                !is_founded
            });
            doubted.reverse();
        }
        let mut circle = IndexSet::<usize>::from_iter([*doubted.iter().min()?]);
        let mut clause = Vec::from_iter(self.literals[circle[0]].map(|literal| !literal));
        let mut next = 0;
        while let Some(&gate) = circle.get_index(next) {
            next += 1;
            for body in self.bodies(gate) {
                if body.iter().any(|s| s.is_plain() && circle.contains(&s.gate())) {
                    continue;
                }
                match body.iter().find(|signal| !holds(signal)) {
                    Some(&missing) => clause.extend(self.literal(missing)),
                    None => {
                        let doubt = body.iter().find(|s| s.is_plain() && !founded[s.gate()]);
                        circle.extend(doubt.map(|signal| signal.gate()));
                    }
                }
            }
        }
        Some(clause)
    }
}
