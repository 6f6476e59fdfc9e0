//! Checks a domain and a problem section by section, and puts the lifted task together.

use rustc_hash::FxHashSet;

use super::declarations::Declarations;
use super::lifted::{Atom, Effect, Init, LiftedTask, Schema, Term};
use super::resolve::Resolver;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::formats::pddl::syntax::{self, Derived, Domain, Formula, Problem};
use crate::formats::pddl::{Quirk, Reporter};

pub(super) fn check(
    domain: &Domain,
    problem: &Problem,
    sources: &[Source],
    reporter: &Reporter,
) -> Result<LiftedTask> {
    let mut declarations = Declarations::of(domain, problem, reporter)?;
    let mut resolver =
        Resolver::new(&mut declarations, &domain.derived, reporter, domain.name.span)?;
    resolver.in_domain = true;
    domain.derived.iter().try_for_each(|derived| resolver.check_definition(derived))?;
    let mut names = FxHashSet::default();
    if let Some(action) = domain.actions.iter().find(|action| !names.insert(action.name.text)) {
        return Err(reporter.error_about(action.name, "the action {} is defined twice"));
    }
    let actions = domain.actions.iter().map(|a| resolver.action(a)).collect::<Result<_>>()?;
    let laws = domain.laws.iter().map(|law| resolver.law(law)).collect::<Result<_>>()?;

    resolver.in_domain = false;
    resolver.begin(problem.init_span, &[])?;
    let mut init = Init {
        span: problem.init_span,
        facts: Vec::new(),
        uncertain: Vec::new(),
        one_ofs: Vec::new(),
        conditions: Vec::new(),
    };
    problem.init.iter().try_for_each(|formula| resolver.add_to_init(formula, &mut init))?;
    let goal = resolver.sentence(&problem.goal, problem.goal_span)?;
    Ok(LiftedTask { sources: sources.to_vec(), declarations, actions, laws, init, goal })
}

impl<'a> Resolver<'_, 'a> {
    /// Finds the faults of a derived predicate even if nothing uses it.
    fn check_definition(&mut self, Derived { head, .. }: &Derived<'a>) -> Result<()> {
        let predicate = self.declarations.predicate(head.name, self.reporter)?;
        let parameters = self.begin(head.name.span, &head.parameters)?;
        let atom = Atom { predicate, terms: parameters.into_iter().map(Term::Variable).collect() };
        self.derived(&atom, head.name, true).map(drop)
    }

    fn action(&mut self, action: &syntax::Action<'a>) -> Result<Schema> {
        Ok(Schema {
            name: action.name.text.into(),
            span: action.name.span,
            parameters: self.begin(action.name.span, &action.parameters)?,
            condition: self.condition(&action.precondition, true)?,
            effect: self.effect(&action.effect, true)?,
            slots: self.slots(),
        })
    }

    fn law(&mut self, law: &syntax::StaticLaw<'a>) -> Result<Schema> {
        let parameters = self.begin(law.span, &law.parameters)?;
        let condition = self.condition(&law.body, true)?;
        let head = |(atom, value): &(_, bool)| Ok(Effect::Literal(self.basic_atom(atom)?, *value));
        let effect = Effect::And(law.heads.iter().map(head).collect::<Result<_>>()?);
        let (name, span) = (String::new(), law.span);
        Ok(Schema { name, span, parameters, condition, effect, slots: self.slots() })
    }

    fn add_to_init(&mut self, formula: &Formula<'a>, init: &mut Init) -> Result<()> {
        if let Formula::And(parts) = formula {
            return parts.iter().try_for_each(|part| self.add_to_init(part, init));
        }
        if let Some((atom, value)) = formula.as_literal() {
            init.facts.push((self.initial_atom(atom)?, value));
            return Ok(());
        }
        let mut atoms = Vec::new();
        formula.collect_atoms(&mut atoms);
        let first = init.uncertain.len();
        for atom in &atoms {
            init.uncertain.push(self.initial_atom(atom)?);
        }
        match formula {
            Formula::Unknown(_) => {}
            Formula::OneOf(branches) if branches.iter().all(|b| b.as_literal().is_some()) => {
                let signs = branches.iter().filter_map(Formula::as_literal).map(|(_, sign)| sign);
                let literals: Vec<_> = init.uncertain[first..].iter().cloned().zip(signs).collect();
                let mut seen = FxHashSet::default();
                if let Some(index) = literals.iter().position(|literal| !seen.insert(literal)) {
                    let template = "{} is twice in one `oneof`, so it cannot be the one that holds";
                    let warning = || self.reporter.about(atoms[index].span, template);
                    self.reporter.warn(Quirk::RepeatedAlternative, warning);
                }
                init.one_ofs.push(literals);
            }
            _ => init.conditions.push(self.condition(formula, true)?),
        }
        Ok(())
    }

    fn initial_atom(&mut self, atom: &syntax::Atom) -> Result<Atom> {
        let resolved = self.basic_atom(atom)?;
        let declarations = &self.declarations;
        let mut typed = resolved.terms.iter().zip(declarations.parameter_types(resolved.predicate));
        let misfit = typed.position(
            |(term, kind)| matches!(term, Term::Object(object) if !declarations.is_a(*object, *kind)),
        );
        if let Some(index) = misfit {
            let template = "{} is not of the type that the predicate declares; the fact is kept";
            let warning = || self.reporter.about(atom.arguments[index].span, template);
            self.reporter.warn(Quirk::IllTypedFact, warning);
        }
        Ok(resolved)
    }
}
