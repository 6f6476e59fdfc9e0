//! The 0-approximation and the possible-world step.
