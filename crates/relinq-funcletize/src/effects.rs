//! What a query could notice if a node were dropped, or run another number of times.

use relinq_tree::{BinaryOp, NodeKind, TreeBuilder, UnaryOp};
use relinq_types::{DefId, Implementation, MemberKind, MemberRef, Primitive, Type, Types};

/// Whether the node itself, given its operands, runs no model code and cannot throw, except by
/// reading a member of null.
pub(crate) fn is_harmless(types: &Types, nodes: &TreeBuilder, kind: &NodeKind, ty: Type) -> bool {
    match kind {
        NodeKind::Constant(_)
        | NodeKind::Parameter(_)
        | NodeKind::Coalesce { conversion: None, .. }
        | NodeKind::Conditional { .. }
        | NodeKind::TypeIs { .. }
        | NodeKind::Lambda { .. }
        | NodeKind::Quote(_)
        | NodeKind::AnonymousMember { .. }
        | NodeKind::NewAnonymous(_)
        | NodeKind::NewArrayInit(_)
        | NodeKind::ArrayLength(_) => true,
        NodeKind::MemberAccess { member, .. } => is_plain_read(types, member),
        NodeKind::Unary { op, operand, method } => {
            is_harmless_unary(types, *op, nodes[*operand].ty, method.as_ref(), ty)
        }
        NodeKind::Binary { op, method: Some(method), .. } => {
            let joins_strings = types.parameter_types(method)[..] == [Type::STRING; 2];
            is_core(types, method) && (op.is_comparison() || joins_strings)
        }
        NodeKind::Binary { op: BinaryOp::Divide | BinaryOp::Modulo, .. } => {
            matches!(types.representation(ty), Some(Primitive::Float | Primitive::Double))
        }
        NodeKind::Binary { op, .. } => !op.is_checked(),
        _ => false,
    }
}

pub(crate) fn is_core(types: &Types, member: &MemberRef) -> bool {
    types.model()[types.model()[member.id].owner].is_core
}

fn is_plain_read(types: &Types, member: &MemberRef) -> bool {
    let declared = &types.model()[member.id];
    if is_core(types, member) {
        let unwraps = declared.owner == DefId::NULLABLE && declared.name == "Value";
        return !declared.is_volatile && !unwraps;
    }
    matches!(declared.kind, MemberKind::Constant(_))
        || matches!(
            declared.implementation,
            Implementation::Stored { .. } | Implementation::Default | Implementation::Abstract
        )
}

fn is_harmless_unary(
    types: &Types,
    op: UnaryOp,
    source: Type,
    method: Option<&MemberRef>,
    target: Type,
) -> bool {
    let unwraps = types.is_nullable(source) && !types.admits_null(target);
    let (source, target) = (types.unlifted(source), types.unlifted(target));
    let is_number = |ty: Type| types.representation(ty).is_some_and(Primitive::is_numeric);
    match (op, method) {
        (UnaryOp::ConvertChecked | UnaryOp::NegateChecked, _) => false,
        (UnaryOp::Convert, _) if unwraps => false,
        (UnaryOp::Convert, Some(_)) => {
            target == Type::DECIMAL && source.primitive().is_some_and(Primitive::is_integral)
        }
        (UnaryOp::Convert, None) => {
            is_number(source) && is_number(target) || types.is_subtype(source, target)
        }
        (_, method) => method.is_none_or(|method| method.owner == Type::DECIMAL),
    }
}

/// Whether values of `ty` are usually compared by reference.
pub(crate) fn has_identity(types: &Types, ty: Type) -> bool {
    types.is_reference_type(ty) && ty != Type::STRING && types.as_anonymous(ty).is_none()
}
