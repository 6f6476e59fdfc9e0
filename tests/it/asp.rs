//! clingo alone, and proofs of the least height.
