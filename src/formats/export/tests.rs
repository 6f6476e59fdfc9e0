//! The exported task, read back as PDDL, against brute force.

use super::{Dialect, pddl};
use crate::model::theory::{Language, Theory};
use crate::oracle::{self, behaviour, random_theory, with_derived_fluents};
use crate::{Error, Source, Task};

/// Whether in some state the laws give an applicable action several successors for one toss.
fn is_ambiguous(theory: &Theory) -> bool {
    oracle::states(theory).any(|world| {
        theory.actions.iter().any(|action| {
            let count = |toss| oracle::successors_of_toss(theory, action, world, toss).len();
            oracle::satisfies(world, &action.precondition)
                && oracle::successors(theory, action, world).is_some()
                && (0..1 << action.coins).any(|toss| count(toss) > 1)
        })
    })
}

#[test]
fn the_exported_task_behaves_like_the_original() {
    let (mut with_laws, mut refused) = (0, 0);
    for (seed, dialect) in (0..720).zip([Dialect::Cff, Dialect::Pond].into_iter().cycle()) {
        let mut theory = random_theory(seed);
        if seed >= 600 {
            theory = with_derived_fluents(theory, seed);
        }
        // An action is renamed where no one schema can have the observations of all its namesakes.
        theory.actions[..3].iter_mut().for_each(|action| action.observes.clear());
        if dialect == Dialect::Cff {
            theory.actions.iter_mut().for_each(|action| action.observes.truncate(1));
        }
        let (domain, problem) = match pddl(&theory, dialect) {
            Ok(texts) => texts,
            Err(Error::Input(_)) if theory.language == Language::Ack => continue,
            Err(Error::Unsupported(_)) if is_ambiguous(&theory) => {
                refused += 1;
                continue;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        };
        let task = Task::parse(&[Source::new("d", &domain), Source::new("p", &problem)]);
        let task = task.unwrap_or_else(|error| panic!("{error}\n{domain}"));
        for warning in task.warnings().iter().map(ToString::to_string) {
            assert!(warning.contains("neither observes nor changes"), "{warning}\n{domain}");
        }
        let mut actions: Vec<_> = theory.actions.iter().map(|action| action.name.clone()).collect();
        actions.extend(["(go a a)".into(), "(look b)".into()]);
        let copy = task.theory_keeping(&actions, None).unwrap().0;

        // Grounding drops the atoms that never change, and the export the unobserved derived ones.
        let is_observed = |fluent| theory.actions.iter().any(|a| a.observes.contains(&fluent));
        let unfolded = theory.definitions().map(|d| d.fluent).filter(|&f| !is_observed(f));
        let unfolded: Vec<_> = unfolded.map(|fluent| &theory.fluents[fluent.index()]).collect();
        let kept = theory.fluents.iter().filter(|name| !unfolded.contains(name));
        let (shared, dropped): (Vec<_>, Vec<_>) =
            kept.cloned().partition(|name| copy.fluents.contains(name));
        let values = behaviour(&theory, &[], &dropped);
        assert_eq!(values.iter().filter(|line| line.starts_with("starts")).count(), 1);
        let [ours, theirs] = [&theory, &copy].map(|t| behaviour(t, &actions, &shared));
        assert_eq!(ours, theirs, "seed {seed}\n{domain}\n{problem}");
        with_laws += usize::from(!theory.laws.is_empty());
    }
    assert!(with_laws > 200 && refused > 0, "{with_laws} {refused}");
}
