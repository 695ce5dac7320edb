//! `$.constant('T', data)`: one constant of any type, from JavaScript's literals.

use relinq_base::{Span, with_stack};
use relinq_syntax::ast::{Assignment, ExprId, ExprKind, Literal, UnaryOperator};
use relinq_tree::{Shape, Slot, check_constant};
use relinq_types::{Constant, Primitive, Type};

use crate::binder::{Binder, Bound, all_vec};
use crate::{BindingId, codes};

impl Binder<'_> {
    pub(super) fn bind_exact_constant(
        &mut self,
        ty: ExprId,
        data: ExprId,
        span: Span,
    ) -> Bound<BindingId> {
        let ty = self.named_type(ty)?;
        let constant = self.data(ty, data)?;
        match check_constant(self.types, ty, &constant) {
            Ok(()) => Ok(self.add_constant(constant, ty, span)),
            Err(fault) => Err(self.error(
                codes::TYPE_MISMATCH,
                span,
                format!("there is no such constant: {fault}"),
            )),
        }
    }

    fn data(&mut self, ty: Type, id: ExprId) -> Bound<Constant> {
        let (expr, ty) = (&self.ast[id], self.types.unlifted(ty));
        self.spend(1, expr.span)?;
        if let Some(escape) = self.escape_named(id, "constant") {
            let [actual, data] = escape.arguments[..] else { return Err(self.misused(&escape)) };
            let actual = self.named_type(actual)?;
            let value = with_stack(|| self.data(actual, data))?;
            return Ok(if actual == ty { value } else { Constant::Typed(actual, value.into()) });
        }
        let constant = match (&expr.kind, Shape::of(self.types, ty)) {
            (ExprKind::Literal(Literal::Null), _) => Some(Constant::Null),
            (_, Shape::Scalar(primitive)) => self.scalar(ty, primitive, &expr.kind),
            (ExprKind::Array(parts), Shape::Sequence(element) | Shape::Dictionary(element)) => {
                Some(Constant::Sequence(
                    with_stack(|| all_vec(parts.iter().map(|&it| self.data(element, it))))?.into(),
                ))
            }
            (ExprKind::Object(members), Shape::Object(slots)) => {
                Some(with_stack(|| self.object_data(ty, &slots, members, expr.span))?)
            }
            _ => None,
        };
        constant
            .ok_or_else(|| self.expected(&format!("a literal that reads as {}", self.show(ty)), id))
    }

    fn object_data(
        &mut self,
        ty: Type,
        slots: &[Slot],
        members: &[Assignment],
        span: Span,
    ) -> Bound<Constant> {
        self.check_distinct(members.iter().map(|it| &it.name))?;
        self.spend(slots.len(), span)?;
        let mut parts: Vec<_> =
            slots.iter().map(|slot| self.types.default_value(slot.ty)).collect();
        for Assignment { name, value } in members {
            self.spend(slots.len() / 8, name.span)?;
            let Some((slot, part)) =
                slots.iter().zip(&mut parts).find(|(it, _)| it.is_public && it.name == name.text)
            else {
                let message =
                    format!("{} has no public stored member `{}`", self.show(ty), name.text);
                return Err(self.error(codes::UNKNOWN_MEMBER, name.span, message));
            };
            *part = self.data(slot.ty, *value)?;
        }
        Ok(Constant::Object(parts.into()))
    }

    fn scalar(&self, ty: Type, primitive: Primitive, kind: &ExprKind) -> Option<Constant> {
        let (sign, kind) = match kind {
            ExprKind::Unary { operator: UnaryOperator::Minus, operand } => {
                ("-", &self.ast[*operand].kind)
            }
            _ => ("", kind),
        };
        let ExprKind::Literal(literal) = kind else { return None };
        let text = match (literal, sign, primitive) {
            (Literal::Bool(value), "", Primitive::Bool) => return Some(Constant::Bool(*value)),
            (Literal::String(text), "", Primitive::String) => {
                return Some(Constant::String(text.clone()));
            }
            (Literal::String(text), "", Primitive::Char) => {
                return <[u16; 1]>::try_from(text.units())
                    .ok()
                    .map(|[unit]| Constant::Integer(unit.into()));
            }
            (Literal::String(text), "", _) => text.to_utf8()?,
            (Literal::Integer(value, _), ..) if primitive.is_numeric() => format!("{sign}{value}"),
            (Literal::Real(digits, _), ..) if primitive.is_numeric() => format!("{sign}{digits}"),
            _ => return None,
        };
        match primitive {
            Primitive::Float => text.parse::<f32>().ok().map(|it| Constant::Real(it.into())),
            Primitive::Double => text.parse().ok().map(Constant::Real),
            _ if primitive.is_integral() => text
                .parse()
                .ok()
                .or_else(|| self.types.enum_value(ty, &text))
                .map(Constant::Integer),
            _ => Constant::from_text(primitive, &text),
        }
    }
}
