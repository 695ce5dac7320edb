//! The conversions of a cast (§10.3).

use relinq_base::with_stack;
use relinq_types::{DefId, DefKind, Primitive, Type, TypeKind, Types, Variance};

use crate::conversion::{Conversion, Source, predefined_implicit};
use crate::user_defined;

/// The conversion that a cast of `source` to `target` applies, if there is one.
pub fn explicit(types: &Types, source: Source<'_>, target: Type) -> Option<Conversion> {
    predefined(types, source, target)
        .or_else(|| user_defined::explicit(types, source, target))
        .or_else(|| user_defined::implicit(types, source, target))
}

/// The same, without user-defined conversions.
pub fn predefined(types: &Types, source: Source<'_>, target: Type) -> Option<Conversion> {
    predefined_implicit(types, source, target)
        .or_else(|| explicit_only(types, source.ty()?, target))
}

fn explicit_only(types: &Types, source: Type, target: Type) -> Option<Conversion> {
    let (from, to) = (types.unlifted(source), types.unlifted(target));
    let is_numeric = |ty: Type| types.representation(ty).is_some_and(Primitive::is_numeric);
    if is_numeric(from) && is_numeric(to) || types.are_identical(from, to) {
        return Some(if (from, to) != (source, target) {
            Conversion::ExplicitNullable
        } else if from.primitive().is_some() && to.primitive().is_some() {
            Conversion::Numeric
        } else {
            Conversion::Enumeration
        });
    }
    if types.is_reference_type(source) && types.is_reference_type(target) {
        return has_reference_cast(types, source, target).then_some(Conversion::ExplicitReference);
    }
    let is_parameter = |ty: Type| matches!(types.kind(ty), TypeKind::Parameter(_));
    // §10.3.8.
    if is_parameter(source) && types.is_interface(target) {
        return Some(Conversion::Boxing);
    }
    let unboxes =
        types.is_subtype(to, source) || is_parameter(target) && types.is_interface(source);
    (unboxes && !types.is_value_type(source)).then_some(Conversion::Unboxing)
}

/// Whether a cast between two reference types can succeed (§10.3.5).
fn has_reference_cast(types: &Types, source: Type, target: Type) -> bool {
    if types.is_assignable(source, target) || types.is_assignable(target, source) {
        return true;
    }
    let elements = |a: Type, b: Type| {
        types.is_reference_type(a)
            && types.is_reference_type(b)
            && with_stack(|| has_reference_cast(types, a, b))
    };
    match (types.kind(source), types.kind(target)) {
        (&TypeKind::Array(from, m), &TypeKind::Array(to, n)) => m == n && elements(from, to),
        (&TypeKind::Array(element, 1), TypeKind::Named(def, arguments))
        | (TypeKind::Named(def, arguments), &TypeKind::Array(element, 1)) => {
            DefId::ARRAY_INTERFACES.contains(def)
                && arguments.iter().all(|&argument| elements(element, argument))
        }
        (TypeKind::Named(a, from), TypeKind::Named(b, to))
            if a == b && types.model()[*a].kind == DefKind::Delegate =>
        {
            let parameters = &types.model()[*a].type_parameters;
            from.iter().zip(to).zip(parameters).all(|((&from, &to), &parameter)| {
                types.are_identical(from, to)
                    || match types.model()[parameter].variance {
                        Variance::Invariant => false,
                        Variance::Covariant => elements(from, to),
                        Variance::Contravariant => {
                            types.is_reference_type(from) && types.is_reference_type(to)
                        }
                    }
            })
        }
        _ => {
            let may_implement = |ty: Type| match types.kind(ty) {
                TypeKind::Named(def, _) => !types.model()[*def].is_sealed,
                kind => matches!(kind, TypeKind::Parameter(_)),
            };
            types.is_interface(source) && may_implement(target)
                || types.is_interface(target) && may_implement(source)
        }
    }
}
