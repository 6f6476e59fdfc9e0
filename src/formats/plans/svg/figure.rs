//! What a plan's picture shows, row by row.
//!
//! An action sits one row below the lowest thing that leads to it. Branch conditions, goal marks
//! and the bends of long edges are vertices too, so the layout keeps them clear of everything else.
//! An edge that closes a loop climbs through bends of its own, from the row that it leaves to the
//! row that it enters.

use super::layout::Layered;
use crate::formats::plans::format::condition;
use crate::model::plan::{Next, NodeId, Plan, Target};
use crate::model::theory::Theory;

/// An edge that would pass more rows than this is drawn as a jump to a numbered action. The eye
/// loses such lines anyway, and the picture stays linear in the plan.
const LONGEST_EDGE_ROWS: usize = 16;
/// The advance of a monospace glyph at the picture's font size.
const CHARACTER_WIDTH: f64 = 7.3;
const TEXT_PADDING: f64 = 18.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Action,
    Sensing,
    Condition,
    Goal,
    Jump,
    Bend,
    /// A bend of an edge that closes a loop.
    Return,
}

#[derive(Default)]
pub(super) struct Figure {
    pub graph: Layered,
    /// The kind and the text of each vertex. The first are the plan's nodes.
    pub contents: Vec<(Kind, String)>,
    /// The edges that close a loop, each as its vertices from start to end.
    pub returns: Vec<Vec<usize>>,
}

impl Figure {
    pub fn of(plan: &Plan, theory: &Theory) -> Self {
        let mut figure = Self::default();
        let mut rows = vec![0; plan.nodes().len()];
        let mut exits = Vec::new();
        for (i, node) in plan.nodes().iter().enumerate() {
            let branches = matches!(node.next, Next::Branches(_));
            let exit_row = rows[i] + usize::from(branches);
            for child in node.next.targets().flatten().map(NodeId::index) {
                if child > i {
                    rows[child] = rows[child].max(exit_row + 1);
                }
                exits.push((exit_row, child));
            }
        }
        let mut is_numbered = vec![false; rows.len()];
        exits.iter().for_each(|&(row, child)| is_numbered[child] |= is_jump(row, rows[child]));
        for (i, node) in plan.nodes().iter().enumerate() {
            let branches = matches!(node.next, Next::Branches(_));
            let mut caption = plan.caption(i, theory);
            if is_numbered[i] {
                caption = format!("#{i} {caption}");
            }
            figure.add(rows[i], if branches { Kind::Sensing } else { Kind::Action }, caption);
        }
        for (i, node) in plan.nodes().iter().enumerate() {
            match &node.next {
                Next::Then(target) => figure.lead(i, *target),
                Next::Branches(branches) => {
                    for branch in branches {
                        let text = condition(branch, theory);
                        let condition = figure.add_below(i, Kind::Condition, text);
                        figure.lead(condition, branch.next);
                    }
                }
            }
        }
        if plan.root().is_none() {
            figure.add(0, Kind::Goal, "goal".into());
        }
        figure
    }

    fn row(&self, vertex: usize) -> usize {
        self.graph.vertices[vertex].row
    }

    fn add(&mut self, row: usize, kind: Kind, text: String) -> usize {
        let padding = if matches!(kind, Kind::Bend | Kind::Return) { 0.0 } else { TEXT_PADDING };
        let width = text.chars().count() as f64 * CHARACTER_WIDTH + padding;
        self.contents.push((kind, text));
        self.graph.add(row, width)
    }

    fn add_below(&mut self, parent: usize, kind: Kind, text: String) -> usize {
        let child = self.add(self.row(parent) + 1, kind, text);
        self.graph.connect(parent, child);
        child
    }

    /// Draws the way from a vertex to where the plan goes on.
    fn lead(&mut self, mut from: usize, target: Target) {
        match target.map(NodeId::index) {
            None => _ = self.add_below(from, Kind::Goal, "goal".into()),
            Some(to) if is_jump(self.row(from), self.row(to)) => {
                self.add_below(from, Kind::Jump, format!("go to #{to}"));
            }
            Some(to) if self.row(to) <= self.row(from) => self.lead_back(from, to),
            Some(to) => {
                while self.row(from) + 1 < self.row(to) {
                    from = self.add_below(from, Kind::Bend, String::new());
                }
                self.graph.connect(from, to);
            }
        }
    }

    fn lead_back(&mut self, from: usize, to: usize) {
        let mut bend = self.add(self.row(to), Kind::Return, String::new());
        self.graph.vertices[bend].parents.push(to);
        let mut way = vec![to, bend];
        while self.row(bend) < self.row(from) {
            bend = self.add_below(bend, Kind::Return, String::new());
            way.push(bend);
        }
        self.graph.vertices[bend].children.push(from);
        self.returns.push([from].into_iter().chain(way.into_iter().rev()).collect());
    }
}

fn is_jump(from_row: usize, to_row: usize) -> bool {
    to_row.abs_diff(from_row) > LONGEST_EDGE_ROWS
}
