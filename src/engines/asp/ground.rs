//! `cases.lp` in one multi-shot solver, for a fixed number of cases and a growing horizon.

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts;
use super::program::{Question, Run, State, Step};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::model::theory::{Flat, Literal};
use crate::reasoning::clingo::{Answer, Facts, Lit, Model, Solver};

/// The effort of a call to clingo, and of grounding one unit of the task for one case and step.
pub(super) const CALL_EFFORT: usize = 20_000;
const GROUNDING_EFFORT: usize = 2500;

pub(super) struct Ground<'a> {
    solver: Solver,
    atoms: Atoms<'a>,
    concurrent: bool,
    pub cases: usize,
    /// Switches on the constraints for the first so many barred runs.
    pub barring: Option<(Lit, usize)>,
}

struct Atoms<'a> {
    flat: &'a Flat<'a>,
    /// For each step from the first, each action's `occurs`.
    occurs: Vec<Vec<Lit>>,
    /// By time, case and variable. Absent if it can never hold.
    holds: FxHashMap<[usize; 3], Lit>,
    /// By case and time.
    live: FxHashMap<[usize; 2], Lit>,
    busy: FxHashMap<[usize; 1], Lit>,
    queries: FxHashMap<[usize; 1], Lit>,
    wanted: Vec<([usize; 1], Lit)>,
    whole: Vec<([usize; 0], Lit)>,
}

impl<'a> Ground<'a> {
    pub fn new(
        flat: &'a Flat<'a>,
        cases: usize,
        concurrency: Option<&Facts>,
        meter: &Meter,
    ) -> Result<Self> {
        meter.spend(10 * CALL_EFFORT + GROUNDING_EFFORT * flat.size() * cases)?;
        let mut solver = Solver::new(&["--eq=0"])?;
        solver.add(include_str!("cases.lp"))?;
        solver.add(facts::task(flat, cases).text())?;
        if let Some(facts) = concurrency {
            solver.add(include_str!("concurrent.lp"))?;
            solver.add(facts.text())?;
        }
        solver.ground(&[("base", vec![]), ("state", vec![0])])?;
        let (wanted, whole) = (solver.atoms("wanted")?, solver.atoms("whole")?);
        let (occurs, holds, live, busy, queries) = Default::default();
        let atoms = Atoms { flat, occurs, holds, live, busy, queries, wanted, whole };
        Ok(Self { solver, atoms, concurrent: concurrency.is_some(), cases, barring: None })
    }

    /// The size of the ground program, in units of the task's size.
    pub fn size(&self) -> usize {
        self.atoms.flat.size() * self.cases * self.atoms.occurs.len()
    }

    /// Grounds the steps up to the horizon, and the query there.
    pub fn extend(&mut self, horizon: usize, meter: &Meter) -> Result<()> {
        let Self { solver, atoms, .. } = self;
        if atoms.queries.contains_key(&[horizon]) {
            return Ok(());
        }
        let choice = if self.concurrent { "concurrent" } else { "sequential" };
        let grounded = atoms.occurs.len();
        for time in grounded + 1..=horizon {
            meter.spend(CALL_EFFORT + GROUNDING_EFFORT * atoms.flat.size() * self.cases)?;
            solver.ground(&[choice, "step", "state"].map(|part| (part, vec![time])))?;
        }
        solver.ground(&[("query", vec![horizon])])?;
        atoms.queries.extend(solver.atoms("query")?);
        if horizon > grounded || atoms.live.is_empty() {
            let mut occurs = solver.atoms::<2>("occurs")?;
            occurs.sort_unstable_by_key(|&([action, _], _)| action);
            atoms.occurs = vec![Vec::new(); horizon];
            occurs.into_iter().for_each(|([_, time], atom)| atoms.occurs[time - 1].push(atom));
            let values = solver.atoms("holds")?.into_iter();
            let values = values.filter(|([x, _, _], _)| x % 2 == 0 && x / 2 < atoms.flat.variables);
            atoms.holds =
                values.map(|([x, case, time], atom)| ([time, case, x / 2], atom)).collect();
            atoms.live.extend(solver.atoms("live")?);
            atoms.busy.extend(solver.atoms("busy")?);
            self.barring = None;
        }
        Ok(())
    }

