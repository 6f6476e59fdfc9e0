//! `cost` facts. A full stop ends a fact, so a cost with decimals is quoted.

use super::symbols::Symbols;
use super::term::Term;
use crate::base::error::Result;
use crate::formats::translate::{FINEST_DECIMALS, in_finest_unit};

/// The cost in the finest unit.
pub(super) fn read(term: &Term, symbols: &Symbols) -> Result<u64> {
    let number = term.word().filter(|_| term.parts.is_empty()).and_then(|word| word.parse().ok());
    number.and_then(in_finest_unit).ok_or_else(|| {
        let help = format!("write `3`, or `'2.5'` in quotes with up to {FINEST_DECIMALS} decimals");
        symbols.advise(term, "expected a cost from 0 to 10^13, found {}", &help)
    })
}

pub(super) fn spell(cost: u64, decimals: u32) -> String {
    let unit = 10u64.pow(decimals);
    match (cost / unit, cost % unit) {
        (whole, 0) => whole.to_string(),
        (whole, part) => format!("'{whole}.{part:00$}'", decimals as usize),
    }
}
