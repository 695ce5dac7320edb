//! C# member lookup, operator candidates and conversions.
