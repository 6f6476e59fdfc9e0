//! Which strategies make up each engine, and with what shares of the effort.
//!
//! A share is not a part of the time. On large tasks a unit of effort takes a climb about 2.5 times
//! as long as it takes a greedy search, decision diagrams 4 times, and clingo 6 times.

use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::base::schedule::{Strategy, first_answer};
use crate::engines::answer::{Answer, Strategies};
use crate::engines::asp::{Sequences, SolvedBranches};
use crate::engines::conditional::{self, Bounds, Exhaustive};
use crate::engines::options::Engine;
use crate::engines::search;
use crate::engines::setting::Setting;
use crate::reasoning::belief::{BeliefId, Beliefs};
use crate::reasoning::sample::Quota;

/// Cases cost clingo a copy of the program each, so it starts with few.
const CLINGO_QUOTA: Quota = Quota { covering: 32, random: 2 };

/// Up to this product of actions and atoms, a step is so cheap to ground that clingo's search can pay.
const SMALL_TASK: usize = 100_000;

impl Setting<'_> {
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
            (Engine::Search, true) => conditional::searches(self, 1.0),
            (_, false) => {
                let mut strategies = self.tactics()?;
                let is_small = self.flat.actions.len() * self.flat.atom_count() <= SMALL_TASK;
                strategies.push(self.clingo_whole(if is_small { 1.0 } else { 0.1 }));
                strategies
            }
            (_, true) => conditional::searches(self, 8.0)
                .into_iter()
                .chain([self.clingo_branches(0.5)])
                .collect(),
        })
    }

    fn tactics(&self) -> Result<Strategies<'_>> {
        let mut strategies = search::tactics(self)?;
        strategies.extend(conditional::searches(self, 0.15));
        Ok(strategies)
    }

    fn clingo_branches(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new("asp/cases", share, |meter| {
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
        Strategy::new("asp/cases", share, |meter| {
            Ok(self.sequences(false, meter)?.piecemeal()?.map(Answer::Plan))
        })
    }

    fn clingo_whole(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new("asp/cases", share, |meter| {
            Ok(Some(Answer::Plan(self.sequences(false, meter)?.whole()?)))
        })
    }

    /// Answers only if it runs out of beliefs.
    fn refutation(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new("asp/cases", share, |meter| {
            let search = Exhaustive::new(BeliefId::INITIAL, Bounds::default());
            Ok(search
                .run(&mut Beliefs::new(self.flat, meter)?)?
                .is_none()
                .then_some(Answer::NoPlan))
        })
    }
}
