//! Reads a relaxed plan off the graph, backwards from its aim.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Arrival, Graph, HOPED, Lanes, Time};
use crate::model::theory::{ActionId, Atom, Literal};

/// A relaxed plan.
#[derive(Clone)]
pub(super) struct Sketch {
    /// In the order of time. An action may come at several times.
    pub actions: Vec<ActionId>,
    /// How many of the first actions have their times to themselves.
    pub corridor: usize,
    /// The literals that it takes from the hoped world as they are, in the order of their use.
    pub premises: Vec<Literal>,
}

struct Tracer<'g> {
    graph: &'g Graph<'g>,
    /// An atom, the lanes that need it, and by when.
    needs: Vec<(Atom, Lanes, Time)>,
    traced: FxHashMap<Atom, Lanes>,
    excluded: Lanes,
    actions: FxHashSet<(Time, ActionId)>,
    premises: Vec<(Time, Literal)>,
}

impl Graph<'_> {
    /// The relaxed plan for an aim that has just been reached.
    pub fn sketch(&self, aim: &[Atom]) -> Sketch {
        let mut tracer = Tracer {
            graph: self,
            needs: aim.iter().map(|&atom| (atom, self.all, Time::MAX)).collect(),
            traced: FxHashMap::default(),
            excluded: 0,
            actions: FxHashSet::default(),
            premises: Vec::new(),
        };
        while let Some((atom, lanes, deadline)) = tracer.needs.pop() {
            tracer.trace(atom, lanes, deadline);
        }
        let mut actions = Vec::from_iter(tracer.actions);
        actions.sort_unstable();
        tracer.premises.sort_unstable();
        Sketch {
            corridor: actions.chunk_by(|a, b| a.0 == b.0).take_while(|at| at.len() == 1).count(),
            actions: actions.into_iter().map(|(_, action)| action).collect(),
            premises: tracer.premises.into_iter().map(|(_, literal)| literal).collect(),
        }
    }

    fn arrivals_of(&self, atom: Atom) -> impl Iterator<Item = Arrival> + '_ {
        let at = |index: Option<u32>| index.map(|index| self.arrivals[index as usize]);
        std::iter::successors(at(self.last_arrival[atom.index()]), move |later| at(later.previous))
    }
}

impl Tracer<'_> {
    /// A rival that does not get the atom along with the hoped world is ruled out if it can be.
    fn trace(&mut self, atom: Atom, lanes: Lanes, deadline: Time) {
        let graph = self.graph;
        let traced = self.traced.entry(atom).or_default();
        let mut lanes = lanes & !*traced;
        *traced |= lanes;
        let in_time = graph.exclusions.iter().take_while(|exclusion| exclusion.time <= deadline);
        let excludable = in_time.fold(0, |all, exclusion| all | exclusion.lanes);
        self.exclude(lanes & !graph.reached[atom.index()]);
        for arrival in graph.arrivals_of(atom) {
            let is_shared = arrival.lanes & HOPED != 0;
            let excused = if is_shared { 0 } else { excludable };
            self.exclude(arrival.lanes & lanes & excused);
            self.support(arrival, lanes & !excused);
            lanes &= !arrival.lanes;
        }
        if lanes & HOPED != 0 && atom.index() < graph.flat.theory.literal_count() {
            self.premises.push((deadline, Literal::new(atom.index())));
        }
    }

    fn support(&mut self, arrival: Arrival, lanes: Lanes) {
        let lanes = lanes & arrival.lanes;
        if lanes != 0 {
            let body = self.graph.relaxed.rules[arrival.rule as usize].body.iter();
            self.needs.extend(body.map(|&atom| (atom, lanes, arrival.time)));
            if let Some(enabling) = self.graph.enabled[arrival.rule as usize] {
                self.perform(enabling, arrival.time);
            }
        }
    }

    fn exclude(&mut self, lanes: Lanes) {
        let (graph, lanes) = (self.graph, lanes & !self.excluded);
        self.excluded |= lanes;
        for exclusion in graph.exclusions.iter().filter(|exclusion| exclusion.lanes & lanes != 0) {
            if let Some(enabling) = graph.sensors[exclusion.fluent.index()] {
                self.perform(enabling, exclusion.time);
            }
            let values = [true, false].map(|value| Atom::from(exclusion.fluent.is(value)));
            for arrival in values.into_iter().flat_map(|atom| graph.arrivals_of(atom)) {
                if arrival.time <= exclusion.time {
                    self.support(arrival, exclusion.lanes & lanes | HOPED);
                }
            }
        }
    }

    fn perform(&mut self, (action, since): (ActionId, Time), time: Time) {
        if self.actions.insert((time, action)) {
            let precondition = self.graph.flat.action(action).precondition.iter();
            self.needs.extend(precondition.map(|&atom| (atom, self.graph.all, since)));
        }
    }
}
