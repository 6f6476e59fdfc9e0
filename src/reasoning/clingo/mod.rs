//! The only module that touches the `clingo` crate.
//!
//! Programs speak in integers alone, so no user's name ever reaches clingo. Solving is bounded by
//! conflicts and never by the clock, which keeps runs repeatable.

use std::fmt::Write;
use std::ops::Not;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ::clingo::{
    Atom, Backend, ClingoError, Control, ErrorCode, Part, Signature, SolveMode, SolveResult,
    SolverLiteral, Symbol, WeightedLiteral,
};

use crate::base::error::{Error, Result};

impl From<ClingoError> for Error {
    fn from(error: ClingoError) -> Self {
        match error {
            ClingoError::InternalError { code: ErrorCode::BadAlloc, .. } => Self::Memory,
            other => Self::Internal(format!("clingo: {other:?}")),
        }
    }
}

/// clingo interns the symbols of all its instances in one table, and version 5.6 reads that table
/// after releasing its own lock. So whatever may make a symbol holds this one: all but the search.
fn lock_symbols() -> MutexGuard<'static, ()> {
    static SYMBOLS: Mutex<()> = Mutex::new(());
    SYMBOLS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Facts over integers, as program text.
#[derive(Default)]
pub(crate) struct Facts(String);

impl Facts {
    pub fn add(&mut self, predicate: &str, arguments: &[usize]) {
        self.0.push_str(predicate);
        for (i, argument) in arguments.iter().enumerate() {
            let _ = write!(self.0, "{}{argument}", if i == 0 { '(' } else { ',' });
        }
        self.0.push_str(if arguments.is_empty() { ".\n" } else { ").\n" });
    }

    pub fn text(&self) -> &str {
        &self.0
    }
}

/// A ground atom or its default negation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lit(SolverLiteral);

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.negate())
    }
}

impl Lit {
    /// The atom itself if `value`, else its negation.
    pub fn is(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

pub(crate) enum Answer<T> {
    Model(T),
    Unsatisfiable,
    /// The conflict budget ran out.
    Unknown,
}

pub(crate) struct Model<'a>(&'a ::clingo::Model);

impl Model<'_> {
    pub fn holds(&self, literal: Lit) -> bool {
        self.0.is_true(literal.0).unwrap_or(false)
    }
}

/// Adds ground rules without going through the grounder. Every other solver waits meanwhile, so
/// no effort may be reported to a meter, which could pause this thread.
pub(crate) struct Rules<'a> {
    backend: Backend<'a>,
    body: Vec<SolverLiteral>,
    /// Last, so that the backend is closed under it.
    _symbols: MutexGuard<'static, ()>,
}

impl Rules<'_> {
    pub fn fresh_atom(&mut self) -> Result<Lit> {
        Ok(Lit(self.backend.add_atom(None)?.into()))
    }

    /// `{ atom }.`
    pub fn choose(&mut self, atom: Lit) -> Result<()> {
        Ok(self.backend.rule(true, &[atom.0.into()], &[])?)
    }

    /// `head :- #sum { weight : literal } >= bound.`
    pub fn at_least(&mut self, head: Lit, bound: i32, terms: &[(Lit, i32)]) -> Result<()> {
        let weighted = |&(literal, weight): &(Lit, i32)| {
            // SAFETY: the crate has no constructor for this wrapper of a C struct of two `int32_t`.
            unsafe {
                std::mem::transmute::<[i32; 2], WeightedLiteral>([literal.0.get_integer(), weight])
            }
        };
        let body: Vec<_> = terms.iter().map(weighted).collect();
        Ok(self.backend.weight_rule(false, &[head.0.into()], bound, &body)?)
    }

    /// `head :- body.`, or a constraint if there is no head.
    pub fn rule(&mut self, head: Option<Lit>, body: impl IntoIterator<Item = Lit>) -> Result<()> {
        self.body.clear();
        self.body.extend(body.into_iter().map(|literal| literal.0));
        let head = head.map(|atom| Atom::from(atom.0));
        Ok(self.backend.rule(false, head.as_slice(), &self.body)?)
    }
}

/// One multi-shot clingo.
pub(crate) struct Solver {
    /// The crate's `solve` takes the control by value, so it is absent during that call.
    control: Option<Control>,
}

fn lost() -> Error {
    Error::Internal("clingo was used after it failed".into())
}

