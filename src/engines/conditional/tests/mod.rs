//! Holds beliefs, the validator and the searches against explicit sets of worlds.

mod derived;
mod explicit;
