//! Runs a plan symbolically, in all worlds at once.
//!
//! A world visits each node at most once, so one pass in topological order suffices: each node
//! gets a signal for "this world comes here" and one for each fluent's value when it does. Where
//! paths join, only the fluents that differ need a gate. The circuit grows with the graph and
//! never with its paths.

use super::failure::Fault;
use crate::model::plan::{Next, NodeId, Plan, Target};
use crate::model::theory::{Footprint, Formula, Theory};
use crate::reasoning::circuit::{Circuit, Dynamics, Flow, Junction, Signal, Step, initial_flow};

/// Up to this many interfering actions, their orders are followed through every subset. That
/// folds orders that agree, which a solver would try one by one.
const MOST_FOR_SUBSETS: usize = 12;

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
    pub at: Target,
    pub fault: Fault<'a>,
    /// For [`Fault::NoSuccessor`], which is only a suspicion: the step that the laws leave open.
    pub undecided: Option<Box<Step>>,
}

pub(super) struct Execution<'a> {
    pub theory: &'a Theory,
    plan: &'a Plan,
    dynamics: Dynamics<'a>,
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
            dynamics: Dynamics::new(theory),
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

    pub fn evaluate(&mut self, flow: &Flow, formula: &Formula) -> Signal {
        self.dynamics.derivation.evaluate(self.circuit, flow, formula, &[])
    }

    /// Notes a hazard for each conjunct that may be false, of a node's precondition or the goal.
    pub fn require(&mut self, flow: &Flow, formula: &'a Formula, at: Target) {
        let fault = if at.is_some() { Fault::Precondition } else { Fault::Goal };
        for conjunct in formula.conjuncts() {
            let holds = self.evaluate(flow, conjunct);
            self.note(flow, !holds, at, fault(conjunct), None);
        }
    }

    fn note(
        &mut self,
        flow: &Flow,
        condition: Signal,
        at: Target,
        fault: Fault<'a>,
        undecided: Option<Step>,
    ) {
        let happens = self.circuit.and([flow.arrives, condition]);
        if happens != Signal::FALSE {
            let (visits, undecided) = (self.visits.len(), undecided.map(Box::new));
            self.hazards.push(Hazard { happens, visits, at, fault, undecided });
        }
    }

    fn run_graph(&mut self, start: Flow) -> Flow {
        let end = self.plan.place(None);
        let nowhere = Flow { arrives: Signal::FALSE, values: start.values.clone() };
        let mut waiting = vec![Junction::default(); end + 1];
        waiting[self.plan.place(self.plan.root())].add(start);
        for (index, node) in self.plan.nodes().iter().enumerate() {
            let Some(mut flow) = std::mem::take(&mut waiting[index]).merged(self.circuit) else {
                continue;
            };
            let id = NodeId::new(index);
            self.require_executable(&flow, id);
            self.apply(&mut flow, id);
            match &node.next {
                Next::Then(next) => waiting[self.plan.place(*next)].add(flow),
                Next::Branches(branches) => {
                    for branch in branches {
                        let matches =
                            self.evaluate(&flow, &Formula::all(branch.observed.iter().copied()));
                        let arrives = self.circuit.and([flow.arrives, matches]);
                        flow.arrives = self.circuit.and([flow.arrives, !matches]);
                        if arrives != Signal::FALSE {
                            let taken = Flow { arrives, values: flow.values.clone() };
                            waiting[self.plan.place(branch.next)].add(taken);
                        }
                    }
                    self.note(&flow, Signal::TRUE, Some(id), Fault::NoBranch, None);
                }
            }
        }
        waiting.swap_remove(end).merged(self.circuit).unwrap_or(nowhere)
    }

    /// A concurrent plan. An action that interferes with no other of its step can only help the
    /// others, and they it, so it is checked as if first and applied as if last.
    fn run_steps(&mut self, mut flow: Flow, steps: &[usize]) -> Flow {
        let nodes: Vec<_> = (0..steps.len()).map(NodeId::new).collect();
        for step in nodes.chunk_by(|a, b| steps[a.index()] == steps[b.index()]) {
            let action = |&id| self.theory.action(self.plan.node(id).action);
            let prints: Vec<_> =
                step.iter().map(|id| Footprint::new(action(id), &self.dynamics.laws)).collect();
            let (tangles, free) = Footprint::tangles(&prints);
            free.iter().for_each(|&own| self.require_executable(&flow, step[own]));
            for tangle in tangles {
                let nodes: Vec<_> = tangle.iter().map(|&own| step[own]).collect();
                flow = match nodes.len() <= MOST_FOR_SUBSETS {
                    true => self.run_through_subsets(flow, &nodes),
                    false => self.run_in_any_order(flow, &nodes),
                };
            }
            free.iter().for_each(|&own| self.apply(&mut flow, step[own]));
        }
        flow
    }

    /// One flow for each set of actions that may have come first. Free inputs pick the next.
    fn run_through_subsets(&mut self, mut flow: Flow, nodes: &[NodeId]) -> Flow {
        let mut waiting = vec![Junction::default(); 1 << nodes.len()];
        let arrives = self.theory.laws.is_empty().then_some(flow.arrives);
        for done in 0..waiting.len() - 1 {
            for own in (0..nodes.len()).filter(|own| done >> own & 1 == 0) {
                let is_last = (done | ((2 << own) - 1)) == waiting.len() - 1;
                let wish = if is_last { Signal::TRUE } else { self.circuit.input() };
                let arrives = self.circuit.and([flow.arrives, wish]);
                flow.arrives = self.circuit.and([flow.arrives, !wish]);
                waiting[done | 1 << own].add(self.picked(&flow, arrives, nodes[own]));
            }
            flow = std::mem::take(&mut waiting[done + 1]).merged(self.circuit).unwrap_or(flow);
        }
        // Only static laws lose worlds on the way.
        Flow { arrives: arrives.unwrap_or(flow.arrives), ..flow }
    }

    /// The worlds of the flow that `arrives` names, after the node's action.
    fn picked(&mut self, flow: &Flow, arrives: Signal, id: NodeId) -> Flow {
        let mut picked = Flow { arrives, values: flow.values.clone() };
        self.require_executable(&picked, id);
        self.apply(&mut picked, id);
        picked
    }

    /// Lets free inputs pick, turn by turn, which of the remaining actions comes next.
    fn run_in_any_order(&mut self, mut flow: Flow, nodes: &[NodeId]) -> Flow {
        let mut remaining = vec![Signal::TRUE; nodes.len()];
        for _ in nodes {
            let mut joined = Junction::default();
            let mut unpicked = flow.arrives;
            for (&id, remains) in nodes.iter().zip(&mut remaining) {
                let wish = self.circuit.input();
                let arrives = self.circuit.and([unpicked, *remains, wish]);
                unpicked = self.circuit.and([unpicked, !arrives]);
                *remains = self.circuit.and([*remains, !arrives]);
                joined.add(self.picked(&flow, arrives, id));
            }
            flow = joined.merged(self.circuit).unwrap_or(flow);
        }
        flow
    }

    fn require_executable(&mut self, flow: &Flow, id: NodeId) {
        let action = self.theory.action(self.plan.node(id).action);
        self.require(flow, &action.precondition, Some(id));
    }

    fn apply(&mut self, flow: &mut Flow, node: NodeId) {
        let action = self.theory.action(self.plan.node(node).action);
        let coins: Vec<_> = (0..action.coins).map(|_| self.circuit.input()).collect();
        let applied = self.dynamics.apply(self.circuit, flow, action, &coins);
        let observed = action.observes.iter().map(|fluent| fluent.is(true));
        let observed = observed.map(|l| self.dynamics.derivation.value(self.circuit, flow, l));
        let observed = observed.collect();
        self.visits.push(Visit { node, arrives: flow.arrives, coins, observed });
        for (literal, clash) in applied.clashes {
            self.note(flow, clash, Some(node), Fault::Clash(literal), None);
        }
        if let Some(step) = applied.step {
            self.note(flow, !step.decided, Some(node), Fault::NoSuccessor, Some(step));
        }
        flow.arrives = self.circuit.and([flow.arrives, applied.is_successor]);
    }
}
