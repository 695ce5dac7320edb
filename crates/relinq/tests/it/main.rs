//! End-to-end tests from query text, in one binary.
#![cfg(test)]

mod languages;
mod library;
mod models_and_data;
mod way_back;
