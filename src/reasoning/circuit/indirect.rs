//! Definition 2 as a circuit.
//!
//! The laws may allow several successors or none. The circuit first derives the literals that
//! every successor shares, as the paper's `e` and `pc` do. Where those make a whole state, that
//! state is the one successor. Elsewhere the remaining fluents are guessed, and the guess checked.

use super::{Circuit, Signal};
use crate::model::theory::{Literal, Ramification};

/// One step under static laws. All vectors are indexed by local literal unless they say otherwise.
pub(crate) struct Step {
    local: Ramification,
    before: Vec<Signal>,
    direct: Vec<Signal>,
    /// For each law, whether the unchanging part of its body holds.
    enabled: Vec<Signal>,
    /// The literals of every successor.
    shared: Vec<Signal>,
    /// Whether `shared` is a whole state.
    pub decided: Signal,
}

impl Step {
    pub fn new(
        circuit: &mut Circuit,
        local: Ramification,
        value: impl Fn(Literal) -> Signal,
        direct: Vec<Signal>,
    ) -> Self {
        let before = local.literals().map(&value).collect();
        let enabled =
            local.laws.iter().map(|law| circuit.and(law.outside.iter().map(|&l| value(l))));
        let enabled = enabled.collect();
        let mut step =
            Self { local, before, direct, enabled, shared: vec![], decided: Signal::TRUE };
        if step.is_one_way() {
            step.shared = step.closure_keeping(circuit, |i| !step.direct[i ^ 1]);
            for head in step.local.laws.iter().map(|law| law.head) {
                step.shared[(!head).index()] = !step.shared[head.index()];
            }
            return step;
        }
        let certain = step.closure(circuit, step.direct.clone());
        let possible = step.closure_keeping(circuit, |i| !certain[i ^ 1]);
        step.shared = step.closure_keeping(circuit, |i| !possible[i ^ 1]);
        let settled: Vec<_> =
            step.shared.chunks(2).map(|pair| circuit.equal(pair[0], !pair[1])).collect();
        step.decided = circuit.and(settled);
        step
    }

    /// Whether nothing reads or brings about the opposite of a law's head. The laws are then a
    /// definite program, and its least model is the one successor of every state.
    fn is_one_way(&self) -> bool {
        let mut occurs: Vec<_> = self.direct.iter().map(|&fires| fires != Signal::FALSE).collect();
        for law in &self.local.laws {
            law.body.iter().chain([&law.head]).for_each(|literal| occurs[literal.index()] = true);
        }
        self.local.laws.iter().all(|law| !occurs[(!law.head).index()])
    }

    pub fn local(&self) -> &Ramification {
        &self.local
    }

    /// The signals that determine which successors there are.
    pub fn situation(&self) -> Vec<Signal> {
        [&self.before[..], &self.direct, &self.enabled].concat()
    }

    /// The state that takes each open fluent from `guesses`, and whether it is a successor.
    pub fn complete(&self, circuit: &mut Circuit, guesses: &[Signal]) -> (Vec<Signal>, Signal) {
        let mut after = Vec::with_capacity(self.shared.len());
        for (pair, &guess) in self.shared.chunks(2).zip(guesses) {
            let guessed = circuit.and([!pair[1], guess]);
            let value =
                if self.decided == Signal::TRUE { pair[0] } else { circuit.or([pair[0], guessed]) };
            after.extend([value, !value]);
        }
        if self.decided == Signal::TRUE {
            return (after, Signal::TRUE);
        }
        let closed = self.closure_keeping(circuit, |i| after[i]);
        let agree: Vec<_> = closed.iter().zip(&after).map(|(&a, &b)| circuit.equal(a, b)).collect();
        let fixpoint = circuit.and(agree);
        (after, circuit.or([self.decided, fixpoint]))
    }

    /// The closure of the direct effects and of the old literals that `keep` lets through.
    fn closure_keeping(
        &self,
        circuit: &mut Circuit,
        keep: impl Fn(usize) -> Signal,
    ) -> Vec<Signal> {
        let base = (0..self.direct.len()).map(|i| {
            let kept = circuit.and([self.before[i], keep(i)]);
            circuit.or([self.direct[i], kept])
        });
        let base = base.collect();
        self.closure(circuit, base)
    }

    fn closure(&self, circuit: &mut Circuit, base: Vec<Signal>) -> Vec<Signal> {
        let surely = self.constant_closure(&base, |signal| signal == Signal::TRUE);
        let perhaps = self.constant_closure(&base, |signal| signal != Signal::FALSE);
        let useful: Vec<_> = std::iter::zip(&self.local.laws, &self.enabled)
            .filter(|(law, enabled)| **enabled != Signal::FALSE && !surely[law.head.index()])
            .filter(|(law, _)| law.body.iter().all(|literal| perhaps[literal.index()]))
            .collect();
        let known = |(&signal, &sure)| if sure { Signal::TRUE } else { signal };
        let mut closed: Vec<_> = base.iter().zip(&surely).map(known).collect();
        for head in useful.iter().map(|(law, _)| law.head.index()) {
            if closed[head] == base[head] {
                closed[head] = circuit.derived();
                circuit.derive(closed[head], vec![base[head]]);
            }
        }
        for (law, &enabled) in useful {
            let body = law.body.iter().map(|literal| closed[literal.index()]).chain([enabled]);
            circuit.derive(closed[law.head.index()], body.collect());
        }
        closed
    }

    /// The closure when exactly the signals that `counts` accepts are taken as true.
    fn constant_closure(&self, base: &[Signal], counts: fn(Signal) -> bool) -> Vec<bool> {
        let mut holds: Vec<_> = base.iter().copied().map(counts).collect();
        self.local.close(|index, law| {
            counts(self.enabled[index])
                && law.body.iter().all(|literal| holds[literal.index()])
                && !std::mem::replace(&mut holds[law.head.index()], true)
        });
        holds
    }
}
