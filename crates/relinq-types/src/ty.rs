//! The handle of a type, and what stands behind it.

use relinq_base::{Name, arena_id};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{DefId, Primitive, TypeParameterId};

arena_id! {
    /// An interned type: two are the same type exactly if they are equal.
    ///
    /// It means something only to the [`Types`](crate::Types) that made it, except that the types of
    /// a model's declarations mean the same to every `Types` of that model.
    Type
}

impl Type {
    /// `void`.
    pub const VOID: Self = Self::at(Primitive::ALL.len());
    /// `dynamic`.
    pub const DYNAMIC: Self = Self::at(Primitive::ALL.len() + 1);

    /// The primitive that this type is, if it is one.
    #[inline]
    pub fn primitive(self) -> Option<Primitive> {
        Primitive::ALL.get(self.index()).copied()
    }

    /// Whether it is `object` or `dynamic`, which are one type at run time.
    pub fn is_top(self) -> bool {
        self == Self::OBJECT || self == Self::DYNAMIC
    }
}

/// A short list of types.
pub type TypeList = SmallVec<[Type; 4]>;

/// The structure of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TypeKind {
    /// `void`.
    Void,
    /// `dynamic`.
    Dynamic,
    /// A declared type with its type arguments. Primitives and `T?` are such types too.
    Named(DefId, TypeList),
    /// An element type and a rank.
    Array(Type, u8),
    /// A type parameter of a type or of a method.
    Parameter(TypeParameterId),
    /// The names and types of the members of an anonymous type, in order.
    Anonymous(Box<[(Name, Type)]>),
}
