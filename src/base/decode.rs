//! From bytes as editors save them to plain text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Enough bytes to see past a title comment in a script that is not Latin.
const SNIFFED_BYTES: usize = 4096;
/// DOS editors end a file with it.
const CONTROL_Z: char = '\u{1a}';
/// The ASCII characters that [`tidy`] changes, among them the vertical tab and the form feed.
const UNTIDY_ASCII: [char; 4] = ['\r', '\u{b}', '\u{c}', CONTROL_Z];

/// Decodes UTF-16 or UTF-8. Bytes that are not UTF-8 are read as Latin-1, one by one, because
/// a file that has passed through several editors may hold both.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(encoding) = utf16_flavour(bytes) {
        return encoding.decode_without_bom_handling(bytes).0;
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character.
fn utf16_flavour(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return [UTF_16LE, UTF_16BE].into_iter().find(|&encoding| encoding == marked);
    }
    let units = bytes[..bytes.len().min(SNIFFED_BYTES)].chunks_exact(2);
    let often_zero = |half: usize| {
        let zero = units.clone().filter(|unit| unit[half] == 0 && unit[1 - half] != 0);
        4 * zero.count() > units.len()
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find(|&(_, half)| often_zero(half)).map(|(e, _)| e)
}

/// Makes every line end in `\n` and every unusual space a plain one, and drops what is invisible.
pub(super) fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim_end_matches('\0');
    if text.is_ascii() && UNTIDY_ASCII.iter().all(|&character| !text.contains(character)) {
        return text.into();
    }
    let plain = |character| match character {
        '\r' | '\n' => Some('\n'),
        '\t' => Some('\t'),
        CONTROL_Z | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        space if space.is_whitespace() => Some(' '),
        other => Some(other),
    };
    // Converting a file to CRLF twice leaves two carriage returns.
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").chars().filter_map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::tidy;

    #[test]
    fn a_character_is_tidied_alike_whatever_else_the_text_holds() {
        for character in '\0'..='\u{7f}' {
            let text = format!("a{character}b");
            assert_eq!(tidy(&format!("{text}é")), format!("{}é", tidy(&text)), "{character:?}");
        }
    }
}
