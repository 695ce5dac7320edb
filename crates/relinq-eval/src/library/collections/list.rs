//! The members of arrays and lists. `Array`'s static methods take the array where a list's take the receiver.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use relinq_types::DefId;

use super::add_shared;
use crate::fault::{Exception, Fault, Outcome};
use crate::linq::{contains, to_list};
use crate::memory::Buffer;
use crate::runtime::{Call, Immediate, Natives, Operands, Role, Run, not_enumerable};
use crate::value::{List, Value, scalar_of, unexpected};

const SEARCHES: &[(&str, Immediate)] = &[
    ("AsReadOnly", to_list),
    ("BinarySearch", binary_search),
    ("ConvertAll", convert_all),
    ("Exists", |operands| Ok(search(operands, Direction::Forward)?.is_some().into())),
    ("Find", |operands| find(operands, Direction::Forward)),
    ("FindAll", find_all),
    ("FindIndex", |operands| index(operands, Direction::Forward)),
    ("FindLast", |operands| find(operands, Direction::Backward)),
    ("FindLastIndex", |operands| index(operands, Direction::Backward)),
    ("LastIndexOf", |operands| index(operands, Direction::Backward)),
    ("TrueForAll", crate::linq::all),
];

pub(super) fn register(natives: &mut Natives) {
    add_shared(natives, &["Array", "List<T>"], SEARCHES);
    let lists = ["List<T>", "IList<T>", "IList", "Collection<T>", "ReadOnlyCollection<T>"];
    add_shared(
        natives,
        &[&lists[..], &["Array"]].concat(),
        &[("IndexOf", |operands| index(operands, Direction::Forward))],
    );
    let searchable = [
        "List<T>",
        "IList",
        "Collection<T>",
        "ReadOnlyCollection<T>",
        "ICollection<T>",
        "HashSet<T>",
        "IReadOnlySet<T>",
    ];
    add_shared(
        natives,
        &searchable,
        &[("Contains", |operands| contains(operands).map(Value::Bool))],
    );
    for owner in lists.into_iter().chain(["IReadOnlyList<T>"]) {
        natives.add_constant_time(format!("{owner}.get_Item"), item);
    }
    add_shared(
        natives,
        &["List<T>"],
        &[("ToArray", to_list), ("GetRange", get_range), ("Slice", get_range)],
    );
    for owner in ["List<T>", "Collection<T>", "ObservableCollection<T>", "ReadOnlyCollection<T>"] {
        natives.add_operator(format!("new {owner}"), new_list);
    }
    natives.add_constant_time("IGrouping<TKey, TElement>.Key", |run: &Run, group: &Value| {
        Ok::<_, Fault>(as_list(run, group)?.key().cloned())
    });
    register_array(natives);
}

/// Its constructor takes nothing, a capacity, or its elements.
fn new_list(operands: &Operands<'_>) -> Outcome<Value> {
    if matches!(*operands.get(0), Value::Null | Value::Int(_)) {
        super::table::check_capacity(operands)?;
        return Ok(List::new(operands.site.result, Vec::new()).into());
    }
    to_list(operands)
}

fn register_array(natives: &mut Natives) {
    natives.add("Array.Empty", |call: &Call| List::new(call.site.result, Vec::new()));
    natives.add("Array.Length", |items: &[Value]| items.len() as i32);
    natives.add("Array.LongLength", |items: &[Value]| items.len() as i64);
    natives.add("Array.Rank", |run: &Run, array: &Value| {
        as_list(run, array).map(|array| rank(array) as i32)
    });
    natives.add("Array.GetLength", length);
    natives.add("Array.GetLongLength", |run: &Run, array: &Value, dimension: i32| {
        length(run, array, dimension).map(i64::from)
    });
    natives.add("Array.GetLowerBound", |run: &Run, array: &Value, dimension: i32| {
        length(run, array, dimension).map(|_| 0)
    });
    natives.add("Array.GetUpperBound", |run: &Run, array: &Value, dimension: i32| {
        length(run, array, dimension).map(|length| length - 1)
    });
    natives.add("Array.GetValue", get_value);
    natives.add("Array.Clone", |run: &Run, array: &Value| {
        let (list, items) = (as_list(run, array)?, run.elements(array)?.gather(Cow::into_owned)?);
        Ok::<_, Fault>(match list.lengths() {
            Some(lengths) => List::rectangular(list.ty(), lengths, items),
            None => List::of(list.ty(), items),
        })
    });
}

