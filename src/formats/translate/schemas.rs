//! Checks a domain and a problem section by section, and puts the lifted task together.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::GroundAtom;
use super::declarations::Declarations;
use super::lifted::{Atom, Condition, Effect, Init, LiftedTask, Schema, Term, Variable};
use super::resolve::Resolver;
use crate::base::error::{Error, Result};
use crate::base::source::{Source, did_you_mean};
use crate::formats::pddl::syntax::{self, Domain, Formula, Problem, Typed};
use crate::formats::pddl::{Quirk, Reporter};

pub(super) fn check(
    domain: &Domain,
    problem: &Problem,
    sources: &[Source],
    reporter: &Reporter,
) -> Result<LiftedTask> {
    let mut declarations = Declarations::of(domain, problem, reporter)?;
    let mut resolver = Resolver::new(&mut declarations, reporter, domain.name.span);
    let numbers = resolver.tabulate(domain, problem);
    resolver.in_domain = true;
    resolver.declares_by_use = domain.predicates.is_none();
    resolver.forbids_sensing = problem.forbids_sensing;
    resolver.define_all(&domain.derived)?;
    let has_costs = problem.has_costs && resolver.can_cost(&domain.actions, domain.is_for_sgp);
    let actions = domain.actions.iter().map(|action| resolver.action(action, domain, has_costs));
    let actions = actions.collect::<Result<Vec<_>>>()?;
    resolver.check_namesakes(&actions)?;
    let laws = domain.laws.iter().map(|law| resolver.law(law)).collect::<Result<_>>()?;

    resolver.in_domain = false;
    let mut init = resolver.init(problem)?;
    let mut entries: Vec<_> = numbers.keys().collect();
    entries.sort_unstable();
    init.facts.extend(entries.into_iter().map(|GroundAtom { predicate, objects }| {
        let terms = objects.iter().copied().map(Term::Object).collect();
        (Atom { predicate: *predicate, terms }, true)
    }));
    resolver.declares_by_use = false;
    let goal = resolver.sentence(&problem.goal, problem.goal_span)?;
    let hidden = problem.hidden.clone().map(|literals| {
        let ground =
            |(atom, value): &(_, bool)| Ok((resolver.basic_atom(atom)?.ground(&[]), *value));
        literals?.iter().map(ground).collect::<Result<_>>().map_err(Error::into_diagnostic)
    });
    let (sources, derived) = (sources.to_vec(), resolver.derived);
    Ok(LiftedTask {
        sources,
        declarations,
        actions,
        laws,
        derived,
        init,
        numbers,
        goal,
        has_costs,
        hidden,
    })
}

