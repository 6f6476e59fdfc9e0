//! Static laws and derived predicates at scale, and low plans.
