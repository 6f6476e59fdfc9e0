//! What one node does to a set of states.
//!
//! A set at a place is a diagram over the fluents that are live there and not constant.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::live::{self, Live};
use super::{constants, edges};
use crate::base::meter::{Meter, Stopped};
use crate::check::validate::failure::Fault;
use crate::model::plan::Plan;
use crate::model::theory::{
    ActionId, Constraint, Flat, Fluent, Formula, Language, LawIndex, Literal, Theory,
};
use crate::reasoning::belief::{Bdd, Diagrams, Level, variable_order};

type Made<T = Bdd> = Result<T, Stopped>;

pub(super) struct Stepper<'a> {
    pub theory: &'a Theory,
    pub plan: &'a Plan,
    pub diagrams: Diagrams<'a>,
    flat: Flat<'a>,
    laws: LawIndex<'a>,
    /// The "before" level of each fluent and coin.
    levels: Vec<Level>,
    derived: FixedBitSet,
    known: Vec<FixedBitSet>,
    live: Live,
}

/// A step from a set of states in none of which anything goes wrong.
pub(super) struct Move {
    /// The states, tosses and new values that go together.
    joint: Bdd,
    pub changed: Vec<Fluent>,
    /// The levels of the coins.
    coins: Vec<Level>,
    pub exits: Vec<Exit>,
}

/// The states that take one edge.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub to: usize,
    pub leaving: Bdd,
    /// The same over the variables of `to`.
    pub arriving: Bdd,
    /// The values of the variables of `to` that were constant until now, and their levels.
    gained: [Bdd; 2],
}

/// How to read formulas: `known` literals are constants, and only the states of `care` matter.
struct View {
    known: FixedBitSet,
    care: Bdd,
    coins: Vec<Level>,
    derived: Option<FxHashMap<Fluent, Bdd>>,
}

impl View {
    fn new(known: FixedBitSet, care: Bdd) -> Self {
        Self { known, care, coins: Vec::new(), derived: None }
    }
}

fn constant(known: &FixedBitSet, fluent: Fluent) -> Option<bool> {
    [true, false].into_iter().find(|&value| known.contains(fluent.is(value).index()))
}

impl<'a> Stepper<'a> {
    pub fn new(
        theory: &'a Theory,
        plan: &'a Plan,
        known: Vec<Option<FixedBitSet>>,
        meter: &'a Meter<'a>,
    ) -> Made<Self> {
        let flat = Flat::new(theory);
        meter.spend(100 * flat.size())?;
        let mut ranks = vec![0; flat.variables];
        variable_order(&flat).into_iter().zip(1..).for_each(|(v, rank)| ranks[v] = rank);
        let mut order: Vec<_> = (0..flat.variables).collect();
        order.sort_by_key(|&variable| ranks[variable]);
        order.into_iter().zip(0..).for_each(|(variable, rank)| ranks[variable] = 2 * rank);
        let laws = LawIndex::new(theory);
        Ok(Self {
            live: live::fluents(theory, &laws, plan),
            known: known.into_iter().map(Option::unwrap_or_default).collect(),
            diagrams: Diagrams::new(meter),
            derived: theory.derived_fluents(),
            levels: ranks,
            theory,
            plan,
            flat,
            laws,
        })
    }

    /// The fluents over which the sets at a place range.
    pub fn variables(&self, at: usize) -> Vec<Fluent> {
        let live = self.live.before[at].ones().map(Fluent::new);
        live.filter(|&fluent| constant(&self.known[at], fluent).is_none()).collect()
    }

    /// The literals of the live fluents that are constant at a place.
    pub fn constants(&self, at: usize) -> impl Iterator<Item = Literal> {
        let known = self.known[at].ones().map(Literal::new);
        known.filter(move |literal| self.live.before[at][literal.fluent().index()])
    }

    pub fn cube(&mut self, literals: impl IntoIterator<Item = Literal>) -> Bdd {
        let value = |l: Literal| (self.levels[l.fluent().index()], l.is_positive());
        self.diagrams.cube(literals.into_iter().map(value))
    }