    /// Adds constraints against the runs that begin with the given steps or, where the flag is
    /// set, are exactly those.
    pub fn bar(&mut self, barred: &[(Vec<Step>, bool)]) -> Result<()> {
        let done = self.barring.map_or(0, |(_, done)| done);
        if done == barred.len() {
            return Ok(());
        }
        let (mut rules, atoms) = (self.solver.rules()?, &self.atoms);
        let switch = match self.barring {
            Some((switch, _)) => switch,
            None => rules.fresh_atom().and_then(|switch| rules.choose(switch).map(|()| switch))?,
        };
        for (steps, exactly) in
            barred[done..].iter().filter(|(steps, _)| steps.len() <= atoms.occurs.len())
        {
            let mut body = vec![switch];
            for (index, step) in steps.iter().enumerate() {
                let occurs = atoms.flat.theory.action_ids().zip(&atoms.occurs[index]);
                body.extend(occurs.map(|(action, atom)| atom.is(step.actions.contains(&action))));
                let atom = |l: &Literal| {
                    Some(atoms.holds.get(&[index + 1, 0, l.fluent().index()])?.is(l.is_positive()))
                };
                body.extend(step.observed.iter().filter_map(atom));
            }
            body.extend(atoms.busy.get(&[steps.len() + 1]).filter(|_| *exactly).map(|&busy| !busy));
            rules.rule(None, body)?;
        }
        self.barring = Some((switch, barred.len()));
        Ok(())
    }

    pub fn solve(&mut self, question: &Question, conflicts: u64) -> Result<Answer<Run>> {
        let atoms = &self.atoms;
        let mut assumed = Vec::from_iter(self.barring.map(|(switch, _)| switch));
        assumed.extend(
            atoms.queries.iter().map(|(&[time], query)| query.is(time == question.horizon)),
        );
        assumed.extend(atoms.busy.get(&[question.horizon + 1]).map(|&busy| !busy));
        assumed.extend(atoms.whole.iter().map(|(_, whole)| whole.is(question.whole)));
        let wanted: FxHashSet<_> = question.wanted.iter().map(|atom| atom.index()).collect();
        assumed.extend(atoms.wanted.iter().map(|([atom], flag)| flag.is(wanted.contains(atom))));
        for case in 0..self.cases {
            let state = question.cases.get(case);
            assumed.push(atoms.live[&[case, 0]].is(state.is_some()));
            let state = state.unwrap_or(&question.cases[0]);
            assumed
                .extend((0..atoms.flat.variables).map(|v| atoms.holds[&[0, case, v]].is(state[v])));
        }
        self.solver.solve(&assumed, Some(conflicts), |model| atoms.read(model, question))
    }
}

impl Atoms<'_> {
    fn read(&self, model: &Model, question: &Question) -> Run {
        let (theory, end) = (self.flat.theory, question.horizon);
        let holds = |atom: Option<&Lit>| atom.is_some_and(|&atom| model.holds(atom));
        let step = |(time, atoms): (usize, &Vec<Lit>)| {
            let occurring = theory.action_ids().zip(atoms).filter(|(_, atom)| model.holds(**atom));
            let actions: Vec<_> = occurring.map(|(action, _)| action).collect();
            let observed = theory.action(*actions.first()?).observes.iter();
            let observed = observed.map(|f| f.is(holds(self.holds.get(&[time, 0, f.index()]))));
            Some(Step { actions, observed: observed.collect() })
        };
        let state = |case| {
            let mut state = State::with_capacity(self.flat.variables);
            state.extend(
                (0..self.flat.variables).filter(|&v| holds(self.holds.get(&[end, case, v]))),
            );
            state
        };
        let survivors =
            (0..question.cases.len()).filter(|&case| holds(self.live.get(&[case, end])));
        Run {
            steps: (1..).zip(&self.occurs).map_while(step).collect(),
            cases: survivors.map(state).collect(),
        }
    }
}
