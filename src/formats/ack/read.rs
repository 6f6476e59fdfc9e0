//! From facts to a theory, with the conditions of the paper's Section 2.1 checked.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::derived::Definitions;
use super::symbols::{Declared, Symbols};
use super::term::{self, Head, Term};
use super::{costs, one_of};
use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source, did_you_mean};
use crate::formats::pddl::Lowercase;
use crate::formats::translate::{in_coarsest_unit, in_finest_unit, renumber_coins};
use crate::model::theory::{
    Action, Constraint, Effect, Formula, Language, Literal, StaticLaw, Theory,
};

/// Every kind of fact, with its arguments.
const FORMS: [(&str, &[&str]); 15] = [
    ("fluent", &["Name"]),
    ("action", &["Name"]),
    ("executable", &["Action", "[Literal, ...]"]),
    ("causes", &["Action", "Literal", "[Literal, ...]"]),
    ("determines", &["Action", "[Literal, ...]"]),
    ("if", &["Literal", "[Literal, ...]"]),
    ("oneof", &["[Literal, ...]"]),
    ("initially", &["Literal"]),
    ("goal", &["Literal"]),
    ("always", &["Literal"]),
    ("coin", &["Name"]),
    ("observes", &["Action", "[Fluent, ...]"]),
    ("derived", &["Fluent", "[Literal, ...]"]),
    ("cost", &["Action", "Number"]),
    ("semantics", &["pddl"]),
];

pub(crate) fn read(source: &Source, warnings: &mut Vec<Diagnostic>) -> Result<Theory> {
    let text = Lowercase::of(source);
    let facts = term::parse(text.as_str(), source)?;
    let symbols = declarations(source, &facts)?;
    let mut reader = Reader::new(&symbols);
    facts.iter().try_for_each(|fact| reader.add(fact))?;
    reader.finish(warnings)
}

/// Checks the form of every fact, and collects the names, which may be declared after their use.
fn declarations<'t>(source: &'t Source, facts: &'t [Term<'t>]) -> Result<Symbols<'t>> {
    let none = Declared::default;
    let mut symbols = Symbols { source, fluents: none(), actions: none(), coins: none() };
    for fact in facts {
        let Some(&(kind, arguments)) = FORMS.iter().find(|form| fact.head == Head::Word(form.0))
        else {
            let help = did_you_mean(&fact.word().unwrap_or_default(), FORMS.map(|form| form.0));
            let error = symbols.about(fact, "{} is no proposition of A_K^c");
            return Err(Error::Input(error.with_help_if_any(help)));
        };
        if fact.parts.len() != arguments.len() {
            let help = format!("the form is `{kind}({})`", arguments.join(", "));
            return Err(symbols.advise(fact, "{} has the wrong number of arguments", &help));
        }
        if !matches!(kind, "fluent" | "action" | "coin") {
            continue;
        }
        let term = &fact.parts[0];
        let name = symbols.name(term)?;
        if kind != "action" && (term.arguments_of("neg").is_some() || name.starts_with("(not (")) {
            return Err(symbols.error(term, "{} is a negation, and so cannot be a name"));
        }
        let (own, other) = match kind {
            "fluent" => (&mut symbols.fluents, Some(&symbols.coins)),
            "coin" => (&mut symbols.coins, Some(&symbols.fluents)),
            _ => (&mut symbols.actions, None),
        };
        if other.is_some_and(|other| other.contains_key(&name)) {
            return Err(symbols.error(term, "{} is both a fluent and a coin"));
        }
        own.entry(name).or_insert(term);
    }
    if facts.is_empty() {
        return Err(Error::Input(Diagnostic::new("this file holds no facts").at(source, 0..0)));
    }
    Ok(symbols)
}

/// The propositions about one action.
#[derive(Default)]
struct Propositions<'t> {
    executable: Vec<Formula>,
    effects: IndexMap<Formula, Vec<Literal>, FxBuildHasher>,
    /// The file's numbers of the coins that the action tosses.
    coins: IndexSet<u32, FxBuildHasher>,
    /// Its `determines` or `observes` fact, and the literals in that.
    sensing: Option<(&'t Term<'t>, Vec<Literal>)>,
    /// In the finest unit.
    cost: Option<u64>,
}

