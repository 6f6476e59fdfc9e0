//! The values of expressions and comparisons.
//!
//! Decimals such as 0.1 have no exact binary form, so each value carries a bound on its rounding
//! error. Two values that are closer than their bounds are equal, as 0.1 + 0.2 and 0.3 are.

use std::cmp::Ordering;

use super::DEFINED;
use crate::formats::pddl::syntax::Operator;
use crate::formats::translate::atoms::Binding;
use crate::formats::translate::lifted::{Atom, Condition, LiftedTask};

#[derive(Clone, Debug)]
pub(in crate::formats::translate) enum Expression {
    Number(f64),
    /// A function's value, by the atom that says it has one.
    Entry(Atom),
    Operation(Operator, Vec<Expression>),
}

#[derive(Clone, Debug)]
pub(in crate::formats::translate) struct Comparison {
    relation: String,
    sides: [Expression; 2],
    positive: bool,
}

#[derive(Clone, Copy)]
struct Rounded {
    value: f64,
    error: f64,
}

impl Rounded {
    fn new(value: f64, inherited: f64) -> Self {
        Self { value, error: inherited + value.abs() * f64::EPSILON }
    }

    fn apply(self, operator: Operator, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        let crossed = self.error * b.abs() + other.error * a.abs();
        match operator {
            Operator::Plus => Self::new(a + b, self.error + other.error),
            Operator::Minus => Self::new(a - b, self.error + other.error),
            Operator::Times => Self::new(a * b, crossed),
            Operator::Over => Self::new(a / b, crossed / (b * b)),
        }
    }
}

/// Bounds on some values, which need not reach them.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub least: f64,
    pub most: f64,
}

impl Range {
    pub fn of(value: f64) -> Self {
        Self { least: value, most: value }
    }

    pub fn with(self, value: f64) -> Self {
        Self { least: self.least.min(value), most: self.most.max(value) }
    }

    pub fn apply(self, operator: Operator, other: Self) -> Self {
        if matches!(operator, Operator::Over) && (other.least..=other.most).contains(&0.0) {
            return Self::of(f64::NEG_INFINITY).with(f64::INFINITY);
        }
        let result = |a, b| Rounded::new(a, 0.0).apply(operator, Rounded::new(b, 0.0)).value;
        Self::of(result(self.least, other.least))
            .with(result(self.least, other.most))
            .with(result(self.most, other.least))
            .with(result(self.most, other.most))
    }
}

impl Expression {
    fn entries(&self) -> Vec<&Atom> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Entry(atom) => vec![atom],
            Self::Operation(_, operands) => operands.iter().flat_map(Self::entries).collect(),
        }
    }

    /// The conditions that every function in it has a value.
    pub fn requirements(&self) -> Vec<Condition> {
        self.entries().into_iter().map(|atom| Condition::Literal(atom.clone(), true)).collect()
    }

    /// `None` where a table has no entry, or after a division by zero.
    pub fn value(&self, task: &LiftedTask, binding: &Binding) -> Option<f64> {
        self.rounded(task, binding).map(|rounded| rounded.value)
    }

    fn rounded(&self, task: &LiftedTask, binding: &Binding) -> Option<Rounded> {
        match self {
            Self::Number(value) => Some(Rounded::new(*value, 0.0)),
            Self::Entry(atom) => Some(Rounded::new(*task.numbers.get(&atom.ground(binding))?, 0.0)),
            Self::Operation(operator, operands) => {
                let values = operands.iter().map(|operand| operand.rounded(task, binding));
                let result = values.reduce(|left, right| Some(left?.apply(*operator, right?)))?;
                result.filter(|result| result.value.is_finite())
            }
        }
    }

    fn spelled(&self, task: &LiftedTask, binding: &Binding) -> String {
        match self {
            Self::Number(value) => value.to_string(),
            Self::Entry(atom) => {
                task.declarations.atom_name(&atom.ground(binding)).replacen(DEFINED, "", 1)
            }
            Self::Operation(operator, operands) => {
                let operands: Vec<_> = operands.iter().map(|x| x.spelled(task, binding)).collect();
                format!("({} {})", operator.sign(), operands.join(" "))
            }
        }
    }
}

impl Comparison {
    pub(super) fn new(relation: &str, sides: [Expression; 2], positive: bool) -> Self {
        Self { relation: relation.into(), sides, positive }
    }

    /// A side without a value makes both a comparison and its negation false.
    pub fn holds(&self, task: &LiftedTask, binding: &Binding) -> bool {
        let [Some(left), Some(right)] = self.sides.each_ref().map(|x| x.rounded(task, binding))
        else {
            return false;
        };
        let is_close = (left.value - right.value).abs() <= left.error + right.error;
        let sign = match if is_close { Ordering::Equal } else { left.value.total_cmp(&right.value) }
        {
            Ordering::Less => '<',
            Ordering::Equal => '=',
            Ordering::Greater => '>',
        };
        self.relation.contains(sign) == self.positive
    }

    pub fn spelled(&self, task: &LiftedTask, binding: &Binding) -> String {
        let [left, right] = self.sides.each_ref().map(|side| side.spelled(task, binding));
        let text = format!("({} {left} {right})", self.relation);
        if self.positive { text } else { format!("(not {text})") }
    }
}
