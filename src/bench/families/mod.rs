//! The paper's benchmark families and three of power networks, at any size.
//!
//! The lifted domains are the `.pddl` files of this folder; the code writes the problems. The
//! conformant families are spelled as Conformant-FF reads them and the conditional ones as POND
//! does, except that DOM, DOMS and the networks need `:static-law` or `:derived`.

mod conditional;
mod conformant;
mod networks;
mod problem;

use clap::ValueEnum;

use crate::base::error::{Error, Result};
use conformant::Clogging;
use networks::Form;

/// A hundred times the paper's largest size; the problem file then has tens of megabytes.
const LARGEST_SIZE: usize = 1_000_000;

/// A family of Section 5 of the paper, or of networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Family {
    /// Bomb in the toilet: PACKAGES
    Bt,
    /// BT with several toilets: PACKAGES TOILETS
    Bmt,
    /// BT with clogging: PACKAGES
    Btc,
    /// BTC with several toilets: PACKAGES TOILETS
    Bmtc,
    /// BTC with a toilet that may start clogged: PACKAGES
    Btuc,
    /// BTUC with several toilets: PACKAGES TOILETS
    Bmtuc,
    /// Lock every window in a ring of rooms: ROOMS
    Ring,
    /// Topple a line of dominoes: DOMINOES
    Dom,
    /// BTC with one way to sense the bomb: PACKAGES
    Bts1,
    /// BTC with two ways to sense the bomb: PACKAGES
    Bts2,
    /// BTC with three ways to sense the bomb: PACKAGES
    Bts3,
    /// BTC with four ways to sense the bomb: PACKAGES
    Bts4,
    /// Diagnose by two tests, then cure: ILLNESSES (at most 5)
    Med,
    /// Diagnose by one test, then cure: ILLNESSES
    Sick,
    /// RING where each window must be looked at: ROOMS
    Rings,
    /// DOM where dominoes may be glued: DOMINOES
    Doms,
    /// Find and mend the one faulty part in a row, with static laws: PARTS
    Chain,
    /// CHAIN with a recursive derived predicate: PARTS
    ChainDerived,
    /// Mend a binary tree in which any parts may be faulty, with static laws: PARTS
    Tree,
    /// TREE with a recursive derived predicate: PARTS
    TreeDerived,
    /// Power a grid's far corner but not its centre, whichever cable is cut: SIDE (at least 3)
    Mesh,
}

/// The two files of a generated task.
pub(crate) struct Generated {
    pub domain: String,
    pub problem: String,
}

impl Family {
    /// The task with these sizes, which are those in the paper's brackets: BMT(4,2) has `[4, 2]`.
    pub fn generate(self, sizes: &[usize]) -> Result<Generated> {
        let value = self.to_possible_value().unwrap_or_default();
        let family = value.get_name().to_owned();
        let has_toilets = matches!(self, Self::Bmt | Self::Bmtc | Self::Bmtuc);
        let (size, toilets) = match (sizes, has_toilets) {
            (&[size], false) => (size, 1),
            (&[size, toilets], true) => (size, toilets),
            (_, false) => return Err(Error::Usage(format!("{family} takes one size"))),
            (_, true) => {
                return Err(Error::Usage(format!("{family} takes two sizes: packages, toilets")));
            }
        };
        let (least, largest) = match self {
            Self::Med => (1, conditional::ILLNESSES.len()),
            // A smaller grid has its centre in the far corner.
            Self::Mesh => (3, LARGEST_SIZE.isqrt()),
            _ => (1, LARGEST_SIZE),
        };
        if sizes.iter().any(|size| !(least..=largest).contains(size)) {
            return Err(Error::Usage(format!(
                "the sizes of {family} run from {least} to {largest}"
            )));
        }
        let problem = match self {
            Self::Bt | Self::Bmt => conformant::bomb(size, toilets, Clogging::Never),
            Self::Btc | Self::Bmtc => conformant::bomb(size, toilets, Clogging::StartsClear),
            Self::Btuc | Self::Bmtuc => conformant::bomb(size, toilets, Clogging::StartsUnknown),
            Self::Ring => conformant::ring(size),
            Self::Dom => conformant::dominoes(size),
            Self::Bts1 => conditional::bomb(size, 1),
            Self::Bts2 => conditional::bomb(size, 2),
            Self::Bts3 => conditional::bomb(size, 3),
            Self::Bts4 => conditional::bomb(size, 4),
            Self::Med => conditional::medical(size),
            Self::Sick => conditional::sick(size),
            Self::Rings => conditional::ring(size),
            Self::Doms => conditional::dominoes(size),
            Self::Chain => networks::chain(size, Form::Laws),
            Self::ChainDerived => networks::chain(size, Form::Derived),
            Self::Tree => networks::tree(size, Form::Laws),
            Self::TreeDerived => networks::tree(size, Form::Derived),
            Self::Mesh => networks::mesh(size),
        };
        let name = sizes.iter().fold(family, |name, size| format!("{name}-{size}"));
        Ok(Generated { problem: problem.text(&name), domain: problem.domain.text })
    }
}
