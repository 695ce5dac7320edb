//! Choices that a constant decides, and lifted operators with a null operand (§12.4.8).

use relinq_tree::{BinaryOp, NodeId, NodeKind, UnaryOp};
use relinq_types::{Constant, Decimal, Type};

use crate::simplify::Round;

impl Round<'_, '_> {
    pub(super) fn choice(&mut self, id: NodeId) -> Option<NodeId> {
        match self.draft[id].kind {
            NodeKind::Conditional { test, when_true, when_false } => {
                Some(if self.draft.constant(test)?.as_bool()? { when_true } else { when_false })
            }
            NodeKind::Coalesce { left, right, .. } if self.is_null(left) => Some(right),
            NodeKind::Coalesce { left, conversion: None, .. } => {
                match (self.draft.constant(left)?, self.draft.types.unlifted(self.draft[id].ty)) {
                    // This is the one widening whose `Convert` needs a method.
                    (&Constant::Integer(value), Type::DECIMAL) => {
                        let value = Decimal::try_from_i128_with_scale(value, 0).ok()?;
                        Some(self.draft.add(
                            NodeKind::Constant(Constant::Decimal(value)),
                            Type::DECIMAL,
                            self.draft[id].span,
                        ))
                    }
                    _ => Some(left),
                }
            }
            NodeKind::Coalesce { left, conversion: Some(delegate), .. } => {
                self.draft.constant(left)?;
                let types = self.draft.types;
                let parameters =
                    types.parameter_types(&types.as_delegate(self.draft[delegate].ty)?);
                let arguments =
                    [self.draft.padded(left, *parameters.first()?)].into_iter().collect();
                Some(self.draft.replace(id, NodeKind::Invoke { delegate, arguments }))
            }
            _ => None,
        }
    }

    pub(super) fn null_operand(&mut self, id: NodeId) -> Option<NodeId> {
        let (types, node) = (self.draft.types, &self.draft[id]);
        let (op, left, right, method) = match &node.kind {
            &NodeKind::Coalesce { left, right, conversion: None } => {
                return (self.is_null(right) && self.draft[left].ty == node.ty).then_some(left);
            }
            NodeKind::Binary { op, left, right, method } => (*op, *left, *right, method),
            _ => return None,
        };
        let [_, other] =
            [[left, right], [right, left]].into_iter().find(|it| self.is_null(it[0]))?;
        let is_lifted = [left, right].iter().all(|&it| types.is_nullable(self.draft[it].ty))
            && method
                .iter()
                .flat_map(|it| types.parameter_types(it))
                .all(|it| !types.admits_null(it));
        let is_three_valued = method.is_none()
            && types.unlifted(node.ty) == Type::BOOL
            && matches!(op, BinaryOp::And | BinaryOp::Or);
        let value = match op {
            _ if !is_lifted || is_three_valued => return None,
            BinaryOp::Equal | BinaryOp::NotEqual if !self.is_wrapped(other) => return None,
            _ if op.is_comparison() => Constant::Bool(op == BinaryOp::NotEqual),
            _ => Constant::Null,
        };
        self.constant_for(id, value, other)
    }

    fn is_null(&self, id: NodeId) -> bool {
        self.draft.constant(id).is_some_and(Constant::is_null)
    }

    /// Whether `id` is a value that cannot be null, converted to a nullable type.
    fn is_wrapped(&self, id: NodeId) -> bool {
        let operand = self.operand_of(id, UnaryOp::Convert);
        operand.is_some_and(|it| self.draft.types.is_plain_value_type(self.draft[it].ty))
    }
}
