//! Which of two values comes first.

use std::cmp::Ordering;

use relinq_scalar::number::Number;
use relinq_types::{Decimal, Uuid};

use super::Run;
use super::behaviour::{interface_method, is_core_type};
use crate::fault::{Exception, Outcome};
use crate::value::{MethodId, Value, scalar_of, unexpected};

/// `a.CompareTo(b)`: `NaN` comes before every number.
#[inline]
fn compare_reals(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| b.is_nan().cmp(&a.is_nan()))
}

impl Run<'_> {
    /// `Comparer<T>.Default.Compare(a, b)`. Null comes first.
    pub(crate) fn compare(&self, a: &Value, b: &Value) -> Outcome<Ordering> {
        use Value as V;
        self.spend_on(a)?;
        Ok(match (a, b) {
            (V::Int(a), V::Int(b)) => a.cmp(b),
            (V::String(a), V::String(b)) => a.cmp(b),
            (V::Double(a), V::Double(b)) => compare_reals(*a, *b),
            (V::Float(a), V::Float(b)) => compare_reals((*a).into(), (*b).into()),
            (V::Bool(a), V::Bool(b)) => a.cmp(b),
            (V::Decimal(..), V::Decimal(..)) => a.get::<Decimal>().cmp(&b.get()),
            (V::Guid(_), V::Guid(_)) => a.get::<Uuid>().cmp(&b.get()),
            (V::DateTime(a, _), V::DateTime(b, _))
            | (V::DateTimeOffset(a, _), V::DateTimeOffset(b, _)) => { a.0 }.cmp(&{ b.0 }),
            (V::DateOnly(a), V::DateOnly(b)) => a.cmp(b),
            (V::TimeOnly(a), V::TimeOnly(b)) => a.cmp(b),
            (V::TimeSpan(a), V::TimeSpan(b)) => a.cmp(b),
            (V::Null, _) | (_, V::Null) => b.is_null().cmp(&a.is_null()),
            _ => match (a.as_integer(self.types()), b.as_integer(self.types())) {
                (Some(first), Some(second)) if a.ty() == b.ty() => first.cmp(&second),
                _ => return self.deeper(|| self.compare_objects(a, b)),
            },
        })
    }

    fn compare_objects(&self, a: &Value, b: &Value) -> Outcome<Ordering> {
        let types = self.types();
        // An inferred column may hold numbers of several types, such as 5 and 4.5.
        if types.model().is_inferred()
            && let Some((a, b)) = a.as_number(types).zip(b.as_number(types))
        {
            return Ok(compare_numbers(a, b));
        }
        if let (Value::Object(first), Some(second)) = (a, b.ty())
            && let Some((method, other)) = self.engine().behaviour(first.ty()).comparable
            && (second == other || types.is_subtype(second, other))
        {
            return sign(&self.call_implicitly(method, &[a, b])?);
        }
        if a.address().is_some() && a.address() == b.address() {
            return Ok(Ordering::Equal);
        }
        if let (Value::Object(first), Value::Object(second)) = (a, b)
            && first.ty() == second.ty()
            && is_core_type(types, first.ty(), "ValueTuple")
        {
            let mut orders =
                first.slots().iter().zip(second.slots()).map(|(a, b)| self.compare(a, b));
            return orders
                .find(|order| !matches!(order, Ok(Ordering::Equal)))
                .unwrap_or(Ok(Ordering::Equal));
        }
        let [a, b] = [a, b].map(|value| self.type_name(value));
        Err(Exception::Argument.because(format_args!(
            "a value of type `{a}` cannot be ordered against one of type `{b}`"
        )))
    }
}

/// Exact if both are integers or decimals.
fn compare_numbers(a: Number, b: Number) -> Ordering {
    let exact = |number| match number {
        Number::Integer(integer, _) => Decimal::try_from_i128_with_scale(integer, 0).ok(),
        Number::Decimal(decimal) => Some(decimal),
        _ => None,
    };
    match exact(a).zip(exact(b)) {
        Some((a, b)) => a.cmp(&b),
        None => compare_reals(a.to_double(), b.to_double()),
    }
}

fn sign(value: &Value) -> Outcome<Ordering> {
    scalar_of::<i32>(value).map(|number| number.cmp(&0))
}

/// An `IComparer<T>`, ready to be called.
pub(crate) struct Order {
    /// The comparer with its `Compare`, unless it is the default one.
    custom: Option<(Value, MethodId)>,
}

impl Order {
    /// The default comparer, if `comparer` is null.
    pub(crate) fn new(run: &Run<'_>, comparer: &Value) -> Outcome<Self> {
        let custom = match comparer {
            Value::Null => None,
            Value::Object(object)
                if object.slots().is_empty()
                    && is_core_type(run.types(), object.ty(), "Comparer") =>
            {
                None
            }
            _ => {
                let compare = comparer
                    .ty()
                    .and_then(|ty| interface_method(run.engine(), ty, "IComparer", "Compare"));
                Some((comparer.clone(), compare.ok_or(unexpected(comparer))?))
            }
        };
        Ok(Self { custom })
    }

    pub(crate) fn is_default(&self) -> bool {
        self.custom.is_none()
    }

    #[inline]
    pub(crate) fn compare(&self, run: &Run<'_>, a: &Value, b: &Value) -> Outcome<Ordering> {
        let Some((comparer, compare)) = &self.custom else { return run.compare(a, b) };
        run.spend(4)?;
        sign(&run.call_implicitly(*compare, &[comparer, a, b])?)
    }
}
