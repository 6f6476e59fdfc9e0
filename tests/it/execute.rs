//! Carrying plans out.
