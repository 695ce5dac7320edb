//! How a typed Rust function takes its arguments from a call and gives its result.

use super::Call;
use crate::fault::{Exception, Fault, Outcome};
use crate::runtime::Run;
use crate::value::{Packed, Scalar, Str, Value};

/// What a native function can take.
///
/// - A scalar: `i32`, `f64`, `Char`, `Decimal`, `DateTime` and so on. `i32` also reads a core enum.
/// - `&Str`, and `&[Value]` for an array. Null is an `ArgumentNullException`.
/// - `Option` of those, where null is allowed, or where a shorter overload lacks the argument.
/// - `&Value`, for anything.
/// - `&Run` or `&Call`, which use up no argument.
pub(crate) trait Argument {
    /// The same type, borrowed from the call.
    type Of<'a>;

    /// Takes the argument at `*position`, and moves on.
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self::Of<'a>>;
}

#[inline]
fn next<'a>(call: &Call<'a>, position: &mut usize) -> &'a Value {
    *position += 1;
    call.arguments.get(*position - 1).copied().unwrap_or(&Value::Null)
}

/// The fault for the argument before `position`.
#[cold]
fn refuse(call: &Call<'_>, position: usize) -> Fault {
    if call.arguments.get(position - 1).is_some_and(|value| !value.is_null()) {
        return Exception::InvalidCast.into();
    }
    call.null_argument(position - 1)
}

impl Call<'_> {
    /// The fault for a null at `position` among the arguments.
    #[cold]
    pub(crate) fn null_argument(&self, position: usize) -> Fault {
        let parameters = &self.run.types().model()[self.site.member.id].parameters;
        let index = (position + parameters.len()).checked_sub(self.arguments.len());
        match index.and_then(|index| parameters.get(index)) {
            Some(parameter) => Exception::ArgumentNull
                .because(format_args!("the argument `{}` is null", parameter.name)),
            None => Exception::ArgumentNull.into(),
        }
    }
}

impl<T: Scalar> Argument for T {
    type Of<'a> = T;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<T> {
        let value = next(call, position);
        let of_enum = || {
            if let Value::Enum(_, Packed(number)) = *value {
                Value::Int(number as i32).get()
            } else {
                None
            }
        };
        value.get().or_else(of_enum).ok_or_else(|| refuse(call, *position))
    }
}

macro_rules! borrowed_arguments {
    ($($ty:ty: $pattern:pat => $read:expr;)*) => {$(
        impl Argument for &$ty {
            type Of<'a> = &'a $ty;

            #[inline]
            fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<&'a $ty> {
                if let $pattern = next(call, position) { Ok($read) } else { Err(refuse(call, *position)) }
            }
        }
    )*};
}

borrowed_arguments! {
    Str: Value::String(text) => text;
    [Value]: Value::List(list) => list.items();
}

impl Argument for &Value {
    type Of<'a> = &'a Value;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<&'a Value> {
        Ok(next(call, position))
    }
}

impl<T: Argument> Argument for Option<T> {
    type Of<'a> = Option<T::Of<'a>>;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self::Of<'a>> {
        if call.arguments.get(*position).is_none_or(|value| value.is_null()) {
            *position += 1;
            return Ok(None);
        }
        T::take(call, position).map(Some)
    }
}

impl Argument for &Run<'_> {
    type Of<'a> = &'a Run<'a>;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, _: &mut usize) -> Outcome<&'a Run<'a>> {
        Ok(call.run)
    }
}

impl Argument for &Call<'_> {
    type Of<'a> = &'a Call<'a>;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, _: &mut usize) -> Outcome<&'a Call<'a>> {
        Ok(call)
    }
}

/// What a native function can return: anything that is `Into<Value>`, or a `Result` of that.
pub(crate) trait Returned {
    fn into_outcome(self) -> Outcome<Value>;
}

impl<T: Into<Value>> Returned for T {
    #[inline]
    fn into_outcome(self) -> Outcome<Value> {
        Ok(self.into())
    }
}

impl<T: Into<Value>, E: Into<Fault>> Returned for Result<T, E> {
    #[inline]
    fn into_outcome(self) -> Outcome<Value> {
        self.map(Into::into).map_err(Into::into)
    }
}

/// A Rust function of [`Argument`]s. `P` is its signature, which keeps the implementations apart.
pub(crate) trait NativeFn<P>: Send + Sync + 'static {
    fn apply(&self, call: &Call<'_>) -> Outcome<Value>;
}

macro_rules! functions {
    ($($parameter:ident)*) => {
        // The first `Fn` lets the parameters' types be inferred; the second lets them borrow.
        impl<Z, R: Returned, $($parameter: Argument),*> NativeFn<fn($($parameter),*) -> R> for Z
        where
            Z: Fn($($parameter),*) -> R + for<'a> Fn($($parameter::Of<'a>),*) -> R + Send + Sync + 'static,
        {
            #[inline]
            fn apply(&self, _call: &Call<'_>) -> Outcome<Value> {
                let _position = &mut 0;
                let function: &dyn for<'a> Fn($($parameter::Of<'a>),*) -> R = self;
                function($($parameter::take(_call, _position)?),*).into_outcome()
            }
        }

        functions!(@fewer $($parameter)*);
    };
    (@fewer) => {};
    (@fewer $first:ident $($rest:ident)*) => { functions!($($rest)*); };
}

functions!(A B C D E F G H I);
