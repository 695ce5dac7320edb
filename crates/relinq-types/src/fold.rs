//! The arithmetic of constant expressions (§12.23).
//!
//! Operands have already been converted to the operator's type. `None` means that the operation is
//! not defined on such constants.

use std::cmp::Ordering;

use relinq_syntax::ast::{BinaryOperator, IntegerSuffix, Literal, RealSuffix, UnaryOperator};

use crate::{Constant, Decimal, Primitive, decimal};

/// Why a constant expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoldError {
    /// The result is outside its type.
    Overflow,
    /// An integer or a `decimal` is divided by zero.
    DivisionByZero,
}

/// What to do with an integer that is outside its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    /// Refuse it, as constant expressions do by default.
    Refuse,
    /// Keep its low bits, as `unchecked` does.
    Wrap,
}

/// A constant, or why there is none.
pub type Folded = Result<Constant, FoldError>;

/// The type and value of a literal (§6.4.5). `null` is given as an `object`.
pub fn literal(literal: &Literal) -> Result<(Primitive, Constant), FoldError> {
    let finite = |value: Option<f64>| value.filter(|value| value.is_finite()).map(Constant::Real);
    let (ty, value) = match literal {
        Literal::Bool(value) => (Primitive::Bool, Some(Constant::Bool(*value))),
        Literal::Char(unit) => (Primitive::Char, Some(Constant::Integer((*unit).into()))),
        Literal::String(text) => (Primitive::String, Some(Constant::String(text.clone()))),
        Literal::Integer(value, suffix) => {
            (integer_type(*value, *suffix), Some(Constant::Integer((*value).into())))
        }
        Literal::Real(digits, RealSuffix::Float) => {
            (Primitive::Float, finite(digits.parse::<f32>().ok().map(f64::from)))
        }
        Literal::Real(digits, RealSuffix::Decimal) => {
            (Primitive::Decimal, decimal::parse(digits).map(Constant::Decimal))
        }
        Literal::Real(digits, _) => (Primitive::Double, finite(digits.parse().ok())),
        _ => (Primitive::Object, Some(Constant::Null)),
    };
    Ok((ty, value.ok_or(FoldError::Overflow)?))
}

fn integer_type(value: u64, suffix: IntegerSuffix) -> Primitive {
    let allowed = [
        (Primitive::Int, !suffix.unsigned && !suffix.long),
        (Primitive::UInt, !suffix.long),
        (Primitive::Long, !suffix.unsigned),
    ];
    let first = allowed.into_iter().find(|&(ty, is_allowed)| is_allowed && ty.holds(value.into()));
    first.map_or(Primitive::ULong, |(ty, _)| ty)
}

/// A numeric conversion from `source` to `target`.
pub fn convert(
    value: &Constant,
    source: Primitive,
    target: Primitive,
    overflow: Overflow,
) -> Option<Folded> {
    let fits = |value: Option<Decimal>| value.map(Constant::Decimal).ok_or(FoldError::Overflow);
    Some(match (value, target) {
        _ if !target.is_numeric() => return None,
        (&Constant::Integer(value), Primitive::Float) => Ok(Constant::Real((value as f32).into())),
        (&Constant::Integer(value), Primitive::Double) => Ok(Constant::Real(value as f64)),
        (&Constant::Integer(value), Primitive::Decimal) => {
            fits(Decimal::try_from_i128_with_scale(value, 0).ok())
        }
        (&Constant::Integer(value), _) => integer(value, target, overflow),
        (&Constant::Real(value), Primitive::Float | Primitive::Double) => Ok(real(value, target)),
        (&Constant::Real(value), Primitive::Decimal) if source == Primitive::Float => {
            fits(decimal::from_float(value as f32))
        }
        (&Constant::Real(value), Primitive::Decimal) => fits(decimal::from_double(value)),
        (&Constant::Real(value), _) if !value.is_nan() && target.holds(value as i128) => {
            Ok(Constant::Integer(value as i128))
        }
        // The standard leaves this value open; Roslyn makes it zero.
        (Constant::Real(_), _) if overflow == Overflow::Wrap => Ok(Constant::Integer(0)),
        (Constant::Real(_), _) => Err(FoldError::Overflow),
        (&Constant::Decimal(value), Primitive::Float | Primitive::Double) => {
            Ok(real(decimal::to_double(value), target))
        }
        (Constant::Decimal(_), Primitive::Decimal) => Ok(value.clone()),
        (Constant::Decimal(value), _) => {
            integer(value.trunc().normalize().mantissa(), target, Overflow::Refuse)
        }
        _ => return None,
    })
}

/// A predefined unary operator of type `ty`.
pub fn unary(
    operator: UnaryOperator,
    ty: Primitive,
    operand: &Constant,
    overflow: Overflow,
) -> Option<Folded> {
    Some(match (operator, operand) {
        (UnaryOperator::Plus, _) => Ok(operand.clone()),
        (UnaryOperator::Minus, Constant::Integer(value)) => integer(-value, ty, overflow),
        (UnaryOperator::Minus, Constant::Real(value)) => Ok(Constant::Real(-value)),
        (UnaryOperator::Minus, Constant::Decimal(value)) => Ok(folded_decimal(-*value)),
        (UnaryOperator::Not, Constant::Bool(value)) => Ok(Constant::Bool(!value)),
        (UnaryOperator::Complement, Constant::Integer(value)) => {
            integer(!value, ty, Overflow::Wrap)
        }
        _ => return None,
    })
}

