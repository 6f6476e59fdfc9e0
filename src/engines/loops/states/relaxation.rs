//! The relaxed-plan heuristic of the all-outcomes determinisation.
//!
//! What is learned about dead ends goes in as further preconditions, so that relaxed plans avoid
//! forbidden steps and an unreachable goal still proves a dead end.
//!
//! On a large task most estimates use only the *core*: the rules that have been in a relaxed plan
//! before. All rules are asked when those do not reach the aim, and whenever the core has had a
//! few times the effort that this takes.

use std::cmp::Reverse;

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::outcomes::Outcome;
use super::rules::{Atom, Rules};
use super::space::{Space, State, has};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Fluent, Formula, Literal};

/// Rules of this size take some 20 µs to explore.
const LARGE: usize = 5000;

/// Past this size asking all rules is so slow that the core starts with the scarce actions.
const HUGE: usize = 1_000_000;

/// The core has this much effort for each place in all the rules, before they are asked again.
const CREDIT: usize = 4;

/// The most that an action comes to cost for having led to dead ends.
const DEAREST_RISK: u32 = 256;

/// Far enough apart to change which relaxed plan is cheapest, and not so far as to make it long.
const RANDOM_PRICES: std::ops::Range<u32> = 2..6;

/// What it is taken to cost to get a literal back.
const UNDOING: u32 = 3;

#[derive(Clone)]
pub(super) struct Estimate {
    pub cost: u32,
    /// The relaxed plan's actions, each with an outcome, cheapest first.
    pub steps: Vec<(ActionId, usize)>,
}

pub(super) struct Relaxation<'a> {
    space: &'a Space<'a>,
    all: Rules,
    core: Rules,
    in_core: FixedBitSet,
    /// The effort that the core may yet have.
    credit: usize,
    pub goal: Atom,
    /// No rule gives it.
    never: Atom,
    goal_literals: Vec<Atom>,
    at_stake: FixedBitSet,
    /// The literals that rules give: all positive ones, and the negative ones that are read.
    tracked: FixedBitSet,
    negatives: Vec<Literal>,
    /// Each usable action's own rule.
    rule_of: Vec<u32>,
    /// By how much an action is dearer for having led to dead ends.
    risks: FxHashMap<ActionId, u32>,
    gates: FxHashMap<Formula, Atom>,
    given: Vec<Atom>,
}

fn atom(literal: Literal) -> Atom {
    literal.index() as Atom
}

impl<'a> Relaxation<'a> {
    pub fn new(space: &'a Space<'a>) -> Result<Self, Stopped> {
        let theory = space.theory;
        let mut all = Rules::with_atoms(theory.literal_count());
        let mut this = Self {
            space,
            goal: all.new_atom(),
            never: all.new_atom(),
            goal_literals: theory
                .goal
                .conjuncts()
                .iter()
                .filter_map(Formula::as_literal)
                .map(atom)
                .collect(),
            at_stake: FixedBitSet::with_capacity(theory.literal_count()),
            all,
            core: Rules::default(),
            in_core: FixedBitSet::new(),
            credit: 0,
            tracked: tracked_literals(space),
            negatives: Vec::new(),
            rule_of: vec![0; theory.actions.len()],
            risks: FxHashMap::default(),
            gates: FxHashMap::default(),
            given: Vec::new(),
        };
        let tracked = this.tracked.ones().map(Literal::new);
        let is_basic = |literal: &Literal| space.bodies[literal.fluent().index()].is_none();
        this.negatives = tracked.filter(|l| !l.is_positive()).filter(is_basic).collect();
        this.add_free(&theory.goal, this.goal);
        for law in &theory.laws {
            this.add_free(&Formula::all(law.body.iter().copied()), atom(law.head));
        }
        for stratum in &theory.strata {
            let own: FixedBitSet = stratum.definitions.iter().map(|d| d.fluent.index()).collect();
            let mut unfounded = |literal: Literal| match own.contains(literal.fluent().index()) {
                true => Formula::TRUE,
                false => Formula::Literal(literal),
            };
            for definition in &stratum.definitions {
                this.add_free(&definition.body, atom(definition.fluent.is(true)));
                let refutation = definition.body.negated().substituted(&mut unfounded);
                this.add_free(&refutation, atom(definition.fluent.is(false)));
            }
        }
        let mut scratch = Default::default();
        for &action in &space.usable {
            let size = this.all.size();
            this.add_action(action, &mut scratch);
            space.meter.spend(30 + 4 * (this.all.size() - size))?;
        }
        Ok(this)
    }

    /// Adds the atoms that stand for a conjunction. Coins show whichever side is wanted.
    fn conjunction(&mut self, formula: &Formula, atoms: &mut Vec<Atom>) {
        for part in formula.conjuncts() {
            match part {
                Formula::Literal(literal) => atoms.push(atom(*literal)),
                Formula::Coin(..) => {}
                Formula::And(_) => self.conjunction(part, atoms),
                Formula::Or(alternatives) => atoms.push(self.gate(part, alternatives)),
            }
        }
    }

