//! The task, indexed for encodings and planning graphs.

use crate::engines::setting::Setting;
use crate::model::theory::{ActionId, Flat, Fluent, LawIndex, Relaxed};

pub(crate) struct Vocabulary<'a> {
    pub flat: &'a Flat<'a>,
    pub relaxed: &'a Relaxed,
    pub laws: LawIndex<'a>,
    /// For each atom, the rules that have it as a head.
    pub achievers: Vec<Vec<u32>>,
    /// For each rule, the actions that have it as an effect.
    pub owners: Vec<Vec<ActionId>>,
    /// For each fluent, the other strata that read it.
    pub dependents: Vec<Vec<usize>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(setting: &'a Setting) -> Self {
        let (flat, relaxed, theory) = (setting.flat, setting.relaxed(), setting.flat.theory);
        let mut achievers = vec![Vec::new(); flat.atom_count()];
        for (index, rule) in relaxed.rules.iter().enumerate() {
            rule.heads.iter().for_each(|head| achievers[head.index()].push(index as u32));
        }
        let mut owners = vec![Vec::new(); relaxed.rules.len()];
        for (action, rules) in theory.action_ids().zip(&relaxed.rules_of) {
            rules.iter().for_each(|&rule| owners[rule as usize].push(action));
        }
        let (laws, mut dependents) =
            (LawIndex::new(theory), vec![Vec::new(); theory.fluents.len()]);
        for stratum in 0..theory.strata.len() {
            laws.definitions
                .inputs(stratum)
                .iter()
                .for_each(|f| dependents[f.index()].push(stratum));
        }
        Self { flat, relaxed, laws, achievers, owners, dependents }
    }

    /// The stratum that defines the variable, if it is a derived fluent.
    pub fn stratum(&self, variable: usize) -> Option<usize> {
        self.laws.definitions.stratum(Fluent::new(variable))
    }
}