    /// The values of `fluents` in one state of a set that is not empty.
    pub fn pick(&self, states: Bdd, fluents: &[Fluent]) -> Vec<Literal> {
        let path: FxHashMap<_, _> = self.diagrams.path(states, |_| false).into_iter().collect();
        fluents.iter().map(|f| f.is(path.get(&self.levels[f.index()]) == Some(&true))).collect()
    }

    /// The initial worlds, as an edge to the place `root`.
    pub fn start(&mut self, root: usize) -> Made<Exit> {
        let theory = self.theory;
        let view = &mut View::new(constants::initially(theory), Bdd::TRUE);
        let mut parts = Vec::new();
        for constraint in &theory.constraints {
            parts.push(match constraint {
                Constraint::Holds(formula) => self.formula(formula, view)?,
                Constraint::OneOf(literals) => self.exactly_one(literals, view)?,
            });
        }
        for law in &theory.laws {
            parts.push(self.formula(&Formula::or(law.clause().map(Formula::Literal)), view)?);
        }
        let worlds = self.diagrams.join(true, parts)?;
        let open = theory.fluent_ids().filter(|&fluent| constant(&view.known, fluent).is_none());
        self.exit(worlds, &open.collect::<Vec<_>>(), &view.known, root)
    }

    fn exactly_one(&mut self, literals: &[Literal], view: &mut View) -> Made {
        let mut values = Vec::new();
        for &literal in literals {
            values.push(self.literal(literal, view)?);
        }
        values.sort_by_key(|&value| std::cmp::Reverse(self.diagrams.level(value)));
        let (mut none, mut one) = (Bdd::TRUE, Bdd::FALSE);
        for value in values {
            let cases = [self.diagrams.and(none, value)?, self.diagrams.and_not(one, value)?];
            one = self.diagrams.or(cases[0], cases[1])?;
            none = self.diagrams.and_not(none, value)?;
        }
        Ok(one)
    }

    /// The step of the node at a place, or a fault and the states in which it can happen.
    pub fn step(&mut self, at: usize, states: Bdd) -> Made<Result<Move, (Fault<'a>, Bdd)>> {
        let (theory, node) = (self.theory, self.plan.nodes().get(at));
        let mut view = View::new(self.known[at].clone(), states);
        let action = node.and_then(|node| node.act());
        let required = match (node, action) {
            (None, _) => theory.goal.conjuncts(),
            (_, Some(action)) => theory.action(action).precondition.conjuncts(),
            (_, None) => &[],
        };
        for conjunct in required {
            let holds = self.formula(conjunct, &mut view)?;
            let failing = self.diagrams.and_not(states, holds)?;
            if failing != Bdd::FALSE {
                let fault = if node.is_some() { Fault::Precondition } else { Fault::Goal };
                return Ok(Err((fault(conjunct), failing)));
            }
        }
        let mut step = Move { joint: states, changed: vec![], coins: vec![], exits: vec![] };
        if let Some(action) = action
            && let Some((fault, failing)) = self.apply(at, action, &mut view, &mut step)?
        {
            return Ok(Err((fault, failing)));
        }
        let hidden = self.levels_of(&step, 0);
        let after = self.diagrams.and_exists(step.joint, Bdd::TRUE, hidden)?;
        let mut left = self.diagrams.shifted_back(after)?;

        let mut known = view.known;
        for fluent in step.changed.iter().copied().chain(self.derived.ones().map(Fluent::new)) {
            known.remove_range(fluent.is(true).index()..fluent.is(true).index() + 2);
        }
        let mut variables = [self.variables(at), step.changed.clone()].concat();
        variables.sort_unstable();
        variables.dedup();
        let view = &mut View::new(known, left);
        for (literals, to) in edges(self.plan, at) {
            let matches = self.formula(&Formula::all(literals.iter().copied()), view)?;
            let leaving = self.diagrams.and(left, matches)?;
            left = self.diagrams.and_not(left, matches)?;
            step.exits.push(self.exit(leaving, &variables, &view.known, to)?);
        }
        if node.is_some() && left != Bdd::FALSE {
            return Ok(Err((Fault::NoBranch, self.before(&step, left)?)));
        }
        Ok(Ok(step))
    }

