//! A relaxed plan for coming to know some atoms, if observations turn out well.
//!
//! Each atom has two facts, *known* and *possible*. Effects carry both forward. What is possible
//! becomes known by observing it, or by a law, definition or invariant from what else is known. Failing
//! that it is *guessed*, at a price above any real plan's; this stands for all the inferences that
//! the relaxation cannot see, so that an unreachable fact proves a dead end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lists::Lists;
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Atom, Constraint, Formula, Literal, Relaxed, Rule, Theory};
use crate::reasoning::belief::{BeliefId, Beliefs};

const GUESS_COST: u64 = 1 << 36;
const UNREACHED: u64 = u64::MAX;

/// Where actions differ in cost, the dearest has this price. Each has 1 more, so none is free.
const HIGHEST_PRICE: u128 = 1 << 20;

/// Resolving a longer clause needs so many observations that it is never the cheap way.
const LONGEST_RESOLVED_CLAUSE: usize = 8;

/// The effort of passing one fact through the queue.
const QUEUE_EFFORT: usize = 26;

type Fact = u32;

pub(crate) struct Estimate {
    pub guesses: u32,
    /// The relaxed plan's actions, cheapest first.
    pub actions: Vec<ActionId>,
}

pub(crate) struct Knowledge {
    /// What each action adds to a cost.
    prices: Vec<u64>,
    /// By operator, as are the next two.
    needs: Lists,
    gives: Lists,
    actions: Vec<Option<ActionId>>,
    readers: Lists,
    /// Each operator's unreached needs and cost so far, at the start and now.
    fresh: Vec<(u32, u64)>,
    progress: Vec<(u32, u64)>,
    unconditional: Vec<u32>,
    /// For each atom, whether it is a literal of a certain fluent, which has one fact only.
    certain: Vec<bool>,
    found: Found,
}

/// The facts of one exploration.
struct Found {
    costs: Vec<u64>,
    supporters: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, Fact)>>,
}

impl Found {
    #[inline]
    fn offer(&mut self, facts: &[Fact], cost: u64, operator: u32) {
        for &fact in facts {
            if cost < self.costs[fact as usize] {
                self.costs[fact as usize] = cost;
                self.supporters[fact as usize] = operator;
                self.queue.push(Reverse((cost, fact)));
            }
        }
    }
}

fn known(atom: impl Into<Atom>) -> Fact {
    2 * atom.into().index() as Fact
}

/// Positive prices that rank the actions as their costs do.
pub(super) fn prices(theory: &Theory) -> Vec<u64> {
    let costs = theory.actions.iter().map(|action| u128::from(action.cost));
    let (least, most) = (costs.clone().min(), costs.clone().max());
    let dearest = most.filter(|_| least != most);
    costs.map(|cost| 1 + dearest.map_or(0, |most| cost * HIGHEST_PRICE / most) as u64).collect()
}

impl Knowledge {
    pub fn new(beliefs: &Beliefs, relaxed: &Relaxed) -> Self {
        Self::priced(beliefs, relaxed, prices(beliefs.flat.theory))
    }

    pub(super) fn priced(beliefs: &Beliefs, relaxed: &Relaxed, prices: Vec<u64>) -> Self {
        let flat = beliefs.flat;
        let is_certain = |atom| {
            atom < flat.theory.literal_count() && beliefs.is_certain(Literal::new(atom).fluent())
        };
        let facts = 2 * flat.atom_count();
        let (costs, supporters) = (vec![UNREACHED; facts], vec![0; facts]);
        let mut this = Self {
            prices,
            needs: Lists::new(),
            gives: Lists::new(),
            actions: Vec::new(),
            readers: Lists::new(),
            fresh: Vec::new(),
            progress: Vec::new(),
            unconditional: Vec::new(),
            certain: (0..flat.atom_count()).map(is_certain).collect(),
            found: Found { costs, supporters, queue: BinaryHeap::new() },
        };
        relaxed.free_rules().iter().for_each(|rule| this.add_rule(rule, &[], None));
        flat.theory.action_ids().for_each(|action| this.add_action(beliefs, relaxed, action));
        flat.theory.invariants.iter().for_each(|invariant| this.add_invariant(invariant));
        for law in flat.theory.laws.iter().filter(|law| law.body.len() < LONGEST_RESOLVED_CLAUSE) {
            this.add_clause(&Vec::from_iter(law.clause()));
        }
        for definition in flat.theory.definitions().filter(|d| !beliefs.is_certain(d.fluent)) {
            this.add_implication(definition.fluent.is(true), &definition.body);
            this.add_implication(definition.fluent.is(false), &definition.body.negated());
        }
        for atom in (0..flat.atom_count()).filter(|&atom| !is_certain(atom)).map(Atom::new) {
            this.add(vec![this.possible(atom)], vec![known(atom)], GUESS_COST, None);
        }
        this.readers = this.needs.inverted(facts);
        this
    }

    pub(super) fn price(&self, action: ActionId) -> u64 {
        self.prices[action.index()]
    }

