//! Derived fluents as signals, made only when something reads them.

use std::convert::Infallible;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::flow::{Flow, evaluate};
use super::{Circuit, Signal};
use crate::model::theory::{Dependencies, Fluent, Formula, Literal, Theory};

/// Reads conditions in flows. It serves one circuit.
pub(crate) struct Derivation<'a> {
    dependencies: Dependencies<'a>,
    /// The values of the flow that was last read.
    state: Vec<Signal>,
    /// The same, with the fluents of the `settled` strata filled in.
    values: Vec<Signal>,
    settled: FixedBitSet,
    /// The fluents of a recursive stratum, by its number and its inputs.
    fixed_points: FxHashMap<(usize, Vec<Signal>), Vec<Signal>>,
}

impl<'a> Derivation<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        Self {
            dependencies: Dependencies::new(theory),
            state: Vec::new(),
            values: Vec::new(),
            settled: FixedBitSet::with_capacity(theory.strata.len()),
            fixed_points: FxHashMap::default(),
        }
    }

    pub fn value(&mut self, circuit: &mut Circuit, flow: &Flow, literal: Literal) -> Signal {
        self.evaluate(circuit, flow, &Formula::Literal(literal), &[])
    }

    pub fn evaluate(
        &mut self,
        circuit: &mut Circuit,
        flow: &Flow,
        formula: &Formula,
        coins: &[Signal],
    ) -> Signal {
        let mut read = Vec::new();
        if !self.dependencies.strata.is_empty() {
            read.extend(formula.literals().into_iter().map(Literal::fluent));
            read.retain(|&fluent| self.dependencies.stratum(fluent).is_some());
        }
        if read.is_empty() {
            return flow.evaluate(circuit, formula, coins);
        }
        if self.state != flow.values {
            self.state.clone_from(&flow.values);
            self.values.clone_from(&flow.values);
            self.settled.clear();
        }
        for stratum in self.dependencies.below(read, |stratum| !self.settled[stratum]) {
            self.settle(circuit, stratum);
        }
        evaluate(circuit, formula, &self.values, coins)
    }

    fn settle(&mut self, circuit: &mut Circuit, number: usize) {
        self.settled.insert(number);
        let stratum = &self.dependencies.strata[number];
        if !stratum.is_recursive {
            for definition in &stratum.definitions {
                self.values[definition.fluent.index()] =
                    evaluate(circuit, &definition.body, &self.values, &[]);
            }
            return;
        }
        let fluents = || stratum.definitions.iter().map(|definition| definition.fluent.index());
        let inputs = self.dependencies.inputs(number).iter().map(|f| self.values[f.index()]);
        let key = (number, inputs.collect());
        if let Some(signals) = self.fixed_points.get(&key) {
            return fluents().zip(signals).for_each(|(f, &signal)| self.values[f] = signal);
        }
        let surely = self.constant_closure(number, |signal| signal == Signal::TRUE);
        let perhaps = self.constant_closure(number, |signal| signal != Signal::FALSE);
        for f in fluents() {
            self.values[f] = if surely[f] == perhaps[f] {
                Signal::TRUE.is(surely[f])
            } else {
                circuit.derived()
            };
        }
        for definition in &stratum.definitions {
            let fluent = definition.fluent.index();
            if surely[fluent] != perhaps[fluent] {
                let body = self.founded(circuit, &definition.body);
                circuit.derive(self.values[fluent], vec![body]);
            }
        }
        self.fixed_points.insert(key, fluents().map(|f| self.values[f]).collect());
    }

    /// The stratum's true fluents when exactly the input literals that `counts` accepts hold.
    fn constant_closure(&self, number: usize, counts: fn(Signal) -> bool) -> FixedBitSet {
        let mut closure = FixedBitSet::with_capacity(self.values.len());
        let is_own = |fluent: Fluent| self.dependencies.stratum(fluent) == Some(number);
        let Ok(()) = self.dependencies.close::<Infallible>(number, |definition| {
            let holds = |l: Literal| match is_own(l.fluent()) {
                true => closure[l.fluent().index()],
                false => counts(self.values[l.fluent().index()].is(l.is_positive())),
            };
            Ok(definition.body.holds(&holds, &|_| false) && !closure.put(definition.fluent.index()))
        });
        closure
    }

    /// The formula with its disjunctions as rules. A disjunction made of negations would let a
    /// cycle of fluents support itself.
    fn founded(&self, circuit: &mut Circuit, formula: &Formula) -> Signal {
        let (Formula::And(parts) | Formula::Or(parts)) = formula else {
            return evaluate(circuit, formula, &self.values, &[]);
        };
        let mut parts: Vec<_> = parts.iter().map(|part| self.founded(circuit, part)).collect();
        if matches!(formula, Formula::And(_)) {
            return circuit.and(parts);
        }
        parts.retain(|&part| part != Signal::FALSE);
        match parts[..] {
            [] => Signal::FALSE,
            [only] => only,
            _ if parts.contains(&Signal::TRUE) => Signal::TRUE,
            _ => {
                let any = circuit.derived();
                parts.into_iter().for_each(|part| circuit.derive(any, vec![part]));
                any
            }
        }
    }
}
