//! Small random tasks, and what brute force says of them. A state is a set of bits.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::Value;

const ATOMS: usize = 4;
/// Atom number `ATOMS` is derived.
const DERIVED: usize = ATOMS;

type Literal = (usize, bool);
type State = u32;
type Belief = BTreeSet<State>;

struct Action {
    /// One of these conjunctions must hold.
    precondition: Vec<Vec<Literal>>,
    /// Each outcome's effects: a condition and a literal.
    outcomes: Vec<Vec<(Vec<Literal>, Literal)>>,
    observes: Vec<usize>,
}

pub struct Model {
    actions: Vec<Action>,
    laws: Vec<(Vec<Literal>, Literal)>,
    definition: Vec<Vec<Literal>>,
    initial: Vec<Option<bool>>,
    goal: Vec<Literal>,
}

fn some<T>(
    random: &mut Rng,
    count: std::ops::RangeInclusive<usize>,
    mut make: impl FnMut(&mut Rng) -> T,
) -> Vec<T> {
    (0..random.usize(count)).map(|_| make(random)).collect()
}

fn spelled(&(atom, value): &Literal) -> String {
    if value { format!("(p{atom})") } else { format!("(not (p{atom}))") }
}

fn joined<T>(word: &str, parts: &[T], spell: impl Fn(&T) -> String) -> String {
    format!("({word} {})", parts.iter().map(spell).collect::<Vec<_>>().join(" "))
}

fn all(literals: &impl AsRef<[Literal]>) -> String {
    joined("and", literals.as_ref(), spelled)
}

impl Model {
    pub fn draw(random: &mut Rng) -> Self {
        let atoms = ATOMS + usize::from(random.bool());
        let basic = |random: &mut Rng| (random.usize(..ATOMS), random.bool());
        let any = |random: &mut Rng| (random.usize(..atoms), random.bool());
        let effect = |r: &mut Rng| (if r.u8(..4) == 0 { vec![any(r)] } else { vec![] }, basic(r));
        let action = |random: &mut Rng| Action {
            precondition: some(random, 1..=2, |r| some(r, 0..=2, any)),
            outcomes: some(random, 1..=3, |r| some(r, 0..=2, effect)),
            observes: some(random, 0..=2, |r| r.usize(..atoms)),
        };
        let laws = if random.u8(..3) == 0 { 3 } else { 0 };
        Self {
            actions: some(random, 3..=6, action),
            laws: some(random, 0..=laws, |r| (some(r, 1..=2, basic), basic(r))),
            definition: some(random, 1..=2, |r| some(r, 1..=2, basic)),
            initial: (0..ATOMS).map(|_| (random.u8(..4) > 0).then(|| random.bool())).collect(),
            goal: some(random, 1..=3, any),
        }
    }

    pub fn pddl(&self) -> String {
        let mut text = "(define (domain d) (:predicates (p0) (p1) (p2) (p3) (p4))\n".to_string();
        text += &format!("(:derived (p4) {})\n", joined("or", &self.definition, all));
        for (body, head) in &self.laws {
            text += &format!("(:static-law :if {} :then {})\n", all(body), spelled(head));
        }
        for (number, action) in self.actions.iter().enumerate() {
            let effect = |(when, literal): &(Vec<Literal>, Literal)| {
                format!("(when {} {})", all(when), spelled(literal))
            };
            let effects =
                joined("oneof", &action.outcomes, |effects| joined("and", effects, effect));
            let precondition = joined("or", &action.precondition, all);
            text += &format!("(:action a{number} :precondition {precondition} :effect {effects}");
            if !action.observes.is_empty() {
                text += &format!(
                    " :observe {}",
                    joined("and", &action.observes, |&a| spelled(&(a, true)))
                );
            }
            text += ")\n";
        }
        let fact = |(atom, value): (usize, &Option<bool>)| match value {
            None => format!("(unknown (p{atom}))"),
            Some(true) => format!("(p{atom})"),
            Some(false) => String::new(),
        };
        let facts: String = self.initial.iter().enumerate().map(fact).collect();
        format!(
            "{text})(define (problem p) (:domain d) (:init {facts}) (:goal {}))",
            all(&self.goal)
        )
    }

    pub fn action_count(&self) -> usize {
        self.actions.len()
    }

    fn holds(&self, state: State, literals: &[Literal]) -> bool {
        literals.iter().all(|&(atom, value)| match atom {
            DERIVED => self.definition.iter().any(|body| self.holds(state, body)) == value,
            _ => (state >> atom & 1 == 1) == value,
        })
    }

    pub fn worlds(&self) -> Belief {
        let known: Vec<_> = (0..ATOMS).filter_map(|a| Some((a, self.initial[a]?))).collect();
        let obeys = |s| {
            self.laws.iter().all(|(body, head)| !self.holds(s, body) || self.holds(s, &[*head]))
        };
        (0..1 << ATOMS).filter(|&state| self.holds(state, &known) && obeys(state)).collect()
    }

    /// By Definition 2. `None` if the action does not apply, or some outcome has no successor.
    fn successors(&self, state: State, action: &Action) -> Option<Belief> {
        if !action.precondition.iter().any(|literals| self.holds(state, literals)) {
            return None;
        }
        // A set of literals has the positive ones in its low bits, and the negative ones above.
        let bit = |&(atom, value): &Literal| 1u32 << (atom + if value { 0 } else { ATOMS });
        let literals = |s: State| s | (!s % (1 << ATOMS)) << ATOMS;
        let mut found = Belief::new();
        for effects in &action.outcomes {
            let firing = effects.iter().filter(|effect| self.holds(state, &effect.0));
            let firing = firing.fold(0, |set, effect| set | bit(&effect.1));
            let direct = firing & !(firing << ATOMS);
            let is_successor = |&next: &State| {
                let mut closure = direct | literals(state) & literals(next);
                for (body, head) in self.laws.iter().cycle().take(self.laws.len().pow(2)) {
                    if body.iter().all(|literal| closure & bit(literal) != 0) {
                        closure |= bit(head);
                    }
                }
                closure == literals(next)
            };
            let states: Vec<_> = (0..1 << ATOMS).filter(is_successor).collect();
            states.first()?;
            found.extend(states);
        }
        Some(found)
    }

