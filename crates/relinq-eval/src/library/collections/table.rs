//! The members of sets, dictionaries and lookups.

use relinq_types::DefId;

use super::add_shared;
use crate::fault::{Exception, Outcome};
use crate::library::object::of_arguments;
use crate::linq::DictionaryBuilder;
use crate::memory::Buffer;
use crate::runtime::{Call, Cursor, Immediate, Natives, Operands, Role, Run, not_enumerable};
use crate::value::{Equality, KeySet, List, Table, TableKind, Value, unexpected};

const SETS: &[&str] = &["HashSet<T>", "ISet<T>", "IReadOnlySet<T>"];
const DICTIONARIES: &[&str] =
    &["Dictionary<TKey, TValue>", "IDictionary<TKey, TValue>", "IReadOnlyDictionary<TKey, TValue>"];
const COUNTED: &[&str] = &[
    "Collection<T>",
    "Dictionary<TKey, TValue>",
    "HashSet<T>",
    "ICollection",
    "ICollection<T>",
    "ILookup<TKey, TElement>",
    "IReadOnlyCollection<T>",
    "KeyCollection<TKey, TValue>",
    "List<T>",
    "ReadOnlyCollection<T>",
    "ValueCollection<TKey, TValue>",
];

const RELATIONS: &[(&str, Immediate)] = &[
    ("IsProperSubsetOf", |operands| {
        relate(operands, |_| false, |seen| seen.covers_set && seen.has_others)
    }),
    ("IsProperSupersetOf", |operands| {
        relate(operands, |seen| seen.has_others, |seen| !seen.covers_set && !seen.has_others)
    }),
    ("IsSubsetOf", |operands| relate(operands, |seen| seen.covers_set, |seen| seen.covers_set)),
    ("IsSupersetOf", |operands| relate(operands, |seen| seen.has_others, |seen| !seen.has_others)),
    ("Overlaps", |operands| relate(operands, |seen| seen.has_common, |seen| seen.has_common)),
    ("SetEquals", |operands| {
        relate(operands, |seen| seen.has_others, |seen| seen.covers_set && !seen.has_others)
    }),
];

pub(super) fn register(natives: &mut Natives) {
    for owner in COUNTED {
        natives.add_constant_time(format!("{owner}.Count"), |run: &Run, collection: &Value| {
            match run.as_core(collection) {
                Value::List(list) => Ok(list.items().len() as i32),
                other => as_table(run, other).map(|table| table.keys().len() as i32),
            }
        });
    }
    add_shared(natives, SETS, RELATIONS);
    register_keyed(natives);
    register_set_comparer(natives);
    add_shared(
        natives,
        &[DICTIONARIES, &["IDictionary"]].concat(),
        &[("Keys", keys), ("Values", values)],
    );
    add_shared(natives, &["Dictionary<TKey, TValue>", "HashSet<T>"], &[("Comparer", comparer)]);
    let others: [(&str, Immediate); 8] = [
        ("Dictionary<TKey, TValue>.ContainsValue", contains_value),
        ("CollectionExtensions.GetValueOrDefault", |operands| {
            let found = look_up(operands.run, &operands.get(0), &operands.get(1))?.cloned();
            found.map_or_else(|| operands.fallback(operands.site.result), Ok)
        }),
        ("ILookup<TKey, TElement>.Contains", |operands| Ok(group(operands)?.is_some().into())),
        ("ILookup<TKey, TElement>.get_Item", |operands| {
            Ok(group(operands)?
                .unwrap_or_else(|| List::new(operands.site.result, Vec::new()).into()))
        }),
        ("new KeyCollection<TKey, TValue>", keys),
        ("new ValueCollection<TKey, TValue>", values),
        ("new HashSet<T>", new_set),
        ("new Dictionary<TKey, TValue>", new_dictionary),
    ];
    others.into_iter().for_each(|(signature, run)| natives.add_operator(signature.into(), run));
}

fn register_keyed(natives: &mut Natives) {
    let has_key = |run: &Run, dictionary: &Value, key: &Value| {
        look_up(run, dictionary, key).map(|found| found.is_some())
    };
    for owner in DICTIONARIES {
        natives.add_constant_time(format!("{owner}.get_Item"), item);
        natives.add_constant_time(format!("{owner}.ContainsKey"), has_key);
    }
    natives.add_constant_time("IDictionary.Contains", has_key);
    natives.add_constant_time(
        "IDictionary.get_Item",
        |run: &Run, dictionary: &Value, key: &Value| {
            look_up(run, dictionary, key).map(|found| found.cloned())
        },
    );
}

fn item(run: &Run<'_>, dictionary: &Value, key: &Value) -> Outcome<Value> {
    look_up(run, dictionary, key)?.cloned().ok_or_else(|| {
        Exception::KeyNotFound
            .because(format_args!("the key {} is not in the dictionary", run.quoted(key)))
    })
}

