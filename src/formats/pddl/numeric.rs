//! Functions, expressions, comparisons, changes of numbers, and the metric.

use super::Quirk;
use super::formula::Grammar;
use super::sexpr::Sexpr;
use super::syntax::{
    Atom, Change, Comparison, Effect, Expression, Formula, Function, Name, Operator,
};
use crate::base::error::{Error, Result};

pub(crate) const TOTAL_COST: &str = "total-cost";

pub(super) const CHANGES: [&str; 5] = ["increase", "decrease", "assign", "scale-up", "scale-down"];

/// A decimal number or a fraction.
pub(super) fn number(item: &Sexpr) -> Option<f64> {
    let text = item.as_word()?.text;
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let value = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
    value.is_finite().then_some(value)
}

/// The declarations in a `:functions` section. What cannot be read declares nothing.
pub(super) fn functions<'a>(body: &[Sexpr<'a>]) -> Vec<Function<'a>> {
    let mut found: Vec<Function> = Vec::new();
    let mut untyped_from = 0;
    let mut items = body.iter();
    while let Some(item) = items.next() {
        let kind = match item.as_word().and_then(|word| word.text.strip_prefix('-')) {
            Some("") => items.next().and_then(Sexpr::as_word).map_or("", |word| word.text),
            Some(kind) => kind,
            None => {
                found.extend(application(item).map(|(name, parameters)| {
                    let words = parameters.iter().filter_map(Sexpr::as_word);
                    let arity = words.filter(|word| word.text.starts_with('?')).count();
                    Function { name, arity, is_numeric: true }
                }));
                continue;
            }
        };
        let is_numeric = matches!(kind, "number" | "int" | "integer" | "float" | "real");
        found[untyped_from..].iter_mut().for_each(|function| function.is_numeric = is_numeric);
        untyped_from = found.len();
    }
    found
}

/// The name and the arguments of `(f ...)`, or of a bare `f`.
fn application<'s, 'a>(item: &'s Sexpr<'a>) -> Option<(Name<'a>, &'s [Sexpr<'a>])> {
    item.as_form().or(item.as_word().map(|name| (name, &[][..])))
}

impl Grammar<'_> {
    /// Whether an operand of `=` makes it a comparison of values and not of objects.
    pub(super) fn is_value(&self, item: &Sexpr) -> bool {
        item.as_word()
            .is_none_or(|name| name.text == TOTAL_COST || (self.is_function)(name.text, 0))
    }

    /// Refuses an argument that is itself a function.
    pub(super) fn refuse_object_fluent(&self, arguments: &[Sexpr]) -> Result<()> {
        let mut terms = arguments.iter().filter_map(Sexpr::as_form);
        match terms.find(|(name, rest)| (self.is_function)(name.text, rest.len())) {
            Some((name, _)) => Err(self.reporter.object_fluent(name)),
            None => Ok(()),
        }
    }

    fn function<'a>(&self, item: &Sexpr<'a>) -> Result<Atom<'a>> {
        let (predicate, rest) =
            application(item).ok_or_else(|| self.expected("a number or a function", item))?;
        self.refuse_object_fluent(rest)?;
        let word = |item: &Sexpr<'a>| {
            item.as_word().ok_or_else(|| self.expected("an object, a variable or `)`", item))
        };
        let arguments = rest.iter().map(word).collect::<Result<_>>()?;
        Ok(Atom { predicate, arguments, span: item.span() })
    }

    pub(super) fn expression<'a>(&self, item: &Sexpr<'a>) -> Result<Expression<'a>> {
        if let Some(value) = constant(item) {
            return Ok(Expression::Number(value));
        }
        let operation = item.as_form().and_then(|(head, rest)| {
            Some((Operator::ALL.into_iter().find(|o| o.sign() == head.text)?, head, rest))
        });
        let Some((operator, head, rest)) = operation else {
            return self.function(item).map(Expression::Function);
        };
        let mut operands = rest.iter().map(|x| self.expression(x)).collect::<Result<Vec<_>>>()?;
        match (operator, operands.len()) {
            (Operator::Minus, 1) => operands.insert(0, Expression::Number(0.0)),
            (_, 0 | 1) => return Err(self.reporter.error_about(head, "{} needs two operands")),
            _ => {}
        }
        Ok(Expression::Operation(operator, operands))
    }

    pub(super) fn comparison<'a>(
        &self,
        relation: Name<'a>,
        rest: &[Sexpr<'a>],
    ) -> Result<Formula<'a>> {
        let [left, right] = self.operands(relation, rest)?;
        let sides = [self.expression(left)?, self.expression(right)?];
        Ok(Formula::Comparison(Box::new(Comparison { relation, sides })))
    }

    /// `(= (f ...) value)` in `:init`.
    pub(super) fn initial_value<'a>(&self, equals: Name, rest: &[Sexpr<'a>]) -> Formula<'a> {
        let value = self.operands(equals, rest).and_then(|[function, value]| {
            Ok(Formula::Value(self.function(function)?, constant(value)))
        });
        value.unwrap_or_else(|fault| {
            let warning = || fault.into_diagnostic().with_help("the value is ignored");
            self.reporter.warn(Quirk::IgnoredValue, warning);
            Formula::TRUE
        })
    }

    pub(super) fn change<'a>(&self, operation: Name<'a>, rest: &[Sexpr<'a>]) -> Result<Effect<'a>> {
        let Some((target, function)) =
            rest.first().and_then(|item| Some((item, application(item)?.0)))
        else {
            return Err(self.reporter.error_about(operation, "expected a function after {}"));
        };
        if target.as_word().is_some() && function.text != TOTAL_COST {
            return Err(self.reporter.changing_number(function));
        }
        let amount = self.operands(operation, rest).and_then(|[_, amount]| self.expression(amount));
        let amount = amount.map_err(Error::into_diagnostic);
        Ok(Effect::Change(Box::new(Change { operation, function, amount })))
    }

    /// Whether the metric is to minimise `total-cost`. Any other is ignored.
    pub(super) fn is_least_cost(&self, key: Name, body: &[Sexpr]) -> bool {
        let is_least_cost = matches!(body, [Sexpr::Word(way), what]
            if way.text == "minimize" && application(what).is_some_and(|(name, _)| name.text == TOTAL_COST));
        if !is_least_cost {
            let warning = "a metric other than `minimize (total-cost)` is ignored";
            self.reporter.warn(Quirk::Costs, || self.reporter.at(key.span, warning));
        }
        is_least_cost
    }
}

/// A number, perhaps in parentheses.
fn constant(item: &Sexpr) -> Option<f64> {
    match item.as_list() {
        Some([only]) => number(only),
        _ => number(item),
    }
}
