//! Packs a sequence into concurrent steps.

use super::Plan;
use crate::model::theory::{ActionId, Footprint, LawIndex, Theory};

impl Plan {
    /// Each action goes in the first step after those it interferes with or may be enabled by.
    pub(crate) fn packed(theory: &Theory, actions: &[ActionId]) -> Self {
        let laws = LawIndex::new(theory);
        // For each literal, the first step after the last that relies on it, and that disturbs it.
        let mut relied = vec![0; theory.literal_count()];
        let mut disturbed = relied.clone();
        let mut steps: Vec<Vec<ActionId>> = Vec::new();
        for &id in actions {
            let action = theory.action(id);
            let print = Footprint::new(action, &laws);
            let enablers =
                action.precondition.literals().into_iter().map(|l| disturbed[(!l).index()]);
            let harmed_by = print.relies_on.iter().map(|literal| disturbed[literal.index()]);
            let harms = print.disturbs.iter().map(|literal| relied[literal.index()]);
            let step = enablers.chain(harmed_by).chain(harms).max().unwrap_or(0);
            for (list, marks) in
                [(&print.relies_on, &mut relied), (&print.disturbs, &mut disturbed)]
            {
                list.iter().for_each(|literal| {
                    marks[literal.index()] = marks[literal.index()].max(step + 1)
                });
            }
            steps.resize(steps.len().max(step + 1), Vec::new());
            steps[step].push(id);
        }
        Self::concurrent(&steps)
    }
}
