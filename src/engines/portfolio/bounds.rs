//! Bounds, least height and concurrent steps.
//!
//! The engine first plans freely, which is cheap and often enough. Only if that plan will not do,
//! or must be proved lowest, does the work on bounds begin.

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::{Strategy, first_answer, with_patience};
use crate::check::validate;
use crate::engines::answer::{Answer, Strategies};
use crate::engines::conditional::{self, Bounds};
use crate::engines::incumbent::Incumbent;
use crate::engines::options::{Engine, Outcome};
use crate::engines::setting::Setting;
use crate::engines::{asp, floor};
use crate::model::plan::Plan;
use crate::model::theory::Flat;

/// The effort, a few seconds' worth, that clingo gets to lower a concurrent plan unasked.
const LOWERING_EFFORT: usize = 600_000_000;

impl Setting<'_> {
    /// Plans without loops, within the options' bounds.
    pub(crate) fn plan_within(&self) -> Result<Outcome> {
        let options = self.options;
        let asked =
            Bounds { height: options.height, width: options.width, least_height: options.optimal };
        if options.width == Some(0) {
            return Ok(Outcome::NoPlanWithinBounds);
        }
        let mut strategies = self.strategies()?;
        strategies.extend(self.refuters(asked));
        let mut plan = match self.first_answer(strategies)? {
            Answer::Plan(plan) => plan.into_plan(),
            Answer::NoPlan if asked.height.is_none() && asked.width.is_none() => {
                return Ok(Outcome::Unsolvable);
            }
            Answer::NoPlan => return Ok(Outcome::NoPlanWithinBounds),
        };
        if options.concurrent {
            plan = self.in_steps(&plan)?;
        }
        let is_admitted = asked.admit(&plan);
        if is_admitted && (!options.optimal || plan.height() == 0) {
            return Ok(Outcome::Plan(plan));
        }
        let lower = Bounds {
            height: if is_admitted { Some(plan.height() - 1) } else { asked.height },
            ..asked
        };
        let most = lower.height.unwrap_or(usize::MAX);
        let better = match (options.concurrent, self.flat.theory.has_sensing()) {
            (true, _) => self.alone("asp/whole", |meter| {
                Ok(asp::lowest(self, most, meter)?.map(|plan| plan.into_plan()))
            })?,
            (_, true) => self.graph_within(lower)?,
            (_, false) => self.sequence_within(&plan, most)?,
        };
        Ok(better
            .or(is_admitted.then_some(plan))
            .map_or(Outcome::NoPlanWithinBounds, Outcome::Plan))
    }

    /// Runs the work, which gets the credit if it finds a plan.
    fn alone(
        &self,
        name: &'static str,
        work: impl FnOnce(&Meter) -> Result<Option<Plan>> + Send,
    ) -> Result<Option<Plan>> {
        first_answer(vec![Strategy::new(name, 10.0, work)], 1, &self.options.progress)
    }

    /// Tight bounds may be refuted long before the engine finds any plan. These keep quiet about a
    /// plan, so that the engine's own comes first.
    fn refuters(&self, bounds: Bounds) -> Strategies<'_> {
        let (options, mut refuters) = (self.options, Vec::new());
        let refuted = |is_refuted: bool| Ok(is_refuted.then_some(Answer::NoPlan));
        if let Some(most) = bounds.height.filter(|_| !self.flat.theory.has_sensing()) {
            if options.concurrent || options.engine != Engine::Search {
                refuters.push(Strategy::new("asp/whole", 1.0, move |meter| {
                    refuted(asp::lowest(self, most, meter)?.is_none())
                }));
            }
            if !options.concurrent && self.flat.theory.cost_decimals.is_none() {
                refuters.push(Strategy::new("search/counting", 1.0, move |meter| {
                    refuted(floor::counted(self, meter)? > most as u64)
                }));
            }
        }
        if !options.concurrent
            && (bounds.height.is_some() || bounds.width.is_some_and(|width| width > 1))
        {
            let bounds = Bounds { least_height: false, ..bounds };
            refuters.extend(conditional::provers(self, bounds, true, 2.0));
        }
        refuters
    }

    /// A conditional plan within the bounds; `None` proves that there is none.
    fn graph_within(&self, bounds: Bounds) -> Result<Option<Plan>> {
        let (progress, finder) = (&self.options.progress, self.options.progress.strategy());
        let Answer::Plan(plan) =
            self.first_answer(conditional::provers(self, bounds, false, 10.0))?
        else {
            // The plan that is now proved the lowest is still its finder's.
            finder.into_iter().for_each(|name| progress.credit(name));
            return Ok(None);
        };
        if self.options.engine != Engine::Asp {
            return Ok(Some(plan.into_plan()));
        }
        let height = Some(plan.plan().height());
        let bounds = Bounds { height, least_height: false, ..bounds };
        self.alone("asp/bounded", |meter| {
            Ok(Some(asp::graph_within(self, bounds, meter)?.into_plan()))
        })
    }

    /// A sequence of at most `most` steps, the shortest if the options ask for that. `None` proves
    /// that there is none. Plans come down from `first` while proofs come up from below.
    fn sequence_within(&self, first: &Plan, most: usize) -> Result<Option<Plan>> {
        let (options, mut theory) = (self.options, self.flat.theory.clone());
        theory.cost_decimals = None;
        theory.actions.iter_mut().for_each(|action| action.cost = 1);
        let flat = Flat::new(&theory);
        let setting = Setting::new(&flat, options);
        let credit = |_: &Plan, strategy| options.progress.credit(strategy);
        let incumbent = Incumbent::new(&theory, first.clone(), false, &credit);
        let is_settled = || {
            let will_do = !options.optimal && incumbent.rank().0 <= most as u64;
            (will_do || incumbent.is_proved() || incumbent.floor() > most as u64).then_some(())
        };
        let mut strategies = setting.improvers(&incumbent);
        strategies.extend(floor::exact(&setting, &incumbent, most, 6.0));
        let strategies =
            strategies.into_iter().map(|strategy| strategy.unnamed().until(is_settled));
        self.first_answer(strategies.collect())?;
        Ok(Some(incumbent.plan()).filter(|plan| plan.height() <= most))
    }

    /// A concurrent plan by clingo, or the packed sequence where clingo finds none lower in time.
    fn in_steps(&self, sequence: &Plan) -> Result<Plan> {
        let theory = self.flat.theory;
        let packed = Plan::packed(theory, &sequence.as_sequence().unwrap_or_default());
        let lower =
            |meter: &Meter| asp::low_in_steps(self, packed.height().saturating_sub(1), meter);
        let lower = with_patience(LOWERING_EFFORT, &self.options.progress, lower)?.flatten();
        lower.iter().for_each(|_| self.options.progress.credit("asp/whole"));
        Ok(lower.map_or_else(|| validate::confirm(theory, packed), Ok)?.into_plan())
    }
}