/// A predefined binary operator whose left operand is of type `ty`.
pub fn binary(
    operator: BinaryOperator,
    ty: Primitive,
    left: &Constant,
    right: &Constant,
    overflow: Overflow,
) -> Option<Folded> {
    use {BinaryOperator as Op, Constant as C};
    if let Some(answer) = compare(operator, left, right) {
        return Some(Ok(C::Bool(answer)));
    }
    Some(Ok(match (operator, left, right) {
        (_, &C::Integer(a), &C::Integer(b)) => return integers(operator, ty, a, b, overflow),
        (_, &C::Decimal(a), &C::Decimal(b)) => return decimals(operator, a, b),
        (Op::Add, C::Real(a), C::Real(b)) => real(a + b, ty),
        (Op::Subtract, C::Real(a), C::Real(b)) => real(a - b, ty),
        (Op::Multiply, C::Real(a), C::Real(b)) => real(a * b, ty),
        (Op::Divide, C::Real(a), C::Real(b)) => real(a / b, ty),
        (Op::Remainder, C::Real(a), C::Real(b)) => real(a % b, ty),
        (Op::And | Op::AndAlso, C::Bool(a), C::Bool(b)) => C::Bool(a & b),
        (Op::Or | Op::OrElse, C::Bool(a), C::Bool(b)) => C::Bool(a | b),
        (Op::ExclusiveOr, C::Bool(a), C::Bool(b)) => C::Bool(a ^ b),
        (Op::Add, C::String(a), C::String(b)) => {
            C::String(a.units().iter().chain(b.units()).copied().collect())
        }
        (Op::Add, C::String(text), C::Null) | (Op::Add, C::Null, C::String(text)) => {
            C::String(text.clone())
        }
        (Op::Add, C::Null, C::Null) => C::String("".into()),
        _ => return None,
    }))
}

fn compare(operator: BinaryOperator, left: &Constant, right: &Constant) -> Option<bool> {
    let order = || match (left, right) {
        (Constant::Integer(a), Constant::Integer(b)) => a.partial_cmp(b),
        (Constant::Real(a), Constant::Real(b)) => a.partial_cmp(b),
        (Constant::Decimal(a), Constant::Decimal(b)) => a.partial_cmp(b),
        _ => (left == right).then_some(Ordering::Equal),
    };
    Some(match operator {
        BinaryOperator::Equal => order().is_some_and(Ordering::is_eq),
        BinaryOperator::NotEqual => !order().is_some_and(Ordering::is_eq),
        BinaryOperator::Less => order().is_some_and(Ordering::is_lt),
        BinaryOperator::LessOrEqual => order().is_some_and(Ordering::is_le),
        BinaryOperator::Greater => order().is_some_and(Ordering::is_gt),
        BinaryOperator::GreaterOrEqual => order().is_some_and(Ordering::is_ge),
        _ => return None,
    })
}

fn integers(
    operator: BinaryOperator,
    ty: Primitive,
    a: i128,
    b: i128,
    overflow: Overflow,
) -> Option<Folded> {
    // §12.11: only the low bits of a shift count are used.
    let count = b & if matches!(ty, Primitive::Long | Primitive::ULong) { 63 } else { 31 };
    let value = match operator {
        BinaryOperator::Divide | BinaryOperator::Remainder if b == 0 => {
            return Some(Err(FoldError::DivisionByZero));
        }
        BinaryOperator::LeftShift => return Some(integer(a << count, ty, Overflow::Wrap)),
        BinaryOperator::RightShift => a >> count,
        BinaryOperator::Add => a + b,
        BinaryOperator::Subtract => a - b,
        // Only two huge `ulong`s wrap here, to a negative number with the right low bits.
        BinaryOperator::Multiply => a.wrapping_mul(b),
        BinaryOperator::Divide => a / b,
        BinaryOperator::Remainder => a % b,
        BinaryOperator::And => a & b,
        BinaryOperator::Or => a | b,
        BinaryOperator::ExclusiveOr => a ^ b,
        _ => return None,
    };
    Some(integer(value, ty, overflow))
}

fn decimals(operator: BinaryOperator, a: Decimal, b: Decimal) -> Option<Folded> {
    let value = match operator {
        BinaryOperator::Divide | BinaryOperator::Remainder if b.is_zero() => {
            return Some(Err(FoldError::DivisionByZero));
        }
        BinaryOperator::Add => decimal::add(a, b),
        BinaryOperator::Subtract => decimal::subtract(a, b),
        BinaryOperator::Multiply => decimal::multiply(a, b),
        BinaryOperator::Divide => decimal::divide(a, b),
        BinaryOperator::Remainder => decimal::remainder(a, b),
        _ => return None,
    };
    Some(value.map(folded_decimal).ok_or(FoldError::Overflow))
}

/// Roslyn quirk: a constant zero keeps its sign only if it has a fraction, as `-0.0m` does.
fn folded_decimal(value: Decimal) -> Constant {
    Constant::Decimal(if value.scale() == 0 { decimal::shown(value) } else { value })
}

fn real(value: f64, ty: Primitive) -> Constant {
    Constant::Real(if ty == Primitive::Float { (value as f32).into() } else { value })
}

fn integer(value: i128, ty: Primitive, overflow: Overflow) -> Folded {
    match ty.range() {
        Some(range) if range.contains(&value) => Ok(Constant::Integer(value)),
        Some(range) if overflow == Overflow::Wrap => {
            let (least, count) = (*range.start(), range.end() - range.start() + 1);
            Ok(Constant::Integer(value.wrapping_sub(least).rem_euclid(count) + least))
        }
        _ => Err(FoldError::Overflow),
    }
}
