//! Plans with loops, and full observation.
