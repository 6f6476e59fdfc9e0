//! One case's state, as terms over the choice of actions.
//!
//! Derived fluents are written out only when something reads them, recursive rules as they are.
//! Static laws are Definition 2 as rules: direct effects, inertia by default, and closure.

use fixedbitset::FixedBitSet;

use super::program::{Program, Term, Terms};
use crate::engines::graph::Vocabulary;
use crate::model::theory::{Atom, Definition, Fluent, Formula, Literal, Ramification, Stratum};

pub(super) struct World<'a> {
    task: &'a Vocabulary<'a>,
    /// For each fluent and coin.
    values: Vec<Term>,
    /// The strata whose values are out of date. What reads such a stratum is out of date too.
    stale: FixedBitSet,
    /// Whether it has been observed to agree with the first case.
    pub live: Term,
}

impl<'a> World<'a> {
    /// `state` has the true fluents and coins.
    pub fn new(task: &'a Vocabulary<'a>, state: &FixedBitSet) -> Self {
        let mut values = vec![Term::FALSE; task.flat.variables];
        state.ones().for_each(|variable| values[variable] = Term::TRUE);
        let stale = FixedBitSet::with_capacity(task.flat.theory.strata.len());
        Self { task, values, stale, live: Term::TRUE }
    }

    pub fn is_fluent(&self, atom: Atom) -> bool {
        atom.index() < self.task.flat.theory.literal_count()
            && self.task.stratum(atom.index() / 2).is_none()
    }

    /// Turns a coin over.
    pub fn flip(&mut self, coin: usize) {
        self.values[coin] = !self.values[coin];
    }

    #[inline]
    pub fn holds(&mut self, program: &mut Program, atom: Atom) -> Term {
        let variable = atom.index() / 2;
        if variable >= self.values.len() {
            return self.gate(program, atom);
        }
        if let Some(stratum) = self.task.stratum(variable)
            && self.stale[stratum]
        {
            self.refresh(program, Fluent::new(variable));
        }
        self.values[variable].is(atom.index().is_multiple_of(2))
    }

    fn gate(&mut self, program: &mut Program, atom: Atom) -> Term {
        let alternatives = self.task.flat.alternatives(atom).unwrap_or_default().iter();
        let ways: Terms =
            alternatives.map(|atoms| self.all_hold(program, Term::TRUE, atoms)).collect();
        program.any(ways)
    }

    /// The conjunction of `first` and the atoms.
    #[inline]
    pub fn all_hold(&mut self, program: &mut Program, first: Term, atoms: &[Atom]) -> Term {
        let mut terms = Terms::new();
        for &atom in atoms {
            match self.holds(program, atom) {
                Term::FALSE => return Term::FALSE,
                term => terms.push(term),
            }
        }
        program.all(terms.into_iter().chain([first]))
    }

    fn set(&mut self, fluent: Fluent, value: Term) {
        let task = self.task;
        if std::mem::replace(&mut self.values[fluent.index()], value) == value {
            return;
        }
        let mut todo = task.dependents[fluent.index()].clone();
        while let Some(stratum) = todo.pop() {
            if !self.stale.put(stratum) {
                let defined = task.flat.theory.strata[stratum].definitions.iter();
                todo.extend(defined.flat_map(|d| &task.dependents[d.fluent.index()]));
            }
        }
    }

    fn refresh(&mut self, program: &mut Program, fluent: Fluent) {
        let definitions = &self.task.laws.definitions;
        for stratum in definitions.below([fluent], |stratum| self.stale[stratum]) {
            self.stale.remove(stratum);
            self.define(program, &definitions.strata[stratum]);
        }
    }

    fn define(&mut self, program: &mut Program, Stratum { definitions, is_recursive }: &Stratum) {
        program.effort += 10 * definitions.len();
        if !is_recursive {
            let define =
                |d: &Definition| self.values[d.fluent.index()] = self.formula(program, &d.body);
            return definitions.iter().for_each(define);
        }
        // Values rise from false, through an atom of their own, to true.
        definitions
            .iter()
            .for_each(|definition| self.values[definition.fluent.index()] = Term::FALSE);
        let mut rose = true;
        while std::mem::take(&mut rose) {
            program.effort += 10 * definitions.len();
            for definition in definitions {
                let holds = |counts: fn(Term) -> bool| {
                    let value =
                        |l: Literal| counts(self.values[l.fluent().index()].is(l.is_positive()));
                    definition.body.holds(&value, &|_| false)
                };
                let value = match self.values[definition.fluent.index()] {
                    Term::TRUE => continue,
                    _ if holds(|term| term == Term::TRUE) => Term::TRUE,
                    Term::FALSE if holds(|term| term != Term::FALSE) => program.derived(),
                    _ => continue,
                };
                (self.values[definition.fluent.index()], rose) = (value, true);
            }
        }
        for definition in definitions {
            let body = self.formula(program, &definition.body);
            program.derive(self.values[definition.fluent.index()], body);
        }
    }

