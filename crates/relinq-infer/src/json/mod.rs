//! The versioned JSON of a query's bindings.
//!
//! A `Type` or a `MemberId` means nothing outside its own `Types`, so the document spells them
//! out. A new sort of binding needs no new version; a change to an old one does.

mod read;
mod write;

use relinq_base::{Name, Span};
use relinq_lookup::{Conversion, Family};
use relinq_syntax::ast::{BinaryOperator, UnaryOperator};
use relinq_types::{Constant, MemberId, Types};
use serde::{Deserialize, Serialize};

use crate::{BindingId, VariableId};

const VERSION: u64 = 1;

/// A position in the table of types.
type TypeIndex = usize;

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    version: u64,
    /// As C# spells them.
    types: Vec<String>,
    variables: Vec<(Name, TypeIndex)>,
    inputs: Vec<VariableId>,
    /// Each after its operands. The last is the root.
    bindings: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    kind: Kind,
    #[serde(rename = "type")]
    ty: TypeIndex,
    span: Span,
    /// In the order of `BindingKind::operands`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    operands: Vec<BindingId>,
}

/// A `BindingKind` without its operands.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
enum Kind {
    Constant(Value),
    Default,
    Variable(VariableId),
    Convert { conversion: Conversion, is_cast: bool, is_checked: bool },
    UserConversion(Member),
    Unary { operator: UnaryOperator, by: Implementation, is_checked: bool },
    Binary { operator: BinaryOperator, by: Implementation, is_checked: bool },
    Coalesce(Option<VariableId>),
    Conditional,
    Is(TypeIndex),
    As,
    Lambda(Vec<VariableId>),
    MethodGroup(Member),
    Member { member: Member, has_target: bool },
    AnonymousMember(usize),
    Invoke,
    ArrayElement,
    Blank,
    SetMembers(Vec<Member>),
    AddElements(Vec<Member>),
    Anonymous,
    Array,
    SizedArray,
    Let(VariableId),
    Dynamic(Outline),
    Exact(Outline),
}

#[derive(Serialize, Deserialize)]
enum Implementation {
    Predefined(Family),
    Declared(Member),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Member {
    owner: TypeIndex,
    name: Name,
    /// Tells it from its overloads: see [`signature`].
    signature: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    type_arguments: Vec<TypeIndex>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Outline {
    node: Name,
    members: Vec<Member>,
    operation: Option<Name>,
    name: Option<Name>,
    type_operand: Option<TypeIndex>,
}

#[derive(Serialize, Deserialize)]
enum Value {
    /// A constant that holds no other, and no type.
    Scalar(Constant),
    /// As text, since JSON has no NaN or infinity.
    Real(String),
    Sequence(Vec<Value>),
    Object(Vec<Value>),
    Typed(TypeIndex, Box<Value>),
}

/// The declared types of a member's parameters and of its result.
fn signature(types: &Types, member: MemberId) -> String {
    let member = &types.model()[member];
    let parameters: Vec<_> =
        member.parameters.iter().map(|it| types.display(it.ty).to_string()).collect();
    format!("({}) {}", parameters.join(", "), types.display(member.ty))
}
