//! Lowers Relinq's bindings to the expression tree that C# builds.
