//! How the operators of a tree correspond to those of the source.

use relinq_syntax::ast::{BinaryOperator, UnaryOperator};

use crate::{BinaryOp, UnaryOp};

impl UnaryOp {
    /// The operator that it stands for, unless it is a conversion. `Not` is also `~`.
    pub fn operator(self) -> Option<UnaryOperator> {
        match self {
            Self::Convert | Self::ConvertChecked | Self::TypeAs => None,
            Self::UnaryPlus => Some(UnaryOperator::Plus),
            Self::Negate | Self::NegateChecked => Some(UnaryOperator::Minus),
            Self::Not => Some(UnaryOperator::Not),
            Self::OnesComplement => Some(UnaryOperator::Complement),
        }
    }
}

impl BinaryOp {
    /// The operator that it stands for.
    pub fn operator(self) -> BinaryOperator {
        match self {
            Self::Add | Self::AddChecked => BinaryOperator::Add,
            Self::Subtract | Self::SubtractChecked => BinaryOperator::Subtract,
            Self::Multiply | Self::MultiplyChecked => BinaryOperator::Multiply,
            Self::Divide => BinaryOperator::Divide,
            Self::Modulo => BinaryOperator::Remainder,
            Self::LeftShift => BinaryOperator::LeftShift,
            Self::RightShift => BinaryOperator::RightShift,
            Self::And => BinaryOperator::And,
            Self::Or => BinaryOperator::Or,
            Self::ExclusiveOr => BinaryOperator::ExclusiveOr,
            Self::AndAlso => BinaryOperator::AndAlso,
            Self::OrElse => BinaryOperator::OrElse,
            Self::Equal => BinaryOperator::Equal,
            Self::NotEqual => BinaryOperator::NotEqual,
            Self::LessThan => BinaryOperator::Less,
            Self::LessThanOrEqual => BinaryOperator::LessOrEqual,
            Self::GreaterThan => BinaryOperator::Greater,
            Self::GreaterThanOrEqual => BinaryOperator::GreaterOrEqual,
        }
    }

    /// Whether it is one of `==`, `!=`, `<`, `<=`, `>` and `>=`.
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Equal
                | Self::NotEqual
                | Self::LessThan
                | Self::LessThanOrEqual
                | Self::GreaterThan
                | Self::GreaterThanOrEqual
        )
    }
}
