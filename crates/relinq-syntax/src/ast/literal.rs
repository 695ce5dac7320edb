//! Literals as they are written.

use relinq_base::{Name, Text};
use serde::{Deserialize, Serialize};

/// A literal, before it has a type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Literal {
    /// `null` or `nil`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A whole number. A minus sign is an operator.
    Integer(u64, IntegerSuffix),
    /// The digits of a real number, such as `0.5` or `1.5e-3`, without separators or suffix.
    Real(Name, RealSuffix),
    /// A C# character.
    Char(u16),
    /// A string, with its escapes resolved.
    String(Text),
}

/// The letters after an integer (§6.4.5.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct IntegerSuffix {
    /// `u`.
    pub unsigned: bool,
    /// `l`.
    pub long: bool,
}

/// The letter after a real number (§6.4.5.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RealSuffix {
    /// None.
    None,
    /// `f`.
    Float,
    /// `d`.
    Double,
    /// `m`.
    Decimal,
}
