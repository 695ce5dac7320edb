//! Unary and binary operators: which are predefined, which have methods, and how they are lifted.

use relinq_tree::{BinaryOp, NodeId, NodeKind, Tree, UnaryOp};
use relinq_types::{MemberRef, Primitive, Type, Types};

use super::arithmetic::{self, Lifting, Operands};
use super::member::STEPS_PER_CALL;
use super::{Compiler, unsupported};
use crate::fault::Exception;
use crate::runtime::{Code, Register, same_reference};
use crate::value::{StrBuilder, Value};

impl Compiler<'_> {
    pub(super) fn unary(
        &mut self,
        id: NodeId,
        op: UnaryOp,
        operand: NodeId,
        method: Option<&MemberRef>,
    ) -> Code {
        match (op, method) {
            (_, Some(method)) => self.unary_method(id, operand, method),
            (UnaryOp::Convert | UnaryOp::ConvertChecked, _) => {
                self.convert(id, operand, op == UnaryOp::ConvertChecked)
            }
            (UnaryOp::TypeAs, _) => self.type_as(operand, self.ty(id)),
            (UnaryOp::UnaryPlus, _) => self.node(operand),
            _ => {
                let (is_lifted, place) = (self.types.is_nullable(self.ty(operand)), self.place(id));
                let operand_type = self.operator_type(operand);
                let operand =
                    arithmetic::Operand { code: self.promoted(operand), is_lifted, place };
                let code =
                    operand_type.and_then(|primitive| arithmetic::unary(op, primitive, operand));
                self.narrowed(id, code, op == UnaryOp::NegateChecked)
            }
        }
    }

    /// The type that a predefined operator works in. .NET's trees allow some that C# would promote.
    fn operator_type(&self, operand: NodeId) -> Option<Primitive> {
        self.types
            .representation(self.ty(operand))
            .map(|ty| if ty.widens_to(Primitive::Int) { Primitive::Int } else { ty })
    }

    fn promoted(&mut self, operand: NodeId) -> Code {
        let code = self.node(operand);
        let target = self.operator_type(operand).map_or(self.ty(operand), Primitive::ty);
        self.convert_number(code, self.place(operand), [self.ty(operand), target], false)
    }

    /// The result of a predefined operator, in the type of its node.
    fn narrowed(&self, id: NodeId, code: Option<Code>, is_checked: bool) -> Code {
        let Some(code) = code else { return unsupported(self.place(id)) };
        let source = self.operator_type(id).map_or(self.ty(id), Primitive::ty);
        let source =
            if self.types.is_nullable(self.ty(id)) { self.types.lifted(source) } else { source };
        self.convert_number(code, self.place(id), [source, self.ty(id)], is_checked)
    }

    /// Whether an operand is nullable where the parameter of `method` is not.
    pub(super) fn is_lifted(&self, operands: &[NodeId], method: &MemberRef) -> bool {
        let lifts = |(&operand, parameter)| {
            self.types.is_nullable(self.ty(operand)) && self.types.is_plain_value_type(parameter)
        };
        operands.iter().zip(self.types.parameter_types(method)).any(lifts)
    }

    /// A user-defined operator or conversion.
    fn unary_method(&mut self, id: NodeId, operand: NodeId, method: &MemberRef) -> Code {
        let (place, is_lifted, admits_null) = (
            self.place(id),
            self.is_lifted(&[operand], method),
            self.types.admits_null(self.ty(id)),
        );
        let receiver = self.receiver(place, operand);
        let (method, operand) = (self.engine.method_for(method), self.node(operand));
        let code = Code::new(move |frame| match &*operand.borrow(frame)? {
            Value::Null if is_lifted && admits_null => Ok(Value::Null),
            Value::Null if is_lifted => Err(receiver.null(frame.run, Exception::InvalidOperation)),
            value => frame.at(place, frame.run.call_method(method, &[value], place)),
        });
        self.costing(STEPS_PER_CALL, code)
    }

    pub(super) fn binary(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        operands: [NodeId; 2],
        method: Option<&MemberRef>,
    ) -> Code {
        let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
        match method {
            _ if matches!(op, BinaryOp::AndAlso | BinaryOp::OrElse) => {
                self.short_circuit(id, op, operands, method)
            }
            Some(_) if is_concatenation(self.tree, self.types, id) => self.concatenation(id),
            Some(method) if !self.is_predefined(op, method) => {
                self.binary_method(id, op, operands, method)
            }
            Some(method) if method.owner == Type::STRING => self.string_equality(op, operands),
            None if is_equality
                && operands.iter().any(|&operand| self.is_null(operand))
                && self.ty(id) == Type::BOOL =>
            {
                self.null_test(op, operands)
            }
            _ => self.predefined(id, op, operands),
        }
    }

    /// The left operand of `id`, if both are binary operators that compile to one closure each.
    pub(super) fn left_link(&self, id: NodeId) -> Option<NodeId> {
        let NodeKind::Binary { op, left, .. } = self.tree[id].kind else { return None };
        let is_link = matches!(self.tree[left].kind, NodeKind::Binary { .. })
            && !matches!(op, BinaryOp::AndAlso | BinaryOp::OrElse)
            && !is_concatenation(self.tree, self.types, id);
        is_link.then_some(left)
    }

    fn is_null(&self, id: NodeId) -> bool {
        matches!(&self.tree[id].kind, NodeKind::Constant(constant) if constant.is_null())
    }

    /// .NET's trees name a method for the operators of `decimal` and `string`.
    pub(super) fn is_predefined(&self, op: BinaryOp, method: &MemberRef) -> bool {
        let (owner, name) = match op {
            BinaryOp::Equal => (method.owner, "op_Equality"),
            BinaryOp::NotEqual => (method.owner, "op_Inequality"),
            BinaryOp::LessThan => (Type::DECIMAL, "op_LessThan"),
            BinaryOp::LessThanOrEqual => (Type::DECIMAL, "op_LessThanOrEqual"),
            BinaryOp::GreaterThan => (Type::DECIMAL, "op_GreaterThan"),
            BinaryOp::GreaterThanOrEqual => (Type::DECIMAL, "op_GreaterThanOrEqual"),
            BinaryOp::Add => (Type::DECIMAL, "op_Addition"),
            BinaryOp::Subtract => (Type::DECIMAL, "op_Subtraction"),
            BinaryOp::Multiply => (Type::DECIMAL, "op_Multiply"),
            _ => return false,
        };
        matches!(owner, Type::DECIMAL | Type::STRING)
            && method.owner == owner
            && self.types.model()[method.id].name == name
    }

    fn operands(
        &self,
        id: NodeId,
        op: BinaryOp,
        [left, right]: [Code; 2],
        is_lifted: bool,
    ) -> Operands {
        let lifting = match op {
            _ if !is_lifted => None,
            _ if self.ty(id) != Type::BOOL => Some(Lifting::ToNull),
            BinaryOp::Equal => Some(Lifting::Equal(true)),
            BinaryOp::NotEqual => Some(Lifting::Equal(false)),
            _ => Some(Lifting::ToFalse),
        };
        Operands { left, right, lifting, place: self.place(id) }
    }

    fn binary_method(
        &mut self,
        id: NodeId,
        op: BinaryOp,
        operands: [NodeId; 2],
        method: &MemberRef,
    ) -> Code {
        let (is_lifted, codes) =
            (self.is_lifted(&operands, method), operands.map(|id| self.node(id)));
        let operands = self.operands(id, op, codes, is_lifted);
        let (method, place) = (self.engine.method_for(method), operands.place);
        self.costing(
            STEPS_PER_CALL,
            operands.on_values(move |run, a, b| run.call_method(method, &[a, b], place)),
        )
    }

    fn predefined(&mut self, id: NodeId, op: BinaryOp, operands: [NodeId; 2]) -> Code {
        let (ty, primitive) = (self.ty(operands[0]), self.operator_type(operands[0]));
        let is_lifted = operands.iter().any(|&operand| self.types.is_nullable(self.ty(operand)));
        let codes = operands.map(|operand| self.promoted(operand));
        let operands = self.operands(id, op, codes, is_lifted);
        let code = match primitive {
            Some(Primitive::Bool) if is_lifted && matches!(op, BinaryOp::And | BinaryOp::Or) => {
                let decisive = op == BinaryOp::Or;
                let operands = Operands { lifting: None, ..operands };
                Some(operands.on_values(move |_, a, b| {
                    Ok(super::logic::three_valued(decisive, a.get(), b.get()).into())
                }))
            }
            _ if !self.types.is_value_type(ty) => {
                let is_equal = op == BinaryOp::Equal;
                Some(operands.on_values(move |run, a, b| {
                    run.spend_on(a).map(|()| (same_reference(run, a, b) == is_equal).into())
                }))
            }
            primitive => arithmetic::binary(op, primitive, operands),
        };
        let is_checked = matches!(
            op,
            BinaryOp::AddChecked | BinaryOp::SubtractChecked | BinaryOp::MultiplyChecked
        );
        let steps = match (primitive, op) {
            (Some(Primitive::Decimal), _) => 3,
            (Some(Primitive::Float | Primitive::Double), BinaryOp::Modulo) => 8,
            _ => 0,
        };
        self.costing(steps, self.narrowed(id, code, is_checked))
    }

    fn null_test(&mut self, op: BinaryOp, [left, right]: [NodeId; 2]) -> Code {
        let (tested, is_equal) =
            (self.node(if self.is_null(left) { right } else { left }), op == BinaryOp::Equal);
        bool::code(move |frame| Ok(tested.borrow(frame)?.is_null() == is_equal))
    }

    fn string_equality(&mut self, op: BinaryOp, operands: [NodeId; 2]) -> Code {
        let is_equal = op == BinaryOp::Equal;
        match operands.map(|id| self.node(id)) {
            [tested, Code::Constant(Value::String(wanted))] => {
                self.cost += wanted.len() / 64;
                let matches = move |value: &Value| {
                    matches!(value, Value::String(text) if *text == wanted) == is_equal
                };
                bool::code(move |frame| match tested.peek(frame) {
                    Some(value) => Ok(matches(value)),
                    None => Ok(matches(&tested.value(frame)?)),
                })
            }
            [left, right] => bool::code(move |frame| {
                Ok(frame.run.equals(&*left.borrow(frame)?, &*right.borrow(frame)?)? == is_equal)
            }),
        }
    }

    /// A chain of `+` on strings fills one buffer, and so takes linear time.
    fn concatenation(&mut self, id: NodeId) -> Code {
        let (tree, types, place) = (self.tree, self.types, self.place(id));
        let parts = self.chain(id, |id| is_concatenation(tree, types, id));
        let code = Code::new(move |frame| {
            let mut text = StrBuilder::default();
            for part in &parts {
                frame.at(place, frame.run.append(&mut text, &*part.borrow(frame)?))?;
            }
            frame.at(place, text.finish().map(Value::String))
        });
        self.costing(STEPS_PER_CALL, code)
    }
}

fn is_concatenation(tree: &Tree, types: &Types, id: NodeId) -> bool {
    let NodeKind::Binary { method: Some(method), .. } = &tree[id].kind else { return false };
    method.owner == Type::STRING && types.model()[method.id].name == "Concat"
}
