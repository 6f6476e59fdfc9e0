//! Hashes that are stored, and so must be the same on every machine and in every release of Rust.
//!
//! The hash function is named here, and every byte that goes into it is spelled out.

use std::hash::Hasher;
use std::path::Path;

use siphasher::sip::SipHasher13;

/// Hexadecimal digits.
pub(super) const DIGEST_LENGTH: usize = 16;

/// A hash of a list of byte strings.
pub(super) fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = SipHasher13::new();
    for part in parts {
        hasher.write(&(part.as_ref().len() as u64).to_le_bytes());
        hasher.write(part.as_ref());
    }
    format!("{:0DIGEST_LENGTH$x}", hasher.finish())
}

/// A hash of the contents, if `path` is absolute and names a file.
pub(super) fn digest_of_file(path: &Path) -> Option<String> {
    let is_file = path.is_absolute() && path.is_file();
    Some(digest([is_file.then(|| std::fs::read(path))?.ok()?]))
}

#[cfg(test)]
mod tests {
    use super::digest;

    #[test]
    fn the_digest_never_changes() {
        assert_eq!(digest(["ab", "c"]), "0f0f94cfc92fe732");
        assert_ne!(digest(["ab", "c"]), digest(["a", "bc"]));
    }
}
