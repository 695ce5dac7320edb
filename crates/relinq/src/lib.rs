//! Compiles JavaScript-syntax queries to typed C# expression trees, and runs them.
