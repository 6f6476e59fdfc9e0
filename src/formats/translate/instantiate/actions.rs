//! The ground actions of a schema: their names, preconditions and costs.

use rustc_hash::FxHashMap;

use super::{Falsehood, Instantiator};
use crate::formats::translate::atoms::Binding;
use crate::formats::translate::budget::{NAMED_SIZE, Refusal, Within};
use crate::formats::translate::declarations::Object;
use crate::formats::translate::join::with_values;
use crate::formats::translate::lifted::{Schema, Tuple};
use crate::formats::translate::numbers::{Cost, in_finest_unit};
use crate::model::theory::{Action, Effect, Formula};

impl Instantiator<'_, '_> {
    /// For each schema, the sorted arguments of those `names` that are well-typed instances of it.
    pub(super) fn kept_instances(&self, names: &[String]) -> Vec<Vec<Tuple<Object>>> {
        let (schemas, declarations) = (&self.task.actions, self.atoms.declarations);
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (index, schema) in schemas.iter().enumerate() {
            by_name.entry(&*schema.name).or_default().push(index);
        }
        let mut instances = vec![Vec::new(); schemas.len()];
        for (head, objects) in names.iter().filter_map(|name| declarations.words(name)) {
            let fits = |&&index: &&usize| {
                let parameters = schemas[index].named();
                objects.len() == parameters.len()
                    && objects.iter().zip(parameters).all(|(o, p)| declarations.is_a(*o, p.kind))
            };
            if let Some(&index) = by_name.get(head).and_then(|found| found.iter().find(fits)) {
                instances[index].push(objects);
            }
        }
        instances.iter_mut().for_each(|objects| objects.sort_unstable());
        instances
    }

    pub(super) fn add_actions(
        &mut self,
        schema: &Schema,
        kept: &[Tuple<Object>],
        actions: &mut Vec<(Action, bool)>,
    ) -> Within<()> {
        let mut instances = self.instances(schema)?;
        instances.extend_from_slice(kept);
        instances.sort();
        instances.dedup();
        let named = schema.named().len();
        let mut binding = vec![None; schema.slots];
        for namesakes in instances.chunk_by(|left, right| left[..named] == right[..named]) {
            let arguments = &namesakes[0][..named];
            let is_kept = kept.binary_search_by(|objects| objects[..].cmp(arguments)).is_ok();
            let mut cases = Tuple::<Action>::new();
            for objects in namesakes.iter().filter(|objects| objects.len() == named + schema.locals)
            {
                let coins = cases.last().map_or(0, |earlier| earlier.coins);
                let must_exist = is_kept && schema.locals == 0;
                cases.extend(with_values(&mut binding, &schema.parameters, objects, |binding| {
                    self.instance(schema, binding, coins, must_exist)
                })?);
            }
            let action = match cases.len() {
                0 if is_kept => blank(self.remark("(a value for each of its :vars)".into())?, 0),
                0 => continue,
                1 => cases.swap_remove(0),
                _ => self.united(cases)?,
            };
            let name = self.atoms.declarations.spell(&schema.name, arguments);
            actions.push((Action { name, ..action }, is_kept));
        }
        Ok(())
    }

    /// The action for one binding, as yet without a name, with its coins numbered from `coins`.
    fn instance(
        &mut self,
        schema: &Schema,
        binding: &mut Binding,
        coins: u32,
        must_exist: bool,
    ) -> Within<Option<Action>> {
        let mut action = blank(Formula::TRUE, coins);
        if schema.ending.is_some() {
            self.start(schema, binding, &mut action)?;
        }
        let mut build = |mode| self.condition(&schema.condition, binding, mode);
        action.precondition =
            if must_exist { Falsehood::explained(build)? } else { build(Falsehood::Folded)? };
        if action.precondition.is_false() && !must_exist {
            return Ok(None);
        }
        self.budget.grow(NAMED_SIZE)?;
        match &schema.ending {
            Some(ending) => self.end(ending, binding, &mut action)?,
            None => self.add_effect(&schema.effect, Formula::TRUE, binding, &mut action)?,
        }
        if let Some(cost) = &schema.cost {
            // An amount may turn out negative or too large, and then no action has a cost.
            let cost = in_finest_unit(self.cost(cost, binding)?);
            self.has_costs &= cost.is_some();
            action.cost = cost.unwrap_or_default();
        }
        Ok(Some(action))
    }

    /// The one action for all values of the `:vars`. As in PDDL 1.2, it is applicable if some
    /// values satisfy the precondition, and has the effects of all that do.
    fn united(&mut self, cases: Tuple<Action>) -> Within<Action> {
        let precondition = Formula::or(cases.iter().map(|case| case.precondition.clone()));
        let mut united = blank(precondition, 0);
        united.observes.clone_from(&cases[0].observes);
        united.cost = 0;
        for case in cases {
            if case.observes != united.observes {
                return Err(Refusal::LocalObservation);
            }
            (united.coins, united.cost) = (case.coins, united.cost.max(case.cost));
            for Effect { condition, literals } in case.effects {
                self.budget.grow(case.precondition.conjuncts().len())?;
                let condition = Formula::and([case.precondition.clone(), condition]);
                united.effects.push(Effect { condition, literals });
            }
        }
        Ok(united)
    }

    fn cost(&mut self, cost: &Cost, binding: &mut Binding) -> Within<f64> {
        let mut total = 0.0;
        match cost {
            Cost::Amount(amount) => total = amount.value(self.task, binding).unwrap_or(0.0),
            Cost::Sum(parts) => {
                for part in parts {
                    total += self.cost(part, binding)?;
                }
            }
            Cost::Dearest(parts) => {
                for part in parts {
                    total = self.cost(part, binding)?.max(total);
                }
            }
            Cost::When(when) => {
                if !self.condition(&when.0, binding, Falsehood::Folded)?.is_false() {
                    total = self.cost(&when.1, binding)?;
                }
            }
            Cost::Forall(all) => self.each_instance(all, binding, |this, binding| {
                this.cost(&all.body, binding).map(|part| total += part)
            })?,
        }
        Ok(total)
    }
}

fn blank(precondition: Formula, coins: u32) -> Action {
    Action {
        name: String::new(),
        cost: 1,
        precondition,
        effects: Vec::new(),
        coins,
        observes: Vec::new(),
        sensed_literals: Vec::new(),
    }
}
