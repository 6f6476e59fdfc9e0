//! A ground logic program that is simplified while it is written.
//!
//! Constants fold and equal gates are shared, so whatever several worlds agree on has one copy.
//! clingo gets only the rules that some constraint depends on, without its grounder, and gets more
//! of them between calls, so that it keeps what it has learned.

use std::hash::BuildHasher;
use std::ops::Not;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::reasoning::clingo::{Answer, Lit, Model, Rules, Solver};

/// The effort of making a gate here, of starting clingo, of calling it, and of giving it a rule.
const GATE_EFFORT: usize = 20;
const START_EFFORT: usize = 100_000;
const CALL_EFFORT: usize = 25_000;
const RULE_EFFORT: usize = 800;

/// The effort, for each rule, of a call and of ten conflicts; and of a conflict on a tiny program.
const PROPAGATION_EFFORT: usize = 30;
const RULE_CONFLICTS_EFFORT: usize = 5;
const CONFLICT_EFFORT: usize = 4000;

/// Conflicts between two reports to the meter.
const CONFLICTS_AT_A_TIME: u64 = 1000;

/// An atom of the program or its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

pub(super) type Terms = SmallVec<[Term; 4]>;

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// The term itself if `value`, else its negation.
    pub fn is(self, value: bool) -> Self {
        Self(self.0 ^ u32::from(!value))
    }

    fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn is_plain(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        self.is(false)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    Choice,
    All(Terms),
    /// One rule for each term. Only here may an atom depend on itself.
    Any(Terms),
    AtLeast(i32, Box<[(Term, i32)]>),
}

pub(super) struct Program<'a> {
    meter: &'a Meter<'a>,

    gates: Vec<Gate>,
    shared: HashTable<Term>,
    /// Each gate's atom, once clingo has its rules.
    atoms: Vec<Option<Lit>>,
    /// The constraints that clingo does not have yet.
    forbidden: Vec<Terms>,
    is_refuted: bool,
    /// Whether to expect a long search, for which other settings are better.
    pub is_puzzle: bool,
    solver: Option<Solver>,
    rules: usize,
    /// The work that the meter has not yet heard of.
    pub effort: usize,
}

/// An answer set. A choice that no constraint depends on is false.
pub(super) struct Solution<'a> {
    gates: &'a [Gate],
    atoms: &'a [Option<Lit>],
    model: &'a Model<'a>,
}

impl Solution<'_> {
    /// The term must be watched, a choice, or a conjunction of such.
    pub fn holds(&self, term: Term) -> bool {
        let holds = match (self.atoms[term.gate()], &self.gates[term.gate()]) {
            (Some(atom), _) => self.model.holds(atom),
            (None, Gate::All(parts)) => parts.iter().all(|&part| self.holds(part)),
            (None, _) => false,
        };
        holds == term.is_plain()
    }
}

impl<'a> Program<'a> {
    pub fn new(meter: &'a Meter<'a>) -> Self {
        Self {
            meter,
            gates: vec![Gate::All(Terms::new())],
            shared: HashTable::new(),
            atoms: Vec::new(),
            forbidden: Vec::new(),
            is_refuted: false,
            is_puzzle: false,
            solver: None,
            rules: 0,
            effort: 0,
        }
    }

    fn add(&mut self, gate: Gate) -> Term {
        self.gates.push(gate);
        self.effort += GATE_EFFORT;
        Term(2 * (self.gates.len() as u32 - 1))
    }

    pub fn choice(&mut self) -> Term {
        self.add(Gate::Choice)
    }

    /// An atom that holds only if one of the bodies given to [`Program::derive`] makes it.
    pub fn derived(&mut self) -> Term {
        self.add(Gate::Any(Terms::new()))
    }

    pub fn derive(&mut self, head: Term, body: Term) {
        if let Gate::Any(bodies) = &mut self.gates[head.gate()]
            && body != Term::FALSE
        {
            bodies.push(body);
        }
    }

    #[inline]
    pub fn all(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.join(Term::TRUE, terms)
    }

