//! What to say of a name that means nothing.

use relinq_base::{Diagnostic, Name, Span, near_names};
use relinq_lookup::{Found, Usage, members_of};
use relinq_syntax::ast::{GenericName, Identifier};
use relinq_types::{MemberRef, Passing, Type};

use super::Receiver;
use crate::binder::{Binder, Reported};
use crate::{CompletionKind, codes};

/// JavaScript's members, and the .NET members that do their job.
const JAVASCRIPT_MEMBERS: &[(&str, &[&str])] = &[
    ("filter", &["Where"]),
    ("map", &["Select"]),
    ("flatMap", &["SelectMany"]),
    ("flat", &["SelectMany"]),
    ("length", &["Length", "Count"]),
    ("Length", &["Count"]),
    ("size", &["Count"]),
    ("includes", &["Contains"]),
    ("has", &["ContainsKey", "Contains"]),
    ("some", &["Any"]),
    ("every", &["All"]),
    ("find", &["FirstOrDefault"]),
    ("findLast", &["LastOrDefault"]),
    ("reduce", &["Aggregate"]),
    ("sort", &["OrderBy"]),
    ("toSorted", &["OrderBy"]),
    ("slice", &["Substring", "Skip"]),
    ("substr", &["Substring"]),
    ("at", &["ElementAt"]),
    ("charAt", &["ElementAt"]),
    ("toLowerCase", &["ToLower"]),
    ("toUpperCase", &["ToUpper"]),
    ("replaceAll", &["Replace"]),
    ("padStart", &["PadLeft"]),
    ("padEnd", &["PadRight"]),
    ("toFixed", &["ToString"]),
    ("getFullYear", &["Year"]),
    ("getMonth", &["Month"]),
    ("getDate", &["Day"]),
    ("getDay", &["DayOfWeek"]),
    ("ceil", &["Ceiling"]),
    ("trunc", &["Truncate"]),
];

/// JavaScript's globals, and what to write instead.
const JAVASCRIPT_NAMES: &[(&str, &str)] = &[
    ("undefined", "null"),
    ("NaN", "double.NaN"),
    ("Infinity", "double.PositiveInfinity"),
    ("Date", "DateTime"),
    ("Number", "Convert.ToDouble"),
    ("parseInt", "int.Parse"),
    ("parseFloat", "double.Parse"),
    ("isNaN", "double.IsNaN"),
];

