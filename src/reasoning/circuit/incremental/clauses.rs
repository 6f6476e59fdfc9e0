//! A small clause-learning solver, for thousands of easy questions about one growing formula.
//!
//! It differs from clingo in what those questions need: a call costs next to nothing, the caller
//! says which model it would like best, and the newest variables can be taken back. A variable is
//! numbered like a fluent, so that the clauses can be handed on as a theory's constraints.

use crate::model::theory::{Constraint, Fluent, Formula, Literal};

/// Conflicts before the first restart. Wishes fix the order of decisions, which makes a hard
/// question harder, so they end there at the latest.
const FIRST_RESTART: usize = 200;
/// Each time wishes are given up, the next get half the conflicts, up to this many times over.
const MOST_IMPATIENCE: u32 = 6;
/// How much more a conflict counts than the one before it.
const ACTIVITY_GROWTH: f64 = 1.05;
const ACTIVITY_LIMIT: f64 = 1e100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Given,
    /// No two of its literals hold.
    Exclusive,
    Learned,
}

/// The first two literals are watched.
struct Clause {
    literals: Vec<Literal>,
    kind: Kind,
    /// Where the last spare watch was found. Searching on from there keeps long clauses linear.
    resume: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// If this holds, the clause needs no look.
    blocker: Literal,
}

#[derive(Clone, Copy)]
enum Reason {
    Decided,
    Clause(u32),
    /// This literal holds and excludes the other.
    Excluded(Literal),
}

#[derive(Clone, Copy)]
struct Variable {
    level: usize,
    reason: Reason,
    activity: f64,
    last_value: bool,
    seen: bool,
}

/// A size to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(super) variables: usize,
    clauses: usize,
}

#[derive(Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    variables: Vec<Variable>,
    /// By literal, as are the next two.
    holds: Vec<bool>,
    watches: Vec<Vec<Watch>>,
    exclusive_in: Vec<Vec<u32>>,
    trail: Vec<Literal>,
    /// Where on the trail each decision stands.
    decisions: Vec<usize>,
    propagated: usize,
    bump: f64,
    refuted: bool,
    impatience: u32,
}

impl Clauses {
    pub fn fresh(&mut self) -> Literal {
        let reason = Reason::Decided;
        let blank = Variable { level: 0, reason, activity: 0.0, last_value: false, seen: false };
        self.variables.push(blank);
        self.size_tables();
        Fluent::new(self.variables.len() - 1).is(true)
    }

    fn size_tables(&mut self) {
        let literals = 2 * self.variables.len();
        self.holds.resize(literals, false);
        self.watches.resize_with(literals, Vec::new);
        self.exclusive_in.resize_with(literals, Vec::new);
    }

    /// Between questions: whether the literal has been found to follow from the clauses.
    pub fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    fn is_open(&self, literal: Literal) -> bool {
        !self.holds(literal) && !self.holds(!literal)
    }

    pub fn add(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let mut literals = Vec::from_iter(literals);
        literals.sort_unstable();
        literals.dedup();
        let is_tautology = literals.windows(2).any(|pair| pair[0] == !pair[1]);
        if !is_tautology && !literals.iter().any(|&literal| self.holds(literal)) {
            self.add_open(literals, Kind::Given);
        }
    }

    /// Exactly one of these distinct literals holds.
    pub fn add_one_of(&mut self, literals: Vec<Literal>) {
        match literals.iter().find(|&&literal| self.holds(literal)).copied() {
            Some(one) => literals.iter().filter(|&&l| l != one).for_each(|&l| self.add([!l])),
            None => self.add_open(literals, Kind::Exclusive),
        }
    }

    fn add_open(&mut self, mut literals: Vec<Literal>, kind: Kind) {
        literals.retain(|&literal| self.is_open(literal));
        match literals[..] {
            [] => self.refuted = true,
            [only] => self.assign(only, Reason::Decided),
            _ => _ = self.attach(literals, kind),
        }
        self.refuted |= self.propagate().is_some();
    }

    fn attach(&mut self, literals: Vec<Literal>, kind: Kind) -> u32 {
        let clause = self.clauses.len() as u32;
        self.watches[literals[0].index()].push(Watch { clause, blocker: literals[1] });
        self.watches[literals[1].index()].push(Watch { clause, blocker: literals[0] });
        if kind == Kind::Exclusive {
            literals.iter().for_each(|literal| self.exclusive_in[literal.index()].push(clause));
        }
        self.clauses.push(Clause { literals, kind, resume: 2 });
        clause
    }