struct Reader<'t> {
    symbols: &'t Symbols<'t>,
    language: Language,
    was_durative: bool,
    definitions: Definitions<'t>,
    actions: Vec<Propositions<'t>>,
    laws: Vec<StaticLaw>,
    one_ofs: Vec<Vec<Literal>>,
    initially: IndexSet<Literal, FxBuildHasher>,
    constraints: Vec<Constraint>,
    goals: Vec<Formula>,
}

impl<'t> Reader<'t> {
    fn new(symbols: &'t Symbols<'t>) -> Self {
        Self {
            symbols,
            language: Language::Ack,
            was_durative: false,
            definitions: Definitions::default(),
            actions: symbols.actions.iter().map(|_| Propositions::default()).collect(),
            laws: Vec::new(),
            one_ofs: Vec::new(),
            initially: IndexSet::default(),
            constraints: Vec::new(),
            goals: Vec::new(),
        }
    }

    fn add(&mut self, fact: &'t Term<'t>) -> Result<()> {
        let symbols = self.symbols;
        match (fact.head, &fact.parts[..]) {
            (Head::Word("executable"), [action, condition]) => {
                let action = &mut self.actions[symbols.action(action)?];
                action.executable.push(symbols.condition(condition, false)?);
            }
            (Head::Word("causes"), [action, effect, condition]) => {
                let action = &mut self.actions[symbols.action(action)?];
                let effect = symbols.literal(effect)?;
                let mut condition = symbols.condition(condition, true)?;
                renumber_coins(&mut condition, &mut action.coins);
                action.effects.entry(condition).or_default().push(effect);
            }
            (Head::Word("determines" | "observes"), [action, sensed]) => {
                self.add_sensing(fact, action, sensed)?;
            }
            (Head::Word("if"), [head, list]) => {
                let (head, mut body) = (symbols.literal(head)?, symbols.literals(list)?);
                if body.is_empty() {
                    let help = "for a literal that holds in every state, write `always(Literal)`";
                    return Err(symbols.advise(list, "a static law needs a condition", help));
                }
                body.sort_unstable();
                self.laws.push(StaticLaw { head, body });
            }
            (Head::Word("always"), [head]) => {
                self.laws.push(StaticLaw { head: symbols.literal(head)?, body: Vec::new() });
            }
            (Head::Word("oneof"), [list]) => self.one_ofs.push(self.at_least_two(list)?),
            (Head::Word("initially"), [term]) => self.add_initially(term)?,
            (Head::Word("goal"), [term]) => self.goals.push(symbols.formula(term, false)?),
            (Head::Word("derived"), [head, body]) => self.definitions.add(head, body, symbols)?,
            (Head::Word("cost"), [action, cost]) => {
                let cost = costs::read(cost, symbols)?;
                if self.actions[symbols.action(action)?]
                    .cost
                    .replace(cost)
                    .is_some_and(|c| c != cost)
                {
                    return Err(symbols.error(action, "{} has two costs"));
                }
            }
            (Head::Word("semantics"), [term]) => match symbols.name(term)?.as_str() {
                "(pddl)" => self.language = Language::Pddl,
                "(durative)" => self.was_durative = true,
                _ => return Err(symbols.error(term, "expected `pddl` or `durative`, not {}")),
            },
            _ => {}
        }
        Ok(())
    }

    fn at_least_two(&self, list: &Term) -> Result<Vec<Literal>> {
        match self.symbols.literals(list)? {
            literals if literals.len() > 1 => Ok(literals),
            _ => Err(self.symbols.error(list, "{} must hold at least two different literals")),
        }
    }

    fn add_sensing(&mut self, fact: &'t Term<'t>, action: &Term, sensed: &Term) -> Result<()> {
        let symbols = self.symbols;
        let index = symbols.action(action)?;
        let literals = match sensed.as_list() {
            None => symbols.literal(sensed).map(|literal| vec![literal, !literal])?,
            Some(_) if fact.head == Head::Word("observes") => symbols.literals(sensed)?,
            Some(_) => self.at_least_two(sensed)?,
        };
        match self.actions[index].sensing.replace((fact, literals)) {
            Some(_) => Err(symbols.error(action, "{} has more than one knowledge proposition")),
            None => Ok(()),
        }
    }

    fn add_initially(&mut self, term: &Term) -> Result<()> {
        if term.members_of("oneof").is_some() {
            self.constraints.push(Constraint::OneOf(self.symbols.literals(&term.parts[0])?));
            return Ok(());
        }
        for conjunct in self.symbols.formula(term, false)?.conjuncts() {
            match conjunct.as_literal() {
                Some(literal) if self.initially.contains(&!literal) => {
                    return Err(self.symbols.error(term, "{} contradicts an earlier `initially`"));
                }
                Some(literal) => _ = self.initially.insert(literal),
                None => self.constraints.push(Constraint::Holds(conjunct.clone())),
            }
        }
        Ok(())
    }

