//! Reading data against the types of a model.

use std::fmt;
use std::sync::Arc;

use relinq_base::{Diagnostic, Limits};
use relinq_tree::LateBinder;
use relinq_types::{Type, Types};
use serde::Serialize;

use super::builder::{Builder, Stacks};
use super::plan::{Compound, Plans};
use crate::codes;
use crate::value::Value;
use relinq_read::{DataFile, Progress, Sink, send_json, send_value};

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

impl DataReader {
    /// A reader for the types of `types`. `binder` binds the initialisers that stand in for missing keys.
    pub fn new(types: Arc<Types>, binder: Arc<dyn LateBinder>, limits: &Limits) -> Self {
        Self { plans: Plans::new(types), binder, limits: *limits, stacks: Stacks::default() }
    }

    /// The value of `ctx` with the members that `files` give it. With no files, and a model without
    /// a context, it is null.
    pub fn context(
        &mut self,
        files: &[DataFile],
        mut progress: impl FnMut(Progress<'_>),
    ) -> Result<Value, Diagnostic> {
        let limits = self.limits;
        let Some(ty) = self.plans.types.model().context() else {
            let error = Diagnostic::new(
                codes::DATA_MISMATCH,
                "the model has no context class to take the data",
            )
            .with_help(
                "declare a class whose name ends in `Context`, or name one with `--context`",
            );
            return if files.is_empty() { Ok(Value::Null) } else { Err(error) };
        };
        let mut builder = Builder::new(self, ty);
        builder.begin_object()?;
        for file in files {
            if let Some(name) = file.member()
                && !builder.key(name).map_err(|error| file.locate(error))?
            {
                file.check(&limits)?;
                builder.unknown_member(name).map_or(Ok(()), |error| Err(file.locate(error)))?;
                continue;
            }
            file.send(&mut builder, &limits, &mut progress)?;
        }
        builder.end()?;
        Ok(builder.finish())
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
