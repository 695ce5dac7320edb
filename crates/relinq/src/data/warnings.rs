//! The warnings for a query that uses what its data does not have.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;
use std::sync::Arc;

use relinq_base::Diagnostic;
use relinq_read::codes;
use relinq_types::MemberId;

use super::reads::Target;
use crate::{Data, Query};

impl Query {
    /// The warnings for running it on `data`: one for each member that it reads and that no row gave.
    ///
    /// ```
    /// let model = relinq::Model::from_csharp("public class AContext { public int Size, Count; }")?;
    /// let data = model.read_json(r#"{"size": 4}"#)?;
    /// assert!(model.compile("ctx.Size")?.warnings_on(&data).is_empty());
    /// assert_eq!(model.compile("ctx.Count")?.warnings_on(&data)[0].code().name(), "missing-data");
    /// # Ok::<(), relinq::Error>(())
    /// ```
    pub fn warnings_on(&self, data: &Data) -> Vec<Diagnostic> {
        let is_own = Arc::ptr_eq(&self.model.declarations, &data.model.declarations);
        if is_own { self.warnings_about(&data.findings.missing) } else { Vec::new() }
    }

    /// The warnings for those of the `missing` members that it reads or shows.
    pub(super) fn warnings_about(
        &self,
        missing: &HashMap<MemberId, Diagnostic, impl BuildHasher>,
    ) -> Vec<Diagnostic> {
        if missing.is_empty() {
            return Vec::new();
        }
        let model = self.types.model();
        let (mut warnings, mut reported) = (Vec::new(), HashSet::new());
        for read in self.reads() {
            let member = match read.member {
                Target::Member(member) => Some(member),
                Target::Named(name) => {
                    missing.keys().copied().filter(|&id| model[id].name == name).min()
                }
            };
            if let Some(member) = member
                && let Some(warning) = missing.get(&member)
                && reported.insert(member)
            {
                warnings.push(self.locate(warning.clone().at(read.span)).first().clone());
            }
        }
        // A null in the result says for itself that there was no value. A zero does not.
        let names: Vec<_> = (self.shown_members().into_iter())
            .filter(|id| missing.contains_key(id) && !self.types.admits_null(model[*id].ty))
            .filter(|&id| reported.insert(id))
            .map(|id| format!("`{}.{}`", model[model[id].owner].name, model[id].name))
            .collect();
        if !names.is_empty() {
            let message =
                format!("the result shows defaults for what no row gives: {}", names.join(", "));
            warnings.push(Diagnostic::warning(codes::MISSING_DATA, message));
        }
        warnings
    }
}
