//! What a builder says of data that does not fit, and where it is.

use std::fmt::Write;

use relinq_base::{Diagnostic, ErrorKind, near_names};
use relinq_types::{Member, MemberId, Type};

use super::{Builder, Frame};
use crate::codes;
use crate::data::forms::Target;
use crate::data::scalar;
use crate::data::sink::{Token, WITHOUT_REFERENCES};
use crate::value::Value;

impl Builder<'_> {
    /// The value being read, as `` `Orders[3].Placed` ``.
    pub(super) fn place(&self) -> String {
        let mut path = String::new();
        for frame in &self.stacks.frames {
            let _ = match frame {
                Frame::Sequence { items, .. } => write!(path, "[{}]", items.len()),
                Frame::Object { class, field: Some(field), .. } => {
                    write!(path, ".{}", self.reader.forms.classes[*class].fields[*field].key)
                }
                Frame::Object { .. } | Frame::Collection { .. } => Ok(()),
                Frame::Dictionary { pairs, .. } => match pairs.last() {
                    Some((Value::String(key), _)) => {
                        write!(path, "[{:?}]", key.to_str().chars().take(60).collect::<String>())
                    }
                    Some((key, _)) => match key.as_integer(&self.reader.forms.types) {
                        Some(number) => write!(path, "[{number}]"),
                        None => write!(path, "[…]"),
                    },
                    None => Ok(()),
                },
            };
        }
        if path.is_empty() {
            "the value".into()
        } else {
            format!("`{}`", path.trim_start_matches('.'))
        }
    }

    #[cold]
    pub(super) fn misfit(&self, target: Target, found: &str, advice: Option<String>) -> Diagnostic {
        let types = &self.reader.forms.types;
        let mark = if target.admits_null && types.is_value_type(target.ty) { "?" } else { "" };
        let wanted = types.brief(target.ty);
        let message = format!("{} must be of type `{wanted}{mark}`, but is {found}", self.place());
        advice
            .into_iter()
            .fold(Diagnostic::new(codes::DATA_MISMATCH, message), Diagnostic::with_help)
    }

    #[cold]
    pub(super) fn misfit_token(&self, target: Target, token: Token<'_>) -> Diagnostic {
        let advice = match token {
            Token::String("") if target.admits_null => {
                Some("an empty string is not null: write `null`, or leave the key out".into())
            }
            _ => scalar::advice(&self.reader.forms.types, target.ty, token),
        };
        self.misfit(target, &scalar::describe(token), advice)
    }

    #[cold]
    pub(super) fn misfit_key(&self, key: Target, token: Token<'_>) -> Diagnostic {
        self.misfit_token(key, token).with_note("it is the key that does not fit")
    }

    #[cold]
    pub(super) fn unstorable(&self, owner: Type, member: MemberId) -> Diagnostic {
        let types = &self.reader.forms.types;
        let (owner, Member { name: member, is_settable, .. }) =
            (types.brief(owner), &types.model()[member]);
        let reason = if *is_settable {
            "its setter does not just assign `value` to a private field of its own"
        } else {
            "its getter does not just return a private collection of its own"
        };
        let message = format!("the data for `{owner}.{member}` cannot be stored: {reason}");
        Diagnostic::new(codes::DATA_MISMATCH, message)
            .with_help("if other keys give the same facts, mark the member `[JsonIgnore]`")
    }

    #[cold]
    pub(super) fn not_made(&self, ty: Type, cause: &Diagnostic) -> Diagnostic {
        let (place, ty) = (self.place(), self.reader.forms.types.brief(ty));
        let code =
            if cause.kind() == ErrorKind::Limit { cause.code() } else { codes::DATA_MISMATCH };
        Diagnostic::new(code, format!("{place} cannot be made a `{ty}`: {}", cause.message()))
    }

    #[cold]
    pub(super) fn reference(&self, key: &str) -> Diagnostic {
        let verb = if key == "$ref" { "is a" } else { "has" };
        let message = format!("{} {verb} `{key}`, and references are not followed", self.place());
        Diagnostic::new(codes::DATA_MISMATCH, message).with_help(WITHOUT_REFERENCES)
    }

    #[cold]
    pub(super) fn ragged(&self, ty: Type) -> Diagnostic {
        let (place, ty) = (self.place(), self.reader.forms.types.brief(ty));
        Diagnostic::new(
            codes::DATA_MISMATCH,
            format!("{place} must be of type `{ty}`, but its rows are not all of one length"),
        )
    }

    #[cold]
    pub(super) fn beyond_model(&self, ty: Type) -> Diagnostic {
        let (place, ty) = (self.place(), self.reader.forms.types.brief(ty));
        Diagnostic::new(
            codes::DATA_MISMATCH,
            format!("{place} is a `{ty}`, which nests generic classes too deeply for data"),
        )
    }

    #[cold]
    pub(super) fn repeated_member(&self) -> Diagnostic {
        Diagnostic::new(codes::DUPLICATE_KEY, format!("{} is given twice", self.place()))
    }

    #[cold]
    pub(super) fn repeated_keys(&self, has_null: bool) -> Diagnostic {
        if has_null {
            return Diagnostic::new(
                codes::DATA_MISMATCH,
                format!("{} has a key that is null", self.place()),
            );
        }
        Diagnostic::new(codes::DUPLICATE_KEY, format!("{} has the same key twice", self.place()))
    }

    /// The fault for a file whose name is not that of a member of the object being read.
    #[cold]
    pub(in crate::data) fn unknown_member(&self, name: &str) -> Option<Diagnostic> {
        let &Frame::Object { class, .. } = self.stacks.frames.last()? else { return None };
        let class = &self.reader.forms.classes[class];
        let keys = || class.fields.iter().map(|field| field.key.as_str());
        let context = self.reader.forms.types.brief(class.ty);
        let listed = || {
            format!(
                "its members that take data are: {}",
                keys().take(12).collect::<Vec<_>>().join(", ")
            )
        };
        let message = format!("`{context}` has no member `{name}` to take this file");
        let fault = Diagnostic::new(codes::DATA_MISMATCH, message)
            .with_note(near_names(name, keys()).unwrap_or_else(listed));
        Some(fault.with_help("name the member, as in `--data NAME=FILE`"))
    }
}
