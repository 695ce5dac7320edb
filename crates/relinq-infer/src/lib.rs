//! C# overload resolution and type inference: binds Relinq's syntax trees.
