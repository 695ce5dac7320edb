//! The members of the core library, as Rust functions.
//!
//! A member is registered under its declared signature, as the text of a tree prints it. It is
//! looked up once, when a call of it is compiled.
//!
//! ```text
//! natives.add("Math.Max(int, int)", |a: i32, b: i32| a.max(b));
//! natives.add("Math.Abs(int)", |x: i32| x.checked_abs().ok_or(Exception::Overflow));
//! natives.add("DateTime.UtcNow", |run: &Run| run.now());
//! natives.add("new TimeSpan(long)", TimeSpan);
//! natives.add("decimal.op_Implicit(int) -> decimal", |x: i32| Decimal::from(x));
//! ```
//!
//! The receiver, which is never null unless it is a `T?`, is the first argument.

mod convert;

use std::borrow::Cow;

use relinq_types::{Member, MemberKind, MemberRef, Type, TypeList, Types};
use rustc_hash::FxHashMap;

pub(crate) use convert::{Argument, Function, Returned};

use crate::fault::Outcome;
use crate::run::Run;
use crate::value::Value;

/// How many code units of a string a member can read or write in one step.
pub(crate) const UNITS_PER_STEP: usize = 4;

/// A use of a member in a tree, with its type arguments applied.
pub(crate) struct Site {
    pub(crate) member: MemberRef,
    pub(crate) parameters: TypeList,
    pub(crate) result: Type,
}

/// One call of a native member.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub(crate) run: &'a Run<'a>,
    pub(crate) site: &'a Site,
    /// The receiver, if there is one, and then the arguments.
    pub(crate) arguments: &'a [&'a Value],
}

type Body = dyn Fn(&Call<'_>) -> Outcome<Value> + Send + Sync;

/// The behaviour of a member.
pub(crate) struct Native {
    body: Box<Body>,
    /// Whether its work grows with the strings that it is given and returns.
    reads_strings: bool,
}

/// Native members by their signatures.
#[derive(Default)]
pub(crate) struct Natives(FxHashMap<Cow<'static, str>, Native>);

impl Natives {
    /// Registers a member. Steps are spent for the length of its string arguments and result.
    ///
    /// A `signature` without brackets, such as `Enumerable.Sum`, stands for each overload that has no
    /// function of its own.
    pub(crate) fn add<P>(
        &mut self,
        signature: impl Into<Cow<'static, str>>,
        function: impl Function<P>,
    ) {
        self.insert(signature.into(), Box::new(move |call| function.apply(call)), true);
    }

    /// Registers a member that takes no longer on long strings, such as `string.Length`.
    pub(crate) fn add_constant_time<P>(
        &mut self,
        signature: impl Into<Cow<'static, str>>,
        function: impl Function<P>,
    ) {
        self.insert(signature.into(), Box::new(move |call| function.apply(call)), false);
    }

    fn insert(&mut self, signature: Cow<'static, str>, body: Box<Body>, reads_strings: bool) {
        debug_assert!(!self.0.contains_key(&signature), "`{signature}` is registered twice");
        self.0.insert(signature, Native { body, reads_strings });
    }
}
