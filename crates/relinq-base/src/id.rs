//! Typed indexes into arenas.

/// Declares a `Copy` handle that indexes an arena. The calling crate must depend on `serde`.
#[macro_export]
#[doc(hidden)]
macro_rules! arena_id {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $name(u32);

        impl $name {
            /// The handle of the item at `index`. Limits keep every arena far below 2³² items.
            pub(crate) const fn at(index: usize) -> Self {
                Self(index as u32)
            }

            /// The item's position in its arena, for use in side tables.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({})", stringify!($name), self.0)
            }
        }
    };
}
