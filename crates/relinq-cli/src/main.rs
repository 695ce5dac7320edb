//! The `relinq` program.

fn main() {}
