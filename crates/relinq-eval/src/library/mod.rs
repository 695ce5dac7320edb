//! The behaviour of the core library's members, by subject. LINQ has [its own module](crate::linq).
//!
//! Results and exceptions are .NET's, under the invariant culture and in UTC. The arithmetic,
//! formatting and parsing are `relinq-scalar`'s; here they get values, budgets and exceptions.

mod arguments;
mod collections;
mod convert;
mod decimal;
mod delegate;
mod enums;
mod guid;
mod math;
mod nullable;
mod number;
mod object;
mod range;
mod regex;
mod scalar;
#[cfg(test)]
mod tests;
mod text;
mod time;

use std::sync::LazyLock;

pub(crate) use collections::with_added;

use crate::linq;
use crate::runtime::Natives;

pub(crate) static NATIVES: LazyLock<Natives> = LazyLock::new(|| {
    let mut natives = Natives::new(linq::open);
    linq::register(&mut natives);
    register(&mut natives);
    natives
});

fn register(natives: &mut Natives) {
    collections::register(natives);
    convert::register(natives);
    decimal::register(natives);
    delegate::register(natives);
    enums::register(natives);
    guid::register(natives);
    math::register(natives);
    nullable::register(natives);
    number::register(natives);
    object::register(natives);
    range::register(natives);
    regex::register(natives);
    scalar::register(natives);
    text::register(natives);
    time::register(natives);
}
