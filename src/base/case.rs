//! Names mean the same in any letter case.

/// The text in lower case, byte for byte in step with it: a capital such as `İ`, whose small letter
/// has another length, stays.
pub(crate) fn lower(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let small = |c: char| c.to_lowercase().next().filter(|small| small.len_utf8() == c.len_utf8());
    text.chars().map(|c| small(c).unwrap_or(c)).collect()
}
