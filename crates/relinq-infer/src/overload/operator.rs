//! Overload resolution for operators (§12.4.4, §12.4.5).

use relinq_lookup::{
    Better, Family, Operator, binary_operators, declared_operators, is_reference_equality,
    more_specific, operator_owners, promoted_operator, unary_operators, unique_best,
};
use relinq_syntax::ast::{BinaryOperator, UnaryOperator};
use relinq_types::{DefId, Type, TypeList};
use smallvec::SmallVec;

use crate::binder::{Binder, Bound};
use crate::convert::{Fit, Mode};
use crate::operand::{Form, Operand};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Unary(UnaryOperator),
    Binary(BinaryOperator),
    /// Only the operators that types declare under this name.
    Declared(&'static str),
}

impl Operation {
    fn method_name(self) -> &'static str {
        match self {
            Self::Unary(operator) => operator.method_name(),
            Self::Binary(operator) => operator.method_name(),
            Self::Declared(name) => name,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Unary(operator) => operator.symbol(),
            Self::Binary(operator) => operator.symbol(),
            Self::Declared(name) => name,
        }
    }

    fn is_equality(self) -> bool {
        matches!(self, Self::Binary(BinaryOperator::Equal | BinaryOperator::NotEqual))
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Choice {
    Best(Operator),
    Tie(Box<[Operator; 2]>),
    None,
}

/// An operator that applies, and how each operand converts.
pub(crate) type Applicable = (Operator, SmallVec<[Fit; 2]>);

impl Binder<'_> {
    pub(crate) fn choose_operator(
        &mut self,
        operation: Operation,
        operands: &[Operand],
        mode: Mode,
    ) -> Bound<Choice> {
        if let (Operation::Binary(operator), &[left, right]) = (operation, operands)
            && let Some((left, right)) = self.type_of(left).zip(self.type_of(right))
            && let Some(promoted) = promoted_operator(self.types, operator, left, right)
        {
            return Ok(Choice::Best(promoted));
        }
        self.resolve_operator(operation, operands, mode)
    }

    fn resolve_operator(
        &mut self,
        operation: Operation,
        operands: &[Operand],
        mode: Mode,
    ) -> Bound<Choice> {
        let is_barred = |operand: &Operand| match operand.form {
            Form::Default => !operation.is_equality(),
            form => matches!(form, Form::New(..)),
        };
        if operands.iter().any(is_barred) {
            return Ok(Choice::None);
        }
        let applicable = self.applicable_operators(operation, operands, mode)?;
        let candidates: SmallVec<[&Applicable; 16]> = applicable.iter().collect();
        Ok(
            match unique_best(&candidates, |left, right| {
                self.better_operator(left, right, operands)
            }) {
                Some(Ok((best, _))) if operation.is_equality() => {
                    self.settle_equality(best, operands)
                }
                Some(Ok((best, _))) => Choice::Best(best.clone()),
                Some(Err(tie)) => Choice::Tie(Box::new(tie.map(|(operator, _)| operator.clone()))),
                None => Choice::None,
            },
        )
    }

    /// The declared operators that apply, or if there are none the predefined ones. Literals adapt
    /// only to declared operators here: otherwise `i == '5'` would compare decimals.
    pub(crate) fn applicable_operators(
        &mut self,
        operation: Operation,
        operands: &[Operand],
        mode: Mode,
    ) -> Bound<Vec<Applicable>> {
        let mut found = Vec::new();
        for ty in
            operands.iter().filter_map(|&operand| self.type_in(operand, mode)).collect::<TypeList>()
        {
            for owner in operator_owners(self.types, ty) {
                let declared =
                    declared_operators(self.types, owner, operation.method_name(), operands.len());
                let applicable = self.applicable_among(declared, operands, mode)?;
                if !applicable.is_empty() {
                    let new: Vec<_> = applicable
                        .into_iter()
                        .filter(|operator| !found.contains(operator))
                        .collect();
                    found.extend(new);
                    break;
                }
            }
        }
        if !found.is_empty() || mode == Mode::LastResort {
            return Ok(found);
        }
        let predefined = match (operation, operands) {
            (Operation::Unary(operator), &[operand]) => {
                self.type_of(operand).map(|ty| unary_operators(self.types, operator, ty))
            }
            (Operation::Binary(_), &[left, right])
                if operation.is_equality() && self.compares_only_references([left, right]) =>
            {
                Some(vec![Operator::new(
                    Family::Reference,
                    &[Type::OBJECT, Type::OBJECT],
                    Type::BOOL,
                )])
            }
            (Operation::Binary(operator), &[left, right]) => Some(binary_operators(
                self.types,
                operator,
                [left, right].map(|operand| self.type_of(operand)),
            )),
            _ => None,
        };
        self.applicable_among(predefined.unwrap_or_default(), operands, mode)
    }

    fn applicable_among(
        &mut self,
        operators: Vec<Operator>,
        operands: &[Operand],
        mode: Mode,
    ) -> Bound<Vec<Applicable>> {
        let mut applicable = Vec::new();
        'operators: for operator in operators {
            let mut fits = SmallVec::new();
            for (&operand, &parameter) in operands.iter().zip(&operator.parameters) {
                let Some(fit) = self.fit(operand, parameter, mode)? else { continue 'operators };
                fits.push(fit);
            }
            applicable.push((operator, fits));
        }
        Ok(applicable)
    }

    fn are_references(&self, operands: &[Operand]) -> bool {
        let is_comparable = |operand: &Operand| {
            operand.value.is_some() || matches!(operand.form, Form::Null | Form::Default)
        };
        let &[left, right] = operands else { return false };
        operands.iter().all(is_comparable)
            && is_reference_equality(self.types, [self.type_of(left), self.type_of(right)])
    }

    /// Roslyn quirk: two references are not converted to numbers or strings for `==`.
    fn compares_only_references(&self, operands: [Operand; 2]) -> bool {
        let has_own_equality = |ty: Type| {
            ty == Type::STRING
                || self.types.as_delegate(ty).is_some()
                || self.types.arguments_of(ty, DefId::DELEGATE).is_some()
        };
        self.are_references(&operands)
            && !operands.iter().filter_map(|&operand| self.type_of(operand)).any(has_own_equality)
    }

    /// §12.12.7, §12.12.10: `object`'s equality takes anything, but is only for references.
    fn settle_equality(&self, best: &Operator, operands: &[Operand]) -> Choice {
        let nullable = operands
            .iter()
            .filter_map(|&operand| self.type_of(operand))
            .find(|&ty| self.types.is_nullable(ty));
        match (&best.family, nullable) {
            (Family::UserDefined(_), _) => Choice::Best(best.clone()),
            (_, Some(ty)) if operands.iter().any(|operand| operand.is_null()) => {
                Choice::Best(Operator::new(Family::NullableNull, &[ty, ty], Type::BOOL))
            }
            (Family::Reference, _) if !self.are_references(operands) => Choice::None,
            _ => Choice::Best(best.clone()),
        }
    }

    fn better_operator(
        &mut self,
        (left, left_fits): &Applicable,
        (right, right_fits): &Applicable,
        operands: &[Operand],
    ) -> Better {
        let by_rank = left
            .rank
            .zip(right.rank)
            .map_or(Better::Neither, |(left, right)| Better::least(left, right));
        let by_operands = by_rank.or_else(|| {
            Better::overall(operands.iter().enumerate().map(|(at, &operand)| {
                self.better_conversion(
                    operand,
                    (left.parameters[at], left_fits[at]),
                    (right.parameters[at], right_fits[at]),
                )
            }))
        });
        if left.parameters != right.parameters {
            return by_operands;
        }
        let declared = |operator: &Operator| -> TypeList {
            let Family::UserDefined(method) = &operator.family else {
                return operator.parameters.clone();
            };
            let lift = |ty: Type| {
                if operator.is_lifted { self.types.named(DefId::NULLABLE, &[ty]) } else { ty }
            };
            self.model[method.id].parameters.iter().map(|parameter| lift(parameter.ty)).collect()
        };
        let pairs = declared(left).into_iter().zip(declared(right));
        by_operands
            .or_else(|| {
                Better::overall(pairs.map(|(left, right)| more_specific(self.types, left, right)))
            })
            .or_else(|| Better::having(!left.is_lifted, !right.is_lifted))
    }
}

