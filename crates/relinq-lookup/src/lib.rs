//! What C# considers before it chooses: members, operators and conversions, by type alone.
//!
//! Nothing here looks at an expression, and nothing reports an error.

mod better;
mod conversion;
mod explicit;
mod members;
mod operators;
mod user_defined;

pub use better::{Better, best_common_type, better_target, more_specific, unique_best};
pub use conversion::{Conversion, Source, implicit, predefined_implicit};
pub use explicit::{explicit, predefined};
pub use members::{
    Access, Found, MemberList, Usage, constructors, hides, indexers, member, members_of, own_value,
};
pub use operators::{
    Family, Operator, binary_operators, declared_operators, is_reference_equality, operator_owners,
    promoted_operator, unary_operators,
};
pub use user_defined::UserDefined;
