//! The cases into which an observation splits an a-state.
//!
//! The paper's sensing actions have one case for each literal of θ. A PDDL action observes any set
//! of atoms. Where those are one atom, or the members of a `oneof`, that is the same thing;
//! otherwise a case combines one literal from each such part.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{abbreviate, constants};
use crate::base::error::{Error, Result};
use crate::model::theory::{Action, Constraint, Fluent, Literal, StaticLaw, Theory};

/// Ten independent atoms observed at once. Each case takes a path of the paper's grid.
const CASE_LIMIT: usize = 1024;

#[derive(Clone, Default)]
pub(crate) struct Case {
    /// What is added to the a-state: the paper's sensed literal g.
    pub sensed: Vec<Literal>,
    /// The value that follows for each observed fluent.
    pub observed: Vec<Literal>,
}

pub(super) struct Observations {
    /// The literals that hold at the start and that nothing can undo.
    constant: FxHashMap<Fluent, Literal>,
    /// The sets of which exactly one literal always holds, by their first fluent.
    one_ofs: FxHashMap<Fluent, Vec<Vec<Literal>>>,
}

impl Observations {
    pub fn new(theory: &Theory, statics: &[StaticLaw]) -> Self {
        let lasting = constants(theory, statics).into_iter();
        let invariant = theory.invariants.iter().filter_map(|invariant| match invariant {
            Constraint::OneOf(literals) => Some(literals.clone()),
            Constraint::Holds(_) => None,
        });
        let mut one_ofs = FxHashMap::<_, Vec<_>>::default();
        for set in invariant.chain(abbreviate(&theory.laws).0).filter(|set| set.len() > 1) {
            one_ofs.entry(set[0].fluent()).or_default().push(set);
        }
        Self { constant: lasting.map(|literal| (literal.fluent(), literal)).collect(), one_ofs }
    }

    /// An action that observes nothing has one case, which adds nothing.
    pub fn cases(&self, action: &Action) -> Result<Vec<Case>> {
        if action.sensed_literals.len() > 1 {
            return Ok(one_case_each(&action.sensed_literals));
        }
        let mut left: FxHashSet<_> = action.observes.iter().copied().collect();
        let mut parts = Vec::new();
        for set in action.observes.iter().filter_map(|f| self.one_ofs.get(f)).flatten() {
            if set.iter().all(|literal| left.contains(&literal.fluent())) {
                set.iter().for_each(|literal| _ = left.remove(&literal.fluent()));
                parts.push(one_case_each(set));
            }
        }
        for fluent in action.observes.iter().filter(|fluent| left.contains(fluent)) {
            parts.push(match self.constant.get(fluent) {
                Some(&literal) => vec![Case { sensed: Vec::new(), observed: vec![literal] }],
                None => one_case_each(&[fluent.is(true), fluent.is(false)]),
            });
        }
        parts.iter().try_fold(vec![Case::default()], |cases, part| {
            if cases.len() * part.len() > CASE_LIMIT {
                let name = &action.name;
                return Err(Error::unsupported(format!(
                    "{name} has more than {CASE_LIMIT} possible observations"
                )));
            }
            let combine = |a: &Case, b: &Case| Case {
                sensed: [&a.sensed[..], &b.sensed].concat(),
                observed: [&a.observed[..], &b.observed].concat(),
            };
            Ok(cases.iter().flat_map(|a| part.iter().map(move |b| combine(a, b))).collect())
        })
    }
}

fn one_case_each(theta: &[Literal]) -> Vec<Case> {
    let case = |&g: &Literal| Case {
        sensed: vec![g],
        observed: theta.iter().map(|&other| if other == g { g } else { !other }).collect(),
    };
    theta.iter().map(case).collect()
}
