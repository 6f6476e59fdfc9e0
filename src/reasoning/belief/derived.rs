//! Derived fluents in beliefs.
//!
//! The *meaning* of a derived fluent is the diagram of the states in which it holds. It depends on
//! the certain fluents that the definitions read, and is made when first needed. To learn which
//! derived literals a belief entails, the definitions are run on words: one bit for what is surely
//! true, one for what may be, and the rest for states drawn from the belief. Only a fluent that this
//! leaves open, but on which all drawn states agree, is held against its meaning.

use std::rc::Rc;

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bdd::{Bdd, Diagrams};
use super::layout::{Layout, Part};
use super::relation::Symbolic;
use super::{Belief, BeliefId, Beliefs};
use crate::base::meter::Stopped;
use crate::model::theory::{Dependencies, Fluent, Formula, Literal};

/// The bits of a word that bound a literal's value, and those that hold drawn states.
const SURELY: u64 = 1;
const PERHAPS: u64 = 2;
const DRAWN: u64 = !(SURELY | PERHAPS);

/// The effort of reading one literal of a definition, and of drawing states through one node.
const LITERAL_EFFORT: usize = 3;
const DRAW_EFFORT: usize = 10;

/// The strata of one part, or the certain ones.
#[derive(Default)]
struct Group {
    strata: Vec<usize>,
    /// The certain fluents outside the group that it reads. Their values are its *setting*.
    reads: Vec<Fluent>,
}

pub(super) struct Meanings {
    /// The certain group comes first.
    groups: Rc<IndexMap<Option<Part>, Group, FxBuildHasher>>,
    /// By part and setting, the meanings made so far.
    settings: IndexMap<(Part, FixedBitSet), FxHashMap<Fluent, Bdd>, FxBuildHasher>,
    /// The derived literals that a part's states entail, by the position of their setting.
    entailed: FxHashMap<(usize, Bdd), Rc<[Literal]>>,
    /// What a part's unchanging fluents satisfy. Meanings need be right only there, which keeps
    /// a fixed point over one fault in a thousand from describing every set of faults.
    rigid: FxHashMap<Part, Bdd>,
    /// By fluent: the word of its positive literal.
    words: Vec<u64>,
}

impl Meanings {
    pub fn new(layout: &Layout, definitions: &Dependencies) -> Self {
        let mut groups = IndexMap::<_, Group, FxBuildHasher>::default();
        for (number, stratum) in definitions.strata.iter().enumerate() {
            let part = layout.part(stratum.definitions[0].fluent);
            let group = groups.entry(part).or_default();
            group.strata.push(number);
            group.reads.extend(definitions.inputs(number).iter().filter(|&&fluent| {
                layout.part(fluent).is_none()
                    && (part.is_some() || definitions.stratum(fluent).is_none())
            }));
        }
        groups.sort_unstable_keys();
        for group in groups.values_mut() {
            group.reads.sort_unstable();
            group.reads.dedup();
        }
        let (settings, entailed, rigid, words) = Default::default();
        Self { groups: Rc::new(groups), settings, entailed, rigid, words }
    }

    fn setting(&mut self, part: Part, known: &FixedBitSet) -> usize {
        let reads = &self.groups[&Some(part)].reads;
        let mut values = FixedBitSet::with_capacity(reads.len());
        values.extend((0..reads.len()).filter(|&i| known[reads[i].is(true).index()]));
        let entry = self.settings.entry((part, values));
        let position = entry.index();
        entry.or_default();
        position
    }
}

