//! Why no plan exists.
