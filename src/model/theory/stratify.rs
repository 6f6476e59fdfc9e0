//! Static laws that only define fluents, as definitions.
//!
//! Suppose that no action sets a fluent, that in every state exactly one of its two literals has a
//! law whose body holds, and that it does not depend on itself. Inertia then never decides about
//! it, and its laws rule out no state of the others. If moreover only the laws of such fluents read
//! it, Definition 2 gives the same successors with those laws taken out and the fluent derived.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Constraint, Definition, Fluent, Formula, Literal, StaticLaw, Stratum, Theory};

/// The literals that the proof for one fluent may look at. Its laws stay if that is not enough.
const PROOF_EFFORT: usize = 1 << 20;

/// What is said of a defined fluent initially must be said of the others in its place. These bound
/// the literals of all such formulas together, and how deeply one is nested.
const MOST_UNFOLDED: usize = 1 << 21;
const DEEPEST_UNFOLDED: usize = 100;

impl Theory {
    /// The same fluents, actions, initial worlds and transitions, with as few laws as may be.
    pub(crate) fn stratified(&self) -> Cow<'_, Self> {
        if self.laws.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut laws = Laws::new(self);
        let mut definitions = laws.definitions();
        if definitions.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut start = Start::new(self, &definitions);
        if start.is_none() {
            let constrained = self.constraints.iter().flat_map(Constraint::literals);
            laws.keep(constrained.chain(self.initially.iter().copied()).map(Literal::fluent));
            definitions = laws.definitions();
            start = Start::new(self, &definitions);
        }
        let Some(Start { initially, constraints, .. }) = start else { return Cow::Borrowed(self) };
        let stratum = |definition| Stratum { definitions: vec![definition], is_recursive: false };
        let strata = definitions.into_iter().map(stratum).chain(self.strata.iter().cloned());
        let mut theory = Self { initially, constraints, strata: strata.collect(), ..self.clone() };
        let derived = theory.derived_fluents();
        theory.laws.retain(|law| !derived[law.head.fluent().index()]);
        Cow::Owned(theory)
    }
}

struct Laws<'a> {
    /// By the fluent of their head.
    about: Vec<Vec<&'a StaticLaw>>,
    /// The values of the fluents that are known at first and never change.
    constants: Vec<Option<bool>>,
    /// The fluents that may yet turn out to be defined.
    is_candidate: Vec<bool>,
}

impl<'a> Laws<'a> {
    fn new(theory: &'a Theory) -> Self {
        let mut about = vec![Vec::new(); theory.fluents.len()];
        theory.laws.iter().for_each(|law| about[law.head.fluent().index()].push(law));
        let set: Vec<_> = theory.direct_effects().map(Literal::fluent).collect();
        let mut constants = vec![None; about.len()];
        for literal in theory.initially.iter().filter(|l| about[l.fluent().index()].is_empty()) {
            constants[literal.fluent().index()] = Some(literal.is_positive());
        }
        set.iter().for_each(|fluent| constants[fluent.index()] = None);
        let is_candidate = about.iter().map(|laws| !laws.is_empty()).collect();
        let mut this = Self { about, constants, is_candidate };
        this.keep(set);
        this.keep(theory.invariants.iter().flat_map(Constraint::literals).map(Literal::fluent));
        for fluent in theory.fluent_ids() {
            if this.is_candidate[fluent.index()] && !this.is_decided(fluent) {
                this.keep([fluent]);
            }
        }
        this
    }

    /// The fluents keep their laws, and so do all that those laws read.
    fn keep(&mut self, fluents: impl IntoIterator<Item = Fluent>) {
        let mut todo = Vec::from_iter(fluents);
        while let Some(fluent) = todo.pop() {
            if std::mem::take(&mut self.is_candidate[fluent.index()]) {
                todo.extend(self.read_by(fluent));
            }
        }
    }

    fn read_by(&self, fluent: Fluent) -> impl Iterator<Item = Fluent> + '_ {
        self.about[fluent.index()].iter().flat_map(|law| &law.body).map(|l| l.fluent())
    }

    /// The bodies of the laws for the literal, without the constants.
    fn bodies(&self, head: Literal) -> Vec<Vec<Literal>> {
        let constant = |l: &Literal| self.constants[l.fluent().index()];
        let laws = self.about[head.fluent().index()].iter().filter(|law| law.head == head);
        laws.filter(|law| law.body.iter().all(|l| constant(l) != Some(!l.is_positive())))
            .map(|law| law.body.iter().copied().filter(|l| constant(l).is_none()).collect())
            .collect()
    }

    /// Whether in every state the laws ask for exactly one value of the fluent.
    fn is_decided(&self, fluent: Fluent) -> bool {
        let [pro, contra] = [true, false].map(|value| self.bodies(fluent.is(value)));
        let clash = |a: &[Literal], b: &[Literal]| a.iter().any(|&l| b.contains(&!l));
        pro.len() * contra.len() <= PROOF_EFFORT
            && pro.iter().all(|a| contra.iter().all(|b| clash(a, b)))
            && covers_every_state([pro, contra].concat())
    }

    /// The definitions of the candidates that no cycle of laws reads, each after those it reads.
    fn definitions(&self) -> Vec<Definition> {
        let fluents = (0..self.about.len()).map(Fluent::new);
        let candidates = fluents.filter(|fluent| self.is_candidate[fluent.index()]);
        let mut readers = vec![0; self.about.len()];
        candidates.clone().flat_map(|f| self.read_by(f)).for_each(|f| readers[f.index()] += 1);
        let mut unread: Vec<_> = candidates.filter(|f| readers[f.index()] == 0).collect();
        let mut definitions = Vec::new();
        while let Some(fluent) = unread.pop() {
            for read in self.read_by(fluent) {
                readers[read.index()] -= 1;
                if readers[read.index()] == 0 && self.is_candidate[read.index()] {
                    unread.push(read);
                }
            }
            let [pro, contra] = [true, false].map(|value| self.bodies(fluent.is(value)));
            let is_shorter = pro.concat().len() <= contra.concat().len();
            let any = |bodies: Vec<_>| Formula::or(bodies.into_iter().map(Formula::all));
            let body = if is_shorter { any(pro) } else { any(contra).negated() };
            definitions.push(Definition { fluent, body });
        }
        definitions.reverse();
        definitions
    }
}

