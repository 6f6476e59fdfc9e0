//! The exported task, read back as PDDL, against brute force.

use super::{Dialect, pddl};
use crate::model::theory::{Language, Theory};
use crate::oracle::{self, behaviour, random_theory};
use crate::{Error, Source, Task};

/// Whether the laws give some action several successors in some state.
fn is_ambiguous(theory: &Theory) -> bool {
    oracle::states(theory).any(|world| {
        let count = |action| oracle::successors(theory, action, world).map_or(0, |next| next.len());
        theory.actions.iter().any(|action| count(action) > 1)
    })
}

#[test]
fn the_exported_task_behaves_like_the_original() {
    let (mut with_laws, mut needlessly_refused) = (0, 0);
    for (seed, dialect) in (0..600).zip([Dialect::Cff, Dialect::Pond].into_iter().cycle()) {
        let mut theory = random_theory(seed);
        // An action is renamed where no one schema can have the observations of all its namesakes.
        theory.actions[..3].iter_mut().for_each(|action| action.observes.clear());
        if dialect == Dialect::Cff {
            theory.actions.iter_mut().for_each(|action| action.observes.truncate(1));
        }
        let (domain, problem) = match pddl(&theory, dialect) {
            Ok(texts) => texts,
            Err(Error::Input(_)) if theory.language == Language::Ack => continue,
            Err(Error::Unsupported(_)) if !theory.laws.is_empty() => {
                needlessly_refused += usize::from(!is_ambiguous(&theory));
                continue;
            }
            Err(error) => panic!("seed {seed}: {error}"),
        };
        let task = Task::parse(&[Source::new("d", &domain), Source::new("p", &problem)]);
        let task = task.unwrap_or_else(|error| panic!("{error}\n{domain}"));
        assert!(task.warnings().is_empty(), "{:?}\n{domain}", task.warnings());
        let mut actions: Vec<_> = theory.actions.iter().map(|action| action.name.clone()).collect();
        actions.extend(["(go a a)".into(), "(look b)".into()]);
        let copy = task.theory_keeping(&actions, None).unwrap().0;

        // Grounding drops the atoms that never change.
        let (shared, dropped): (Vec<_>, Vec<_>) =
            theory.fluents.iter().cloned().partition(|name| copy.fluents.contains(name));
        let values = behaviour(&theory, &[], &dropped);
        assert_eq!(values.iter().filter(|line| line.starts_with("starts")).count(), 1);
        let [ours, theirs] = [&theory, &copy].map(|t| behaviour(t, &actions, &shared));
        assert_eq!(ours, theirs, "seed {seed}\n{domain}\n{problem}");
        with_laws += usize::from(!theory.laws.is_empty());
    }
    // In 17 theories the two bounds of `consequences` stay apart although no state has two successors.
    assert!(with_laws > 200 && needlessly_refused <= 17, "{with_laws} {needlessly_refused}");
}
