//! Plans a branch with clingo.
//!
//! The first case is a state of the belief in which the aim is near, and the branch follows what is
//! observed in it. A branch is put together from short questions, and only if those fail is it asked
//! for as a whole.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::horizon::{Deepening, Question};
use super::inquiry::{Inquiry, Piece, judge, learn, steps_of};
use super::unrolling::{State, Unrolling, cost_of};
use super::{SLACKS, conflicts_of};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::conditional::{Aim, Bounds, BranchPlanner, Context, Exhaustive, Status, Step};
use crate::engines::graph::{Graph, Needs, Vocabulary, has, only};
use crate::model::theory::{ActionId, Atom, Fluent, Literal};
use crate::reasoning::belief::BeliefId;

/// How many attempts are made before a round trip is taken in two halves, and how many in
/// all to join a finished subplan.
const QUICK_ATTEMPTS: usize = 2;
const ATTEMPTS_TO_JOIN: usize = 5;

/// An attempt is repeated when it finds new cases. After so many repeats the pattern gets every
/// observation in reach, and not only those that tell the known cases apart.
const CHOOSY_REPEATS: usize = 3;

/// How many of the nearest conjuncts of the goal are compared for what they rest on.
const MOST_COMPARED: usize = 64;

/// Where actions have costs, the slack with which clingo looks for a cheaper way.
const SLACK_FOR_COSTS: usize = 4;

pub(super) struct SolvedBranches<'a> {
    task: &'a Vocabulary<'a>,
    meter: &'a Meter<'a>,
    graph: Graph<'a>,
    sensors: Vec<ActionId>,
    /// The fluents that they observe.
    observable: FixedBitSet,
}

impl BranchPlanner for SolvedBranches<'_> {
    fn plan(
        &mut self,
        context: &mut Context,
        start: BeliefId,
        aim: Aim,
    ) -> Result<Option<Vec<Step>>> {
        let wanted = aim.atoms(&context.beliefs);
        let (mut at, mut steps) = (start, Vec::new());
        while !aim.is_reached(&mut context.beliefs, at)? {
            match (self.advance(context, at, aim, &wanted)?, aim) {
                (Some((piece, end)), _) if end != at => {
                    steps.extend(piece);
                    at = end;
                }
                (_, Aim::Goal) => return self.plan_completely(context, start),
                (_, Aim::Join(_)) => return Ok(None),
            }
        }
        Ok(Some(steps))
    }
}

impl<'a> SolvedBranches<'a> {
    pub fn new(task: &'a Vocabulary<'a>, meter: &'a Meter<'a>) -> Self {
        let theory = task.flat.theory;
        let sensors =
            theory.action_ids().filter(|&action| !theory.action(action).observes.is_empty());
        let observable =
            theory.actions.iter().flat_map(|action| &action.observes).map(|f| f.index()).collect();
        Self { task, meter, graph: Graph::new(task), sensors: sensors.collect(), observable }
    }

    /// Steps after which a subplan can be joined, or one more conjunct of the goal is known.
    fn advance(
        &mut self,
        context: &mut Context,
        start: BeliefId,
        aim: Aim,
        wanted: &[Atom],
    ) -> Result<Option<Piece>> {
        let (mut open, kept) = sort_out(context, start, wanted)?;
        if matches!(aim, Aim::Goal) && open.len() > 1 {
            open = vec![self.nearest(context, start, &open)];
        }
        let attempts = if matches!(aim, Aim::Goal) { SLACKS.len() } else { ATTEMPTS_TO_JOIN };
        let mut inquiry = self.inquiry(context, start, &open, &kept)?;
        if let Some(piece) = self.ask(context, &mut inquiry, 0..QUICK_ATTEMPTS)? {
            return Ok(Some(piece));
        }
        // The planning graph cannot see that a way there needs a way back.
        let mut there = Inquiry { wanted: open, ..inquiry.clone() };
        if !kept.is_empty()
            && let Some((steps, far)) = self.ask(context, &mut there, 0..QUICK_ATTEMPTS)?
        {
            let (open, kept) = sort_out(context, far, &inquiry.wanted)?;
            let mut back = self.inquiry(context, far, &open, &kept)?;
            if let Some((rest, end)) = self.ask(context, &mut back, 0..QUICK_ATTEMPTS)? {
                return Ok(Some(([steps, rest].concat(), end)));
            }
        }
        self.ask(context, &mut inquiry, QUICK_ATTEMPTS..attempts)
    }

