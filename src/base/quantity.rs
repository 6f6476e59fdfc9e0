//! Times and sizes as people write them, such as `30s` and `4g`.

use std::time::Duration;

/// A positive number with one of `units`, or with none to mean the first.
fn parse_quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let (_, scale) =
        units.iter().find(|(name, _)| unit.is_empty() || unit.eq_ignore_ascii_case(name))?;
    Some(number.trim().parse::<f64>().ok()? * scale).filter(|&quantity| quantity > 0.0)
}

pub(crate) fn parse_time(text: &str) -> Result<Duration, String> {
    parse_quantity(text, &[("s", 1.0), ("ms", 1e-3), ("m", 60.0), ("min", 60.0), ("h", 3600.0)])
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a positive time such as 30s, 5m or 1h".into())
}

pub(crate) fn parse_memory(text: &str) -> Result<u64, String> {
    let (k, m, g) = (1024f64, 1024f64.powi(2), 1024f64.powi(3));
    parse_quantity(text, &[("m", m), ("mb", m), ("k", k), ("kb", k), ("g", g), ("gb", g)])
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a positive size such as 512m or 4g".into())
}
