//! Derived predicates before grounding: which are recursive, and one schema for each.
//!
//! Predicates are resolved after those that they use. A recursive one is joined like a basic one,
//! over the atoms that `reach` finds for it. Any other lends its body's patterns to each use, so
//! that only the instances that something asks for are ever built.

use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::declarations::Predicate;
use super::lifted::{Atom, Condition, Derivation, Effect, Schema, Term, Variable};
use super::pattern::Pattern;
use super::resolve::Resolver;
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::{self, Derived, Formula};

impl<'a> Resolver<'_, 'a> {
    pub fn is_derived(&self, predicate: Predicate) -> bool {
        self.derived.contains_key(&predicate) || self.unfinished.contains(&predicate)
    }

    pub fn define_all(&mut self, rules: &[Derived<'a>]) -> Result<()> {
        let mut by_name = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        rules.iter().for_each(|rule| by_name.entry(rule.head.name.text).or_default().push(rule));
        let mut graph = DiGraph::<(), Option<&syntax::Atom>>::new();
        let nodes: Vec<_> = by_name.keys().map(|_| graph.add_node(())).collect();
        for (rules, &user) in by_name.values().zip(&nodes) {
            let mut uses = Vec::new();
            rules.iter().for_each(|rule| collect_uses(&rule.body, Some(true), &mut uses));
            for (atom, is_positive) in uses {
                if let Some(used) = by_name.get_index_of(atom.predicate.text) {
                    graph.add_edge(user, NodeIndex::new(used), (!is_positive).then_some(atom));
                }
            }
        }
        for mut component in kosaraju_scc(&graph) {
            component.sort_unstable();
            let edges = component.iter().flat_map(|&node| graph.edges(node));
            let inner = edges.filter(|edge| component.binary_search(&edge.target()).is_ok());
            let negations: Vec<_> = inner.map(|edge| *edge.weight()).collect();
            if let Some(atom) = negations.iter().flatten().next() {
                let why =
                    self.reporter.about(atom.predicate.span, "{} depends on its own negation");
                return Err(Error::Input(why.with_help("recursion may not pass through a `not`")));
            }
            let groups = component.iter().map(|node| &by_name[node.index()][..]);
            let predicates = groups.clone().map(|rules| rules[0].head.name);
            let predicates =
                predicates.map(|name| self.declarations.predicate(name, self.reporter));
            let predicates = predicates.collect::<Result<Vec<_>>>()?;
            self.unfinished = predicates.iter().copied().collect();
            for (predicate, rules) in predicates.into_iter().zip(groups) {
                let derivation = self.derivation(predicate, rules, !negations.is_empty())?;
                self.derived.insert(predicate, derivation);
            }
        }
        Ok(())
    }

    fn derivation(
        &mut self,
        predicate: Predicate,
        rules: &[&Derived<'a>],
        is_recursive: bool,
    ) -> Result<Derivation> {
        let mut parameters = Vec::new();
        for Derived { head, .. } in rules.iter().rev() {
            parameters = self.begin(head.name.span, &head.parameters)?;
        }
        if rules.len() > 1 {
            let anything = self.declarations.type_of(&[], self.reporter);
            parameters.iter_mut().for_each(|parameter| parameter.kind = anything);
        }
        let terms = || parameters.iter().copied().map(Term::Variable);
        let mut cases = Vec::new();
        for Derived { head, body } in rules {
            self.scope = head.parameters.iter().map(|p| p.name.text).zip(terms()).collect();
            let mut case = vec![self.condition(body, true)?];
            for (typed, term) in head.parameters.iter().zip(terms()) {
                let kind = self.declarations.type_of(&typed.types, self.reporter);
                if let Some(predicate) = self.declarations.type_test(kind) {
                    let test = Atom { predicate, terms: [term].into_iter().collect() };
                    case.push(Condition::Literal(test, true));
                }
            }
            cases.push(Condition::Junction(true, case));
        }
        let body = Condition::Junction(false, cases);
        let head = Atom { predicate, terms: terms().collect() };
        let at_hand = &self.at_hand;
        Ok(Derivation {
            is_recursive,
            is_observed: false,
            has_recursion: is_recursive || at_hand.has_recursion,
            depth: at_hand.depth,
            patterns: [false, true].map(|value| Pattern::of_condition(&body, value)),
            schema: Schema::rule(
                at_hand.span,
                parameters,
                (body, Effect::Literal(head, true)),
                at_hand.slots,
            ),
        })
    }

    pub fn derived_literal(&mut self, atom: Atom, positive: bool) -> Result<Condition> {
        let mut patterns = match self.derived.get(&atom.predicate).filter(|d| !d.is_recursive) {
            Some(derivation) => {
                let (mut patterns, depth) = (derivation.patterns.clone(), derivation.depth);
                self.at_hand.has_recursion |= derivation.has_recursion;
                self.nest(depth)?;
                patterns.iter_mut().for_each(|pattern| self.transplant(pattern, &atom.terms));
                patterns
            }
            None => {
                self.at_hand.has_recursion = true;
                [Pattern::anything(), Pattern::of_atom(&atom)]
            }
        };
        if !positive {
            patterns.reverse();
        }
        Ok(Condition::Derived(atom, positive, Box::new(patterns)))
    }

    /// Puts `arguments` for the parameters, which have the first slots, and gives every other
    /// variable a new slot.
    fn transplant(&mut self, pattern: &mut Pattern, arguments: &[Term]) {
        let mut slots = FxHashMap::default();
        for term in pattern.alternatives.iter_mut().flatten().flat_map(|atom| &mut atom.terms) {
            let Term::Variable(Variable { slot, kind }) = *term else { continue };
            *term = arguments.get(slot as usize).copied().unwrap_or_else(|| {
                let next = (self.at_hand.slots + slots.len()) as u32;
                Term::Variable(Variable { slot: *slots.entry(slot).or_insert(next), kind })
            });
        }
        self.at_hand.slots += slots.len();
    }
}

/// Lists the atoms, each with whether it occurs positively only. No `sign` stands for both.
fn collect_uses<'s, 'a>(
    formula: &'s Formula<'a>,
    sign: Option<bool>,
    uses: &mut Vec<(&'s syntax::Atom<'a>, bool)>,
) {
    if let Formula::Atom(atom) = formula {
        uses.push((atom, sign == Some(true)));
    }
    for (position, part) in formula.parts().iter().enumerate() {
        let sign = match (formula, position) {
            (Formula::Not(_), _) | (Formula::Imply(_), 0) => sign.map(|sign| !sign),
            (Formula::Iff(_), _) => None,
            _ => sign,
        };
        collect_uses(part, sign, uses);
    }
}
