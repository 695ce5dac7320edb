//! What ends a run: a .NET exception, or a limit.

use relinq_base::Diagnostic;

use crate::codes;

/// A value, or what ended the run.
pub(crate) type Outcome<T> = Result<T, Fault>;

macro_rules! exceptions {
    ($($variant:ident $message:literal,)*) => {
        /// The .NET exceptions that a query can raise. `?` turns one into a [`Fault`] with a stock message.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Exception {
            $($variant,)*
        }

        impl Exception {
            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!(stringify!($variant), "Exception"),)*
                }
            }

            fn stock_message(self) -> &'static str {
                match self {
                    $(Self::$variant => $message,)*
                }
            }
        }
    };
}

exceptions! {
    Argument "an argument is not valid",
    ArgumentNull "an argument is null",
    ArgumentOutOfRange "an argument is out of range",
    Arithmetic "the operation has no result",
    DivideByZero "division by zero",
    Format "the text is not in the right format",
    IndexOutOfRange "the index is out of range",
    InvalidCast "the value is not of the type wanted",
    InvalidOperation "the operation is not valid here",
    KeyNotFound "the key is not in the dictionary",
    NullReference "the value is null",
    Overflow "the result is outside the range of its type",
    RuntimeBinder "the operation is not defined on these values",
}

impl Exception {
    /// This exception with a message of its own: lower case, no full stop.
    #[cold]
    pub(crate) fn because(self, message: impl std::fmt::Display) -> Fault {
        let name = self.name();
        Diagnostic::new(codes::EXCEPTION, format!("{name}: {message}")).with_exception(name).into()
    }
}

/// A [`Diagnostic`] on its way out of a run. The nodes that it passes tell it where it arose.
#[derive(Debug)]
pub(crate) struct Fault(Box<Unwinding>);

#[derive(Debug)]
struct Unwinding {
    diagnostic: Diagnostic,
    is_placed_in_model: bool,
}

impl From<Exception> for Fault {
    #[cold]
    fn from(exception: Exception) -> Self {
        exception.because(exception.stock_message())
    }
}

impl From<Diagnostic> for Fault {
    #[cold]
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new(Unwinding { diagnostic, is_placed_in_model: false }))
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        fault.0.diagnostic
    }
}
