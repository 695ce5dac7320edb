//! The languages that a query can be written in.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The syntax of a query. The meaning is C#'s in all but [`Ecma`](Self::Ecma).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// JavaScript expressions, with arrows, `??`, `?.` and template strings.
    #[default]
    Js,
    /// The ECMAScript 3 part of [`Js`](Self::Js).
    Es3,
    /// C# expressions, query syntax included.
    CSharp,
    /// [`Js`](Self::Js) with word operators, slices, ranges, casts and type tests.
    Ext,
    /// S-expressions whose operators are bound at run time.
    Sympl,
    /// JavaScript with JavaScript's meaning and library.
    Ecma,
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] =
        &[Self::Js, Self::Ecma, Self::Es3, Self::CSharp, Self::Ext, Self::Sympl];

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Js => "js",
            Self::Es3 => "es3",
            Self::CSharp => "csharp",
            Self::Ext => "ext",
            Self::Sympl => "sympl",
            Self::Ecma => "ecma",
        }
    }

    /// Whether this is JavaScript's syntax with C#'s meaning, so that literals may adapt to their context.
    pub fn is_javascript(self) -> bool {
        matches!(self, Self::Js | Self::Es3 | Self::Ext)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Language {
    type Err = UnknownLanguage;

    fn from_str(name: &str) -> Result<Self, UnknownLanguage> {
        let found = Self::ALL.iter().copied().find(|language| language.name() == name);
        found.ok_or_else(|| UnknownLanguage(name.to_owned()))
    }
}

/// The error for a name that is not a [`Language`]'s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownLanguage(String);

impl fmt::Display for UnknownLanguage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Language::ALL.iter().map(|language| language.name()).collect();
        write!(f, "there is no language `{}`; the languages are {}", self.0, names.join(", "))
    }
}

impl std::error::Error for UnknownLanguage {}
