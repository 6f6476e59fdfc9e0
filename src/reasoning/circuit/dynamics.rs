//! What an action does to a flow.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Circuit, Derivation, Flow, Signal, Step};
use crate::model::theory::{Action, Language, LawIndex, Literal, Theory};

/// Applies a theory's actions. It serves one circuit.
pub(crate) struct Dynamics<'a> {
    language: Language,
    pub laws: LawIndex<'a>,
    pub derivation: Derivation<'a>,
}

/// The ways in which an action may have had no successor.
pub(crate) struct Applied {
    /// In an `.ack` theory: a literal, and whether both it and its negation were caused.
    pub clashes: Vec<(Literal, Signal)>,
    /// If static laws were set off: the step under them.
    pub step: Option<Step>,
    /// Whether the flow's new values are a successor.
    pub is_successor: Signal,
}

impl<'a> Dynamics<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        Self {
            language: theory.language,
            laws: LawIndex::new(theory),
            derivation: Derivation::new(theory),
        }
    }

    /// Changes the flow's values, and leaves `arrives` and the precondition to the caller.
    pub fn apply(
        &mut self,
        circuit: &mut Circuit,
        flow: &mut Flow,
        action: &Action,
        coins: &[Signal],
    ) -> Applied {
        let mut causes = IndexMap::<_, [Vec<Signal>; 2], FxBuildHasher>::default();
        for effect in &action.effects {
            let fires = self.derivation.evaluate(circuit, flow, &effect.condition, coins);
            for literal in effect.literals.iter().filter(|_| fires != Signal::FALSE) {
                causes.entry(literal.fluent()).or_default()[literal.index() & 1].push(fires);
            }
        }
        let (mut clashes, mut governed) = (Vec::new(), Vec::new());
        for (fluent, [adds, deletes]) in causes {
            let (add, delete) = (circuit.or(adds), circuit.or(deletes));
            if self.language == Language::Ack {
                clashes.push((fluent.is(true), circuit.and([add, delete])));
            }
            if self.laws.governs(fluent) {
                let delete = circuit.and([delete, !add]);
                governed.extend([(fluent.is(true), add), (fluent.is(false), delete)]);
            } else {
                let stays = circuit.and([flow.values[fluent.index()], !delete]);
                flow.values[fluent.index()] = circuit.or([add, stays]);
            }
        }
        governed.retain(|&(_, fires)| fires != Signal::FALSE);
        if governed.is_empty() {
            return Applied { clashes, step: None, is_successor: Signal::TRUE };
        }
        let local = self.laws.ramification(governed.iter().map(|&(literal, _)| literal));
        let mut direct = vec![Signal::FALSE; local.literal_count()];
        for (literal, fires) in governed {
            local.local(literal).into_iter().for_each(|l| direct[l.index()] = fires);
        }
        let step = Step::new(circuit, local, |literal| flow.value(literal), direct);
        let guesses: Vec<_> = step.local().fluents.iter().map(|_| circuit.input()).collect();
        let (after, is_successor) = step.complete(circuit, &guesses);
        for (fluent, pair) in step.local().fluents.iter().zip(after.chunks(2)) {
            flow.values[fluent.index()] = pair[0];
        }
        Applied { clashes, step: Some(step), is_successor }
    }
}
