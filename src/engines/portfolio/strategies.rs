//! Which strategies make up each engine, and with what shares of the time.

use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::base::schedule::{Strategy, first_answer};
use crate::engines::answer::{Answer, Improvers, Strategies};
use crate::engines::conditional::{self, Bounds, Exhaustive};
use crate::engines::incumbent::Incumbent;
use crate::engines::options::Engine;
use crate::engines::setting::Setting;
use crate::engines::{asp, floor, search};
use crate::reasoning::belief::{BeliefId, Beliefs};

/// An engine's shares sum to this.
const WHOLE: f64 = 10.0;

/// clingo's shares beside the search. It comes close to the search on sequences, and is often first
/// on puzzles, but it seldom is on graphs.
const CLINGO: f64 = 2.0;
const CLINGO_ON_GRAPHS: f64 = 0.5;

impl Setting<'_> {
    /// Runs strategies of which at least one is complete.
    pub fn first_answer<T: Send>(&self, strategies: Vec<Strategy<T>>) -> Result<T> {
        let answer = first_answer(strategies, self.options.threads, &self.options.progress)?;
        answer.ok_or_else(|| Error::Internal("every strategy gave up".into()))
    }

    pub fn strategies(&self) -> Result<Strategies<'_>> {
        let has_sensing = self.flat.theory.has_sensing();
        let mut strategies = match (self.options.engine, has_sensing) {
            (Engine::Asp, true) => return Ok(asp::strategies(self, WHOLE)),
            (Engine::Asp, false) => {
                return Ok(asp::strategies(self, WHOLE)
                    .into_iter()
                    .chain([self.refutation(0.5)])
                    .collect());
            }
            (_, true) => conditional::searches(self, WHOLE),
            (_, false) => search::tactics(self)?
                .into_iter()
                .chain(conditional::searches(self, 0.15))
                .collect(),
        };
        if self.options.engine == Engine::Auto {
            let clingo = asp::strategies(self, if has_sensing { CLINGO_ON_GRAPHS } else { CLINGO });
            strategies.extend(
                clingo
                    .into_iter()
                    .map(|strategy| strategy.and_then(|answer, meter| self.refined(answer, meter))),
            );
        }
        Ok(strategies)
    }

    /// A sequence from clingo, shortened as the search shortens its own.
    fn refined(&self, answer: Answer, meter: &Meter) -> Result<Option<Answer>> {
        Ok(Some(match answer {
            Answer::Plan(plan) if !self.flat.theory.has_sensing() => {
                Answer::Plan(search::refined(self, plan, meter)?)
            }
            answer => answer,
        }))
    }

    /// The strategies that look for a cheaper plan without loops, or for a proof that there is none.
    pub fn improvers<'a>(&'a self, incumbent: &'a Incumbent) -> Improvers<'a> {
        let (engine, has_sensing) = (self.options.engine, self.flat.theory.has_sensing());
        let mut improvers = if has_sensing { Vec::new() } else { floor::provers(self, incumbent) };
        improvers.extend(match (engine, has_sensing) {
            (Engine::Asp, _) => Vec::new(),
            (_, true) => conditional::improvers(self, incumbent),
            (_, false) => search::improvers(self, incumbent),
        });
        if engine != Engine::Search {
            improvers.extend(asp::improvers(
                self,
                incumbent,
                if engine == Engine::Asp { WHOLE } else { CLINGO },
            ));
        }
        // One strategy may find the plan that another has proved the cheapest.
        let watched =
            |strategy: Strategy<'a, ()>| strategy.until(|| incumbent.is_proved().then_some(()));
        improvers.into_iter().map(watched).collect()
    }

    /// Answers only if it runs out of beliefs.
    fn refutation(&self, share: f64) -> Strategy<'_, Answer> {
        Strategy::new("search/exhaustive", share, |meter| {
            let search = Exhaustive::new(BeliefId::INITIAL, Bounds::default());
            Ok(search
                .run(&mut Beliefs::new(self.flat, meter)?)?
                .is_none()
                .then_some(Answer::NoPlan))
        })
    }
}
