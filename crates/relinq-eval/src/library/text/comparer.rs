//! `StringComparer`, which is ordinal unless it is created for a culture.

use super::collation::Collation;
use super::{Case, compare};
use crate::fault::{Exception, Outcome};
use crate::runtime::{Argument, Call, Natives, Run};
use crate::value::{Object, Str, Value};

pub(super) fn register(natives: &mut Natives) {
    for culture in ["CurrentCulture", "InvariantCulture", "Ordinal"] {
        for (suffix, case) in [("", Case::Matters), ("IgnoreCase", Case::Ignored)] {
            natives.add(format!("StringComparer.{culture}{suffix}"), move |call: &Call| {
                ordinal(call, case)
            });
        }
    }
    natives.add("StringComparer.FromComparison", ordinal);
    natives.add("StringComparer.Create", create);
    natives.add("CultureInfo.GetCultureInfo", |call: &Call, name: &Str| {
        Collation::get(call.run, name, 0)?;
        Outcome::Ok(Object::new(call.site.result, std::iter::once(name.clone().into())))
    });
    natives.add("StringComparer.Compare", |run: &Run, it: Comparer, a: &Value, b: &Value| {
        match (&it.collation, a, b) {
            (Some(collation), Value::String(a), Value::String(b)) => {
                Ok(collation.compare(run, a, b)? as i32)
            }
            _ => compare::compare(run, it.case, a, b),
        }
    });
    natives.add("StringComparer.Equals", |run: &Run, it: Comparer, a: &Value, b: &Value| {
        match (&it.collation, a, b) {
            (Some(collation), Value::String(a), Value::String(b)) => {
                Ok(collation.compare(run, a, b)?.is_eq())
            }
            _ => compare::equals(run, it.case, a, b),
        }
    });
    natives.add("StringComparer.GetHashCode", |run: &Run, it: Comparer, value: &Value| {
        match (&it.collation, value) {
            (Some(collation), Value::String(text)) => collation.hash_code(run, text),
            _ => compare::hash_code(run, it.case, value),
        }
    });
}

fn ordinal(call: &Call<'_>, case: Case) -> Object {
    Object::new(
        call.site.result,
        [i32::from(case == Case::Ignored).into(), Value::Null].into_iter(),
    )
}

/// `options` is `CompareOptions`, or whether to ignore case, which is its lowest bit.
fn create(call: &Call<'_>, culture: &Value, options: &Value) -> Outcome<Object> {
    let options = options.get::<bool>().map(i64::from).or(options.low_bits()).unwrap_or(0) as i32;
    match culture {
        Value::Object(culture) if let [Value::String(name)] = culture.slots() => {
            Collation::get(call.run, name, options)?;
            Ok(Object::new(call.site.result, [options.into(), name.clone().into()].into_iter()))
        }
        _ => Err(call.null_argument(0)),
    }
}

/// A `StringComparer`, whose slots are its `CompareOptions` and the name of its culture, if any.
struct Comparer {
    case: Case,
    collation: Option<std::rc::Rc<Collation>>,
}

impl Argument for Comparer {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        let Value::Object(object) = <&Value>::take(call, position)? else {
            return Err(Exception::InvalidCast.into());
        };
        let collation = match object.slots() {
            [Value::Int(options), Value::String(name)] => {
                Some(Collation::get(call.run, name, *options)?)
            }
            _ => None,
        };
        Ok(Self { case: Case::ignored_if(matches!(object.slots(), [Value::Int(1), _])), collation })
    }
}
