//! A plan under construction, over partial states.
//!
//! Each node was made for one whole state, and keeps the part of it that the rest of the plan
//! needs. An edge is one successor of that state, and may lead to any node whose part it has. The
//! needs of that node are then regressed along all the edges that lead there, and an edge whose
//! state lacks them comes open again. One edge of each node, its *hope*, leads to an older node, so
//! a stop can always be reached. A node that loses its hope is dropped.

use super::partial::Partial;
use super::space::{Space, State, has};
use super::watch::Watches;
use crate::base::error::Result;
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Literal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PointId(u32);

#[derive(Clone, Copy)]
pub(crate) struct EdgeId {
    pub from: PointId,
    pub index: usize,
}

pub(crate) struct Edge {
    pub outcome: usize,
    pub state: State,
    pub to: Option<PointId>,
    /// Where it has led last, even if it has come open since.
    pub former: Option<PointId>,
}

pub(crate) struct Point {
    /// `None` for the start, whose edges are the initial worlds, and for a stop, which has none.
    pub action: Option<ActionId>,
    pub state: State,
    pub needs: Partial,
    pub edges: Vec<Edge>,
    pub hope: Option<usize>,
    /// How many hopes lead to a stop.
    pub distance: usize,
    incoming: Vec<EdgeId>,
    /// How many of the needs have been passed back along all incoming edges.
    passed: usize,
    is_dropped: bool,
}

pub(crate) struct Policy<'a> {
    pub(super) space: &'a Space<'a>,
    points: Vec<Point>,
    watches: Watches<PointId>,
    /// How many edges have come open again.
    pub setbacks: usize,
}

impl PointId {
    pub const START: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Index<PointId> for Policy<'_> {
    type Output = Point;

    fn index(&self, id: PointId) -> &Point {
        &self.points[id.index()]
    }
}

