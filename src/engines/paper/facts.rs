//! A theory as the facts that the `.lp` files describe.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::check::semantics::Semantics;
use crate::model::theory::laws::Case;
use crate::model::theory::{ActionId, Formula, Literal};

/// How fluents and actions are written.
#[derive(Clone, Copy)]
pub(super) enum Naming {
    /// By their indices, for the linked clingo.
    Numbers,
    /// As strings, for people. Unlike a term, a string is never a keyword, nor the constant `h`.
    Strings,
}

pub(super) struct Facts<'a> {
    semantics: &'a Semantics<'a>,
    naming: Naming,
    /// The sets of literals that have been written, by their numbers.
    sets: IndexSet<&'a [Literal], FxBuildHasher>,
    formulas: usize,
    pub text: String,
}

impl<'a> Facts<'a> {
    /// The action theory, without the goal.
    pub fn new(semantics: &'a Semantics<'a>, naming: Naming) -> Self {
        let mut facts =
            Self { semantics, naming, sets: IndexSet::default(), formulas: 0, text: String::new() };
        let Semantics { theory, laws, .. } = semantics;
        theory.fluent_ids().for_each(|f| facts.add("fluent", &[&facts.literal(f.is(true))]));
        theory.initially.iter().for_each(|&l| facts.add("initially", &[&facts.literal(l)]));
        theory.action_ids().for_each(|action| facts.add_action(action));
        for law in &laws.statics {
            let head = facts.literal(law.head);
            if law.body.is_empty() {
                facts.add("always", &[&head]);
            } else {
                let body = facts.set(&law.body);
                facts.add("if", &[&head, &body]);
            }
        }
        facts.text.extend(laws.blocking.then_some("blocking.\n"));
        facts
    }

    pub fn add(&mut self, predicate: &str, arguments: &[&dyn std::fmt::Display]) {
        self.text.push_str(predicate);
        for (position, argument) in arguments.iter().enumerate() {
            let _ = write!(self.text, "{}{argument}", if position == 0 { '(' } else { ',' });
        }
        self.text.push_str(").\n");
    }

    fn name(&self, index: usize, name: &str) -> String {
        match self.naming {
            Naming::Numbers => index.to_string(),
            Naming::Strings => {
                // A NUL would end clingo's copy of the text.
                let escaped = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\0', " ");
                format!("\"{escaped}\"")
            }
        }
    }

    fn literal(&self, literal: Literal) -> String {
        let index = literal.fluent().index();
        let fluent = self.name(index, &self.semantics.theory.fluents[index]);
        if literal.is_positive() { fluent } else { format!("neg({fluent})") }
    }

    /// The label G of a branch: a sensed literal, or a tuple of several.
    pub fn label(&self, case: &Case) -> String {
        let literals: Vec<_> = case.sensed.iter().map(|&literal| self.literal(literal)).collect();
        match &literals[..] {
            [only] => only.clone(),
            several => format!("({})", several.join(",")),
        }
    }

    fn set(&mut self, literals: &'a [Literal]) -> usize {
        let (number, is_new) = self.sets.insert_full(literals);
        for &literal in literals.iter().filter(|_| is_new) {
            match literal.index() < self.semantics.theory.literal_count() {
                true => self.add("in", &[&self.literal(literal), &number]),
                false => self.add("tossed", &[&number]),
            }
        }
        number
    }

    fn add_action(&mut self, id: ActionId) {
        let laws = self.semantics.laws.of(id);
        let action = self.name(id.index(), &self.semantics.theory.action(id).name);
        self.add("action", &[&action]);
        for condition in laws.executable.conjunctions() {
            let condition = self.set(condition);
            self.add("executable", &[&action, &condition]);
        }
        for law in &laws.causes {
            let condition = self.set(&law.condition);
            self.add("causes", &[&action, &self.literal(law.effect), &condition]);
        }
        if laws.senses() && !laws.only_senses() {
            self.add("acts", &[&action]);
        }
        for case in laws.cases.iter().filter(|_| laws.senses()) {
            let label = self.label(case);
            self.add("determines", &[&action, &label]);
            match &case.sensed[..] {
                [_] => self.add("sense", &[&label]),
                many => many.iter().for_each(|&l| self.add("reveals", &[&label, &self.literal(l)])),
            }
        }
    }

    pub fn add_goal(&mut self) {
        for conjunct in self.semantics.theory.goal.conjuncts() {
            if let Some(literal) = conjunct.as_literal() {
                self.add("wanted", &[&self.literal(literal)]);
            } else {
                let formula = self.formula(conjunct);
                self.add("wanted_formula", &[&formula]);
            }
        }
    }

    fn formula(&mut self, formula: &Formula) -> usize {
        self.formulas += 1;
        let number = self.formulas;
        let (kind, parts) = match formula {
            Formula::Or(parts) => ("disjunction", &parts[..]),
            other => ("conjunction", other.conjuncts()),
        };
        self.add(kind, &[&number]);
        for part in parts {
            if let Some(literal) = part.as_literal() {
                self.add("part", &[&number, &self.literal(literal)]);
            } else {
                let part = self.formula(part);
                self.add("subformula", &[&number, &part]);
            }
        }
        number
    }
}
