//! Tests of the types, their members and their constants.

mod clients;
mod load;
mod scalars;
mod schema;