    fn exit(
        &mut self,
        leaving: Bdd,
        variables: &[Fluent],
        known: &FixedBitSet,
        to: usize,
    ) -> Made<Exit> {
        if leaving == Bdd::FALSE {
            return Ok(Exit { to, leaving, arriving: leaving, gained: [Bdd::TRUE; 2] });
        }
        let kept = self.variables(to);
        let lost = variables.iter().filter(|fluent| kept.binary_search(fluent).is_err());
        let lost = self.cube(lost.map(|fluent| fluent.is(true)));
        let gained = kept.iter().filter_map(|&fluent| Some(fluent.is(constant(known, fluent)?)));
        let gained = [self.cube(gained.clone()), self.cube(gained.map(|l| l.fluent().is(true)))];
        let rest = self.diagrams.and_exists(leaving, Bdd::TRUE, lost)?;
        Ok(Exit { to, leaving, arriving: self.diagrams.and(rest, gained[0])?, gained })
    }

    /// The states that leave by the edge and arrive in `states`.
    pub fn leaving_for(&mut self, exit: &Exit, states: Bdd) -> Made {
        let states = self.diagrams.and_exists(states, exit.gained[0], exit.gained[1])?;
        self.diagrams.and(states, exit.leaving)
    }

    /// The states from which the step may lead to one of `after`.
    pub fn before(&mut self, step: &Move, after: Bdd) -> Made {
        let changed = self.cube(step.changed.iter().map(|fluent| fluent.is(true)));
        let after = self.diagrams.shifted_forward(after, changed)?;
        let hidden = self.levels_of(step, 1);
        self.diagrams.and_exists(step.joint, after, hidden)
    }

    /// The coins, and the changed fluents before (0) or after (1) the step.
    fn levels_of(&mut self, step: &Move, shift: Level) -> Bdd {
        let changed = step.changed.iter().map(|fluent| self.levels[fluent.index()] + shift);
        self.diagrams.cube(changed.chain(step.coins.iter().copied()).map(|level| (level, true)))
    }

    /// Joins the action's effects to the step, unless some state lacks a successor.
    fn apply(
        &mut self,
        at: usize,
        action: ActionId,
        view: &mut View,
        step: &mut Move,
    ) -> Made<Option<(Fault<'a>, Bdd)>> {
        view.coins = self.flat.action(action).coins.iter().map(|&coin| self.levels[coin]).collect();
        step.coins.clone_from(&view.coins);
        let mut causes = IndexMap::<_, _, FxBuildHasher>::default();
        for effect in &self.theory.action(action).effects {
            let fires = self.formula(&effect.condition, view)?;
            for literal in effect.literals.iter().filter(|_| fires != Bdd::FALSE) {
                let both = causes.entry(literal.fluent()).or_insert([Bdd::FALSE; 2]);
                let side = &mut both[usize::from(literal.is_positive())];
                *side = self.diagrams.or(*side, fires)?;
            }
        }
        causes.sort_by_cached_key(|fluent, _| std::cmp::Reverse(self.levels[fluent.index()]));
        let mut governed = Vec::new();
        for (fluent, [delete, add]) in causes {
            if self.theory.language == Language::Ack {
                let clash = self.diagrams.join(true, vec![view.care, add, delete])?;
                if clash != Bdd::FALSE {
                    return Ok(Some((Fault::Clash(fluent.is(true)), clash)));
                }
            }
            let delete = self.diagrams.and_not(delete, add)?;
            if self.laws.governs(fluent) {
                governed.extend([(fluent.is(true), add), (fluent.is(false), delete)]);
            } else if self.live.after[at][fluent.index()] {
                let before = self.literal(fluent.is(true), view)?;
                let kept = self.diagrams.and_not(before, delete)?;
                let value = self.diagrams.or(add, kept)?;
                self.require_after(fluent.is(true), value, &mut step.joint)?;
                step.changed.push(fluent);
            }
        }
        governed.retain(|&(_, fires)| fires != Bdd::FALSE);
        if governed.is_empty() {
            return Ok(None);
        }
        step.changed.extend(self.apply_laws(&governed, view, &mut step.joint)?);
        let after = step.changed.iter().map(|fluent| (self.levels[fluent.index()] + 1, true));
        let after = self.diagrams.cube(after);
        let has_successor = self.diagrams.and_exists(step.joint, Bdd::TRUE, after)?;
        let stuck = self.diagrams.and_not(view.care, has_successor)?;
        Ok((stuck != Bdd::FALSE).then_some((Fault::NoSuccessor, stuck)))
    }

