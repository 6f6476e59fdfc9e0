//! Draws random models.

use fastrand::Rng;

use super::model::{
    Action, Atom, Effect, Formula, Init, Law, Literal, Model, OBJECTS, Rule, Term, Type,
};
use super::worlds::bindings;

/// The predicates of a task with parameters, each with its arity: 16 atoms in all.
const LIFTED_PREDICATES: [(usize, usize); 4] = [(0, 0), (1, 1), (4, 1), (7, 2)];

/// The derived predicates, which take one argument in a task with parameters. The first two depend
/// on each other, and the third may negate them.
const DERIVED_PREDICATES: [usize; 3] = [16, 19, 22];

/// The generator, with the features that the task at hand may have.
pub struct Draw<'a> {
    rng: &'a mut Rng,
    predicates: Vec<(usize, usize)>,
    lifted: bool,
    nondeterministic: bool,
    sensing: bool,
    derives: bool,
    /// Whether conditions and observations may name derived atoms now.
    reads_derived: bool,
}

impl<'a> Draw<'a> {
    /// The generator for a seed. Every third has parameters and quantifiers, and a third have
    /// derived predicates: fewer among the first, where brute force is slow.
    pub fn for_seed(rng: &'a mut Rng, seed: u64) -> Self {
        let lifted = seed % 3 == 2;
        let derives = seed % 5 >= 3 && (!lifted || seed % 5 == 4);
        let propositions = (0..rng.usize(3..=6)).map(|bit| (bit, 0)).collect();
        let predicates = if lifted { LIFTED_PREDICATES.to_vec() } else { propositions };
        let (nondeterministic, sensing) = (rng.bool(), rng.u8(..3) > 0);
        Self { rng, predicates, lifted, nondeterministic, sensing, derives, reads_derived: false }
    }

    fn percent(&mut self, chance: u8) -> bool {
        self.rng.u8(..100) < chance
    }

    fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut one: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(least..=most)).map(|_| one(self)).collect()
    }

    fn kind(&mut self) -> Type {
        Type(self.rng.usize(2..=OBJECTS))
    }

    fn parameters(&mut self) -> Vec<Type> {
        self.several(0, if self.lifted { 2 } else { 0 }, Self::kind)
    }

    /// Here and below, `bound` is the number of variables in scope.
    fn term(&mut self, bound: usize) -> Term {
        match bound > 0 && self.percent(85) {
            true => Term::Variable(self.rng.usize(..bound)),
            false => Term::Object(self.rng.usize(..OBJECTS)),
        }
    }

    fn atom(&mut self, bound: usize) -> Atom {
        let (predicate, arity) = self.predicates[self.rng.usize(..self.predicates.len())];
        Atom { predicate, terms: (0..arity).map(|_| self.term(bound)).collect() }
    }

    fn derived_atom(&mut self, predicate: usize, bound: usize) -> Atom {
        Atom { predicate, terms: self.lifted.then(|| self.term(bound)).into_iter().collect() }
    }

    /// An atom that a condition or an observation may name.
    fn any_atom(&mut self, bound: usize) -> Atom {
        if !(self.reads_derived && self.percent(35)) {
            return self.atom(bound);
        }
        let predicate = DERIVED_PREDICATES[self.rng.usize(..DERIVED_PREDICATES.len())];
        self.derived_atom(predicate, bound)
    }

    /// A base case, or a step from one of the predicates that it `reads`.
    fn rule(&mut self, predicate: usize, reads: &[(usize, bool)]) -> Rule {
        let arity = usize::from(self.lifted);
        let mut cases = vec![self.formula(arity, 1)];
        for &(read, value) in reads {
            let link = Formula::literal((self.derived_atom(read, 2 * arity), value));
            let step = Formula::And(vec![link, self.formula(2 * arity, 1)]);
            cases.push(match self.rng.u8(..4) {
                _ if !self.lifted => step,
                0 => Formula::Forall(self.kind(), Box::new(step)),
                _ => Formula::Exists(self.kind(), Box::new(step)),
            });
        }
        let head = Atom { predicate, terms: (0..arity).map(Term::Variable).collect() };
        Rule { head, body: Formula::Or(cases) }
    }

    fn rules(&mut self) -> Vec<Vec<Rule>> {
        let [first, second, third] = DERIVED_PREDICATES;
        let ring = vec![self.rule(first, &[(second, true)]), self.rule(second, &[(first, true)])];
        let reads = [(first, false), (third, true)];
        let count = self.rng.usize(..=reads.len());
        vec![ring, vec![self.rule(third, &reads[..count])]]
    }

    fn literal(&mut self, bound: usize) -> Literal {
        (self.atom(bound), self.percent(62))
    }

    fn formula(&mut self, bound: usize, depth: usize) -> Formula {
        let parts = |draw: &mut Self| draw.several(2, 3, |draw| draw.formula(bound, depth - 1));
        let body = |draw: &mut Self| Box::new(draw.formula(bound + 1, depth - 1));
        match self.rng.u8(..if self.lifted { 14 } else { 10 }) {
            0 | 1 if depth > 0 => Formula::And(parts(self)),
            2 if depth > 0 => Formula::Or(parts(self)),
            3 if depth > 0 => Formula::Not(Box::new(self.formula(bound, depth - 1))),
            10 if depth > 0 => Formula::Forall(self.kind(), body(self)),
            11 | 12 if depth > 0 => Formula::Exists(self.kind(), body(self)),
            13 => Formula::Equal(self.term(bound), self.term(bound)),
            _ => Formula::literal((self.any_atom(bound), self.percent(62))),
        }
    }

    fn effect(&mut self, bound: usize, depth: usize) -> Effect {
        let parts = |draw: &mut Self| draw.several(2, 3, |draw| draw.effect(bound, depth - 1));
        match self.rng.u8(..if self.lifted { 14 } else { 12 }) {
            0..=3 if depth > 0 => {
                Effect::When(self.formula(bound, 1), Box::new(self.effect(bound, depth - 1)))
            }
            4 if depth > 0 => Effect::And(parts(self)),
            5 if depth > 0 && self.nondeterministic => Effect::OneOf(parts(self)),
            // Moving a token, which often keeps a `oneof` of the initial state invariant.
            6 => {
                let (from, to) = (self.atom(bound), self.atom(bound));
                let moved = [(from.clone(), false), (to, true)].map(Effect::Literal);
                Effect::When(Formula::Atom(from), Box::new(Effect::And(moved.into())))
            }
            12 | 13 if depth > 0 => {
                Effect::Forall(self.kind(), Box::new(self.effect(bound + 1, depth - 1)))
            }
            _ => Effect::Literal(self.literal(bound)),
        }
    }

    fn action(&mut self) -> Action {
        let parameters = self.parameters();
        let bound = parameters.len();
        let senses = self.sensing && self.percent(35);
        let observes =
            if senses { self.several(1, 2, |draw| draw.any_atom(bound)) } else { Vec::new() };
        let most_effects = if senses && self.percent(60) { 0 } else { 3 };
        let effects = self.several(most_effects.min(1), most_effects, |draw| draw.effect(bound, 2));
        let precondition = Formula::And(self.several(0, 2, |draw| draw.formula(bound, 2)));
        Action { parameters, precondition, effect: Effect::And(effects), observes }
    }

    fn laws(&mut self) -> Vec<Law> {
        let law = |draw: &mut Self| {
            let parameters = draw.parameters();
            let bound = parameters.len();
            // Brute force tries every value of every head, so heads have few instances.
            let head = std::iter::repeat_with(|| draw.literal(bound)).find(|l| l.0.terms.len() < 2);
            let body = Formula::And(draw.several(1, 2, |draw| draw.formula(bound, 1)));
            Law { parameters, body, head: head.unwrap() }
        };
        let mut laws = if self.percent(45) { self.several(1, 3, law) } else { Vec::new() };
        if !self.lifted && self.percent(20) {
            // Given the first literal, one of the others must hold, and nothing says which.
            let [cause, left, right] = [(); 3].map(|()| self.literal(0));
            for (head, (atom, value)) in [(left.clone(), right.clone()), (right, left)] {
                let body = [cause.clone(), (atom, !value)].map(Formula::literal);
                laws.push(Law { parameters: Vec::new(), body: Formula::And(body.into()), head });
            }
        }
        laws
    }

    fn init(&mut self) -> Vec<Init> {
        let mut init = self.several(0, 2, |draw| match draw.rng.u8(..8) {
            0 | 1 => Init::OneOf(draw.several(2, 3, |draw| (draw.atom(0), true))),
            2 => Init::OneOf(draw.several(1, 3, |draw| draw.literal(0))),
            3 => Init::Or(draw.several(2, 3, |draw| draw.literal(0))),
            4 => Init::OneOfConjunctions(draw.several(2, 2, |d| d.several(1, 2, |d| d.atom(0)))),
            _ => Init::Unknown(draw.atom(0)),
        });
        for (predicate, arity) in self.predicates.clone() {
            for objects in bindings(&vec![Type(OBJECTS); arity]) {
                let atom =
                    Atom { predicate, terms: objects.into_iter().map(Term::Object).collect() };
                match self.rng.u8(..20) {
                    0..=3 => init.push(Init::Fact((atom, true))),
                    4 => init.push(Init::Fact((atom, false))),
                    5 => init.push(Init::Unknown(atom)),
                    _ => {}
                }
            }
        }
        init
    }

    /// Adds a hidden atom, a sensor, and an action for each of its values, both to the same end.
    /// Chance alone seldom makes a task in which sensing helps.
    fn add_cases(&mut self, model: &mut Model) {
        let (hidden, end) = (self.atom(0), self.literal(0));
        let mut actions = [(); 3].map(|()| {
            let precondition = Formula::And(self.several(0, 1, |draw| draw.formula(0, 1)));
            let effect = Effect::And(self.several(0, 1, |draw| draw.effect(0, 1)));
            Action { parameters: Vec::new(), precondition, effect, observes: Vec::new() }
        });
        for (action, value) in actions.iter_mut().zip([true, false]) {
            let case = Formula::literal((hidden.clone(), value));
            action.precondition = Formula::And(vec![case, action.precondition.clone()]);
            action.effect = Effect::And(vec![Effect::Literal(end.clone()), action.effect.clone()]);
        }
        actions[2].observes.push(hidden.clone());
        model.actions.truncate(model.actions.len() - 2);
        model.actions.extend(actions);
        self.rng.shuffle(&mut model.actions);
        model.init.push(Init::Unknown(hidden));
    }

    pub fn goal(&mut self) -> Formula {
        Formula::And(self.several(1, 4, |draw| {
            let depth = draw.rng.usize(..=2);
            draw.formula(0, depth)
        }))
    }

    pub fn model(&mut self) -> Model {
        let rules = if self.derives { self.rules() } else { Vec::new() };
        self.reads_derived = self.derives;
        let actions = self.several(3, if self.lifted { 4 } else { 7 }, Self::action);
        let predicates = self.predicates.clone();
        self.reads_derived = false;
        let (laws, init) = (self.laws(), self.init());
        self.reads_derived = self.derives;
        let goal = self.goal();
        let mut model = Model { predicates, actions, laws, rules, init, goal };
        if self.sensing && self.percent(40) {
            self.add_cases(&mut model);
        }
        model
    }
}
