//! Data: from JSON or a Rust value to the [`Value`](crate::Value) of a type, or to a model.
//!
//! A source (`json`, `serialize`) sends the events of `sink` to a `builder`, which makes a value of
//! a known type, or to `infer`, which works out the types.

mod builder;
mod construction;
mod encoding;
mod file;
mod forms;
mod infer;
mod initial;
mod json;
mod keep;
mod key;
mod number;
mod reader;
mod scalar;
mod serialize;
mod sink;
mod spent;

pub use encoding::decode_text;
pub use file::{DataFile, Progress};
pub use infer::{infer_model, infer_model_of, infer_type};
pub use reader::DataReader;
