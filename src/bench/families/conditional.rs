//! The problems of the paper's conditional table.
//!
//! What the agent must deduce from an observation is an initial constraint that no action breaks,
//! so the translator makes it a static law and the 0-approximation can draw the conclusion.

use super::problem::{Domain, Problem, Spelling, atoms, domain, numbered};

/// The ways to find the bomb, in the order in which BTS1 to BTS4 add them.
const SENSORS: [&str; 4] = ["(have-detector)", "(have-dog)", "(have-xray)", "(have-stethoscope)"];

/// MED's illnesses, each as the colour of its culture and its white cell count.
pub(super) const ILLNESSES: [(&str, &str); 5] = [
    ("(red)", "(high-cell-count)"),
    ("(red)", "(not (high-cell-count))"),
    ("(blue)", "(high-cell-count)"),
    ("(blue)", "(not (high-cell-count))"),
    ("(white)", "(high-cell-count)"),
];

pub(super) fn bomb(packages: usize, sensors: usize) -> Problem {
    let mut problem = Problem::new(domain!("bomb-sensing"), Spelling::Pond);
    let packages = problem.declare(packages, "package");
    problem.init.extend(SENSORS[..sensors].iter().map(|&sensor| sensor.into()));
    problem.one_of(&atoms("bomb-in", &packages));
    problem.goal.push("(defused)".into());
    problem
}

/// The patient has one of the first `suspected` illnesses.
pub(super) fn medical(suspected: usize) -> Problem {
    let (mut problem, illnesses) = patient(domain!("medical"), ILLNESSES.len(), suspected);
    let signs = &ILLNESSES[..suspected];
    let mut colours: Vec<String> = signs.iter().map(|&(colour, _)| colour.into()).collect();
    colours.dedup();
    problem.one_of(&colours);
    for (illness, (colour, cell_count)) in illnesses.iter().zip(signs) {
        problem.implies(illness, colour);
        problem.implies(illness, cell_count);
    }
    problem
}

pub(super) fn sick(count: usize) -> Problem {
    let colours = numbered("c", count);
    let shown = atoms("shows", &colours);
    let mut domain = domain!("sick");
    domain.text = domain.text.replace("c1 c2", &colours.join(" "));
    domain.text = domain.text.replace("(shows c1) (shows c2)", &shown.join(" "));
    let (mut problem, illnesses) = patient(domain, count, count);
    problem.one_of(&shown);
    for (illness, colour) in illnesses.iter().zip(&shown) {
        problem.implies(illness, colour);
    }
    problem
}

/// An infected patient to cure, and the atoms for the illnesses that she may have.
fn patient(domain: Domain, illnesses: usize, suspected: usize) -> (Problem, Vec<String>) {
    let mut problem = Problem::new(domain, Spelling::Pond);
    let suspected = atoms("has", &problem.declare(illnesses, "illness")[..suspected]);
    problem.init.push("(infected)".into());
    problem.one_of(&suspected);
    problem.goal = vec!["(not (infected))".into(), "(not (dead))".into()];
    (problem, suspected)
}

pub(super) fn ring(rooms: usize) -> Problem {
    let mut problem = Problem::new(domain!("ring-sensing"), Spelling::Pond);
    for room in problem.ring_of_rooms(rooms) {
        problem.one_of(&["open", "closed", "locked"].map(|state| format!("({state} {room})")));
    }
    problem
}

pub(super) fn dominoes(count: usize) -> Problem {
    let mut problem = Problem::new(domain!("domino-sensing"), Spelling::Pond);
    let dominoes = problem.line_of_dominoes(count);
    problem.unknown(&atoms("glued", &dominoes));
    problem
}