    fn gate(&mut self, whole: &Formula, alternatives: &[Formula]) -> Atom {
        if let Some(&gate) = self.gates.get(whole) {
            return gate;
        }
        let gate = self.all.new_atom();
        alternatives.iter().for_each(|alternative| self.add_free(alternative, gate));
        self.gates.insert(whole.clone(), gate);
        gate
    }

    fn add_free(&mut self, body: &Formula, head: Atom) {
        let mut needs = Vec::new();
        self.conjunction(body, &mut needs);
        self.all.add(&needs, &[head], None, 0);
    }

    fn add_action(&mut self, id: ActionId, [needs, gives]: &mut [Vec<Atom>; 2]) {
        let action = self.space.theory.action(id);
        let mut taken = None;
        gives.clear();
        for effect in &action.effects {
            needs.clear();
            self.conjunction(&effect.condition, needs);
            let first = gives.len();
            gives.extend(
                effect.literals.iter().filter(|l| self.tracked[l.index()]).map(|&l| atom(l)),
            );
            if !needs.is_empty() {
                needs.push(*taken.get_or_insert_with(|| self.all.new_atom()));
                self.all.add(needs, &gives[first..], None, 0);
                gives.truncate(first);
            }
        }
        gives.extend(taken);
        needs.clear();
        self.conjunction(&action.precondition, needs);
        self.rule_of[id.index()] = self.all.add(needs, gives, Some(id), 1);
    }

    /// The atoms of a partial state, as far as the rules speak of them.
    pub fn atoms(&self, literals: &[Literal]) -> Vec<Atom> {
        literals.iter().filter(|l| self.tracked[l.index()]).map(|&l| atom(l)).collect()
    }

    fn give(&mut self, state: &State) {
        self.given.clear();
        self.given.extend(state.ones().map(|fluent| atom(Fluent::new(fluent).is(true))));
        if !self.space.theory.strata.is_empty() {
            self.given.retain(|&given| self.space.bodies[given as usize / 2].is_none());
        }
        self.given.extend(self.negatives.iter().filter(|&&l| has(state, l)).map(|&l| atom(l)));
    }

    /// Explores all that can be reached from the state.
    pub fn survey(&mut self, state: &State) -> Result<(), Stopped> {
        self.give(state);
        self.all.explore(&self.given, &[self.never]);
        self.space.meter.spend(std::mem::take(&mut self.all.effort))
    }

    /// After a survey: the summed costs of the literals, if all were reached.
    pub fn cost(&self, literals: &[Literal]) -> Option<u64> {
        let tracked = literals.iter().filter(|literal| self.tracked[literal.index()]);
        tracked.map(|&literal| self.all.cost(atom(literal)).map(u64::from)).sum()
    }

    /// `None` proves that no way without a forbidden step leads to `wanted`.
    pub fn estimate(
        &mut self,
        state: &State,
        wanted: &[Atom],
    ) -> Result<Option<Estimate>, Stopped> {
        self.give(state);
        let mut estimate = None;
        if self.credit > 0 && self.core.explore(&self.given, wanted) {
            let plan = self.core.plan(wanted);
            estimate = Some(Estimate::of(self.space, &self.core, &plan));
        } else if self.all.explore(&self.given, wanted) {
            let plan = self.all.plan(wanted);
            estimate = Some(Estimate::of(self.space, &self.all, &plan));
            if self.all.size() > LARGE {
                self.adopt(&plan);
            }
        }
        if let Some(estimate) = &mut estimate {
            estimate.cost += UNDOING * self.undone(state, &estimate.steps, wanted);
        }
        let efforts =
            [&mut self.core, &mut self.all].map(|rules| std::mem::take(&mut rules.effort));
        self.credit = self.credit.saturating_sub(efforts[0]);
        self.space.meter.spend(efforts[0] + efforts[1]).map(|()| estimate)
    }

    /// How many of the wanted literals hold now, and are undone by one of the steps.
    /// Without this, reaching a part of the goal too early would look like progress.
    fn undone(&mut self, state: &State, steps: &[(ActionId, usize)], wanted: &[Atom]) -> u32 {
        let wanted = if wanted == [self.goal] { &self.goal_literals } else { wanted };
        self.at_stake.clear();
        self.at_stake.extend(wanted.iter().map(|&atom| atom as usize));
        self.all.effort += wanted.len() + 8 * steps.len();
        let mut undone = 0;
        for &(action, outcome) in steps {
            for &literal in &self.space.outcomes(action)[outcome].literals {
                if self.at_stake[(!literal).index()] && has(state, !literal) {
                    self.at_stake.remove((!literal).index());
                    undone += 1;
                }
            }
        }
        undone
    }

