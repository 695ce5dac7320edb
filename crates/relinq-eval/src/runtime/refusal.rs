//! The errors for members of the model that cannot be run.

use relinq_base::{Diagnostic, Location};
use relinq_types::{MemberRef, Obstacle, Types};

use super::Run;
use crate::codes;
use crate::fault::Fault;
use crate::value::Value;

#[cold]
pub(super) fn refusal(types: &Types, member: &MemberRef, obstacle: Obstacle) -> Fault {
    const LONGEST_QUOTE: usize = 40;
    let reason = match obstacle {
        Obstacle::Statements => "its statements are nested too deeply",
        Obstacle::Syntax(file, rest) => {
            let source = &types.model()[file];
            let Location { file, line, column, .. } =
                Location::new(&source.name, &source.text, rest);
            let rest = source.text.get(rest.range()).unwrap_or_default();
            let quote: String =
                rest.chars().take_while(|c| !c.is_control()).take(LONGEST_QUOTE).collect();
            let more = if quote.len() < rest.len() { "…" } else { "" };
            &format!(
                "its body has syntax that is not supported, at {file}:{line}:{column}: `{quote}{more}`"
            )
        }
        Obstacle::Async => "it is `async`",
        Obstacle::Constructor => {
            "a constructor must do nothing but assign supported expressions to members, and pass its arguments on to `base(…)` or `this(…)`"
        }
        Obstacle::StaticConstructor => {
            "a static constructor may set it, and that does more than assign to members"
        }
        Obstacle::Enumerator => "it must be of the form `=> items.GetEnumerator()`",
        _ => "it has no body",
    };
    not_runnable(types, member, reason)
}

#[cold]
pub(crate) fn unknown_state(types: &Types, member: &MemberRef) -> Fault {
    let message = format!(
        "`{}` is not known in an object from data: the constructor or initialiser that sets it could not be run",
        types.brief_member(member)
    );
    let help = match types.model()[member.id].json_key() {
        Some(key) => format!("give the key `{key}` in the data"),
        None => "give it a public property, so that the data can give its value".into(),
    };
    Diagnostic::new(codes::NOT_RUNNABLE, message).with_help(help).into()
}

pub(crate) fn not_runnable(types: &Types, member: &MemberRef, reason: &str) -> Fault {
    Diagnostic::new(
        codes::NOT_RUNNABLE,
        format!("`{}` cannot be run: {reason}", types.brief_member(member)),
    )
    .into()
}

/// The fault for a collection class of the model that lacks a member of its interfaces.
pub(crate) fn not_enumerable(run: &Run<'_>, value: &Value) -> Fault {
    Diagnostic::new(
        codes::NOT_RUNNABLE,
        format!("the elements of a value of type `{}` cannot be read", run.type_name(value)),
    )
    .into()
}
