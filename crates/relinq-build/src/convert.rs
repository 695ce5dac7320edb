//! Predefined conversions, in the shapes that Roslyn gives them.

use relinq_base::Span;
use relinq_infer::BindingId;
use relinq_lookup::Conversion;
use relinq_syntax::ast::operator_names;
use relinq_tree::{NodeId, NodeKind, UnaryOp};
use relinq_types::{MemberRef, Primitive, Type};

use crate::builder::{Builder, Built};

impl Builder<'_> {
    pub(crate) fn add_convert(&mut self, operand: NodeId, ty: Type, op: UnaryOp) -> NodeId {
        self.tree.add(NodeKind::Unary { op, operand, method: None }, ty, self.tree[operand].span)
    }

    pub(crate) fn build_conversion(
        &mut self,
        operand: BindingId,
        conversion: &Conversion,
        to: Type,
        is_cast: bool,
        is_checked: bool,
        span: Span,
    ) -> Built {
        let (from, mut node) = (self.type_of(operand), self.build(operand)?);
        let is_numeric =
            |ty: Type| self.types.representation(ty).is_some_and(Primitive::is_numeric);
        let [source, target] = [from, to].map(|ty| self.types.representation(ty));
        let may_overflow = is_numeric(from)
            && target.is_some_and(Primitive::is_integral)
            && (is_cast || source != target);
        let mut op =
            if is_checked && may_overflow { UnaryOp::ConvertChecked } else { UnaryOp::Convert };
        match conversion {
            // A node may stand where a base of its type is wanted.
            Conversion::Identity | Conversion::ImplicitReference if !is_cast => return Ok(node),
            Conversion::Identity => op = UnaryOp::Convert,
            _ if is_numeric(from)
                && is_numeric(to)
                && self.is_decimal(from) != self.is_decimal(to) =>
            {
                return Ok(self.convert_decimal(node, from, to, op, span));
            }
            // Roslyn quirk: a value is widened first, and then wrapped.
            Conversion::ImplicitNullable
                if !self.types.is_nullable(from) && from != self.types.unlifted(to) =>
            {
                node = self.add_convert(node, self.types.unlifted(to), op);
            }
            _ => {}
        }
        Ok(self.tree.add(NodeKind::Unary { op, operand: node, method: None }, to, span))
    }

    pub(crate) fn is_decimal(&self, ty: Type) -> bool {
        self.types.unlifted(ty) == Type::DECIMAL
    }

    /// A conversion from or to `decimal`, which is a call of one of its operators. An enum goes
    /// through its underlying type.
    fn convert_decimal(
        &mut self,
        mut node: NodeId,
        from: Type,
        to: Type,
        op: UnaryOp,
        span: Span,
    ) -> NodeId {
        let types = self.types;
        let [parameter, result] =
            [from, to].map(|ty| types.representation(ty).map_or(ty, Primitive::ty));
        if types.unlifted(from) != parameter {
            let underlying =
                if types.is_nullable(from) { types.lifted(parameter) } else { parameter };
            node = self.add_convert(node, underlying, UnaryOp::Convert);
        }
        let method = self.decimal_operator(parameter, result);
        let result = if types.is_nullable(from) && types.is_nullable(to) {
            types.lifted(result)
        } else {
            result
        };
        node = self.tree.add(
            NodeKind::Unary { op: UnaryOp::Convert, operand: node, method },
            result,
            span,
        );
        if result == to { node } else { self.add_convert(node, to, op) }
    }

    /// The operator of `decimal` that converts `from` to `to`.
    pub(crate) fn decimal_operator(&self, from: Type, to: Type) -> Option<MemberRef> {
        let converts = |found: &MemberRef| {
            self.types.parameter_types(found)[..] == [from] && self.types.result_type(found) == to
        };
        [operator_names::IMPLICIT, operator_names::EXPLICIT]
            .into_iter()
            .find_map(|name| self.operator_method(Type::DECIMAL, name, converts))
    }

    /// The first method that `owner` declares as `name` and that is `wanted`.
    pub(crate) fn operator_method(
        &self,
        owner: Type,
        name: &str,
        wanted: impl Fn(&MemberRef) -> bool,
    ) -> Option<MemberRef> {
        self.types
            .definition(owner)?
            .members_named(name)
            .iter()
            .map(|&id| MemberRef::new(id, owner))
            .find(wanted)
    }
}
