//! Where nature has a say.

use super::{Effect, Formula};

impl Effect {
    /// Whether its condition names a coin.
    pub fn is_by_chance(&self) -> bool {
        let mut has_coin = false;
        self.condition.for_each_leaf(&mut |leaf| has_coin |= matches!(leaf, Formula::Coin(..)));
        has_coin
    }
}
