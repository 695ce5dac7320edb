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

mod argument;
mod site;

use std::borrow::Cow;

use relinq_tree::LinqOperator;
use relinq_types::{DefKind, MemberId, MemberKind, MemberRef, Types};
use rustc_hash::FxHashMap;

pub(crate) use argument::{Argument, NativeFn};
pub(crate) use site::{Role, Site};

use crate::fault::{Outcome, SourceSpan};
use crate::runtime::{Cursor, Operands, Run};
use crate::value::Value;

/// How many code units of a string a member can read or write in one step.
pub(crate) const UNITS_PER_STEP: usize = 4;

/// One call of a native member.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub(crate) run: &'a Run<'a>,
    pub(crate) site: &'a Site,
    /// The receiver, if there is one, and then the arguments.
    pub(crate) arguments: &'a [&'a Value],
    pub(crate) place: SourceSpan,
}

/// A member that takes sequences or functions, and gives its result at once.
pub(crate) type Immediate = fn(&Operands<'_>) -> Outcome<Value>;

type Body = dyn Fn(&Call<'_>) -> Outcome<Value> + Send + Sync;

/// The behaviour of a member.
pub(crate) struct Native {
    body: Box<Body>,
    /// Whether its work grows with the strings that it is given and returns.
    reads_strings: bool,
}

impl Native {
    #[inline]
    pub(crate) fn call(&self, call: &Call<'_>) -> Outcome<Value> {
        if !self.reads_strings {
            return (self.body)(call);
        }
        let work = |value: &Value| {
            if let Value::String(text) = value { text.len() / UNITS_PER_STEP } else { 0 }
        };
        call.run.spend(call.arguments.iter().copied().map(work).sum())?;
        let result = (self.body)(call)?;
        call.run.spend(work(&result))?;
        Ok(result)
    }
}

/// Native members by their signatures.
pub(crate) struct Natives {
    members: FxHashMap<Cow<'static, str>, Native>,
    /// Starts reading the lazy sequence that a call of a LINQ operator has returned.
    pub(super) open: Open,
}

type Open = for<'a> fn(Operands<'a>) -> Outcome<Cursor<'a>>;

impl Natives {
    pub(crate) fn new(open: Open) -> Self {
        Self { members: FxHashMap::default(), open }
    }

    #[cfg(test)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &Native)> {
        self.members.iter().map(|(signature, native)| (&**signature, native))
    }

    /// The behaviour of a member of the core library, or of one that C# declares for a model.
    pub(crate) fn find(&self, types: &Types, id: MemberId) -> Option<&Native> {
        let declared = &types.model()[id];
        let owner = &types.model()[declared.owner];
        let find = |key: &str| self.members.get(key);
        if owner.kind == DefKind::Delegate {
            return find(&format!("delegate.{}", declared.name));
        }
        if !owner.is_core {
            return find(&format!("record.{}", declared.name));
        }
        let member = MemberRef::new(id, owner.instance_type);
        if let Some(operator) = LinqOperator::of(types, &member) {
            return find(&format!("linq.{}", operator.name()));
        }
        let signature = types.display_member(&member).to_string();
        let signature = match (&declared.kind, declared.name.as_str()) {
            (MemberKind::Constructor, _) => {
                signature.replacen("new", &format!("new {}", types.display(declared.ty)), 1)
            }
            (_, "op_Implicit" | "op_Explicit") => {
                format!("{signature} -> {}", types.display(declared.ty))
            }
            _ => signature,
        };
        find(&signature).or_else(|| match declared.kind {
            MemberKind::Constructor => find(&format!("new {}", types.display(declared.ty))),
            _ => find(&format!("{}.{}", types.display(owner.instance_type), declared.name)),
        })
    }

    /// Registers a member. Steps are spent for the length of its string arguments and result.
    ///
    /// A `signature` without brackets, such as `Enumerable.Sum`, stands for each overload that has no
    /// function of its own.
    pub(crate) fn add<P>(
        &mut self,
        signature: impl Into<Cow<'static, str>>,
        function: impl NativeFn<P>,
    ) {
        self.insert(signature.into(), Box::new(move |call| function.apply(call)), true);
    }

    /// Registers a member that takes no longer on long strings, such as `string.Length`.
    pub(crate) fn add_constant_time<P>(
        &mut self,
        signature: impl Into<Cow<'static, str>>,
        function: impl NativeFn<P>,
    ) {
        self.insert(signature.into(), Box::new(move |call| function.apply(call)), false);
    }

    /// Registers a member that takes sequences or functions, and spends its own steps.
    pub(crate) fn add_operator(&mut self, signature: String, run: Immediate) {
        self.add_constant_time(signature, move |call: &Call| run(&Operands::of_call(call)?));
    }

    fn insert(&mut self, signature: Cow<'static, str>, body: Box<Body>, reads_strings: bool) {
        debug_assert!(!self.members.contains_key(&signature), "`{signature}` is registered twice");
        self.members.insert(signature, Native { body, reads_strings });
    }
}