impl Symbolic<'_> {
    /// Learns from the initial belief's parts what holds of the fluents that nothing sets.
    pub(super) fn note_what_never_changes(&mut self, parts: &[Bdd]) -> Result<(), Stopped> {
        let theory = self.flat.theory;
        if theory.strata.iter().all(|stratum| !stratum.is_recursive) {
            return Ok(());
        }
        let mut changes = FixedBitSet::with_capacity(theory.fluents.len());
        let set = theory.direct_effects().chain(theory.laws.iter().map(|law| law.head));
        changes.extend(set.map(|literal| literal.fluent().index()));
        for &part in Rc::clone(&self.meanings.groups).keys().flatten() {
            let changing = self.layout.parts[part.index()].iter().filter(|f| changes[f.index()]);
            let hidden =
                self.diagrams.cube(changing.filter_map(|f| self.layout.place(f.is(true).into())));
            let rigid = self.diagrams.and_exists(parts[part.index()], Bdd::TRUE, hidden)?;
            self.meanings.rigid.insert(part, rigid);
        }
        Ok(())
    }

    /// The states in which the literal holds, given the certain fluents' values in `known`.
    pub fn meaning(&mut self, literal: Literal, known: &FixedBitSet) -> Result<Bdd, Stopped> {
        let fluent = literal.fluent();
        let mut setting = 0;
        if let Some(part) = self.layout.part(fluent)
            && self.laws.definitions.stratum(fluent).is_some()
        {
            setting = self.meanings.setting(part, known);
            if !self.meanings.settings[setting].contains_key(&fluent) {
                self.make_meanings(fluent, (part, setting), known)?;
            }
        }
        let made = self.meanings.settings.get_index(setting).map(|(_, made)| made);
        let mut reader = Reader { layout: &self.layout, diagrams: &mut self.diagrams, known };
        reader.literal(literal, made)
    }

    /// As [`Symbolic::meaning`], for a formula that names no derived fluent.
    pub fn formula(&mut self, formula: &Formula, known: &FixedBitSet) -> Result<Bdd, Stopped> {
        let mut reader = Reader { layout: &self.layout, diagrams: &mut self.diagrams, known };
        reader.formula(formula, &FxHashMap::default())
    }

    fn make_meanings(
        &mut self,
        fluent: Fluent,
        (part, setting): (Part, usize),
        known: &FixedBitSet,
    ) -> Result<(), Stopped> {
        let (definitions, made) = (&self.laws.definitions, &mut self.meanings.settings[setting]);
        let is_missing = |stratum: usize| {
            let first = definitions.strata[stratum].definitions[0].fluent;
            self.layout.part(first).is_some() && !made.contains_key(&first)
        };
        let missing = definitions.below([fluent], is_missing);
        let mut reader = Reader { layout: &self.layout, diagrams: &mut self.diagrams, known };
        for number in missing {
            let stratum = &definitions.strata[number];
            let rigid = self.meanings.rigid.get(&part).filter(|_| stratum.is_recursive);
            let fluents = stratum.definitions.iter().map(|definition| definition.fluent);
            made.extend(fluents.clone().map(|fluent| (fluent, Bdd::FALSE)));
            let closed = definitions.close(number, |definition| {
                let body = reader.formula(&definition.body, made)?;
                let body = reader.diagrams.and(body, rigid.copied().unwrap_or(Bdd::TRUE))?;
                Ok(made.insert(definition.fluent, body) != Some(body))
            });
            closed.inspect_err(|_| fluents.for_each(|fluent| _ = made.remove(&fluent)))?;
        }
        Ok(())
    }
}

/// Reads formulas whose derived fluents have their meanings made.
struct Reader<'r, 'a> {
    layout: &'r Layout,
    diagrams: &'r mut Diagrams<'a>,
    known: &'r FixedBitSet,
}

impl Reader<'_, '_> {
    fn literal(
        &mut self,
        literal: Literal,
        made: Option<&FxHashMap<Fluent, Bdd>>,
    ) -> Result<Bdd, Stopped> {
        let meaning = made.and_then(|made| made.get(&literal.fluent()));
        match (meaning, self.layout.place(literal.into())) {
            (Some(&meaning), _) if literal.is_positive() => Ok(meaning),
            (Some(&meaning), _) => self.diagrams.not(meaning),
            (None, Some(value)) => Ok(self.diagrams.cube([value])),
            (None, None) => Ok(Bdd::constant(self.known[literal.index()])),
        }
    }

    fn formula(
        &mut self,
        formula: &Formula,
        made: &FxHashMap<Fluent, Bdd>,
    ) -> Result<Bdd, Stopped> {
        let (conjunction, parts) = match formula {
            Formula::Literal(literal) => return self.literal(*literal, Some(made)),
            Formula::Coin(..) => return Ok(Bdd::TRUE),
            Formula::And(parts) => (true, parts),
            Formula::Or(parts) => (false, parts),
        };
        let parts = parts.iter().map(|part| self.formula(part, made)).collect::<Result<_, _>>()?;
        self.diagrams.join(conjunction, parts)
    }
}

/// The word of a literal's complement.
fn complement(word: u64) -> u64 {
    !(word & DRAWN | (word & SURELY) << 1 | (word & PERHAPS) >> 1)
}

fn evaluate(formula: &Formula, words: &[u64], effort: &mut usize) -> u64 {
    *effort += LITERAL_EFFORT;
    match formula {
        Formula::Literal(l) if l.is_positive() => words[l.fluent().index()],
        Formula::Literal(l) => complement(words[l.fluent().index()]),
        Formula::Coin(..) => 0,
        Formula::And(parts) => parts.iter().fold(!0, |all, p| all & evaluate(p, words, effort)),
        Formula::Or(parts) => parts.iter().fold(0, |any, p| any | evaluate(p, words, effort)),
    }
}

