//! Interned C# types, their members, and the subtype lattice.
//!
//! A [`Model`] holds the declarations of the core library and of an application. It never changes.
//! A [`Types`] adds the types that one query constructs, and goes away with that query.
//!
//! ```
//! use std::sync::Arc;
//! use relinq_types::{DefId, Model, Types};
//!
//! let text = "public class ShopContext { public List<Order> Orders; } public record Order(decimal Total);";
//! let model = Model::load([("shop.cs".into(), text.into())], None, &Default::default()).unwrap();
//! let types = Types::new(Arc::new(model));
//!
//! let context = types.model().context().unwrap();
//! let orders = types.result_type(&types.client_member(context, "orders").unwrap());
//! let sequence = types.named(DefId::IENUMERABLE, &[types.element_type(orders).unwrap()]);
//! assert!(types.is_subtype(orders, sequence));
//! assert_eq!(types.display(sequence).to_string(), "IEnumerable<Order>");
//! ```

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
mod ignored;
mod image;
mod lattice;
pub(crate) mod load;
mod member;
pub(crate) mod model;
mod primitive;
pub(crate) mod projects;
mod resolve;
pub mod schema;
mod substitute;
pub(crate) mod table;
mod ty;
pub(crate) mod type_lookup;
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
