//! From a tree to a simpler one with the same type and value: the funcletizer and the inliner.

mod bodies;
mod draft;
mod effects;
mod fold;
mod inline;
mod linq;
mod rules;
mod simplify;
mod transparent;
mod unfold;
mod uses;

pub use inline::inline;
pub use rules::{RuleGroup, Rules};
pub use simplify::Funcletizer;
