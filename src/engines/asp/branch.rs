//! Plans a branch with clingo.
//!
//! The first case is a state of the belief, and the branch follows what is observed in it. The
//! branch is then run on the exact belief. If a precondition or the aim fails there, the state to
//! blame is traced back to the start and becomes a further case, which the next branch must either
//! serve or tell apart from the first.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::horizon::{Deepening, Question};
use super::program::Term;
use super::unrolling::{self, State, Unrolling, cost_of};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::conditional::{Aim, Bounds, BranchPlanner, Context, Exhaustive, Status, Step};
use crate::engines::graph::Vocabulary;
use crate::engines::graph::{Graph, Needs, has, only};
use crate::model::theory::{ActionId, Atom, Literal};
use crate::reasoning::belief::BeliefId;
use crate::reasoning::clingo::Answer;

/// The layers beyond the planning graph's least that each attempt has.
const SLACKS: [usize; 9] = [0, 1, 2, 4, 8, 16, 32, 64, 128];

/// How many of the attempts are made before a round trip is taken in two halves, and how many in
/// all to join a finished subplan.
const QUICK_ATTEMPTS: usize = 2;
const ATTEMPTS_TO_JOIN: usize = 5;

/// The conflicts of the first attempt. Each further one has so many more.
const CONFLICTS: u64 = 1000;

/// An attempt is repeated when it finds new cases. After so many repeats the pattern gets every
/// observation in reach, and not only those that tell the known cases apart.
const CHOOSY_REPEATS: usize = 3;

/// How many of the nearest conjuncts of the goal are compared for what they rest on.
const MOST_COMPARED: usize = 64;

/// The steps that one attempt may have refused for their dead ends.
const MOST_BANS: usize = 64;

/// Where actions have costs, the slack with which clingo looks for a cheaper way.
const SLACK_FOR_COSTS: usize = 4;

pub(super) struct SolvedBranches<'a> {
    task: &'a Vocabulary<'a>,
    meter: &'a Meter<'a>,
    graph: Graph<'a>,
    sensors: Vec<ActionId>,
}

pub(super) enum Verdict {
    /// The run works, and ends in this belief.
    Sound(BeliefId),
    /// It fails in this state of the start, at the step with this number or at the end.
    Fails(State, Option<usize>),
    /// No state is to blame.
    Refused(Option<usize>),
}

pub(super) fn steps_of(run: &[unrolling::Step]) -> Vec<Step> {
    run.iter().map(|step| Step { action: step.action, observed: step.observed.clone() }).collect()
}

/// Runs the steps on the exact belief. A state to blame is as much `like` the given one as may be.
pub(super) fn judge(
    context: &mut Context,
    start: BeliefId,
    steps: &[Step],
    wanted: &[Atom],
    like: &State,
) -> Result<Verdict> {
    let mut beliefs = vec![start];
    let mut at = start;
    for step in steps {
        let Some(next) = context.take(at, step)? else { break };
        at = next.to();
        beliefs.push(at);
    }
    let taken = beliefs.len() - 1;
    let (needed, stuck) = match steps.get(taken) {
        Some(step) => (&context.beliefs.flat.action(step.action).precondition[..], Some(taken)),
        None if context.beliefs.entails(at, wanted)? => return Ok(Verdict::Sound(at)),
        None => (wanted, None),
    };
    let Some(mut state) = context.beliefs.state_without(at, needed, like)? else {
        return Ok(Verdict::Refused(stuck));
    };
    for (&belief, step) in beliefs.iter().zip(&steps[..taken]).rev() {
        state = context.beliefs.state_before(belief, step.action, state)?;
    }
    Ok(Verdict::Fails(state, stuck))
}

/// Makes the question stricter, so that the run is no longer an answer.
pub(super) fn learn(question: &mut Question, run: &[unrolling::Step], verdict: Verdict) {
    let stuck = match verdict {
        Verdict::Fails(state, _) if question.add_case(state.clone(), Vec::new()) => return,
        Verdict::Fails(_, stuck) | Verdict::Refused(stuck) => stuck,
        Verdict::Sound(_) => None,
    };
    question.barred.push((run[..stuck.map_or(run.len(), |at| at + 1)].to_vec(), stuck.is_none()));
}

