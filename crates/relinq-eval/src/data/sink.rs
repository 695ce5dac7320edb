//! The events in which data passes from its source to whatever takes it.

use relinq_base::Diagnostic;

use super::json::Stretch;
use super::number::Number;

/// The key that names the class of an object.
pub(super) const TYPE_KEY: &str = "$type";

/// The cure for data that has `$ref` or `$values`.
pub(super) const WITHOUT_REFERENCES: &str = "write the data without `ReferenceHandler.Preserve`";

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
    type Share: Share;

    fn token(&mut self, token: Token<'_>) -> Taken;

    fn begin_array(&mut self) -> Taken;

    /// Says whether a key that names the object's type must come first. It may then come again.
    fn begin_object(&mut self) -> Taken<bool>;

    /// Whether `key` names the type of the object that has just begun.
    fn names_type(&self, key: &str) -> bool {
        key == TYPE_KEY
    }

    /// Says whether the value is wanted. If it is not, the source leaves it out.
    fn key(&mut self, key: &str) -> Taken<bool>;

    /// A shortcut for [`key`](Self::key). If the JSON `text` begins with the key that is expected,
    /// and its value is wanted, takes the key and gives its length with its quotes.
    fn expected_key(&mut self, _text: &[u8]) -> Option<usize> {
        None
    }

    /// Ends the innermost array or object.
    fn end(&mut self) -> Taken;

    /// Between two elements of an array: what can take later ones on another thread.
    fn share(&self) -> Option<Self::Share> {
        None
    }

    /// Takes the elements that a share has read as the next of the array. It refuses unless that
    /// comes to the same as taking their events.
    fn absorb(&mut self, _share: Self::Share) -> bool {
        false
    }
}

/// The part of a sink's work that another thread does.
pub(super) trait Share: Send {
    /// Gives what [`Stretch::send`] does, or nothing if the work must be done again.
    fn read(&mut self, stretch: Stretch<'_>) -> Option<usize>;
}

/// Takes anything, and keeps nothing.
pub(super) struct Ignore;

impl Share for Ignore {
    fn read(&mut self, stretch: Stretch<'_>) -> Option<usize> {
        stretch.send(self)
    }
}

impl Sink for Ignore {
    type Share = Self;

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