    /// The least height of a plan without loops under full observation.
    pub fn least_height(&self) -> Option<usize> {
        let mut solved: Belief = (0..1 << ATOMS).filter(|&s| self.holds(s, &self.goal)).collect();
        for height in 0.. {
            if self.worlds().is_subset(&solved) {
                return Some(height);
            }
            let leads_in =
                |state, a| self.successors(state, a).is_some_and(|next| next.is_subset(&solved));
            let is_new =
                |s: &State| !solved.contains(s) && self.actions.iter().any(|a| leads_in(*s, a));
            let new: Vec<_> = (0..1 << ATOMS).filter(is_new).collect();
            new.first()?;
            solved.extend(new);
        }
        None
    }

    /// Whether a plan with loops exists: beliefs with a state that cannot get to a goal belief
    /// without risking a removed belief are removed, until none is left.
    pub fn has_plan_with_loops(&self, sees_all: bool) -> bool {
        let split = |states: Belief, observes: &[usize]| {
            let mut parts = BTreeMap::<_, Belief>::new();
            for state in states {
                let seen: Vec<_> =
                    observes.iter().map(|&a| self.holds(state, &[(a, true)])).collect();
                parts.entry((sees_all.then_some(state), seen)).or_default().insert(state);
            }
            parts.into_values().collect::<Vec<_>>()
        };
        let starts = split(self.worlds(), &[]);
        let (mut moves, mut todo) = (BTreeMap::new(), starts.clone());
        while let Some(belief) = todo.pop() {
            moves.entry(belief.clone()).or_insert_with(|| {
                let step = |action: &Action| {
                    let next = belief.iter().map(|&s| Some((s, self.successors(s, action)?)));
                    let next: BTreeMap<_, _> = next.collect::<Option<_>>()?;
                    Some((
                        split(next.values().flatten().copied().collect(), &action.observes),
                        next,
                    ))
                };
                let steps: Vec<_> = self.actions.iter().filter_map(step).collect();
                todo.extend(steps.iter().flat_map(|step| step.0.clone()));
                steps
            });
        }
        let mut alive: BTreeSet<_> = moves.keys().collect();
        loop {
            let pairs: Vec<_> =
                alive.iter().flat_map(|&b| b.iter().map(move |&s| (b, s))).collect();
            let hopeful = least_set(&pairs, |&(belief, state), hopeful| {
                belief.iter().all(|&s| self.holds(s, &self.goal))
                    || moves[belief].iter().any(|(parts, next)| {
                        parts.iter().all(|part| alive.contains(part))
                            && parts
                                .iter()
                                .any(|p| next[&state].iter().any(|&t| hopeful.contains(&(p, t))))
                    })
            });
            let before = alive.len();
            alive.retain(|&belief| belief.iter().all(|&state| hopeful.contains(&(belief, state))));
            if alive.len() == before {
                return starts.iter().all(|start| alive.contains(start));
            }
        }
    }

    /// Whether a JSON plan is strong cyclic. What its branches may name is not looked at.
    pub fn accepts(&self, plan: &Value) -> bool {
        let number = |text: &Value| {
            text.as_str()?.bytes().find(u8::is_ascii_digit).map(|d| usize::from(d - b'0'))
        };
        let step = |at: Option<u64>, state: State| {
            let Some(at) = at else { return self.holds(state, &self.goal).then(Vec::new) };
            let node = &plan["nodes"][at as usize];
            let states = match number(&node["action"]) {
                Some(action) => self.successors(state, &self.actions[action])?,
                None => Belief::from([state]),
            };
            let edges =
                node["branches"].as_array().map_or(std::slice::from_ref(node), |list| &list[..]);
            let is_true = |state, literal: &Value| {
                self.holds(
                    state,
                    &[(number(literal).unwrap(), !literal.as_str().unwrap().contains("not"))],
                )
            };
            let taken = |s| {
                edges
                    .iter()
                    .find(|e| e["if"].as_array().into_iter().flatten().all(|l| is_true(s, l)))
            };
            states.into_iter().map(|s| Some((taken(s)?["next"].as_u64(), s))).collect()
        };
        let mut todo: Vec<_> =
            self.worlds().into_iter().map(|s| (plan["root"].as_u64(), s)).collect();
        let mut graph = BTreeMap::new();
        while let Some(pair) = todo.pop() {
            let Some(next) = step(pair.0, pair.1) else { return false };
            if graph.insert(pair, next.clone()).is_none() {
                todo.extend(next);
            }
        }
        let pairs: Vec<_> = graph.keys().copied().collect();
        let stops = |pair: &(Option<u64>, State), known: &BTreeSet<_>| {
            pair.0.is_none() || graph[pair].iter().any(|next| known.contains(next))
        };
        least_set(&pairs, stops).len() == pairs.len()
    }
}

fn least_set<T: Ord + Copy>(
    items: &[T],
    belongs: impl Fn(&T, &BTreeSet<T>) -> bool,
) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    loop {
        let grown: BTreeSet<_> = items.iter().filter(|item| belongs(item, &set)).copied().collect();
        if grown.len() == set.len() {
            return set;
        }
        set = grown;
    }
}
