//! The `text` format. A sequence is one action a line, as VAL reads it. A branching plan is
//! indented, and a part that several branches share is written once, under a label:
//!
//! ```text
//! (check)
//! if (open):
//!   (push-down)
//!   goto part-1
//! if (closed):
//!   goto part-1
//! if (locked):
//!   stop
//!
//! part-1:
//! (flip-lock)
//! ```
//!
//! A part to which the plan comes back is called `loop-N`. The line `test` is a node without an
//! action, and `else:` a branch without literals.

mod read;
mod write;

pub(super) use read::parse;
pub(super) use write::write;

/// Ends the comment that opens a step of a concurrent plan. VAL sees only a sequence.
const STEP_COMMENT_END: &str = ", in any order";
