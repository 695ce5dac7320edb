//! Interned C# types, their members, and the subtype lattice.
//!
//! A [`Model`] holds the declarations of the core library and of an application. It never changes.
//! A [`Types`] adds the types that one query constructs, and goes away with that query.

pub(crate) mod client;
pub mod codes;
mod concrete;
mod constant;
mod constant_text;
mod constraint;
mod default_value;
mod definition;
pub(crate) mod directives;
mod display;
mod enums;
pub mod fold;
mod image;
mod lattice;
pub(crate) mod load;
mod member;
pub(crate) mod model;
mod primitive;
mod resolve;
pub mod schema;
mod substitute;
pub(crate) mod table;
mod ty;
mod types;

pub use client::{ResultMember, camel_case};
pub use constant::Constant;
pub use constraint::Unmet;
pub use definition::{
    Assigned, Construction, DefId, DefKind, Omitted, Polymorphism, TypeDef, TypeParameter,
    TypeParameterId, Variance,
};
pub use load::LoadOptions;
pub use member::{
    Body, Dispatch, Implementation, Member, MemberId, MemberKind, MemberRef, Obstacle, Parameter,
    Passing,
};
pub use model::{FileId, Model, ModelFile};
pub use primitive::Primitive;
pub use relinq_scalar::{decimal, real, time};
pub use resolve::TypeScope;
pub use rust_decimal::Decimal;
pub use substitute::Substitution;
pub use ty::{Type, TypeKind, TypeList};
pub use types::Types;
pub use uuid::Uuid;
