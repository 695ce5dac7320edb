//! What the runs of one program share.

use std::sync::{Arc, LazyLock};

use relinq_tree::{LateBinder, Tree};
use relinq_types::{Type, Types};

use super::behaviour::Behaviour;
use super::call_site::CallSites;
use super::method::Methods;
use super::{Function, Natives};
use crate::cache::Cache;
use crate::fault::Origin;

/// Compiles a tree that is first needed during a run: a body of the model, or a `dynamic` operation.
type Compile = fn(&Engine, &Tree, Origin) -> Function;

/// What is looked up or compiled on demand, and kept for every run.
///
/// Code refers to its contents by position, so that recursive members form no reference cycle.
pub(crate) struct Engine {
    pub(crate) types: Arc<Types>,
    pub(crate) call_sites: CallSites,
    pub(super) binder: Arc<dyn LateBinder>,
    pub(super) compile: Compile,
    pub(super) natives: &'static LazyLock<Natives>,
    pub(super) methods: Methods,
    pub(super) behaviours: Cache<Type, Behaviour>,
}

impl Engine {
    pub(crate) fn new(
        types: Arc<Types>,
        binder: Arc<dyn LateBinder>,
        compile: Compile,
        natives: &'static LazyLock<Natives>,
    ) -> Self {
        let (call_sites, methods, behaviours) = Default::default();
        Self { types, call_sites, binder, compile, natives, methods, behaviours }
    }
}

/// The function of a whole tree, with its engine.
pub(crate) struct Compiled {
    pub(crate) engine: Engine,
    pub(crate) main: Function,
}
