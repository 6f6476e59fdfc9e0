//! Power networks, in which one action has as many indirect effects as the network has parts.

use super::problem::{Problem, Spelling, atoms, domain};

/// How a domain says which parts have power. Both forms have the same plans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Laws,
    Derived,
}

/// Exactly one part is faulty. Halving finds it, for a height of ceil(log2 N) + 1.
pub(super) fn chain(parts: usize, form: Form) -> Problem {
    let (mut problem, faulty) = supply(parts, form, |part| part.checked_sub(1));
    problem.one_of(&faulty);
    problem
}

/// Any parts may be faulty. Testing and mending them from the root takes 2N nodes.
pub(super) fn tree(parts: usize, form: Form) -> Problem {
    let (mut problem, faulty) = supply(parts, form, |part| (part / 2).checked_sub(1));
    problem.unknown(&faulty);
    problem
}

/// Parts that must all get power, and the atoms that say that one is faulty. A part that has no
/// `supplier` hangs on the mains.
fn supply(
    count: usize,
    form: Form,
    supplier: fn(usize) -> Option<usize>,
) -> (Problem, Vec<String>) {
    let domain = match form {
        Form::Laws => domain!("supply"),
        Form::Derived => domain!("supply-derived"),
    };
    let mut problem = Problem::new(domain, Spelling::ConformantFf);
    let parts = problem.declare(count, "part");
    problem.init.extend(parts.iter().enumerate().map(|(index, part)| match supplier(index) {
        Some(above) => format!("(supplies {} {part})", parts[above]),
        None => format!("(on-mains {part})"),
    }));
    let powered = atoms("powered", &parts);
    if form == Form::Laws {
        problem.unknown(&powered);
    }
    problem.goal = powered;
    (problem, atoms("faulty", &parts))
}

/// One cable is cut, and nothing can be sensed. The two ways round the edge take 4(N - 1) steps.
pub(super) fn mesh(side: usize) -> Problem {
    let mut problem = Problem::new(domain!("mesh"), Spelling::ConformantFf);
    let junctions = problem.declare(side * side, "junction");
    let across = (0..side * side).filter(|at| (at + 1) % side != 0).map(|at| (at, at + 1));
    let down = (side..side * side).map(|at| (at - side, at));
    let ends = |(from, to): (usize, usize)| format!("{} {}", junctions[from], junctions[to]);
    let cables: Vec<String> = across.chain(down).map(ends).collect();
    problem.init.push(format!("(on-mains {})", junctions[0]));
    problem.init.extend(atoms("cable", &cables));
    problem.one_of(&atoms("cut", &cables));
    let (corner, centre) = (&junctions[side * side - 1], &junctions[side / 2 * (side + 1)]);
    problem.goal = vec![format!("(powered {corner})"), format!("(not (powered {centre}))")];
    problem
}
