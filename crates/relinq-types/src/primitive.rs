//! The types whose values the compiler knows.

use std::ops::RangeInclusive;

use crate::Type;

macro_rules! primitives {
    ($($variant:ident $constant:ident $name:literal $spelling:literal,)*) => {
        /// A type with constants of its own: C#'s predefined types, dates, times and `Guid`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum Primitive {
            $(#[doc = concat!("`", $spelling, "`")] $variant,)*
        }

        impl Primitive {
            /// Every primitive, in the order of their types and definitions in every model.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name within `System`, such as `Int32`.
            pub fn system_name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The keyword, or the name if there is none.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }
        }

        impl Type {
            $(#[doc = concat!("`", $spelling, "`")] pub const $constant: Self = Primitive::$variant.ty();)*
        }
    };
}

primitives! {
    Object OBJECT "Object" "object",
    String STRING "String" "string",
    Bool BOOL "Boolean" "bool",
    Char CHAR "Char" "char",
    SByte SBYTE "SByte" "sbyte",
    Byte BYTE "Byte" "byte",
    Short SHORT "Int16" "short",
    UShort USHORT "UInt16" "ushort",
    Int INT "Int32" "int",
    UInt UINT "UInt32" "uint",
    Long LONG "Int64" "long",
    ULong ULONG "UInt64" "ulong",
    Float FLOAT "Single" "float",
    Double DOUBLE "Double" "double",
    Decimal DECIMAL "Decimal" "decimal",
    DateTime DATE_TIME "DateTime" "DateTime",
    DateTimeOffset DATE_TIME_OFFSET "DateTimeOffset" "DateTimeOffset",
    DateOnly DATE_ONLY "DateOnly" "DateOnly",
    TimeOnly TIME_ONLY "TimeOnly" "TimeOnly",
    TimeSpan TIME_SPAN "TimeSpan" "TimeSpan",
    Guid GUID "Guid" "Guid",
}

impl Primitive {
    /// The type, which is the same handle in every model.
    pub const fn ty(self) -> Type {
        Type::at(self as usize)
    }

    /// The type that a keyword such as `int` names.
    pub(crate) fn from_keyword(keyword: &str) -> Option<Self> {
        if !keyword.starts_with(|first: char| first.is_ascii_lowercase()) {
            return None;
        }
        let predefined = Self::ALL.iter().take_while(|&&primitive| primitive <= Self::Decimal);
        predefined.copied().find(|primitive| primitive.spelling() == keyword)
    }

    /// Whether it is `char` or an integer type (§8.3.6).
    pub fn is_integral(self) -> bool {
        (Self::Char..=Self::ULong).contains(&self)
    }

    /// Whether it is integral, but not `char`.
    pub fn is_integer(self) -> bool {
        (Self::SByte..=Self::ULong).contains(&self)
    }

    /// Whether it is integral, floating-point or `decimal`.
    pub fn is_numeric(self) -> bool {
        (Self::Char..=Self::Decimal).contains(&self)
    }

    /// The values of an integral type.
    pub fn range(self) -> Option<RangeInclusive<i128>> {
        Some(match self {
            Self::SByte => i8::MIN.into()..=i8::MAX.into(),
            Self::Byte => 0..=u8::MAX.into(),
            Self::Short => i16::MIN.into()..=i16::MAX.into(),
            Self::Char | Self::UShort => 0..=u16::MAX.into(),
            Self::Int => i32::MIN.into()..=i32::MAX.into(),
            Self::UInt => 0..=u32::MAX.into(),
            Self::Long => i64::MIN.into()..=i64::MAX.into(),
            Self::ULong => 0..=u64::MAX.into(),
            _ => return None,
        })
    }

    /// Whether it is an integral type that has `value`.
    pub fn holds(self, value: i128) -> bool {
        self.range().is_some_and(|range| range.contains(&value))
    }

    /// Whether there is an implicit numeric conversion to `target` (§10.2.3).
    pub fn widens_to(self, target: Self) -> bool {
        match (self.range(), target) {
            _ if self == target || target == Self::Char => false,
            (Some(_), Self::Float | Self::Double | Self::Decimal) => true,
            (Some(range), _) => target.holds(*range.start()) && target.holds(*range.end()),
            (None, _) => (self, target) == (Self::Float, Self::Double),
        }
    }
}
