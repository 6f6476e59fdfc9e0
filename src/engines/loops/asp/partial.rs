//! Small controllers over partial states, under full observation. No state is ever listed.

use indexmap::IndexSet;

use super::{Question, chosen, with_nodes};
use crate::base::error::Result;
use crate::engines::loops::states::{Policy, Space, State, all_worlds, follow, has, rivals};
use crate::model::theory::{ActionId, Formula, Language, Literal};
use crate::reasoning::clingo::{Answer, Facts};

const PROGRAM: &str = include_str!("partial.lp");

/// Each initial world costs a copy of the literals.
const MOST_WORLDS: usize = 64;

/// What it takes to write one action as facts.
const ACTION_EFFORT: usize = 2000;

pub(in crate::engines::loops) struct Controllers<'a> {
    space: &'a Space<'a>,
    worlds: Vec<State>,
    facts: Facts,
    /// The conditions that are no literals.
    conditions: IndexSet<Formula>,
    /// The rules that each node adds, and the most outcomes of any action.
    rules: usize,
    ways: usize,
    seed: u64,
}

impl<'a> Controllers<'a> {
    /// `None` for a task that the program cannot state.
    pub fn new(space: &'a Space<'a>, seed: u64) -> Result<Option<Self>> {
        let theory = space.theory;
        let is_plain =
            theory.laws.is_empty() && theory.strata.is_empty() && theory.language == Language::Pddl;
        let Some(worlds) = all_worlds(space, MOST_WORLDS).filter(|_| is_plain) else {
            return Ok(None);
        };
        space.meter.spend(ACTION_EFFORT * space.usable.len())?;
        let (facts, conditions) = Default::default();
        let mut this = Self { space, worlds, facts, conditions, rules: 0, ways: 1, seed };
        let literals = (0..theory.literal_count()).map(Literal::new);
        literals.clone().for_each(|literal| this.facts.add("literal", &[literal.index()]));
        for (number, world) in this.worlds.iter().enumerate() {
            this.facts.add("world", &[number]);
            let lacking = literals.clone().filter(|&literal| !has(world, literal));
            lacking.for_each(|literal| this.facts.add("lacks", &[number, literal.index()]));
        }
        for (number, group) in rivals(space)?.into_iter().enumerate() {
            group.iter().for_each(|f| this.facts.add("rival", &[number, f.is(true).index()]));
        }
        let goal = this.condition(&theory.goal);
        this.facts.add("goal", &[goal]);
        space.usable.iter().for_each(|&action| this.add_action(action));
        this.rules = this.facts.text().lines().count();
        Ok(Some(this))
    }

    fn condition(&mut self, formula: &Formula) -> usize {
        let (kind, parts) = match formula {
            Formula::Literal(literal) => return literal.index(),
            Formula::Or(parts) => ("any", &parts[..]),
            Formula::And(parts) => ("all", &parts[..]),
            Formula::Coin(..) => ("all", &[][..]),
        };
        let (position, is_new) = self.conditions.insert_full(formula.clone());
        let number = self.space.theory.literal_count() + position;
        if is_new && kind == "any" {
            self.facts.add("choice", &[number]);
        }
        for part in parts.iter().filter(|_| is_new) {
            let part = self.condition(part);
            self.facts.add(kind, &[number, part]);
        }
        number
    }

    fn add_action(&mut self, id: ActionId) {
        let (space, action) = (self.space, id.index());
        let precondition = self.condition(&space.theory.action(id).precondition);
        self.facts.add("action", &[action, precondition]);
        self.ways = self.ways.max(space.outcomes(id).len());
        for (way, outcome) in space.outcomes(id).iter().enumerate() {
            self.facts.add("outcome", &[action, way]);
            outcome
                .literals
                .iter()
                .for_each(|l| self.facts.add("effect", &[action, way, l.index()]));
            for effect in &outcome.conditional {
                let holds = self.condition(&effect.condition);
                let fails = self.condition(&effect.condition.negated());
                self.facts.add("question", &[action, holds, fails]);
                effect
                    .literals
                    .iter()
                    .for_each(|l| self.facts.add("effect", &[action, way, l.index(), holds]));
            }
        }
    }

    /// A controller with at most `size` nodes.
    pub fn find(&self, size: usize, conflicts: u64) -> Result<Answer<Policy<'a>>> {
        let literals = self.space.theory.literal_count();
        let rules = (size + 2) * (self.rules + size * self.ways * literals / 2);
        let facts = [&self.facts, &with_nodes(size)];
        let mut question = Question::new(PROGRAM, &facts, rules, self.seed, self.space.meter)?;
        let (acts, needs) =
            (question.solver.atoms::<2>("act")?, question.solver.atoms::<2>("needs")?);
        let (mut acts, needs) =
            match question.answer(conflicts, |m| (chosen(&acts, m), chosen(&needs, m)))? {
                Answer::Model(found) => found,
                Answer::Unsatisfiable => return Ok(Answer::Unsatisfiable),
                Answer::Unknown => return Ok(Answer::Unknown),
            };
        let mut needed = vec![Vec::new(); size + 1];
        let needs = needs.into_iter().filter(|&[_, condition]| condition < literals);
        needs.for_each(|[node, literal]| needed[node].push(Literal::new(literal)));
        acts.sort_unstable();
        let choose = |state: &State| {
            let fits = |&&[node, _]: &&[usize; 2]| needed[node].iter().all(|&l| has(state, l));
            acts.iter().find(fits).map(|&[node, action]| (node, ActionId::new(action)))
        };
        Ok(Answer::Model(follow(self.space, &self.worlds, choose)?))
    }
}
