//! Random damage to text: to its bytes, to its words, and to whole bracketed groups.

use std::ops::Range;

use fastrand::Rng;

/// Keeps every round quick.
const LONGEST_INPUT: usize = 20_000;

/// What readers tend to trip over.
#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "(", ")", "()", "[", "]", "[]", "{", "}", "\"", "'", ",", ".", ":", ";", "%", "#|", "?", "-", "*",
    " ", "\n", "\r", "\t", "\0", "\x1a", "é", "İ", "ẞ", "😀", "\u{feff}", "\u{a0}", "0", "-1", "1e999",
    "4294967296", "18446744073709551615", "99999999999999999999999", "null",
];

/// One of `samples` after a few changes, which may borrow from the others.
pub fn mutate(samples: &[Vec<u8>], rng: &mut Rng) -> Vec<u8> {
    let mut input = rng.choice(samples).unwrap().clone();
    for _ in 0..1 << rng.u8(..3) {
        let donor = if rng.bool() { &input } else { rng.choice(samples).unwrap() };
        let select = rng.choice([bytes, word, word, line, group, group, group]).unwrap();
        let (target, borrowed) = (select(&input, rng), &donor[select(donor, rng)]);
        let replacement = match rng.u8(..16) {
            0 | 1 => Vec::new(),
            2 => vec![rng.u8(..)],
            3 => rng.choice(AWKWARD).unwrap().as_bytes().to_vec(),
            4 => [rng.choice(AWKWARD).unwrap().as_bytes(), &input[target.clone()]].concat(),
            5 => input[target.clone()].repeat(1 << rng.u8(1..10)),
            6..=8 => [&input[target.clone()], borrowed].concat(),
            _ => borrowed.to_vec(),
        };
        input.splice(target, replacement);
        input.truncate(LONGEST_INPUT);
    }
    input
}

fn bytes(text: &[u8], rng: &mut Rng) -> Range<usize> {
    let start = rng.usize(..=text.len());
    start..text.len().min(start + (1 << rng.u8(..8)))
}

/// A longest run of bytes that pass `inside`.
fn run(text: &[u8], rng: &mut Rng, inside: fn(&&u8) -> bool) -> Range<usize> {
    let at = rng.usize(..=text.len());
    at - text[..at].iter().rev().take_while(inside).count()
        ..at + text[at..].iter().take_while(inside).count()
}

fn word(text: &[u8], rng: &mut Rng) -> Range<usize> {
    run(text, rng, |byte| byte.is_ascii_alphanumeric() || b"?:-_".contains(byte))
}

fn line(text: &[u8], rng: &mut Rng) -> Range<usize> {
    let line = run(text, rng, |&&byte| byte != b'\n');
    line.start..text.len().min(line.end + 1)
}

/// A bracket, its partner, and what lies between.
fn group(text: &[u8], rng: &mut Rng) -> Range<usize> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (at, byte) in text.iter().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => groups.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    rng.choice(groups).unwrap_or(0..0)
}