    pub fn mark(&self) -> Mark {
        Mark { variables: self.variables.len(), clauses: self.clauses.len() }
    }

    /// Forgets what was added since `mark`, which may only have defined new variables.
    pub fn roll_back(&mut self, mark: Mark) {
        if mark.variables == self.variables.len() {
            return;
        }
        let dropped = self.clauses.drain(mark.clauses..);
        let mut watched: Vec<_> = dropped.flat_map(|c| [c.literals[0], c.literals[1]]).collect();
        watched.sort_unstable();
        watched.dedup();
        for literal in watched {
            self.watches[literal.index()].retain(|watch| (watch.clause as usize) < mark.clauses);
        }
        self.trail.retain(|literal| literal.fluent().index() < mark.variables);
        self.propagated = self.trail.len();
        self.variables.truncate(mark.variables);
        self.size_tables();
    }

    /// What the clauses still say about the open variables, each spelled by `rename`.
    pub fn constraints(&self, mut rename: impl FnMut(Literal) -> Literal) -> Vec<Constraint> {
        let matters = |clause: &&Clause| {
            clause.kind != Kind::Learned && !clause.literals.iter().any(|&l| self.holds(l))
        };
        let constraint = |clause: &Clause| {
            let mut open: Vec<_> = clause.literals.iter().filter(|&&l| self.is_open(l)).collect();
            open.sort_unstable();
            let open = open.into_iter().map(|&literal| rename(literal));
            match clause.kind {
                Kind::Exclusive => Constraint::OneOf(open.collect()),
                _ => Constraint::Holds(Formula::or(open.map(Formula::Literal))),
            }
        };
        self.clauses.iter().filter(matters).map(constraint).collect()
    }

