//! All the ways to group an action's readings into branches.
//!
//! A branch names a conjunction of observed literals and takes the states that match it and no
//! earlier branch. So what is left after some branches is again a belief, and the lists of branches
//! are paths through a graph of such *choices*, which many lists share.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Literal};
use crate::reasoning::belief::{BeliefId, Beliefs, Outcome};

/// The states that no branch has taken yet.
#[derive(Clone, Copy)]
pub(super) struct Choice(usize);

/// A next branch: its literals, the number of its belief, and the rest unless it takes all.
struct Way {
    observed: Vec<Literal>,
    end: u32,
    rest: Option<Choice>,
}

#[derive(Default)]
pub(super) struct Readings {
    /// Each comes after those that it leaves.
    choices: Vec<Vec<Way>>,
    /// With the most branches for which its ways are complete.
    known: FxHashMap<(BeliefId, ActionId), (Choice, usize)>,
    ways: usize,
}

/// Each belief that a conjunction of observed literals picks out, with a shortest such conjunction.
/// The whole belief comes first.
fn conjunctions(
    beliefs: &mut Beliefs,
    (whole, action): (BeliefId, ActionId),
) -> Result<Vec<Outcome>, Stopped> {
    let mut found = IndexMap::<_, _, FxBuildHasher>::from_iter([(whole, Vec::new())]);
    let mut outcomes = Vec::new();
    while let Some((&belief, observed)) = found.get_index(outcomes.len()) {
        let outcome = Outcome { observed: observed.clone(), belief };
        for &fluent in &beliefs.flat.theory.action(action).observes {
            beliefs.meter.spend(40)?;
            for half in beliefs.split(&outcome, fluent)?.into_iter().flatten() {
                found.entry(half.belief).or_insert(half.observed);
            }
        }
        outcomes.push(outcome);
    }
    Ok(outcomes)
}

impl Readings {
    pub fn size(&self) -> usize {
        self.ways
    }

    /// The ways to split the belief after the action into at most `most` branches. Their beliefs are
    /// numbered by `nodes`. Each level of the recursion takes at least one reading away.
    pub fn choice(
        &mut self,
        beliefs: &mut Beliefs,
        nodes: &mut IndexSet<BeliefId, FxBuildHasher>,
        (whole, action): (BeliefId, ActionId),
        most: usize,
    ) -> Result<Choice, Stopped> {
        if let Some(&(choice, _)) = self.known.get(&(whole, action)).filter(|known| known.1 >= most)
        {
            return Ok(choice);
        }
        let firsts = match most {
            0 | 1 => vec![Outcome { observed: Vec::new(), belief: whole }],
            _ => conjunctions(beliefs, (whole, action))?,
        };
        // There are no more readings than conjunctions.
        let complete = if most > 1 && most >= firsts.len() { usize::MAX } else { most };
        let mut ways = Vec::new();
        for Outcome { observed, belief } in firsts {
            let mut rest = None;
            if belief != whole {
                let others = beliefs.without(whole, &observed)?;
                rest = Some(self.choice(beliefs, nodes, (others, action), complete - 1)?);
            }
            ways.push(Way { observed, end: nodes.insert_full(belief).0 as u32, rest });
        }
        self.ways += ways.len();
        self.choices.push(ways);
        self.known.insert((whole, action), (Choice(self.choices.len() - 1), complete));
        Ok(Choice(self.choices.len() - 1))
    }

    /// The best way for each choice, given the width of each belief's plan where it has one.
    pub fn narrowest(&self, width: impl Fn(u32) -> Option<usize>) -> Narrowest<'_> {
        let mut best = Narrowest(Vec::with_capacity(self.choices.len()));
        for ways in &self.choices {
            let widths = ways.iter().filter_map(|way| {
                let rest = way.rest.map_or(Some(0), |rest| best.width(rest))?;
                Some((width(way.end)?.saturating_add(rest), way))
            });
            let narrowest = widths.min_by_key(|&(width, _)| width);
            best.0.push(narrowest);
        }
        best
    }
}

pub(super) struct Narrowest<'a>(Vec<Option<(usize, &'a Way)>>);

impl Narrowest<'_> {
    pub fn width(&self, choice: Choice) -> Option<usize> {
        Some(self.0[choice.0]?.0)
    }

    /// The literals of the best list's branches, and the numbers of their beliefs.
    pub fn branches(&self, choice: Choice) -> (Vec<Vec<Literal>>, Vec<u32>) {
        let way = |choice: Choice| Some(self.0[choice.0]?.1);
        let ways = std::iter::successors(way(choice), |last| way(last.rest?));
        ways.map(|way| (way.observed.clone(), way.end)).unzip()
    }
}
