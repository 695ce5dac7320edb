//! The errors for data that does not fit its type.

use std::fmt::Write;

use relinq_base::{Diagnostic, ErrorKind};
use relinq_read::{Token, references_refused};
use relinq_types::{Member, MemberId, Type};

use super::{Builder, Frame};
use crate::codes;
use crate::data::plan::Target;
use crate::data::scalar;
use crate::value::Value;

impl Builder<'_> {
    /// The path of the value being read, as `` `Orders[3].Placed` ``.
    pub(super) fn path(&self) -> String {
        let mut path = String::new();
        for (depth, frame) in self.stacks.frames.iter().enumerate() {
            let _ = match frame {
                Frame::Sequence { items, .. } => {
                    let before = if depth == 1 { self.stacks.rows_taken } else { 0 };
                    write!(path, "[{}]", before + items.len())
                }
                Frame::Object { class, field: Some(field), .. } => {
                    write!(path, ".{}", self.reader.plans.classes[*class].fields[*field].key)
                }
                Frame::Object { .. } | Frame::Collection { .. } | Frame::Wrapper(_) => Ok(()),
                Frame::Dictionary { pairs, .. } => match pairs.last() {
                    Some((Value::String(key), _)) => {
                        write!(path, "[{:?}]", key.to_str().chars().take(60).collect::<String>())
                    }
                    Some((key, _)) => match key.as_integer(&self.reader.plans.types) {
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
    pub(super) fn mismatch(&self, target: Target, found: &str, help: Option<String>) -> Diagnostic {
        let types = &self.reader.plans.types;
        let mark = if target.admits_null && types.is_value_type(target.ty) { "?" } else { "" };
        let wanted = types.brief(target.ty);
        let message = format!("{} must be of type `{wanted}{mark}`, but is {found}", self.path());
        help.into_iter().fold(Diagnostic::new(codes::DATA_MISMATCH, message), Diagnostic::with_help)
    }

    #[cold]
    pub(super) fn token_mismatch(&self, target: Target, token: Token<'_>) -> Diagnostic {
        let help = match token {
            Token::String("") if target.admits_null => {
                Some("an empty string is not null: write `null`, or leave the key out".into())
            }
            _ => scalar::help(&self.reader.plans.types, target.ty, token),
        };
        self.mismatch(target, &token.to_string(), help)
    }

    #[cold]
    pub(super) fn key_mismatch(&self, key: Target, token: Token<'_>) -> Diagnostic {
        self.token_mismatch(key, token).with_note("it is the key that does not fit")
    }

    #[cold]
    pub(super) fn unstorable(&self, owner: Type, member: MemberId) -> Diagnostic {
        let types = &self.reader.plans.types;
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
    pub(super) fn constructor_failed(&self, ty: Type, cause: &Diagnostic) -> Diagnostic {
        let (path, ty) = (self.path(), self.reader.plans.types.brief(ty));
        let code =
            if cause.kind() == ErrorKind::Limit { cause.code() } else { codes::DATA_MISMATCH };
        Diagnostic::new(code, format!("{path} cannot be made a `{ty}`: {}", cause.message()))
    }

    #[cold]
    pub(super) fn reference(&self, key: &str) -> Diagnostic {
        let verb = if key == "$ref" { "is a" } else { "has" };
        let message = format!("{} {verb} `{key}`, and references are not followed", self.path());
        references_refused(Diagnostic::new(codes::DATA_MISMATCH, message))
    }

    #[cold]
    pub(super) fn ragged(&self, ty: Type) -> Diagnostic {
        let (path, ty) = (self.path(), self.reader.plans.types.brief(ty));
        Diagnostic::new(
            codes::DATA_MISMATCH,
            format!("{path} must be of type `{ty}`, but its rows are not all of one length"),
        )
    }

    #[cold]
    pub(super) fn beyond_model(&self, ty: Type) -> Diagnostic {
        let (path, ty) = (self.path(), self.reader.plans.types.brief(ty));
        Diagnostic::new(
            codes::DATA_MISMATCH,
            format!("{path} is a `{ty}`, which nests generic classes too deeply for data"),
        )
    }

    #[cold]
    pub(super) fn repeated_member(&self) -> Diagnostic {
        Diagnostic::new(codes::DUPLICATE_KEY, format!("{} is given twice", self.path()))
    }

    #[cold]
    pub(super) fn repeated_keys(&self, has_null: bool) -> Diagnostic {
        if has_null {
            return Diagnostic::new(
                codes::DATA_MISMATCH,
                format!("{} has a key that is null", self.path()),
            );
        }
        Diagnostic::new(codes::DUPLICATE_KEY, format!("{} has the same key twice", self.path()))
    }
}