impl Beliefs<'_> {
    /// Brings the belief's derived literals up to date.
    pub(super) fn derive(&mut self, belief: &mut Belief) -> Result<(), Stopped> {
        if self.symbolic.meanings.groups.is_empty() {
            return Ok(());
        }
        self.derive_certain(belief)?;
        for (&part, group) in Rc::clone(&self.symbolic.meanings.groups).iter() {
            let Some(part) = part else { continue };
            self.meter.spend(30 + group.reads.len() + group.strata.len())?;
            let key =
                (self.symbolic.meanings.setting(part, &belief.known), belief.parts[part.index()]);
            let entailed = match self.symbolic.meanings.entailed.get(&key) {
                Some(entailed) => Rc::clone(entailed),
                None => {
                    self.draw(belief, part)?;
                    let entailed = Rc::from(self.run_definitions(belief, group)?);
                    self.symbolic.meanings.entailed.insert(key, Rc::clone(&entailed));
                    entailed
                }
            };
            self.record(belief, group, &entailed);
        }
        Ok(())
    }

    pub(super) fn derive_certain(&mut self, belief: &mut Belief) -> Result<(), Stopped> {
        if let Some(group) = Rc::clone(&self.symbolic.meanings.groups).get(&None) {
            let entailed = self.run_definitions(belief, group)?;
            self.record(belief, group, &entailed);
        }
        Ok(())
    }

    fn record(&self, belief: &mut Belief, group: &Group, entailed: &[Literal]) {
        let strata = &self.flat.theory.strata;
        for definition in group.strata.iter().flat_map(|&number| &strata[number].definitions) {
            belief.known.remove(definition.fluent.is(true).index());
            belief.known.remove(definition.fluent.is(false).index());
        }
        belief.known.extend(entailed.iter().map(|literal| literal.index()));
    }

    /// Fills the words of the part's fluents.
    fn draw(&mut self, belief: &Belief, part: Part) -> Result<(), Stopped> {
        let states = belief.parts[part.index()];
        self.survey(states)?;
        let Symbolic { layout, diagrams, meanings: Meanings { words, .. }, .. } =
            &mut self.symbolic;
        let (fluents, mut rng) = (&layout.parts[part.index()], Rng::with_seed(0));
        words.resize(self.flat.theory.fluents.len(), 0);
        fluents.iter().for_each(|fluent| words[fluent.index()] = rng.u64(..));
        let visited = self.surveys.draw(diagrams, states, &mut rng, |level, models, high| {
            let word = &mut words[layout.variable(level)];
            *word = *word & !models | high;
        });
        for fluent in fluents {
            let [holds, fails] = [true, false].map(|value| belief.known[fluent.is(value).index()]);
            let bounds = SURELY * u64::from(holds) + PERHAPS * u64::from(!fails);
            words[fluent.index()] = words[fluent.index()] & DRAWN | bounds;
        }
        self.meter.spend(DRAW_EFFORT * visited + 2 * fluents.len())
    }

    /// Fills the words of the group's fluents from those of its part, and lists what is entailed.
    fn run_definitions(&mut self, belief: &Belief, group: &Group) -> Result<Vec<Literal>, Stopped> {
        let words = &mut self.symbolic.meanings.words;
        words.resize(self.flat.theory.fluents.len(), 0);
        for fluent in &group.reads {
            words[fluent.index()] = if belief.known[fluent.is(true).index()] { !0 } else { 0 };
        }
        let mut entailed = Vec::new();
        for &number in &group.strata {
            let fluents = self.flat.theory.strata[number].definitions.iter().map(|d| d.fluent);
            let words = &mut self.symbolic.meanings.words;
            fluents.clone().for_each(|fluent| words[fluent.index()] = 0);
            self.symbolic.laws.definitions.close(number, |definition| {
                let mut effort = 0;
                let word = evaluate(&definition.body, words, &mut effort);
                self.meter.spend(effort)?;
                Ok(std::mem::replace(&mut words[definition.fluent.index()], word) != word)
            })?;
            for fluent in fluents {
                if let Some(value) = self.agreed_value(belief, fluent)? {
                    self.symbolic.meanings.words[fluent.index()] = if value { !0 } else { 0 };
                    entailed.push(fluent.is(value));
                }
            }
        }
        Ok(entailed)
    }

    /// The derived fluent's value if all states agree on it. Its word must be filled.
    fn agreed_value(&mut self, belief: &Belief, fluent: Fluent) -> Result<Option<bool>, Stopped> {
        let word = self.symbolic.meanings.words[fluent.index()];
        let value = word & DRAWN != 0;
        let Some(part) = self.symbolic.layout.part(fluent).filter(|_| word != 0 && word != !0)
        else {
            return Ok(Some(value));
        };
        if value && word & DRAWN != DRAWN {
            return Ok(None);
        }
        let (states, meaning) =
            (belief.parts[part.index()], self.symbolic.meaning(fluent.is(value), &belief.known)?);
        Ok(self.symbolic.diagrams.implies(states, meaning)?.then_some(value))
    }

    /// For each of the uncertain `fluents`, its chance of being true, judged by a few dozen states.
    pub fn chances(&mut self, id: BeliefId, fluents: &[Fluent]) -> Result<Vec<f32>, Stopped> {
        let mut parts: Vec<_> =
            fluents.iter().filter_map(|&f| self.symbolic.layout.part(f)).collect();
        parts.sort_unstable();
        parts.dedup();
        let (belief, groups) = (self.get(id).clone(), Rc::clone(&self.symbolic.meanings.groups));
        for part in parts {
            self.draw(&belief, part)?;
            if let Some(group) = groups.get(&Some(part)) {
                self.run_definitions(&belief, group)?;
            }
        }
        let count = |word: u64| (word & DRAWN).count_ones() as f32;
        Ok(fluents
            .iter()
            .map(|f| count(self.symbolic.meanings.words[f.index()]) / count(DRAWN))
            .collect())
    }
}
