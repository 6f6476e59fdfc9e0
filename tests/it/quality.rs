//! Costs and short sequences.