/// Whether one of the conjunctions always holds, as far as splitting cases shows in good time.
fn covers_every_state(bodies: Vec<Vec<Literal>>) -> bool {
    let (mut cases, mut effort) = (vec![bodies], 0);
    while let Some(bodies) = cases.pop() {
        effort += bodies.iter().map(Vec::len).sum::<usize>();
        let shortest = bodies.iter().min_by_key(|body| body.len());
        let Some(shortest) = shortest.filter(|_| effort <= PROOF_EFFORT) else { return false };
        let Some(&split) = shortest.first() else { continue };
        cases.extend([!split, split].map(|holding| {
            let possible = bodies.iter().filter(|body| !body.contains(&!holding));
            possible.map(|body| body.iter().copied().filter(|&l| l != holding).collect()).collect()
        }));
    }
    true
}

/// The initial worlds, told without the defined fluents.
struct Start {
    initially: Vec<Literal>,
    constraints: Vec<Constraint>,
    /// What a fluent amounts to in the initial worlds.
    unfolded: FxHashMap<Fluent, Formula>,
    room: usize,
}

impl Start {
    /// `None` if the formulas grow too large.
    fn new(theory: &Theory, definitions: &[Definition]) -> Option<Self> {
        let mut is_defined = vec![false; theory.fluents.len()];
        definitions.iter().for_each(|definition| is_defined[definition.fluent.index()] = true);
        let is_plain = |literal: &Literal| !is_defined[literal.fluent().index()];
        let (initially, stated): (Vec<_>, Vec<_>) =
            theory.initially.iter().copied().partition(is_plain);
        let (constraints, tangled): (Vec<_>, Vec<_>) =
            theory.constraints.iter().cloned().partition(|c| c.literals().iter().all(is_plain));
        let value = |l: &Literal| (l.fluent(), Formula::constant(l.is_positive()));
        let unfolded = initially.iter().map(value).collect();
        let mut this = Self { initially, constraints, unfolded, room: MOST_UNFOLDED };

        // For each literal, whether it is stated. For each fluent, whether it must be unfolded.
        let mut is_stated = vec![false; theory.literal_count()];
        stated.iter().for_each(|literal| is_stated[literal.index()] = true);
        let mut is_needed = vec![false; theory.fluents.len()];
        let named = tangled.iter().flat_map(Constraint::literals).chain(stated);
        named.for_each(|literal| is_needed[literal.fluent().index()] = true);
        for Definition { fluent, body } in definitions.iter().rev() {
            if is_needed[fluent.index()] {
                body.for_each_literal(|literal| is_needed[literal.fluent().index()] = true);
            }
        }
        for Definition { fluent, body } in
            definitions.iter().filter(|d| is_needed[d.fluent.index()])
        {
            let meaning = this.unfold(body)?;
            this.unfolded.insert(*fluent, meaning);
            for literal in [fluent.is(true), fluent.is(false)] {
                if is_stated[literal.index()] {
                    this.assert(&Formula::Literal(literal))?;
                    this.unfolded.extend([value(&literal)]);
                }
            }
        }
        for constraint in &tangled {
            match constraint {
                Constraint::Holds(formula) => this.assert(formula)?,
                Constraint::OneOf(literals) => {
                    this.assert(&Formula::or(literals.iter().map(|&l| Formula::Literal(l))))?;
                    for (index, &first) in literals.iter().enumerate() {
                        for &second in &literals[..index] {
                            this.assert(&Formula::all([first, second]).negated())?;
                        }
                    }
                }
            }
        }
        Some(this)
    }

    fn unfold(&mut self, formula: &Formula) -> Option<Formula> {
        let mut size = 0;
        formula.for_each_literal(|literal| match self.unfolded.get(&literal.fluent()) {
            Some(meaning) => size += 1 + meaning.literals().len(),
            None => size += 1,
        });
        self.room = self.room.checked_sub(size)?;
        let unfolded = formula.substituted(&mut |l| match self.unfolded.get(&l.fluent()) {
            Some(meaning) if l.is_positive() => meaning.clone(),
            Some(meaning) => meaning.negated(),
            None => Formula::Literal(l),
        });
        (unfolded.depth() <= DEEPEST_UNFOLDED).then_some(unfolded)
    }

    fn assert(&mut self, formula: &Formula) -> Option<()> {
        for conjunct in self.unfold(formula)?.conjuncts() {
            match conjunct.as_literal().filter(|l| !self.unfolded.contains_key(&l.fluent())) {
                Some(literal) => {
                    self.initially.push(literal);
                    let value = Formula::constant(literal.is_positive());
                    self.unfolded.insert(literal.fluent(), value);
                }
                None => self.constraints.push(Constraint::Holds(conjunct.clone())),
            }
        }
        Some(())
    }
}
