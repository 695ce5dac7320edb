//! Strings as .NET and JavaScript have them.

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::de::Deserializer;
use serde::{Deserialize, Serialize, Serializer};

/// An immutable sequence of UTF-16 code units, which may hold unpaired surrogates.
///
/// Serialises as a string, or as an array of code units if it is not valid Unicode or the format is binary.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(Arc<[u16]>);

impl Text {
    /// The code units.
    pub fn units(&self) -> &[u16] {
        &self.0
    }

    /// The text as UTF-8, unless it has an unpaired surrogate.
    pub fn to_utf8(&self) -> Option<String> {
        String::from_utf16(&self.0).ok()
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        if text.is_ascii() {
            text.bytes().map(u16::from).collect()
        } else {
            text.encode_utf16().collect()
        }
    }
}

impl FromIterator<u16> for Text {
    fn from_iter<I: IntoIterator<Item = u16>>(units: I) -> Self {
        Self(units.into_iter().collect())
    }
}

/// Unpaired surrogates are shown as U+FFFD.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        char::decode_utf16(self.0.iter().copied())
            .try_for_each(|c| f.write_char(c.unwrap_or(char::REPLACEMENT_CHARACTER)))
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_string().fmt(f)
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_utf8().filter(|_| serializer.is_human_readable()) {
            Some(text) => serializer.serialize_str(&text),
            None => self.0.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a string, or an array of UTF-16 code units")]
        enum Written {
            Unicode(String),
            Units(Vec<u16>),
        }
        if !deserializer.is_human_readable() {
            return Ok(Self(Vec::deserialize(deserializer)?.into()));
        }
        Ok(match Written::deserialize(deserializer)? {
            Written::Unicode(text) => text.as_str().into(),
            Written::Units(units) => Self(units.into()),
        })
    }
}
