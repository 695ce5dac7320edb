//! Conversions that have no method, and tests of a value's type.

use relinq_tree::NodeId;
use relinq_types::Type;

use super::Compiler;
use super::arithmetic::Operand;
use crate::fault::{Exception, SourceSpan};
use crate::runtime::{Cast, Code, NumberConversion, Register};
use crate::value::{Value, unexpected};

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
            let receiver = self.receiver(place, operand);
            let present = Code::new(move |frame| match code.value(frame)? {
                Value::Null => Err(receiver.null(frame.run, Exception::InvalidOperation)),
                value => Ok(value),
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
        place: SourceSpan,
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
fn promotion(operand: Code, place: SourceSpan) -> Code {
    i32::code(move |frame| {
        let value = operand.borrow(frame)?;
        frame.at(place, value.low_bits().map(|bits| bits as i32).ok_or_else(|| unexpected(&value)))
    })
}
