//! The types, objects and predicates of a task, numbered in the order of their declaration.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::atoms::GroundAtom;
use super::lifted::Tuple;
use super::numbers::Function;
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

impl Object {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Predicate {
    pub const EQUALS: Self = Self(0);
    /// Stands for conditions that are no atoms, where a message must name one.
    pub const REMARK: Self = Self(1);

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
    pub functions: Table<Function>,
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
            functions: Table::default(),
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
        this.predicates.insert("a remark".into(), vec![anything]);
        for signature in domain.predicates.iter().flatten() {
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
        // By object: the types that count, and how many of them it has as a constant.
        let mut kinds: Vec<(Vec<usize>, usize)> = Vec::new();
        for (position, Typed { name, types }) in constants.iter().chain(objects).enumerate() {
            if name.text.starts_with(['?', ':']) {
                return Err(reporter.error_about(*name, "expected an object's name, found {}"));
            }
            let (index, known) = self.objects.insert_full(name.text.into(), ());
            kinds.resize(self.objects.len(), Default::default());
            let (own, fixed) = &mut kinds[index];
            let new: Vec<_> = types.iter().map(|name| self.type_name(*name, reporter)).collect();
            if known.is_some() {
                let template = "{} is declared twice";
                reporter.warn(Quirk::RepeatedDeclaration, || reporter.about(name.span, template));
            }
            // Saying less about an object takes nothing from it, and a constant loses no type.
            if !new.iter().all(|&kind| self.includes_any(kind, own)) {
                own.truncate(*fixed);
                own.extend(new);
            }
            if position < constants.len() {
                (self.constant_count, *fixed) = (self.objects.len(), own.len());
            }
        }
        for (index, (own, _)) in kinds.iter().enumerate() {
            own.iter().for_each(|&kind| self.type_names[kind].objects.push(Object::new(index)));
        }
        Ok(())
    }

    /// Whether the type name `outer` is `object`, one of `inner` or above one of them.
    fn includes_any(&self, outer: usize, inner: &[usize]) -> bool {
        outer == ROOT_TYPE || inner.iter().any(|&kind| self.with_subtypes(&[outer]).contains(kind))
    }

    fn with_subtypes(&self, type_names: &[usize]) -> FixedBitSet {
        let mut found = FixedBitSet::with_capacity(self.type_names.len());
        let mut waiting = type_names.to_vec();
        while let Some(index) = waiting.pop() {
            if !found.put(index) {
                waiting.extend(&self.type_names[index].subtypes);
            }
        }
        found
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
        for index in self.with_subtypes(type_names).ones() {
            match index {
                ROOT_TYPE => set.insert_range(..),
                _ => set.extend(self.type_names[index].objects.iter().map(|o| o.index())),
            }
        }
        Members { in_order: set.ones().map(|index| Object(index as u32)).collect(), set }
    }

    pub fn members(&self, kind: Type) -> &[Object] {
        &self.types[kind.0 as usize].in_order
    }

    pub fn overlap(&self, left: Type, right: Type) -> bool {
        let [left, right] = [left, right].map(|kind| &self.types[kind.0 as usize].set);
        std::ptr::eq(left, right) || !left.is_disjoint(right)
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
        let known = self.predicate_names();
        let unknown = || Error::Input(reporter.unknown("predicate", name, known));
        self.find_predicate(name.text).ok_or_else(unknown)
    }

    /// Those that a user may write, apart from equality.
    pub fn predicate_names(&self) -> impl Iterator<Item = &str> {
        self.predicates.keys().skip(1).map(String::as_str).filter(|name| !name.contains(' '))
    }

    /// Declares a predicate that takes any objects.
    pub fn declare_by_use(&mut self, name: &str, arity: usize, reporter: &Reporter) -> Predicate {
        let anything = self.type_of(&[], reporter);
        Predicate(self.predicates.insert_full(name.into(), vec![anything; arity]).0 as u32)
    }

    /// Declares a predicate that holds of the members of the type of its name, if there is one.
    pub fn declare_type_as_predicate(
        &mut self,
        name: Name,
        reporter: &Reporter,
    ) -> Option<Predicate> {
        self.type_names.contains_key(name.text).then(|| {
            let test =
                (self.declare_by_use(name.text, 1, reporter), self.type_of(&[name], reporter));
            self.type_tests.push(test);
            test.0
        })
    }

    /// The head and the objects of an action or an atom as plans spell it.
    pub fn words<'n>(&self, name: &'n str) -> Option<(&'n str, Tuple<Object>)> {
        let mut words = name.strip_prefix('(')?.strip_suffix(')')?.split_whitespace();
        Some((words.next()?, words.map(|word| self.find_object(word)).collect::<Option<_>>()?))
    }

    /// The atom that plans spell this way. Equalities are none.
    pub fn find_atom(&self, name: &str) -> Option<GroundAtom> {
        let (head, objects) = self.words(name)?;
        let predicate = self.find_predicate(head).filter(|&p| p != Predicate::EQUALS)?;
        let fits = self.parameter_types(predicate).len() == objects.len();
        fits.then_some(GroundAtom { predicate, objects })
    }

    pub fn atom_name(&self, atom: &GroundAtom) -> String {
        self.spell(self.predicate_name(atom.predicate), &atom.objects)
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
        let length: usize = arguments.iter().map(|&a| 1 + self.object_name(a).len()).sum();
        let mut name = String::with_capacity(head.len() + length + 2);
        name.extend(["(", head]);
        for &argument in arguments {
            name.extend([" ", self.object_name(argument)]);
        }
        name + ")"
    }
}
