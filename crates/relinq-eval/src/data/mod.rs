//! Data: from a file or a Rust value to the [`Value`](crate::Value) of a type, or to a model.
//!
//! `relinq-read` turns the input into events. A `builder` makes a value from them, following the
//! `plan` for its type, and `infer` writes a model for data that comes without one. A `stream` builds
//! the rows of a long file while a run reads them, and `link` joins flat tables.

mod builder;
mod construction;
mod cost;
mod detach;
mod infer;
mod initializer;
mod link;
mod missing;
mod mixed;
mod plan;
mod reader;
mod scalar;
mod stream;

pub use infer::{InferOptions, declarations, infer_model, infer_model_of, infer_type};
pub use link::LinkedContext;
pub use mixed::first_of_each_kind;
pub use plan::Demand;
pub use reader::{DataReader, Loaded};
pub use relinq_read::{DataFile, Progress, decode_text};
pub use stream::{GroupFold, RowStream};