    /// The question for the atoms, with a state in which they are near as its first case.
    fn inquiry(
        &mut self,
        context: &mut Context,
        start: BeliefId,
        open: &[Atom],
        kept: &[Atom],
    ) -> Result<Inquiry> {
        let hopes = self.hopes(context, start, open);
        let first = context.beliefs.some_state(start, &hopes)?;
        let mut cases = vec![first.clone()];
        for &hope in hopes.iter().filter(|hope| first[hope.fluent().index()] == hope.is_positive())
        {
            if cases.iter().all(|case| case[hope.fluent().index()] == hope.is_positive()) {
                cases.extend(context.beliefs.state_without(start, &[hope.into()], &first)?);
            }
        }
        let direct = Some(FixedBitSet::from_iter(hopes.iter().map(|hope| hope.fluent().index())));
        let direct = direct.filter(|hoped| hoped.is_subset(&self.observable));
        Ok(Inquiry {
            start,
            open: open.len(),
            repeats: 0,
            direct,
            wanted: [open, kept].concat(),
            cases,
        })
    }

    fn ask(
        &mut self,
        context: &mut Context,
        inquiry: &mut Inquiry,
        mut attempts: Range<usize>,
    ) -> Result<Option<Piece>> {
        while !attempts.is_empty() {
            let (known, slack) = (inquiry.cases.len(), SLACKS[attempts.start]);
            let Some(mut unrolling) = self.unroll(inquiry, slack)? else { break };
            let conflicts = conflicts_of(attempts.start);
            if let Some(piece) = inquiry.pursue(context, &mut unrolling, &[], conflicts)? {
                return self.cheapen(context, inquiry, piece, slack).map(Some);
            }
            // New cases may make other actions useful.
            attempts.start += usize::from(inquiry.cases.len() == known);
            inquiry.repeats += usize::from(inquiry.cases.len() > known);
        }
        Ok(None)
    }

    /// Where actions have costs, asks for ever cheaper answers.
    fn cheapen(
        &mut self,
        context: &mut Context,
        inquiry: &mut Inquiry,
        mut best: Piece,
        slack: usize,
    ) -> Result<Piece> {
        let theory = self.task.flat.theory;
        if theory.cost_decimals.is_some()
            && let Some(mut unrolling) = self.unroll(inquiry, slack + SLACK_FOR_COSTS)?
        {
            loop {
                let cheaper =
                    unrolling.cheaper_than(cost_of(theory, best.0.iter().map(|step| step.action)));
                let Some(better) =
                    inquiry.pursue(context, &mut unrolling, &[cheaper], conflicts_of(0))?
                else {
                    break;
                };
                best = better;
            }
        }
        Ok(best)
    }

    /// Starts the graph from what is known in the belief, and what is possible and `may_hope`.
    fn start_hoping(
        &mut self,
        context: &Context,
        start: BeliefId,
        may_hope: impl Fn(Atom) -> bool,
    ) {
        let known = context.beliefs.known(start);
        let holds = |atom: Atom| {
            atom.index() >= known.len()
                || known[atom.index()]
                || !known[atom.index() ^ 1] && may_hope(atom)
        };
        self.graph.start(smallvec![1], |atom, row| row[0] = holds(atom).into());
    }

    /// The atom that is reached first and, among those, rests on the least that is unknown. That it
    /// may be true already says nothing about how far it is to knowing so.
    fn nearest(&mut self, context: &Context, start: BeliefId, open: &[Atom]) -> Atom {
        let is_open: FixedBitSet = open.iter().map(|atom| atom.index()).collect();
        self.start_hoping(context, start, |atom| !is_open.contains(atom.index()));
        while !open.iter().any(|&atom| self.graph.is_reached(atom)) && self.graph.grow() {}
        let reached = open.iter().copied().filter(|&atom| self.graph.is_reached(atom));
        let nearest = reached
            .take(MOST_COMPARED)
            .min_by_key(|&atom| self.unknown_premises(context, start, &[atom]).len());
        self.graph.effort += open.len().min(MOST_COMPARED) * self.task.flat.atom_count() / 8;
        nearest.unwrap_or(open[0])
    }

    /// The unknown literals on which the nearest way to the atoms rests. A way that rests only on
    /// what can be observed comes first.
    fn hopes(&mut self, context: &Context, start: BeliefId, open: &[Atom]) -> Vec<Literal> {
        let observable = self.observable.clone();
        for is_choosy in [true, false] {
            self.start_hoping(context, start, |atom| {
                !is_choosy || observable.contains(atom.index() / 2)
            });
            if self.graph.reach(open) {
                break;
            }
        }
        self.unknown_premises(context, start, open)
    }