impl<'a> Resolver<'_, 'a> {
    /// Two actions may share a name if the arguments in a plan tell them apart.
    fn check_namesakes(&self, actions: &[Schema]) -> Result<()> {
        let mut earlier = FxHashMap::<_, Vec<&Schema>>::default();
        for action in actions {
            let namesakes = earlier.entry((&action.name, action.named().len())).or_default();
            let is_confusable = |other: &&Schema| {
                let mut pairs = other.named().iter().zip(action.named());
                pairs.all(|(left, right)| self.declarations.overlap(left.kind, right.kind))
            };
            if namesakes.iter().any(is_confusable) {
                let why = self.reporter.about(action.span, "the action {} is defined twice");
                let help = "actions of one name must differ in the number or types of parameters";
                return Err(Error::Input(why.with_help(help)));
            }
            namesakes.push(action);
        }
        Ok(())
    }

    /// Gives the parameters, followed by the variables that plans leave out.
    pub fn begin_action(
        &mut self,
        action: &syntax::Action<'a>,
        is_for_sgp: bool,
    ) -> Result<Vec<Variable>> {
        let mut variables = [&action.parameters[..], &action.locals].concat();
        let conjuncts = action.precondition.conjuncts().into_iter().filter(|_| is_for_sgp);
        let required = conjuncts.filter_map(Formula::as_literal).filter(|(_, positive)| *positive);
        for &name in required.flat_map(|(atom, _)| &atom.arguments) {
            if name.text.starts_with('?') && variables.iter().all(|v| v.name.text != name.text) {
                let template = "{} is not declared, so it is read as one of the action's `:vars`";
                let warning = || self.reporter.about(name.span, template);
                self.reporter.warn(Quirk::UndeclaredVariable, warning);
                variables.push(Typed { name, types: Vec::new() });
            }
        }
        let parameters = self.begin(action.name.span, &variables)?;
        if let Some(ending) = &action.ending {
            self.at_hand.duration.clone_from(&ending.duration);
            for leaf in action.effect.leaves() {
                if let syntax::Effect::Literal(atom, _) = leaf {
                    self.at_hand.started.insert(atom.predicate.text);
                }
            }
        }
        Ok(parameters)
    }

    fn action(
        &mut self,
        action: &syntax::Action<'a>,
        domain: &Domain,
        has_costs: bool,
    ) -> Result<Schema> {
        let parameters = self.begin_action(action, domain.is_for_sgp)?;
        let mut conditions = vec![self.condition(&action.precondition, true)?];
        let effect = self.effect(&action.effect, true)?;
        let ending =
            action.ending.as_ref().map(|end| self.effect(&end.effect, true)).transpose()?;
        let cost = has_costs.then(|| self.cost_of(action)).transpose()?;
        conditions.extend(cost.iter().flat_map(|cost| cost.requirements()));
        conditions.extend(self.duration_requirements());
        self.check_start_effects(domain)?;
        Ok(Schema {
            name: action.name.text.into(),
            span: action.name.span,
            locals: parameters.len() - action.parameters.len(),
            parameters,
            condition: match conditions.len() {
                1 => conditions.swap_remove(0),
                _ => Condition::Junction(true, conditions),
            },
            effect,
            ending,
            cost,
            slots: self.at_hand.slots,
        })
    }

    /// The state in the middle of a durative action is written out from its start effects, which
    /// leaves no room for indirect ones.
    fn check_start_effects(&self, domain: &Domain) -> Result<()> {
        let at_hand = &self.at_hand;
        if at_hand.started.is_empty() {
            return Ok(());
        }
        let definitions = domain.derived.iter().filter(|_| at_hand.has_recursion).map(|d| &d.body);
        let bodies = domain.laws.iter().map(|law| &law.body).chain(definitions);
        let heads = domain.laws.iter().flat_map(|law| &law.heads).map(|(atom, _)| atom);
        let is_touched = |atom: &syntax::Atom| at_hand.started.contains(atom.predicate.text);
        let through_derived = !domain.laws.is_empty()
            && domain.derived.iter().flat_map(|d| d.body.atoms()).any(is_touched);
        if through_derived || bodies.flat_map(Formula::atoms).chain(heads).any(is_touched) {
            let features = "effects `at start` on atoms of static laws or of recursive definitions";
            return Err(self.reporter.unsupported(at_hand.span, features));
        }
        Ok(())
    }

    fn law(&mut self, law: &syntax::StaticLaw<'a>) -> Result<Schema> {
        let parameters = self.begin(law.span, &law.parameters)?;
        let condition = self.condition(&law.body, true)?;
        if self.at_hand.has_recursion {
            let features = "static laws that read a recursive derived predicate";
            return Err(self.reporter.unsupported(law.span, features));
        }
        let head = |(atom, value): &(_, bool)| Ok(Effect::Literal(self.basic_atom(atom)?, *value));
        let effect = Effect::And(law.heads.iter().map(head).collect::<Result<_>>()?);
        Ok(Schema::rule(law.span, parameters, (condition, effect), self.at_hand.slots))
    }

    fn init(&mut self, problem: &Problem<'a>) -> Result<Init> {
        self.begin(problem.init_span, &[])?;
        let (facts, uncertain, one_ofs, conditions) = Default::default();
        let mut init = Init { span: problem.init_span, facts, uncertain, one_ofs, conditions };
        let mut strays = FxHashSet::default();
        let formulas: Vec<_> = problem.init.iter().flat_map(Formula::conjuncts).collect();
        for atom in formulas.iter().flat_map(|formula| formula.atoms()) {
            if self.known_predicate(atom).is_none() && strays.insert(atom.predicate.text) {
                self.warn_of_stray(atom);
            }
        }
        // A goal about such a predicate is a mistake, and must be found before they are declared.
        if let Some(atom) = problem.goal.atoms().iter().find(|a| strays.contains(a.predicate.text))
        {
            self.declarations.predicate(atom.predicate, self.reporter)?;
        }
        // A constraint may tie stray atoms to others, so only plain facts can be left out.
        self.declares_by_use = true;
        let mut constrained = FxHashSet::default();
        for formula in formulas.iter().filter(|formula| formula.as_literal().is_none()) {
            constrained.extend(formula.atoms().iter().map(|atom| atom.predicate.text));
        }
        strays.retain(|name| !constrained.contains(name));
        for formula in formulas {
            if formula.as_literal().is_none_or(|(atom, _)| !strays.contains(atom.predicate.text)) {
                self.add_to_init(formula, &mut init)?;
            }
        }
        Ok(init)
    }

    fn warn_of_stray(&self, atom: &syntax::Atom) {
        let template = "the domain has no predicate {}, so no action reads these initial facts";
        self.reporter.warn_each(Quirk::StrayFact, || {
            let known = self.declarations.predicate_names();
            let help = did_you_mean(atom.predicate.text, known);
            self.reporter.about(atom.predicate.span, template).with_help_if_any(help)
        });
    }

    fn add_to_init(&mut self, formula: &Formula<'a>, init: &mut Init) -> Result<()> {
        if let Some((atom, value)) = formula.as_literal() {
            init.facts.push((self.initial_atom(atom)?, value));
            return Ok(());
        }
        let atoms = formula.atoms();
        let first = init.uncertain.len();
        for atom in &atoms {
            init.uncertain.push(self.initial_atom(atom)?);
        }
        match formula {
            Formula::Unknown(_) | Formula::Value(..) => {}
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
