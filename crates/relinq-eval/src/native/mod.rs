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
mod site;

use std::borrow::Cow;
use std::sync::LazyLock;

use relinq_types::{DefKind, MemberId, MemberKind, MemberRef, Types};
use rustc_hash::FxHashMap;

pub(crate) use convert::{Argument, Function};
pub(crate) use site::{Role, Site};

use crate::fault::{Outcome, Place};
use crate::run::Run;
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
    pub(crate) place: Place,
}

type Body = dyn Fn(&Call<'_>) -> Outcome<Value> + Send + Sync;

/// The behaviour of a member.
pub(crate) struct Native {
    body: Box<Body>,
    /// Whether its work grows with the strings that it is given and returns.
    reads_strings: bool,
}

static NATIVES: LazyLock<Natives> = LazyLock::new(|| {
    let mut natives = Natives::default();
    crate::library::register(&mut natives);
    crate::linq::register(&mut natives);
    crate::members::register(&mut natives);
    natives
});

impl Native {
    /// The behaviour of a member of the core library, or of one that C# declares for a model.
    pub(crate) fn of(types: &Types, id: MemberId) -> Option<&'static Self> {
        let declared = &types.model()[id];
        let owner = &types.model()[declared.owner];
        let find = |key: &str| NATIVES.0.get(key);
        if owner.kind == DefKind::Delegate {
            return find(&format!("delegate.{}", declared.name));
        }
        if !owner.is_core {
            return find(&format!("record.{}", declared.name));
        }
        let signature = types.display_member(&MemberRef::new(id, owner.instance_type)).to_string();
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use relinq_types::{Implementation, Model};

    use super::*;

    /// A model with each kind of member that C# declares by itself.
    fn types() -> Types {
        let source = "public record Pair(int A, int B); public delegate int Step(int x);";
        let model = Model::load([("model.cs".into(), source.into())], None, &Default::default());
        Types::new(model.unwrap().into())
    }

    fn native_members(types: &Types) -> impl Iterator<Item = MemberId> {
        let members = types.model().members();
        members
            .filter(|(_, member)| {
                matches!(member.implementation, Implementation::Native)
                    && member.kind != MemberKind::Adder
            })
            .map(|(id, _)| id)
    }

    #[test]
    fn every_declared_member_has_an_implementation() {
        let types = types();
        let name = |id: MemberId| {
            let owner = types.model()[types.model()[id].owner].instance_type;
            types.brief_member(&MemberRef::new(id, owner)).to_string()
        };
        let missing: Vec<_> = native_members(&types)
            .filter(|&id| Native::of(&types, id).is_none())
            .map(name)
            .collect();
        assert!(native_members(&types).count() > 1000);
        assert_eq!(missing, [""; 0]);
    }

    #[test]
    fn every_implementation_has_a_declared_member() {
        let types = types();
        let used: BTreeSet<_> = native_members(&types)
            .filter_map(|id| Native::of(&types, id))
            .map(std::ptr::from_ref)
            .collect();
        let unused =
            NATIVES.0.iter().filter(|(_, native)| !used.contains(&std::ptr::from_ref(native)));
        assert_eq!(unused.map(|(signature, _)| signature.as_ref()).collect::<Vec<_>>(), [""; 0]);
    }
}
