//! The nodes of a tree.

use relinq_base::{Span, arena_id};
use relinq_types::{Constant, MemberRef, Type};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{DynamicOperation, ParameterId};

arena_id! {
    /// A node of a [`Tree`](crate::Tree).
    NodeId
}

/// A short list of nodes.
pub type NodeList = SmallVec<[NodeId; 4]>;

/// An expression with its type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// What it does.
    pub kind: NodeKind,
    /// The type of its value.
    pub ty: Type,
    /// The source that it came from, which is empty if there was none.
    pub span: Span,
}

/// What a node does. The names are those of .NET's `ExpressionType`.
///
/// As in .NET, a child may be of any type that is reference-assignable to the one wanted of it,
/// and an operator or conversion whose operands are nullable where its method's are not is lifted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum NodeKind {
    /// A value of the node's type.
    Constant(Constant),
    /// An input of the tree, or a parameter of a lambda around the node.
    Parameter(ParameterId),
    /// An operator or a conversion to the node's type, predefined unless it has a `method`.
    Unary { op: UnaryOp, operand: NodeId, method: Option<MemberRef> },
    /// An operator, predefined unless it has a `method`.
    Binary { op: BinaryOp, left: NodeId, right: NodeId, method: Option<MemberRef> },
    /// `left ?? right`. `conversion` is a lambda that converts a `left` that is not null.
    Coalesce { left: NodeId, right: NodeId, conversion: Option<NodeId> },
    /// `test ? when_true : when_false`.
    Conditional { test: NodeId, when_true: NodeId, when_false: NodeId },
    /// `operand is tested`.
    TypeIs { operand: NodeId, tested: Type },
    /// `(parameters) => body`, of a delegate type.
    Lambda { parameters: SmallVec<[ParameterId; 4]>, body: NodeId },
    /// A lambda as data, of type `Expression<D>`.
    Quote(NodeId),
    /// A field or property of `target`, or a static one.
    MemberAccess { target: Option<NodeId>, member: MemberRef },
    /// The member at `index` of the anonymous type of `target`: a `MemberAccess` in .NET.
    AnonymousMember { target: NodeId, index: usize },
    /// A method or indexer of `target`, or a static method.
    Call { target: Option<NodeId>, method: MemberRef, arguments: NodeList },
    /// A call of a delegate.
    Invoke { delegate: NodeId, arguments: NodeList },
    /// A delegate that calls `method` on `target`, which is the first argument of an extension method.
    MethodGroup { target: Option<NodeId>, method: MemberRef },
    /// `new T(arguments)`. Without a constructor, an instance that has only run its initialisers.
    New { constructor: Option<MemberRef>, arguments: NodeList },
    /// An instance of an anonymous type from its members: a `New` in .NET.
    NewAnonymous(NodeList),
    /// `new T[] { elements }`.
    NewArrayInit(NodeList),
    /// `new T[sizes]`.
    NewArrayBounds(NodeList),
    /// The length of an array of rank 1.
    ArrayLength(NodeId),
    /// `array[indices]`, which are `int`s. With more than one, a `Call` of `Get` in .NET.
    ArrayIndex { array: NodeId, indices: NodeList },
    /// `new T(…) { Member = value }`. `new` is a [`Self::New`].
    MemberInit { new: NodeId, bindings: Vec<MemberBinding> },
    /// `new T(…) { elements }`. `new` is a [`Self::New`].
    ListInit { new: NodeId, elements: Vec<ElementInit> },
    /// A call site, bound by the run-time types of those `operands` that are of type `dynamic`.
    Dynamic { operation: DynamicOperation, operands: NodeList },
}

/// `Member = value` in an object initialiser.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MemberBinding {
    /// The field or property.
    pub member: MemberRef,
    /// Its value.
    pub value: NodeId,
}

/// One call of `Add` in a collection initialiser.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ElementInit {
    /// The `Add` method.
    pub method: MemberRef,
    /// Its arguments.
    pub arguments: NodeList,
}

/// The operators and conversions with one operand. `Debug` and serde give .NET's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are `ExpressionType`'s")]
pub enum UnaryOp {
    Convert,
    ConvertChecked,
    TypeAs,
    UnaryPlus,
    Negate,
    NegateChecked,
    /// Both `!` and `~`, except in a dynamic operation.
    Not,
    /// `~` in a dynamic operation.
    OnesComplement,
}

/// The operators with two operands. `Debug` and serde give .NET's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are `ExpressionType`'s")]
pub enum BinaryOp {
    Add,
    AddChecked,
    Subtract,
    SubtractChecked,
    Multiply,
    MultiplyChecked,
    Divide,
    Modulo,
    LeftShift,
    RightShift,
    And,
    Or,
    ExclusiveOr,
    AndAlso,
    OrElse,
    Equal,
    NotEqual,
    LessThan,
    LessThanOrEqual,
    GreaterThan,
    GreaterThanOrEqual,
}

/// Visits the children of a `&NodeKind` or a `&mut NodeKind`.
macro_rules! visit_children {
    ($kind:expr, $visit:ident, $($borrow:tt)+) => {
        match $kind {
            NodeKind::Constant(_) | NodeKind::Parameter(_) => {}
            NodeKind::Unary { operand: only, .. }
            | NodeKind::TypeIs { operand: only, .. }
            | NodeKind::Lambda { body: only, .. }
            | NodeKind::Quote(only)
            | NodeKind::AnonymousMember { target: only, .. }
            | NodeKind::ArrayLength(only) => $visit(only),
            NodeKind::Binary { left, right, .. } => [left, right].into_iter().for_each($visit),
            NodeKind::Coalesce { left, right, conversion } => {
                [left, right].into_iter().chain(conversion).for_each($visit)
            }
            NodeKind::Conditional { test, when_true, when_false } => {
                [test, when_true, when_false].into_iter().for_each($visit)
            }
            NodeKind::MemberAccess { target, .. } | NodeKind::MethodGroup { target, .. } => {
                if let Some(target) = target {
                    $visit(target);
                }
            }
            NodeKind::Call { target, arguments, .. } => target.into_iter().chain(arguments).for_each($visit),
            NodeKind::Invoke { delegate: first, arguments: rest }
            | NodeKind::ArrayIndex { array: first, indices: rest } => {
                std::iter::once(first).chain(rest).for_each($visit)
            }
            NodeKind::New { arguments: all, .. }
            | NodeKind::NewAnonymous(all)
            | NodeKind::NewArrayInit(all)
            | NodeKind::NewArrayBounds(all)
            | NodeKind::Dynamic { operands: all, .. } => all.into_iter().for_each($visit),
            NodeKind::MemberInit { new, bindings } => {
                let values = bindings.into_iter().map(|binding| $($borrow)+ binding.value);
                std::iter::once(new).chain(values).for_each($visit)
            }
            NodeKind::ListInit { new, elements } => {
                let arguments = elements.into_iter().flat_map(|element| $($borrow)+ element.arguments);
                std::iter::once(new).chain(arguments).for_each($visit)
            }
        }
    };
}

impl NodeKind {
    /// The children, in the order of evaluation and of the tree's text.
    pub fn children(&self) -> NodeList {
        let mut children = NodeList::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    #[inline]
    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(NodeId)) {
        let mut visit = |child: &NodeId| visit(*child);
        visit_children!(self, visit, &);
    }

    /// The same node with each child replaced, in order.
    #[must_use]
    pub fn map_children(mut self, mut replace: impl FnMut(NodeId) -> NodeId) -> Self {
        let mut visit = |child: &mut NodeId| *child = replace(*child);
        visit_children!(&mut self, visit, &mut);
        self
    }
}