impl Binder<'_> {
    pub(super) fn unknown_name(&mut self, name: &GenericName) -> Reported {
        let Identifier { text, span } = &name.identifier;
        self.offer_names(text);
        if !self.model.definitions_named(text).is_empty() {
            return self.report(self.types.unknown_type(name));
        }
        let locals = self.local_names();
        let owner = locals.iter().find(|&&(_, ty)| self.has_member(ty, text, Usage::Read));
        let help =
            if let Some((_, instead)) = JAVASCRIPT_NAMES.iter().find(|(habit, _)| habit == text) {
                Some(format!("write `{instead}`"))
            } else if let Some((owner, _)) = owner {
                Some(format!("did you mean `{owner}.{text}`?"))
            } else if ["not", "cast"].contains(&text.as_str()) {
                Some(format!("`{text}` is an operator of `--lang ext`"))
            } else if text == "ctx" {
                Some(
                "name the context class with `--context`: no class of the model ends in `Context`"
                    .to_owned(),
            )
            } else {
                near_names(
                    text,
                    locals
                        .iter()
                        .map(|(name, _)| name)
                        .chain(self.types.type_names())
                        .map(Name::as_str),
                )
            };
        self.report_with(
            Diagnostic::new(codes::UNKNOWN_NAME, format!("there is no `{text}` here")).at(*span),
            help,
        )
    }

    pub(super) fn unknown_member(
        &mut self,
        receiver: Receiver,
        ty: Type,
        name: &Identifier,
        usage: Usage,
    ) -> Reported {
        let Identifier { text, span } = name;
        self.offer_members(receiver, ty, text);
        if let Some(reason) = self.why_unavailable(ty, text) {
            let message = format!("`{text}` of {} cannot be used: {reason}", self.show(ty));
            return self.error(codes::UNAVAILABLE_MEMBER, *span, message);
        }
        let unread = relinq_lookup::member(self.types, ty, text, Usage::Read, self.access());
        if let (Usage::Call, Found::Value(member)) = (usage, unread) {
            let message = format!(
                "`{text}` is a value of type {}, not a method",
                self.show(self.types.result_type(&member))
            );
            return self.report(
                Diagnostic::new(codes::NOT_CALLABLE, message)
                    .at(*span)
                    .with_help("remove the brackets"),
            );
        }
        let error = Diagnostic::new(
            codes::UNKNOWN_MEMBER,
            format!("{} has no member `{text}`", self.show(ty)),
        )
        .at(*span);
        self.report_with(error, self.member_help(receiver, ty, text))
    }

    fn why_unavailable(&self, ty: Type, name: &str) -> Option<String> {
        let owners = std::iter::once(ty).chain(self.types.supertypes(ty));
        let mut omitted =
            owners.filter_map(|owner| self.types.definition(owner)).flat_map(|def| &def.omitted);
        omitted.find(|omitted| omitted.name == name).map(|omitted| omitted.reason.clone()).or_else(
            || {
                let takes_reference = |member: &MemberRef| {
                    let member = &self.model[member.id];
                    member.is_public
                        && member.name == name
                        && member.parameters.iter().any(|p| p.passing == Passing::Reference)
                };
                members_of(self.types, ty)
                    .iter()
                    .any(takes_reference)
                    .then(|| "it has a `ref` or `out` parameter".to_owned())
            },
        )
    }

    fn member_help(&self, receiver: Receiver, ty: Type, name: &str) -> Option<String> {
        let known = self.completions_of(receiver, ty);
        let mut habits = JAVASCRIPT_MEMBERS
            .iter()
            .filter(|(habit, _)| *habit == name)
            .flat_map(|(_, instead)| *instead);
        if let Some(instead) =
            habits.find_map(|instead| known.iter().find(|known| known.name == *instead))
        {
            let brackets = if instead.name == "Count" && instead.kind == CompletionKind::Method {
                "()"
            } else {
                ""
            };
            return Some(format!("write `{}{brackets}`", instead.name));
        }
        if let Some(extension) = self
            .model
            .extensions_named(name)
            .iter()
            .map(|&id| &self.model[id])
            .find(|method| method.is_public)
            && let Some(this) = extension
                .parameters
                .first()
                .filter(|_| !self.is_at_run_time && receiver.operand().is_some())
        {
            return Some(format!("`{name}` is a method of {}", self.show(this.ty)));
        }
        if name == "join" {
            return Some("write `string.Join(separator, values)`".to_owned());
        }
        if self.types.as_nullable(ty).is_some_and(|inner| self.has_member(inner, name, Usage::Read))
        {
            return Some(format!("it may be null: write `?.{name}` or `.Value.{name}`"));
        }
        let element = self
            .types
            .element_type(ty)
            .filter(|&element| self.has_member(element, name, Usage::Read));
        let of_elements = element.map(|element| {
            format!("each {} in it has one: write `.Select(x => x.{name})`", self.show(element))
        });
        of_elements.or_else(|| near_names(name, known.iter().map(|known| known.name.as_str())))
    }

    pub(crate) fn static_mismatch(&mut self, member: &MemberRef, span: Span) -> Reported {
        let (declared, owner) = (&self.model[member.id], self.types.brief(member.owner));
        let name = &declared.name;
        let error = if declared.is_static {
            Diagnostic::new(codes::STATIC_MISMATCH, format!("`{name}` is static"))
                .with_help(format!("write `{owner}.{name}`"))
        } else {
            Diagnostic::new(
                codes::STATIC_MISMATCH,
                format!("`{name}` needs a value of type `{owner}`, not the type itself"),
            )
        };
        self.report(error.at(span))
    }

    /// A method stands where a value must.
    pub(crate) fn uncalled_group(&mut self, group: usize) -> Reported {
        let Identifier { text, span } = self.groups[group].name.clone();
        let error =
            Diagnostic::new(codes::NOT_A_VALUE, format!("`{text}` is a method, not a value"));
        self.report(error.at(span).with_help(format!("call it: `{text}()`")))
    }
}
