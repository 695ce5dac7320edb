//! Operations on `dynamic` values (§12.3): the call sites, and the rules that they ask for.

use relinq_base::{Diagnostic, Limits, Name, Span};
use relinq_lookup::Usage;
use relinq_syntax::ast::{BinaryOperator, Identifier, UnaryOperator, operator_names};
use relinq_tree::{BinaryOp, DynamicOperation, RuntimeOperand, UnaryOp};
use relinq_types::{Constant, MemberRef, Type, TypeList, Types};

use crate::binder::{Binder, Bound, all};
use crate::convert::Mode;
use crate::expr::{MethodGroup, Receiver};
use crate::operand::{Form, Operand, Operands};
use crate::overload::{Argument, Arguments};
use crate::template::Template;
use crate::{BindingId, BindingKind, BindingList, Bindings, codes};

/// Binds `operation` by the ordinary rules, for operands whose types are known at last.
///
/// There is one input for each operand, and the whole is converted to `result`.
pub fn bind_rule(
    types: &Types,
    operation: &DynamicOperation,
    operands: &[RuntimeOperand],
    result: Type,
    limits: &Limits,
) -> Result<Bindings, Vec<Diagnostic>> {
    let mut binder = Binder::without_syntax(types, limits);
    binder.is_at_run_time = true;
    let operands: Operands = operands
        .iter()
        .enumerate()
        .map(|(place, operand)| binder.rule_operand(place, operand))
        .collect();
    let root = binder.rule(operation, &operands, result).and_then(|value| {
        let value = binder.operand(value);
        binder.convert(value, result)
    });
    binder.finish(root)
}

impl<'a> Binder<'a> {
    pub(crate) fn add_dynamic(
        &mut self,
        operation: DynamicOperation,
        operands: &[BindingId],
        span: Span,
    ) -> BindingId {
        self.add(
            BindingKind::Dynamic { operation, operands: BindingList::from_slice(operands) },
            Type::DYNAMIC,
            span,
        )
    }

    pub(crate) fn dynamic_test(
        &mut self,
        operation: DynamicOperation,
        value: BindingId,
    ) -> BindingId {
        self.add(
            BindingKind::Dynamic { operation, operands: BindingList::from_slice(&[value]) },
            Type::BOOL,
            self.span(value),
        )
    }

    /// An operand of a call site, which must have a type.
    fn site_operand(&mut self, operand: Operand) -> Bound<BindingId> {
        if operand.is_function() {
            let error = Diagnostic::new(
                codes::TYPE_NEEDED,
                format!("{} cannot be passed to a `dynamic` value", self.describe(operand)),
            );
            let help = format!(
                "cast the value first, as in `{}`",
                self.cast_spelling(self.types.dynamic_list())
            );
            return Err(self.report(error.at(operand.span).with_help(help)));
        }
        if operand.is_null() {
            Ok(self.add_default(Type::DYNAMIC, operand.span))
        } else {
            self.value(operand)
        }
    }

    pub(crate) fn dynamic_unary(
        &mut self,
        operator: UnaryOperator,
        operand: BindingId,
        span: Span,
    ) -> BindingId {
        let op = match operator {
            UnaryOperator::Plus => UnaryOp::UnaryPlus,
            UnaryOperator::Minus if self.context.checks_at_run_time() => UnaryOp::NegateChecked,
            UnaryOperator::Minus => UnaryOp::Negate,
            UnaryOperator::Complement => UnaryOp::OnesComplement,
            _ => UnaryOp::Not,
        };
        self.add_dynamic(DynamicOperation::Unary(op), &[operand], span)
    }

    pub(crate) fn dynamic_binary(
        &mut self,
        operator: BinaryOperator,
        operands: [Operand; 2],
        span: Span,
    ) -> Bound<BindingId> {
        let [left, right] = operands.map(|operand| self.site_operand(operand));
        let (left, right) = (left?, right?);
        let (decides, operator) = match operator {
            BinaryOperator::AndAlso => (DynamicOperation::IsFalse, BinaryOp::And),
            BinaryOperator::OrElse => (DynamicOperation::IsTrue, BinaryOp::Or),
            _ => {
                let Some(op) = BinaryOp::of(operator, self.context.checks_at_run_time()) else {
                    return Err(self.error(
                        codes::NO_OPERATOR,
                        span,
                        format!("`{}` cannot be applied to `dynamic`", operator.symbol()),
                    ));
                };
                return Ok(self.add_dynamic(DynamicOperation::Binary(op), &[left, right], span));
            }
        };
        // §12.14.3: the left operand is the result if it decides.
        self.sharing(left, |binder, left| {
            let decides = binder.dynamic_test(decides, left);
            let both = binder.add_dynamic(DynamicOperation::Binary(operator), &[left, right], span);
            binder.conditional(
                decides,
                [binder.operand(left), binder.operand(both)],
                Type::DYNAMIC,
                Mode::Strict,
                span,
            )
        })
    }

