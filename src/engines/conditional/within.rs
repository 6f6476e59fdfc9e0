//! Plans within bounds on height and width, or the proof that there are none.

use super::exhaustive::Exhaustive;
use super::prover::Prover;
use super::readings::Readings;
use crate::base::error::Result;
use crate::base::meter::{Meter, Stopped};
use crate::base::schedule::Strategy;
use crate::check::validate;
use crate::engines::answer::{Answer, Strategies};
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Flat};
use crate::reasoning::belief::{BeliefId, Beliefs, Outcome};

#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    pub height: Option<usize>,
    pub width: Option<usize>,
    /// Accept no plan while a lower one may exist.
    pub least_height: bool,
}

impl Bounds {
    pub fn admit(&self, plan: &Plan) -> bool {
        self.height.is_none_or(|most| plan.height() <= most)
            && self.width.is_none_or(|most| plan.width() <= most as u128)
    }

    /// Beliefs in which every branch that the bounds may call for can be told.
    pub fn beliefs<'a>(
        &self,
        flat: &'a Flat<'a>,
        meter: &'a Meter<'a>,
    ) -> Result<Beliefs<'a>, Stopped> {
        Beliefs::laid_out(flat, self.width.is_some(), meter)
    }
}

/// Strategies that together find a plan within the bounds or prove that there is none, with
/// `share` of the effort. If `only_refute`, they give up when they find a plan.
pub(crate) fn provers<'a>(
    setting: &'a Setting,
    bounds: Bounds,
    only_refute: bool,
    share: f64,
) -> Strategies<'a> {
    let flat = setting.flat;
    let answer = move |plan: Option<Plan>| match plan {
        None => Ok(Some(Answer::NoPlan)),
        Some(plan) if only_refute || !bounds.admit(&plan) => Ok(None),
        Some(plan) => Ok(Some(Answer::Plan(validate::confirm(flat.theory, plan)?))),
    };
    let breadth_first = move |meter: &Meter| {
        answer(Exhaustive::new(BeliefId::INITIAL, bounds).run(&mut bounds.beliefs(flat, meter)?)?)
    };
    let Some(most) = bounds.height else {
        return vec![Strategy::new("search/exhaustive", share, breadth_first)];
    };
    let depth_first = move |meter: &Meter| {
        let (beliefs, mut prover) =
            (&mut Beliefs::new(flat, meter)?, Prover::new(flat, setting.relaxed()));
        match prover.least(beliefs, BeliefId::INITIAL, most)? {
            Some(_) if only_refute => Ok(None),
            height => answer(height.map(|_| prover.plan(beliefs, BeliefId::INITIAL)).transpose()?),
        }
    };
    // Only the exhaustive search minds the width, and ends at once where beliefs are few.
    let breadth = if bounds.width.is_some() { 0.5 } else { 0.1 };
    vec![
        Strategy::new("search/deepening", share * (1.0 - breadth), depth_first),
        Strategy::new("search/exhaustive", share * breadth, breadth_first),
    ]
}

impl Prover<'_> {
    /// The least height of a plan from the belief, if that is at most `most`.
    pub fn least(
        &mut self,
        beliefs: &mut Beliefs,
        id: BeliefId,
        most: usize,
    ) -> Result<Option<usize>> {
        loop {
            let height = self.lower(beliefs, id)?;
            if height > most.min(u32::MAX as usize) as u64 {
                return Ok(None);
            }
            if self.has_plan(beliefs, id, height)? {
                return Ok(Some(height as usize));
            }
        }
    }

    /// The branches of some plan within the bounds that starts with the action, in the order in
    /// which they are to be matched, each with the bounds that are left for it. `None` if there is
    /// no such plan. The bounds must have a height, and the beliefs come from [`Bounds::beliefs`].
    pub fn first_step(
        &mut self,
        beliefs: &mut Beliefs,
        id: BeliefId,
        action: ActionId,
        bounds: Bounds,
    ) -> Result<Option<Vec<(Outcome, Bounds)>>> {
        let Some(height) = bounds.height.unwrap_or(usize::MAX).checked_sub(1) else {
            return Ok(None);
        };
        let outcomes = beliefs.outcomes(id, action)?;
        for outcome in &outcomes {
            if self.least(beliefs, outcome.belief, height)?.is_none() {
                return Ok(None);
            }
        }
        let left = |width| Bounds { height: Some(height), width, least_height: false };
        let (Some(most), Some(after)) = (bounds.width, beliefs.progress(id, action)?) else {
            let branches = outcomes.into_iter().map(|outcome| (outcome, left(None)));
            return Ok(Some(Vec::from_iter(branches)).filter(|branches| !branches.is_empty()));
        };
        let mut branches = Vec::new();
        for outcome in outcomes {
            let width = self.plan(beliefs, outcome.belief)?.width();
            branches.push((outcome, left(Some(width.try_into().unwrap_or(usize::MAX)))));
        }
        if branches.iter().filter_map(|(_, left)| left.width).fold(0, usize::saturating_add) <= most
        {
            return Ok(Some(branches));
        }
        let (mut readings, mut ends) = (Readings::default(), Default::default());
        let choice = readings.choice(beliefs, &mut ends, (after, action), most)?;
        let mut widths = Vec::new();
        for &end in &ends {
            // A branch that leaves some readings to another leaves it a leaf too.
            let (mut least, most) = (None, if end == after { most } else { most - 1 });
            if self.least(beliefs, end, height)?.is_some() {
                for width in 1..=most {
                    if Exhaustive::new(end, left(Some(width))).run(beliefs)?.is_some() {
                        least = Some(width);
                        break;
                    }
                }
            }
            widths.push(least);
        }
        let narrowest = readings.narrowest(|end| widths[end as usize]);
        let (observed, taken) = narrowest.branches(choice);
        let branches = observed.into_iter().zip(taken).map(|(observed, end)| {
            (Outcome { observed, belief: ends[end as usize] }, left(widths[end as usize]))
        });
        Ok(narrowest.width(choice).filter(|&width| width <= most).map(|_| branches.collect()))
    }
}