    #[inline]
    pub fn any(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.join(Term::FALSE, terms)
    }

    #[inline]
    fn join(&mut self, neutral: Term, terms: impl IntoIterator<Item = Term>) -> Term {
        let mut parts = Terms::new();
        for term in terms.into_iter().filter(|&term| term != neutral) {
            if term == !neutral {
                return term;
            }
            parts.push(term);
        }
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ => self.share(neutral, parts),
        }
    }

    fn share(&mut self, neutral: Term, mut parts: Terms) -> Term {
        parts.sort_unstable();
        parts.dedup();
        if parts.len() == 1 {
            return parts[0];
        } else if parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !neutral;
        }
        self.effort += 4 + 2 * parts.len();
        let gate = if neutral == Term::TRUE { Gate::All(parts) } else { Gate::Any(parts) };
        let hash = FxBuildHasher.hash_one(&gate);
        if let Some(&known) = self.shared.find(hash, |term| self.gates[term.gate()] == gate) {
            return known;
        }
        let term = self.add(gate);
        self.shared.insert_unique(hash, term, |t| FxBuildHasher.hash_one(&self.gates[t.gate()]));
        term
    }

    pub fn differ(&mut self, a: Term, b: Term) -> Term {
        let ways = [self.all([a, !b]), self.all([!a, b])];
        self.any(ways)
    }

    /// Whether the weights of the true terms sum to `bound` or more. Their sum must fit 31 bits.
    pub fn at_least(
        &mut self,
        mut bound: i32,
        terms: impl IntoIterator<Item = (Term, i32)>,
    ) -> Term {
        let mut open = Vec::new();
        for (term, weight) in terms {
            match term {
                Term::TRUE => bound -= weight,
                _ => open.extend((term != Term::FALSE && weight > 0).then_some((term, weight))),
            }
        }
        match open.iter().map(|&(_, weight)| weight).sum::<i32>() {
            _ if bound <= 0 => Term::TRUE,
            most if most < bound => Term::FALSE,
            _ => self.add(Gate::AtLeast(bound, open.into())),
        }
    }

    /// Whether two or more of the terms hold.
    pub fn several(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.at_least(2, terms.into_iter().map(|term| (term, 1)))
    }

    /// `:- terms.`
    pub fn forbid(&mut self, terms: impl IntoIterator<Item = Term>) {
        let body: Terms = terms.into_iter().filter(|&term| term != Term::TRUE).collect();
        if !body.contains(&Term::FALSE) {
            self.is_refuted |= body.is_empty();
            self.forbidden.push(body);
        }
    }

    /// Tells the meter of the work so far.
    pub fn account(&mut self) -> Result<()> {
        Ok(self.meter.spend(std::mem::take(&mut self.effort))?)
    }

    /// Looks for an answer set with the `assumed` terms, in which `read` may also see `watched`.
    pub fn solve<T>(
        &mut self,
        (assumed, watched): (&[Term], &[Term]),
        mut conflicts: u64,
        read: impl Fn(&Solution) -> T,
    ) -> Result<Answer<T>> {
        self.account()?;
        if self.is_refuted || assumed.contains(&Term::FALSE) {
            return Ok(Answer::Unsatisfiable);
        }
        let mut solver = match self.solver.take() {
            Some(solver) => solver,
            None => self.start()?,
        };
        let assumed = self.transmit(&mut solver, assumed, watched)?;
        let mut answer = Answer::Unknown;
        while conflicts > 0 && matches!(answer, Answer::Unknown) {
            let portion = conflicts.min(CONFLICTS_AT_A_TIME);
            conflicts -= portion;
            self.effort += CALL_EFFORT + PROPAGATION_EFFORT * self.rules;
            self.account()?;
            answer = solver.solve(&assumed, Some(portion), |model| {
                read(&Solution { gates: &self.gates, atoms: &self.atoms, model })
            })?;
            let each = CONFLICT_EFFORT + RULE_CONFLICTS_EFFORT * self.rules / 10;
            self.effort += solver.conflicts()? as usize * each;
        }
        self.solver = Some(solver);
        self.account()?;
        Ok(answer)
    }

    fn start(&mut self) -> Result<Solver> {
        self.effort += START_EFFORT;
        // No preprocessing pays on programs that are simplified already.
        Solver::new(match self.is_puzzle {
            true => &["--eq=0", "--configuration=trendy", "--sat-prepro=0"],
            // Where clingo is free, it leaves an action out.
            false => &["--eq=0", "--heuristic=Vsids,92", "--sign-def=neg"],
        })
    }

    /// Gives clingo the new constraints and the rules that they and the terms depend on. Returns
    /// the assumptions in clingo's terms.
    fn transmit(
        &mut self,
        solver: &mut Solver,
        assumed: &[Term],
        watched: &[Term],
    ) -> Result<Vec<Lit>> {
        self.atoms.resize(self.gates.len(), None);
        let mut out = Writer {
            rules: solver.rules()?,
            gates: &self.gates,
            atoms: &mut self.atoms,
            todo: Vec::new(),
            body: Vec::new(),
            count: 0,
        };
        for body in self.forbidden.drain(..) {
            out.rule(None, &body)?;
        }
        for &term in watched.iter().filter(|term| term.gate() != 0) {
            out.literal(term)?;
        }
        let assumed = assumed.iter().map(|&term| out.literal(term)).collect::<Result<_>>()?;
        out.define_all()?;
        self.rules += out.count;
        self.effort += RULE_EFFORT * out.count;
        Ok(assumed)
    }
}