impl<'a> Policy<'a> {
    pub fn new(space: &'a Space<'a>) -> Self {
        let mut policy =
            Self { space, points: Vec::new(), watches: Watches::new(space.theory), setbacks: 0 };
        policy.push(None, State::new(), Vec::new());
        policy
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub(super) fn edge(&self, id: EdgeId) -> &Edge {
        &self[id.from].edges[id.index]
    }

    pub fn is_open(&self, id: EdgeId) -> bool {
        !self[id.from].is_dropped && self.edge(id).to.is_none()
    }

    pub fn edges(&self, from: PointId) -> impl DoubleEndedIterator<Item = EdgeId> + use<> {
        (0..self[from].edges.len()).map(move |index| EdgeId { from, index })
    }

    pub fn add_world(&mut self, state: State) -> EdgeId {
        self.points[0].edges.push(Edge { outcome: 0, state, to: None, former: None });
        EdgeId { from: PointId::START, index: self.points[0].edges.len() - 1 }
    }

    fn push(&mut self, action: Option<ActionId>, state: State, edges: Vec<Edge>) -> PointId {
        self.points.push(Point {
            action,
            state,
            needs: Partial::new(self.space),
            edges,
            hope: None,
            distance: 0,
            incoming: Vec::new(),
            passed: 0,
            is_dropped: false,
        });
        PointId(self.points.len() as u32 - 1)
    }

    /// For a state that has the goal.
    pub fn add_stop(&mut self, state: State) -> PointId {
        let id = self.push(None, state, Vec::new());
        let Point { state, needs, .. } = &mut self.points[id.index()];
        needs.justify(self.space, state, &self.space.theory.goal);
        self.watches.add(id, &needs.literals);
        id
    }

    /// A node whose successor at position `hope` has the needs of `next`. Its other edges are open.
    pub fn add(
        &mut self,
        state: State,
        action: ActionId,
        hope: usize,
        next: PointId,
    ) -> Result<PointId> {
        let successors = self.space.successors(&state, action)?.into_iter();
        let edges = successors.map(|next| Edge {
            outcome: next.outcome,
            state: next.state,
            to: None,
            former: None,
        });
        let (id, distance) =
            (self.push(Some(action), state, edges.collect()), self[next].distance + 1);
        let point = &mut self.points[id.index()];
        (point.hope, point.distance) = (Some(hope), distance);
        point.needs.enable(self.space, &point.state, action);
        self.link(EdgeId { from: id, index: hope }, next)?;
        self.watches.add(id, &self.points[id.index()].needs.literals);
        Ok(id)
    }

    /// The nodes that an edge may lead to.
    pub fn standing(&self) -> impl Iterator<Item = PointId> {
        (1..self.points.len() as u32).map(PointId).filter(|&id| !self[id].is_dropped)
    }

    /// The steps that a node hopes, or has hoped, to take to a stop.
    pub fn hopes(&self, from: PointId) -> impl Iterator<Item = (ActionId, usize)> {
        let next = |&id: &PointId| self[id].edges[self[id].hope?].former;
        std::iter::successors(Some(from), next).filter_map(|id| self[id].action.zip(self[id].hope))
    }

    fn fits(&self, state: &State, id: PointId) -> bool {
        !self[id].is_dropped && self[id].needs.literals.iter().all(|&l| has(state, l))
    }

    /// Of the nodes whose needs the state has, the nearest to a stop.
    pub fn find(&self, state: &State) -> Result<Option<PointId>, Stopped> {
        let mut tried = 0;
        let candidates = self.watches.candidates(state).inspect(|_| tried += 1);
        let fitting = candidates.filter(|&id| self.fits(state, id));
        let nearest = fitting.min_by_key(|&id| (self[id].distance, id));
        self.space.meter.spend(20 + state.count_ones(..) + 6 * tried).map(|()| nearest)
    }

    /// Closes an edge whose state has the needs of `to`.
    pub fn link(&mut self, edge: EdgeId, to: PointId) -> Result<(), Stopped> {
        let closed = &mut self.points[edge.from.index()].edges[edge.index];
        (closed.to, closed.former) = (Some(to), Some(to));
        self.points[to.index()].incoming.push(edge);
        self.pass(edge, &self[to].needs.literals.clone())?;
        let mut todo = vec![edge.from];
        while let Some(id) = todo.pop() {
            let point = &mut self.points[id.index()];
            let news = point.needs.literals[point.passed..].to_vec();
            point.passed += news.len();
            if news.is_empty() {
                continue;
            }
            for edge in point.incoming.clone() {
                if self.edge(edge).to != Some(id) {
                    continue;
                } else if news.iter().all(|&literal| has(&self.edge(edge).state, literal)) {
                    self.pass(edge, &news)?;
                    todo.push(edge.from);
                } else {
                    self.reopen(vec![edge]);
                }
            }
        }
        Ok(())
    }

    fn pass(&mut self, edge: EdgeId, literals: &[Literal]) -> Result<(), Stopped> {
        let Point { action, state, needs, edges, .. } = &mut self.points[edge.from.index()];
        if let Some(step) = action.map(|action| (action, edges[edge.index].outcome)) {
            literals.iter().for_each(|l| needs.regress(self.space, state, step, l.fluent()));
        }
        self.space.meter.spend(30 + 5 * literals.len())
    }

    /// Drops a node, and all whose hopes lead to it.
    pub fn drop_point(&mut self, id: PointId) {
        self.reopen(Vec::from_iter(self[id].hope.map(|index| EdgeId { from: id, index })));
    }

    fn reopen(&mut self, mut edges: Vec<EdgeId>) {
        while let Some(EdgeId { from, index }) = edges.pop() {
            self.setbacks += 1;
            let point = &mut self.points[from.index()];
            point.edges[index].to = None;
            if point.hope == Some(index) {
                point.is_dropped = true;
                point.edges.iter_mut().for_each(|edge| edge.to = None);
                let incoming = std::mem::take(&mut point.incoming);
                edges.extend(incoming.into_iter().filter(|&edge| self.edge(edge).to == Some(from)));
            }
        }
    }

    /// The action nodes of its plan, at most.
    pub fn size(&self) -> usize {
        self.reachable().into_iter().filter(|&id| self[id].action.is_some()).count()
    }

    /// The nodes that the start leads to, in the order of a breadth-first walk.
    pub fn reachable(&self) -> Vec<PointId> {
        let mut is_seen = vec![false; self.points.len()];
        let (mut order, mut done) = (vec![PointId::START], 0);
        while let Some(&id) = order.get(done) {
            let targets = self[id].edges.iter().filter_map(|edge| edge.to);
            order.extend(targets.filter(|to| !std::mem::replace(&mut is_seen[to.index()], true)));
            done += 1;
        }
        order
    }
}
