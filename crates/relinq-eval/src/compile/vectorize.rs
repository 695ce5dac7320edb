//! Tree → [columnar](crate::runtime::columnar) condition, for simple predicates. Any other gives `None`.

use std::ops::{Add, Mul, Sub};

use relinq_tree::{BinaryOp, NodeId, NodeKind, UnaryOp};
use relinq_types::{Primitive, Type};

use super::Compiler;
use crate::runtime::Register;
use crate::runtime::columnar::{
    Column, Condition, Leaf, both, combined, compared, either, negated,
};
use crate::value::Value;

/// The cost of the largest body that is vectorised. It bounds the recursion, here and when it runs.
pub(super) const MOST_STEPS: usize = 64;

/// The longest string that a column is compared with.
const LONGEST_TEXT: usize = 64;

type Operation<T> = fn([Column<T>; 2]) -> Column<T>;

/// A type that columns do arithmetic in.
trait Lane: Register + Default {
    const TYPE: Type;
    /// `+`, `-` and `*`.
    const OPERATIONS: [Operation<Self>; 3];

    /// A value of an integral type or an enum that widens to this type.
    fn widened(value: &Value) -> Option<Self>;
}

macro_rules! lanes {
    ($($rust:ty: $ty:ident, [$($operation:ident),*], |$value:ident| $widen:expr;)*) => {$(
        impl Lane for $rust {
            const TYPE: Type = Type::$ty;
            const OPERATIONS: [Operation<Self>; 3] = [$(|operands| combined(operands, Self::$operation)),*];

            #[inline]
            fn widened($value: &Value) -> Option<Self> {
                $widen
            }
        }
    )*};
}

lanes! {
    i32: INT, [wrapping_add, wrapping_sub, wrapping_mul], |value| value.low_bits().map(|bits| bits as i32);
    i64: LONG, [wrapping_add, wrapping_sub, wrapping_mul], |value| value.low_bits();
    f64: DOUBLE, [add, sub, mul], |value| value.low_bits().map(|bits| bits as f64);
}

impl Compiler<'_> {
    /// A condition on the one parameter of the innermost function.
    pub(super) fn condition(&self, id: NodeId) -> Option<Condition> {
        let node = Some(&self.tree[id]).filter(|node| node.ty == Type::BOOL)?;
        match node.kind {
            NodeKind::Unary { op: UnaryOp::Not, operand, method: None } => {
                self.condition(operand).map(negated)
            }
            NodeKind::Binary {
                op: op @ (BinaryOp::AndAlso | BinaryOp::OrElse),
                left,
                right,
                method: None,
            } => {
                let (left, right) = (self.condition(left)?, self.condition(right)?);
                Some(if op == BinaryOp::AndAlso { both(left, right) } else { either(left, right) })
            }
            NodeKind::Binary { op, left, right, ref method } => {
                match (self.types.unlifted(self.ty(left)), method) {
                    (Type::INT, None) => self.comparison::<i32>(op, [left, right]),
                    (Type::LONG, None) => self.comparison::<i64>(op, [left, right]),
                    (Type::DOUBLE, None) => self.comparison::<f64>(op, [left, right]),
                    (Type::STRING, Some(method)) if self.is_predefined(op, method) => {
                        let Leaf::Constant(Value::String(wanted)) = self.leaf(right)? else {
                            return None;
                        };
                        let is_equal = self
                            .leaf(left)
                            .filter(|_| wanted.len() <= LONGEST_TEXT)?
                            .equality(wanted);
                        Some(if op == BinaryOp::Equal { is_equal } else { negated(is_equal) })
                    }
                    _ => None,
                }
            }
            _ => self.leaf(id).map(Leaf::truth),
        }
    }

    fn comparison<T: Lane>(&self, op: BinaryOp, [left, right]: [NodeId; 2]) -> Option<Condition> {
        let operands = [self.column::<T>(left)?, self.column(right)?];
        Some(match op {
            BinaryOp::Equal => compared(operands, true, T::eq),
            BinaryOp::NotEqual => negated(compared(operands, true, T::eq)),
            BinaryOp::LessThan => compared(operands, false, T::lt),
            BinaryOp::LessThanOrEqual => compared(operands, false, T::le),
            BinaryOp::GreaterThan => compared(operands, false, T::gt),
            BinaryOp::GreaterThanOrEqual => compared(operands, false, T::ge),
            _ => return None,
        })
    }

    /// An expression whose type is `T` or `T?`.
    fn column<T: Lane>(&self, id: NodeId) -> Option<Column<T>> {
        let types = self.types;
        match Some(&self.tree[id]).filter(|node| types.unlifted(node.ty) == T::TYPE)?.kind {
            NodeKind::Binary { op, left, right, method: None } => {
                let position = [BinaryOp::Add, BinaryOp::Subtract, BinaryOp::Multiply]
                    .iter()
                    .position(|&known| known == op)?;
                Some(T::OPERATIONS[position]([self.column(left)?, self.column(right)?]))
            }
            NodeKind::Unary { op: UnaryOp::Convert, operand, method: None } => {
                let (source, target) =
                    (types.representation(self.ty(operand))?, T::TYPE.primitive()?);
                let widens = source == target
                    || source.is_integral()
                        && source != Primitive::ULong
                        && source.widens_to(target);
                let can_fail =
                    types.is_nullable(self.ty(operand)) && !types.is_nullable(self.ty(id));
                Some(operand).filter(|_| widens && !can_fail).and_then(|operand| {
                    self.column(operand).or_else(|| Some(self.leaf(operand)?.column(T::widened)))
                })
            }
            _ => Some(self.leaf(id)?.column(T::from_value)),
        }
    }

    fn leaf(&self, id: NodeId) -> Option<Leaf> {
        let variable = |id: NodeId| match &self.tree[id].kind {
            NodeKind::Parameter(parameter) => self.scopes.last()?.get_index_of(parameter),
            _ => None,
        };
        match &self.tree[id].kind {
            NodeKind::Constant(constant) => {
                Some(Leaf::Constant(Value::from_constant(self.types, self.ty(id), constant)))
            }
            NodeKind::AnonymousMember { target, index } if variable(*target) == Some(0) => {
                Some(Leaf::Slot(*index))
            }
            NodeKind::MemberAccess { target: Some(target), member }
                if variable(*target) == Some(0) =>
            {
                self.plain_slot(member).map(Leaf::Slot)
            }
            _ => variable(id)?.checked_sub(1).map(Leaf::Captured),
        }
    }
}