    /// A sensing action changes nothing, and exactly one literal of its θ holds in every state.
    fn check_sensing(&self) -> Result<()> {
        let mut exclusive: Option<FxHashSet<_>> = None;
        for action in &self.actions {
            let Some((fact, theta)) = &action.sensing else { continue };
            let Some([name, list]) = fact.arguments_of("determines") else { continue };
            if !action.effects.is_empty() {
                let message = "{} is a sensing action, so it cannot occur in `causes`";
                let help = "for an action that acts and then senses, write `observes`";
                return Err(self.symbols.advise(name, message, help));
            }
            let mut set = theta.clone();
            set.sort_unstable();
            let sets = || one_of::exclusive_sets(&self.one_ofs, &self.laws);
            if set != [set[0], !set[0]] && !exclusive.get_or_insert_with(sets).contains(&set) {
                let message = "the static laws must make exactly one of {} hold";
                let help = "add a `oneof` of these literals, or write `observes`";
                return Err(self.symbols.advise(list, message, help));
            }
        }
        Ok(())
    }

    fn finish(mut self, warnings: &mut Vec<Diagnostic>) -> Result<Theory> {
        self.check_sensing()?;
        self.settle_executability(warnings);
        let symbols = self.symbols;
        if self.goals.is_empty() {
            let message = format!("{}: there is no `goal`", symbols.source.name());
            warnings.push(Diagnostic::new(message).with_help("the empty plan solves this task"));
        }
        let has_costs = self.actions.iter().any(|action| action.cost.is_some());
        let actions = std::iter::zip(symbols.actions.keys(), self.actions);
        let mut actions: Vec<_> = actions.map(|(name, facts)| facts.into_action(name)).collect();
        let cost_decimals = Some(in_coarsest_unit(&mut actions)).filter(|_| has_costs);
        let mut theory = Theory {
            language: self.language,
            fluents: symbols.fluents.keys().cloned().collect(),
            actions,
            laws: self.laws,
            initially: Vec::from_iter(self.initially),
            constraints: self.constraints,
            invariants: Vec::new(),
            strata: Vec::new(),
            cost_decimals,
            was_durative: self.was_durative,
            goal: Formula::and(self.goals),
        };
        theory.strata = self.definitions.strata(&theory, &self.one_ofs, symbols)?;
        one_of::add(theory, self.one_ofs)
    }

    /// By the paper's definition an action without an executability condition is never executable,
    /// yet the last example of its Section 2 has none at all and means the opposite.
    fn settle_executability(&mut self, warnings: &mut Vec<Diagnostic>) {
        let lacking = |action: &Propositions| action.executable.is_empty();
        let Some(first) = self.actions.iter().position(lacking) else { return };
        let message = match self.actions.iter().filter(|action| lacking(action)).count() {
            count if count == self.actions.len() => {
                self.actions.iter_mut().for_each(|action| action.executable.push(Formula::TRUE));
                "there is no `executable` at all, so every action counts as executable".into()
            }
            1 => "{} has no `executable`, so it can never be executed".into(),
            count => format!(
                "{{}} and {} more have no `executable`, so they can never be executed",
                count - 1
            ),
        };
        let warning = self.symbols.about(self.symbols.actions[first], &message);
        warnings.push(warning.with_help("`executable(Action, [])` allows an action everywhere"));
    }
}

impl Propositions<'_> {
    fn into_action(self, name: &str) -> Action {
        let is_theta = |fact: &Term| fact.head == Head::Word("determines");
        let (is_theta, sensed) = self.sensing.map_or((false, vec![]), |(f, l)| (is_theta(f), l));
        let observes: IndexSet<_> = sensed.iter().map(|literal| literal.fluent()).collect();
        let effect = |(condition, literals)| Effect { condition, literals };
        Action {
            name: name.into(),
            precondition: Formula::or(self.executable),
            effects: self.effects.into_iter().map(effect).collect(),
            coins: self.coins.len() as u32,
            observes: Vec::from_iter(observes),
            cost: self.cost.or(in_finest_unit(1.0)).unwrap_or_default(),
            sensed_literals: if is_theta { sensed } else { Vec::new() },
        }
    }
}
