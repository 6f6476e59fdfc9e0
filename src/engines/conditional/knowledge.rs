//! A relaxed plan for coming to know some atoms, if observations turn out well.
//!
//! Each atom has two facts, *known* and *possible*. Effects carry both forward. What is possible
//! becomes known by observing it, or by a static law or invariant from what else is known. Failing
//! that it is *guessed*, at a price above any real plan's; this stands for all the inferences that
//! the relaxation cannot see, so that an unreachable fact proves a dead end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Atom, Constraint, Formula, Literal, Relaxed, Rule};
use crate::reasoning::belief::{BeliefId, Beliefs};

const GUESS_COST: u64 = 1 << 24;
const UNREACHED: u64 = u64::MAX;

/// Resolving a longer clause needs so many observations that it is never the cheap way.
const LONGEST_RESOLVED_CLAUSE: usize = 8;

type Fact = u32;

struct Operator {
    needs: Vec<Fact>,
    gives: Vec<Fact>,
    cost: u64,
    action: Option<ActionId>,
}

pub(crate) struct Estimate {
    pub guesses: u32,
    /// The relaxed plan's actions, cheapest first.
    pub actions: Vec<ActionId>,
}

pub(crate) struct Knowledge {
    operators: Vec<Operator>,
    readers: Vec<Vec<u32>>,
    /// Each operator's unreached needs and cost so far, at the start and now.
    fresh: Vec<(u32, u64)>,
    progress: Vec<(u32, u64)>,
    unconditional: Vec<u32>,
    /// For each atom, whether it is a literal of a certain fluent, which has one fact only.
    certain: Vec<bool>,
    costs: Vec<u64>,
    supporters: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, Fact)>>,
}

fn known(atom: impl Into<Atom>) -> Fact {
    2 * atom.into().index() as Fact
}

impl Knowledge {
    pub fn new(beliefs: &Beliefs, relaxed: &Relaxed) -> Self {
        let flat = beliefs.flat;
        let is_certain = |atom| {
            atom < flat.theory.literal_count() && beliefs.is_certain(Literal::new(atom).fluent())
        };
        let facts = 2 * flat.atom_count();
        let mut this = Self {
            operators: Vec::new(),
            readers: vec![Vec::new(); facts],
            fresh: Vec::new(),
            progress: Vec::new(),
            unconditional: Vec::new(),
            certain: (0..flat.atom_count()).map(is_certain).collect(),
            costs: vec![UNREACHED; facts],
            supporters: vec![0; facts],
            queue: BinaryHeap::new(),
        };
        relaxed.free_rules().iter().for_each(|rule| this.add_rule(rule, &[], None));
        flat.theory.action_ids().for_each(|action| this.add_action(beliefs, relaxed, action));
        flat.theory.invariants.iter().for_each(|invariant| this.add_invariant(invariant));
        for law in flat.theory.laws.iter().filter(|law| law.body.len() < LONGEST_RESOLVED_CLAUSE) {
            this.add_clause(&law.body.iter().map(|&l| !l).chain([law.head]).collect::<Vec<_>>());
        }
        for atom in (0..flat.atom_count()).filter(|&atom| !is_certain(atom)).map(Atom::new) {
            this.add(vec![this.possible(atom)], vec![known(atom)], GUESS_COST, None);
        }
        this
    }

    fn possible(&self, atom: impl Into<Atom> + Copy) -> Fact {
        known(atom) + Fact::from(!self.certain[atom.into().index()])
    }

    fn add(&mut self, mut needs: Vec<Fact>, gives: Vec<Fact>, cost: u64, action: Option<ActionId>) {
        needs.sort_unstable();
        needs.dedup();
        let index = self.operators.len() as u32;
        needs.iter().for_each(|&fact| self.readers[fact as usize].push(index));
        self.unconditional.extend(needs.is_empty().then_some(index));
        self.fresh.push((needs.len() as u32, cost));
        self.operators.push(Operator { needs, gives, cost, action });
    }

    fn add_action(&mut self, beliefs: &Beliefs, relaxed: &Relaxed, action: ActionId) {
        let precondition: Vec<_> =
            beliefs.flat.action(action).precondition.iter().map(|&atom| known(atom)).collect();
        for &rule in &relaxed.rules_of[action.index()] {
            self.add_rule(&relaxed.rules[rule as usize], &precondition, Some(action));
        }
        let observed =
            beliefs.flat.theory.action(action).observes.iter().filter(|&&f| !beliefs.is_certain(f));
        for literal in observed.flat_map(|fluent| [fluent.is(true), fluent.is(false)]) {
            self.add(
                [&precondition[..], &[self.possible(literal)]].concat(),
                vec![known(literal)],
                1,
                Some(action),
            );
        }
    }

    fn add_rule(&mut self, rule: &Rule, precondition: &[Fact], action: Option<ActionId>) {
        let possible =
            |atoms: &[Atom]| atoms.iter().map(|&atom| self.possible(atom)).collect::<Vec<_>>();
        let (may_fire, may_hold) = (possible(&rule.body), possible(&rule.heads));
        let fires: Vec<_> = rule.body.iter().map(|&atom| known(atom)).collect();
        let mut gives: Vec<_> = rule.heads.iter().map(|&atom| known(atom)).collect();
        let mut add = |body: &[Fact], gives| {
            self.add([precondition, body].concat(), gives, action.is_some().into(), action)
        };
        if may_fire == fires {
            gives.extend(may_hold.into_iter().filter(|fact| fact % 2 == 1));
            return add(&fires, gives);
        }
        add(&may_fire, may_hold);
        // An effect that undoes part of its own condition settles that part either way.
        for &head in rule.heads.iter().filter(|_| rule.is_effect) {
            let undone = known(Atom::new(head.index() ^ 1));
            if fires.contains(&undone) {
                add(
                    &Vec::from_iter(fires.iter().copied().filter(|&fact| fact != undone)),
                    vec![known(head)],
                );
            }
        }
        add(&fires, gives);
    }

