//! The members that any value may have, those of pairs and tuples, and the default comparers.

use relinq_base::Diagnostic;
use relinq_types::Type;

use super::scalar::compare_to;
use crate::codes;
use crate::fault::{Exception, Outcome};
use crate::runtime::{Call, Natives, Operands, Run, invoke, same_reference};
use crate::value::{Object, Value};

pub(super) fn register(natives: &mut Natives) {
    for owner in ["object", "ValueType"] {
        natives.add_constant_time(format!("{owner}.Equals"), |run: &Run, a: &Value, b: &Value| {
            run.equals(a, b)
        });
        natives.add_constant_time(format!("{owner}.GetHashCode"), |run: &Run, value: &Value| {
            run.hash_code(value)
        });
        natives.add_constant_time(format!("{owner}.ToString"), |run: &Run, value: &Value| {
            run.text_of(value)
        });
    }
    natives.add_constant_time("HashCode.Combine", |call: &Call| {
        call.run.combined_hash_code(call.arguments)
    });
    natives.add("__Thrower.Throw", throw);
    natives.add("IEquatable<T>.Equals", |run: &Run, a: &Value, b: &Value| run.equals(a, b));
    natives.add("IComparable.CompareTo", compare_to);
    natives.add("IComparable<T>.CompareTo", compare_to);
    // `record` stands for every record of the model.
    natives.add("record.Equals", |run: &Run, a: &Value, b: &Value| run.equals(a, b));
    natives.add("record.op_Equality", |run: &Run, a: &Value, b: &Value| run.default_equals(a, b));
    natives.add("record.op_Inequality", |run: &Run, a: &Value, b: &Value| {
        run.default_equals(a, b).map(|equal| !equal)
    });
    natives
        .add("object.ReferenceEquals", |run: &Run, a: &Value, b: &Value| same_reference(run, a, b));
    natives.add("KeyValuePair<TKey, TValue>.ToString", |run: &Run, pair: &Value| run.text_of(pair));
    for maker in [
        "new object",
        "new KeyValuePair<TKey, TValue>",
        "KeyValuePair.Create",
        "ValueTuple.Create",
        "Comparer<T>.Default",
        "Comparer<T>.Create",
        "EqualityComparer<T>.Default",
    ] {
        natives.add_constant_time(maker, |call: &Call| {
            Operands::of_call(call).map(|_| of_arguments(call.site.result, call.arguments))
        });
    }
    register_tuples(natives);
    register_type(natives);
    for owner in ["IComparer", "IComparer<T>", "Comparer<T>"] {
        natives.add_constant_time(format!("{owner}.Compare"), compare);
    }
    for owner in ["IEqualityComparer<T>", "EqualityComparer<T>"] {
        natives.add_constant_time(
            format!("{owner}.Equals"),
            |run: &Run, _: &Value, a: &Value, b: &Value| run.default_equals(a, b),
        );
        natives.add_constant_time(
            format!("{owner}.GetHashCode"),
            |run: &Run, _: &Value, value: &Value| run.hash_code(value),
        );
    }
}

fn register_tuples(natives: &mut Natives) {
    for arity in 1..=7 {
        let parameters: Vec<_> = (1..=arity).map(|number| format!("T{number}")).collect();
        let owner = format!("ValueTuple<{}>", parameters.join(", "));
        natives.add_constant_time(format!("new {owner}"), |call: &Call| {
            of_arguments(call.site.result, call.arguments)
        });
        natives.add(format!("{owner}.CompareTo"), compare_to);
        natives.add(format!("{owner}.Equals"), |run: &Run, a: &Value, b: &Value| run.equals(a, b));
        natives.add(format!("{owner}.GetHashCode"), |run: &Run, it: &Value| run.hash_code(it));
        natives.add(format!("{owner}.ToString"), |run: &Run, it: &Value| run.text_of(it));
    }
}

/// `GetType()` and `typeof(T)` in the bodies of a model. A type is known by its full name.
fn register_type(natives: &mut Natives) {
    let describe = |call: &Call<'_>, ty: Option<Type>| {
        let full_name = call.run.reflection_text(ty.ok_or(Exception::NullReference)?)?;
        let text = full_name.to_str();
        let name =
            text.split('[').next().and_then(|it| it.rsplit(['.', '+']).next()).unwrap_or_default();
        let suffix = if text.ends_with("[]") { "[]" } else { "" };
        let slots = [full_name.clone().into(), format!("{name}{suffix}").into()];
        Outcome::Ok(Object::new(call.site.result, slots.into_iter()))
    };
    natives.add_constant_time("object.GetType", move |call: &Call, value: &Value| {
        describe(call, value.ty())
    });
    natives.add("__Type.Of", move |call: &Call| {
        describe(call, call.site.member.type_arguments.first().copied())
    });
    natives.add("__Type.op_Equality", |run: &Run, a: &Value, b: &Value| run.equals(a, b));
    natives.add("__Type.op_Inequality", |run: &Run, a: &Value, b: &Value| {
        run.equals(a, b).map(|equal| !equal)
    });
}

/// A `throw` expression of the model.
fn throw(name: &Value, message: &Value) -> Outcome<Value> {
    let [name, message] = [name, message].map(|value| match value {
        Value::String(text) => text.to_str(),
        _ => "the model threw it".into(),
    });
    let fault = Diagnostic::new(codes::EXCEPTION, format!("{name}: {message}"));
    Err(fault.with_exception(Exception::name_or_base(&name)).into())
}

/// An object whose slots are the arguments that it was made from.
pub(super) fn of_arguments(ty: Type, arguments: &[&Value]) -> Value {
    Object::new(ty, arguments.iter().copied().cloned()).into()
}

/// A `Comparer<T>` holds the `Comparison<T>` that it was created from, unless it is the default one.
fn compare(run: &Run<'_>, comparer: &Value, a: &Value, b: &Value) -> Outcome<Value> {
    match comparer {
        Value::Object(comparer) if let [comparison] = comparer.slots() => {
            invoke(run, &[comparison, a, b])
        }
        _ if a.address().is_none() => compare_to(run, a, b).map(Value::Int),
        _ => Ok((run.compare(a, b)? as i32).into()),
    }
}