    fn adopt(&mut self, plan: &[(u32, Atom)]) {
        let mut rules: Vec<_> = plan.iter().map(|&(rule, _)| rule).collect();
        if self.core.atom_count() == 0 {
            self.core = Rules::with_atoms(self.all.atom_count());
            if self.all.size() > HUGE {
                let scarce = self.space.scarce_actions().into_iter();
                rules.extend(scarce.map(|action| self.rule_of[action.index()]));
            }
        }
        for rule in rules {
            if !self.in_core.contains(rule as usize) {
                self.in_core.grow_and_insert(rule as usize);
                self.core.copy(&self.all, rule);
            }
        }
        self.credit = self.credit.max(self.all.size() * CREDIT * (1 + 4 * self.all.size() / HUGE));
    }

    fn drop_core(&mut self) {
        (self.core, self.in_core, self.credit) = Default::default();
    }

    /// After an estimate that missed the goal: literals of the state that suffice for that. It
    /// tries first to do without those that `like` has too.
    pub fn why_dead(&mut self, state: &State, like: &State) -> Result<Vec<Literal>, Stopped> {
        let lacking = self.space.theory.fluent_ids().map(|f| f.is(!state[f.index()]));
        let lacking = lacking.filter(|l| self.space.bodies[l.fluent().index()].is_none());
        let (late, early): (Vec<_>, Vec<_>) =
            lacking.filter(|&l| self.all.is_read(atom(l))).partition(|&l| has(like, l));
        let barriers = self.all.barriers(self.goal, early.into_iter().chain(late).map(atom));
        self.space.meter.spend(std::mem::take(&mut self.all.effort))?;
        Ok(barriers.into_iter().map(|barrier| !Literal::new(barrier as usize)).collect())
    }

    /// Lets the action be taken only where one of the literals holds, if the rules can say that.
    pub fn require(&mut self, action: ActionId, literals: &[Literal]) -> bool {
        let can_say = literals.iter().all(|literal| self.tracked[literal.index()]);
        if can_say {
            let mut needs = Vec::new();
            self.conjunction(
                &Formula::or(literals.iter().copied().map(Formula::Literal)),
                &mut needs,
            );
            self.all.add_need(self.rule_of[action.index()], needs[0]);
            self.drop_core();
        }
        can_say
    }

    /// Gives the actions prices at random, which leads to other ways.
    pub fn reprice(&mut self, random: &mut Rng) -> Result<(), Stopped> {
        for &action in &self.space.usable {
            let risk = self.risks.get(&action).unwrap_or(&1);
            self.all.set_price(self.rule_of[action.index()], risk * random.u32(RANDOM_PRICES));
        }
        self.drop_core();
        self.space.meter.spend(5 * self.space.usable.len())
    }

    /// Makes relaxed plans shun an action that has led to a dead end.
    pub fn distrust(&mut self, action: ActionId) {
        let rule = self.rule_of[action.index()];
        let risk = self.risks.entry(action).or_insert(1);
        if *risk < DEAREST_RISK {
            *risk *= 2;
            self.all.set_price(rule, 2 * self.all.price(rule));
            self.drop_core();
        }
    }
}

impl Estimate {
    /// An action's rule has the effects of all its outcomes, so here it counts once for each.
    fn of(space: &Space, rules: &Rules, plan: &[(u32, Atom)]) -> Self {
        let mut estimate = Self { cost: 0, steps: Vec::new() };
        for uses in plan.chunk_by(|a, b| a.0 == b.0) {
            let Some(action) = rules.action(uses[0].0) else { continue };
            let (outcomes, first) = (space.outcomes(action), estimate.steps.len());
            let gives = |outcome: &Outcome, atom: Atom| match atom as usize {
                literal if literal < space.theory.literal_count() => {
                    outcome.literals.contains(&Literal::new(literal))
                }
                _ => !outcome.conditional.is_empty(),
            };
            for &(rule, atom) in uses {
                if !estimate.steps[first..].iter().any(|step| gives(&outcomes[step.1], atom)) {
                    let giving = (0..outcomes.len()).filter(|&o| gives(&outcomes[o], atom));
                    let serves =
                        |o: usize| uses.iter().filter(|u| gives(&outcomes[o], u.1)).count();
                    // Of outcomes that serve as well, the one that does least besides.
                    let best =
                        giving.min_by_key(|&o| (Reverse(serves(o)), outcomes[o].literals.len()));
                    estimate.steps.extend(best.map(|outcome| (action, outcome)));
                    estimate.cost += rules.price(rule);
                }
            }
        }
        estimate
    }
}

fn tracked_literals(space: &Space) -> FixedBitSet {
    let theory = space.theory;
    let mut tracked = FixedBitSet::with_capacity(theory.literal_count());
    tracked.extend(theory.fluent_ids().map(|fluent| fluent.is(true).index()));
    let mut track = |literal: Literal| tracked.insert(literal.index());
    theory.goal.for_each_literal(&mut track);
    theory.laws.iter().flat_map(|law| &law.body).copied().for_each(&mut track);
    for definition in theory.definitions() {
        definition.body.for_each_literal(|literal| track(literal.fluent().is(false)));
    }
    for action in &theory.actions {
        action.precondition.for_each_literal(&mut track);
        for effect in &action.effects {
            effect.condition.for_each_literal(|literal| track(literal.fluent().is(false)));
        }
    }
    tracked
}
