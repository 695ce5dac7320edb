//! Runs Relinq's expression trees on JSON data, as .NET would.
