//! A generated problem, and its text in the spelling of Conformant-FF or POND.

/// A lifted domain and the name that it declares.
pub(super) struct Domain {
    pub name: &'static str,
    pub text: String,
}

/// The domain in `NAME.pddl` of this folder.
macro_rules! domain {
    ($name:literal) => {
        super::problem::Domain { name: $name, text: include_str!(concat!($name, ".pddl")).into() }
    };
}
pub(super) use domain;

/// No one spelling of `:init` suits both planners.
#[derive(Clone, Copy)]
pub(super) enum Spelling {
    /// A flat list in which `unknown` declares every uncertain atom.
    ConformantFf,
    /// One conjunction, which has no `unknown`.
    Pond,
}

pub(super) struct Problem {
    pub domain: Domain,
    spelling: Spelling,
    objects: Vec<String>,
    pub init: Vec<String>,
    pub goal: Vec<String>,
}

impl Problem {
    pub fn new(domain: Domain, spelling: Spelling) -> Self {
        Self { domain, spelling, objects: Vec::new(), init: Vec::new(), goal: Vec::new() }
    }

    /// Declares `count` objects of a type, named after its initial, and returns their names.
    pub fn declare(&mut self, count: usize, kind: &str) -> Vec<String> {
        let names = numbered(&kind[..1], count);
        self.objects.push(format!("{} - {kind}", names.join(" ")));
        names
    }

    /// Leaves the atoms open in the initial state.
    pub fn unknown(&mut self, atoms: &[String]) {
        self.init.extend(atoms.iter().map(|atom| match self.spelling {
            Spelling::ConformantFf => format!("(unknown {atom})"),
            Spelling::Pond => format!("(or {atom} (not {atom}))"),
        }));
    }

    /// Exactly one of the atoms holds in the initial state.
    pub fn one_of(&mut self, atoms: &[String]) {
        if let [only] = atoms {
            return self.init.push(only.clone());
        }
        if let Spelling::ConformantFf = self.spelling {
            self.unknown(atoms);
        }
        self.init.push(format!("(oneof {})", atoms.join(" ")));
    }

    pub fn implies(&mut self, atom: &str, literal: &str) {
        self.init.push(format!("(or (not {atom}) {literal})"));
    }

    /// Declares a ring of rooms, with the agent in the first and every window to be locked.
    pub fn ring_of_rooms(&mut self, count: usize) -> Vec<String> {
        let rooms = self.declare(count, "room");
        self.init.push(format!("(in {})", rooms[0]));
        self.link(&rooms);
        if count > 1 {
            self.init.push(format!("(next {} {})", rooms[count - 1], rooms[0]));
        }
        self.goal = atoms("locked", &rooms);
        rooms
    }

    /// Declares a line of dominoes, each up or down, of which the last is to fall.
    pub fn line_of_dominoes(&mut self, count: usize) -> Vec<String> {
        let dominoes = self.declare(count, "domino");
        self.init.push(format!("(first {})", dominoes[0]));
        self.link(&dominoes);
        self.unknown(&atoms("down", &dominoes));
        self.goal.push(format!("(down {})", dominoes[count - 1]));
        dominoes
    }

    fn link(&mut self, objects: &[String]) {
        self.init.extend(objects.windows(2).map(|pair| format!("(next {} {})", pair[0], pair[1])));
    }

    pub fn text(&self, name: &str) -> String {
        let init = self.init.join("\n    ");
        let init = match self.spelling {
            Spelling::ConformantFf => format!("\n    {init}"),
            Spelling::Pond => format!(" (and\n    {init})"),
        };
        let (domain, objects, goal) =
            (self.domain.name, self.objects.join(" "), self.goal.join(" "));
        format!(
            "(define (problem {name})\n  (:domain {domain})\n  (:objects {objects})\n  \
             (:init{init})\n  (:goal (and {goal})))\n"
        )
    }
}

pub(super) fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{prefix}{number}")).collect()
}

pub(super) fn atoms(predicate: &str, objects: &[String]) -> Vec<String> {
    objects.iter().map(|object| format!("({predicate} {object})")).collect()
}
