//! Operators, in the shapes that Roslyn gives them.

use relinq_base::Span;
use relinq_infer::{BindingId, BindingKind};
use relinq_lookup::{Conversion, Family};
use relinq_syntax::ast::{BinaryOperator, UnaryOperator};
use relinq_tree::{BinaryOp, NodeId, NodeKind, UnaryOp};
use relinq_types::{Constant, DefId, MemberRef, Primitive, Type};

use crate::builder::{Builder, Built};

fn convert_op(is_checked: bool) -> UnaryOp {
    if is_checked { UnaryOp::ConvertChecked } else { UnaryOp::Convert }
}

impl Builder<'_> {
    pub(crate) fn build_unary(
        &mut self,
        operator: UnaryOperator,
        family: &Family,
        operand: BindingId,
        is_checked: bool,
        ty: Type,
        span: Span,
    ) -> Built {
        let mut operand = self.build(operand)?;
        let method = match family {
            Family::UserDefined(method) => Some(self.member(method)),
            _ if operator == UnaryOperator::Plus => return Ok(operand),
            _ if self.is_decimal(ty) => {
                self.operator_method(Type::DECIMAL, operator.method_name(), |_| true)
            }
            _ => None,
        };
        let op = match operator {
            UnaryOperator::Plus => UnaryOp::UnaryPlus,
            UnaryOperator::Minus if is_checked && method.is_none() && self.is_integral(ty) => {
                UnaryOp::NegateChecked
            }
            UnaryOperator::Minus => UnaryOp::Negate,
            _ => UnaryOp::Not,
        };
        let Family::Enum(underlying) = *family else {
            return Ok(self.tree.add(NodeKind::Unary { op, operand, method }, ty, span));
        };
        let promoted = self.promoted(underlying, ty);
        operand = self.add_convert(operand, promoted, UnaryOp::Convert);
        let result = self.tree.add(NodeKind::Unary { op, operand, method }, promoted, span);
        Ok(self.add_convert(result, ty, UnaryOp::Convert))
    }

    pub(crate) fn build_binary(
        &mut self,
        operator: BinaryOperator,
        family: &Family,
        operands: [BindingId; 2],
        is_checked: bool,
        ty: Type,
        span: Span,
    ) -> Built {
        let is_checked = is_checked
            && matches!(family, Family::Primitive | Family::Enum(_))
            && self.is_integral(ty);
        let op = BinaryOp::of(operator, is_checked).unwrap_or(BinaryOp::Equal);
        if let Family::Enum(underlying) = *family {
            return self.build_enum_operator(op, underlying, operands, ty, span);
        }
        let method = self.binary_method(operator, family, operands);
        let (left, right) = (self.build(operands[0])?, self.build(operands[1])?);
        // Delegates are combined as `Delegate`s, and the result is cast back.
        let result = method
            .as_ref()
            .filter(|_| *family == Family::Delegate)
            .map_or(ty, |method| self.types.result_type(method));
        let node = self.tree.add(NodeKind::Binary { op, left, right, method }, result, span);
        Ok(if result == ty { node } else { self.add_convert(node, ty, UnaryOp::Convert) })
    }

    /// The method of an operator. .NET also names those that implement predefined ones.
    fn binary_method(
        &self,
        operator: BinaryOperator,
        family: &Family,
        operands: [BindingId; 2],
    ) -> Option<MemberRef> {
        let types = operands.map(|operand| self.type_of(operand));
        let on = |owner: Type, name: &str, parameter: Type| {
            self.operator_method(owner, name, |found| {
                self.types.parameter_types(found)[..] == [parameter; 2]
            })
        };
        let is_null = |operand: BindingId| {
            matches!(self.bindings[operand].kind, BindingKind::Constant(Constant::Null))
        };
        match (family, operator) {
            (Family::UserDefined(method), _) => Some(self.member(method)),
            (Family::String, BinaryOperator::Add) => on(
                Type::STRING,
                "Concat",
                if types == [Type::STRING; 2] { Type::STRING } else { Type::OBJECT },
            ),
            (Family::Delegate, _) => {
                let name = match operator {
                    BinaryOperator::Add => "Combine",
                    BinaryOperator::Subtract => "Remove",
                    _ if operands.into_iter().any(is_null)
                        && self.types.as_delegate(types[0]).is_some() =>
                    {
                        return None;
                    }
                    _ => operator.method_name(),
                };
                let delegate = self.types.named(DefId::DELEGATE, &[]);
                on(delegate, name, delegate)
            }
            (Family::Primitive, _) if !self.is_decimal(types[0]) => None,
            (Family::Reference, _) => None,
            _ => on(
                self.types.unlifted(types[0]),
                operator.method_name(),
                self.types.unlifted(types[0]),
            ),
        }
    }

    fn is_integral(&self, ty: Type) -> bool {
        self.types.representation(ty).is_some_and(Primitive::is_integral)
    }

    /// The type that .NET computes in for an enum with this underlying type, nullable if `like` is.
    fn promoted(&self, underlying: Primitive, like: Type) -> Type {
        let promoted = underlying.max(Primitive::Int).ty();
        if self.types.is_nullable(like) { self.types.lifted(promoted) } else { promoted }
    }

    fn build_enum_operator(
        &mut self,
        op: BinaryOp,
        underlying: Primitive,
        operands: [BindingId; 2],
        ty: Type,
        span: Span,
    ) -> Built {
        let (promoted, convert) =
            (self.promoted(underlying, self.type_of(operands[0])), convert_op(op.is_checked()));
        let (left, right) = (
            self.promote(operands[0], promoted, convert)?,
            self.promote(operands[1], promoted, convert)?,
        );
        let result = if op.is_comparison() { ty } else { promoted };
        let node = self.tree.add(NodeKind::Binary { op, left, right, method: None }, result, span);
        Ok(if result == ty { node } else { self.add_convert(node, ty, convert) })
    }

    /// Roslyn quirk: a constant is retyped rather than converted, and an implicit conversion to the
    /// enum is skipped.
    fn promote(&mut self, operand: BindingId, promoted: Type, convert: UnaryOp) -> Built<NodeId> {
        let ty = self.type_of(operand);
        let node = match self.bindings[operand].kind {
            BindingKind::Convert { operand, conversion: Conversion::Identity, .. }
            | BindingKind::Convert {
                operand,
                conversion: Conversion::ImplicitNullable,
                is_cast: false,
                ..
            } if self.types.as_enum(self.types.unlifted(ty)).is_some() => self.build(operand)?,
            _ => self.build(operand)?,
        };
        Ok(match &self.tree[node].kind {
            NodeKind::Constant(value)
                if !self.types.is_nullable(ty)
                    && !matches!(self.bindings[operand].kind, BindingKind::Convert { .. }) =>
            {
                self.tree.add(NodeKind::Constant(value.clone()), promoted, self.tree[node].span)
            }
            _ if ty == promoted => node,
            _ => self.add_convert(node, promoted, convert),
        })
    }
}