fn as_list<'v>(run: &Run<'_>, value: &'v Value) -> Outcome<&'v List> {
    match run.as_core(value) {
        Value::List(list) => Ok(list),
        Value::Object(_) => Err(not_enumerable(run, value)),
        other => Err(unexpected(other).into()),
    }
}

/// The elements of an array of rank 1, or of a list.
fn items_of<'v>(run: &Run<'_>, value: &'v Value) -> Outcome<&'v [Value]> {
    let list = as_list(run, value)?;
    if rank(list) == 1 { Ok(list.items()) } else { Err(Exception::Rank.into()) }
}

fn rank(array: &List) -> usize {
    array.lengths().map_or(1, <[_]>::len)
}

fn length(run: &Run<'_>, array: &Value, dimension: i32) -> Outcome<i32> {
    let array = as_list(run, array)?;
    let flat = [array.items().len()];
    let length = usize::try_from(dimension)
        .ok()
        .and_then(|dimension| array.lengths().unwrap_or(&flat).get(dimension).copied());
    Ok(length
        .ok_or_else(|| Exception::IndexOutOfRange.because("the array has no such dimension"))?
        as i32)
}

fn get_value(call: &Call<'_>, array: &Value, first: &Value) -> Outcome<Value> {
    let array = as_list(call.run, array)?;
    let indices: Vec<_> = match first {
        Value::Null => return Err(call.null_argument(1)),
        Value::List(indices) => indices.items().iter().take(rank(array) + 1).collect(),
        _ => call.arguments.iter().copied().skip(1).collect(),
    };
    let index = |value: &Value| value.low_bits().and_then(|index| i32::try_from(index).ok());
    let indices: Vec<_> = indices
        .into_iter()
        .map(index)
        .collect::<Option<_>>()
        .ok_or(Exception::ArgumentOutOfRange)?;
    if indices.len() != rank(array) {
        return Err(
            Exception::Argument.because(format_args!("the array has {} dimensions", rank(array)))
        );
    }
    array.element_at(indices.into_iter().map(Ok)).cloned()
}

