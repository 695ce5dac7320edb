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
    /// The node type of an operator, in a `checked` context or outside one. `===` and `~=` have none.
    pub fn of(operator: BinaryOperator, is_checked: bool) -> Option<Self> {
        Some(match operator {
            BinaryOperator::Add if is_checked => Self::AddChecked,
            BinaryOperator::Subtract if is_checked => Self::SubtractChecked,
            BinaryOperator::Multiply if is_checked => Self::MultiplyChecked,
            BinaryOperator::Add => Self::Add,
            BinaryOperator::Subtract => Self::Subtract,
            BinaryOperator::Multiply => Self::Multiply,
            BinaryOperator::Divide => Self::Divide,
            BinaryOperator::Remainder => Self::Modulo,
            BinaryOperator::LeftShift => Self::LeftShift,
            BinaryOperator::RightShift => Self::RightShift,
            BinaryOperator::And => Self::And,
            BinaryOperator::Or => Self::Or,
            BinaryOperator::ExclusiveOr => Self::ExclusiveOr,
            BinaryOperator::AndAlso => Self::AndAlso,
            BinaryOperator::OrElse => Self::OrElse,
            BinaryOperator::Equal => Self::Equal,
            BinaryOperator::NotEqual => Self::NotEqual,
            BinaryOperator::Less => Self::LessThan,
            BinaryOperator::LessOrEqual => Self::LessThanOrEqual,
            BinaryOperator::Greater => Self::GreaterThan,
            BinaryOperator::GreaterOrEqual => Self::GreaterThanOrEqual,
            _ => return None,
        })
    }

    /// Whether it raises `OverflowException` where its unchecked form wraps.
    pub fn is_checked(self) -> bool {
        matches!(self, Self::AddChecked | Self::SubtractChecked | Self::MultiplyChecked)
    }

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
