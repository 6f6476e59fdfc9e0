//! Settles a question by trying every initial world, 64 at a time.
//!
//! A long plan over a few thousand worlds can be a hard proof for clingo, and yet a matter of
//! milliseconds to run in all of them.

use super::{Assignment, Circuit, Gate, Signal};
use crate::base::error::Result;
use crate::model::theory::{InitialWorlds, Model, Theory};
use crate::reasoning::clingo::Answer;

/// clingo settles most questions within so many conflicts, and any about a smaller circuit soon.
const CONFLICTS_FIRST: u64 = 300;
const SMALL_CIRCUIT: usize = 5000;

/// The most worlds that are listed, which takes a few tenths of a second.
const MOST_WORLDS: usize = 1 << 15;

impl Circuit {
    /// As [`Circuit::satisfy`], where `initial` are the fluents' initial values and `required`
    /// implies that they make an initial world of the theory.
    pub fn satisfy_in_worlds(
        &self,
        (theory, initial): (&Theory, &[Signal]),
        required: &[Signal],
        watched: &[Signal],
    ) -> Result<Option<Assignment>> {
        let free = self.gates.iter().filter(|gate| !matches!(gate, Gate::And(_))).count();
        if self.size() > SMALL_CIRCUIT
            && free == initial.iter().filter(|signal| signal.gate() != 0).count()
        {
            match self.attempt(required, watched, Some(CONFLICTS_FIRST))? {
                Answer::Model(assignment) => return Ok(Some(assignment)),
                Answer::Unsatisfiable => return Ok(None),
                Answer::Unknown => {}
            }
            if let Some(groups) = listed(theory) {
                return Ok(self.try_all(&groups, initial, required));
            }
        }
        self.satisfy(required, watched)
    }

    /// A world is one model of each group, and the circuit has no inputs but `initial`.
    fn try_all(
        &self,
        groups: &[Vec<Model>],
        initial: &[Signal],
        required: &[Signal],
    ) -> Option<Assignment> {
        let count: usize = groups.iter().map(Vec::len).product();
        let value = |values: &[u64], signal: &Signal| {
            values[signal.gate()] ^ u64::from(!signal.is_plain()).wrapping_neg()
        };
        (0..count).step_by(64).find_map(|first| {
            let mut values = vec![0; self.size()];
            for bit in 0..64 {
                let mut world = (first + bit) % count;
                for models in groups {
                    models[world % models.len()]
                        .iter()
                        .for_each(|fluent| values[initial[fluent.index()].gate()] |= 1 << bit);
                    world /= models.len();
                }
            }
            for (index, gate) in self.gates.iter().enumerate() {
                if let Gate::And(inputs) = gate {
                    values[index] =
                        inputs.iter().fold(!0, |all, input| all & value(&values, input));
                }
            }
            let met = required.iter().fold(!0, |all, signal| all & value(&values, signal));
            (met != 0).then(|| {
                Assignment(
                    values.iter().map(|word| word >> met.trailing_zeros() & 1 == 1).collect(),
                )
            })
        })
    }
}

/// All the models of each group, and those of what is in no group, unless they make too many worlds.
fn listed(theory: &Theory) -> Option<Vec<Vec<Model>>> {
    let (mut worlds, mut room) = (InitialWorlds::new(theory), MOST_WORLDS);
    let mut groups =
        vec![vec![theory.fluent_ids().filter(|&fluent| worlds.is_always_true(fluent)).collect()]];
    for group in 0..worlds.groups().len() {
        let models = worlds.all_models(group, room)?;
        room = room.checked_div(models.len())?;
        groups.push(models);
    }
    Some(groups)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::random_theory;
    use crate::reasoning::circuit::initial_flow;

    #[test]
    fn listing_the_worlds_agrees_with_clingo() {
        let mut answers = [0, 0];
        for seed in 0..300 {
            let (theory, mut circuit, mut rng) =
                (random_theory(seed), Circuit::new(), fastrand::Rng::with_seed(seed));
            let (flow, is_world) = initial_flow(&theory, &mut circuit);
            let mut some = || flow.values[rng.usize(..flow.values.len())].is(rng.bool());
            let required = [is_world, circuit.or([some(), some()]), some()];
            let found = circuit.try_all(&listed(&theory).unwrap(), &flow.values, &required);
            assert_eq!(
                found.is_some(),
                circuit.satisfy(&required, &[]).unwrap().is_some(),
                "{seed}"
            );
            answers[usize::from(found.is_some())] += 1;
        }
        assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
    }
}
