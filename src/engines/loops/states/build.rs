//! Closes the open edges of a policy, one after another, by the ways that a guide shows.

use super::policy::{EdgeId, Policy};
use super::space::{Space, State};
use crate::base::error::{Error, Result};
use crate::model::theory::ActionId;

/// An action, and a position among its successors.
pub(super) type Step = (ActionId, usize);

/// The one thing in which the engines differ.
pub(super) trait Guide {
    /// A way from an open edge to the goal or into the policy, or `None` at a dead end.
    fn find(&mut self, policy: &Policy, edge: EdgeId) -> Result<Option<Vec<Step>>>;

    fn is_dead(&mut self, _state: &State) -> Result<bool> {
        Ok(false)
    }

    /// The action has led to a dead end.
    fn distrust(&mut self, _action: ActionId) {}
}

/// Gives a state's action, and a number that some successor lowers unless it has the goal.
struct Choices<F>(F);

impl<F: Fn(&State) -> Option<(usize, ActionId)>> Guide for Choices<F> {
    fn find(&mut self, policy: &Policy, edge: EdgeId) -> Result<Option<Vec<Step>>> {
        let (space, mut state, mut steps) =
            (policy.space, policy.edge(edge).state.clone(), Vec::new());
        let rank = |state: &State| {
            (!space.is_goal(state)).then(|| self.0(state).map_or(usize::MAX, |choice| choice.0))
        };
        while !space.is_goal(&state) && policy.find(&state)?.is_none() {
            let (here, action) = self.0(&state).ok_or_else(astray)?;
            let successors = space.successors(&state, action)?.into_iter().enumerate();
            let nearest = successors.min_by_key(|(_, next)| rank(&next.state));
            let (position, next) =
                nearest.filter(|(_, next)| rank(&next.state) < Some(here)).ok_or_else(astray)?;
            steps.push((action, position));
            state = next.state;
        }
        Ok(Some(steps))
    }
}

fn astray() -> Error {
    Error::Internal("a controller leads nowhere".into())
}

/// The policy that does what `choose` says.
pub(crate) fn follow<'a>(
    space: &'a Space<'a>,
    worlds: &[State],
    choose: impl Fn(&State) -> Option<(usize, ActionId)>,
) -> Result<Policy<'a>> {
    build(space, &mut Choices(choose), Some(worlds), u64::MAX)?.ok_or_else(astray)
}

/// Without `worlds` it looks for them. `None` if one is a dead end, or the meter passes `deadline`.
pub(super) fn build<'a>(
    space: &'a Space<'a>,
    guide: &mut impl Guide,
    worlds: Option<&[State]>,
    deadline: u64,
) -> Result<Option<Policy<'a>>> {
    let mut policy = Policy::new(space);
    worlds.into_iter().flatten().for_each(|world| _ = policy.add_world(world.clone()));
    loop {
        let edges = policy.reachable().into_iter().flat_map(|id| policy.edges(id));
        let mut open: Vec<_> = edges.filter(|&edge| policy.is_open(edge)).collect();
        space.meter.spend(10 * policy.len())?;
        if open.is_empty() {
            match worlds.map_or_else(|| policy.neglected_world(), |_| Ok(None))? {
                Some(world) => open.push(policy.add_world(world)),
                None => return Ok(Some(policy)),
            }
        }
        // The last come first, so that a node's needs are settled before edges come to rely on them.
        let setbacks = policy.setbacks;
        while policy.setbacks == setbacks
            && let Some(edge) = open.pop()
        {
            if space.meter.spent() > deadline {
                return Ok(None);
            } else if !close(guide, &mut policy, edge, &mut open)? {
                let Some(action) = policy[edge.from].action else { return Ok(None) };
                guide.distrust(action);
                policy.drop_point(edge.from);
            }
        }
    }
}

/// Leads an open edge on, unless its state is a dead end, and adds the new open edges to `open`.
fn close(
    guide: &mut impl Guide,
    policy: &mut Policy,
    edge: EdgeId,
    open: &mut Vec<EdgeId>,
) -> Result<bool> {
    let space = policy.space;
    let mut state = policy.edge(edge).state.clone();
    if guide.is_dead(&state)? {
        return Ok(false);
    }
    let mut steps: Vec<Step> = Vec::new();
    if !space.is_goal(&state) && policy.find(&state)?.is_none() {
        let Some(found) = guide.find(policy, edge)? else { return Ok(false) };
        steps = found;
    }
    let mut states = Vec::new();
    for &(action, position) in &steps {
        let next = space.successors(&state, action)?.swap_remove(position).state;
        states.push(std::mem::replace(&mut state, next));
    }
    let found =
        policy.find(&state)?.filter(|&id| policy[id].action.is_none() || !space.is_goal(&state));
    let mut next = found.unwrap_or_else(|| policy.add_stop(state));
    let first_new = open.len();
    for (state, (action, hope)) in states.into_iter().zip(steps).rev() {
        next = policy.add(state, action, hope, next)?;
        open.extend(policy.edges(next).filter(|&edge| policy.is_open(edge)));
    }
    open[first_new..].reverse();
    policy.link(edge, next)?;
    Ok(true)
}
