//! The parts and the arithmetic of `TimeSpan`.

use relinq_types::time::{TICKS_PER_MILLISECOND, TimeSpan};

use super::calendar::UNITS;
use crate::fault::{Exception, Outcome};
use crate::runtime::{Call, Natives};

pub(super) fn register(natives: &mut Natives) {
    natives.add("TimeSpan.Zero", TimeSpan::default);
    natives.add("TimeSpan.MinValue", || TimeSpan(i64::MIN));
    natives.add("TimeSpan.MaxValue", || TimeSpan(i64::MAX));
    natives.add("new TimeSpan(long)", TimeSpan);
    natives.add("new TimeSpan", from_parts);
    natives.add("TimeSpan.FromTicks", TimeSpan);
    natives.add("TimeSpan.Ticks", |span: TimeSpan| span.0);
    for ((unit, ticks), cycle) in UNITS.into_iter().zip([i64::MAX, 24, 60, 60, 1000]) {
        natives
            .add(format!("TimeSpan.{unit}"), move |span: TimeSpan| (span.0 / ticks % cycle) as i32);
        natives.add(format!("TimeSpan.From{unit}"), move |count: f64| {
            from_real(count, count * ticks as f64)
        });
        natives.add(format!("TimeSpan.Total{unit}"), move |span: TimeSpan| total(span, ticks));
    }

    let both = |method: &str, operator: &str| {
        [format!("TimeSpan.{method}"), format!("TimeSpan.op_{operator}")]
    };
    for signature in both("Add", "Addition") {
        natives.add(signature, |a: TimeSpan, b: TimeSpan| checked(a.0.checked_add(b.0)));
    }
    for signature in both("Subtract", "Subtraction") {
        natives.add(signature, |a: TimeSpan, b: TimeSpan| checked(a.0.checked_sub(b.0)));
    }
    for signature in both("Negate", "UnaryNegation") {
        natives.add(signature, |span: TimeSpan| checked(span.0.checked_neg()));
    }
    for signature in both("Multiply", "Multiply") {
        natives.add(signature, multiply);
    }
    for signature in both("Divide", "Division") {
        natives.add(signature, |span: TimeSpan, by: f64| {
            from_real(by, (span.0 as f64 / by).round_ties_even())
        });
    }
    for signature in both("Divide(TimeSpan)", "Division(TimeSpan, TimeSpan)") {
        natives.add(signature, |a: TimeSpan, b: TimeSpan| a.0 as f64 / b.0 as f64);
    }
    natives.add("TimeSpan.op_Multiply(double, TimeSpan)", |by: f64, span: TimeSpan| {
        multiply(span, by)
    });
    natives.add("TimeSpan.op_UnaryPlus", |span: TimeSpan| span);
    natives.add("TimeSpan.Duration", |span: TimeSpan| checked(span.0.checked_abs()));
}

const TOO_LONG: &str = "the duration is too long for a `TimeSpan`";

fn checked(ticks: Option<i64>) -> Outcome<TimeSpan> {
    ticks.map(TimeSpan).ok_or_else(|| Exception::Overflow.because(TOO_LONG))
}

/// From `[days,] hours, minutes, seconds [, milliseconds]`.
fn from_parts(call: &Call<'_>) -> Outcome<TimeSpan> {
    let units = UNITS.iter().skip(usize::from(call.arguments.len() == 3));
    let counts = call.arguments.iter().filter_map(|value| value.get::<i32>());
    let ticks: i128 =
        counts.zip(units).map(|(count, &(_, ticks))| i128::from(count) * i128::from(ticks)).sum();
    ticks.try_into().map(TimeSpan).map_err(|_| Exception::ArgumentOutOfRange.because(TOO_LONG))
}

/// The whole `ticks` that were worked out from `argument`.
fn from_real(argument: f64, ticks: f64) -> Outcome<TimeSpan> {
    if argument.is_nan() {
        return Err(Exception::Argument.because("a duration cannot be made from NaN"));
    }
    checked((ticks.abs() <= i64::MAX as f64).then_some(ticks as i64))
}

fn multiply(span: TimeSpan, by: f64) -> Outcome<TimeSpan> {
    from_real(by, (span.0 as f64 * by).round_ties_even())
}

/// The milliseconds are kept within those that a `TimeSpan` can be made from.
fn total(span: TimeSpan, ticks: i64) -> f64 {
    let (total, most) = (span.0 as f64 / ticks as f64, (i64::MAX / ticks) as f64);
    if ticks == TICKS_PER_MILLISECOND { total.clamp(-most, most) } else { total }
}
