//! The expression tree: `System.Linq.Expressions`, node for node.

mod late;
mod node;
mod tree;

pub use late::{DynamicOperation, LateBinder, RuntimeOperand};
pub use node::{BinaryOp, ElementInit, MemberBinding, Node, NodeId, NodeKind, NodeList, UnaryOp};
pub use tree::{Parameter, ParameterId, Tree, TreeBuilder};
