//! The forms that only `ecma` has. They keep their shape, since their meaning is JavaScript's.

use relinq_base::{Name, Text};
use serde::{Deserialize, Serialize};

use super::{ExprId, Identifier};

/// An expression that only `ecma` has.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's example shows its fields")]
pub enum Ecma {
    /// `` `head${value}text…` ``: each hole, with the text that follows it.
    Template { head: Text, holes: Vec<(ExprId, Text)> },
    /// `/pattern/flags`, both as they are written.
    Regex { pattern: Name, flags: Name },
    /// `10n`.
    BigInt(u64),
    /// `...operand`, as an element of an array or an argument.
    Spread(ExprId),
    /// `{properties}`. Keys may repeat.
    Object(Vec<Property>),
    /// `typeof operand`.
    TypeOf(ExprId),
    /// `void operand`.
    Void(ExprId),
    /// `left ** right`.
    Power { left: ExprId, right: ExprId },
    /// `left >>> right`.
    UnsignedShift { left: ExprId, right: ExprId },
    /// `key in object`.
    In { key: ExprId, object: ExprId },
    /// `operand instanceof class`.
    InstanceOf { operand: ExprId, class: ExprId },
    /// `first, second`.
    Sequence { first: ExprId, second: ExprId },
}

/// What stands between two commas of an object literal.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Property {
    /// `key: value`. The shorthand `{a}` is `a: a`.
    Value(PropertyKey, ExprId),
    /// `...operand`.
    Spread(ExprId),
}

/// The key of a property, in an object literal or a destructuring pattern.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PropertyKey {
    /// A name, a string or a number, as the text that JavaScript makes of it: `0x10` is `16`.
    Name(Identifier),
    /// `[key]`.
    Computed(ExprId),
}
