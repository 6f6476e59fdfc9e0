//! Runs a plan symbolically, in all worlds at once.
//!
//! A world visits each node at most once, so one pass in topological order suffices: each node
//! gets a signal for "this world comes here" and one for each fluent's value when it does. Where
//! paths join, only the fluents that differ need a gate. The circuit grows with the graph and
//! never with its paths.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::model::plan::{Next, NodeId, Plan, Target};
use crate::model::theory::{Footprint, Formula, Language, LawIndex, Literal, Theory};
use crate::reasoning::circuit::{Circuit, Flow, Signal, Step, initial_flow};

/// One execution of a node's action.
pub(super) struct Visit {
    pub node: NodeId,
    pub arrives: Signal,
    pub coins: Vec<Signal>,
    pub observed: Vec<Signal>,
}

/// A way to go wrong after the first `visits` visits.
pub(super) struct Hazard<'a> {
    pub happens: Signal,
    pub visits: usize,
    pub fault: Fault<'a>,
}

pub(super) enum Fault<'a> {
    Precondition(NodeId, &'a Formula),
    Goal(&'a Formula),
    NoBranch(NodeId),
    Clash(NodeId, Literal),
    /// The static laws leave the successor open, so there may be none.
    Undecided(NodeId, Box<Step>),
}

pub(super) struct Execution<'a> {
    theory: &'a Theory,
    plan: &'a Plan,
    laws: LawIndex<'a>,
    pub circuit: &'a mut Circuit,
    pub initial: Vec<Signal>,
    /// Whether `initial` is an initial world.
    pub is_world: Signal,
    pub visits: Vec<Visit>,
    /// Along any one run, in the order of time.
    pub hazards: Vec<Hazard<'a>>,
}

impl<'a> Execution<'a> {
    /// Runs the plan, and returns the flow of the worlds that come to its end.
    pub fn run(theory: &'a Theory, plan: &'a Plan, circuit: &'a mut Circuit) -> (Self, Flow) {
        let (start, is_world) = initial_flow(theory, circuit);
        let mut execution = Self {
            theory,
            plan,
            laws: LawIndex::new(theory),
            circuit,
            initial: start.values.clone(),
            is_world,
            visits: Vec::new(),
            hazards: Vec::new(),
        };
        let end = match plan.steps() {
            Some(steps) => execution.run_steps(start, steps),
            None => execution.run_graph(start),
        };
        (execution, end)
    }

