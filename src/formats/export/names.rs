//! The predicates, objects and types of the exported task.
//!
//! A name stays as it is unless PDDL parsers would refuse it. Objects that ever share an argument
//! position get one type, which keeps other planners from grounding every combination.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::theory::Theory;

const KEYWORDS: [&str; 22] = [
    "and",
    "or",
    "not",
    "imply",
    "iff",
    "exists",
    "forall",
    "when",
    "oneof",
    "unknown",
    "nondet",
    "either",
    "define",
    "domain",
    "problem",
    "object",
    "increase",
    "decrease",
    "probabilistic",
    "observes",
    "uncertain",
    "invariant",
];

/// The head and the arguments of `(dunk p1 (left t1))`.
pub(super) fn words(name: &str) -> (&str, Vec<&str>) {
    let mut depth = 0;
    let mut parts = name[1..name.len() - 1].split(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ' ' && depth == 0
    });
    (parts.next().unwrap_or_default(), parts.collect())
}

/// A fluent or an action: indices into its kind's heads and into the objects.
pub(super) struct Ground {
    pub head: usize,
    pub arguments: Vec<usize>,
}

pub(super) struct Names {
    pub fluents: Vec<Ground>,
    pub actions: Vec<Ground>,
    pub predicates: Vec<String>,
    pub schemas: Vec<String>,
    pub objects: Vec<String>,
    /// Each object's type.
    pub types: Vec<String>,
    /// One line for each name that had to change.
    pub notes: Vec<String>,
    taken: FxHashSet<String>,
}

type Heads<'a> = IndexSet<(&'a str, usize), FxBuildHasher>;

impl Names {
    pub fn new(theory: &Theory) -> Self {
        let [mut predicates, mut schemas, mut objects] = std::array::from_fn(|_| Heads::default());
        let fluents = theory.fluents.iter().map(|n| ground(n, &mut predicates, &mut objects));
        let fluents = fluents.collect();
        let actions = theory.actions.iter().map(|a| ground(&a.name, &mut schemas, &mut objects));
        let actions = actions.collect();
        let given = predicates.iter().chain(&schemas).chain(&objects).map(|&(word, _)| word);
        let mut names = Self {
            fluents,
            actions,
            predicates: Vec::new(),
            schemas: Vec::new(),
            objects: Vec::new(),
            types: Vec::new(),
            notes: Vec::new(),
            taken: given.chain(KEYWORDS).map(String::from).collect(),
        };
        names.predicates = names.legal(&predicates);
        names.schemas = names.legal(&schemas);
        names.objects = names.legal(&objects);
        names.types = names.infer_types();
        names
    }

    /// A legal name that looks like `wish` and that nothing else has.
    pub fn fresh(&mut self, wish: &str) -> String {
        let pieces: Vec<_> = wish.split(|c| !is_legal(c)).filter(|p| !p.is_empty()).collect();
        let mut stem = pieces.join("-");
        if !stem.starts_with(|c: char| c.is_ascii_lowercase()) {
            stem.insert(0, 'n');
        }
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            name = format!("{stem}-{}", self.taken.len() + name.len());
            stem.clone_from(&name);
        }
        name
    }

    /// As [`fresh`](Self::fresh), with a note on what the name stands for.
    pub fn rename(&mut self, original: &str) -> String {
        let name = self.fresh(original);
        self.notes.push(format!("{name} stands for {}", original.escape_debug()));
        name
    }

    /// Of the heads that differ only in their arity, the first keeps its name.
    fn legal(&mut self, heads: &Heads) -> Vec<String> {
        let mut seen = FxHashSet::default();
        let name = |&(word, _): &(&str, usize)| {
            let is_name = word.starts_with(|c: char| c.is_ascii_lowercase())
                && word.chars().all(is_legal)
                && !KEYWORDS.contains(&word);
            if is_name && seen.insert(word.to_owned()) { word.into() } else { self.rename(word) }
        };
        heads.iter().map(name).collect()
    }

    fn infer_types(&mut self) -> Vec<String> {
        let mut together = UnionFind::new(self.objects.len());
        for kind in [&self.fluents, &self.actions] {
            let mut first_in_position = FxHashMap::default();
            for Ground { head, arguments } in kind {
                for (position, &object) in arguments.iter().enumerate() {
                    together.union(
                        *first_in_position.entry((head, position)).or_insert(object),
                        object,
                    );
                }
            }
        }
        let mut types = IndexMap::<usize, String, FxBuildHasher>::default();
        let type_of = |class| {
            let wish = format!("type{}", types.len() + 1);
            types.entry(class).or_insert_with(|| self.fresh(&wish)).clone()
        };
        together.into_labeling().into_iter().map(type_of).collect()
    }

    /// `?x1 - type1 ?x2 - type2`, for the positions that these objects are in.
    pub fn parameters(&self, arguments: &[usize]) -> Vec<String> {
        let typed = |(position, &object): (usize, &usize)| {
            format!("{} - {}", variable(position), self.types[object])
        };
        arguments.iter().enumerate().map(typed).collect()
    }
}

pub(super) fn variable(position: usize) -> String {
    format!("?x{}", position + 1)
}

fn is_legal(character: char) -> bool {
    character.is_ascii_lowercase() || character.is_ascii_digit() || matches!(character, '-' | '_')
}

fn ground<'a>(name: &'a str, heads: &mut Heads<'a>, objects: &mut Heads<'a>) -> Ground {
    let (head, arguments) = words(name);
    Ground {
        head: heads.insert_full((head, arguments.len())).0,
        arguments: arguments.into_iter().map(|word| objects.insert_full((word, 0)).0).collect(),
    }
}
