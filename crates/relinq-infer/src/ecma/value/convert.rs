//! JavaScript's type conversions (§7.1).

use relinq_base::with_stack;
use relinq_syntax::ast::BinaryOperator as Op;
use relinq_types::{Constant, Type};

use super::{Absent, Kind, Range, Real, Term};
use crate::binder::Bound;
use crate::ecma::Lowering;

impl Lowering<'_, '_> {
    /// ToBoolean (§7.1.2).
    pub(in crate::ecma) fn truth_of(&mut self, value: Term) -> Bound<Term> {
        if let Some(text) = self.constant_text(value) {
            return Ok(self.boolean(!text.units().is_empty()));
        }
        if let Some(number) = self.constant_number(value) {
            return Ok(self.boolean(number != 0.0 && !number.is_nan()));
        }
        match value.kind {
            Kind::Bool if !value.may_be_absent() => Ok(value),
            Kind::Bool => csharp!(self, "value == true", value),
            Kind::String if value.may_be_absent() => {
                csharp!(self, "!string.IsNullOrEmpty(value)", value)
            }
            Kind::String => csharp!(self, "value != \"\"", value),
            Kind::Double(Real::Any) => self.scoped(|this| {
                let (value, zero) = (this.hold(value), this.number(0.0));
                let sides =
                    [this.binary(Op::Greater, value, zero)?, this.binary(Op::Less, value, zero)?];
                this.or(sides[0], sides[1])
            }),
            kind if kind.is_number() => {
                let zero = self.number(0.0);
                let number = self.or_else(value, zero)?;
                self.equality(Op::NotEqual, number, zero)
            }
            Kind::Union(_) | Kind::Any => self.by_variant(value, Self::truth_of),
            _ if value.absent == Absent::InvalidDate => Ok(self.boolean(true)),
            _ => self.is_present(value),
        }
    }

    /// ToNumber (§7.1.4). The result is never absent.
    pub(in crate::ecma) fn number_of(&mut self, value: Term) -> Bound<Term> {
        let if_absent = if value.is_undefined() { f64::NAN } else { 0.0 };
        match value.kind {
            Kind::Nothing => Ok(self.number(if_absent)),
            Kind::Union(_) | Kind::Any => self.by_primitive_variant(value, Self::number_of),
            Kind::Date => self.time_of(value),
            _ if value.may_be_absent() => {
                let number = if value.kind.is_number() {
                    value
                } else {
                    self.if_present(value, Self::number_of)?
                };
                let if_absent = self.number(if_absent);
                self.or_else(number, if_absent)
            }
            kind if kind.is_number() => Ok(value),
            Kind::Bool => {
                let (one, zero) = (self.number(1.0), self.number(0.0));
                self.choose(value, one, zero)
            }
            Kind::String => self.parse_number(value),
            Kind::Scalar if value.ty == Type::CHAR => {
                self.text_of(value).and_then(|text| self.parse_number(text))
            }
            Kind::Scalar if self.types.as_enum(value.ty).is_some() => {
                let help = "an enum is its name, which gives `NaN` here: write `['First', 'Second'].indexOf(…)`";
                Err(self.mismatch("a number", value.shape, Some(help)))
            }
            Kind::Scalar if self.is_date_text(value.shape) => {
                let help = "a date in the data is a string, which gives `NaN` here: write `new Date(…)` around it";
                Err(self.mismatch("a number", value.shape, Some(help)))
            }
            kind => {
                let help = kind.is_array().then_some("write `.length` to count its elements");
                Err(self.mismatch("a number", value.shape, help))
            }
        }
    }

    pub(in crate::ecma) fn double_of(&mut self, value: Term) -> Bound<Term> {
        let number = self.number_of(value)?;
        self.convert_number(number, Type::DOUBLE)
    }

    /// ToIntegerOrInfinity (§7.1.5), clamped to an `int` that can be negated.
    pub(in crate::ecma) fn integer_of(&mut self, value: Term) -> Bound<Term> {
        const LIMIT: i64 = i32::MAX as i64;
        let x = self.number_of(value)?;
        if let Some(number) = self.constant_number(x) {
            return Ok(self.integer((number as i64).clamp(-LIMIT, LIMIT)));
        }
        let range = x.range().unwrap_or(Range::LONG);
        if Range::INT.contains(range) {
            return self.convert_number(x, Type::INT);
        }
        let integer = match x.kind {
            Kind::Integer(_) | Kind::Decimal => csharp!(
                self,
                "(int)System.Math.Max(System.Math.Min(x, 2147483647), -2147483647)",
                x = self.widened(x)?
            ),
            _ => csharp!(
                self,
                "x > 0 ? (int)System.Math.Min(x, 2147483647) : x < 0 ? (int)System.Math.Max(x, -2147483647) : 0",
                x = self.double_of(x)?
            ),
        };
        Ok(integer?.within(Range(range.0.clamp(-LIMIT, LIMIT), range.1.clamp(-LIMIT, LIMIT))))
    }

    /// An exact number as a `long` or a `decimal`.
    pub(in crate::ecma) fn widened(&mut self, number: Term) -> Bound<Term> {
        self.convert_number(
            number,
            if number.kind == Kind::Decimal { Type::DECIMAL } else { Type::LONG },
        )
    }

