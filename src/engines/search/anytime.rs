//! Betters the best plan for as long as there is time.

use fastrand::Rng;

use super::allowance::Allowance;
use super::moves::{Moves, kick};
use super::refine::confirmed;
use super::workshop::Workshop;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::incumbent::{Incumbent, Rank};
use crate::engines::sequence::Candidates;
use crate::engines::setting::Setting;

/// What a move's first try may take: a hundredth of a second.
const FIRST_TRY: u64 = 3_000_000;

/// A space is built anew when the rows of past moves take this much.
const SPACE_BYTES: usize = 16 << 20;

/// After a kick, this many moves in a row may fail.
const IDLE_MOVES: usize = 7;

/// What the first kick may take. This grows by an eighth whenever one is cut short.
const FIRST_KICK: u64 = 4 * FIRST_TRY;

/// A plan is kicked further unless it is dearer than the best by more than one part in this many.
const TOLERATED_PART: u64 = 60;

/// One strategy's workshop, and what it has to do with the best plan.
pub(super) struct Bench<'a> {
    setting: &'a Setting<'a>,
    incumbent: &'a Incumbent<'a>,
    candidates: Candidates<'a>,
    shop: Workshop<'a>,
    /// The best plan's rank and price, when this strategy last looked.
    rank: Rank,
    best: u64,
}

impl<'a> Bench<'a> {
    pub fn new(
        setting: &'a Setting,
        candidates: Candidates<'a>,
        incumbent: &'a Incumbent,
        rng: Rng,
    ) -> Self {
        let (rank, plan) = (incumbent.rank(), incumbent.plan().as_sequence().unwrap_or_default());
        let shop = Workshop::new(candidates.space(), setting.relaxed(), plan, rng);
        Self { setting, incumbent, candidates, rank, best: shop.price(&shop.plan), shop }
    }

    /// Offers the workshop's plan if it is the cheapest yet. If that is refuted, or another strategy
    /// has found a better one, the work goes on from the best plan.
    fn share(mut self, name: &'static str, meter: &Meter) -> Result<Self> {
        let (price, mut is_current) = (self.shop.price(&self.shop.plan), true);
        if price < self.best {
            let checked = confirmed(&mut self.candidates, &self.shop.plan, meter)?;
            is_current = checked.is_some_and(|plan| self.incumbent.offer(plan, name));
            (self.rank, self.best) = (self.incumbent.rank(), price);
        }
        if !is_current || self.rank != self.incumbent.rank() {
            return Ok(Self::new(self.setting, self.candidates, self.incumbent, self.shop.rng));
        } else if self.shop.space.bytes() > SPACE_BYTES {
            let Workshop { plan, rng, .. } = self.shop;
            self.shop = Workshop::new(self.candidates.space(), self.setting.relaxed(), plan, rng);
        }
        Ok(self)
    }
}

/// Makes all kinds of moves on the best plan, and on others as cheap. It never ends by itself.
pub(super) fn wander(mut bench: Bench, meter: &Meter) -> Result<Option<()>> {
    let mut moves = Moves::all(FIRST_TRY);
    loop {
        moves.make(&mut bench.shop, Allowance::unlimited(meter))?;
        bench = bench.share("search/neighbours", meter)?;
    }
}

/// Kicks a good plan, mends it by local moves, and keeps the result if that is nearly as good.
pub(super) fn restart(mut bench: Bench, meter: &Meter) -> Result<Option<()>> {
    let (allowance, mut effort) = (Allowance::unlimited(meter), FIRST_KICK);
    let mut moves = Moves::local(FIRST_TRY);
    loop {
        let (before, shop) = (bench.shop.plan.clone(), &mut bench.shop);
        if allowance.within(effort, |allowance| kick(shop, allowance))?.is_none() {
            effort += effort / 8;
        }
        moves.begin_anew();
        while moves.idle < IDLE_MOVES && shop.space.bytes() < 2 * SPACE_BYTES {
            moves.make(shop, allowance)?;
        }
        if shop.price(&shop.plan) > bench.best + bench.best.div_ceil(TOLERATED_PART) {
            shop.plan = before;
        }
        bench = bench.share("search/restarts", meter)?;
    }
}
