//! Which strategies make up each engine, and with what shares of the effort.
//!
//! A share is not a part of the time. On large tasks a unit of effort takes a climb about 2.5 times
//! as long as it takes a greedy search, decision diagrams 4 times, and clingo 6 times.

use std::sync::OnceLock;

use fastrand::Rng;

use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::base::schedule::{Strategy, first_answer};
use crate::engines::answer::Answer;
use crate::engines::asp::{Sequences, SolvedBranches};
use crate::engines::conditional::{self, Bounds, Exhaustive};
use crate::engines::options::{Engine, Options};
use crate::engines::search::{self, GreedyBranches, Guide, Measure, Tactic};
use crate::model::theory::{Flat, Relaxed};
use crate::reasoning::belief::{BeliefId, Beliefs};
use crate::reasoning::sample::{self, Quota};

/// Cases cost clingo a copy of the program each, so it starts with few.
const CLINGO_QUOTA: Quota = Quota { covering: 32, random: 2 };

/// A row of this many worlds still costs little more than a single word does.
const SEARCH_QUOTA: Quota = Quota { covering: 1024, random: 256 };

/// The most worlds for which counting the distinct ones after every step is still affordable.
const GATHERING_QUOTA: Quota = Quota { covering: 8192, random: 256 };

/// Up to this product of actions and atoms, a step is so cheap to ground that clingo's search can pay.
const SMALL_TASK: usize = 100_000;

pub(super) type Strategies<'a> = Vec<Strategy<'a, Answer>>;

pub(super) struct Portfolio<'a> {
    pub flat: &'a Flat<'a>,
    pub options: &'a Options,
    relaxed: OnceLock<Relaxed>,
    sample: OnceLock<Vec<sample::Case>>,
}

impl<'a> Portfolio<'a> {
    pub fn new(flat: &'a Flat<'a>, options: &'a Options) -> Self {
        Self { flat, options, relaxed: OnceLock::new(), sample: OnceLock::new() }
    }

    /// Runs strategies of which at least one is complete.
    pub fn first_answer(&self, strategies: Strategies) -> Result<Answer> {
        let answer = first_answer(strategies, self.options.threads, &self.options.progress)?;
        answer.ok_or_else(|| Error::Internal("every strategy gave up".into()))
    }

    pub fn strategies(&self) -> Result<Strategies<'_>> {
        Ok(match (self.options.engine, self.flat.theory.has_sensing()) {
            (Engine::Asp, false) => {
                vec![self.clingo_piecemeal(2.0), self.clingo_whole(1.0), self.refutation(0.25)]
            }
            (Engine::Asp, true) => vec![self.clingo_branches(1.0)],
            (Engine::Search, false) => self.tactics()?,
            (Engine::Search, true) => vec![self.searched_branches(1.0)],
            (_, false) => {
                let mut strategies = self.tactics()?;
                let is_small = self.flat.actions.len() * self.flat.atom_count() <= SMALL_TASK;
                strategies.push(self.clingo_whole(if is_small { 1.0 } else { 0.1 }));
                strategies
            }
            (_, true) => vec![self.searched_branches(8.0), self.clingo_branches(0.5)],
        })
    }

    fn relaxed(&self) -> &Relaxed {
        self.relaxed.get_or_init(|| Relaxed::new(self.flat))
    }

    fn draw(&self, quota: Quota) -> Result<Vec<sample::Case>> {
        sample::draw(self.flat, quota, &mut Rng::with_seed(self.options.seed))
    }

    fn tactics(&self) -> Result<Strategies<'_>> {
        let sample = self.draw(SEARCH_QUOTA)?;
        let sample = self.sample.get_or_init(|| sample);
        let tactic = |share, tactic| {
            Strategy::new(share, move |meter| {
                search::conformant((self.flat, self.relaxed()), sample, tactic, meter)
            })
        };
        Ok(vec![
            tactic(1.0, Tactic::Climb(Measure::UnknownFluents)),
            tactic(6.0, Tactic::Stages),
            self.gathering(0.7),
            tactic(1.0, Tactic::Greedy(Guide::Work)),
            tactic(0.4, Tactic::Climb(Measure::MissedGoals)),
            tactic(0.3, Tactic::Greedy(Guide::Actions)),
            self.searched_branches(0.15),
        ])
    }

    /// Worlds merge only if both are in the sample, so this climb draws a larger one of its own.
    fn gathering(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new(share, |meter| {
            meter.spend(GATHERING_QUOTA.covering * self.flat.variables)?;
            let tactic = Tactic::Climb(Measure::DistinctWorlds);
            search::conformant(
                (self.flat, self.relaxed()),
                &self.draw(GATHERING_QUOTA)?,
                tactic,
                meter,
            )
        })
    }

    fn searched_branches(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new(share, |meter| {
            conditional::build(self.flat, self.relaxed(), GreedyBranches, meter).map(Some)
        })
    }

    fn clingo_branches(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new(share, |meter| {
            conditional::build(
                self.flat,
                self.relaxed(),
                SolvedBranches::new(self.flat, meter),
                meter,
            )
            .map(Some)
        })
    }

    pub fn sequences<'m>(
        &'m self,
        concurrent: bool,
        meter: &'m Meter<'m>,
    ) -> Result<Sequences<'m>> {
        Ok(Sequences::new(self.flat, self.draw(CLINGO_QUOTA)?, concurrent, meter))
    }

    fn clingo_piecemeal(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new(share, |meter| {
            Ok(self.sequences(false, meter)?.piecemeal()?.map(Answer::Plan))
        })
    }

    fn clingo_whole(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new(share, |meter| Ok(Some(Answer::Plan(self.sequences(false, meter)?.whole()?))))
    }

    /// Answers only if it runs out of beliefs.
    fn refutation(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new(share, |meter| {
            let search = Exhaustive::new(BeliefId::INITIAL, Bounds::default());
            Ok(search
                .run(&mut Beliefs::new(self.flat, meter)?)?
                .is_none()
                .then_some(Answer::NoPlan))
        })
    }
}