    fn possible(&self, atom: impl Into<Atom> + Copy) -> Fact {
        known(atom) + Fact::from(!self.certain[atom.into().index()])
    }

    fn add(&mut self, mut needs: Vec<Fact>, gives: Vec<Fact>, cost: u64, action: Option<ActionId>) {
        needs.sort_unstable();
        needs.dedup();
        self.unconditional.extend(needs.is_empty().then_some(self.actions.len() as u32));
        self.fresh.push((needs.len() as u32, cost + action.map_or(0, |a| self.price(a))));
        self.needs.push(needs);
        self.gives.push(gives);
        self.actions.push(action);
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
            let needs = [&precondition[..], &[self.possible(literal)]].concat();
            self.add(needs, vec![known(literal)], 0, Some(action));
        }
    }

    fn add_rule(&mut self, rule: &Rule, precondition: &[Fact], action: Option<ActionId>) {
        let possible =
            |atoms: &[Atom]| atoms.iter().map(|&atom| self.possible(atom)).collect::<Vec<_>>();
        let (may_fire, may_hold) = (possible(&rule.body), possible(&rule.heads));
        let fires: Vec<_> = rule.body.iter().map(|&atom| known(atom)).collect();
        let mut gives: Vec<_> = rule.heads.iter().map(|&atom| known(atom)).collect();
        let mut add =
            |body: &[Fact], gives| self.add([precondition, body].concat(), gives, 0, action);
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

    /// What a derived literal tells about those that it is derived from.
    fn add_implication(&mut self, derived: Literal, consequence: &Formula) {
        for conjunct in consequence.conjuncts() {
            let alternatives = match conjunct {
                Formula::Or(parts) => &parts[..],
                other => std::slice::from_ref(other),
            };
            let clause: Option<Vec<_>> = alternatives.iter().map(Formula::as_literal).collect();
            for clause in clause.iter().filter(|clause| clause.len() < LONGEST_RESOLVED_CLAUSE) {
                clause
                    .iter()
                    .for_each(|&literal| self.add_resolution(literal, clause, Some(derived)));
            }
        }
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
        clause.iter().for_each(|&literal| self.add_resolution(literal, clause, None));
    }

    /// The literal is known once the rest of its clause is known to be false, and `premise` true.
    fn add_resolution(&mut self, literal: Literal, clause: &[Literal], premise: Option<Literal>) {
        let others = clause.iter().filter(|&&other| other != literal).map(|&other| !other);
        let needs = others.chain(premise).map(known).chain([self.possible(literal)]);
        self.add(needs.collect(), vec![known(literal)], 0, None);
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
        self.found.costs.fill(UNREACHED);
        self.found.supporters.fill(u32::MAX);
        self.found.queue.clear();
        let mut given = Vec::with_capacity(2 * flat.variables);
        for atom in 0..2 * flat.variables {
            if bits.contains(atom) {
                given.push(known(Atom::new(atom)));
            }
            if !self.certain[atom] && !bits.contains(atom ^ 1) {
                given.push(self.possible(Atom::new(atom)));
            }
        }
        given.iter().for_each(|&fact| self.found.costs[fact as usize] = 0);
        for &operator in &self.unconditional {
            self.found.offer(&self.gives[operator], self.fresh[operator as usize].1, operator);
        }
        let mut effort = self.fresh.len() / 4 + self.found.costs.len() / 2;
        given.iter().for_each(|&fact| effort += self.reach(fact, 0));
        let mut open = wanted.unwrap_or_default();
        while let Some(Reverse((cost, fact))) = self.found.queue.pop() {
            while open.first().is_some_and(|&atom| self.found.costs[known(atom) as usize] <= cost) {
                open = &open[1..];
            }
            if open.is_empty() && wanted.is_some() {
                break;
            }
            if cost == self.found.costs[fact as usize] {
                effort += QUEUE_EFFORT + self.reach(fact, cost);
            }
        }
        beliefs.meter.spend(effort)
    }

    /// Returns the effort.
    #[inline]
    fn reach(&mut self, fact: Fact, cost: u64) -> usize {
        for &operator in &self.readers[fact] {
            let (lacking, sum) = &mut self.progress[operator as usize];
            *lacking -= 1;
            *sum = (*sum + cost).min(UNREACHED / 4);
            if *lacking == 0 {
                self.found.offer(&self.gives[operator], *sum, operator);
            }
        }
        2 * self.readers[fact].len()
    }

    /// The summed cost of knowing the atoms in the last exploration, if that reached them all.
    pub fn cost(&self, atoms: impl IntoIterator<Item = Atom>) -> Option<u64> {
        let cost =
            |atom| Some(self.found.costs[known(atom) as usize]).filter(|&cost| cost != UNREACHED);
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
            let operator = std::mem::replace(&mut self.found.supporters[fact as usize], u32::MAX);
            if let Some(action) = self.actions.get(operator as usize) {
                todo.extend(&self.needs[operator]);
                guesses += u32::from(self.fresh[operator as usize].1 == GUESS_COST);
                actions.extend(action.map(|action| (action, self.found.costs[fact as usize])));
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
