//! What the user is told: refusals, warnings and explanations.

use relinq_base::{Code, Diagnostic, near_names};
use relinq_types::Type;

use super::Lowering;
use super::value::{Kind, Shape};
use crate::binder::Reported;
use crate::{Binding, BindingId, BindingKind, Decision, codes};

impl Lowering<'_, '_> {
    pub(super) fn error(
        &mut self,
        code: Code,
        message: impl Into<String>,
        help: Option<&str>,
    ) -> Reported {
        let diagnostic = Diagnostic::new(code, message).at(self.span);
        self.binder.report_with(diagnostic, help.map(str::to_owned))
    }

    /// Refuses JavaScript that has a meaning, but no tree.
    pub(super) fn unsupported(&mut self, what: &str, help: &str) -> Reported {
        self.error(codes::UNSUPPORTED_JAVASCRIPT, format!("a query cannot use {what}"), Some(help))
    }

    /// Refuses `found` where only `wanted` makes sense.
    pub(super) fn mismatch(&mut self, wanted: &str, found: Shape, help: Option<&str>) -> Reported {
        let message = format!("{wanted} is needed here, but this is {}", self.describe(found));
        self.error(codes::TYPE_MISMATCH, message, help)
    }

    /// Warns of a comparison of an enum or the like with a string that is the text of none of its values.
    pub(super) fn warn_never_equal(&mut self, ty: Type, text: &str) {
        let names: Vec<_> =
            self.types.enum_members(ty).map(|(member, _)| member.name.as_str()).collect();
        let help = match ty {
            Type::DATE_TIME | Type::DATE_TIME_OFFSET => {
                Some("its text has a time too: write `startsWith`".to_owned())
            }
            _ => near_names(text, names),
        };
        let message = format!("no {} is `{text}`, so they are never equal", self.binder.show(ty));
        let warning = Diagnostic::warning(codes::NEVER_EQUAL, message).at(self.span);
        self.binder.warn(help.into_iter().fold(warning, Diagnostic::with_help));
    }

    /// Tells `explain` which .NET method each call became. No overload loses here: the shapes decide.
    pub(super) fn explain_calls(&mut self) {
        let Some(decisions) = &mut self.binder.decisions else { return };
        for (index, Binding { kind, ty, span }) in self.binder.bindings.iter().enumerate() {
            if let BindingKind::Member { member, .. } = kind
                && !self.binder.model[member.id].is_value()
            {
                let (chosen, result) = (
                    self.types.brief_member(member).to_string(),
                    self.types.brief(*ty).to_string(),
                );
                let decision = Decision {
                    span: *span,
                    chosen,
                    result,
                    type_arguments: Vec::new(),
                    arguments: Vec::new(),
                    rejected: Vec::new(),
                };
                decisions.push((BindingId::at(index), decision));
            }
        }
    }

    /// What a JavaScript programmer would call a value of this shape.
    pub(super) fn describe(&self, shape: Shape) -> String {
        let what = match shape.kind {
            Kind::Nothing => "always null",
            Kind::Bool => "a boolean",
            Kind::Integer(_) | Kind::Decimal | Kind::Float | Kind::Double(_) => "a number",
            Kind::String | Kind::Scalar => "a string",
            Kind::Date => "a `Date`",
            Kind::Array(_) | Kind::Tuple(_) => "an array",
            Kind::Group { .. } => "a group",
            Kind::Set(_) => "a `Set`",
            Kind::Map(_) => "a `Map`",
            Kind::Object(_) | Kind::Record(_) => "an object",
            Kind::Instance => return format!("an object of type {}", self.binder.show(shape.ty)),
            Kind::Union(_) | Kind::Any => "a value of mixed types",
            Kind::Function(_) => "a function",
            Kind::Regex(_) => "a regular expression",
        };
        what.to_owned()
    }
}
