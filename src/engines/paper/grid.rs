//! Solves the program on one h × w grid, and extracts the plan as Section 4.1 does.

use rustc_hash::FxHashMap;

use super::facts::{Facts, Naming};
use crate::base::error::{Error, Result};
use crate::check::semantics::Semantics;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::ActionId;
use crate::reasoning::clingo::{Answer, Lit, Model, Solver};

pub(super) const TRANSITION: &str = include_str!("transition.lp");
pub(super) const PLANNER: &str = include_str!("planner.lp");

/// Gives `br` in numbers, which is how answers are read: an action's cases count from 0.
const NUMBERED_BRANCHES: &str = "link(K,T,P,P1) :- br(G,T,P,P1), labelled(T,P,K,G). labelled(T,P,K,G) :- occ(A,T,P), case(A,K,G).";

/// A ground program of this many rules would take tens of gigabytes.
const GROUND_SIZE_LIMIT: f64 = 2e8;

/// The paper's h and w.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grid {
    pub height: usize,
    pub width: usize,
}

impl Grid {
    /// Roughly the number of ground rules, of which (34) and (29) grow fastest.
    pub fn ground_size(self, semantics: &Semantics) -> f64 {
        let (height, width) = (self.height as f64 + 1.0, self.width as f64);
        let literals = semantics.theory.literal_count() as f64;
        height * width * (semantics.laws.size() as f64 + width * literals + width * width / 6.0)
    }

    pub fn is_too_large(self, semantics: &Semantics) -> bool {
        self.ground_size(semantics) > GROUND_SIZE_LIMIT
    }

    /// The ground program that `parts` make together.
    pub fn ground(self, semantics: &Semantics, parts: &[&str]) -> Result<Solver> {
        let Self { height, width } = self;
        if self.is_too_large(semantics) {
            return Err(Error::unsupported(format!(
                "the paper's program is too large at height {height} and width {width}"
            )));
        }
        let mut solver = Solver::new(&["-c", &format!("h={height}"), "-c", &format!("w={width}")])?;
        parts.iter().try_for_each(|part| solver.add(part))?;
        solver.ground(&[("base", Vec::new())])?;
        Ok(solver)
    }
}

/// π(P), for any grid.
pub(super) struct Program<'a> {
    semantics: &'a Semantics<'a>,
    facts: String,
}

impl<'a> Program<'a> {
    pub fn new(semantics: &'a Semantics<'a>) -> Self {
        let mut facts = Facts::new(semantics, Naming::Numbers);
        facts.add_goal();
        for action in semantics.theory.action_ids().filter(|&a| semantics.laws.of(a).senses()) {
            for (number, case) in semantics.laws.of(action).cases.iter().enumerate() {
                facts.add("case", &[&action.index(), &number, &facts.label(case)]);
            }
        }
        Self { semantics, facts: facts.text }
    }

    /// The plan of one answer set, without its inconsistent branches.
    pub fn solve(&self, grid: Grid, conflicts: Option<u64>) -> Result<Answer<Plan>> {
        let parts = [TRANSITION, PLANNER, NUMBERED_BRANCHES, &self.facts];
        let mut solver = grid.ground(self.semantics, &parts)?;
        let (occurrences, links) = (solver.atoms("occ")?, solver.atoms("link")?);
        let read =
            |model: &Model| self.extract(&holding(&occurrences, model), &holding(&links, model));
        Ok(match solver.solve(&[], conflicts, read)? {
            Answer::Model(plan) => {
                Answer::Model(self.semantics.reduct(&plan?, &self.semantics.initial_a_state())?)
            }
            Answer::Unsatisfiable => Answer::Unsatisfiable,
            Answer::Unknown => Answer::Unknown,
        })
    }

    /// p¹₁(S): a node for each `occ`, whose successors are one row further down.
    fn extract(&self, occurrences: &[[usize; 3]], links: &[[usize; 4]]) -> Result<Plan> {
        let cell =
            |(index, &[_, time, path]): (usize, &[usize; 3])| ((time, path), NodeId::new(index));
        let cells: FxHashMap<_, _> = occurrences.iter().enumerate().map(cell).collect();
        let at = |time, path| cells.get(&(time, path)).copied();
        let node = |&[action, time, path]: &[usize; 3]| {
            let action = ActionId::new(action);
            let cases = &self.semantics.laws.of(action).cases;
            let branch = |&[case, _, _, to]: &[usize; 4]| Branch {
                observed: cases[case].sensed.clone(),
                next: at(time + 1, to),
            };
            let leaving = links.iter().filter(|link| link[1..3] == [time, path]);
            let next = match leaving.map(branch).collect::<Vec<_>>() {
                branches if branches.is_empty() => Next::Then(at(time + 1, path)),
                branches => Next::Branches(branches),
            };
            Node { action, next }
        };
        let nodes: Vec<_> = occurrences.iter().map(node).collect();
        Plan::acyclic(&nodes, at(1, 1))
    }
}

/// The arguments of those atoms that are in the answer set.
pub(super) fn holding<const N: usize>(
    atoms: &[([usize; N], Lit)],
    model: &Model,
) -> Vec<[usize; N]> {
    atoms.iter().filter(|(_, atom)| model.holds(*atom)).map(|(arguments, _)| *arguments).collect()
}
