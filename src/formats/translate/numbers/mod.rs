//! Numbers that never change: a table that conditions and costs read while grounding.
//!
//! Each function has a predicate that holds where `:init` gives it a value. A comparison needs
//! those atoms, so joins run over the entries of a table, and one without a value is false.

mod cost;
mod value;

pub(super) use cost::Cost;
pub(crate) use cost::{FINEST_DECIMALS, in_coarsest_unit, in_finest_unit};
pub(super) use value::{Comparison, Expression};

use rustc_hash::FxHashMap;

use super::atoms::GroundAtom;
use super::declarations::Predicate;
use super::lifted::{Atom, Condition};
use super::resolve::Resolver;
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::{self, Domain, Effect, Formula, Name, Problem};
use crate::formats::pddl::{Quirk, TOTAL_COST};
use value::Range;

/// Starts the name of a function's predicate.
const DEFINED: &str = "defined ";

#[derive(Clone)]
pub(super) struct Function {
    predicate: Predicate,
    is_numeric: bool,
    /// Whether an action changes it, or `:init` leaves it uncertain.
    varies: bool,
    /// Of its values, if it has any.
    range: Option<Range>,
}

impl<'a> Resolver<'_, 'a> {
    /// Declares the functions, finds those that change, and gives the values of the others.
    pub fn tabulate(&mut self, domain: &Domain, problem: &Problem) -> FxHashMap<GroundAtom, f64> {
        for declared in &domain.functions {
            self.function(declared.name, declared.arity).is_numeric = declared.is_numeric;
        }
        let mut values = Vec::new();
        problem.init.iter().for_each(|fact| collect_values(fact, true, &mut values));
        for &(atom, value, is_certain) in &values {
            let function = self.function(atom.predicate, atom.arguments.len());
            function.varies |= !is_certain;
            function.is_numeric &= value.is_some();
        }
        for leaf in domain.actions.iter().flat_map(|a| a.effects()).flat_map(Effect::leaves) {
            let Effect::Change(change) = leaf else { continue };
            self.function(change.function, 0).varies = true;
            let (quirk, template) = match change.function.text {
                TOTAL_COST if problem.has_costs => continue,
                TOTAL_COST => (
                    Quirk::Costs,
                    "action costs are ignored, since there is no `(:metric minimize (total-cost))`",
                ),
                _ => (Quirk::IgnoredNumbers, "changes of {} are ignored: no condition reads it"),
            };
            self.reporter.warn(quirk, || self.reporter.about(change.function.span, template));
        }
        let mut table = FxHashMap::default();
        for (atom, value, _) in values {
            let function = self.function(atom.predicate, 0);
            let (predicate, false, Some(value)) = (function.predicate, function.varies, value)
            else {
                continue;
            };
            function.range = Some(function.range.unwrap_or(Range::of(value)).with(value));
            let entry = self.applied(predicate, atom).map(|at| table.insert(at.ground(&[]), value));
            let warning = match entry {
                Ok(Some(earlier)) if earlier != value => {
                    self.reporter.about(atom.span, "{} has two values, and the last counts")
                }
                Ok(_) => continue,
                Err(fault) => fault.into_diagnostic().with_help("the value is ignored"),
            };
            self.reporter.warn(Quirk::IgnoredValue, || warning);
        }
        table
    }

    /// The function of this name, which is declared now if it is new.
    fn function(&mut self, name: Name, arity: usize) -> &mut Function {
        let declarations = &mut *self.declarations;
        if !declarations.functions.contains_key(name.text) {
            let defined = format!("{DEFINED}{}", name.text);
            let predicate = declarations.declare_by_use(&defined, arity, self.reporter);
            let function = Function { predicate, is_numeric: true, varies: false, range: None };
            declarations.functions.insert(name.text.into(), function);
        }
        &mut declarations.functions[name.text]
    }

    pub fn comparison(
        &mut self,
        comparison: &syntax::Comparison<'a>,
        positive: bool,
    ) -> Result<Condition> {
        for side in &comparison.sides {
            // The other side of an object fluent is an object, which is no unknown function.
            if let syntax::Expression::Function(atom) = side
                && self
                    .declarations
                    .functions
                    .get(atom.predicate.text)
                    .is_some_and(|f| !f.is_numeric)
            {
                return Err(self.reporter.object_fluent(atom.predicate));
            }
        }
        let [left, right] = &comparison.sides;
        let sides = [self.expression(left)?, self.expression(right)?];
        let mut parts: Vec<_> = sides.iter().flat_map(Expression::requirements).collect();
        let comparison = Comparison::new(comparison.relation.text, sides, positive);
        parts.push(Condition::Comparison(Box::new(comparison)));
        Ok(Condition::Junction(true, parts))
    }

    fn expression(&mut self, expression: &syntax::Expression<'a>) -> Result<Expression> {
        Ok(match expression {
            syntax::Expression::Number(value) => Expression::Number(*value),
            syntax::Expression::Operation(operator, operands) => {
                let operands = operands.iter().map(|operand| self.expression(operand));
                Expression::Operation(*operator, operands.collect::<Result<_>>()?)
            }
            syntax::Expression::Function(atom) if atom.predicate.text == "?duration" => {
                // While it is taken, a duration that names itself finds nothing.
                let duration = self.at_hand.duration.take();
                let duration =
                    duration.ok_or_else(|| self.reporter.changing_number(atom.predicate))?;
                let resolved = self.expression(&duration);
                self.at_hand.duration = Some(duration);
                resolved?
            }
            syntax::Expression::Function(atom) => Expression::Entry(self.entry(atom)?),
        })
    }

    fn entry(&mut self, atom: &syntax::Atom) -> Result<Atom> {
        let (name, functions) = (atom.predicate, &self.declarations.functions);
        match functions.get(name.text) {
            Some(function) if !function.is_numeric => Err(self.reporter.object_fluent(name)),
            Some(function) if !function.varies => self.applied(function.predicate, atom),
            None if !matches!(name.text, "#t" | "total-time") => {
                let known = functions.keys().map(String::as_str);
                Err(Error::Input(self.reporter.unknown("function", name, known)))
            }
            _ => Err(self.reporter.changing_number(name)),
        }
    }

    /// What the expression's values lie in, unless it reads an empty table.
    fn range(&self, expression: &Expression) -> Option<Range> {
        match expression {
            Expression::Number(value) => Some(Range::of(*value)),
            Expression::Entry(entry) => {
                let name = self.declarations.predicate_name(entry.predicate);
                self.declarations.functions[name.strip_prefix(DEFINED)?].range
            }
            Expression::Operation(operator, operands) => {
                let ranges = operands.iter().map(|operand| self.range(operand));
                ranges.reduce(|left, right| Some(left?.apply(*operator, right?)))?
            }
        }
    }

    /// What must have a value for the durative action at hand to have a duration. Durations play
    /// no other part, so one that cannot be settled while grounding needs nothing.
    pub fn duration_requirements(&mut self) -> Vec<Condition> {
        let duration = self.at_hand.duration.clone().and_then(|d| self.expression(&d).ok());
        let is_tabled = |duration: &Expression| self.range(duration).is_some();
        duration.filter(is_tabled).map(|duration| duration.requirements()).unwrap_or_default()
    }
}

/// Lists each function in `fact` with its value, and whether it has that in every world.
fn collect_values<'s, 'a>(
    fact: &'s Formula<'a>,
    is_certain: bool,
    values: &mut Vec<(&'s syntax::Atom<'a>, Option<f64>, bool)>,
) {
    if let Formula::Value(atom, value) = fact {
        values.push((atom, *value, is_certain));
    }
    let is_certain = is_certain && matches!(fact, Formula::And(_));
    fact.parts().iter().for_each(|part| collect_values(part, is_certain, values));
}
