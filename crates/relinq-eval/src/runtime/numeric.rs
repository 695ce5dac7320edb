//! Conversions between numbers, `char` and enums (§10.3.2, §10.3.3), and the cost of `decimal` arithmetic.

use relinq_types::{Decimal, Primitive, Type, Types, decimal};

use super::Run;
use crate::fault::{Exception, Outcome};
use crate::value::{Value, unexpected};

#[derive(Clone, Copy)]
pub(crate) struct NumberConversion {
    target: Primitive,
    /// The enum that the result is a value of.
    target_enum: Option<Type>,
    is_checked: bool,
}

impl NumberConversion {
    /// The conversion, if the types are different numeric or enum types once their `?` is taken off.
    pub(crate) fn between(
        types: &Types,
        source: Type,
        target: Type,
        is_checked: bool,
    ) -> Option<Self> {
        let (source, target) = (types.unlifted(source), types.unlifted(target));
        let numeric = |ty| types.representation(ty).filter(|primitive| primitive.is_numeric());
        numeric(source).filter(|_| source != target)?;
        Some(Self {
            target: numeric(target)?,
            target_enum: types.as_enum(target).map(|_| target),
            is_checked,
        })
    }

    pub(crate) fn apply(self, types: &Types, value: &Value) -> Result<Value, Exception> {
        let fits = |number: Option<Decimal>| number.map(Value::from).ok_or(Exception::Overflow);
        match (value, self.target) {
            (&Value::Float(x), Primitive::Decimal) => fits(decimal::from_float(x)),
            (&Value::Double(x), Primitive::Decimal) => fits(decimal::from_double(x)),
            (&Value::Float(x), _) => self.of_real(x.into()),
            (&Value::Double(x), _) => self.of_real(x),
            (Value::Decimal(..), _) => self.of_decimal(value.get().unwrap_or_default()),
            _ => self.of_integer(value.as_integer(types).ok_or(unexpected(value))?),
        }
    }

    fn of_decimal(self, x: Decimal) -> Result<Value, Exception> {
        if self.target.is_integral() {
            Self { is_checked: true, ..self }.of_integer(x.trunc().normalize().mantissa())
        } else {
            self.of_real(decimal::to_double(x))
        }
    }

    fn of_real(self, x: f64) -> Result<Value, Exception> {
        match self.target {
            Primitive::Float => Ok(Value::Float(x as f32)),
            Primitive::Double => Ok(Value::Double(x)),
            _ if !self.is_checked => self.of_integer(truncate_as_x64(x, self.target)),
            _ if x.is_nan() => Err(Exception::Overflow),
            _ => self.of_integer(x as i128),
        }
    }

    fn of_integer(self, x: i128) -> Result<Value, Exception> {
        Ok(match self.target {
            // .NET takes an unsigned number to a `float` by way of a `double`.
            Primitive::Float if x > i128::from(i64::MAX) => Value::Float(x as f64 as f32),
            Primitive::Float => Value::Float(x as f32),
            Primitive::Double => Value::Double(x as f64),
            Primitive::Decimal => {
                Decimal::try_from_i128_with_scale(x, 0).map_err(|_| Exception::Overflow)?.into()
            }
            _ if self.is_checked && !self.target.holds(x) => return Err(Exception::Overflow),
            _ => match (Value::integer(self.target, x), self.target_enum) {
                (number, Some(ty)) => {
                    Value::of_enum(ty, number.low_bits().unwrap_or_default().into())
                }
                (number, None) => number,
            },
        })
    }
}

/// C# leaves open what a real number outside an integer type becomes. This is what .NET does on x64,
/// whose instructions give the least signed number of their width.
fn truncate_as_x64(x: f64, target: Primitive) -> i128 {
    const TWO_TO_THE_63: f64 = (1_u64 << 63) as f64;
    let instruction = |x: f64, least: i128| {
        Some(x as i128).filter(|n| !x.is_nan() && (least..-least).contains(n)).unwrap_or(least)
    };
    match target {
        Primitive::ULong if x < TWO_TO_THE_63 => instruction(x, i64::MIN.into()),
        Primitive::ULong => instruction(x - TWO_TO_THE_63, i64::MIN.into()) + (1 << 63),
        Primitive::Long | Primitive::UInt => instruction(x, i64::MIN.into()),
        _ => instruction(x, i32::MIN.into()),
    }
}

impl Run<'_> {
    /// One of the operators of `decimal`. It takes longer on numbers of over 64 bits.
    #[inline]
    pub(crate) fn decimal_arithmetic(
        &self,
        operation: impl Fn(Decimal, Decimal) -> Option<Decimal>,
        a: Decimal,
        b: Decimal,
    ) -> Outcome<Decimal> {
        const STEPS_IF_WIDE: usize = 20;
        let failure = if b.is_zero() { Exception::DivideByZero } else { Exception::Overflow };
        let result = operation(a, b).ok_or(failure)?;
        let is_wide = [a, b, result].iter().any(|number| number.unpack().hi != 0);
        self.spend(if is_wide { STEPS_IF_WIDE } else { 1 }).map(|()| result)
    }
}
