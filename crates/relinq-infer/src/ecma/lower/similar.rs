//! Whether two bindings spell the same computation.

use std::mem::discriminant;

use relinq_base::with_stack;

use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::{BindingId, BindingKind, VariableId};

impl Lowering<'_, '_> {
    /// Whether `a` and `b` are the same, if each pair of `variables` counts as one variable.
    pub(in crate::ecma) fn are_same(
        &mut self,
        a: BindingId,
        b: BindingId,
        variables: &mut Vec<(VariableId, VariableId)>,
    ) -> Bound<bool> {
        use BindingKind as Kind;
        self.spend(1)?;
        let (x, y) = (self.binder.kind(a), self.binder.kind(b));
        let is_same_node = match (x, y) {
            _ if self.binder.ty(a) != self.binder.ty(b) => false,
            (Kind::Constant(x), Kind::Constant(y)) => x == y,
            (&Kind::Variable(x), &Kind::Variable(y)) => {
                x == y || variables.contains(&(x, y)) || variables.contains(&(y, x))
            }
            (Kind::Member { member: x, .. }, Kind::Member { member: y, .. }) => x == y,
            (Kind::AnonymousMember { index: x, .. }, Kind::AnonymousMember { index: y, .. }) => {
                x == y
            }
            (Kind::Unary { operator: x, .. }, Kind::Unary { operator: y, .. }) => x == y,
            (Kind::Binary { operator: x, .. }, Kind::Binary { operator: y, .. }) => x == y,
            (Kind::Is { tested: x, .. }, Kind::Is { tested: y, .. }) => x == y,
            (Kind::Lambda { parameters: x, .. }, Kind::Lambda { parameters: y, .. }) => {
                variables.extend(x.iter().copied().zip(y.iter().copied()));
                true
            }
            (&Kind::Let { variable: x, .. }, &Kind::Let { variable: y, .. }) => {
                variables.push((x, y));
                true
            }
            (
                Kind::Convert { .. }
                | Kind::Coalesce { .. }
                | Kind::Conditional { .. }
                | Kind::Anonymous(_)
                | Kind::Array(_)
                | Kind::ArrayElement { .. },
                _,
            ) => discriminant(x) == discriminant(y),
            _ => false,
        };
        let (xs, ys) = (x.operands(), y.operands());
        if !is_same_node || xs.len() != ys.len() {
            return Ok(false);
        }
        for (x, y) in xs.into_iter().zip(ys) {
            if !with_stack(|| self.are_same(x, y, variables))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