/// The comparer that finds sets equal if their elements are.
fn register_set_comparer(natives: &mut Natives) {
    natives.add("HashSet<T>.CreateSetComparer", |call: &Call| {
        let types = call.run.types();
        let element =
            types.arguments_of(call.site.member.owner, DefId::HASH_SET).unwrap_or_default();
        of_arguments(types.named(DefId::SET_COMPARER, element), &[])
    });
    natives.add(
        "HashSetEqualityComparer<T>.Equals",
        |run: &Run, _: &Value, a: &Value, b: &Value| {
            if a.is_null() || b.is_null() {
                return Ok(a.is_null() && b.is_null());
            }
            let (a, b) = (as_table(run, a)?, as_table(run, b)?);
            let lacking = Cursor::of_slice(run, b.keys())
                .seek(|key| Ok(a.key_set().find(run, key)?.is_none()))?;
            Outcome::Ok(a.keys().len() == b.keys().len() && lacking.is_none())
        },
    );
    natives.add(
        "HashSetEqualityComparer<T>.GetHashCode",
        |run: &Run, _: &Value, set: Option<&Value>| {
            let keys = set.map_or(Ok(&[][..]), |set| as_table(run, set).map(Table::keys))?;
            Cursor::of_slice(run, keys)
                .try_fold(0, |hash, key| Outcome::Ok(hash ^ run.hash_code(&*key?)?))
        },
    );
}

fn as_table<'v>(run: &Run<'_>, value: &'v Value) -> Outcome<&'v Table> {
    match run.as_core(value) {
        Value::Table(table) => Ok(table),
        Value::Object(_) => Err(not_enumerable(run, value)),
        other => Err(unexpected(other).into()),
    }
}

fn look_up<'v>(run: &Run<'_>, dictionary: &'v Value, key: &Value) -> Outcome<Option<&'v Value>> {
    if key.is_null() {
        return Err(Exception::ArgumentNull.because("the key is null"));
    }
    value_of(run, as_table(run, dictionary)?, key)
}

fn value_of<'v>(run: &Run<'_>, table: &'v Table, key: &Value) -> Outcome<Option<&'v Value>> {
    Ok(table.key_set().find(run, key)?.and_then(|position| table.values().get(position)))
}

fn group(operands: &Operands<'_>) -> Outcome<Option<Value>> {
    Ok(value_of(operands.run, as_table(operands.run, &operands.get(0))?, &operands.get(1))?
        .cloned())
}

fn keys(operands: &Operands<'_>) -> Outcome<Value> {
    let keys = as_table(operands.run, &operands.get(0))?.key_set().clone();
    Ok(Table::new(operands.site.result, TableKind::Set, keys, Buffer::default()).into())
}

fn values(operands: &Operands<'_>) -> Outcome<Value> {
    let dictionary = operands.get(0);
    let values = Cursor::of_slice(operands.run, as_table(operands.run, &dictionary)?.values());
    Ok(List::of(operands.site.result, values.gather(|value| value.into_owned())?).into())
}

fn contains_value(operands: &Operands<'_>) -> Outcome<Value> {
    let (run, dictionary, wanted) = (operands.run, operands.get(0), operands.get(1));
    let found = Cursor::of_slice(run, as_table(run, &dictionary)?.values())
        .seek(|value| run.default_equals(value, &wanted))?;
    Ok(found.is_some().into())
}

fn comparer(operands: &Operands<'_>) -> Outcome<Value> {
    let (types, table) = (operands.run.types(), operands.get(0));
    let default =
        || of_arguments(types.named(DefId::EQUALITY_COMPARER, &[operands.result_element()]), &[]);
    Ok(Some(as_table(operands.run, &table)?.key_set().comparer())
        .filter(|comparer| !comparer.is_null())
        .cloned()
        .unwrap_or_else(default))
}

/// A capacity is only checked: it takes no memory.
pub(super) fn check_capacity(operands: &Operands<'_>) -> Outcome<()> {
    match *operands.get(0) {
        Value::Int(..0) => Err(Exception::ArgumentOutOfRange.because("the capacity is negative")),
        _ => Ok(()),
    }
}

/// The elements that a constructor was given.
fn initial<'a>(operands: &Operands<'a>) -> Outcome<Cursor<'a>> {
    check_capacity(operands)?;
    operands.find(Role::Collection).map_or(Ok(Cursor::of_slice(operands.run, &[])), |collection| {
        Cursor::open(operands.run, collection)
    })
}

fn new_set(operands: &Operands<'_>) -> Outcome<Value> {
    let keys = KeySet::collect(operands.run, operands.equality(), initial(operands)?)?;
    Ok(Table::new(operands.site.result, TableKind::Set, keys.into(), Buffer::default()).into())
}

fn new_dictionary(operands: &Operands<'_>) -> Outcome<Value> {
    let mut dictionary = DictionaryBuilder::new(operands.equality());
    initial(operands)?.each(|pair| dictionary.add_pair(operands.run, &pair))?;
    Ok(dictionary.finish(operands.site.result))
}

/// How the elements read so far from a sequence relate to a set.
struct Overlap {
    has_common: bool,
    /// Whether every element of the set is among them.
    covers_set: bool,
    /// Whether one of them is not in the set.
    has_others: bool,
}

fn relate(
    operands: &Operands<'_>,
    is_settled: fn(&Overlap) -> bool,
    holds: fn(&Overlap) -> bool,
) -> Outcome<Value> {
    let (run, set) = (operands.run, operands.get(0));
    let (keys, mut other) = (as_table(run, &set)?.key_set(), operands.sequence(1)?);
    let mut common = KeySet::new(Equality::default());
    let mut seen =
        Overlap { has_common: false, covers_set: keys.keys().is_empty(), has_others: false };
    while !is_settled(&seen)
        && let Some(item) = other.pull()?
    {
        match keys.find(run, &item)? {
            Some(position) => {
                common.add(run, &Value::ULong(position as u64))?;
                (seen.has_common, seen.covers_set) =
                    (true, common.keys().len() == keys.keys().len());
            }
            None => seen.has_others = true,
        }
    }
    Ok(holds(&seen).into())
}
