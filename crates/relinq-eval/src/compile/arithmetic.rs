//! The predefined operators on numbers and `bool`, with one closure for each operator and type.

use std::cmp::Ordering;

use num_traits::{
    CheckedNeg, CheckedRem, Float, PrimInt, WrappingAdd, WrappingMul, WrappingNeg, WrappingShl,
    WrappingShr, WrappingSub,
};
use relinq_tree::{BinaryOp, UnaryOp};
use relinq_types::{Decimal, Primitive, decimal};

use crate::fault::{Exception, Outcome, SourceSpan};
use crate::runtime::{Code, Register, Run};
use crate::value::{Value, scalar_of};

/// The result of an operation that can fail.
type Checked<T> = Result<T, Exception>;

pub(super) struct Operand {
    pub(super) code: Code,
    pub(super) is_lifted: bool,
    pub(super) place: SourceSpan,
}

pub(super) struct Operands {
    pub(super) left: Code,
    pub(super) right: Code,
    pub(super) lifting: Option<Lifting>,
    pub(super) place: SourceSpan,
}

/// What a lifted operator gives when an operand is null (§12.4.8).
#[derive(Clone, Copy)]
pub(super) enum Lifting {
    ToNull,
    ToFalse,
    /// This if both are null, and its opposite if one is.
    Equal(bool),
}

impl Operand {
    pub(super) fn apply<A: Register, R: Register>(
        self,
        operation: impl Fn(A) -> Checked<R> + Send + Sync + 'static,
    ) -> Code {
        let Self { code, is_lifted, place } = self;
        if !is_lifted {
            return R::code(move |frame| frame.at(place, operation(code.scalar(frame)?)));
        }
        Code::new(move |frame| {
            frame.at(place, code.borrow(frame)?.get().map(&operation).transpose().map(Value::from))
        })
    }
}