    /// Whether the overload for these arguments is chosen at run time. Where a call site could not
    /// hold them, it is chosen now, and a `dynamic` argument is converted at run time.
    pub(crate) fn is_late_bound(&self, arguments: &[Argument<'a>]) -> bool {
        arguments.iter().any(|argument| self.is_dynamic(argument.value))
            && arguments
                .iter()
                .all(|argument| argument.name.is_none() && !argument.value.is_function())
    }

    /// The call of `group`, if it is bound at run time.
    pub(crate) fn dynamic_call(
        &mut self,
        group: &MethodGroup,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Option<Bound<BindingId>> {
        let target = group.receiver.value();
        let is_on_dynamic = target.is_some_and(|target| self.ty(target) == Type::DYNAMIC);
        let may_apply = |member: &&MemberRef| {
            let member = &self.model[member.id];
            group.receiver.reaches(member)
                && member.is_public
                && (member.parameters.len() >= arguments.len() || member.has_params())
        };
        let method = group
            .methods
            .iter()
            .find(may_apply)
            .filter(|_| group.type_arguments.is_empty() && self.is_late_bound(arguments));
        let name = group.name.text.clone();
        Some(match method {
            Some(method) if self.model[method.id].is_static => {
                let owner = if let Receiver::Type(ty) = group.receiver { ty } else { method.owner };
                self.dynamic_access(
                    DynamicOperation::InvokeStatic(owner, name),
                    None,
                    arguments,
                    span,
                )
            }
            None if !is_on_dynamic => return None,
            _ if !group.type_arguments.is_empty() => Err(self.error(
                codes::NO_TREE,
                span,
                "a call on a `dynamic` value cannot have type arguments",
            )),
            _ => self.dynamic_access(DynamicOperation::InvokeMember(name), target, arguments, span),
        })
    }

    pub(crate) fn dynamic_access(
        &mut self,
        operation: DynamicOperation,
        target: Option<BindingId>,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        if let Some(name) = arguments.iter().find_map(|argument| argument.name) {
            return Err(self.error(
                codes::NO_TREE,
                name.span,
                "a call on a `dynamic` value cannot name its arguments",
            ));
        }
        let operands: BindingList = all(target
            .map(Ok)
            .into_iter()
            .chain(arguments.iter().map(|argument| self.site_operand(argument.value))))?;
        Ok(self.add_dynamic(operation, &operands, span))
    }

    fn rule_operand(&mut self, place: usize, operand: &RuntimeOperand) -> Operand {
        let (name, span) = (Name::from(format!("${place}")), Span::default());
        let value = match operand {
            RuntimeOperand::Value(ty) => self.declare_input(name, *ty),
            RuntimeOperand::Constant(ty, value) if *ty != Type::DYNAMIC => {
                self.declare_input(name, *ty);
                self.add_constant(value.clone(), *ty, span)
            }
            _ => {
                self.declare_input(name, Type::OBJECT);
                return Operand::untyped(Form::Null, span);
            }
        };
        self.operand(value)
    }

    fn rule(
        &mut self,
        operation: &DynamicOperation,
        operands: &[Operand],
        result: Type,
    ) -> Bound<BindingId> {
        let span = Span::default();
        let arguments = |operands: &[Operand]| {
            operands.iter().copied().map(Argument::from).collect::<Arguments<'a>>()
        };
        match (operation, operands) {
            (DynamicOperation::Convert, &[operand]) => self.convert(operand, result),
            (DynamicOperation::Cast, &[operand]) => self.cast(operand, result, span),
            (DynamicOperation::Binary(op), &[left, right]) => {
                self.context.is_checked = op.is_checked().then_some(true);
                self.binary(op.operator(), [left, right], span)
            }
            (DynamicOperation::InvokeStatic(ty, name), _) => {
                self.call_named(Receiver::Type(*ty), name.clone(), &arguments(operands), span)
            }
            (_, &[first, ..]) if first.is_null() => {
                Err(self.error(codes::NOT_A_VALUE, span, "the `dynamic` value is null"))
            }
            (DynamicOperation::Unary(op), &[operand]) if let Some(operator) = op.operator() => {
                self.context.is_checked = (*op == UnaryOp::NegateChecked).then_some(true);

                self.unary(operator, operand, span)
            }
            (DynamicOperation::IsTrue, &[operand]) => self.condition(operand),
            (DynamicOperation::IsFalse, &[operand]) => {
                match self.call_operator(operator_names::FALSE, operands, span)? {
                    Some(test) => Ok(test),
                    None => {
                        let test = self.convert(operand, Type::BOOL)?;
                        self.unary(UnaryOperator::Not, self.operand(test), span)
                    }
                }
            }
            (DynamicOperation::GetMember(name), &[target]) => self.member_rule(target, name),
            (DynamicOperation::InvokeMember(name), [target, rest @ ..]) => {
                self.call_named(Receiver::Value(*target), name.clone(), &arguments(rest), span)
            }
            (DynamicOperation::GetIndex, [target, rest @ ..]) => {
                let target = self.value(*target)?;
                self.index(target, &arguments(rest), span)
            }
            (DynamicOperation::Invoke, [target, rest @ ..]) => {
                let delegate = self.value(*target)?;
                self.invoke(delegate, &arguments(rest), span)
            }
            _ => Err(self.error(
                codes::NO_TREE,
                span,
                "the call site has the wrong number of operands",
            )),
        }
    }

    /// An object in `dynamic` data is a dictionary, whose keys are its members; a missing one is null.
    fn member_rule(&mut self, target: Operand, name: &Name) -> Bound<BindingId> {
        static KEY: Template =
            Template::new(&["keys", "key"], "keys.ContainsKey(key) ? keys[key] : null");
        let (value, span) = (self.value(target)?, target.span);
        if self.ty(value) == self.types.dynamic_dictionary() {
            let key = self.add_constant(Constant::String(name.as_str().into()), Type::STRING, span);
            return self.expand(&KEY, &[value, key], span);
        }
        let name = Identifier { text: name.clone(), span };
        let meaning =
            self.member_of(Receiver::Value(target), &name, TypeList::new(), Usage::Read, span)?;
        self.meaning_as_value(meaning, span)
    }
}
