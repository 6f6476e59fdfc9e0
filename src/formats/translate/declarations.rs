//! The types, objects and predicates of a task, numbered in the order of their declaration.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::{Domain, Name, Problem, Signature, Typed};
use crate::formats::pddl::{Quirk, Reporter};

type Table<V> = IndexMap<String, V, FxBuildHasher>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Object(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Predicate(u32);

/// A set of objects that variables range over: a type with its subtypes, or an `either`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Type(u32);

/// The index of `object` among the type names.
const ROOT_TYPE: usize = 0;

impl Predicate {
    pub const EQUALS: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the declaration of a type name says.
#[derive(Clone, Default)]
struct TypeName {
    subtypes: Vec<usize>,
    objects: Vec<Object>,
}

#[derive(Clone)]
struct Members {
    in_order: Vec<Object>,
    set: FixedBitSet,
}

#[derive(Clone)]
pub(super) struct Declarations {
    type_names: Table<TypeName>,
    /// Keyed by the type names that are united. Filled as they are used.
    types: IndexMap<Vec<usize>, Members, FxBuildHasher>,
    objects: Table<()>,
    constant_count: usize,
    /// The type of each parameter.
    predicates: Table<Vec<Type>>,
    /// Predicates that hold of exactly the members of a type, at all times.
    type_tests: Vec<(Predicate, Type)>,
    pub uses_equality: bool,
}

impl Declarations {
    pub fn of(domain: &Domain, problem: &Problem, reporter: &Reporter) -> Result<Self> {
        let mut this = Self {
            type_names: Table::from_iter([("object".into(), TypeName::default())]),
            types: IndexMap::default(),
            objects: Table::default(),
            constant_count: 0,
            predicates: Table::default(),
            type_tests: Vec::new(),
            uses_equality: false,
        };
        for Typed { name, types } in &domain.types {
            let subtype = this.declare_type(name.text);
            for supertype in types {
                let supertype = this.declare_type(supertype.text);
                this.type_names[supertype].subtypes.push(subtype);
            }
        }
        this.declare_objects(&domain.constants, &problem.objects, reporter)?;
        let anything = this.type_of(&[], reporter);
        this.predicates.insert("=".into(), vec![anything; 2]);
        for signature in &domain.predicates {
            if !this.declare_predicate(signature, reporter)? {
                let warning = || reporter.about(signature.name.span, "{} is declared twice");
                reporter.warn(Quirk::RepeatedDeclaration, warning);
            }
        }
        for derived in &domain.derived {
            this.declare_predicate(&derived.head, reporter)?;
        }
        Ok(this)
    }

    fn declare_type(&mut self, name: &str) -> usize {
        let entry = self.type_names.entry(name.into());
        let index = entry.index();
        entry.or_default();
        index
    }

    /// Looks up a type name. One that `:types` leaves out is declared by its use.
    fn type_name(&mut self, name: Name, reporter: &Reporter) -> usize {
        self.type_names.get_index_of(name.text).unwrap_or_else(|| {
            let known = self.type_names.keys().map(String::as_str);
            reporter.warn(Quirk::UndeclaredType, || reporter.unknown("type", name, known));
            self.declare_type(name.text)
        })
    }

    fn declare_objects(
        &mut self,
        constants: &[Typed],
        objects: &[Typed],
        reporter: &Reporter,
    ) -> Result<()> {
        let mut last_declaration = FxHashMap::default();
        for (position, typed) in constants.iter().chain(objects).enumerate() {
            let name = typed.name;
            if name.text.starts_with(['?', ':']) {
                return Err(reporter.error_about(name, "expected an object's name, found {}"));
            }
            self.objects.insert(name.text.into(), ());
            if position < constants.len() {
                self.constant_count = self.objects.len();
            }
            if last_declaration.insert(name.text, typed).is_some() {
                let template = "{} is declared twice, and the last declaration counts";
                reporter.warn(Quirk::RepeatedDeclaration, || reporter.about(name.span, template));
            }
        }
        for index in 0..self.objects.len() {
            let typed = last_declaration[self.object_name(Object(index as u32))];
            for name in &typed.types {
                let kind = self.type_name(*name, reporter);
                self.type_names[kind].objects.push(Object(index as u32));
            }
        }
        Ok(())
    }

    /// Returns whether the predicate is new.
    fn declare_predicate(&mut self, signature: &Signature, reporter: &Reporter) -> Result<bool> {
        let Signature { name, parameters } = signature;
        match self.predicates.get(name.text) {
            Some(known) if known.len() == parameters.len() => Ok(false),
            Some(_) => Err(reporter
                .error_about(*name, "{} is already declared with another number of parameters")),
            None => {
                let types = parameters.iter().map(|p| self.type_of(&p.types, reporter)).collect();
                self.predicates.insert(name.text.into(), types);
                Ok(true)
            }
        }
    }

    /// The objects that have any of these types.
    pub fn type_of(&mut self, names: &[Name], reporter: &Reporter) -> Type {
        let mut united: Vec<_> = names.iter().map(|name| self.type_name(*name, reporter)).collect();
        if united.is_empty() {
            united.push(ROOT_TYPE);
        }
        let index = self.types.get_index_of(&united).unwrap_or_else(|| {
            let members = self.members_of_any(&united);
            self.types.insert_full(united, members).0
        });
        Type(index as u32)
    }

    fn members_of_any(&self, type_names: &[usize]) -> Members {
        let mut set = FixedBitSet::with_capacity(self.objects.len());
        let mut visited = FixedBitSet::with_capacity(self.type_names.len());
        let mut waiting = type_names.to_vec();
        while let Some(index) = waiting.pop() {
            if index == ROOT_TYPE {
                set.insert_range(..);
            } else if !visited.put(index) {
                let TypeName { subtypes, objects } = &self.type_names[index];
                set.extend(objects.iter().map(|object| object.0 as usize));
                waiting.extend(subtypes);
            }
        }
        Members { in_order: set.ones().map(|index| Object(index as u32)).collect(), set }
    }

    pub fn members(&self, kind: Type) -> &[Object] {
        &self.types[kind.0 as usize].in_order
    }

    pub fn is_a(&self, object: Object, kind: Type) -> bool {
        self.types[kind.0 as usize].set.contains(object.0 as usize)
    }

    /// The predicate that holds of the members of `kind`, unless every object is one.
    pub fn type_test(&mut self, kind: Type) -> Option<Predicate> {
        if self.members(kind).len() == self.objects.len() {
            return None;
        }
        // No word of PDDL has a space in it, so this name is free.
        let name = format!("of type-{}", kind.0);
        let (index, known) = self.predicates.insert_full(name, vec![kind]);
        self.type_tests.extend(known.is_none().then_some((Predicate(index as u32), kind)));
        Some(Predicate(index as u32))
    }

    /// The atoms of equality and of the type tests that hold.
    pub fn built_in_facts(&self) -> impl Iterator<Item = (Predicate, Vec<Object>)> + '_ {
        let compared = if self.uses_equality { self.objects.len() as u32 } else { 0 };
        let equalities = (0..compared).map(|index| (Predicate::EQUALS, vec![Object(index); 2]));
        equalities.chain(self.type_tests.iter().flat_map(|&(test, kind)| {
            self.members(kind).iter().map(move |&object| (test, vec![object]))
        }))
    }

    pub fn find_object(&self, name: &str) -> Option<Object> {
        self.objects.get_index_of(name).map(|index| Object(index as u32))
    }

    pub fn object(&self, name: Name, reporter: &Reporter) -> Result<Object> {
        let known = self.objects.keys().map(String::as_str);
        let unknown = || Error::Input(reporter.unknown("object", name, known));
        self.find_object(name.text).ok_or_else(unknown)
    }

    pub fn is_constant(&self, object: Object) -> bool {
        (object.0 as usize) < self.constant_count
    }

    fn object_name(&self, object: Object) -> &str {
        self.objects.get_index(object.0 as usize).map_or("", |(name, _)| name)
    }

    pub fn find_predicate(&self, name: &str) -> Option<Predicate> {
        self.predicates.get_index_of(name).map(|index| Predicate(index as u32))
    }

    pub fn predicate(&self, name: Name, reporter: &Reporter) -> Result<Predicate> {
        let known = self.predicates.keys().skip(1).map(String::as_str);
        let unknown = || Error::Input(reporter.unknown("predicate", name, known));
        self.find_predicate(name.text).ok_or_else(unknown)
    }

    pub fn predicate_count(&self) -> usize {
        self.predicates.len()
    }

    pub fn predicate_name(&self, predicate: Predicate) -> &str {
        self.predicates.get_index(predicate.index()).map_or("", |(name, _)| name)
    }

    pub fn parameter_types(&self, predicate: Predicate) -> &[Type] {
        &self.predicates[predicate.index()]
    }

    /// An atom or an action as plans spell it.
    pub fn spell(&self, head: &str, arguments: &[Object]) -> String {
        let mut name = format!("({head}");
        for &argument in arguments {
            name.extend([" ", self.object_name(argument)]);
        }
        name + ")"
    }
}
