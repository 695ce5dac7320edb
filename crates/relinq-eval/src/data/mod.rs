//! Data: from a file or a Rust value to the [`Value`](crate::Value) of a type, or to a model.
//!
//! `relinq-read` turns the input into events. A `builder` makes a value from them, following the
//! `plan` for its type, and `infer` writes a model for data that comes without one.

mod builder;
mod construction;
mod cost;
mod detach;
mod infer;
mod initializer;
mod plan;
mod reader;
mod scalar;

pub use infer::{infer_model, infer_model_of, infer_type};
pub use reader::DataReader;
pub use relinq_read::{DataFile, Progress, decode_text};
