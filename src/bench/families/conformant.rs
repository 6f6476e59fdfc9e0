//! The problems of the paper's conformant table.

use super::problem::{Problem, Spelling, atoms, domain};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clogging {
    Never,
    StartsClear,
    StartsUnknown,
}

/// The goal names every package, so that the 0-approximation needs no reasoning by cases.
pub(super) fn bomb(packages: usize, toilets: usize, clogging: Clogging) -> Problem {
    let domain = match clogging {
        Clogging::Never => domain!("bomb"),
        Clogging::StartsClear | Clogging::StartsUnknown => domain!("bomb-clogging"),
    };
    let mut problem = Problem::new(domain, Spelling::ConformantFf);
    let armed = atoms("armed", &problem.declare(packages, "package"));
    let toilets = problem.declare(toilets, "toilet");
    problem.one_of(&armed);
    if clogging == Clogging::StartsUnknown {
        problem.unknown(&atoms("clogged", &toilets));
    }
    problem.goal = atoms("not", &armed);
    problem
}

pub(super) fn ring(rooms: usize) -> Problem {
    let mut problem = Problem::new(domain!("ring"), Spelling::ConformantFf);
    for room in problem.ring_of_rooms(rooms) {
        let (closed, locked) = (format!("(closed {room})"), format!("(locked {room})"));
        problem.unknown(&[closed.clone(), locked.clone()]);
        problem.implies(&locked, &closed);
    }
    problem
}

pub(super) fn dominoes(count: usize) -> Problem {
    let mut problem = Problem::new(domain!("domino"), Spelling::ConformantFf);
    problem.line_of_dominoes(count);
    problem
}