impl Solver {
    /// `options` are clingo's own command-line options.
    pub fn new(options: &[&str]) -> Result<Self> {
        let options = ["--warn=none"].iter().chain(options).map(ToString::to_string).collect();
        let _symbols = lock_symbols();
        Ok(Self { control: Some(::clingo::control(options)?) })
    }

    fn control(&mut self) -> Result<&mut Control> {
        self.control.as_mut().ok_or_else(lost)
    }

    /// Parses program text, which may open further parts with `#program`.
    pub fn add(&mut self, text: &str) -> Result<()> {
        let _symbols = lock_symbols();
        Ok(self.control()?.add("base", &[], text)?)
    }

    /// Grounds the named parts together, each with its arguments.
    pub fn ground(&mut self, parts: &[(&str, Vec<usize>)]) -> Result<()> {
        let _symbols = lock_symbols();
        let number = |&n: &usize| Symbol::create_number(n as i32);
        let parts =
            parts.iter().map(|(name, args)| Part::new(name, args.iter().map(number).collect()));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(self.control()?.ground(&parts)?)
    }

    /// Every ground atom of a predicate over `N` natural numbers.
    pub fn atoms<const N: usize>(&mut self, predicate: &str) -> Result<Vec<([usize; N], Lit)>> {
        let _symbols = lock_symbols();
        let signature = Signature::new(predicate, N as u32, true)?;
        let mut found = Vec::new();
        for atom in self.control()?.symbolic_atoms()?.iter_with_signature(signature)? {
            let mut numbers = [0; N];
            for (number, argument) in numbers.iter_mut().zip(atom.symbol()?.arguments()?) {
                *number = argument.number()? as usize;
            }
            found.push((numbers, Lit(atom.literal()?)));
        }
        Ok(found)
    }

    pub fn rules(&mut self) -> Result<Rules<'_>> {
        let _symbols = lock_symbols();
        Ok(Rules { backend: self.control()?.backend()?, body: Vec::new(), _symbols })
    }

    /// The conflicts of the latest [`Solver::solve`].
    pub fn conflicts(&mut self) -> Result<u64> {
        let statistics = self.control()?.statistics()?;
        let mut path = ["solving", "solvers", "conflicts"].into_iter();
        let key = path.try_fold(statistics.root()?, |key, name| statistics.map_at(key, name))?;
        Ok(statistics.value_get(key)? as u64)
    }

    /// Looks for one answer set that meets `assumptions`, and returns what `read` makes of it.
    pub fn solve<T>(
        &mut self,
        assumptions: &[Lit],
        conflicts: Option<u64>,
        read: impl FnOnce(&Model) -> T,
    ) -> Result<Answer<T>> {
        let configuration = self.control()?.configuration_mut()?;
        let key = configuration.map_at(configuration.root()?, "solve.solve_limit")?;
        let limit = conflicts.map_or("umax".into(), |n| n.clamp(1, i32::MAX as u64).to_string());
        configuration.value_set(key, &limit)?;

        let assumptions: Vec<_> = assumptions.iter().map(|literal| literal.0).collect();
        let control = self.control.take().ok_or_else(lost)?;
        let mut handle = {
            let _symbols = lock_symbols();
            control.solve(SolveMode::YIELD, &assumptions)?
        };
        handle.resume()?;
        let answer = match handle.model()?.map(|model| read(&Model(model))) {
            Some(value) => Answer::Model(value),
            None if handle.get()?.contains(SolveResult::UNSATISFIABLE) => Answer::Unsatisfiable,
            None => Answer::Unknown,
        };
        self.control = Some(handle.close()?);
        Ok(answer)
    }
}

#[cfg(test)]
mod tests {
    use super::Solver;

    #[test]
    fn solvers_on_several_threads_keep_their_symbols_apart() {
        let ground = |owner: usize| {
            let mut solver = Solver::new(&[]).unwrap();
            solver.add(&format!("p({owner},1..5000).")).unwrap();
            solver.ground(&[("base", vec![])]).unwrap();
            let atoms = solver.atoms::<2>("p").unwrap();
            let mut found: Vec<_> = atoms.into_iter().map(|(numbers, _)| numbers).collect();
            found.sort_unstable();
            assert!(found.into_iter().eq((1..=5000).map(|n| [owner, n])));
        };
        std::thread::scope(|scope| {
            for thread in 0..8 {
                scope.spawn(move || (0..10).for_each(|round| ground(10 * thread + round)));
            }
        });
    }
}
