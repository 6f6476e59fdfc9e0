//! The direct and indirect effects of one action, as conditions on the state before it.
//!
//! A literal is *caused* if it is a direct effect, or the head of a law whose body holds afterwards
//! and has a caused member. A literal holds afterwards if it is caused, or held before and its
//! complement is not caused. Because of that "not", guessing too little gives too much and the
//! other way round. Alternating gives a lower and an upper bound on what any successor in
//! Definition 2 changes. Where the two agree, there is at most one successor, and this is it.

use crate::base::error::Result;
use crate::model::theory::laws::{Conjunction, Dnf, DynamicLaw, Normaliser};
use crate::model::theory::{LawIndex, Literal, Ramification};

/// A `oneof` settles in two rounds, and each law that depends on what it keeps adds at most one.
const ROUND_LIMIT: usize = 8;

pub(super) struct Consequences {
    /// What changes wherever the action neither fails nor is undecided.
    pub changes: Vec<DynamicLaw>,
    /// Where there is certainly no successor.
    pub failures: Vec<Conjunction>,
    /// Where the bounds differ: the first condition holds and the second does not.
    pub undecided: Vec<(Literal, Conjunction, Dnf)>,
    /// The fluents that may change, and the laws about them.
    pub local: Ramification,
}

/// For each local literal, where it is caused.
type Caused = Vec<Dnf>;

struct Step<'a> {
    normaliser: &'a Normaliser,
    local: Ramification,
    direct: Caused,
}

impl Consequences {
    pub fn of(causes: &[DynamicLaw], laws: &LawIndex, normaliser: &Normaliser) -> Result<Self> {
        let local = laws.ramification(causes.iter().map(|law| law.effect));
        let nothing = vec![Dnf::default(); local.literal_count()];
        let mut direct = nothing.clone();
        for DynamicLaw { effect, condition } in causes {
            if let Some(effect) = local.local(*effect) {
                direct[effect.index()].add(condition.clone())?;
            }
        }
        let step = Step { normaliser, local, direct };
        let mut upper = step.caused(&nothing)?;
        let mut lower = step.caused(&upper)?;
        for _ in 1..ROUND_LIMIT {
            if step.gaps(&lower, &upper).is_empty() {
                break;
            }
            upper = step.caused(&lower)?;
            lower = step.caused(&upper)?;
        }
        let change = |(effect, condition): (Literal, &Conjunction)| DynamicLaw {
            effect,
            condition: condition.clone(),
        };
        Ok(Self {
            changes: step.changes(&lower).map(change).collect(),
            failures: step.failures(&lower, &upper)?,
            undecided: step.gaps(&lower, &upper),
            local: step.local,
        })
    }
}

impl Step<'_> {
    /// What is caused if a literal is kept unless `opposed` has its complement.
    fn caused(&self, opposed: &Caused) -> Result<Caused> {
        let mut caused = self.direct.clone();
        let mut outcome = Ok(());
        self.local.close(|_, law| {
            let mut fire = || {
                let mut triggered = Dnf::default();
                for literal in &law.body {
                    triggered.include(caused[literal.index()].clone())?;
                }
                // With one member that can change, the trigger already says that it holds.
                let body = if law.body.len() == 1 { &[] } else { &law.body[..] };
                let fires = self.body_holds(triggered, (body, &law.outside), &caused, opposed)?;
                caused[law.head.index()].include(fires)
            };
            outcome.is_ok() && fire().map_err(|error| outcome = Err(error)).unwrap_or(false)
        });
        outcome.map(|()| caused)
    }

    /// Where `given` holds before, and a law's changing and unchanging literals hold afterwards.
    fn body_holds(
        &self,
        given: Dnf,
        (changing, unchanging): (&[Literal], &[Literal]),
        caused: &Caused,
        opposed: &Caused,
    ) -> Result<Dnf> {
        let mut holds = self.normaliser.and(&given, &Dnf::of(unchanging.to_vec()))?;
        for &literal in changing {
            let before = self.normaliser.and(&holds, &Dnf::of(vec![self.local.global(literal)]))?;
            let kept =
                self.normaliser.unless(before, opposed[(!literal).index()].conjunctions())?;
            holds = self.normaliser.and(&holds, &caused[literal.index()])?;
            holds.include(kept)?;
        }
        Ok(holds)
    }

    /// Each literal with each condition under which it is caused, unless it then held anyway.
    fn changes<'c>(
        &'c self,
        caused: &'c Caused,
    ) -> impl Iterator<Item = (Literal, &'c Conjunction)> {
        let pairs = self.local.literals().zip(caused);
        let pairs = pairs.flat_map(|(l, form)| form.conjunctions().iter().map(move |c| (l, c)));
        pairs.filter(|(literal, condition)| !condition.contains(literal))
    }

    fn gaps(&self, lower: &Caused, upper: &Caused) -> Vec<(Literal, Conjunction, Dnf)> {
        let gap = |(literal, condition): (Literal, &Conjunction)| {
            let sure = &lower[self.local.local(literal)?.index()];
            (!sure.covers(condition)).then(|| (literal, condition.clone(), sure.clone()))
        };
        self.changes(upper).filter_map(gap).collect()
    }

    /// Where a literal is caused together with its complement, or against a law whose body holds.
    fn failures(&self, lower: &Caused, upper: &Caused) -> Result<Vec<Conjunction>> {
        let mut failures = Dnf::default();
        for pair in lower.chunks(2) {
            failures.include(self.normaliser.and(&pair[0], &pair[1])?)?;
        }
        for law in &self.local.laws {
            let against = lower[(!law.head).index()].clone();
            failures.include(self.body_holds(
                against,
                (&law.body, &law.outside),
                lower,
                upper,
            )?)?;
        }
        Ok(failures.conjunctions().to_vec())
    }
}
