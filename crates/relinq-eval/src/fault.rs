//! What ends a run: a .NET exception, or a limit.

use relinq_base::{Diagnostic, Location, Span};
use relinq_types::{FileId, Model};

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

            /// The exception of this name, or else the base of them all.
            pub(crate) fn name_or_base(name: &str) -> &'static str {
                let mut names = [$(Self::$variant.name()),*].into_iter();
                names.find(|&known| known == name).unwrap_or("Exception")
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
    CultureNotFound "there is no such culture",
    DivideByZero "division by zero",
    Format "the text is not in the right format",
    IndexOutOfRange "the index is out of range",
    InvalidCast "the value is not of the type wanted",
    InvalidOperation "the operation is not valid here",
    KeyNotFound "the key is not in the dictionary",
    NullReference "the value is null",
    Overflow "the result is outside the range of its type",
    Rank "the array has more than one dimension",
    RegexParse "the pattern is not valid",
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

/// An error that is unwinding a run. The innermost node that it passes gives it its span.
#[derive(Debug)]
pub(crate) struct Fault(Box<Unwinding>);

#[derive(Debug)]
struct Unwinding {
    diagnostic: Diagnostic,
    is_placed_in_model: bool,
}

/// Where a node is in the text of the query or of the model.
#[derive(Clone, Copy)]
pub(crate) struct SourceSpan {
    pub(crate) span: Span,
    pub(crate) origin: Origin,
}

/// The text that the spans of a tree lie in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Query,
    Model(FileId),
    Nowhere,
}

impl SourceSpan {
    pub(crate) const NOWHERE: Self = Self { span: Span::EMPTY, origin: Origin::Nowhere };

    pub(crate) fn is_nowhere(self) -> bool {
        self.origin == Origin::Nowhere
    }
}

impl Fault {
    /// Points at the innermost node of the query, and notes the innermost one of the model.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, place: SourceSpan, model: &Model) -> Self {
        if self.0.diagnostic.span().is_some() || place.span == Span::EMPTY {
            return self;
        }
        match place.origin {
            Origin::Query => self.0.diagnostic = self.0.diagnostic.at(place.span),
            Origin::Model(file) if !self.0.is_placed_in_model => {
                let Location { file, line, column, excerpt, marked, .. } =
                    Location::new(&model[file].name, &model[file].text, place.span);
                let source = excerpt
                    .get(marked)
                    .and_then(|source| source.lines().next())
                    .unwrap_or_default();
                let note = format!("it arose in the model, at {file}:{line}:{column}: `{source}`");
                self.0.diagnostic = self.0.diagnostic.with_note(note);
                self.0.is_placed_in_model = true;
            }
            _ => {}
        }
        self
    }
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
