//! The expression tree: `System.Linq.Expressions`, node for node, with its text and its JSON.

mod captures;
pub mod codes;
mod json;
mod late;
mod linq;
mod member;
mod node;
mod operator;
mod outline;
mod text;
mod tree;
mod validate;

pub use late::{DynamicOperation, LateBinder, RuntimeOperand};
pub use linq::{Lambda, LinqCall, LinqOperator};
pub use member::signature;
pub use node::{BinaryOp, ElementInit, MemberBinding, Node, NodeId, NodeKind, NodeList, UnaryOp};
pub use outline::Outline;
pub use text::Layout;
pub use tree::{Parameter, ParameterId, Tree, TreeBuilder};
pub use validate::{Shape, Slot, check_constant};
