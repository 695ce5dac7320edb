//! The operators that may leave an operand unevaluated, and the logic of `bool?`.

use relinq_tree::{BinaryOp, NodeId, NodeKind};
use relinq_types::{MemberRef, Type};

use super::{Compiler, unsupported};
use crate::runtime::{Code, NumberConversion, Register, invoke};
use crate::value::{Value, scalar_of};

impl Compiler<'_> {
    pub(super) fn conditional(
        &mut self,
        test: NodeId,
        when_true: NodeId,
        when_false: NodeId,
    ) -> Code {
        let [test, when_true, when_false] = [test, when_true, when_false].map(|id| self.node(id));
        Code::new(move |frame| {
            if test.scalar(frame)? { &when_true } else { &when_false }.value(frame)
        })
    }

    pub(super) fn coalesce(
        &mut self,
        id: NodeId,
        left: NodeId,
        right: NodeId,
        conversion: Option<NodeId>,
    ) -> Code {
        let (source, target, place) =
            (self.types.unlifted(self.ty(left)), self.ty(id), self.place(id));
        let [left, right] = [left, right].map(|id| self.node(id));
        let conversion = conversion.map(|lambda| self.node(lambda));
        let number = NumberConversion::between(self.types, source, target, false);
        Code::new(move |frame| match (left.value(frame)?, &conversion, &number) {
            (Value::Null, ..) => right.value(frame),
            (value, Some(lambda), _) => invoke(frame.run, &[&*lambda.borrow(frame)?, &value]),
            (value, None, Some(number)) => frame.at(place, number.apply(frame.run.types(), &value)),
            (value, None, None) => Ok(value),
        })
    }

    /// The operands of a chain of one operator, in order, without recursion.
    pub(super) fn chain(&mut self, root: NodeId, is_link: impl Fn(NodeId) -> bool) -> Vec<Code> {
        let (mut operands, mut waiting) = (Vec::new(), vec![root]);
        while let Some(id) = waiting.pop() {
            match self.tree[id].kind {
                NodeKind::Binary { left, right, .. } if id == root || is_link(id) => {
                    waiting.extend([right, left])
                }
                _ => operands.push(id),
            }
        }
        self.nodes(operands)
    }

    /// `&&` or `||`.
    pub(super) fn short_circuit(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        operands: [NodeId; 2],
        method: Option<&MemberRef>,
    ) -> Code {
        let decisive = op == BinaryOp::OrElse;
        if let Some(method) = method {
            return self.user_defined_logic(id, decisive, operands, method);
        }
        if self.ty(id) != Type::BOOL {
            let [left, right] = operands.map(|id| self.node(id));
            return Code::new(move |frame| match left.value(frame)?.get() {
                Some(first) if first == decisive => Ok(decisive.into()),
                first => Ok(three_valued(decisive, first, right.value(frame)?.get()).into()),
            });
        }
        let tree = self.tree;
        let terms = self.chain(id, |id| match tree[id].kind {
            NodeKind::Binary { op: inner, method: None, .. } => inner == op,
            _ => false,
        });
        bool::code(move |frame| {
            for term in &terms {
                if term.scalar::<bool>(frame)? == decisive {
                    return Ok(decisive);
                }
            }
            Ok(!decisive)
        })
    }

    /// §12.14.3: `T.false(x) ? x : x & y`, and `T.true(x) ? x : x | y`.
    fn user_defined_logic(
        &mut self,
        id: NodeId,
        decisive: bool,
        operands: [NodeId; 2],
        method: &MemberRef,
    ) -> Code {
        let (types, place) = (self.types, self.place(id));
        let name = if decisive { "op_True" } else { "op_False" };
        let declared_by = |owner| {
            Some(MemberRef::new(*types.definition(owner)?.members_named(name).first()?, owner))
        };
        let Some(decides) = std::iter::once(method.owner)
            .chain(types.supertypes(method.owner))
            .find_map(declared_by)
        else {
            return unsupported(place);
        };
        let is_lifted = self.is_lifted(&operands, method);
        let [decides, combine] = [&decides, method].map(|member| self.engine.method_for(member));
        let [left, right] = operands.map(|id| self.node(id));
        Code::new(move |frame| {
            let call = |method, arguments: &[&Value]| {
                frame.at(place, frame.run.call_method(method, arguments, place))
            };
            let first = left.value(frame)?;
            if is_lifted && first.is_null() || scalar_of(&call(decides, &[&first])?)? {
                return Ok(first);
            }
            let second = right.value(frame)?;
            if is_lifted && second.is_null() {
                Ok(second)
            } else {
                call(combine, &[&first, &second])
            }
        })
    }
}

/// §12.13.5: `|` if `decisive` is true, and `&` if it is false.
pub(super) fn three_valued(decisive: bool, a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(decisive) || b == Some(decisive) { Some(decisive) } else { a.and(b) }
}
