//! Following a link: the related rows of each key.
#![expect(clippy::mutable_key_type, reason = "a key holds only scalars, which never change")]

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use relinq_types::{DefId, Type, Types};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::fault::{Exception, Outcome};
use crate::memory::uncounted;
use crate::value::{List, Object, Table, Value, scalar_equals, scalar_hash};

/// A linked navigation. A row is related to the targets that have its key, or to those that the
/// rows of a join table pair its key with.
pub(super) struct Link {
    /// `Order.Customer`.
    pub(super) name: String,
    pub(super) source_slots: Vec<usize>,
    pub(super) targets: Rows,
    pub(super) target_slots: Vec<usize>,
    pub(super) through: Option<Through>,
    /// The type of the collection that it gives, unless it gives one row.
    pub(super) collection: Option<Type>,
}

/// A join table, and the slots of its two foreign keys.
pub(super) struct Through {
    pub(super) rows: Rows,
    pub(super) source_slots: Vec<usize>,
    pub(super) target_slots: Vec<usize>,
}

/// The objects of one class in some slots of `ctx`.
pub(super) struct Rows {
    pub(super) ty: Type,
    pub(super) sets: Vec<usize>,
}

impl Rows {
    pub(super) fn of<'a>(
        &'a self,
        types: &'a Types,
        context: &'a Value,
    ) -> impl Iterator<Item = &'a Object> {
        let slots = if let Value::Object(context) = context { context.slots() } else { &[] };
        let elements = self.sets.iter().flat_map(|&set| match slots.get(set) {
            Some(Value::List(list)) => list.items(),
            Some(Value::Table(table)) => table.keys(),
            _ => &[],
        });
        elements.filter_map(|element| match element {
            Value::Object(row) if types.is_subtype(row.ty(), self.ty) => Some(row),
            _ => None,
        })
    }
}

/// The values of a key's columns. Integers of all sizes compare alike.
pub(super) struct Key(SmallVec<[Value; 1]>);

impl Key {
    /// The key in the `slots` of `row`, unless a part of it is null.
    pub(super) fn of(row: &Object, slots: &[usize]) -> Option<Self> {
        let mut key = Self(SmallVec::new());
        slots.iter().try_for_each(|&slot| key.push(row.slots().get(slot)?))?;
        Some(key)
    }

    fn push(&mut self, part: &Value) -> Option<()> {
        self.0.push(match *part {
            Value::SByte(number) => Value::Long(number.into()),
            Value::Byte(number) => Value::Long(number.into()),
            Value::Short(number) => Value::Long(number.into()),
            Value::UShort(number) => Value::Long(number.into()),
            Value::Int(number) => Value::Long(number.into()),
            Value::UInt(number) => Value::Long(number.into()),
            Value::ULong(number) => i64::try_from(number).map_or(Value::ULong(number), Value::Long),
            // A strongly typed id, such as `record struct OrderId(int Value)`, or a `byte[]`.
            Value::Object(ref id) if !part.is_unknown() => return self.push_all(id.slots()),
            Value::List(ref bytes) => return self.push_all(bytes.items()),
            _ if part.is_null() || part.address().is_some() => return None,
            _ => part.clone(),
        });
        Some(())
    }

    fn push_all(&mut self, parts: &[Value]) -> Option<()> {
        parts.iter().try_for_each(|part| part.address().is_none().then(|| self.push(part))?)
    }

    /// Whether it is what a row has if the data does not give it.
    pub(super) fn is_default(&self) -> bool {
        let is_nil = |part: &Value| part.get::<relinq_types::Uuid>().is_some_and(|it| it.is_nil());
        self.0.iter().all(|part| matches!(part, Value::Long(0)) || is_nil(part))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(a, b)| scalar_equals(a, b) == Some(true))
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|part| state.write_u32(scalar_hash(part).unwrap_or_default()));
    }
}

/// The parts of a [`Key`] are hashed with a secret already.
type ByKey<T> = HashMap<Key, T, rustc_hash::FxBuildHasher>;

/// What a link gives for each key.
pub(super) struct Index {
    /// `None` where a reference has several rows to lead to.
    related: ByKey<Option<Value>>,
    unrelated: Value,
}

impl Index {
    pub(super) fn new(types: &Types, link: &Link, context: &Value) -> Self {
        let targets = link.targets.of(types, context);
        let mut groups =
            group(targets.filter_map(|row| Some((Key::of(row, &link.target_slots)?, row))));
        if let Some(through) = &link.through {
            let pairs = through.rows.of(types, context).flat_map(|row| {
                let targets = Key::of(row, &through.target_slots).and_then(|key| groups.get(&key));
                targets
                    .into_iter()
                    .flatten()
                    .filter_map(|&it| Some((Key::of(row, &through.source_slots)?, it)))
            });
            groups = group(pairs);
        }
        let value_of = |rows: &[&Object]| {
            let mut seen = FxHashSet::default();
            let distinct = rows.iter().filter(|row| rows.len() == 1 || seen.insert(row.address()));
            let mut rows = distinct.map(|&row| Value::from(row.clone()));
            match link.collection {
                Some(ty) if types.derives_from(ty, DefId::HASH_SET) => {
                    Some(Table::set(ty, rows.collect()).into())
                }
                Some(ty) => Some(List::new(ty, rows.collect()).into()),
                None => Some(rows.next().unwrap_or_default()).filter(|_| rows.next().is_none()),
            }
        };
        // The index belongs to the data, and not to the run that first needs it.
        uncounted(|| Self {
            related: groups.into_iter().map(|(key, rows)| (key, value_of(&rows))).collect(),
            unrelated: value_of(&[]).unwrap_or_default(),
        })
    }

    pub(super) fn related(&self, link: &Link, row: &Object) -> Outcome<Value> {
        match Key::of(row, &link.source_slots).and_then(|key| self.related.get(&key)) {
            None => Ok(self.unrelated.clone()),
            Some(Some(related)) => Ok(related.clone()),
            Some(None) => Err(Exception::InvalidOperation.because(format_args!(
                "`{}` leads to several rows, which have the same key",
                link.name
            ))),
        }
    }
}

fn group<'a>(rows: impl Iterator<Item = (Key, &'a Object)>) -> ByKey<SmallVec<[&'a Object; 2]>> {
    let mut groups = ByKey::<SmallVec<_>>::default();
    rows.for_each(|(key, row)| groups.entry(key).or_default().push(row));
    groups
}
