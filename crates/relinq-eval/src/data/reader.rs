//! Reading data against the types of a model.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;
use relinq_base::{Diagnostic, Limits};
use relinq_read::{DataFile, Progress, codes, send_json, send_value};
use relinq_tree::LateBinder;
use relinq_types::{MemberId, Type, Types};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::builder::{Builder, Stacks};
use super::missing::{missing_members, unresolved_references};
use super::plan::{Compound, Demand, Plans};
use super::stream::{Reporter, RowStream};
use crate::value::Value;

/// Makes values of known types from JSON and from Rust values.
///
/// It remembers how each type is read, so keep one for a batch of rows. A value whose type belongs
/// to the model can be used by every query of that model.
pub struct DataReader {
    pub(super) plans: Plans,
    pub(super) binder: Arc<dyn LateBinder>,
    pub(super) limits: Limits,
    pub(super) stacks: Stacks,
}

/// The value of `ctx`, and what its data leaves in doubt.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The value of `ctx`.
    pub context: Value,
    /// The warnings about the files, which hold for every query.
    pub warnings: Vec<Diagnostic>,
    /// The members that no row gave, each with the warning for a query that reads it.
    pub missing: FxHashMap<MemberId, Diagnostic>,
    /// The members of `ctx` that are read only when a run enumerates them.
    pub streams: Vec<Arc<RowStream>>,
}

impl DataReader {
    /// A reader for the types of `types`. `binder` binds the initialisers that stand in for missing keys.
    pub fn new(types: Arc<Types>, binder: Arc<dyn LateBinder>, limits: &Limits) -> Self {
        Self {
            plans: Plans::new(types, Arc::default()),
            binder,
            limits: *limits,
            stacks: Stacks::default(),
        }
    }

    /// The value of `ctx` with the members that `files` give it. With no files, and a model without
    /// a context, it is null.
    pub fn context(
        &mut self,
        files: &[DataFile],
        progress: impl FnMut(Progress<'_>),
    ) -> Result<Value, Diagnostic> {
        Ok(self.load(files, progress)?.context)
    }

    /// As [`context`](Self::context), with what the data leaves in doubt.
    pub fn load(
        &mut self,
        files: &[DataFile],
        mut progress: impl FnMut(Progress<'_>),
    ) -> Result<Loaded, Diagnostic> {
        self.load_files(files, Demand::default(), &mut progress, None)
    }

    /// As [`load`](Self::load), but only what one query [demands](Demand).
    pub fn load_part(
        mut self,
        files: &[DataFile],
        demand: Demand,
        progress: impl FnMut(Progress<'_>) + Send + 'static,
    ) -> Result<Loaded, Diagnostic> {
        let reporter: Reporter = Arc::new(Mutex::new(progress));
        self.load_files(files, demand, &mut |it| (reporter.lock())(it), Some(&reporter))
    }

    /// A reader with the same settings that has read nothing.
    pub(super) fn fresh(&self) -> Self {
        let plans = Plans::new(Arc::clone(&self.plans.types), Arc::clone(&self.plans.demand));
        Self {
            plans,
            binder: Arc::clone(&self.binder),
            limits: self.limits,
            stacks: Stacks::default(),
        }
    }

    fn load_files(
        &mut self,
        files: &[DataFile],
        demand: Demand,
        progress: &mut dyn FnMut(Progress<'_>),
        reporter: Option<&Reporter>,
    ) -> Result<Loaded, Diagnostic> {
        self.plans.demand = Arc::new(demand);
        if files.is_empty() && self.plans.types.model().context().is_none() {
            return Ok(Loaded::default());
        }
        let mut loaded = self
            .load_with(|builder, loaded| builder.take_files(files, progress, reporter, loaded))?;
        if self.plans.types.model().is_inferred() {
            loaded.warnings.extend(files.iter().flat_map(DataFile::type_warnings));
            loaded.warnings.extend(unresolved_references(&self.plans));
        }
        Ok(loaded)
    }

    /// As [`load`](Self::load), for a Rust value whose fields or keys are the members of `ctx`.
    pub fn load_value<T: Serialize + ?Sized>(&mut self, context: &T) -> Result<Loaded, Diagnostic> {
        let limits = self.limits;
        self.load_with(|builder, _| send_value(context, builder, &limits))
    }

    fn load_with(
        &mut self,
        send: impl FnOnce(&mut Builder<'_>, &mut Loaded) -> Result<(), Diagnostic>,
    ) -> Result<Loaded, Diagnostic> {
        let ty = self.plans.types.model().context().ok_or_else(|| {
            Diagnostic::new(codes::DATA_MISMATCH, "the model has no context class to take the data")
                .with_help(
                    "declare a class whose name ends in `Context`, or name one with `--context`",
                )
        })?;
        // The plans record which keys have come, and those of earlier data must not count.
        if !self.plans.classes.is_empty() {
            *self = self.fresh();
        }
        let mut builder = Builder::new(self, ty).checking_tables();
        let mut loaded = Loaded::default();
        send(&mut builder, &mut loaded)?;
        Ok(Loaded { context: builder.finish(), missing: missing_members(&self.plans), ..loaded })
    }

    /// The value of type `ty` that the JSON `text` spells. Messages call the text `name`.
    pub fn json(&mut self, name: &str, text: &str, ty: Type) -> Result<Value, Diagnostic> {
        let limits = self.limits;
        let mut builder = Builder::new(self, ty);
        send_json(name, text, &mut builder, &limits)?;
        Ok(builder.finish())
    }

    /// The value of type `ty` that the JSON of `value` would spell. No JSON is written.
    pub fn serialized<T: Serialize + ?Sized>(
        &mut self,
        value: &T,
        ty: Type,
    ) -> Result<Value, Diagnostic> {
        let limits = self.limits;
        let mut builder = Builder::new(self, ty);
        send_value(value, &mut builder, &limits)?;
        Ok(builder.finish())
    }

    /// Whether `ty` is a class that only this reader's types know. Arrays are left aside, since the
    /// rows of a rectangular one have a type only while they are read.
    #[inline]
    pub(super) fn is_beyond_model(&self, ty: Type) -> bool {
        let types = &self.plans.types;
        !types.is_of_model(ty) && types.as_array(ty).is_none()
    }

    #[cold]
    pub(super) fn prepare(&mut self, index: usize, ty: Type) {
        let compound = self.plans.prepare(ty);
        self.plans.compounds[index] = compound;
        if let Compound::Class(class) = compound {
            self.run_initializers(class);
            self.plan_construction(class);
        }
    }
}

impl fmt::Debug for DataReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DataReader").finish_non_exhaustive()
    }
}
