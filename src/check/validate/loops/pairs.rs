//! All reachable pairs of a node and a state: forwards for what goes wrong, then backwards from
//! the stop for the pairs that can never come to it.

use fixedbitset::FixedBitSet;

use super::step::{Move, Stepper};
use super::witness::{History, Visit};
use super::{Flaw, predecessors};
use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::model::plan::Plan;
use crate::model::theory::Theory;
use crate::reasoning::belief::Bdd;

pub(super) fn find_flaw(
    theory: &Theory,
    plan: &Plan,
    known: Vec<Option<FixedBitSet>>,
    meter: &Meter,
) -> Result<Option<Flaw>> {
    let stepper = &mut Stepper::new(theory, plan, known, meter)?;
    let places = plan.nodes().len() + 1;
    let start = stepper.start(plan.place(plan.root()))?;
    let mut history = History { start, visits: Vec::new() };
    let (mut reached, mut waiting) = (vec![Bdd::FALSE; places], vec![Bdd::FALSE; places]);
    waiting[start.to] = start.arriving;
    while waiting.iter().any(|&states| states != Bdd::FALSE) {
        for at in 0..places {
            let arriving = std::mem::replace(&mut waiting[at], Bdd::FALSE);
            let states = stepper.diagrams.and_not(arriving, reached[at])?;
            if states == Bdd::FALSE {
                continue;
            }
            reached[at] = stepper.diagrams.or(reached[at], states)?;
            let step = match stepper.step(at, states)? {
                Ok(step) => step,
                Err((fault, failing)) => {
                    return history.fault(stepper, at, fault, failing).map(Some);
                }
            };
            for exit in &step.exits {
                waiting[exit.to] = stepper.diagrams.or(waiting[exit.to], exit.arriving)?;
            }
            history.visits.push(Visit { at, states, step });
        }
        meter.spend(places)?;
    }
    if !plan.has_loops() {
        return Ok(None);
    }
    let can_stop = can_stop(stepper, &reached)?;
    for visit in &history.visits {
        let trapped = stepper.diagrams.and_not(visit.states, can_stop[visit.at])?;
        if trapped != Bdd::FALSE {
            return history.trap(stepper, visit.at, trapped).map(Some);
        }
    }
    Ok(None)
}

/// A step from states in which nothing was found to go wrong.
pub(super) fn safe_step(stepper: &mut Stepper, at: usize, states: Bdd) -> Result<Move> {
    stepper.step(at, states)?.or(Err(Error::Internal("a checked step went wrong".into())))
}

/// For each place, those of its states from which some run stops.
fn can_stop(stepper: &mut Stepper, reached: &[Bdd]) -> Result<Vec<Bdd>> {
    let stop = reached.len() - 1;
    let predecessors = predecessors(stepper.plan);
    let mut steps = Vec::new();
    for (at, &states) in reached[..stop].iter().enumerate() {
        steps.push((states != Bdd::FALSE).then(|| safe_step(stepper, at, states)).transpose()?);
    }
    let mut can_stop = vec![Bdd::FALSE; stop];
    can_stop.push(reached[stop]);
    let mut is_stale = vec![true; stop];
    while is_stale.contains(&true) {
        for (at, step) in steps.iter().enumerate().rev() {
            let is_due = std::mem::take(&mut is_stale[at]) && can_stop[at] != reached[at];
            let Some(step) = step.as_ref().filter(|_| is_due) else { continue };
            let mut after = Bdd::FALSE;
            for exit in &step.exits {
                let leaving = stepper.leaving_for(exit, can_stop[exit.to])?;
                after = stepper.diagrams.or(after, leaving)?;
            }
            let states = stepper.before(step, after)?;
            if std::mem::replace(&mut can_stop[at], states) != states {
                predecessors[at].iter().for_each(|&from| is_stale[from] = true);
            }
        }
    }
    Ok(can_stop)
}
