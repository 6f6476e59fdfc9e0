//! A theory as `.ack` facts, in the paper's own forms wherever they can say it.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::costs;
use super::one_of::exclusive_sets;
use crate::base::error::Result;
use crate::model::theory::laws::{
    DynamicLaw, Normaliser, abbreviate, can_spell_out, dynamic_laws, may_block, spell_out,
};
use crate::model::theory::{
    Action, Constraint, Definition, Fluent, Formula, Language, Literal, StaticLaw, Theory,
};

pub(crate) fn write(theory: &Theory) -> Result<String> {
    let mut writer = Writer::new(theory);
    let normaliser = Normaliser::new(theory);
    let statics = Statics::of(theory)?;
    // Where "add wins" is too large to compile away, the effects are written as they are.
    let causes = theory.actions.iter().map(|a| dynamic_laws(a, theory.language, &normaliser).ok());
    let causes: Vec<_> = causes.collect();
    if theory.language == Language::Pddl
        && (may_block(theory) || causes.iter().any(Option::is_none))
    {
        writer.section(
            "an add wins over a delete, and an action with no successor is not executable",
        );
        writer.fact("semantics", &["pddl"]);
    }
    if theory.was_durative {
        writer.section("the actions were durative, so finding no plan proves nothing");
        writer.fact("semantics", &["durative"]);
    }
    writer.declarations();
    writer.definitions();
    writer.section("executability conditions");
    theory.actions.iter().for_each(|action| writer.executable(action, &normaliser));
    writer.section("dynamic laws");
    std::iter::zip(&theory.actions, causes).for_each(|(action, laws)| writer.causes(action, laws));
    writer.section("knowledge laws");
    let exclusive = exclusive_sets(&statics.one_ofs, &[]);
    theory.actions.iter().for_each(|action| writer.sensing(action, &exclusive));
    writer.costs();
    writer.static_laws(&statics);
    writer.initial_state(&statics);
    writer.section("goal");
    let nothing = theory.goal.is_true().then_some(&theory.goal);
    for goal in theory.goal.conjuncts().iter().chain(nothing) {
        writer.fact("goal", &[&writer.formula(goal)]);
    }
    Ok(writer.text)
}

/// What is written as holding in every state.
struct Statics<'a> {
    one_ofs: Vec<Vec<Literal>>,
    laws: Vec<StaticLaw>,
    /// The initial constraints that these replace. An invariant holds in every reachable state
    /// anyway, so as a law it neither removes a successor nor adds one.
    invariants: FxHashSet<&'a Constraint>,
}

impl<'a> Statics<'a> {
    fn of(theory: &'a Theory) -> Result<Self> {
        let (mut one_ofs, laws) = abbreviate(&theory.laws);
        let mut laws: Vec<_> = laws.into_iter().cloned().collect();
        let all_fit = can_spell_out(&theory.invariants);
        let mut invariants = FxHashSet::default();
        for invariant in &theory.invariants {
            match invariant {
                // A `determines` needs its `oneof`, which the reader then keeps whole as well.
                Constraint::OneOf(set)
                    if set.len() > 1 && (all_fit || theory.language == Language::Ack) =>
                {
                    one_ofs.push(set.clone());
                }
                Constraint::Holds(_) if all_fit && theory.language == Language::Pddl => {
                    laws.extend(spell_out(std::slice::from_ref(invariant))?);
                }
                _ => continue,
            }
            invariants.insert(invariant);
        }
        Ok(Self { one_ofs, laws, invariants })
    }
}

struct Writer<'a> {
    theory: &'a Theory,
    /// The term for each fluent, and after those for each coin.
    atoms: Vec<String>,
    /// A comment to put before the next fact, so that an empty section leaves no trace.
    heading: Option<&'static str>,
    text: String,
}

impl<'a> Writer<'a> {
    fn new(theory: &'a Theory) -> Self {
        let mut atoms: IndexSet<_> = theory.fluents.iter().map(|name| term(name)).collect();
        let coins = theory.actions.iter().map(|action| action.coins).max().unwrap_or(0);
        let mut names = (1..).map(|number| format!("heads({number})"));
        while atoms.len() < theory.fluents.len() + coins as usize {
            atoms.extend(names.next());
        }
        Self { theory, atoms: Vec::from_iter(atoms), heading: None, text: String::new() }
    }

    fn section(&mut self, heading: &'static str) {
        self.heading = Some(heading);
    }

    fn fact(&mut self, kind: &str, arguments: &[&str]) {
        if let Some(heading) = self.heading.take() {
            let gap = if self.text.is_empty() { "" } else { "\n" };
            let _ = writeln!(self.text, "{gap}% {heading}");
        }
        let _ = writeln!(self.text, "{kind}({}).", arguments.join(","));
    }

    fn literal(&self, literal: Literal) -> String {
        let atom = &self.atoms[literal.fluent().index()];
        if literal.is_positive() { atom.clone() } else { format!("neg({atom})") }
    }

    fn literals(&self, literals: &[Literal]) -> String {
        list(literals.iter().map(|&literal| self.literal(literal)))
    }

    fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Literal(literal) => self.literal(*literal),
            Formula::Coin(coin, side) => {
                let index = self.theory.fluents.len() + *coin as usize;
                self.literal(Fluent::new(index).is(*side))
            }
            Formula::And(parts) => format!("and({})", self.formulas(parts)),
            Formula::Or(parts) => format!("or({})", self.formulas(parts)),
        }
    }

    fn formulas(&self, formulas: &[Formula]) -> String {
        list(formulas.iter().map(|formula| self.formula(formula)))
    }

    fn declarations(&mut self) {
        let atoms = self.atoms.clone();
        let (fluents, coins) = atoms.split_at(self.theory.fluents.len());
        self.section("fluents");
        fluents.iter().for_each(|fluent| self.fact("fluent", &[fluent]));
        self.section("nature's choices, made anew at every step");
        coins.iter().for_each(|coin| self.fact("coin", &[coin]));
        self.section("actions");
        self.theory.actions.iter().for_each(|action| self.fact("action", &[&term(&action.name)]));
    }

    fn definitions(&mut self) {
        self.section("derived fluents, each the least that its definitions allow");
        for Definition { fluent, body } in self.theory.definitions() {
            let alternatives = match body {
                Formula::Or(parts) if !parts.is_empty() => &parts[..],
                other => std::slice::from_ref(other),
            };
            for alternative in alternatives {
                let condition = self.formulas(alternative.conjuncts());
                self.fact("derived", &[&self.literal(fluent.is(true)), &condition]);
            }
        }
    }

    fn costs(&mut self) {
        let Some(decimals) = self.theory.cost_decimals else { return };
        self.section("costs");
        for action in &self.theory.actions {
            self.fact("cost", &[&term(&action.name), &costs::spell(action.cost, decimals)]);
        }
    }

    fn executable(&mut self, action: &Action, normaliser: &Normaliser) {
        let conditions = match normaliser.normal_form(&action.precondition) {
            Ok(form) if !form.is_false() => {
                form.conjunctions().iter().map(|psi| self.literals(psi)).collect()
            }
            _ => vec![self.formulas(action.precondition.conjuncts())],
        };
        let name = term(&action.name);
        conditions.iter().for_each(|condition| self.fact("executable", &[&name, condition]));
    }

    fn causes(&mut self, action: &Action, laws: Option<Vec<DynamicLaw>>) {
        let name = term(&action.name);
        for law in laws.iter().flatten() {
            self.fact(
                "causes",
                &[&name, &self.literal(law.effect), &self.literals(&law.condition)],
            );
        }
        for effect in action.effects.iter().filter(|_| laws.is_none()) {
            let condition = self.formulas(effect.condition.conjuncts());
            for &literal in &effect.literals {
                self.fact("causes", &[&name, &self.literal(literal), &condition]);
            }
        }
    }

    fn sensing(&mut self, action: &Action, exclusive: &FxHashSet<Vec<Literal>>) {
        let observed: Vec<_> = action.observes.iter().map(|fluent| fluent.is(true)).collect();
        let theta = match observed[..] {
            [] => return,
            [only] => &vec![only, !only],
            _ if action.sensed_literals.is_empty() => &observed,
            _ => &action.sensed_literals,
        };
        let mut set = theta.clone();
        set.sort_unstable();
        let name = term(&action.name);
        match action.effects.is_empty() && (observed.len() == 1 || exclusive.contains(&set)) {
            true => self.fact("determines", &[&name, &self.literals(theta)]),
            false => self.fact("observes", &[&name, &self.literals(&observed)]),
        }
    }

    fn static_laws(&mut self, statics: &Statics) {
        self.section("static laws");
        statics.one_ofs.iter().for_each(|set| self.fact("oneof", &[&self.literals(set)]));
        for StaticLaw { head, body } in &statics.laws {
            match body.is_empty() {
                true => self.fact("always", &[&self.literal(*head)]),
                false => self.fact("if", &[&self.literal(*head), &self.literals(body)]),
            }
        }
    }

    fn initial_state(&mut self, statics: &Statics) {
        self.section("initial state");
        self.theory.initially.iter().for_each(|&l| self.fact("initially", &[&self.literal(l)]));
        for constraint in self.theory.constraints.iter().filter(|c| !statics.invariants.contains(c))
        {
            let text = match constraint {
                Constraint::OneOf(literals) => format!("oneof({})", self.literals(literals)),
                Constraint::Holds(formula) => self.formula(formula),
            };
            self.fact("initially", &[&text]);
        }
    }
}

fn list(members: impl Iterator<Item = String>) -> String {
    format!("[{}]", members.collect::<Vec<_>>().join(","))
}

/// `(dunk p1 t1)` as `dunk(p1,t1)`.
fn term(name: &str) -> String {
    let mut term = String::with_capacity(name.len());
    let mut words = name.split(' ').peekable();
    let mut outermost = true;
    while let Some(word) = words.next() {
        let opens = word.starts_with('(');
        let bare = word.trim_matches(['(', ')']);
        let closed = word.len() - word.trim_end_matches(')').len();
        term += &quoted_if_needed(bare, std::mem::take(&mut outermost));
        match (opens, closed) {
            (true, 0) => term.push('('),
            (true, _) => {}
            (false, _) => {
                term.extend(std::iter::repeat_n(')', closed));
                term.extend(words.peek().map(|_| ','));
            }
        }
    }
    term
}

/// Quotes as Prolog would, and also a name that would be read as a negation.
fn quoted_if_needed(word: &str, outermost: bool) -> String {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let is_atom = word.starts_with(|c: char| c.is_ascii_lowercase()) && word.chars().all(is_plain);
    if is_atom && !(outermost && word == "neg") || word.chars().all(|c| c.is_ascii_digit()) {
        return word.into();
    }
    format!("'{}'", word.replace('\\', "\\\\").replace('\'', "\\'"))
}
