//! The operators that a type can overload.

use serde::{Deserialize, Serialize};

macro_rules! operators {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $symbol:literal $method:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $symbol, "`")] $variant,)*
        }

        impl $name {
            /// Every operator of this arity.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How the operator is written.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => $symbol,)*
                }
            }

            /// The name of the method that overloads it.
            pub fn method_name(self) -> &'static str {
                match self {
                    $(Self::$variant => $method,)*
                }
            }
        }
    };
}

operators! {
    /// An operator with one operand.
    UnaryOperator {
        Plus "+" "op_UnaryPlus",
        Minus "-" "op_UnaryNegation",
        Not "!" "op_LogicalNot",
        Complement "~" "op_OnesComplement",
    }
}

operators! {
    /// An operator with two operands.
    BinaryOperator {
        Multiply "*" "op_Multiply",
        Divide "/" "op_Division",
        Remainder "%" "op_Modulus",
        Add "+" "op_Addition",
        Subtract "-" "op_Subtraction",
        LeftShift "<<" "op_LeftShift",
        RightShift ">>" "op_RightShift",
        Less "<" "op_LessThan",
        LessOrEqual "<=" "op_LessThanOrEqual",
        Greater ">" "op_GreaterThan",
        GreaterOrEqual ">=" "op_GreaterThanOrEqual",
        Equal "==" "op_Equality",
        NotEqual "!=" "op_Inequality",
        StrictEqual "===" "op_Equality",
        StrictNotEqual "!==" "op_Inequality",
        AlmostEqual "~=" "op_AlmostEqual",
        And "&" "op_BitwiseAnd",
        ExclusiveOr "^" "op_ExclusiveOr",
        Or "|" "op_BitwiseOr",
        AndAlso "&&" "op_BitwiseAnd",
        OrElse "||" "op_BitwiseOr",
    }
}

/// The method names of the operators that are neither a [`UnaryOperator`] nor a [`BinaryOperator`].
pub mod operator_names {
    /// `implicit operator`.
    pub const IMPLICIT: &str = "op_Implicit";
    /// `explicit operator`.
    pub const EXPLICIT: &str = "op_Explicit";
    /// `operator true`.
    pub const TRUE: &str = "op_True";
    /// `operator false`.
    pub const FALSE: &str = "op_False";
    /// `operator .`.
    pub const MEMBER_ACCESS: &str = "op_MemberAccess";
    /// `operator ?.`.
    pub const SAFE_MEMBER_ACCESS: &str = "op_SafeMemberAccess";
}
