//! Effects, the heads of static laws, and each planner's way to write sensing.

use super::formula::{Form, Grammar};
use super::numeric::CHANGES;
use super::sexpr::Sexpr;
use super::syntax::{Atom, Effect, Name};
use crate::base::error::Result;

impl Grammar<'_> {
    pub(super) fn effect<'a>(&self, item: &Sexpr<'a>) -> Result<Effect<'a>> {
        let (head, rest) = match self.form(item, "an effect in parentheses")? {
            Form::Empty => return Ok(Effect::NOTHING),
            Form::Atom(atom) => return Ok(Effect::Literal(atom, true)),
            Form::Compound(head, rest) => (head, rest),
        };
        let all = || rest.iter().map(|item| self.effect(item)).collect::<Result<Vec<_>>>();
        Ok(match head.text {
            "and" => Effect::And(all()?),
            "not" => Effect::Literal(self.negated_atom(head, rest)?, false),
            "when" => {
                let [condition, effect] = self.operands(head, rest)?;
                Effect::When(self.condition(condition)?, Box::new(self.effect(effect)?))
            }
            "forall" => {
                let [variables, effect] = self.operands(head, rest)?;
                Effect::Forall(self.variables(variables)?, Box::new(self.effect(effect)?))
            }
            "oneof" if rest.is_empty() => {
                return Err(self.reporter.error_about(head, "{} needs at least one outcome"));
            }
            "oneof" => Effect::OneOf(all()?),
            "nondet" => {
                let [effect] = self.operands(head, rest)?;
                Effect::OneOf(vec![self.effect(effect)?, Effect::NOTHING])
            }
            "observes" => self.observations(rest)?,
            "probabilistic" => match self.certain_outcome(head, rest)? {
                Some(effect) => self.effect(effect)?,
                None => Effect::NOTHING,
            },
            word if CHANGES.contains(&word) => self.change(head, rest)?,
            _ => return Err(self.misplaced(head, rest, "an effect")),
        })
    }

    fn negated_atom<'a>(&self, not: Name, rest: &[Sexpr<'a>]) -> Result<Atom<'a>> {
        let [item] = self.operands(not, rest)?;
        match self.form(item, "an atom in parentheses")? {
            Form::Atom(atom) => Ok(atom),
            Form::Compound(_, rest) => {
                self.refuse_object_fluent(rest)?;
                Err(self.expected("an atom", item))
            }
            Form::Empty => Err(self.expected("an atom", item)),
        }
    }

    /// Reads a literal or a conjunction of literals.
    pub(super) fn literals<'a>(
        &self,
        item: &Sexpr<'a>,
        found: &mut Vec<(Atom<'a>, bool)>,
    ) -> Result<()> {
        match self.form(item, "a literal in parentheses")? {
            Form::Atom(atom) => found.push((atom, true)),
            Form::Compound(head, rest) if head.text == "not" => {
                found.push((self.negated_atom(head, rest)?, false));
            }
            Form::Compound(head, rest) if head.text == "and" => {
                rest.iter().try_for_each(|part| self.literals(part, found))?;
            }
            _ => return Err(self.expected("a literal or a conjunction of literals", item)),
        }
        Ok(())
    }

    pub(super) fn observations<'a>(&self, items: &[Sexpr<'a>]) -> Result<Effect<'a>> {
        items.iter().map(|item| self.observation(item)).collect::<Result<_>>().map(Effect::And)
    }

    /// Reads the value of `:observe`, `:observation` or `:sense`.
    fn observation<'a>(&self, item: &Sexpr<'a>) -> Result<Effect<'a>> {
        match item.as_list() {
            // POND gives the chance of a right reading when the atom holds and when it does not.
            // If just one is 1, the sensor always reads the same.
            Some([sensed @ Sexpr::List(..), if_true @ Sexpr::Word(_), if_false]) => {
                let informative = self.is_certain(if_true)? == self.is_certain(if_false)?;
                return if informative { self.observation(sensed) } else { Ok(Effect::NOTHING) };
            }
            Some(items @ [Sexpr::List(..), ..]) => return self.observations(items),
            _ => {}
        }
        let (head, rest) = match self.form(item, "an atom to observe, in parentheses")? {
            Form::Empty => return Ok(Effect::NOTHING),
            Form::Atom(atom) => return Ok(Effect::Observe(atom)),
            Form::Compound(head, rest) => (head, rest),
        };
        match head.text {
            "and" => self.observations(rest),
            "not" => self.negated_atom(head, rest).map(Effect::Observe),
            "forall" => {
                let [variables, body] = self.operands(head, rest)?;
                Ok(Effect::Forall(self.variables(variables)?, Box::new(self.observation(body)?)))
            }
            "probabilistic" => match self.certain_outcome(head, rest)? {
                Some(sensed) => self.observation(sensed),
                None => Ok(Effect::NOTHING),
            },
            "or" | "imply" | "iff" | "exists" | "when" | "oneof" | "=" | "<" | ">" | "<="
            | ">=" => {
                Err(self.reporter.unsupported(head.span, "observations of anything but atoms"))
            }
            _ => Err(self.misplaced(head, rest, "an observation")),
        }
    }
}
