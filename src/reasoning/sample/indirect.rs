//! Static laws on bit rows.
//!
//! The literals of every successor are bounded from below and above in turn, each bound from the
//! other, until the lower one is a whole state in every world. That state is then the one
//! successor that Definition 2 allows.

use crate::model::theory::Ramification;

pub(super) enum Settled {
    /// The rows of the local literals, one after another.
    Successor(Vec<u64>),
    /// Some world has no successor.
    Impossible,
    /// Some world may have several successors, or none.
    Open,
}

/// `before` and `direct` hold a row of `words` words for each local literal, and `enabled` one for
/// the unchanging part of each law's body.
pub(super) fn settle(
    local: &Ramification,
    words: usize,
    before: &[u64],
    direct: &[u64],
    enabled: &[u64],
) -> Settled {
    let complement = |index: usize| ((index / words) ^ 1) * words + index % words;
    let close = |mut rows: Vec<u64>| {
        local.close(|index, law| {
            let mut grew = false;
            for word in 0..words {
                let body = law.body.iter().map(|literal| rows[literal.index() * words + word]);
                let fires = body.fold(enabled[index * words + word], |a, b| a & b);
                let head = &mut rows[law.head.index() * words + word];
                grew |= fires & !*head != 0;
                *head |= fires;
            }
            grew
        });
        rows
    };
    let unless_opposed = |bound: &[u64]| {
        close((0..direct.len()).map(|i| direct[i] | before[i] & !bound[complement(i)]).collect())
    };
    let mut lower = close(direct.to_vec());
    loop {
        if (0..lower.len()).any(|i| lower[i] & lower[complement(i)] != 0) {
            return Settled::Impossible;
        }
        if (0..lower.len()).all(|i| lower[i] | lower[complement(i)] == !0) {
            return Settled::Successor(lower);
        }
        let next = unless_opposed(&unless_opposed(&lower));
        if next == lower {
            return Settled::Open;
        }
        lower = next;
    }
}
