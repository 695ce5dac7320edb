//! What C# considers before it chooses: members, operators and conversions, by type alone.
//!
//! Nothing here looks at an expression, and nothing reports an error.
//!
//! ```
//! use relinq_lookup::{Conversion, Source, implicit};
//! use relinq_types::{Model, Type, Types};
//!
//! let types = Types::new(Model::load([], None, &Default::default())?.into());
//! assert_eq!(implicit(&types, Source::Value(Type::INT), Type::LONG), Some(Conversion::Numeric));
//! assert_eq!(implicit(&types, Source::Value(Type::LONG), Type::INT), None);
//! # Ok::<(), Vec<relinq_base::Diagnostic>>(())
//! ```

mod better;
mod conversion;
mod explicit;
mod graph;
mod members;
mod operators;
mod user_defined;

pub use better::{Better, best_common_type, better_target, more_specific, unique_best};
pub use conversion::{Conversion, Source, implicit, predefined_implicit};
pub use explicit::{explicit, predefined};
pub use graph::{ConversionGraph, ConversionPath};
pub use members::{
    Access, Found, MemberList, Usage, constructors, hides, indexers, member, members_of, own_value,
};
pub use operators::{
    Family, Operator, binary_operators, declared_operators, is_reference_equality, operator_owners,
    promoted_operator, unary_operators,
};
pub use user_defined::{UserDefined, conversion_sources};
