//! The tests of `relinq-eval`, in one binary.
#![cfg(test)]

mod data;
mod layers;
mod queries;