    fn unknown_premises(&self, context: &Context, start: BeliefId, open: &[Atom]) -> Vec<Literal> {
        let (known, premises) = (context.beliefs.known(start), self.graph.premises(open));
        let unknown = premises
            .into_iter()
            .map(Atom::index)
            .filter(|&atom| atom < known.len() && !known[atom]);
        unknown.map(Literal::new).collect()
    }

    /// The program for the cases so far, unless the first case cannot reach what is wanted.
    fn unroll(&mut self, inquiry: &Inquiry, slack: usize) -> Result<Option<Unrolling<'a>>> {
        let (graph, cases) = (&mut self.graph, &inquiry.cases);
        let words = cases.len().div_ceil(64);
        graph.start(only(0, words), |atom, row| {
            for (word, cases) in row.iter_mut().zip(cases.chunks(64)) {
                let holds = |case: &State| case[atom.index() / 2] == atom.index().is_multiple_of(2);
                *word = cases.iter().rev().fold(0, |word, case| word << 1 | u64::from(holds(case)));
            }
        });
        graph.effort += cases.len() * self.task.flat.variables;
        if !graph.reach(&inquiry.wanted) {
            return Ok(None);
        }
        graph.grow_to(graph.depth.max(1) + slack);
        let may_differ = |literal: Literal| {
            let others = graph.label((!literal).into()).iter().zip(only(0, words));
            has(graph.label(literal.into()), 0)
                && others.into_iter().any(|(label, first)| label & !first != 0)
        };
        let shows = |&fluent: &Fluent| match &inquiry.direct {
            // Looking at the very thing leaves the simplest belief if the hope fails.
            Some(hoped) if slack == 0 && inquiry.repeats == 0 => hoped.contains(fluent.index()),
            _ => {
                inquiry.repeats > CHOOSY_REPEATS
                    || may_differ(fluent.is(true))
                    || may_differ(fluent.is(false))
            }
        };
        let tells = |&action: &ActionId| {
            graph.is_available(action)
                && self.task.flat.theory.action(action).observes.iter().any(shows)
        };
        let useful = self.sensors.iter().copied().filter(tells).collect();
        let wanted =
            &inquiry.wanted[..if slack == 0 { inquiry.open } else { inquiry.wanted.len() }];
        let wanted = wanted.iter().map(|&atom| (atom, smallvec![!0; words])).collect();
        let windows = graph.windows(&Needs { wanted, useful, slack });
        self.meter.spend(std::mem::take(&mut graph.effort))?;

        let mut unrolling = Unrolling::new(self.task, &cases[0], self.meter);
        unrolling.push_windows(windows, false)?;
        unrolling.require_all(0, &inquiry.wanted);
        for state in &cases[1..] {
            let case = unrolling.add_case(state, &[])?;
            unrolling.require_all(case, &inquiry.wanted);
        }
        Ok(Some(unrolling))
    }

    /// Every case lies on some branch of a plan, so deepening ends if there is a plan. Exhausting
    /// the beliefs, with equal effort, ends if there is none.
    fn plan_completely(
        &mut self,
        context: &mut Context,
        start: BeliefId,
    ) -> Result<Option<Vec<Step>>> {
        let (meter, flat) = (self.meter, self.task.flat);
        let first = context.beliefs.some_state(start, &flat.theory.goal.literals())?;
        let mut question = Question::new(self.task, meter, &flat.goal, first.clone());
        let mut deepening = Deepening::new();
        let mut refutation = Some(Exhaustive::new(start, Bounds::default()));
        let (begun, mut refuting) = (meter.spent(), 0);
        loop {
            while let Some(search) =
                refutation.as_mut().filter(|_| 2 * refuting <= meter.spent() - begun)
            {
                let before = meter.spent();
                match search.advance(&mut context.beliefs, &mut context.dead_ends)? {
                    Status::Refuted => return Ok(None),
                    Status::Found(_) => refutation = None,
                    Status::Open => refuting += meter.spent() - before,
                }
            }
            if let Some(run) = deepening.attempt(&question)? {
                let steps = steps_of(&run);
                match judge(context, start, &steps, &flat.goal, &first)? {
                    Ok(_) => return Ok(Some(steps)),
                    Err(fault) => learn(&mut question, run, fault),
                }
            }
        }
    }
}

/// The atoms that are not known in the belief, and those that are.
fn sort_out(
    context: &mut Context,
    belief: BeliefId,
    atoms: &[Atom],
) -> Result<(Vec<Atom>, Vec<Atom>)> {
    let (mut open, mut known) = (Vec::new(), Vec::new());
    for &atom in atoms {
        if context.beliefs.entails(belief, &[atom])? { &mut known } else { &mut open }.push(atom);
    }
    Ok((open, known))
}