impl Operands {
    /// The operator that `apply` defines on operands that are not null, or on any if it is not lifted.
    pub(super) fn on_values(
        self,
        apply: impl Fn(&Run<'_>, &Value, &Value) -> Outcome<Value> + Send + Sync + 'static,
    ) -> Code {
        let Self { left, right, lifting, place } = self;
        Code::new(move |frame| {
            let (a, b) = (left.borrow(frame)?, right.borrow(frame)?);
            match lifting.filter(|_| a.is_null() || b.is_null()) {
                None => frame.at(place, apply(frame.run, &a, &b)),
                Some(Lifting::ToNull) => Ok(Value::Null),
                Some(Lifting::ToFalse) => Ok(false.into()),
                Some(Lifting::Equal(when_both)) => {
                    Ok(((a.is_null() && b.is_null()) == when_both).into())
                }
            }
        })
    }

    fn apply<A: Register, B: Register, R: Register>(
        self,
        operation: impl Fn(A, B) -> Checked<R> + Send + Sync + 'static,
    ) -> Code {
        if self.lifting.is_some() {
            return self.lifted(Box::new(operation));
        }
        let Self { left, right, place, .. } = self;
        if let Code::Constant(constant) = &right
            && let Some(b) = constant.get()
        {
            return R::code(move |frame| frame.at(place, operation(left.scalar(frame)?, b)));
        }
        R::code(move |frame| frame.at(place, operation(left.scalar(frame)?, right.scalar(frame)?)))
    }

    fn lifted<A: Register, B: Register, R: Register>(
        self,
        operation: Box<dyn Fn(A, B) -> Checked<R> + Send + Sync>,
    ) -> Code {
        self.on_values(move |_, a, b| Ok(operation(scalar_of(a)?, scalar_of(b)?)?.into()))
    }
}

/// The integer types that C#'s operators are defined on.
trait Integer:
    Register
    + PrimInt
    + CheckedNeg
    + CheckedRem
    + WrappingAdd
    + WrappingSub
    + WrappingMul
    + WrappingNeg
    + WrappingShl
    + WrappingShr
{
}

impl Integer for i32 {}
impl Integer for u32 {}
impl Integer for i64 {}
impl Integer for u64 {}

pub(super) fn unary(op: UnaryOp, ty: Primitive, operand: Operand) -> Option<Code> {
    match (ty, op) {
        (Primitive::Int, _) => integer_unary::<i32>(op, operand),
        (Primitive::UInt, _) => integer_unary::<u32>(op, operand),
        (Primitive::Long, _) => integer_unary::<i64>(op, operand),
        (Primitive::ULong, _) => integer_unary::<u64>(op, operand),
        (Primitive::Bool, _) => Some(operand.apply(|x: bool| Ok(!x))),
        (Primitive::Float, _) => Some(operand.apply(|x: f32| Ok(-x))),
        (Primitive::Double, _) => Some(operand.apply(|x: f64| Ok(-x))),
        (Primitive::Decimal, _) => Some(operand.apply(|x: Decimal| Ok(-x))),
        _ => None,
    }
}

fn integer_unary<T: Integer>(op: UnaryOp, operand: Operand) -> Option<Code> {
    Some(match op {
        UnaryOp::Negate => operand.apply(|x: T| Ok(x.wrapping_neg())),
        UnaryOp::NegateChecked => operand.apply(|x: T| x.checked_neg().ok_or(Exception::Overflow)),
        UnaryOp::Not | UnaryOp::OnesComplement => operand.apply(|x: T| Ok(!x)),
        _ => return None,
    })
}

/// `ty` is that of the left operand.
pub(super) fn binary(op: BinaryOp, ty: Option<Primitive>, operands: Operands) -> Option<Code> {
    match ty {
        Some(Primitive::Int) => integers::<i32>(op, operands),
        Some(Primitive::UInt) => integers::<u32>(op, operands),
        Some(Primitive::Long) => integers::<i64>(op, operands),
        Some(Primitive::ULong) => integers::<u64>(op, operands),
        Some(Primitive::Float) => reals::<f32>(op, operands),
        Some(Primitive::Double) => reals::<f64>(op, operands),
        Some(Primitive::Decimal) => decimals(op, operands),
        Some(Primitive::Bool) => booleans(op, operands),
        _ => {
            let holds = relation(op)?;
            Some(operands.on_values(move |run, a, b| Ok(holds(run.compare(a, b)?).into())))
        }
    }
}

fn relation(op: BinaryOp) -> Option<fn(Ordering) -> bool> {
    Some(match op {
        BinaryOp::Equal => Ordering::is_eq,
        BinaryOp::NotEqual => Ordering::is_ne,
        BinaryOp::LessThan => Ordering::is_lt,
        BinaryOp::LessThanOrEqual => Ordering::is_le,
        BinaryOp::GreaterThan => Ordering::is_gt,
        BinaryOp::GreaterThanOrEqual => Ordering::is_ge,
        _ => return None,
    })
}

fn comparison<T: Register>(op: BinaryOp, operands: Operands) -> Option<Code> {
    Some(match op {
        BinaryOp::Equal => operands.apply(|a: T, b: T| Ok(a == b)),
        BinaryOp::NotEqual => operands.apply(|a: T, b: T| Ok(a != b)),
        BinaryOp::LessThan => operands.apply(|a: T, b: T| Ok(a < b)),
        BinaryOp::LessThanOrEqual => operands.apply(|a: T, b: T| Ok(a <= b)),
        BinaryOp::GreaterThan => operands.apply(|a: T, b: T| Ok(a > b)),
        BinaryOp::GreaterThanOrEqual => operands.apply(|a: T, b: T| Ok(a >= b)),
        _ => return None,
    })
}

/// Why a division has no result.
fn division_failure(is_by_zero: bool) -> Exception {
    if is_by_zero { Exception::DivideByZero } else { Exception::Overflow }
}

fn integers<T: Integer>(op: BinaryOp, operands: Operands) -> Option<Code> {
    const OVERFLOW: Exception = Exception::Overflow;
    Some(match op {
        BinaryOp::Add => operands.apply(|a: T, b: T| Ok(a.wrapping_add(&b))),
        BinaryOp::Subtract => operands.apply(|a: T, b: T| Ok(a.wrapping_sub(&b))),
        BinaryOp::Multiply => operands.apply(|a: T, b: T| Ok(a.wrapping_mul(&b))),
        BinaryOp::AddChecked => operands.apply(|a: T, b: T| a.checked_add(&b).ok_or(OVERFLOW)),
        BinaryOp::SubtractChecked => operands.apply(|a: T, b: T| a.checked_sub(&b).ok_or(OVERFLOW)),
        BinaryOp::MultiplyChecked => operands.apply(|a: T, b: T| a.checked_mul(&b).ok_or(OVERFLOW)),
        BinaryOp::Divide => {
            operands.apply(|a: T, b: T| a.checked_div(&b).ok_or(division_failure(b.is_zero())))
        }
        BinaryOp::Modulo => {
            operands.apply(|a: T, b: T| a.checked_rem(&b).ok_or(division_failure(b.is_zero())))
        }
        // §12.11: only the low bits of the count are used.
        BinaryOp::LeftShift => {
            operands.apply(|a: T, count: i32| Ok(a.wrapping_shl(count.cast_unsigned())))
        }
        BinaryOp::RightShift => {
            operands.apply(|a: T, count: i32| Ok(a.wrapping_shr(count.cast_unsigned())))
        }
        BinaryOp::And => operands.apply(|a: T, b: T| Ok(a & b)),
        BinaryOp::Or => operands.apply(|a: T, b: T| Ok(a | b)),
        BinaryOp::ExclusiveOr => operands.apply(|a: T, b: T| Ok(a ^ b)),
        _ => return comparison::<T>(op, operands),
    })
}

fn reals<T: Register + Float>(op: BinaryOp, operands: Operands) -> Option<Code> {
    Some(match op {
        BinaryOp::Add | BinaryOp::AddChecked => operands.apply(|a: T, b: T| Ok(a + b)),
        BinaryOp::Subtract | BinaryOp::SubtractChecked => operands.apply(|a: T, b: T| Ok(a - b)),
        BinaryOp::Multiply | BinaryOp::MultiplyChecked => operands.apply(|a: T, b: T| Ok(a * b)),
        BinaryOp::Divide => operands.apply(|a: T, b: T| Ok(a / b)),
        BinaryOp::Modulo => operands.apply(|a: T, b: T| Ok(a % b)),
        _ => return comparison::<T>(op, operands),
    })
}

fn decimals(op: BinaryOp, operands: Operands) -> Option<Code> {
    let operation: fn(Decimal, Decimal) -> Option<Decimal> = match op {
        BinaryOp::Add | BinaryOp::AddChecked => decimal::add,
        BinaryOp::Subtract | BinaryOp::SubtractChecked => decimal::subtract,
        BinaryOp::Multiply | BinaryOp::MultiplyChecked => decimal::multiply,
        BinaryOp::Divide => decimal::divide,
        BinaryOp::Modulo => decimal::remainder,
        _ => return comparison::<Decimal>(op, operands),
    };
    Some(operands.on_values(move |run, a, b| {
        Ok(run.decimal_arithmetic(operation, scalar_of(a)?, scalar_of(b)?)?.into())
    }))
}

fn booleans(op: BinaryOp, operands: Operands) -> Option<Code> {
    Some(match op {
        BinaryOp::And => operands.apply(|a: bool, b: bool| Ok(a & b)),
        BinaryOp::Or => operands.apply(|a: bool, b: bool| Ok(a | b)),
        BinaryOp::ExclusiveOr | BinaryOp::NotEqual => operands.apply(|a: bool, b: bool| Ok(a != b)),
        BinaryOp::Equal => operands.apply(|a: bool, b: bool| Ok(a == b)),
        _ => return None,
    })
}