/// Steps, and the belief that they lead to.
type Piece = (Vec<Step>, BeliefId);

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
        Self { task, meter, graph: Graph::new(task), sensors: sensors.collect() }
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
        let mut there = Inquiry { wanted: open, cases: inquiry.cases.clone(), ..inquiry };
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
        Ok(Inquiry { start, open: open.len(), repeats: 0, wanted: [open, kept].concat(), cases })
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
            let conflicts = CONFLICTS * (1 + attempts.start as u64);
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
                    inquiry.pursue(context, &mut unrolling, &[cheaper], CONFLICTS)?
                else {
                    break;
                };
                best = better;
            }
        }
        Ok(best)
    }

    /// Starts the graph from all that is possible in the belief, apart from the atoms.
    fn start_hoping(&mut self, context: &Context, start: BeliefId, unless: &[Atom]) {
        let mut impossible: FixedBitSet =
            context.beliefs.known(start).ones().map(|literal| literal ^ 1).collect();
        impossible.extend(unless.iter().map(|atom| atom.index()));
        self.graph.start(smallvec![1], |atom, row| {
            row[0] = u64::from(!impossible.contains(atom.index()))
        });
    }

    /// The atom that is reached first and, among those, rests on the least that is unknown. That it
    /// may be true already says nothing about how far it is to knowing so.
    fn nearest(&mut self, context: &Context, start: BeliefId, open: &[Atom]) -> Atom {
        self.start_hoping(context, start, open);
        while !open.iter().any(|&atom| self.graph.is_reached(atom)) && self.graph.grow() {}
        let reached = open.iter().copied().filter(|&atom| self.graph.is_reached(atom));
        let nearest = reached
            .take(MOST_COMPARED)
            .min_by_key(|&atom| self.unknown_premises(context, start, &[atom]).len());
        self.graph.effort += open.len().min(MOST_COMPARED) * self.task.flat.atom_count() / 8;
        nearest.unwrap_or(open[0])
    }

    /// The unknown literals on which the nearest way to the atoms rests.
    fn hopes(&mut self, context: &Context, start: BeliefId, open: &[Atom]) -> Vec<Literal> {
        self.start_hoping(context, start, &[]);
        while !open.iter().all(|&atom| self.graph.is_reached(atom)) && self.graph.grow() {}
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
        while !inquiry.wanted.iter().all(|&atom| graph.is_reached(atom)) {
            if !graph.grow() {
                return Ok(None);
            }
        }
        graph.grow_to(graph.depth.max(1) + slack);
        let may_differ = |literal: Literal| {
            let others = graph.label((!literal).into()).iter().zip(only(0, words));
            has(graph.label(literal.into()), 0)
                && others.into_iter().any(|(label, first)| label & !first != 0)
        };
        let tells = |&action: &ActionId| {
            let mut observed = self.task.flat.theory.action(action).observes.iter();
            graph.is_available(action)
                && observed.any(|f| {
                    inquiry.repeats > CHOOSY_REPEATS
                        || may_differ(f.is(true))
                        || may_differ(f.is(false))
                })
        };
        let useful = self.sensors.iter().copied().filter(tells).collect();
        let wanted =
            &inquiry.wanted[..if slack == 0 { inquiry.open } else { inquiry.wanted.len() }];
        let wanted = wanted.iter().map(|&atom| (atom, smallvec![!0; words])).collect();
        let windows = graph.windows(&Needs { wanted, useful, slack });
        self.meter.spend(std::mem::take(&mut graph.effort))?;

        let mut unrolling = Unrolling::new(self.task, &cases[0], self.meter);
        unrolling.push_windows(windows, false)?;
        inquiry.demand(&mut unrolling, 0);
        for state in &cases[1..] {
            let case = unrolling.add_case(state, &[])?;
            inquiry.demand(&mut unrolling, case);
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
                    Verdict::Sound(_) => return Ok(Some(steps)),
                    verdict => learn(&mut question, &run, verdict),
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

/// One short question and the cases found for it so far.
struct Inquiry {
    start: BeliefId,
    /// The first `open` are not known at the start.
    wanted: Vec<Atom>,
    open: usize,
    repeats: usize,
    cases: Vec<State>,
}

impl Inquiry {
    fn demand(&self, unrolling: &mut Unrolling, case: usize) {
        self.wanted.iter().for_each(|&atom| unrolling.require(Term::TRUE, case, atom));
    }

    /// Asks until a run works on the exact belief, or the pattern has no more.
    fn pursue(
        &mut self,
        context: &mut Context,
        unrolling: &mut Unrolling,
        assumed: &[Term],
        conflicts: u64,
    ) -> Result<Option<Piece>> {
        let mut bans = 0;
        while bans < MOST_BANS
            && let Answer::Model(run) = unrolling.solve(assumed, conflicts)?
        {
            let steps = steps_of(&run);
            match judge(context, self.start, &steps, &self.wanted, &self.cases[0])? {
                Verdict::Sound(end) => return Ok(Some((steps, end))),
                Verdict::Fails(state, _) if !self.cases.contains(&state) => {
                    let case = unrolling.add_case(&state, &[])?;
                    self.demand(unrolling, case);
                    self.cases.push(state);
                    continue;
                }
                Verdict::Refused(Some(stuck)) => unrolling.ban(&run[stuck]),
                Verdict::Fails(_, stuck) | Verdict::Refused(stuck) => {
                    unrolling.bar(&run[..stuck.map_or(run.len(), |at| at + 1)], stuck.is_none());
                }
            }
            bans += 1;
        }
        Ok(None)
    }
}
