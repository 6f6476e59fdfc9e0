//! Lists and draws initial worlds.
//!
//! The uncertain fluents fall into *groups* that no constraint or law ties together, so a world
//! is one model of each group. Models come from unit propagation with plain backtracking, which
//! finds thousands of them in the time that one call to clingo takes. It gives up on hard
//! constraints, and callers then turn to the validator. Derived fluents are in no group and never
//! true here: [`Theory::derive`] completes a world.

use petgraph::unionfind::UnionFind;

use super::{Constraint, Fluent, Formula, Literal, Theory};

/// Dead ends that one search for models may meet, and so many more for each model found.
const PATIENCE: usize = 2000;
const PATIENCE_FOR_A_MODEL: usize = 30;

/// A group's model: its fluents that are true.
pub(crate) type Model = Vec<Fluent>;

/// At least one of the literals holds, and if `exclusive`, no two.
struct Clause {
    literals: Vec<Literal>,
    exclusive: bool,
    /// How many of the literals have been propagated as false.
    refuted: usize,
}

pub(crate) struct InitialWorlds {
    clauses: Vec<Clause>,
    containing: Vec<Vec<usize>>,
    /// By literal. Variables past the theory's fluents name subformulas.
    holds: Vec<bool>,
    trail: Vec<Literal>,
    propagated: usize,
    contradictory: bool,
    groups: Vec<Vec<Fluent>>,
}

impl InitialWorlds {
    pub fn new(theory: &Theory) -> Self {
        let mut worlds = Self {
            clauses: Vec::new(),
            containing: vec![Vec::new(); theory.literal_count()],
            holds: vec![false; theory.literal_count()],
            trail: Vec::new(),
            propagated: 0,
            contradictory: false,
            groups: Vec::new(),
        };
        for constraint in &theory.constraints {
            match constraint {
                Constraint::OneOf(literals) => worlds.add(literals.clone(), true),
                Constraint::Holds(formula) => worlds.assert(formula),
            }
        }
        for law in &theory.laws {
            worlds.add(law.clause().collect(), false);
        }
        let consistent = theory.initially.iter().all(|&l| worlds.assign(l)) && worlds.propagate();
        worlds.contradictory |= !consistent;
        worlds.find_groups(theory);
        worlds
    }

    pub fn groups(&self) -> &[Vec<Fluent>] {
        &self.groups
    }

    /// Whether the fluent is true and in no group.
    pub fn is_always_true(&self, fluent: Fluent) -> bool {
        self.holds[fluent.is(true).index()]
    }

    /// True if a world was found; false settles nothing.
    pub fn is_plainly_inhabited(&mut self) -> bool {
        !self.contradictory
            && (0..self.groups.len()).all(|group| {
                let wishes: Vec<_> = self.groups[group].iter().map(|f| f.is(false)).collect();
                self.closest_model(&wishes).is_some()
            })
    }

    /// All models of a group, unless there are more than `most` or they are hard to find.
    pub fn all_models(&mut self, group: usize, most: usize) -> Option<Vec<Model>> {
        let wishes: Vec<_> = self.groups[group].iter().map(|f| f.is(true)).collect();
        let (models, complete) = self.search(&wishes, most + 1);
        complete.then_some(models)
    }

    /// The model that grants the wishes as far as possible, earlier ones first. There must be one
    /// wish for each fluent of a group.
    pub fn closest_model(&mut self, wishes: &[Literal]) -> Option<Model> {
        self.search(wishes, 1).0.pop()
    }

    /// Up to `most` models, and whether the search ran to its end.
    fn search(&mut self, wishes: &[Literal], most: usize) -> (Vec<Model>, bool) {
        let base = self.trail.len();
        let mut models = Vec::new();
        let mut open: Vec<(usize, usize)> = Vec::new();
        let (mut next, mut dead_ends) = (0, 0);
        let complete = loop {
            if !self.propagate() {
                dead_ends += 1;
            } else if let Some(skip) = wishes[next..].iter().position(|&l| self.is_open(l)) {
                next += skip;
                open.push((next, self.trail.len()));
                self.assign(wishes[next]);
                continue;
            } else {
                let fluents = wishes.iter().map(|wish| wish.fluent());
                models.push(fluents.filter(|f| self.holds[f.is(true).index()]).collect());
            }
            if models.len() == most || dead_ends > PATIENCE + PATIENCE_FOR_A_MODEL * models.len() {
                break false;
            }
            let Some((wish, length)) = open.pop() else { break true };
            self.undo(length);
            self.assign(!wishes[wish]);
            next = wish;
        };
        self.undo(base);
        (models, complete)
    }

