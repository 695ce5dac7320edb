//! MongoDB's Extended JSON, which wraps a scalar in an object: `{"$date": "2024-01-05T10:30:00Z"}`.

use relinq_read::{Result, Token, unix_date};

use super::{Builder, Frame};
use crate::data::plan::Target;
use crate::value::Value;

const DATE: &str = "$date";
const KEYS: [&str; 7] =
    [DATE, "$oid", "$uuid", "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal"];

/// An object that stands where a scalar is wanted.
pub(crate) struct Wrapper {
    target: Target,
    is_date: bool,
    pub(super) value: Option<Value>,
}

impl Builder<'_> {
    pub(super) fn open_wrapper(&mut self) {
        // A date in milliseconds is wrapped twice: `{"$date": {"$numberLong": "0"}}`.
        let is_date = matches!(self.stacks.frames.last(), Some(Frame::Wrapper(it)) if it.is_date);
        self.stacks.frames.push(Frame::Wrapper(Wrapper {
            target: self.next,
            is_date,
            value: None,
        }));
    }

    pub(super) fn wrapper_key(&mut self, key: &str) -> Result<bool> {
        match self.stacks.frames.last_mut() {
            Some(Frame::Wrapper(wrapper)) if wrapper.value.is_none() && KEYS.contains(&key) => {
                wrapper.is_date |= key == DATE;
                Ok(true)
            }
            _ => Err(self.mismatch(self.next, "an object", None)),
        }
    }

    /// The date that `token` gives in milliseconds, if it stands in a `$date`.
    pub(super) fn wrapped_date(&self, token: Token<'_>) -> Option<Value> {
        let Some(Frame::Wrapper(Wrapper { is_date: true, .. })) = self.stacks.frames.last() else {
            return None;
        };
        let milliseconds = match token {
            Token::Number(number) => number.integer()?.try_into().ok()?,
            Token::String(text) => text.parse().ok()?,
            _ => return None,
        };
        self.read(self.next, Token::String(&unix_date(milliseconds)?))
    }

    pub(super) fn close_wrapper(&self, wrapper: Wrapper) -> Result<Value> {
        wrapper.value.ok_or_else(|| self.mismatch(wrapper.target, "an object", None))
    }
}
