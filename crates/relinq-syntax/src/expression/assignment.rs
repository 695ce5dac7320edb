//! Assignments and increments, which `ecma` and a model's bodies have.

use relinq_base::Diagnostic;

use super::{Builder, Built};
use crate::ast::{AssignOperator, BinaryOperator, Ecma, ExprId, ExprKind};
use crate::token::Token;
use crate::unexpected::misplaced;

impl Builder<'_, '_> {
    pub(crate) fn assign(&mut self, target: ExprId, sign: Token, value: ExprId) -> Built {
        self.check_target(target)?;
        let symbol = self.source.spelling(sign).trim_end_matches('=');
        let operator = match BinaryOperator::ALL.iter().find(|it| it.symbol() == symbol) {
            Some(&operator) => AssignOperator::Binary(operator),
            None if symbol == "??" => AssignOperator::Coalesce,
            None if symbol == "**" => AssignOperator::Power,
            None if symbol == ">>>" => AssignOperator::UnsignedShift,
            None => AssignOperator::Plain,
        };
        Ok(self.between(target, value, ExprKind::Assign { target, operator, value }))
    }

    /// `++` or `--`, on either side of `target`.
    pub(crate) fn increment(&mut self, sign: Token, target: ExprId) -> Built {
        self.check_target(target)?;
        let operator = match self.source.spelling(sign) {
            "++" => BinaryOperator::Add,
            _ => BinaryOperator::Subtract,
        };
        let is_prefix = sign.span.start() < self.span(target).start();
        Ok(self.prefixed(sign, target, ExprKind::Increment { target, operator, is_prefix }))
    }

    fn check_target(&self, target: ExprId) -> Result<(), Diagnostic> {
        use ExprKind::{Array, Index, Member, Name, Parenthesized, Tuple};
        match self.ast[target].kind {
            Name(_) | Member { .. } | Index { .. } | Parenthesized(_) => Ok(()),
            Tuple(_) | Array(_) | ExprKind::Ecma(Ecma::Object(_)) => Ok(()),
            _ => Err(misplaced("nothing can be assigned to this", self.span(target))),
        }
    }
}