fn item(call: &Call<'_>, list: &Value, index: i32) -> Outcome<Value> {
    let (types, list) = (call.run.types(), as_list(call.run, list)?);
    usize::try_from(index).ok().and_then(|index| list.items().get(index)).cloned().ok_or_else(
        || {
            // Only the untyped `IList` lets an array raise its own exception.
            let is_of_array =
                types.as_array(list.ty()).is_some() && types.size(call.site.member.owner) == 1;
            let exception = if is_of_array {
                Exception::IndexOutOfRange
            } else {
                Exception::ArgumentOutOfRange
            };
            exception.because(format_args!(
                "the index is {index}, but the count is {}",
                list.items().len()
            ))
        },
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

fn optional_int(operands: &Operands<'_>, role: Role) -> Outcome<Option<i64>> {
    operands.find(role).map(|value| scalar_of::<i32>(&value).map(i64::from)).transpose()
}

fn outside() -> Fault {
    Exception::ArgumentOutOfRange.because("the index or the count is outside the collection")
}

/// The positions that a search covers. One that goes backward starts from the last of them.
fn searched(operands: &Operands<'_>, direction: Direction, length: usize) -> Outcome<Range<usize>> {
    let (start, count, length) =
        (optional_int(operands, Role::Start)?, optional_int(operands, Role::Count)?, length as i64);
    let (from, to) = match direction {
        Direction::Forward => {
            (start.unwrap_or(0), count.map_or(length, |count| start.unwrap_or(0) + count))
        }
        Direction::Backward if length == 0 && forgives_when_empty(operands, start, count) => (0, 0),
        Direction::Backward if length > 0 && start.is_some_and(|start| start < 0) => {
            return Err(outside());
        }
        Direction::Backward => {
            let end = start.map_or(length, |start| start + 1);
            (count.map_or(0, |count| end - count), end)
        }
    };
    if 0 <= from && from <= to && to <= length {
        Ok(from as usize..to as usize)
    } else {
        Err(outside())
    }
}

/// On an empty collection, `LastIndexOf` accepts arguments that `FindLastIndex` refuses.
fn forgives_when_empty(operands: &Operands<'_>, start: Option<i64>, count: Option<i64>) -> bool {
    let is_of_list =
        operands.run.types().arguments_of(operands.site.member.owner, DefId::LIST).is_some();
    match (start, count) {
        _ if operands.site.position(Role::Item).is_none() => false,
        (Some(start), None) if is_of_list => start < 0,
        _ => is_of_list || start == Some(0) && count.unwrap_or(0) == 0,
    }
}

/// The position of the first element that the predicate accepts, or that equals the item.
fn search(operands: &Operands<'_>, direction: Direction) -> Outcome<Option<usize>> {
    let (run, list) = (operands.run, operands.get(0));
    let (items, mut predicate, wanted) =
        (items_of(run, &list)?, operands.optional(Role::Predicate)?, operands.get(1));
    let mut positions = searched(operands, direction, items.len())?;
    while let Some(position) =
        if direction == Direction::Forward { positions.next() } else { positions.next_back() }
    {
        let item = &items[position];
        if predicate.as_mut().map_or_else(
            || run.default_equals(item, &wanted),
            |predicate| predicate.accepts(item),
        )? {
            return Ok(Some(position));
        }
    }
    Ok(None)
}

fn index(operands: &Operands<'_>, direction: Direction) -> Outcome<Value> {
    Ok(search(operands, direction)?.map_or(-1, |position| position as i32).into())
}

fn find(operands: &Operands<'_>, direction: Direction) -> Outcome<Value> {
    match search(operands, direction)? {
        Some(position) => Ok(items_of(operands.run, &operands.get(0))?[position].clone()),
        None => operands.fallback(operands.site.result),
    }
}

fn find_all(operands: &Operands<'_>) -> Outcome<Value> {
    let (mut predicate, mut found) = (operands.function(1)?, Buffer::default());
    operands.source()?.each(|item| {
        if predicate.accepts(&item)? { found.push(item.into_owned()) } else { Ok(()) }
    })?;
    Ok(List::of(operands.site.result, found).into())
}

fn convert_all(operands: &Operands<'_>) -> Outcome<Value> {
    let (mut converter, mut converted) = (operands.function(1)?, Buffer::default());
    operands.source()?.each(|item| converted.push(converter.project(&item)?.into_owned()))?;
    Ok(List::of(operands.site.result, converted).into())
}

/// The positions that an index and a count stand for, or all of them.
fn section(operands: &Operands<'_>, length: usize) -> Outcome<Range<usize>> {
    let amount = |role, default| {
        optional_int(operands, role)?
            .map_or(Ok(default), |amount| usize::try_from(amount).map_err(|_| outside()))
    };
    let start = amount(Role::Start, 0)?;
    let end = start + amount(Role::Count, length)?;
    if end <= length {
        Ok(start..end)
    } else {
        Err(Exception::Argument.because("the range goes beyond the end of the collection"))
    }
}

fn get_range(operands: &Operands<'_>) -> Outcome<Value> {
    let list = operands.get(0);
    let items = items_of(operands.run, &list)?;
    let (range, mut copy) = (section(operands, items.len())?, Buffer::default());
    operands.run.spend(range.len())?;
    copy.extend(items[range].iter().cloned())?;
    Ok(List::of(operands.site.result, copy).into())
}

/// It probes as .NET's does, so that it finds the same one of several equal elements.
fn binary_search(operands: &Operands<'_>) -> Outcome<Value> {
    let (list, order, wanted) =
        (operands.get(0), operands.order()?, operands.find(Role::Item).unwrap_or_default());
    let items = items_of(operands.run, &list)?;
    let Range { mut start, mut end } = section(operands, items.len())?;
    while start < end {
        let middle = start + (end - 1 - start) / 2;
        match order.compare(operands.run, &items[middle], &wanted)? {
            Ordering::Equal => return Ok((middle as i32).into()),
            Ordering::Less => start = middle + 1,
            Ordering::Greater => end = middle,
        }
    }
    Ok((!(start as i32)).into())
}
