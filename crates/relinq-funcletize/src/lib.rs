//! Simplifies and inlines Relinq's expression trees.