    fn add_invariant(&mut self, invariant: &Constraint) {
        match invariant {
            Constraint::OneOf(literals) if literals.len() <= LONGEST_RESOLVED_CLAUSE => {
                self.add_clause(literals);
                for (index, &first) in literals.iter().enumerate() {
                    literals[..index]
                        .iter()
                        .for_each(|&second| self.add_clause(&[!first, !second]));
                }
            }
            Constraint::Holds(Formula::Or(parts)) if parts.len() <= LONGEST_RESOLVED_CLAUSE => {
                let clause: Option<Vec<_>> = parts.iter().map(Formula::as_literal).collect();
                clause.iter().for_each(|clause| self.add_clause(clause));
            }
            _ => {}
        }
    }

    fn add_clause(&mut self, clause: &[Literal]) {
        for &literal in clause {
            let others =
                clause.iter().filter(|&&other| other != literal).map(|&other| known(!other));
            self.add(
                others.chain([self.possible(literal)]).collect(),
                vec![known(literal)],
                0,
                None,
            );
        }
    }

    /// Finds the additive cost of facts, until `wanted` are all known or, for `None`, to the end.
    pub fn explore(
        &mut self,
        beliefs: &Beliefs,
        id: BeliefId,
        wanted: Option<&[Atom]>,
    ) -> Result<(), Stopped> {
        let (flat, bits) = (beliefs.flat, beliefs.known(id));
        self.progress.clone_from(&self.fresh);
        self.costs.fill(UNREACHED);
        self.queue.clear();
        let mut given = Vec::with_capacity(2 * flat.variables);
        for atom in 0..2 * flat.variables {
            if bits.contains(atom) {
                given.push(known(Atom::new(atom)));
            }
            if !self.certain[atom] && !bits.contains(atom ^ 1) {
                given.push(self.possible(Atom::new(atom)));
            }
        }
        given.iter().for_each(|&fact| self.costs[fact as usize] = 0);
        self.supporters.fill(u32::MAX);
        (0..self.unconditional.len()).for_each(|index| self.fire(self.unconditional[index]));
        given.iter().for_each(|&fact| self.reach(fact, 0));
        let mut open = wanted.unwrap_or_default();
        while let Some(Reverse((cost, fact))) = self.queue.pop() {
            while open.first().is_some_and(|&atom| self.costs[known(atom) as usize] <= cost) {
                open = &open[1..];
            }
            if open.is_empty() && wanted.is_some() {
                break;
            }
            if cost == self.costs[fact as usize] {
                self.reach(fact, cost);
            }
        }
        beliefs.meter.spend(4 * self.operators.len() + self.costs.len())
    }

    fn reach(&mut self, fact: Fact, cost: u64) {
        for position in 0..self.readers[fact as usize].len() {
            let index = self.readers[fact as usize][position];
            let (lacking, sum) = &mut self.progress[index as usize];
            *lacking -= 1;
            *sum = sum.saturating_add(cost).min(UNREACHED / 4);
            if *lacking == 0 {
                self.fire(index);
            }
        }
    }

    fn fire(&mut self, index: u32) {
        let cost = self.progress[index as usize].1;
        for &fact in &self.operators[index as usize].gives {
            if cost < self.costs[fact as usize] {
                self.costs[fact as usize] = cost;
                self.supporters[fact as usize] = index;
                self.queue.push(Reverse((cost, fact)));
            }
        }
    }

    /// The summed cost of knowing the atoms in the last exploration, if that reached them all.
    pub fn cost(&self, atoms: impl IntoIterator<Item = Atom>) -> Option<u64> {
        let cost = |atom| Some(self.costs[known(atom) as usize]).filter(|&cost| cost != UNREACHED);
        atoms.into_iter().try_fold(0u64, |sum, atom| Some(sum.saturating_add(cost(atom)?)))
    }

    /// `None` proves that no sequence of outcomes makes the atoms known.
    pub fn estimate(
        &mut self,
        beliefs: &Beliefs,
        id: BeliefId,
        wanted: &[Atom],
    ) -> Result<Option<Estimate>, Stopped> {
        self.explore(beliefs, id, Some(wanted))?;
        if self.cost(wanted.iter().copied()).is_none() {
            return Ok(None);
        }
        let mut todo: Vec<_> = wanted.iter().map(|&atom| known(atom)).collect();
        let (mut guesses, mut actions) = (0, Vec::new());
        while let Some(fact) = todo.pop() {
            let index = std::mem::replace(&mut self.supporters[fact as usize], u32::MAX);
            if let Some(operator) = self.operators.get(index as usize) {
                todo.extend(&operator.needs);
                guesses += u32::from(operator.cost == GUESS_COST);
                actions.extend(operator.action.map(|action| (action, self.costs[fact as usize])));
            }
        }
        actions.sort_unstable();
        actions.dedup_by_key(|&mut (action, _)| action);
        actions.sort_by_key(|&(_, cost)| cost);
        Ok(Some(Estimate {
            guesses,
            actions: actions.into_iter().map(|(action, _)| action).collect(),
        }))
    }
}