    /// Definition 2: a literal holds afterwards exactly if the laws derive it from the direct
    /// effects and from the literals that stay. Returns the fluents that may change.
    fn apply_laws(
        &mut self,
        direct: &[(Literal, Bdd)],
        view: &mut View,
        joint: &mut Bdd,
    ) -> Made<Vec<Fluent>> {
        let local = self.laws.ramification(direct.iter().map(|effect| effect.0));
        let direct: FxHashMap<_, _> = direct.iter().copied().collect();
        let mut follows = Vec::new();
        for literal in local.literals() {
            let (before, after) = (self.literal(literal, view)?, self.after(literal));
            let stays = self.diagrams.and(before, after)?;
            follows.push(self.diagrams.or(stays, *direct.get(&literal).unwrap_or(&Bdd::FALSE))?);
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for law in &local.laws {
                let mut body = self.formula(&Formula::all(law.outside.iter().copied()), view)?;
                for literal in &law.body {
                    body = self.diagrams.and(body, follows[literal.index()])?;
                }
                let head = self.diagrams.or(follows[law.head.index()], body)?;
                grew |= std::mem::replace(&mut follows[law.head.index()], head) != head;
            }
        }
        for (literal, follows) in local.literals().zip(follows) {
            self.require_after(literal, follows, joint)?;
        }
        Ok(local.fluents.into_iter().collect())
    }

    fn after(&mut self, literal: Literal) -> Bdd {
        self.diagrams.cube([(self.levels[literal.fluent().index()] + 1, literal.is_positive())])
    }

    fn require_after(&mut self, literal: Literal, exactly_if: Bdd, joint: &mut Bdd) -> Made<()> {
        let after = self.after(literal);
        let agrees = self.diagrams.iff(after, exactly_if)?;
        *joint = self.diagrams.and(*joint, agrees)?;
        Ok(())
    }

    fn formula(&mut self, formula: &Formula, view: &mut View) -> Made {
        match formula {
            Formula::Literal(literal) => self.literal(*literal, view),
            Formula::Coin(coin, side) => {
                Ok(self.diagrams.cube([(view.coins[*coin as usize], *side)]))
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let parts =
                    parts.iter().map(|part| self.formula(part, view)).collect::<Made<_>>()?;
                self.diagrams.join(matches!(formula, Formula::And(_)), parts)
            }
        }
    }

    fn literal(&mut self, literal: Literal, view: &mut View) -> Made {
        let fluent = literal.fluent();
        if let Some(value) = constant(&view.known, fluent) {
            return Ok(Bdd::constant(value == literal.is_positive()));
        }
        if !self.derived[fluent.index()] {
            return Ok(self.cube([literal]));
        }
        if view.derived.is_none() {
            self.derive(view)?;
        }
        let holds = view.derived.as_ref().and_then(|values| values.get(&fluent).copied());
        self.diagrams.iff(holds.unwrap_or(Bdd::FALSE), Bdd::constant(literal.is_positive()))
    }

    /// Keeping to the states that matter spares the diagrams of whole definitions.
    fn derive(&mut self, view: &mut View) -> Made<()> {
        view.derived = Some(FxHashMap::default());
        for stratum in &self.theory.strata {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for definition in &stratum.definitions {
                    let body = self.formula(&definition.body, view)?;
                    let holds = self.diagrams.and(body, view.care)?;
                    let old = view.derived.get_or_insert_default().insert(definition.fluent, holds);
                    grew |= stratum.is_recursive && old.unwrap_or(Bdd::FALSE) != holds;
                }
            }
        }
        Ok(())
    }
}
