//! Writes PDDL in the dialect of another planner.
//!
//! A [`Document`] is a task whose formulas are spelled already. All that the dialects disagree on
//! is settled here. `export` fills one from a ground theory, and `lifted` from a syntax tree.

mod initial;
mod lifted;
mod spelling;

pub(crate) use lifted::respell;

use crate::base::error::{Error, Result};

/// T0 prints an underscore as a space, so it gets this in its place.
const T0_UNDERSCORE: &str = "-uscore-";

/// Whose spelling of PDDL to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Dialect {
    /// Conformant-FF and Contingent-FF
    #[default]
    Cff,
    /// POND
    Pond,
    #[value(skip)]
    T0,
    #[value(skip)]
    Cpor,
}

/// `(head part part)`.
pub(crate) fn form(head: &str, parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    parts.into_iter().fold(format!("({head}"), |text, part| text + " " + part.as_ref()) + ")"
}

/// As [`form`], with each part on a line of its own, `indent` spaces in.
pub(crate) fn block(head: &str, parts: impl IntoIterator<Item = String>, indent: usize) -> String {
    let gap = format!("\n{:indent$}", "");
    parts.into_iter().fold(format!("({head}"), |text, part| text + &gap + &part) + ")"
}

pub(crate) struct Schema {
    pub name: String,
    pub parameters: Vec<String>,
    pub precondition: Option<String>,
    pub effect: Option<String>,
    pub observes: Vec<String>,
}

pub(crate) enum Fact {
    Holds(String),
    /// An atom that may be true or false.
    Open(String),
}

/// Each list has the parts of one section.
#[derive(Default)]
pub(crate) struct Document {
    pub name: String,
    /// Whether the FF family must be told to expect all of ADL.
    pub is_adl: bool,
    pub types: Vec<String>,
    pub constants: Vec<String>,
    pub predicates: Vec<String>,
    pub schemas: Vec<Schema>,
    pub objects: Vec<String>,
    pub init: Vec<Fact>,
    pub goal: String,
}

impl Dialect {
    /// Whether `(nondet l)` stands for `l` or nothing. If not, it takes a `oneof`.
    pub fn has_nondet(self) -> bool {
        self != Self::Pond
    }

    /// The texts of the domain and the problem.
    pub fn write(self, document: &Document) -> Result<[String; 2]> {
        let texts = [self.domain(document)?, self.problem(document)];
        Ok(texts.map(|text| if self == Self::T0 { text.replace('_', T0_UNDERSCORE) } else { text }))
    }

    /// Undoes in a planner's output what [`Self::write`] did to names.
    pub fn restore_names(self, output: String) -> String {
        match self {
            Self::T0 => {
                output.replace(&T0_UNDERSCORE.to_uppercase(), "_").replace(T0_UNDERSCORE, "_")
            }
            Self::Cff | Self::Pond | Self::Cpor => output,
        }
    }

    fn domain(self, document: &Document) -> Result<String> {
        let Document { name, types, constants, .. } = document;
        let requirements = match self {
            Self::Cff if document.is_adl => ":adl",
            Self::Cff | Self::T0 => ":typing :equality",
            Self::Pond => ":adl :non-deterministic",
            Self::Cpor => ":contingent",
        };
        let mut sections = vec![form(":requirements", [requirements])];
        sections.extend((!types.is_empty()).then(|| form(":types", types)));
        sections.extend((!constants.is_empty()).then(|| block(":constants", constants.clone(), 4)));
        sections.push(block(":predicates", document.predicates.clone(), 4));
        for schema in &document.schemas {
            sections.push(self.action(schema)?);
        }
        Ok(block(&format!("define (domain {name})"), sections, 2) + "\n")
    }

    fn action(self, schema: &Schema) -> Result<String> {
        let mut parts = vec![format!(":parameters ({})", schema.parameters.join(" "))];
        parts.extend(schema.precondition.iter().map(|text| format!(":precondition {text}")));
        parts.extend(schema.effect.iter().map(|text| format!(":effect {text}")));
        match &schema.observes[..] {
            [] => parts.extend(schema.effect.is_none().then(|| ":effect (and)".into())),
            atoms if self == Self::Pond => parts.push(format!(":observe ({})", atoms.join(" "))),
            [atom] => parts.push(format!(":observe {atom}")),
            _ => return Err(Error::unsupported("this dialect observes one atom at a time")),
        }
        Ok(block(&format!(":action {}", schema.name), parts, 4))
    }

    fn problem(self, document: &Document) -> String {
        let Document { name, objects, goal, .. } = document;
        let facts = document.init.iter().map(|fact| match (fact, self) {
            (Fact::Holds(text), _) => text.clone(),
            // POND has no `unknown`, but takes an atom in a tautology as open.
            (Fact::Open(atom), Self::Pond) => form("or", [atom, &form("not", [atom])]),
            (Fact::Open(atom), _) => form("unknown", [atom]),
        });
        let init = match self {
            Self::Cff => block(":init", facts, 4),
            Self::Pond | Self::T0 | Self::Cpor => form(":init", [block("and", facts, 4)]),
        };
        let mut sections = vec![form(":domain", [name])];
        sections.extend((!objects.is_empty()).then(|| form(":objects", objects)));
        sections.extend([init, form(":goal", [goal])]);
        block(&format!("define (problem {name}-problem)"), sections, 2) + "\n"
    }
}
