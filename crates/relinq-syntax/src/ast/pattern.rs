//! The parts of C#'s patterns and `switch` expressions.

use serde::{Deserialize, Serialize};

use super::{BinaryOperator, ExprId, Identifier};

/// The operators of patterns.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Pattern {
    /// `< constant`, and likewise `<=`, `>` and `>=`.
    Relation(BinaryOperator, ExprId),
    /// `not pattern`.
    Not(ExprId),
    /// `left and right`.
    And(ExprId, ExprId),
    /// `left or right`.
    Or(ExprId, ExprId),
}

/// `A.B: pattern`, in a [recursive pattern](super::ExprKind::RecursivePattern).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subpattern {
    /// The members to read, one from the other.
    pub path: Vec<Identifier>,
    /// What the last must match.
    pub pattern: ExprId,
}

/// `pattern when guard => value`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arm {
    /// What the operand must match.
    pub pattern: ExprId,
    /// What must hold besides.
    pub guard: Option<ExprId>,
    /// The result.
    pub value: ExprId,
}
