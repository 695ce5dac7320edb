//! The expression tree: `System.Linq.Expressions`, node for node, with its text and its JSON.

pub mod codes;
mod json;
mod late;
mod names;
mod node;
mod operator;
mod outline;
mod text;
mod tree;
mod validate;

pub use late::{DynamicOperation, LateBinder, RuntimeOperand};
pub use node::{BinaryOp, ElementInit, MemberBinding, Node, NodeId, NodeKind, NodeList, UnaryOp};
pub use outline::{Outline, signature};
pub use text::Layout;
pub use tree::{Parameter, ParameterId, Tree, TreeBuilder};
pub use validate::{Shape, Slot, check_constant};
