//! A compiled tree, and what its runs share.

use std::fmt;
use std::sync::Arc;

use relinq_tree::{LateBinder, Tree};
use relinq_types::{Type, Types};

use crate::code::Function;
use crate::compile::compile;
use crate::dynamic::CallSites;
use crate::fault::Origin;
use crate::memo::Memo;
use crate::method::Methods;
use crate::object::Behaviour;
use crate::run::{Run, RunOptions};

/// A tree compiled to closures. Run it any number of times, on any number of threads.
///
/// Its runs take values whose types are the model's, or that its own runs have made.
#[derive(Clone)]
pub struct Program(Arc<Compiled>);

pub(crate) struct Compiled {
    pub(crate) engine: Engine,
    pub(crate) main: Function,
}

/// What is found out or compiled on demand, and kept for every run.
///
/// Code refers to its contents by position, so that recursive members form no cycle of owners.
pub(crate) struct Engine {
    pub(crate) types: Arc<Types>,
    pub(crate) binder: Arc<dyn LateBinder>,
    pub(crate) methods: Methods,
    pub(crate) call_sites: CallSites,
    pub(crate) behaviours: Memo<Type, Behaviour>,
}

impl Program {
    /// Compiles a well-typed `tree`. A member that cannot be run is an error once a run reaches it.
    pub fn new(tree: &Tree, types: Arc<Types>, binder: Arc<dyn LateBinder>) -> Self {
        let engine = Engine {
            types,
            binder,
            methods: Methods::default(),
            call_sites: CallSites::default(),
            behaviours: Memo::default(),
        };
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
