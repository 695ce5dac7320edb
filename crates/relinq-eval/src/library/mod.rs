//! The behaviour of the scalar core library: strings, numbers, dates, `Math`, `Convert` and `Guid`.
//!
//! Results and exceptions are .NET's, under the invariant culture and in UTC.

mod arguments;
mod convert;
mod decimal;
mod enums;
mod guid;
mod math;
mod nullable;
mod number;
mod scalar;
mod text;
mod time;

pub(crate) use scalar::{compare_to, iso_text, scalar_hash, scalar_text};

use crate::native::Natives;

pub(crate) fn register(natives: &mut Natives) {
    convert::register(natives);
    decimal::register(natives);
    enums::register(natives);
    guid::register(natives);
    math::register(natives);
    nullable::register(natives);
    number::register(natives);
    scalar::register(natives);
    text::register(natives);
    time::register(natives);
}
