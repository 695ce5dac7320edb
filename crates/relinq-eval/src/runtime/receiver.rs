//! The errors for an operand that must not be null, which say what was null and what to do about it.

use relinq_base::{Diagnostic, Name};
use relinq_types::{MemberId, MemberRef};

use super::{ResultStyle, Run};
use crate::fault::{Exception, Fault, Origin, SourceSpan};
use crate::value::Value;

/// Where an operand comes from.
pub(crate) enum Provenance {
    /// A field, a property, or the result of a method.
    Member(MemberId),
    /// A parameter, or a member of an anonymous type.
    Name(Name),
    Other,
}

/// An operand whose members or elements a node reads.
pub(crate) struct Receiver {
    pub(crate) provenance: Provenance,
    /// The node that reads them.
    pub(crate) place: SourceSpan,
}

impl Receiver {
    /// The error for a `value` that lacks what the node reads: null, or a host's mistake.
    #[cold]
    pub(crate) fn unusable(&self, run: &Run<'_>, value: &Value) -> Fault {
        if value.is_null() {
            self.null(run, Exception::NullReference)
        } else {
            Fault::from(Exception::InvalidCast).at(self.place, run.types().model())
        }
    }

    #[cold]
    pub(crate) fn null(&self, run: &Run<'_>, exception: Exception) -> Fault {
        let mut fault = exception.because(format_args!("{} is null", self.describe(run)));
        if self.place.origin == Origin::Query {
            let help = match exception {
                Exception::InvalidOperation => {
                    "write `??` and a default after it, or test it for null first"
                }
                _ => "write `?.` after it to get null instead, or test it for null first",
            };
            fault = Diagnostic::from(fault).with_help(help).into();
        }
        fault.at(self.place, run.types().model())
    }

    fn describe(&self, run: &Run<'_>) -> String {
        let (types, model) = (run.types(), run.types().model());
        match self.provenance {
            Provenance::Member(id) if model[id].name == "get_Item" => "the element".into(),
            Provenance::Member(id) if !model[id].is_value() => {
                format!("the result of `{}`", model[id].name)
            }
            Provenance::Member(id) if run.options().style == ResultStyle::Client => {
                format!("`{}`", model.client_name(id))
            }
            Provenance::Member(id) => {
                let member = MemberRef::new(id, model[model[id].owner].instance_type);
                format!("`{}`", types.brief_member(&member))
            }
            // The binder's own variables are not in the query's text.
            Provenance::Name(ref name) if !name.starts_with('$') => format!("`{name}`"),
            _ => "the value".into(),
        }
    }
}
