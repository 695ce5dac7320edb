//! The languages that a query can be written in.

use serde::{Deserialize, Serialize};

/// The syntax of a query. The meaning is C#'s in all of them.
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
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] = &[Self::Js, Self::Es3, Self::CSharp, Self::Ext, Self::Sympl];

    /// The name used on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Js => "js",
            Self::Es3 => "es3",
            Self::CSharp => "csharp",
            Self::Ext => "ext",
            Self::Sympl => "sympl",
        }
    }

    /// Whether this is JavaScript or built on it, so that literals may adapt to their context.
    pub fn is_javascript(self) -> bool {
        matches!(self, Self::Js | Self::Es3 | Self::Ext)
    }
}
