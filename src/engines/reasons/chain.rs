//! A goal that nothing can bring about, and the chain of conditions that is missing.
//!
//! Every literal that is named holds in no reachable state, even if nothing is ever undone. The
//! chain follows the way to it that lacks least, until it comes to something that nothing causes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::task::Task;
use crate::formats::translate::{Gaps, Lack, LiftedGaps, Way, may_hold, possible_from};
use crate::model::theory::{Fluent, Formula, Literal, Theory};

/// Of a longer chain, this many links are shown at either end.
const SHOWN_AT_EACH_END: usize = 3;
/// Each link of a ground theory takes a pass over its effects, and all together take this many.
const GROUND_STEPS: usize = 5_000_000;

pub(super) fn unreachable_goal(task: &Task, theory: &Theory) -> Option<String> {
    let possible = possible_from(theory, &[]);
    if may_hold(&theory.goal, &possible) {
        return None;
    }
    let lifted = task.lifted().and_then(|lifted| {
        follow(&mut LiftedGaps::new(lifted, task.vocabulary(theory).ok()?, &possible))
    });
    lifted.or_else(|| {
        let fluents = theory.fluents.iter().map(String::as_str).zip(theory.fluent_ids()).collect();
        // The actions that grounding has dropped are ways too, so only the goal can be named.
        let steps = if task.lifted().is_some() { 0 } else { GROUND_STEPS };
        follow(&mut GroundGaps { theory, possible: &possible, fluents, steps })
    })
}

fn name(Lack { atom, value, .. }: &Lack) -> String {
    if *value { atom.clone() } else { format!("(not {atom})") }
}

fn follow(gaps: &mut dyn Gaps) -> Option<String> {
    let mut lack = gaps.of_goal().into_iter().next()?;
    let first = format!("the goal is out of reach: {} can never hold", name(&lack));
    let (mut links, mut seen) = (Vec::new(), FxHashSet::from_iter([lack.clone()]));
    while let Some(ways) = gaps.ways(&lack) {
        let goes_round = |way: &Way| way.lacks.iter().any(|lack| seen.contains(lack));
        let Some(way) = ways.iter().min_by_key(|way| (goes_round(way), Lack::distance(&way.lacks)))
        else {
            links.push(format!(
                "nothing brings {} about, and it is false at the start",
                name(&lack)
            ));
            break;
        };
        let nearest = way.lacks.iter().min_by_key(|next| (!seen.contains(next), !next.is_fixed));
        let Some(next) = nearest else { break };
        links.push(format!(
            "{} would give {}, but {} can never hold",
            way.name,
            name(&lack),
            name(next)
        ));
        if !seen.insert(next.clone()) {
            break;
        }
        lack = next.clone();
    }
    if links.len() > 2 * SHOWN_AT_EACH_END + 1 {
        let hidden = SHOWN_AT_EACH_END..links.len() - SHOWN_AT_EACH_END;
        links.splice(hidden.clone(), [format!("... and so on, for {} more links", hidden.len())]);
    }
    Some(links.iter().fold(first, |text, link| text + "\n  " + link))
}

struct GroundGaps<'a> {
    theory: &'a Theory,
    possible: &'a [bool],
    fluents: FxHashMap<&'a str, Fluent>,
    steps: usize,
}

impl GroundGaps<'_> {
    fn lacks(&self, formula: &Formula) -> Vec<Lack> {
        match formula {
            Formula::Literal(literal) if !self.possible[literal.index()] => {
                let atom = self.theory.fluents[literal.fluent().index()].clone();
                vec![Lack { atom, value: literal.is_positive(), is_fixed: false }]
            }
            Formula::Literal(_) | Formula::Coin(..) => Vec::new(),
            Formula::And(parts) | Formula::Or(parts) => Lack::of_junction(
                matches!(formula, Formula::And(_)),
                parts.iter().map(|part| self.lacks(part)).collect(),
            ),
        }
    }
}

impl Gaps for GroundGaps<'_> {
    fn of_goal(&mut self) -> Vec<Lack> {
        self.lacks(&self.theory.goal)
    }

    fn ways(&mut self, lack: &Lack) -> Option<Vec<Way>> {
        let theory = self.theory;
        let wanted: Literal = self.fluents.get(&*lack.atom)?.is(lack.value);
        let effects = theory.actions.iter().flat_map(|a| a.effects.iter().map(move |e| (a, e)));
        let size = 1 + effects.clone().count() + theory.laws.len() + theory.strata.len();
        self.steps = self.steps.checked_sub(size)?;
        let way = |name: &str, condition: Formula| Way {
            name: name.into(),
            lacks: self.lacks(&condition),
        };
        let actions =
            effects.filter(|(_, effect)| effect.literals.contains(&wanted)).map(|(a, e)| {
                way(&a.name, Formula::and([a.precondition.clone(), e.condition.clone()]))
            });
        let laws = theory.laws.iter().filter(|law| law.head == wanted);
        let laws = laws.map(|law| way("a static law", Formula::all(law.body.iter().copied())));
        let definition = theory.definitions().filter(|d| d.fluent == wanted.fluent()).map(|d| {
            way("its definition", if lack.value { d.body.clone() } else { d.body.negated() })
        });
        Some(actions.chain(laws).chain(definition).collect())
    }
}
