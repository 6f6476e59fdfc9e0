//! Experiments: the paper's families, suites of runs, their records, and reports.

mod families;

pub(crate) use families::Family;
