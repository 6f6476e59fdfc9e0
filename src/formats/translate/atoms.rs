//! The ground atoms met so far, numbered, and indexed for joins.
//!
//! Until `prune` renumbers them, an atom's number serves as its [`Fluent`].

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::declarations::{Declarations, Object, Predicate};
use super::lifted::{Atom, Term, Tuple, Variable};
use crate::model::theory::{Fluent, Literal};

/// The value of each variable of a schema, by slot.
pub(super) type Binding = [Option<Object>];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct GroundAtom {
    pub predicate: Predicate,
    pub objects: Tuple<Object>,
}

impl Term {
    pub fn value(self, binding: &Binding) -> Option<Object> {
        match self {
            Self::Object(object) => Some(object),
            Self::Variable(variable) => binding[variable.slot as usize],
        }
    }
}

impl Atom {
    /// The instance under a binding of all the atom's variables.
    pub fn ground(&self, binding: &Binding) -> GroundAtom {
        let objects = self.terms.iter().filter_map(|term| term.value(binding)).collect();
        GroundAtom { predicate: self.predicate, objects }
    }

    /// Binds variables so that the arguments are `objects`. A failure may leave some bound.
    #[inline]
    pub fn unify(&self, objects: &[Object], binding: &mut Binding, types: &Declarations) -> bool {
        self.terms.iter().zip(objects).all(|(&term, &object)| match term {
            Term::Object(own) => own == object,
            Term::Variable(Variable { slot, kind }) => {
                *binding[slot as usize].get_or_insert(object) == object && types.is_a(object, kind)
            }
        })
    }
}

pub(super) struct Atoms<'d> {
    pub declarations: &'d Declarations,
    numbered: IndexSet<GroundAtom, FxBuildHasher>,
    /// Joins see the atoms that are numbered below this.
    published: usize,
    by_predicate: Vec<Vec<Fluent>>,
    by_argument: FxHashMap<(Predicate, usize, Object), Tuple<Fluent>>,
    /// The names of the atoms of [`Predicate::REMARK`], by argument.
    remarks: IndexSet<String, FxBuildHasher>,
}

impl<'d> Atoms<'d> {
    pub fn new(declarations: &'d Declarations) -> Self {
        Self {
            declarations,
            numbered: IndexSet::default(),
            published: 0,
            by_predicate: vec![Vec::new(); declarations.predicate_count()],
            by_argument: FxHashMap::default(),
            remarks: IndexSet::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.numbered.len()
    }

    pub fn add(&mut self, atom: GroundAtom) -> Fluent {
        Fluent::new(self.numbered.insert_full(atom).0)
    }

    /// An atom that is never true, and whose name tells a user which condition fails.
    pub fn add_remark(&mut self, name: String) -> Fluent {
        let number = Object::new(self.remarks.insert_full(name).0);
        self.add(GroundAtom { predicate: Predicate::REMARK, objects: Tuple::from_iter([number]) })
    }

    pub fn find(&self, atom: &GroundAtom) -> Option<Fluent> {
        self.numbered.get_index_of(atom).map(Fluent::new)
    }

    pub fn get(&self, fluent: Fluent) -> &GroundAtom {
        &self.numbered[fluent.index()]
    }

    pub fn name(&self, fluent: Fluent) -> String {
        match self.get(fluent) {
            GroundAtom { predicate: Predicate::REMARK, objects } => {
                self.remarks[objects[0].index()].clone()
            }
            atom => self.declarations.atom_name(atom),
        }
    }

    pub fn literal_name(&self, literal: Literal) -> String {
        let name = self.name(literal.fluent());
        if literal.is_positive() { name } else { format!("(not {name})") }
    }

    /// Shows joins the oldest atom that they do not see yet, and returns it.
    pub fn publish_next(&mut self) -> Option<Fluent> {
        let GroundAtom { predicate, objects } = self.numbered.get_index(self.published)?;
        let fluent = Fluent::new(self.published);
        self.published += 1;
        self.by_predicate[predicate.index()].push(fluent);
        // An atom with one argument is either looked up or listed by its predicate.
        if objects.len() > 1 {
            for (position, &object) in objects.iter().enumerate() {
                self.by_argument.entry((*predicate, position, object)).or_default().push(fluent);
            }
        }
        Some(fluent)
    }

    pub fn is_published(&self, atom: &GroundAtom) -> bool {
        self.find(atom).is_some_and(|fluent| fluent.index() < self.published)
    }

    /// A short list that has every published instance of an atom with a variable still unbound.
    pub fn candidates(&self, atom: &Atom, binding: &Binding) -> &[Fluent] {
        let with_argument = |(position, term): (usize, &Term)| {
            let key = (atom.predicate, position, term.value(binding)?);
            Some(self.by_argument.get(&key).map_or(&[][..], |fluents| fluents))
        };
        let lists = atom.terms.iter().enumerate().filter_map(with_argument);
        lists.min_by_key(|list| list.len()).unwrap_or(&self.by_predicate[atom.predicate.index()])
    }
}
