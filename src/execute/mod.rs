//! Carrying plans out, and tracking what is known meanwhile.
