//! Calling, combining and comparing delegates.

use crate::fault::{Exception, Outcome};
use crate::memory::ensure_room;
use crate::runtime::{Call, Natives, Run, invoke};
use crate::value::{Delegate, List, Target, Value, unexpected};

pub(super) fn register(natives: &mut Natives) {
    // `delegate` stands for every delegate type.
    natives.add_constant_time("delegate.Invoke", |call: &Call| invoke(call.run, call.arguments));
    natives.add("Delegate.Combine(Delegate, Delegate)", combine);
    natives.add("Delegate.Combine(Delegate[])", |run: &Run, all: Option<&[Value]>| {
        all.unwrap_or_default()
            .iter()
            .try_fold(Value::Null, |combined, next| combine(run, &combined, next))
    });
    natives.add("Delegate.Remove", remove);
    natives.add("Delegate.GetInvocationList", |call: &Call, delegate: &Value| {
        call.run
            .spend(parts(delegate).len())
            .map(|()| List::new(call.site.result, parts(delegate).to_vec()))
    });
    for owner in ["Delegate", "MulticastDelegate"] {
        natives.add(format!("{owner}.op_Equality"), |run: &Run, a: &Value, b: &Value| {
            run.equals(a, b)
        });
        natives.add(format!("{owner}.op_Inequality"), |run: &Run, a: &Value, b: &Value| {
            run.equals(a, b).map(|equal| !equal)
        });
    }
    natives.add("Expression<TDelegate>.Compile", |call: &Call, quoted: &Value| match quoted {
        Value::Delegate(lambda) => Ok(Delegate::new(
            call.site.result,
            lambda.target().clone(),
            lambda.captured().iter().cloned(),
        )),
        other => Err(unexpected(other)),
    });
}

/// The invocation list.
fn parts(delegate: &Value) -> &[Value] {
    match delegate {
        Value::Null => &[],
        Value::Delegate(combined) if matches!(combined.target(), Target::Combination) => {
            combined.captured()
        }
        single => std::slice::from_ref(single),
    }
}

/// The delegate whose invocation list is `before` and then `after`.
fn from_parts(run: &Run<'_>, before: &[Value], after: &[Value]) -> Outcome<Value> {
    ensure_room(size_of_val(before) + size_of_val(after))?;
    run.spend(2 * (before.len() + after.len()))?;
    let mut all = before.iter().chain(after).cloned();
    Ok(match all.clone().next().and_then(|first| first.ty()) {
        Some(ty) if before.len() + after.len() > 1 => {
            Delegate::new(ty, Target::Combination, all).into()
        }
        _ => all.next().into(),
    })
}

fn check_types(run: &Run<'_>, a: &Value, b: &Value) -> Outcome<()> {
    match a.ty().zip(b.ty()) {
        Some((a, b)) if !run.types().are_identical(a, b) => {
            Err(Exception::Argument.because("the delegates are of different types"))
        }
        _ => Ok(()),
    }
}

fn combine(run: &Run<'_>, a: &Value, b: &Value) -> Outcome<Value> {
    check_types(run, a, b)?;
    from_parts(run, parts(a), parts(b))
}

/// Takes out the last run of `source`'s invocation list that equals `unwanted`'s.
fn remove(run: &Run<'_>, source: &Value, unwanted: &Value) -> Outcome<Value> {
    check_types(run, source, unwanted)?;
    let (all, unwanted) = (parts(source), parts(unwanted));
    'starts: for start in (0..(all.len() + 1).saturating_sub(unwanted.len())).rev() {
        for (a, b) in all[start..].iter().zip(unwanted) {
            if !run.equals(a, b)? {
                continue 'starts;
            }
        }
        return from_parts(run, &all[..start], &all[start + unwanted.len()..]);
    }
    Ok(source.clone())
}
