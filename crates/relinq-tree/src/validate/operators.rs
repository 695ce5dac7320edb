//! The typing rules of operators and conversions.

use relinq_syntax::ast::{BinaryOperator, UnaryOperator, operator_names};
use relinq_types::{Constant, DefId, MemberKind, MemberRef, Primitive, Type};

use super::{Fault, Typing, require};
use crate::{BinaryOp, NodeId, NodeKind, UnaryOp};

/// The numbers that the runtime itself computes with: `decimal` has methods instead.
fn is_native_number(primitive: Primitive) -> bool {
    primitive.is_numeric() && primitive != Primitive::Decimal
}

fn is_arithmetic(primitive: Primitive) -> bool {
    (Primitive::Short..=Primitive::Double).contains(&primitive)
}

impl Typing<'_> {
    pub(super) fn unary(
        &self,
        op: UnaryOp,
        operand: Type,
        method: Option<&MemberRef>,
        ty: Type,
    ) -> Result<(), Fault> {
        let is_conversion = matches!(op, UnaryOp::Convert | UnaryOp::ConvertChecked);
        let is_defined = match (method, op) {
            (Some(method), _) => {
                self.is_operator(method, &unary_method_names(op))?;
                if is_conversion {
                    self.converts_by(method, operand, ty)
                } else {
                    self.applies(method, &[operand], ty, true)
                }
            }
            (None, UnaryOp::TypeAs) => self.types.admits_null(ty),
            (None, _) if is_conversion => self.converts(operand, ty),
            (None, _) => {
                let primitive = self.types.unlifted(operand).primitive();
                operand == ty && primitive.is_some_and(|it| has_unary(op, it))
            }
        };
        require(is_defined, || self.undefined(&[operand], ty))
    }

    pub(super) fn binary(
        &self,
        op: BinaryOp,
        operands: [NodeId; 2],
        method: Option<&MemberRef>,
        ty: Type,
    ) -> Result<(), Fault> {
        let [left, right] = operands.map(|it| self.type_of(it));
        let is_defined = match method {
            None if self.tests_for_null(op, operands) => ty == Type::BOOL,
            Some(method) if matches!(op, BinaryOp::AndAlso | BinaryOp::OrElse) => {
                self.is_operator(method, &[op.operator().method_name()])?;
                self.short_circuits(method, ty) && self.applies(method, &[left, right], ty, false)
            }
            Some(method) => {
                if !self.stands_in_for(op, method) {
                    self.is_operator(method, &[op.operator().method_name()])?;
                }
                self.applies(method, &[left, right], ty, !op.is_comparison())
            }
            None if op.is_comparison() => ty == Type::BOOL && self.compares(op, left, right),
            None => self.computes(op, left, right, ty),
        };
        require(is_defined, || self.undefined(&[left, right], ty))
    }

    fn undefined(&self, operands: &[Type], ty: Type) -> Fault {
        let names: Vec<_> =
            operands.iter().map(|&it| format!("`{}`", self.types.brief(it))).collect();
        format!("it cannot give `{}` from {}", self.types.brief(ty), names.join(" and "))
    }

    fn is_operator(&self, method: &MemberRef, names: &[&str]) -> Result<(), Fault> {
        self.is_sort(method, "the method of this operator", |it| {
            it.kind == MemberKind::Operator && names.contains(&it.name.as_str())
        })
    }

    /// The predefined operators of strings and delegates are calls of these methods.
    fn stands_in_for(&self, op: BinaryOp, method: &MemberRef) -> bool {
        let declared = &self.types.model()[method.id];
        match (op.operator(), declared.name.as_str()) {
            (BinaryOperator::Add, "Concat") => method.owner == Type::STRING,
            (BinaryOperator::Add, "Combine") | (BinaryOperator::Subtract, "Remove") => {
                declared.owner == DefId::DELEGATE
            }
            _ => false,
        }
    }

    /// Whether `method` takes `operands` and gives `ty`, as it is or lifted (§12.4.8).
    fn applies(&self, method: &MemberRef, operands: &[Type], ty: Type, lifts_result: bool) -> bool {
        let types = self.types;
        let (parameters, result) = (types.parameter_types(method), types.result_type(method));
        let pairs = || operands.iter().copied().zip(parameters.iter().copied());
        if operands.len() != parameters.len() {
            return false;
        }
        if pairs().all(|(operand, parameter)| types.is_assignable(operand, parameter)) {
            return types.are_identical(ty, result);
        }
        pairs().all(|(operand, parameter)| types.as_nullable(operand) == Some(parameter))
            && if lifts_result {
                types.as_nullable(ty) == Some(result)
            } else {
                ty == Type::BOOL && result == Type::BOOL
            }
    }

    /// §12.14.3.
    fn short_circuits(&self, method: &MemberRef, ty: Type) -> bool {
        let types = self.types;
        let declares = |name: &str| {
            let mut owners = std::iter::once(method.owner).chain(types.supertypes(method.owner));
            owners.any(|it| {
                types.definition(it).is_some_and(|def| !def.members_named(name).is_empty())
            })
        };
        types.parameter_types(method).iter().all(|&parameter| parameter == ty)
            && declares(operator_names::TRUE)
            && declares(operator_names::FALSE)
    }

    /// Any nullable type can be compared with `null` (§12.12.10).
    fn tests_for_null(&self, op: BinaryOp, [left, right]: [NodeId; 2]) -> bool {
        let is_tested = |value: NodeId, null: NodeId| {
            self.types.is_nullable(self.type_of(value))
                && matches!(self.tree[null].kind, NodeKind::Constant(Constant::Null))
        };
        matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
            && (is_tested(left, right) || is_tested(right, left))
    }

    fn compares(&self, op: BinaryOp, left: Type, right: Type) -> bool {
        let types = self.types;
        if !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
            return left == right && types.unlifted(left).primitive().is_some_and(is_native_number);
        }
        if types.is_reference_type(left) && types.is_reference_type(right) {
            return self.converts(left, right);
        }
        let is_native = |it: Primitive| it == Primitive::Bool || is_native_number(it);
        left == right && types.representation(left).is_some_and(is_native)
    }

    fn computes(&self, op: BinaryOp, left: Type, right: Type, ty: Type) -> bool {
        let types = self.types;
        let Some(primitive) = types.unlifted(left).primitive() else { return false };
        match op {
            BinaryOp::LeftShift | BinaryOp::RightShift => {
                let count =
                    if types.is_nullable(left) { types.lifted(Type::INT) } else { Type::INT };
                primitive.is_integer() && right == count && ty == left
            }
            _ if left != ty || right != ty => false,
            BinaryOp::AndAlso | BinaryOp::OrElse => ty == Type::BOOL,
            BinaryOp::And | BinaryOp::Or | BinaryOp::ExclusiveOr => {
                primitive.is_integer() || primitive == Primitive::Bool
            }
            _ => is_arithmetic(primitive),
        }
    }

    /// Whether the runtime converts `source` to `target` without a method.
    fn converts(&self, source: Type, target: Type) -> bool {
        let types = self.types;
        let (source, target) = (types.unlifted(source), types.unlifted(target));
        let is_number = |ty: Type| types.representation(ty).is_some_and(is_native_number);
        if is_number(source) && is_number(target)
            || types.is_subtype(source, target)
            || types.is_subtype(target, source)
        {
            return true;
        }
        let both = |test: &dyn Fn(Type) -> bool| test(source) && test(target);
        // The remaining conversions are checked at run time.
        (types.is_interface(source) || types.is_interface(target))
            && both(&|it| types.is_reference_type(it))
            || both(&|it| types.as_delegate(it).is_some())
            || both(&|it| types.as_array(it).is_some_and(|(it, _)| types.is_reference_type(it)))
    }

    fn converts_by(&self, method: &MemberRef, source: Type, target: Type) -> bool {
        let (types, result) = (self.types, self.types.result_type(method));
        let &[parameter] = &types.parameter_types(method)[..] else { return false };
        [source, types.unlifted(source)].iter().any(|&it| types.is_assignable(it, parameter))
            && [target, types.unlifted(target)].iter().any(|&it| types.are_identical(it, result))
    }

    pub(super) fn coalesce(
        &self,
        left: Type,
        conversion: Option<NodeId>,
        ty: Type,
    ) -> Result<(), Fault> {
        let (types, value) = (self.types, self.types.unlifted(left));
        require(types.admits_null(left), || format!("`{}` is never null", types.brief(left)))?;
        let is_defined = if let Some(conversion) = conversion {
            self.is_lambda(conversion)?;
            let invoke = self.signature(self.type_of(conversion))?;
            [left, value].iter().any(|&it| self.applies(&invoke, &[it], ty, true))
                && types.are_identical(types.result_type(&invoke), ty)
        } else {
            let target = types.unlifted(ty);
            let widens = |(from, to): (Primitive, _)| from.widens_to(to);
            types.is_subtype(value, target)
                || value.primitive().zip(target.primitive()).is_some_and(widens)
        };
        require(is_defined, || self.undefined(&[left], ty))
    }
}

fn has_unary(op: UnaryOp, primitive: Primitive) -> bool {
    match op {
        UnaryOp::Not => primitive.is_integer() || primitive == Primitive::Bool,
        UnaryOp::OnesComplement => primitive.is_integer(),
        UnaryOp::UnaryPlus => is_arithmetic(primitive),
        _ => is_arithmetic(primitive) && (!primitive.is_integral() || primitive.holds(-1)),
    }
}

fn unary_method_names(op: UnaryOp) -> Vec<&'static str> {
    match op {
        UnaryOp::Convert | UnaryOp::ConvertChecked => {
            vec![operator_names::IMPLICIT, operator_names::EXPLICIT]
        }
        UnaryOp::Not => {
            vec![UnaryOperator::Not.method_name(), UnaryOperator::Complement.method_name()]
        }
        _ => op.operator().map(UnaryOperator::method_name).into_iter().collect(),
    }
}
