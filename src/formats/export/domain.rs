//! The domain: one schema for all ground actions of a name, so that plans keep their arguments.
//!
//! Each action's parts are spelled with parameters in place of its arguments. A part that all the
//! actions share is written once. Any other is guarded, by equalities if one action has it and
//! otherwise by a new static predicate that lists the actions.

use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::names::{Ground, Names, variable};
use super::text::{Change, Speller, conjunction, effects};
use crate::base::error::Result;
use crate::formats::writer::{Dialect, Document, Schema, block, form};
use crate::model::theory::Theory;

type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

pub(super) struct Domain<'a> {
    theory: &'a Theory,
    dialect: Dialect,
    pub names: Names,
    guard_predicates: Vec<String>,
    /// The guards' atoms that hold.
    pub guard_facts: Vec<String>,
    pub has_choices: bool,
    schemas: Vec<Schema>,
}

/// Ground actions that share a schema: their indices, each with the arguments that it keeps.
type Instances = Vec<(usize, Vec<usize>)>;

impl<'a> Domain<'a> {
    pub fn new(theory: &'a Theory, dialect: Dialect) -> Result<Self> {
        let names = Names::new(theory);
        let mut by_name = vec![Instances::new(); names.schemas.len()];
        for (index, Ground { head, arguments }) in names.actions.iter().enumerate() {
            by_name[*head].push((index, arguments.clone()));
        }
        let (guard_predicates, guard_facts, schemas) = Default::default();
        let mut domain = Self {
            theory,
            dialect,
            names,
            guard_predicates,
            guard_facts,
            has_choices: false,
            schemas,
        };
        for (head, instances) in by_name.into_iter().enumerate() {
            if domain.observed(&instances).is_some() {
                domain.add_schema(&domain.names.schemas[head].clone(), &instances)?;
                continue;
            }
            // An observation cannot be guarded, so here the arguments move into the name.
            for (index, _) in instances {
                let name = domain.names.rename(&theory.actions[index].name);
                domain.add_schema(&name, &vec![(index, Vec::new())])?;
            }
        }
        Ok(domain)
    }

    /// The atoms that the schema observes, if one spelling fits all its actions.
    fn observed(&self, instances: &Instances) -> Option<Vec<String>> {
        let observes = |index: usize| &self.theory.actions[index].observes;
        let first = observes(instances[0].0);
        let atom = |k: usize| {
            let of = |index: usize| &self.names.fluents[observes(index)[k].index()];
            let Ground { head, arguments } = of(instances[0].0);
            let term = |(place, &object): (usize, &usize)| {
                let is_always = |position: &usize| {
                    instances.iter().all(|(i, own)| of(*i).arguments[place] == own[*position])
                };
                let is_constant = instances.iter().all(|(i, _)| of(*i).arguments[place] == object);
                let parameter = (0..instances[0].1.len()).find(is_always).map(variable);
                parameter.or_else(|| is_constant.then(|| self.names.objects[object].clone()))
            };
            instances.iter().all(|(index, _)| of(*index).head == *head).then_some(())?;
            let terms = arguments.iter().enumerate().map(term).collect::<Option<Vec<_>>>()?;
            Some(form(&self.names.predicates[*head], terms))
        };
        instances.iter().all(|(index, _)| observes(*index).len() == first.len()).then_some(())?;
        (0..first.len()).map(atom).collect()
    }

