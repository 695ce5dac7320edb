//! A compiled tree.

use std::fmt;
use std::sync::Arc;

use relinq_tree::{LateBinder, Tree};
use relinq_types::Types;

use crate::compile::compile;
use crate::fault::Origin;
use crate::library::NATIVES;
use crate::runtime::{Compiled, Engine, Run, RunOptions};

/// A tree compiled to closures. Run it any number of times, on any number of threads.
///
/// Its runs take values whose types are the model's, or that its own runs have made.
#[derive(Clone)]
pub struct Program(Arc<Compiled>);

impl Program {
    /// Compiles a well-typed `tree`. A member that cannot be run is an error once a run reaches it.
    pub fn new(tree: &Tree, types: Arc<Types>, binder: Arc<dyn LateBinder>) -> Self {
        let engine = Engine::new(types, binder, compile, &NATIVES);
        let main = compile(&engine, tree, Origin::Query);
        Self(Arc::new(Compiled { engine, main }))
    }

    /// Begins a run on this thread. All that is done through it shares one budget.
    pub fn start(&self, options: &RunOptions) -> Run<'_> {
        Run::new(&self.0, options.clone())
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}
