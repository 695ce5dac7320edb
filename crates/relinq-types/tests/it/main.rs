//! Tests of the types, their members and their constants.

mod load;
mod scalars;
