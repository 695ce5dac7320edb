//! What is bound after a query is: the bodies of model members, and dynamic operations.

use relinq_base::{Diagnostic, Name};
use relinq_types::{Constant, MemberRef, Type, Types};
use serde::Serialize;

use crate::{BinaryOp, Tree, UnaryOp};

/// What a call site does with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub enum DynamicOperation {
    /// An operator: not a conversion.
    Unary(UnaryOp),
    /// An operator: not `AndAlso` or `OrElse`.
    Binary(BinaryOp),
    /// Whether the operand counts as true in a condition.
    IsTrue,
    /// Whether the operand decides an `&&` on its own.
    IsFalse,
    /// An implicit conversion to the node's type.
    Convert,
    /// A cast to the node's type.
    Cast,
    /// A field or property of the operand.
    GetMember(Name),
    /// An element or indexer of the first operand.
    GetIndex,
    /// A call of the first operand.
    Invoke,
    /// A call of a method of the first operand.
    InvokeMember(Name),
    /// A call of a static method of a type.
    InvokeStatic(Type, Name),
}

/// What a call site knows of an operand when it binds: part of the restriction of its rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuntimeOperand {
    /// A `dynamic` operand that is null.
    Null,
    /// The run-time type of a `dynamic` operand, or the static type of any other.
    Value(Type),
    /// An operand that is a constant in the tree.
    Constant(Type, Constant),
}

/// The binder, as the evaluator and the inliner see it.
pub trait LateBinder: Send + Sync {
    /// The tree of a member whose implementation is an expression or a constructor's assignments,
    /// or of the initialiser of a stored member.
    ///
    /// Its inputs are `this`, if the member is an instance method, property or indexer, and then the
    /// member's parameters. Its spans lie in the model's file. A constructor's tree is a
    /// `MemberInit` of a `New` without a constructor.
    fn body(&self, types: &Types, member: &MemberRef) -> Result<Tree, Diagnostic>;

    /// The rule for `operation` on such operands: a tree of type `result` with one input for each
    /// operand, of the type given there, or `object` for a null.
    ///
    /// An error of kind `Type` is what .NET raises as `RuntimeBinderException`.
    fn rule(
        &self,
        types: &Types,
        operation: &DynamicOperation,
        operands: &[RuntimeOperand],
        result: Type,
    ) -> Result<Tree, Diagnostic>;
}