    fn add_schema(&mut self, name: &str, instances: &Instances) -> Result<()> {
        let (mut conditions, mut changes) = (Map::default(), Map::default());
        for (member, (index, arguments)) in instances.iter().enumerate() {
            let action = &self.theory.actions[*index];
            let speller = Speller { names: &self.names, arguments };
            note(&mut conditions, speller.conjuncts(&action.precondition), member);
            note(&mut changes, speller.changes(&action.effects, self.dialect)?, member);
        }
        self.has_choices |= changes.keys().any(|(change, _)| matches!(change, Change::OneOf(_)));
        let mut guards = Map::default();
        for members in conditions.values().chain(changes.values()) {
            guards.entry(members).or_insert_with(|| match members.len() == instances.len() {
                true => Vec::new(),
                false => self.guard(&format!("{name}-case"), instances, members),
            });
        }
        let mut precondition = self.existence(name, instances);
        precondition.extend(conditions.iter().map(|((part, _), members)| {
            match &guards[members][..] {
                [] => part.clone(),
                guard => form("imply", [&conjunction(guard), part]),
            }
        }));
        let effects = effects(
            changes.iter().map(|((change, _), members)| (change, &guards[members][..])).collect(),
        );
        let all = |parts: Vec<_>| (!parts.is_empty()).then(|| block("and", parts, 6));
        self.schemas.push(Schema {
            name: name.into(),
            parameters: self.names.parameters(&instances[0].1),
            precondition: all(precondition),
            effect: all(effects),
            observes: self.observed(instances).unwrap_or_default(),
        });
        Ok(())
    }

    /// The conditions that leave only the theory's own actions of all that the types allow.
    fn existence(&mut self, name: &str, instances: &Instances) -> Vec<String> {
        let types = &self.names.types;
        let choices = |&object: &usize| types.iter().filter(|&t| *t == types[object]).count();
        match instances[0].1.iter().map(choices).fold(1, usize::saturating_mul) == instances.len() {
            true => Vec::new(),
            false => {
                self.guard(&format!("can-{name}"), instances, &Vec::from_iter(0..instances.len()))
            }
        }
    }

    /// Conditions on the parameters that hold for exactly the given members of `instances`.
    fn guard(&mut self, wish: &str, instances: &Instances, members: &[usize]) -> Vec<String> {
        let arguments = &instances[members[0]].1;
        if members.len() == 1 {
            let equal = |(position, &object): (usize, &usize)| {
                form("=", [&variable(position), &self.names.objects[object]])
            };
            return arguments.iter().enumerate().map(equal).collect();
        }
        let predicate = self.names.fresh(wish);
        self.guard_predicates.push(form(&predicate, self.names.parameters(arguments)));
        for &member in members {
            let objects = instances[member].1.iter().map(|&object| &self.names.objects[object]);
            self.guard_facts.push(form(&predicate, objects));
        }
        vec![form(&predicate, (0..arguments.len()).map(variable))]
    }

    /// The domain's sections.
    pub fn into_document(self) -> Document {
        let names = &self.names;
        let mut by_type = Map::<_, Vec<_>>::default();
        for (object, kind) in std::iter::zip(&names.objects, &names.types) {
            by_type.entry(kind.clone()).or_default().push(&object[..]);
        }
        let typed = by_type.iter().map(|(kind, objects)| format!("{} - {kind}", objects.join(" ")));
        let mut seen = IndexSet::new();
        let firsts = names.fluents.iter().filter(|fluent| seen.insert(fluent.head));
        let predicates =
            firsts.map(|f| form(&names.predicates[f.head], names.parameters(&f.arguments)));
        Document {
            is_adl: true,
            constants: typed.collect(),
            types: by_type.into_keys().collect(),
            predicates: predicates.chain(self.guard_predicates).collect(),
            schemas: self.schemas,
            ..Document::default()
        }
    }
}

/// Records that the action numbered `member` has these parts. A part that it has twice is kept
/// twice, since two equal choices of nature are still independent.
fn note<T: Hash + Eq + Clone>(
    owners: &mut Map<(T, usize), Vec<usize>>,
    parts: Vec<T>,
    member: usize,
) {
    let mut copies = Map::<T, usize>::default();
    for part in parts {
        let copy = *copies.entry(part.clone()).and_modify(|copy| *copy += 1).or_default();
        owners.entry((part, copy)).or_default().push(member);
    }
}
