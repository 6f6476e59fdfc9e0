//! A conditional plan within bounds, with every step from clingo.
//!
//! clingo proposes a branch that fits the height. The prover may only refuse a step, if some outcome
//! of it has no plan within what is left of the bounds, and clingo then proposes another.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::branch::SolvedBranches;
use super::horizon::{Horizon, Question};
use super::inquiry::{judge, learn, steps_of};
use super::program::Term;
use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::engines::conditional::{
    Aim, Bounds, BranchPlanner, Context, DeadEnds, Knowledge, Prover, Step,
};
use crate::engines::graph::Vocabulary;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::reasoning::belief::{BeliefId, Outcome};
use crate::reasoning::clingo::Answer;

/// A branch, and what may come of its first step, with the bounds that are left for each outcome.
type Approved = (Vec<Step>, Vec<(Outcome, Bounds)>);

struct Chooser<'a> {
    task: &'a Vocabulary<'a>,
    meter: &'a Meter<'a>,
    context: Context<'a>,
    prover: Prover<'a>,
    quick: SolvedBranches<'a>,
}

/// The bounds must have a height, and some plan must be within them.
pub(super) fn plan_within(task: &Vocabulary, bounds: Bounds, meter: &Meter) -> Result<Plan> {
    let beliefs = bounds.beliefs(task.flat, meter)?;
    let knowledge = Knowledge::new(&beliefs, task.relaxed);
    let context = Context { beliefs, knowledge, dead_ends: DeadEnds::default() };
    let (prover, quick) = (Prover::new(task.flat, task.relaxed), SolvedBranches::new(task, meter));
    let mut chooser = Chooser { task, meter, context, prover, quick };

    // Each belief with its bounds, and the rest of the branch that led to it. Heights only fall.
    let key = |belief, bounds: Bounds| (belief, bounds.height, bounds.width);
    let mut places = IndexMap::<_, Vec<Step>, FxBuildHasher>::from_iter([(
        key(BeliefId::INITIAL, bounds),
        Vec::new(),
    )]);
    let mut choices = Vec::new();
    while let Some((&(belief, height, width), hint)) = places.get_index_mut(choices.len()) {
        if chooser.context.beliefs.is_goal(belief)? {
            choices.push(None);
            continue;
        }
        let (branch, outcomes) = chooser.choose(
            belief,
            Bounds { height, width, least_height: false },
            std::mem::take(hint),
        )?;
        let follow = |(outcome, left): (Outcome, Bounds)| {
            let place = places.entry(key(outcome.belief, left));
            let (index, is_hoped) =
                (place.index(), outcome.observed.iter().all(|l| branch[0].observed.contains(l)));
            place.or_insert_with(|| if is_hoped { branch[1..].to_vec() } else { Vec::new() });
            (outcome.observed, index)
        };
        choices.push(Some((branch[0].action, Vec::from_iter(outcomes.into_iter().map(follow)))));
    }

    let (mut nodes, mut targets) =
        (IndexSet::<_, FxBuildHasher>::default(), vec![Target::None; choices.len()]);
    for (index, choice) in choices.into_iter().enumerate().rev() {
        targets[index] = choice.map(|(action, ends)| {
            let branches =
                ends.into_iter().map(|(observed, end)| Branch { observed, next: targets[end] });
            NodeId::new(
                nodes.insert_full(Node { action, next: Next::branching(branches.collect()) }).0,
            )
        });
    }
    Plan::acyclic(&Vec::from_iter(nodes), targets[0])
}

impl Chooser<'_> {
    fn approve(
        &mut self,
        belief: BeliefId,
        bounds: Bounds,
        branch: Vec<Step>,
    ) -> Result<Option<Approved>> {
        let Some(first) = branch.first() else { return Ok(None) };
        let outcomes =
            self.prover.first_step(&mut self.context.beliefs, belief, first.action, bounds)?;
        Ok(outcomes.map(|outcomes| (branch, outcomes)))
    }

    fn choose(&mut self, belief: BeliefId, bounds: Bounds, hint: Vec<Step>) -> Result<Approved> {
        let branch = if hint.is_empty() {
            self.quick.plan(&mut self.context, belief, Aim::Goal)?
        } else {
            Some(hint)
        };
        if let Some(approved) = self.approve(belief, bounds, branch.unwrap_or_default())? {
            return Ok(approved);
        }
        let goal = &self.task.flat.goal;
        let first = self.context.beliefs.some_state(belief, &[])?;
        let mut question = Question::new(self.task, self.meter, goal, first.clone());
        let mut horizon = Horizon::new(&question, bounds.height.unwrap_or(0))?;
        while let Answer::Model(mut run) = horizon.ask(&question, Term::TRUE, u64::MAX)? {
            let steps = steps_of(&run);
            match judge(&mut self.context, belief, &steps, goal, &first)? {
                Ok(_) => match self.approve(belief, bounds, steps)? {
                    Some(approved) => return Ok(approved),
                    None => {
                        run[0].observed.clear();
                        question.barred.push((run, Some(0)));
                    }
                },
                Err(fault) => learn(&mut question, run, fault),
            }
        }
        Err(Error::Internal("clingo finds no branch where a plan is proved to exist".into()))
    }
}
