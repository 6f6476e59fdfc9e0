//! Plans with loops whose every step clingo chooses.
//!
//! Under full observation it looks for a small controller over [`partial`] states, and for a policy
//! over the [`graph`] of all states. Under partial observation it looks for a small controller over
//! that graph.

pub(super) mod graph;
pub(super) mod partial;

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::reasoning::clingo::{Answer, Facts, Lit, Model, Solver};

/// What it takes to start clingo, and to ground one rule.
const START_EFFORT: usize = 1_000_000;
const RULE_EFFORT: usize = 900;

/// A conflict takes this, and one unit for every so many rules.
const CONFLICT_EFFORT: usize = 6000;
const RULES_PER_UNIT: usize = 3;

/// clingo is asked for this many conflicts at a time.
const SLICE: u64 = 200;

/// Sizes are first tried for this many conflicts. After so many sizes that are left open, they are
/// tried again with four times as many.
const FIRST_CONFLICTS: u64 = 1000;
const OPEN_SIZES: usize = 4;

/// One question to clingo.
struct Question<'a> {
    solver: Solver,
    rules: usize,
    meter: &'a Meter<'a>,
}

impl<'a> Question<'a> {
    /// The program is expected to have about so many ground `rules`.
    fn new(
        program: &str,
        facts: &[&Facts],
        rules: usize,
        seed: u64,
        meter: &'a Meter<'a>,
    ) -> Result<Self> {
        meter.spend(START_EFFORT + RULE_EFFORT * rules)?;
        let mut solver =
            Solver::new(&["--configuration=jumpy", &format!("--seed={}", seed as u32 >> 1)])?;
        solver.add(program)?;
        facts.iter().try_for_each(|facts| solver.add(facts.text()))?;
        solver.ground(&[("base", vec![])])?;
        Ok(Self { solver, rules, meter })
    }

    fn answer<T>(&mut self, conflicts: u64, read: impl Fn(&Model) -> T) -> Result<Answer<T>> {
        for _ in 0..conflicts / SLICE {
            match self.solver.solve(&[], Some(SLICE), &read)? {
                Answer::Unknown => {
                    self.meter
                        .spend(SLICE as usize * (CONFLICT_EFFORT + self.rules / RULES_PER_UNIT))?;
                }
                answer => return Ok(answer),
            }
        }
        Ok(Answer::Unknown)
    }
}

/// The true ones among the atoms.
fn chosen<const N: usize>(atoms: &[([usize; N], Lit)], model: &Model) -> Vec<[usize; N]> {
    atoms.iter().filter(|atom| model.holds(atom.1)).map(|atom| atom.0).collect()
}

fn with_nodes(count: usize) -> Facts {
    let mut facts = Facts::default();
    facts.add("size", &[count]);
    facts
}

/// Asks for at most ever more nodes, with a number of conflicts, until there is a controller.
pub(super) fn smallest<T>(mut ask: impl FnMut(usize, u64) -> Result<Answer<T>>) -> Result<T> {
    let larger = |size: usize| size + 1 + size / 4;
    let (mut least, mut conflicts) = (0, FIRST_CONFLICTS);
    loop {
        let (mut size, mut open) = (least, 0);
        while open < OPEN_SIZES {
            match ask(size, conflicts)? {
                Answer::Model(found) => return Ok(found),
                Answer::Unsatisfiable => least = larger(size),
                Answer::Unknown => open += 1,
            }
            size = larger(size);
        }
        conflicts = conflicts.saturating_mul(4);
    }
}
