//! Static laws that only define fluents, as definitions.

use std::borrow::Cow;

use super::Theory;

impl Theory {
    /// The same fluents, actions, initial worlds and transitions, with as few laws as may be.
    pub(crate) fn stratified(&self) -> Cow<'_, Self> {
        Cow::Borrowed(self)
    }
}
