//! Writing and then reading, against brute force.

use super::{read, write};
use crate::base::source::Source;
use crate::model::theory::{Language, Theory};
use crate::oracle::{behaviour, is_consistent, random_theory, with_derived_fluents};

fn reread(theory: &Theory) -> Theory {
    let text = write(theory).unwrap();
    let mut warnings = Vec::new();
    let copy = read(&Source::new("t.ack", &text), &mut warnings);
    assert!(warnings.is_empty(), "{text}");
    copy.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn writing_then_reading_keeps_the_meaning() {
    for seed in 0..800 {
        let theory = random_theory(seed);
        let theory = if seed < 600 { theory } else { with_derived_fluents(theory, seed) };
        let copy = reread(&theory);
        let actions: Vec<_> = theory.actions.iter().map(|action| action.name.clone()).collect();
        let [ours, theirs] = [&theory, &copy].map(|t| behaviour(t, &actions, &theory.fluents));
        assert_eq!(ours, theirs, "seed {seed}");
        let is_bad_input = |t: &Theory| t.language == Language::Ack && !is_consistent(t);
        assert_eq!(is_bad_input(&theory), is_bad_input(&copy), "seed {seed}");
    }
}

#[test]
fn costs_and_durative_origins_survive() {
    let mut theory = Theory { cost_decimals: Some(2), was_durative: true, ..random_theory(0) };
    let costs = [0, 5, 100, 1250, 7];
    theory.actions.iter_mut().zip(costs).for_each(|(action, cost)| action.cost = cost);
    let copy = reread(&theory);
    assert_eq!((copy.cost_decimals, copy.was_durative), (Some(2), true));
    assert!(copy.actions.iter().map(|action| action.cost).eq(costs));
}

#[test]
fn odd_names_survive() {
    let mut theory = random_theory(0);
    for names in [
        ["(a-b c)", "(a b-c)", "(a_b c)", "(neg x)"],
        ["(it's \"x\" a\\b)", "(50% 007 -1)", "(é [a,b].)", "(heads 1)"],
        ["(f (g a (h b)) c)", "(or)", "(oneof neg)", "(if 1 1.5)"],
    ] {
        theory.fluents = names.map(String::from).into();
        theory.actions[0].coins = 1;
        assert_eq!(reread(&theory).fluents, names);
    }
}
