//! `Match`, `Group` and their collections. A collection is a list, and is filled at once.

use std::ops::Range;

use relinq_types::Type;

use super::pattern::Pattern;
use crate::fault::{Exception, Outcome};
use crate::library::arguments::{array, up_to};
use crate::library::text::part;
use crate::memory::Buffer;
use crate::runtime::{Call, Natives, Run, UNITS_PER_STEP};
use crate::value::{List, Object, Str, Value};

/// The slots of a `Group`. A `Match` has its groups after these.
const VALUE: usize = 2;
const NAME: usize = 3;

pub(super) fn register(natives: &mut Natives) {
    natives.add_constant_time("Capture.ToString", |capture: &Value| slot(capture, VALUE).clone());
    natives.add("MatchCollection.Count", |all: &[Value]| all.len() as i32);
    natives.add("MatchCollection.get_Item", |all: &[Value], index: i32| {
        let found = all.get(up_to("index", index, all.len())?).cloned();
        Outcome::Ok(found.ok_or(Exception::ArgumentOutOfRange)?)
    });
    natives.add("GroupCollection.Count", |groups: &[Value]| groups.len() as i32);
    natives.add("GroupCollection.get_Item", |call: &Call, groups: &[Value], key: &Value| {
        let failed = || {
            Object::new(
                call.site.result,
                group_slots(0, Str::EMPTY, &Str::EMPTY, false).into_iter(),
            )
        };
        find_group(call, groups, key).map(|found| found.cloned().unwrap_or_else(|| failed().into()))
    });
    natives.add("GroupCollection.ContainsKey", |call: &Call, groups: &[Value], key: &Value| {
        find_group(call, groups, key).map(|found| found.is_some())
    });
    natives.add("GroupCollection.Keys", |call: &Call, groups: &[Value]| {
        array(call, groups.iter().map(|group| slot(group, NAME).clone()))
    });
    natives.add("GroupCollection.Values", |call: &Call, groups: &[Value]| {
        array(call, groups.iter().cloned())
    });
}

fn slot(object: &Value, index: usize) -> &Value {
    let Value::Object(object) = object else { return &Value::Null };
    object.slots().get(index).unwrap_or(&Value::Null)
}

/// The group with a number or a name.
fn find_group<'v>(call: &Call<'_>, groups: &'v [Value], key: &Value) -> Outcome<Option<&'v Value>> {
    match key {
        Value::Int(number) => {
            Ok(usize::try_from(*number).ok().and_then(|number| groups.get(number)))
        }
        Value::String(name) => {
            call.run.spend(groups.len())?;
            Ok(groups
                .iter()
                .find(|group| matches!(slot(group, NAME), Value::String(it) if it == name)))
        }
        _ => Err(call.null_argument(1)),
    }
}

fn group_slots(index: usize, value: Str, name: &Str, is_success: bool) -> [Value; 5] {
    [
        (index as i32).into(),
        (value.len() as i32).into(),
        value.into(),
        name.clone().into(),
        is_success.into(),
    ]
}

/// A `Match` with these groups of `text`. With none, it is the match that failed.
pub(super) fn match_value(
    run: &Run<'_>,
    pattern: &Pattern,
    text: &Str,
    ranges: &[Option<Range<usize>>],
) -> Outcome<Value> {
    let model = run.types().model();
    let [of_match, of_group, of_groups] = ["Match", "Group", "GroupCollection"].map(|name| {
        let mut namesakes = model.definitions_named(name).iter().map(|&def| &model[def]);
        namesakes.find(|def| def.is_core).map_or(Type::OBJECT, |def| def.instance_type)
    });
    let slots = |number: usize, name: &Str| {
        let range = ranges.get(number).cloned().flatten();
        let Range { start, end } = range.clone().unwrap_or_default();
        run.spend(20 + (end - start) / UNITS_PER_STEP)?;
        Outcome::Ok(group_slots(start, part(text, start..end)?, name, range.is_some()))
    };
    let mut groups = Buffer::default();
    for (number, (name, _)) in pattern.groups.iter().enumerate().take(ranges.len().max(1)) {
        groups.push(Object::new(of_group, slots(number, name)?.into_iter()).into())?;
    }
    let [index, length, value, name, success] =
        std::array::from_fn(|it| slot(&groups[0], it).clone());
    let all = [index, length, value, name, success, List::of(of_groups, groups).into()];
    Ok(Object::new(of_match, all.into_iter()).into())
}