    fn add(&mut self, literals: Vec<Literal>, exclusive: bool) {
        match literals[..] {
            [] => self.contradictory = true,
            [only] => self.contradictory |= !self.assign(only),
            _ => {
                literals.iter().for_each(|l| self.containing[l.index()].push(self.clauses.len()));
                self.clauses.push(Clause { literals, exclusive, refuted: 0 });
            }
        }
    }

    fn assert(&mut self, formula: &Formula) {
        for conjunct in formula.conjuncts() {
            let literals = match conjunct {
                Formula::Or(parts) => parts.iter().map(|part| self.name(part)).collect(),
                other => vec![self.name(other)],
            };
            self.add(literals, false);
        }
    }

    /// A literal that is equivalent to the formula.
    fn name(&mut self, formula: &Formula) -> Literal {
        let parts = match formula {
            Formula::Literal(literal) => return *literal,
            Formula::Or(_) => return !self.name(&formula.negated()),
            Formula::And(parts) => &parts[..],
            Formula::Coin(..) => &[],
        };
        let parts: Vec<_> = parts.iter().map(|part| self.name(part)).collect();
        let name = Literal::new(self.holds.len());
        self.holds.extend([false; 2]);
        self.containing.extend([Vec::new(), Vec::new()]);
        parts.iter().for_each(|&part| self.add(vec![!name, part], false));
        self.add(parts.iter().map(|&part| !part).chain([name]).collect(), false);
        name
    }

    fn find_groups(&mut self, theory: &Theory) {
        let mut sets = UnionFind::new(self.holds.len() / 2);
        for clause in &self.clauses {
            let mut open =
                clause.literals.iter().filter(|&&l| self.is_open(l)).map(|l| l.fluent().index());
            if let Some(first) = open.next() {
                open.for_each(|other| _ = sets.union(first, other));
            }
        }
        let mut group_of = vec![usize::MAX; self.holds.len() / 2];
        let derived = theory.derived_fluents();
        for fluent in theory.fluent_ids() {
            if self.is_open(fluent.is(true)) && !derived[fluent.index()] {
                let group = &mut group_of[sets.find_mut(fluent.index())];
                if *group == usize::MAX {
                    *group = self.groups.len();
                    self.groups.push(Vec::new());
                }
                self.groups[*group].push(fluent);
            }
        }
    }

    fn is_open(&self, literal: Literal) -> bool {
        !self.holds[literal.index()] && !self.holds[(!literal).index()]
    }

    /// Returns false if the literal is already false.
    fn assign(&mut self, literal: Literal) -> bool {
        if self.is_open(literal) {
            self.holds[literal.index()] = true;
            self.trail.push(literal);
        }
        self.holds[literal.index()]
    }

    fn propagate(&mut self) -> bool {
        let mut forced = Vec::new();
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            for &index in &self.containing[(!literal).index()] {
                let clause = &mut self.clauses[index];
                clause.refuted += 1;
                if clause.refuted + 1 >= clause.literals.len() {
                    let left = clause.literals.iter().find(|&&l| !self.holds[(!l).index()]);
                    forced.push(*left.unwrap_or(&!literal));
                }
            }
            for clause in self.containing[literal.index()].iter().map(|&i| &self.clauses[i]) {
                if clause.exclusive {
                    forced.extend(clause.literals.iter().filter(|&&l| l != literal).map(|&l| !l));
                }
            }
            if !forced.drain(..).all(|literal| self.assign(literal)) {
                return false;
            }
        }
        true
    }

    fn undo(&mut self, length: usize) {
        for (position, literal) in (length..).zip(self.trail.drain(length..)) {
            self.holds[literal.index()] = false;
            if position < self.propagated {
                self.containing[(!literal).index()]
                    .iter()
                    .for_each(|&i| self.clauses[i].refuted -= 1);
            }
        }
        self.propagated = self.propagated.min(length);
    }
}
