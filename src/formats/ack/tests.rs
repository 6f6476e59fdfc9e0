//! Writing and then reading, against brute force.

use super::{read, write};
use crate::base::source::Source;
use crate::model::theory::{Language, Theory};
use crate::oracle::{behaviour, is_consistent, random_theory};

fn reread(theory: &Theory) -> Theory {
    let text = write(theory).unwrap();
    let mut warnings = Vec::new();
    let copy = read(&Source::new("t.ack", &text), &mut warnings);
    assert!(warnings.is_empty(), "{text}");
    copy.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn writing_then_reading_keeps_the_meaning() {
    for seed in 0..600 {
        let theory = random_theory(seed);
        let copy = reread(&theory);
        let actions: Vec<_> = theory.actions.iter().map(|action| action.name.clone()).collect();
        let [ours, theirs] = [&theory, &copy].map(|t| behaviour(t, &actions, &theory.fluents));
        assert_eq!(ours, theirs, "seed {seed}");
        let is_bad_input = |t: &Theory| t.language == Language::Ack && !is_consistent(t);
        assert_eq!(is_bad_input(&theory), is_bad_input(&copy), "seed {seed}");
    }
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
