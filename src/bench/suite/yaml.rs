//! A suite file as it is written. Nothing else in the crate knows that it is YAML.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::time::Duration;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};
use crate::bench::manifest::{Measure, Published};
use crate::formats::writer::Dialect;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct SuiteFile {
    pub title: Option<String>,
    #[serde(default)]
    pub limits: LimitsEntry,
    pub repeats: Option<std::num::NonZeroU16>,
    pub mode: Option<Mode>,
    #[serde(default)]
    pub scaling: bool,
    #[serde(default)]
    pub variables: BTreeMap<String, Option<String>>,
    pub instances: Vec<Abbreviable<InstanceEntry>>,
    #[serde(default)]
    pub engines: Vec<Abbreviable<EngineEntry>>,
    #[serde(default)]
    pub planners: Vec<PlannerEntry>,
    pub published: Option<Published>,
    #[serde(default)]
    pub speed_ups: Vec<SpeedUpEntry>,
    #[serde(default)]
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Mode {
    Loops,
    ObserveAll,
    Fond,
}

impl Mode {
    pub const ALL: [Self; 3] = [Self::Loops, Self::ObserveAll, Self::Fond];

    pub fn flag(self) -> &'static str {
        match self {
            Self::Loops => "--loops",
            Self::ObserveAll => "--observe-all",
            Self::Fond => "--fond",
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LimitsEntry {
    pub time: Option<Time>,
    pub memory: Option<Memory>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct InstanceEntry {
    pub path: String,
    pub domain: Option<String>,
    #[serde(default)]
    pub prefix: String,
    pub name: Option<String>,
    #[serde(default)]
    pub arguments: BTreeMap<String, Words>,
    #[serde(default)]
    pub published: Vec<String>,
    pub note: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct EngineEntry {
    pub engine: String,
    pub name: Option<String>,
    #[serde(default)]
    pub arguments: Words,
    #[serde(default)]
    pub on_request: bool,
    pub show: Option<Vec<Measure>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct PlannerEntry {
    pub name: String,
    pub command: Words,
    #[serde(default)]
    pub environment: BTreeMap<String, String>,
    pub dialect: Option<Dialect>,
    pub translate: Option<Dialect>,
    #[serde(default)]
    pub prepare: Vec<Words>,
    pub plan_file: Option<String>,
    pub success: Option<String>,
    pub size_after: Option<String>,
    #[serde(default)]
    pub unsolvable: Vec<String>,
    #[serde(default)]
    pub no_plan: Vec<String>,
    pub show: Option<Vec<Measure>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SpeedUpEntry {
    pub of: String,
    pub over: String,
    pub above: Option<Time>,
}

pub(super) fn parse(source: &Source) -> Result<SuiteFile> {
    serde_yaml::from_str(source.text()).map_err(|why| {
        let message = why.to_string();
        Error::Input(match why.location() {
            None => Diagnostic::new(format!("{}: {message}", source.name())),
            Some(place) => {
                let repeated = format!(" at line {} column {}", place.line(), place.column());
                let span = character_at(source.text(), place.index());
                Diagnostic::new(message.replace(&repeated, "")).at(source, span)
            }
        })
    })
}

/// The character that holds a byte offset, or the empty span at the end.
fn character_at(text: &str, offset: usize) -> std::ops::Range<usize> {
    let mut spans = text.char_indices().map(|(start, letter)| start..start + letter.len_utf8());
    spans.find(|span| span.end > offset).unwrap_or(text.len()..text.len())
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Time(pub Duration);

impl TryFrom<String> for Time {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        crate::base::quantity::parse_time(&text).map(Self)
    }
}

/// In bytes.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Memory(pub u64);

impl TryFrom<String> for Memory {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        crate::base::quantity::parse_memory(&text).map(Self)
    }
}

impl From<&str> for InstanceEntry {
    fn from(path: &str) -> Self {
        Self { path: path.into(), ..Self::default() }
    }
}

impl From<&str> for EngineEntry {
    fn from(engine: &str) -> Self {
        Self { engine: engine.into(), ..Self::default() }
    }
}

/// A map, or just the value of its one required key.
pub(super) struct Abbreviable<T>(pub T);

impl<'de, T: Deserialize<'de> + for<'a> From<&'a str>> Deserialize<'de> for Abbreviable<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct TextOrMap<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de> + for<'a> From<&'a str>> Visitor<'de> for TextOrMap<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a text or a map")
            }

            fn visit_str<E>(self, text: &str) -> Result<T, E> {
                Ok(text.into())
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }

        deserializer.deserialize_any(TextOrMap(PhantomData)).map(Self)
    }
}

/// A list of words, or one text that spaces and quotes divide into words.
#[derive(Default)]
pub(super) struct Words(pub Vec<String>);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct TextOrList;

        impl<'de> Visitor<'de> for TextOrList {
            type Value = Vec<String>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a text or a list of words")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Vec<String>, E> {
                if text.contains('\0') {
                    return Err(E::custom("a command cannot hold the character NUL"));
                }
                // NUL stands in for `#`, which would start a comment.
                let words = shlex::split(&text.replace('#', "\0"));
                let words = words.ok_or_else(|| E::custom("a quote is never closed"))?;
                Ok(words.iter().map(|word| word.replace('\0', "#")).collect())
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Vec<String>, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(list))
            }
        }

        deserializer.deserialize_any(TextOrList).map(Self)
    }
}