/// Turns gates into rules.
struct Writer<'a> {
    rules: Rules<'a>,
    gates: &'a [Gate],
    atoms: &'a mut [Option<Lit>],
    /// The gates that have an atom, but no rules yet.
    todo: Vec<(usize, Lit)>,
    body: Vec<Lit>,
    count: usize,
}

impl Writer<'_> {
    fn literal(&mut self, term: Term) -> Result<Lit> {
        let atom = match self.atoms[term.gate()] {
            Some(atom) => atom,
            None => {
                let atom = *self.atoms[term.gate()].insert(self.rules.fresh_atom()?);
                self.todo.push((term.gate(), atom));
                atom
            }
        };
        Ok(atom.is(term.is_plain()))
    }

    fn rule(&mut self, head: Option<Lit>, body: &[Term]) -> Result<()> {
        for &term in body {
            let literal = self.literal(term)?;
            self.body.push(literal);
        }
        self.count += 1 + body.len() / 4;
        self.rules.rule(head, self.body.drain(..))
    }

    fn define_all(&mut self) -> Result<()> {
        let gates = self.gates;
        while let Some((gate, atom)) = self.todo.pop() {
            match &gates[gate] {
                Gate::Choice => {
                    self.count += 1;
                    self.rules.choose(atom)?;
                }
                Gate::All(body) => self.rule(Some(atom), body)?,
                Gate::Any(bodies) => {
                    for body in bodies {
                        match &gates[body.gate()] {
                            Gate::All(parts) if body.is_plain() => self.rule(Some(atom), parts)?,
                            _ => self.rule(Some(atom), &[*body])?,
                        }
                    }
                }
                Gate::AtLeast(bound, terms) => {
                    let terms =
                        terms.iter().map(|&(term, weight)| Ok((self.literal(term)?, weight)));
                    let terms = terms.collect::<Result<Vec<_>>>()?;
                    self.count += terms.len();
                    self.rules.at_least(atom, *bound, &terms)?;
                }
            }
        }
        Ok(())
    }
}

/// Joins the terms of equal keys.
pub(super) fn merged<K: Ord + Copy>(
    program: &mut Program,
    mut pairs: Vec<(K, Term)>,
) -> Vec<(K, Term)> {
    pairs.sort_unstable();
    let join = |same: &[(K, Term)]| (same[0].0, program.any(same.iter().map(|&(_, term)| term)));
    pairs.chunk_by(|a, b| a.0 == b.0).map(join).collect()
}