    /// ToInt32 (§7.1.6).
    pub(in crate::ecma) fn int32_of(&mut self, value: Term) -> Bound<Term> {
        let x = self.number_of(value)?;
        match (self.constant_number(x), x.range()) {
            (_, Some(range)) if Range::INT.contains(range) => self.convert_number(x, Type::INT),
            (_, Some(_)) => csharp!(self, "unchecked((int)x)", x),
            (Some(number), _) => {
                Ok(self.integer(((number % 4_294_967_296.0) as i64 as i32).into()))
            }
            _ if x.kind == Kind::Decimal => {
                csharp!(self, "unchecked((int)(long)(x % 4294967296))", x)
            }
            _ => csharp!(
                self,
                "double.IsFinite(x) ? unchecked((int)(long)(x % 4294967296)) : 0",
                x = self.double_of(x)?
            ),
        }
    }

    /// ToString (§7.1.17). The result is never absent.
    pub(in crate::ecma) fn text_of(&mut self, value: Term) -> Bound<Term> {
        let if_absent = if value.is_undefined() { "undefined" } else { "null" };
        match value.kind {
            Kind::Nothing => Ok(self.text(if_absent)),
            // A search through `Object.values(row)` meets objects too.
            Kind::Union(_) | Kind::Any => {
                self.by_primitive_variant(value, |this, variant| match variant.kind {
                    Kind::Object(_) | Kind::Instance | Kind::Record(_) => {
                        Ok(this.text("[object Object]"))
                    }
                    _ => this.text_of(variant),
                })
            }
            _ if value.may_be_absent() => {
                let (text, if_absent) = (self.text_if_present(value)?, self.text(if_absent));
                self.or_else(text, if_absent)
            }
            Kind::String => Ok(value),
            Kind::Bool => {
                let (yes, no) = (self.text("true"), self.text("false"));
                self.choose(value, yes, no)
            }
            kind if kind.is_number() => self.number_text(value),
            Kind::Scalar => self.scalar_text(value),
            kind if kind.is_array() => with_stack(|| self.array_join(value, None)),
            kind => {
                let help = match kind {
                    Kind::Date => "write `.toISOString()`",
                    Kind::Set(_) => "write `[...set].join()`",
                    _ => "its text would be `[object Object]`: use one of its members",
                };
                Err(self.mismatch("a string", value.shape, Some(help)))
            }
        }
    }

    /// The text of a value, which stays absent if the value is.
    pub(in crate::ecma) fn text_if_present(&mut self, value: Term) -> Bound<Term> {
        if value.kind == Kind::String { Ok(value) } else { self.if_present(value, Self::text_of) }
    }

    /// What JSON shows of an enum, a date or the like.
    fn scalar_text(&mut self, x: Term) -> Bound<Term> {
        let format = match x.ty {
            Type::DATE_TIME => "yyyy-MM-ddTHH:mm:ss.FFFFFFFK",
            Type::DATE_TIME_OFFSET => "yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz",
            Type::DATE_ONLY => "yyyy-MM-dd",
            Type::TIME_ONLY => return csharp!(self, "x.ToTimeSpan().ToString()", x),
            _ => return csharp!(self, "x.ToString()", x),
        };
        self.format(x, format)
    }

    /// The value of type `ty` whose JSON is exactly `text`, if there is one.
    pub(in crate::ecma) fn scalar_spelled(&self, ty: Type, text: &str) -> Option<Constant> {
        if let Some(underlying) = self.types.as_enum(ty) {
            let value = self
                .types
                .enum_value(ty, text)
                .or_else(|| text.parse().ok().filter(|&it| underlying.holds(it)))?;
            let spelling = self.types.enum_name(ty, value).unwrap_or_else(|| value.to_string());
            return (spelling == text).then_some(Constant::Integer(value));
        }
        let constant = Constant::from_text(ty.primitive()?, text)?;
        let spelling = match &constant {
            Constant::Guid(guid) => guid.to_string(),
            Constant::DateOnly(date) => date.to_string(),
            Constant::TimeOnly(time) => time.to_string(),
            Constant::TimeSpan(span) => span.to_string(),
            Constant::DateTime(date) => format!("{date:#}"),
            Constant::DateTimeOffset(date) => date.to_string(),
            _ => text.to_owned(),
        };
        (spelling == text).then_some(constant)
    }

    /// The `typeof` operator (§13.5.3).
    pub(in crate::ecma) fn type_name(&mut self, value: Term) -> Bound<Term> {
        let if_absent = if value.absent == Absent::Undefined { "undefined" } else { "object" };
        let name = match value.kind {
            Kind::Union(_) | Kind::Any => return self.by_variant(value, Self::type_name),
            Kind::Nothing => if_absent,
            Kind::Bool => "boolean",
            kind if kind.is_number() => "number",
            kind if kind.is_text() => "string",
            Kind::Function(_) => "function",
            _ => "object",
        };
        let (is_absent, if_absent, name) =
            (self.is_absent(value)?, self.text(if_absent), self.text(name));
        self.choose(is_absent, if_absent, name)
    }
}
