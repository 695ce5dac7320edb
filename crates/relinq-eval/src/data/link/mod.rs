//! Linking flat tables through the model's navigations, and hiding rows from a query.
//!
//! A row never holds the rows that it is related to. Its navigation holds a link, which is only a
//! number, and a run follows that by looking up the row's key. So the data has no cycle, results leave
//! the navigation out, and the same rows serve a view of the data in which some are hidden.

mod index;
mod plan;
mod rewrite;
mod survey;

use std::fmt;
use std::sync::{Arc, OnceLock};

use relinq_base::Diagnostic;
use relinq_types::{MemberId, Type, Types};
use rustc_hash::FxHashMap;

use self::index::Index;
use self::plan::Plan;
use self::rewrite::{Edit, Editor, rewrite};
use crate::fault::Outcome;
use crate::runtime::{FollowLink, Run};
use crate::value::{Object, Value};

/// The value of `ctx`, with its flat tables linked. Clones are cheap.
///
/// A navigation is linked if it is null or empty in every row. One that any row holds stays as it is.
#[derive(Clone)]
pub struct LinkedContext(Arc<Tables>);

struct Tables {
    context: Value,
    plan: Arc<Plan>,
    /// One for each link, made when a run first follows it.
    indexes: Vec<OnceLock<Index>>,
}

impl LinkedContext {
    /// Links `context`, which [`DataReader::context`](super::DataReader::context) gave.
    pub fn new(types: &Types, context: Value) -> Self {
        let plan = Plan::new(types, &context);
        let mut linker = Linker(&plan);
        let linked = if plan.links.is_empty() { None } else { rewrite(&context, &mut linker).ok() };
        Self::with_plan(linked.unwrap_or(context), Arc::new(plan))
    }

    fn with_plan(context: Value, plan: Arc<Plan>) -> Self {
        let indexes = plan.links.iter().map(|_| OnceLock::new()).collect();
        Self(Arc::new(Tables { context, plan, indexes }))
    }

    /// The value of `ctx` for `run`, which can then follow its links. A run can follow those of one context only.
    pub fn value_for(&self, run: &Run<'_>) -> Value {
        if !self.0.indexes.is_empty() {
            run.use_links(self.0.clone());
        }
        self.0.context.clone()
    }

    /// The value of `ctx`, to look at outside a run.
    pub fn value(&self) -> &Value {
        &self.0.context
    }

    /// The navigations that lead nowhere in this data, each with a warning for a query that reads it.
    pub fn warnings(&self) -> impl Iterator<Item = (MemberId, Diagnostic)> {
        self.0.plan.warnings.iter().map(|(&member, warning)| (member, warning.clone()))
    }

    /// The same data without the objects that `is_hidden` picks, wherever they are. They leave
    /// collections, a member that held one is null, and no link leads to one.
    pub fn without(
        &self,
        is_hidden: impl FnMut(&Object) -> Result<bool, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let context = rewrite(&self.0.context, &mut Remover(is_hidden))?;
        Ok(Self::with_plan(context, Arc::clone(&self.0.plan)))
    }
}

impl FollowLink for Tables {
    fn follow(&self, types: &Types, link: usize, row: &Object) -> Outcome<Value> {
        let (Some(link), Some(index)) = (self.plan.links.get(link), self.indexes.get(link)) else {
            return Ok(Value::Null);
        };
        index.get_or_init(|| Index::new(types, link, &self.context)).related(link, row)
    }
}

impl fmt::Debug for LinkedContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LinkedContext")
            .field("links", &self.0.indexes.len())
            .finish_non_exhaustive()
    }
}

/// What each class has at some of its slots.
type BySlot<T> = FxHashMap<Type, Vec<(usize, T)>>;

struct Linker<'a>(&'a Plan);

impl Editor for Linker<'_> {
    fn edit(&mut self, object: &Object) -> Result<Edit<'_>, Diagnostic> {
        Ok(Edit::Keep(self.0.placed.get(&object.ty()).map_or(&[], Vec::as_slice)))
    }
}

struct Remover<F>(F);

impl<F: FnMut(&Object) -> Result<bool, Diagnostic>> Editor for Remover<F> {
    fn edit(&mut self, object: &Object) -> Result<Edit<'_>, Diagnostic> {
        Ok(if self.0(object)? { Edit::Remove } else { Edit::Keep(&[]) })
    }
}
