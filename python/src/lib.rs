//! `ascplan._native`: the library's public surface, for the Python package around it.
//!
//! Nothing here plans. Only a process can be held to a limit or be stopped inside clingo's grounder,
//! so the package plans in a child, which runs `main`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use ascplan::execute::{self, StepError};
use ascplan::{Error, Format, Options, Plan, Task, Theory, Verdict};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use self_cell::self_cell;

#[global_allocator]
static ALLOCATOR: ascplan::cli::Allocator = ascplan::cli::Allocator;

pyo3::import_exception!(ascplan._errors, InputError);
pyo3::import_exception!(ascplan._errors, UnsupportedError);
pyo3::import_exception!(ascplan._errors, UsageError);
pyo3::import_exception!(ascplan._errors, InapplicableAction);
pyo3::import_exception!(ascplan._errors, ImpossibleObservation);

fn exception(error: impl Into<StepError>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        StepError::Inapplicable(_) => InapplicableAction::new_err(message),
        StepError::Impossible(_) => ImpossibleObservation::new_err(message),
        StepError::Other(Error::Input(_)) => InputError::new_err(message),
        StepError::Other(Error::Unsupported(_)) => UnsupportedError::new_err(message),
        StepError::Other(Error::Usage(_)) => UsageError::new_err(message),
        StepError::Other(Error::Memory) => PyMemoryError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

fn options(loops: bool, observe_all: bool) -> Options {
    let mut options = Options::default();
    (options.loops, options.observe_all) = (loops, observe_all);
    options
}

fn borrowed(atoms: &[String]) -> Vec<&str> {
    atoms.iter().map(String::as_str).collect()
}

/// A file's text as it was when it was read.
#[pyclass(frozen, module = "ascplan._native")]
struct Source(ascplan::Source);

#[pymethods]
impl Source {
    #[new]
    fn new(name: &str, text: &str) -> Self {
        Self(ascplan::Source::new(name, text))
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| ascplan::Source::read(&path)).map(Self).map_err(exception)
    }

    fn __getnewargs__(&self) -> (&str, &str) {
        (self.0.name(), self.0.text())
    }
}

fn parse(sources: &[Py<Source>], problem: Option<&str>) -> Result<Task, Error> {
    let sources = Vec::from_iter(sources.iter().map(|source| source.get().0.clone()));
    match problem {
        Some(name) => Task::parse_problem(&sources, name),
        None => Task::parse(&sources),
    }
}

struct Checked {
    plan: Plan,
    theory: Box<Theory>,
    options: Options,
}

/// A plan that has passed the exact check.
#[pyclass(frozen, module = "ascplan._native")]
struct CheckedPlan(Arc<Checked>);

#[pymethods]
impl CheckedPlan {
    #[new]
    fn new(
        py: Python,
        sources: Vec<Py<Source>>,
        problem: Option<&str>,
        plan: &Source,
        loops: bool,
        observe_all: bool,
    ) -> PyResult<Self> {
        let options = options(loops, observe_all);
        let verdict = py.detach(|| parse(&sources, problem)?.check_plan_with(&plan.0, &options));
        match verdict.map_err(exception)? {
            Verdict::Valid { plan, theory, .. } => {
                Ok(Self(Arc::new(Checked { plan, theory, options })))
            }
            Verdict::Invalid(why) => Err(InputError::new_err(format!("invalid plan: {why}"))),
        }
    }

    fn write(&self, py: Python, format: &str) -> PyResult<String> {
        let format = match format {
            "text" => Format::Text,
            "json" => Format::Json,
            "ipc" => Format::Ipc,
            "ff" => Format::Ff,
            "dot" => Format::Dot,
            "svg" => Format::Svg,
            _ => return Err(UsageError::new_err(format!("there is no format `{format}`"))),
        };
        py.detach(|| self.0.plan.write(&self.0.theory, format)).map_err(exception)
    }

    /// The height, the width and the cost, which a plan with loops lacks.
    fn measures(&self) -> Option<(usize, u128, f64)> {
        let Checked { plan, theory, .. } = &*self.0;
        plan.cost(theory).map(|cost| (plan.height(), plan.width(), cost))
    }

    fn walker(&self) -> Walker {
        Walker(OwningWalker::new(self.0.clone(), |checked| {
            execute::Walker::new(&checked.plan, &checked.theory, &checked.options)
        }))
    }
}

type BorrowingWalker<'a> = execute::Walker<'a>;
type BorrowingTracker<'a> = execute::Tracker<'a>;

self_cell! {
    struct OwningWalker {
        owner: Arc<Checked>,
        #[covariant]
        dependent: BorrowingWalker,
    }
}

self_cell! {
    struct OwningTracker {
        owner: Task,
        #[not_covariant]
        dependent: BorrowingTracker,
    }
}

#[pyclass(module = "ascplan._native")]
struct Walker(OwningWalker);

#[pymethods]
impl Walker {
    fn next_action(&self) -> Option<&str> {
        self.0.borrow_dependent().next_action()
    }

    fn is_done(&self) -> bool {
        self.0.borrow_dependent().is_done()
    }

    fn observe(&mut self, atoms: Vec<String>) -> PyResult<()> {
        self.0.with_dependent_mut(|_, walker| walker.observe(&borrowed(&atoms))).map_err(exception)
    }
}

#[pyclass(module = "ascplan._native")]
struct Tracker(OwningTracker);

#[pymethods]
impl Tracker {
    #[new]
    fn new(
        py: Python,
        sources: Vec<Py<Source>>,
        problem: Option<&str>,
        observe_all: bool,
    ) -> PyResult<Self> {
        let options = options(false, observe_all);
        let tracker = py.detach(|| {
            let task = parse(&sources, problem)?;
            OwningTracker::try_new(task, |task| execute::Tracker::new(task, &options))
        });
        tracker.map(Self).map_err(exception)
    }

    /// Without an action, the atoms are those of the first state.
    fn apply(&mut self, py: Python, action: Option<&str>, atoms: Vec<String>) -> PyResult<()> {
        let apply = |tracker: &mut execute::Tracker| match action {
            Some(action) => tracker.apply(action, &borrowed(&atoms)),
            None => tracker.observe(&borrowed(&atoms)),
        };
        py.detach(|| self.0.with_dependent_mut(|_, tracker| apply(tracker))).map_err(exception)
    }

    fn knows(&mut self, py: Python, formula: &str) -> PyResult<bool> {
        let answer = py.detach(|| self.0.with_dependent_mut(|_, tracker| tracker.knows(formula)));
        answer.map_err(exception)
    }
}

/// Turns this process into the `ascplan` program, which `program` would start anew.
#[pyfunction]
fn main(py: Python, program: PathBuf, words: Vec<OsString>) {
    py.detach(|| ascplan::cli::main_with(program, words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Source>()?;
    module.add_class::<CheckedPlan>()?;
    module.add_class::<Walker>()?;
    module.add_class::<Tracker>()?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