#[cfg(test)]
mod tests {
    use relinq_base::{Limits, Span};
    use relinq_types::{Constant, Model, Primitive, Types};

    use super::*;

    #[test]
    fn numeric_promotion_agrees_with_overload_resolution() {
        let (types, limits) = (Types::new(Model::core()), Limits::default());
        let mut binder = Binder::without_syntax(&types, &limits);
        let plain = Primitive::ALL.iter().map(|primitive| primitive.ty());
        let all: Vec<_> = plain.clone().chain(plain.map(|ty| types.lifted(ty))).collect();
        let mut operands: Vec<_> =
            all.iter().map(|&ty| binder.placeholder(ty, Span::default())).collect();
        for (ty, value) in [(Type::INT, 0), (Type::INT, 1), (Type::INT, -1), (Type::LONG, 1)] {
            let constant = binder.add_constant(Constant::Integer(value), ty, Span::default());
            operands.push(binder.operand(constant));
        }
        let mut compared = 0;
        for &operator in BinaryOperator::ALL {
            for (&left, &right) in
                operands.iter().flat_map(|left| operands.iter().map(move |right| (left, right)))
            {
                let (a, b) = (binder.type_of(left).unwrap(), binder.type_of(right).unwrap());
                if let Some(promoted) = promoted_operator(&types, operator, a, b) {
                    let resolved = binder
                        .resolve_operator(Operation::Binary(operator), &[left, right], Mode::Strict)
                        .unwrap();
                    assert_eq!(
                        resolved,
                        Choice::Best(promoted),
                        "{} {operator:?} {}",
                        types.display(a),
                        types.display(b)
                    );
                    compared += 1;
                }
            }
        }
        assert!(compared > 5000, "{compared}");
    }
}
