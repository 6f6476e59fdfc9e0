//! Holds beliefs, the validator and the searches against explicit sets of worlds.

mod bounds;
mod derived;
mod explicit;
