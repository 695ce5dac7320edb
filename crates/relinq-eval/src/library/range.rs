//! `Index` and `Range`.

use super::arguments::{array, within};
use crate::fault::{Exception, Outcome};
use crate::runtime::{Argument, Call, Natives, Run};
use crate::value::{Object, Position, Value, unexpected};

pub(super) fn register(natives: &mut Natives) {
    for signature in ["new Index", "Index.FromStart", "Index.op_Implicit"] {
        natives.add(signature, index);
    }
    natives.add("Index.FromEnd", |call: &Call, value: i32| index(call, value, Some(true)));
    natives.add("Index.Start", |call: &Call| Position::START.to_value(call.site.result));
    natives.add("Index.End", |call: &Call| Position::END.to_value(call.site.result));
    natives.add("Index.IsFromEnd", Position::is_from_end);
    natives.add("Index.Value", |Position(bits)| bits.max(!bits));
    natives
        .add("Index.GetOffset", |index: Position, length: i32| index.offset(length.into()) as i32);

    natives.add("new Range", range);
    natives.add("Range.All", |call: &Call| range(call, Position::START, Position::END));
    natives.add("Range.StartAt", |call: &Call, start: Position| range(call, start, Position::END));
    natives.add("Range.EndAt", |call: &Call, end: Position| range(call, Position::START, end));
    for (name, side) in [("Range.Start", 0), ("Range.End", 1)] {
        natives.add(name, move |call: &Call, range: &Value| {
            ends(range).map(|it| it[side].to_value(call.site.result))
        });
    }
    natives.add("Range.GetOffsetAndLength", |call: &Call, range: &Value, length: i32| {
        let std::ops::Range { start, end } = offsets(range, length.into())?;
        let parts = [start, end - start].map(|it| Value::Int(it as i32));
        Outcome::Ok(Object::new(call.site.result, parts.into_iter()))
    });
    natives.add("RuntimeHelpers.GetSubArray", |call: &Call, items: &[Value], range: &Value| {
        array(call, items[offsets(range, items.len() as i64)?].iter().cloned())
    });
    for owner in ["Index", "Range"] {
        natives.add(format!("{owner}.Equals"), |run: &Run, a: &Value, b: &Value| run.equals(a, b));
        natives.add(format!("{owner}.ToString"), |run: &Run, value: &Value| run.text_of(value));
    }
}

impl Argument for Position {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        Ok(Self::of(<&Value>::take(call, position)?).ok_or(Exception::InvalidCast)?)
    }
}

fn index(call: &Call<'_>, value: i32, is_from_end: Option<bool>) -> Outcome<Value> {
    let value = within("index", value, 0..=i32::MAX)?;
    Ok(Position(if is_from_end == Some(true) { !value } else { value }).to_value(call.site.result))
}

fn range(call: &Call<'_>, start: Position, end: Position) -> Object {
    let ty = call.site.result;
    let slots = [start, end].into_iter().zip(call.run.types().slot_types(ty));
    Object::new(ty, slots.map(|(position, ty)| position.to_value(ty)))
}

fn ends(range: &Value) -> Outcome<[Position; 2]> {
    Ok(Position::ends_of(range).ok_or(unexpected(range))?)
}

/// The positions that `range` covers among `length` elements.
fn offsets(range: &Value, length: i64) -> Outcome<std::ops::Range<usize>> {
    let [first, last] = ends(range)?;
    match [first, last].map(|it| it.offset(length)) {
        [start, end] if 0 <= start && start <= end && end <= length => {
            Ok(start as usize..end as usize)
        }
        _ => Err(Exception::ArgumentOutOfRange
            .because(format_args!("the range is {first}..{last}, but the length is {length}"))),
    }
}
