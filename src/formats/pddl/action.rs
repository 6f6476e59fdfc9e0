//! Actions, sensors and static laws: the sections that consist of `:key value` pairs.

use super::Quirk;
use super::formula::Grammar;
use super::sexpr::Sexpr;
use super::syntax::{Action, Effect, Formula, Name, StaticLaw};
use crate::base::error::Result;

/// The spellings of each part.
const PARAMETERS: &[&str] = &[":parameters"];
const LOCALS: &[&str] = &[":vars"];
const PRECONDITION: &[&str] = &[":precondition", ":condition"];
const EFFECT: &[&str] = &[":effect"];
const OBSERVATION: &[&str] = &[":observe", ":observation", ":sense"];
const DURATION: &[&str] = &[":duration"];

impl Grammar<'_> {
    /// Reads `:key value` pairs in any order, and gives the values for each of `keys`. Only an
    /// observation can have more than one.
    fn parts<'s, 'a, const N: usize>(
        &self,
        mut body: &'s [Sexpr<'a>],
        keys: [&[&str]; N],
    ) -> Result<[&'s [Sexpr<'a>]; N]> {
        let mut values: [&[Sexpr]; N] = [&[]; N];
        while let [first, rest @ ..] = body {
            let key = first.as_word().ok_or_else(|| self.expected("a `:keyword` or `)`", first))?;
            let slot = keys.iter().position(|spellings| spellings.contains(&key.text));
            let slot = slot.ok_or_else(|| self.unknown_key("keyword", key, &keys.concat()))?;
            if rest.is_empty() {
                return Err(self.reporter.error_about(key, "expected a list after {}"));
            }
            if !values[slot].is_empty() {
                return Err(self.reporter.error_about(key, "{} is given twice"));
            }
            let lists = rest.iter().take_while(|item| item.as_list().is_some()).count();
            (values[slot], body) =
                rest.split_at(if keys[slot] == OBSERVATION { lists.max(1) } else { 1 });
        }
        Ok(values)
    }

    pub(super) fn action<'a>(&self, key: Name, body: &[Sexpr<'a>]) -> Result<Action<'a>> {
        let (name, body) = match body {
            [Sexpr::Word(name), body @ ..] if !name.text.starts_with([':', '?']) => (*name, body),
            _ => return Err(self.reporter.error_about(key, "expected a name after {}")),
        };
        let [parameters, locals, precondition, effect, observed, duration] =
            self.parts(body, [PARAMETERS, LOCALS, PRECONDITION, EFFECT, OBSERVATION, DURATION])?;
        let variables = |items: &[Sexpr<'a>]| match items {
            [item] => self.variables(item),
            _ => Ok(Vec::new()),
        };
        let mut action = Action {
            name,
            parameters: variables(parameters)?,
            locals: variables(locals)?,
            precondition: Formula::TRUE,
            effect: Effect::NOTHING,
            ending: None,
        };
        if key.text == ":durative-action" || !duration.is_empty() {
            let warning = "durative actions are read as instantaneous, one after another";
            self.reporter.warn(Quirk::Durative, || self.reporter.at(key.span, warning));
            self.durative(&mut action, [duration, precondition, effect].map(<[_]>::first))?;
        } else {
            if let [item] = precondition {
                action.precondition = self.condition(item)?;
            }
            if let [item] = effect {
                action.effect = self.effect(item)?;
            }
        }
        let last = action.ending.as_mut().map_or(&mut action.effect, |ending| &mut ending.effect);
        let changes = std::mem::replace(last, Effect::NOTHING);
        *last = Effect::And(vec![changes, self.observations(observed)?]);
        self.warn_if_idle(&action);
        Ok(action)
    }

    fn warn_if_idle(&self, action: &Action) {
        if action.effects().all(|effect| effect.leaves().is_empty()) {
            let template = "the action {} neither observes nor changes anything";
            let help = "a sensor says what it senses with `:observe`";
            let warning = || self.reporter.about(action.name.span, template).with_help(help);
            self.reporter.warn_each(Quirk::IdleAction, warning);
        }
    }

    pub(super) fn static_law<'a>(&self, key: Name, body: &[Sexpr<'a>]) -> Result<StaticLaw<'a>> {
        // A law may carry a name for the reader, as an action does.
        let body = match body {
            [Sexpr::Word(name), body @ ..] if !name.text.starts_with(':') => body,
            _ => body,
        };
        let [parameters, condition, then] =
            self.parts(body, [PARAMETERS, &[":if"], &[":then"]])?.map(<[_]>::first);
        let then = then.ok_or_else(|| self.reporter.error_about(key, "this {} has no `:then`"))?;
        let mut heads = Vec::new();
        self.literals(then, &mut heads)?;
        Ok(StaticLaw {
            span: key.span,
            parameters: parameters.map_or(Ok(Vec::new()), |item| self.variables(item))?,
            body: condition.map_or(Ok(Formula::TRUE), |item| self.condition(item))?,
            heads,
        })
    }
}