    fn formula(&self, program: &mut Program, formula: &Formula) -> Term {
        let mut terms = |parts: &[Formula]| {
            Terms::from_iter(parts.iter().map(|part| self.formula(program, part)))
        };
        match formula {
            Formula::Literal(l) => self.values[l.fluent().index()].is(l.is_positive()),
            Formula::Coin(..) => Term::FALSE,
            Formula::And(parts) => {
                let terms = terms(parts);
                program.all(terms)
            }
            Formula::Or(parts) => {
                let terms = terms(parts);
                program.any(terms)
            }
        }
    }

    /// Applies direct effects, each with the term for its firing. An add wins over a delete.
    pub fn cause(&mut self, program: &mut Program, effects: &mut [(Literal, Term)]) {
        effects.sort_unstable();
        let mut governed = Vec::new();
        for causes in effects.chunk_by(|a, b| a.0.fluent() == b.0.fluent()) {
            let fluent = causes[0].0.fluent();
            let side = |positive| {
                causes
                    .iter()
                    .filter(move |(l, _)| l.is_positive() == positive)
                    .map(|&(_, fires)| fires)
            };
            let before = self.values[fluent.index()];
            if self.task.laws.governs(fluent) {
                // A case that is no longer live stands still: the action need not make sense in it.
                let (add, delete) = (program.any(side(true)), program.any(side(false)));
                governed.push((fluent.is(true), program.all([self.live, add])));
                governed.push((fluent.is(false), program.all([self.live, delete, !add])));
            } else {
                let delete = if before == Term::FALSE { before } else { program.any(side(false)) };
                let stays = program.all([before, !delete]);
                self.set(fluent, program.any(side(true).chain([stays])));
            }
        }
        governed.retain(|&(_, fires)| fires != Term::FALSE);
        if !governed.is_empty() {
            let local = self.task.laws.ramification(governed.iter().map(|&(literal, _)| literal));
            self.ramify(program, &local, &governed);
        }
    }

    fn ramify(&mut self, program: &mut Program, local: &Ramification, effects: &[(Literal, Term)]) {
        program.effort += 60 * (local.laws.len() + local.fluents.len());
        let value = |l: Literal| self.values[l.fluent().index()].is(l.is_positive());
        let before: Vec<_> = local.literals().map(value).collect();
        let enabled =
            local.laws.iter().map(|law| program.all(law.outside.iter().map(|&l| value(l))));
        let enabled: Vec<_> = enabled.collect();
        let direct: Vec<_> = effects
            .iter()
            .filter_map(|&(l, fires)| Some((local.local(l)?.index(), fires)))
            .collect();

        let mut arises = vec![false; before.len()];
        direct.iter().for_each(|&(literal, _)| arises[literal] = true);
        local.close(|index, law| {
            enabled[index] != Term::FALSE
                && law.body.iter().all(|l| arises[l.index()] || before[l.index()] != Term::FALSE)
                && !std::mem::replace(&mut arises[law.head.index()], true)
        });
        let may_turn = |l: usize| arises[l] && before[l] != Term::TRUE;
        let is_open = |l: usize| may_turn(l) || may_turn(l ^ 1);
        let after =
            (0..before.len()).map(|l| if is_open(l) { program.derived() } else { before[l] });
        let after: Vec<_> = after.collect();
        for literal in (0..after.len()).filter(|&literal| is_open(literal)) {
            let stays = program.all([before[literal], !after[literal ^ 1]]);
            program.derive(after[literal], stays);
        }
        let by_law = local.laws.iter().zip(enabled).map(|(law, enabled)| {
            (
                law.head.index(),
                program.all(law.body.iter().map(|l| after[l.index()]).chain([enabled])),
            )
        });
        for (literal, body) in [by_law.collect(), direct].concat() {
            if is_open(literal) {
                program.derive(after[literal], body);
            }
        }
        for (&fluent, pair) in local.fluents.iter().zip(after.chunks(2)) {
            if pair[0] != !pair[1] {
                program.forbid([pair[0], pair[1]]);
                self.set(fluent, pair[0]);
            }
        }
    }
}