    /// A model of all of `assumed`, as each literal's truth. It grants `wishes` where it easily
    /// can, earlier ones first.
    pub fn solve(&mut self, assumed: &[Literal], mut wishes: &[Literal]) -> Option<Vec<bool>> {
        let mut order: Vec<_> = (0..self.variables.len()).map(Fluent::new).collect();
        let (mut conflicts, mut restart_at) = (0, FIRST_RESTART);
        // How far the assumptions, the wishes and the order are known to have values.
        let mut next = 0usize;
        let had_wishes = !wishes.is_empty();
        let model = loop {
            if self.refuted {
                break None;
            }
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                (conflicts, next) = (conflicts + 1, 0);
                continue;
            }
            if !wishes.is_empty() && conflicts >= FIRST_RESTART >> self.impatience {
                (wishes, next) = (&[], 0);
            }
            if conflicts >= restart_at {
                self.backtrack(0);
                let activity = |fluent: &Fluent| self.variables[fluent.index()].activity;
                order.sort_by(|a, b| activity(b).total_cmp(&activity(a)));
                (next, restart_at) = (0, conflicts + FIRST_RESTART + conflicts / 16);
            }
            let candidate = match next.checked_sub(assumed.len()) {
                None if self.holds(!assumed[next]) => break None,
                None => assumed[next],
                Some(wish) if wish < wishes.len() => wishes[wish],
                Some(rest) => match order.get(rest - wishes.len()) {
                    Some(fluent) => fluent.is(self.variables[fluent.index()].last_value),
                    None => break Some(self.holds.clone()),
                },
            };
            next += 1;
            if self.is_open(candidate) {
                self.decisions.push(self.trail.len());
                self.assign(candidate, Reason::Decided);
            }
        };
        if !wishes.is_empty() {
            self.impatience = self.impatience.saturating_sub(1);
        } else if had_wishes {
            self.impatience = MOST_IMPATIENCE.min(self.impatience + 1);
        }
        self.backtrack(0);
        model
    }

    fn assign(&mut self, literal: Literal, reason: Reason) {
        self.holds[literal.index()] = true;
        let variable = &mut self.variables[literal.fluent().index()];
        (variable.level, variable.reason) = (self.decisions.len(), reason);
        variable.last_value = literal.is_positive();
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.decisions.get(level) {
            self.trail.drain(start..).for_each(|literal| self.holds[literal.index()] = false);
            self.decisions.truncate(level);
            self.propagated = start;
        }
    }

    /// Returns a clause whose literals are all false, if it meets one.
    fn propagate(&mut self) -> Option<Vec<Literal>> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            if let Some(conflict) = self.exclude_rivals(literal).or_else(|| self.rewatch(!literal))
            {
                return Some(conflict);
            }
        }
        None
    }

    fn exclude_rivals(&mut self, winner: Literal) -> Option<Vec<Literal>> {
        for group in 0..self.exclusive_in[winner.index()].len() {
            let clause = self.exclusive_in[winner.index()][group] as usize;
            for position in 0..self.clauses[clause].literals.len() {
                let rival = self.clauses[clause].literals[position];
                if self.is_open(rival) {
                    self.assign(!rival, Reason::Excluded(winner));
                } else if rival != winner && self.holds(rival) {
                    return Some(vec![!winner, !rival]);
                }
            }
        }
        None
    }

    /// Visits the clauses that watch a literal which has become false.
    fn rewatch(&mut self, lost: Literal) -> Option<Vec<Literal>> {
        let mut watches = std::mem::take(&mut self.watches[lost.index()]);
        let mut conflict = None;
        watches.retain_mut(|watch| {
            if conflict.is_some() || self.holds(watch.blocker) {
                return true;
            }
            let Clause { literals, resume, .. } = &mut self.clauses[watch.clause as usize];
            if literals[0] == lost {
                literals.swap(0, 1);
            }
            watch.blocker = literals[0];
            if self.holds[watch.blocker.index()] {
                return true;
            }
            let mut places = (*resume as usize..literals.len()).chain(2..*resume as usize);
            if let Some(spare) = places.find(|&place| !self.holds[(!literals[place]).index()]) {
                literals.swap(1, spare);
                *resume = spare as u32;
                self.watches[literals[1].index()].push(*watch);
                return false;
            }
            match self.holds[(!watch.blocker).index()] {
                true => conflict = Some(literals.clone()),
                false => self.assign(watch.blocker, Reason::Clause(watch.clause)),
            }
            true
        });
        self.watches[lost.index()] = watches;
        conflict
    }

    /// Resolves the conflict back to one literal of the last level, and jumps back to assert it.
    fn learn(&mut self, mut resolvent: Vec<Literal>) {
        let level = self.decisions.len();
        if level == 0 {
            return self.refuted = true;
        }
        self.age_activities();
        let mut learned = Vec::new();
        let (mut pending, mut position) = (0, self.trail.len());
        let pivot = loop {
            for literal in resolvent.drain(..) {
                let variable = &mut self.variables[literal.fluent().index()];
                if variable.level > 0 && !std::mem::replace(&mut variable.seen, true) {
                    variable.activity += self.bump;
                    if variable.level == level { pending += 1 } else { learned.push(literal) }
                }
            }
            let is_seen = |literal: &Literal| self.variables[literal.fluent().index()].seen;
            position = self.trail[..position].iter().rposition(is_seen).expect("one is pending");
            let pivot = self.trail[position];
            let variable = &mut self.variables[pivot.fluent().index()];
            variable.seen = false;
            pending -= 1;
            match variable.reason {
                Reason::Clause(clause) if pending > 0 => {
                    let literals = &self.clauses[clause as usize].literals;
                    resolvent.extend(literals.iter().filter(|&&literal| literal != pivot));
                }
                Reason::Excluded(winner) if pending > 0 => resolvent.push(!winner),
                _ => break pivot,
            }
        };
        learned.iter().for_each(|literal| self.variables[literal.fluent().index()].seen = false);
        let level_of = |literal: &Literal| self.variables[literal.fluent().index()].level;
        learned.sort_by_key(|literal| std::cmp::Reverse(level_of(literal)));
        self.backtrack(learned.first().map_or(0, level_of));
        learned.insert(0, !pivot);
        let reason = match learned.len() {
            1 => Reason::Decided,
            _ => Reason::Clause(self.attach(learned, Kind::Learned)),
        };
        self.assign(!pivot, reason);
    }

    fn age_activities(&mut self) {
        self.bump = self.bump.max(1.0) * ACTIVITY_GROWTH;
        if self.bump > ACTIVITY_LIMIT {
            self.variables.iter_mut().for_each(|variable| variable.activity /= self.bump);
            self.bump = 1.0;
        }
    }
}
