//! Respells a PDDL task for another planner, each of which reads its own dialect.
//!
//! The task stays lifted and keeps its names, its actions and their order, so that a planner loses
//! nothing that it would get from a file written for it, and its plan fits the original.

mod initial;
mod spelling;

use std::collections::HashSet;
use std::path::PathBuf;

use indexmap::IndexSet;
use serde::Deserialize;

use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::formats::pddl::syntax::{Action, Domain, Problem};
use crate::formats::pddl::{Lowercase, Reporter, parse_task};
use spelling::{form, lines, typed};

/// T0 prints an underscore as a space, so it gets this in its place.
const T0_UNDERSCORE: &str = "-uscore-";

#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Dialect {
    /// Conformant-FF, Contingent-FF and T1.
    Cff,
    Pond,
    T0,
    Cpor,
}

impl Dialect {
    /// The texts of the domain and the problem.
    pub fn respell(self, files: &[PathBuf]) -> Result<[String; 2]> {
        let sources = files.iter().map(|file| Source::read(file)).collect::<Result<Vec<_>>>()?;
        let texts: Vec<Lowercase> = sources.iter().map(Lowercase::of).collect();
        let (mut domain, mut problem) = parse_task(&texts, None, &Reporter::new(&sources))?;
        if !domain.laws.is_empty() || !domain.derived.is_empty() {
            return Err(Error::unsupported("static laws and derived predicates need `translate`"));
        }
        let actions = domain.actions.iter().map(|action| self.action(action));
        let actions = actions.collect::<Result<Vec<_>>>()?;
        // Published domains name objects that only their problems declare.
        let words: HashSet<&str> =
            actions.iter().flat_map(|text| text.split(['(', ')', ' ', '\n']).skip(3)).collect();
        if problem.objects.iter().any(|object| words.contains(object.name.text)) {
            domain.constants.append(&mut problem.objects);
        }
        let texts = [self.domain(&domain, &problem, actions), self.problem(&domain, &problem)?];
        Ok(texts.map(|text| if self == Self::T0 { text.replace('_', T0_UNDERSCORE) } else { text }))
    }

    /// Undoes in a planner's output what [`Self::respell`] did to names.
    pub fn restore_names(self, output: String) -> String {
        match self {
            Self::T0 => {
                output.replace(&T0_UNDERSCORE.to_uppercase(), "_").replace(T0_UNDERSCORE, "_")
            }
            Self::Cff | Self::Pond | Self::Cpor => output,
        }
    }

    fn domain(self, domain: &Domain, problem: &Problem, actions: Vec<String>) -> String {
        let requirements = match self {
            Self::Cff | Self::T0 => ":typing :equality",
            Self::Pond => ":adl :non-deterministic",
            Self::Cpor => ":contingent",
        };
        let mut sections = vec![format!("(:requirements {requirements})")];
        let declared: HashSet<&str> = domain
            .types
            .iter()
            .flat_map(|t| t.types.iter().chain([&t.name]))
            .map(|n| n.text)
            .collect();
        let used = domain.constants.iter().chain(&problem.objects).flat_map(|object| &object.types);
        let undeclared: IndexSet<&str> = used
            .map(|name| name.text)
            .filter(|t| *t != "object" && !declared.contains(t))
            .collect();
        let types: Vec<String> = typed(&domain.types)
            .into_iter()
            .chain(undeclared.into_iter().map(Into::into))
            .collect();
        for (key, words) in [(":types", types), (":constants", typed(&domain.constants))] {
            sections.extend((!words.is_empty()).then(|| form(key, words)));
        }
        let predicates =
            domain.predicates.iter().flatten().map(|p| form(p.name.text, typed(&p.parameters)));
        sections.push(lines(":predicates", predicates));
        sections.extend(actions);
        lines(&format!("define (domain {})", domain.name.text), sections) + "\n"
    }

    fn action(self, action: &Action) -> Result<String> {
        let mut parts = vec![format!(":parameters ({})", typed(&action.parameters).join(" "))];
        let precondition = spelling::formula(&action.precondition);
        parts.extend((precondition != "(and)").then(|| format!(":precondition {precondition}")));
        let mut observed = Vec::new();
        let effect = spelling::effect(&action.effect, self, &mut observed);
        parts.extend(effect.map(|effect| format!(":effect {effect}")));
        match &observed[..] {
            [] => {}
            atoms if self == Self::Pond => parts.push(format!(":observe ({})", atoms.join(" "))),
            [atom] => parts.push(format!(":observe {atom}")),
            _ => return Err(Error::unsupported("this dialect observes one atom at a time")),
        }
        Ok(lines(&format!(":action {}", action.name.text), parts))
    }

    fn problem(self, domain: &Domain, problem: &Problem) -> Result<String> {
        let name = domain.name.text;
        let mut sections = vec![format!("(:domain {name})")];
        let objects = typed(&problem.objects);
        sections.extend((!objects.is_empty()).then(|| form(":objects", objects)));
        sections.push(initial::section(&problem.init, self)?);
        sections.push(form(":goal", [spelling::formula(&problem.goal)]));
        Ok(lines(&format!("define (problem {name}-problem)"), sections) + "\n")
    }
}