    /// Notes a hazard for each conjunct of `formula` that may be false.
    pub fn require(
        &mut self,
        flow: &Flow,
        formula: &'a Formula,
        fault: impl Fn(&'a Formula) -> Fault<'a>,
    ) {
        for conjunct in formula.conjuncts() {
            let holds = flow.evaluate(self.circuit, conjunct, &[]);
            self.note(flow, !holds, fault(conjunct));
        }
    }

    fn note(&mut self, flow: &Flow, condition: Signal, fault: Fault<'a>) {
        let happens = self.circuit.and([flow.arrives, condition]);
        if happens != Signal::FALSE {
            self.hazards.push(Hazard { happens, visits: self.visits.len(), fault });
        }
    }

    fn run_graph(&mut self, start: Flow) -> Flow {
        let end = self.plan.size();
        let slot = |target: Target| target.map_or(end, NodeId::index);
        let nowhere = Flow { arrives: Signal::FALSE, values: start.values.clone() };
        let mut waiting = vec![None; end + 1];
        waiting[slot(self.plan.root())] = Some(start);
        for (index, node) in self.plan.nodes().iter().enumerate() {
            let Some(mut flow) = waiting[index].take() else { continue };
            let id = NodeId::new(index);
            self.require_executable(&flow, id);
            self.apply(&mut flow, id);
            match &node.next {
                Next::Then(next) => flow.join(self.circuit, &mut waiting[slot(*next)]),
                Next::Branches(branches) => {
                    for branch in branches {
                        let matches =
                            self.circuit.and(branch.observed.iter().map(|&l| flow.value(l)));
                        let arrives = self.circuit.and([flow.arrives, matches]);
                        flow.arrives = self.circuit.and([flow.arrives, !matches]);
                        if arrives != Signal::FALSE {
                            let taken = Flow { arrives, values: flow.values.clone() };
                            taken.join(self.circuit, &mut waiting[slot(branch.next)]);
                        }
                    }
                    self.note(&flow, Signal::TRUE, Fault::NoBranch(id));
                }
            }
        }
        waiting[end].take().unwrap_or(nowhere)
    }

    /// A concurrent plan. An action that interferes with no other of its step can only help the
    /// others, and they it, so it is checked as if first and applied as if last.
    fn run_steps(&mut self, mut flow: Flow, steps: &[usize]) -> Flow {
        let nodes: Vec<_> = (0..steps.len()).map(NodeId::new).collect();
        for step in nodes.chunk_by(|a, b| steps[a.index()] == steps[b.index()]) {
            let action = |&id| self.theory.action(self.plan.node(id).action);
            let prints: Vec<_> =
                step.iter().map(|id| Footprint::new(action(id), &self.laws)).collect();
            let (tangled, free): (Vec<_>, Vec<_>) = step.iter().partition(|id| {
                let own = id.index() - step[0].index();
                (0..step.len()).any(|i| i != own && prints[i].interferes_with(&prints[own]))
            });
            free.iter().for_each(|&id| self.require_executable(&flow, id));
            flow = self.run_in_any_order(flow, &tangled);
            free.iter().for_each(|&id| self.apply(&mut flow, id));
        }
        flow
    }

    /// Lets free inputs pick, turn by turn, which of the remaining actions comes next.
    fn run_in_any_order(&mut self, mut flow: Flow, nodes: &[NodeId]) -> Flow {
        let mut remaining = vec![Signal::TRUE; nodes.len()];
        for _ in nodes {
            let mut joined = None;
            let mut unpicked = flow.arrives;
            for (&id, remains) in nodes.iter().zip(&mut remaining) {
                let wish = self.circuit.input();
                let arrives = self.circuit.and([unpicked, *remains, wish]);
                unpicked = self.circuit.and([unpicked, !arrives]);
                *remains = self.circuit.and([*remains, !arrives]);
                let mut picked = Flow { arrives, values: flow.values.clone() };
                self.require_executable(&picked, id);
                self.apply(&mut picked, id);
                picked.join(self.circuit, &mut joined);
            }
            flow = joined.unwrap_or(flow);
        }
        flow
    }

    fn require_executable(&mut self, flow: &Flow, id: NodeId) {
        let action = self.theory.action(self.plan.node(id).action);
        self.require(flow, &action.precondition, |conjunct| Fault::Precondition(id, conjunct));
    }

    fn apply(&mut self, flow: &mut Flow, node: NodeId) {
        let action = self.theory.action(self.plan.node(node).action);
        let coins: Vec<_> = (0..action.coins).map(|_| self.circuit.input()).collect();
        let mut causes = IndexMap::<_, [Vec<Signal>; 2], FxBuildHasher>::default();
        for effect in &action.effects {
            let fires = flow.evaluate(self.circuit, &effect.condition, &coins);
            for literal in effect.literals.iter().filter(|_| fires != Signal::FALSE) {
                causes.entry(literal.fluent()).or_default()[literal.index() & 1].push(fires);
            }
        }
        let visit = self.visits.len();
        self.visits.push(Visit { node, arrives: flow.arrives, coins, observed: Vec::new() });

        let mut governed = Vec::new();
        for (fluent, [adds, deletes]) in causes {
            let (add, delete) = (self.circuit.or(adds), self.circuit.or(deletes));
            if self.theory.language == Language::Ack {
                let clash = self.circuit.and([add, delete]);
                self.note(flow, clash, Fault::Clash(node, fluent.is(true)));
            }
            if self.laws.governs(fluent) {
                let delete = self.circuit.and([delete, !add]);
                governed.extend([(fluent.is(true), add), (fluent.is(false), delete)]);
            } else {
                let stays = self.circuit.and([flow.values[fluent.index()], !delete]);
                flow.values[fluent.index()] = self.circuit.or([add, stays]);
            }
        }
        governed.retain(|&(_, fires)| fires != Signal::FALSE);
        if !governed.is_empty() {
            self.apply_laws(flow, node, &governed);
        }
        self.visits[visit].observed =
            action.observes.iter().map(|f| flow.values[f.index()]).collect();
    }

    fn apply_laws(&mut self, flow: &mut Flow, node: NodeId, effects: &[(Literal, Signal)]) {
        let local = self.laws.ramification(effects.iter().map(|&(literal, _)| literal));
        let mut direct = vec![Signal::FALSE; local.literal_count()];
        for &(literal, fires) in effects {
            local.local(literal).into_iter().for_each(|l| direct[l.index()] = fires);
        }
        let step = Step::new(self.circuit, local, |literal| flow.value(literal), direct);
        let guesses: Vec<_> = step.local().fluents.iter().map(|_| self.circuit.input()).collect();
        let (after, is_successor) = step.complete(self.circuit, &guesses);
        for (fluent, pair) in step.local().fluents.iter().zip(after.chunks(2)) {
            flow.values[fluent.index()] = pair[0];
        }
        self.note(flow, !step.decided, Fault::Undecided(node, Box::new(step)));
        flow.arrives = self.circuit.and([flow.arrives, is_successor]);
    }
}
