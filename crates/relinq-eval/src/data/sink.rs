//! The events in which data passes from its source to whatever takes it.

use relinq_base::Diagnostic;

use super::number::Number;

/// The key that names the class of an object.
pub(super) const TYPE_KEY: &str = "$type";

/// A value without parts.
#[derive(Clone, Copy, Debug)]
pub(super) enum Token<'a> {
    Null,
    Bool(bool),
    Number(Number<'a>),
    String(&'a str),
    /// A string with an unpaired surrogate.
    Units(&'a [u16]),
}

/// Whether an event was taken. The source adds the place to a fault.
pub(super) type Taken<T = ()> = Result<T, Diagnostic>;

/// Takes the events of well-formed values.
pub(super) trait Sink {
    fn token(&mut self, token: Token<'_>) -> Taken;

    fn begin_array(&mut self) -> Taken;

    /// Says whether [`TYPE_KEY`] must come first, if the object has it. It may then come again.
    fn begin_object(&mut self) -> Taken<bool>;

    /// Says whether the value is wanted. If it is not, the source leaves it out.
    fn key(&mut self, key: &str) -> Taken<bool>;

    /// Ends the innermost array or object.
    fn end(&mut self) -> Taken;
}

/// Takes anything, and keeps nothing.
pub(super) struct Ignore;

impl Sink for Ignore {
    fn token(&mut self, _: Token<'_>) -> Taken {
        Ok(())
    }

    fn begin_array(&mut self) -> Taken {
        Ok(())
    }

    fn begin_object(&mut self) -> Taken<bool> {
        Ok(false)
    }

    fn key(&mut self, _: &str) -> Taken<bool> {
        Ok(true)
    }

    fn end(&mut self) -> Taken {
        Ok(())
    }
}
