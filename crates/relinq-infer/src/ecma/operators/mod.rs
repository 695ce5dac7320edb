//! JavaScript's operators on values whose types are known.

mod arithmetic;
mod equality;
mod logic;
mod relational;

use relinq_syntax::ast::{BinaryOperator as Op, UnaryOperator};

pub(super) use self::equality::has_one_text;
pub(super) use self::relational::holds;
use super::Lowering;
use super::value::Term;
use crate::binder::Bound;

impl Lowering<'_, '_> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: Term) -> Bound<Term> {
        match operator {
            UnaryOperator::Minus => self.number_of(operand).and_then(|number| self.negate(number)),
            UnaryOperator::Complement => csharp!(self, "~x", x = self.int32_of(operand)?),
            _ => self.number_of(operand),
        }
    }

    /// An operator that evaluates both its operands.
    pub(super) fn apply_operator(&mut self, operator: Op, left: Term, right: Term) -> Bound<Term> {
        match operator {
            Op::Add => self.plus(left, right),
            Op::StrictEqual => self.equality(Op::Equal, left, right),
            Op::StrictNotEqual => self.equality(Op::NotEqual, left, right),
            Op::Equal | Op::NotEqual => self.loose_equality(operator, left, right),
            Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual => {
                self.relation(operator, left, right)
            }
            Op::And | Op::Or | Op::ExclusiveOr | Op::LeftShift | Op::RightShift => {
                let (left, right) = (self.int32_of(left)?, self.int32_of(right)?);
                self.binary(operator, left, right)
            }
            _ => {
                let (left, right) = (self.number_of(left)?, self.number_of(right)?);
                self.arithmetic(operator, left, right)
            }
        }
    }

    /// Lowers `operation` for each pair of shapes that the operands may have, if either is of mixed types.
    fn by_variants(
        &mut self,
        left: Term,
        right: Term,
        mut operation: impl FnMut(&mut Self, Term, Term) -> Bound<Term>,
    ) -> Option<Bound<Term>> {
        self.suggest_alike(left, right);
        if left.kind.is_mixed() {
            let right = self.hold(right);
            Some(self.by_primitive_variant(left, |this, left| operation(this, left, right)))
        } else if right.kind.is_mixed() {
            let left = self.hold(left);
            Some(self.by_primitive_variant(right, |this, right| operation(this, left, right)))
        } else {
            None
        }
    }
}
