//! `--anytime`.
