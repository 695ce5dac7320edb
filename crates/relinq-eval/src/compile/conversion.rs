//! Conversions that have no method, and tests of a value's type.

use relinq_tree::NodeId;
use relinq_types::{Type, Types};

use super::Compiler;
use super::arithmetic::Operand;
use super::number::NumberConversion;
use crate::code::{Code, Register, unexpected};
use crate::fault::{Exception, Fault, Outcome, Place};
use crate::memo::Memo;
use crate::run::Run;
use crate::value::Value;

/// A cast from `object`, or a test of whether one would succeed.
pub(crate) struct Cast {
    /// The type wanted, without its `?`.
    target: Type,
    admits_null: bool,
    /// Whether each run-time type met so far is a `target`.
    verdicts: Memo<Type, bool>,
}

impl Cast {
    pub(crate) fn new(types: &Types, target: Type) -> Self {
        Self {
            target: types.unlifted(target),
            admits_null: types.admits_null(target),
            verdicts: Memo::default(),
        }
    }

    /// `value is T`.
    pub(crate) fn matches(&self, types: &Types, value: &Value) -> bool {
        value.ty().is_some_and(|ty| {
            ty == self.target || self.verdicts.get(&ty, || types.is_subtype(ty, self.target))
        })
    }

    /// `(T)value`. An enum and its underlying type unbox as each other, unless `T` is nullable.
    pub(crate) fn apply(&self, run: &Run<'_>, value: Value) -> Outcome<Value> {
        let types = run.types();
        let Some(ty) = value.ty() else {
            return if self.admits_null { Ok(value) } else { Err(Exception::NullReference.into()) };
        };
        if self.matches(types, &value) {
            return Ok(value);
        }
        match NumberConversion::between(types, ty, self.target, false) {
            Some(number)
                if !self.admits_null
                    && types.representation(ty) == types.representation(self.target) =>
            {
                Ok(number.apply(types, &value)?)
            }
            _ => Err(Exception::InvalidCast.because(format_args!(
                "a value of type `{}` cannot be cast to `{}`",
                types.brief(ty),
                types.brief(self.target)
            ))),
        }
    }
}

pub(super) fn no_value() -> Fault {
    Exception::InvalidOperation.because("the nullable value is null")
}

impl Compiler<'_> {
    pub(super) fn type_is(&mut self, operand: NodeId, tested: Type) -> Code {
        let (operand, cast) = (self.node(operand), Cast::new(self.types, tested));
        bool::code(move |frame| Ok(cast.matches(frame.run.types(), &*operand.borrow(frame)?)))
    }

    pub(super) fn type_as(&mut self, operand: NodeId, target: Type) -> Code {
        let (operand, cast) = (self.node(operand), Cast::new(self.types, target));
        Code::new(move |frame| {
            Ok(Some(operand.value(frame)?)
                .filter(|value| cast.matches(frame.run.types(), value))
                .into())
        })
    }

    pub(super) fn convert(&mut self, id: NodeId, operand: NodeId, is_checked: bool) -> Code {
        let (types, source, target, place) =
            (self.types, self.ty(operand), self.ty(id), self.place(id));
        let code = self.node(operand);
        if !types.is_value_type(source) {
            if types.is_assignable(source, target) {
                return code;
            }
            let cast = Cast::new(types, target);
            return Code::new(move |frame| {
                frame.at(place, cast.apply(frame.run, code.value(frame)?))
            });
        }
        if types.is_nullable(source) && !types.admits_null(target) {
            let present = Code::new(move |frame| {
                frame.at(
                    place,
                    Some(code.value(frame)?).filter(|value| !value.is_null()).ok_or_else(no_value),
                )
            });
            return self.convert_number(
                present,
                place,
                [types.unlifted(source), target],
                is_checked,
            );
        }
        self.convert_number(code, place, [source, target], is_checked)
    }

    /// `code` converted from the first of `ends` to the second, if those are different kinds of number.
    pub(super) fn convert_number(
        &self,
        code: Code,
        place: Place,
        ends: [Type; 2],
        is_checked: bool,
    ) -> Code {
        let types = self.types;
        let Some(number) = NumberConversion::between(types, ends[0], ends[1], is_checked) else {
            return code;
        };
        let operand = Operand { code, is_lifted: types.is_nullable(ends[0]), place };
        if let Code::Constant(constant) = &operand.code
            && let Ok(converted) = number.apply(types, constant)
        {
            return Code::Constant(converted);
        }
        let [source, target] = ends.map(|ty| types.unlifted(ty));
        let widens = |from: relinq_types::Primitive| {
            from.ty() == Type::INT || from.widens_to(relinq_types::Primitive::Int)
        };
        match (source, target) {
            (Type::INT, Type::LONG) => operand.apply(|x: i32| Ok(i64::from(x))),
            (Type::INT, Type::DOUBLE) => operand.apply(|x: i32| Ok(f64::from(x))),
            (Type::LONG, Type::DOUBLE) => operand.apply(|x: i64| Ok(x as f64)),
            (_, Type::INT)
                if !operand.is_lifted && types.representation(source).is_some_and(widens) =>
            {
                promotion(operand.code, operand.place)
            }
            _ => {
                let Operand { code, place, .. } = operand;
                Code::new(move |frame| match &*code.borrow(frame)? {
                    Value::Null => Ok(Value::Null),
                    value => frame.at(place, number.apply(frame.run.types(), value)),
                })
            }
        }
    }
}

/// An enum, a `char` or a small integer as the `int` that operators take.
fn promotion(operand: Code, place: Place) -> Code {
    i32::code(move |frame| {
        let value = operand.borrow(frame)?;
        frame.at(place, value.low_bits().map(|bits| bits as i32).ok_or_else(|| unexpected(&value)))
    })
}
