//! Writes Relinq's expression trees as JavaScript.
