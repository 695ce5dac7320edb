//! The operators that keep one value for each key: `ToDictionary`, `CountBy` and `AggregateBy`.

use relinq_types::Type;

use crate::fault::{Exception, Outcome};
use crate::memory::Buffer;
use crate::runtime::{Cursor, Operands, Role, Run, key_of};
use crate::value::{Equality, KeySet, Object, Table, TableKind, Value, scalar_of, unexpected};

/// A dictionary that is being filled.
pub(crate) struct DictionaryBuilder {
    keys: KeySet,
    values: Buffer<Value>,
}

impl DictionaryBuilder {
    pub(crate) fn new(equality: Equality) -> Self {
        Self { keys: KeySet::new(equality), values: Buffer::default() }
    }

    pub(crate) fn add(&mut self, run: &Run<'_>, key: &Value, value: Value) -> Outcome<()> {
        if !self.add_key(run, key)?.1 {
            return Err(Exception::Argument.because(format_args!(
                "the key {} is already in the dictionary",
                run.quoted(key)
            )));
        }
        self.values.push(value)
    }

    /// Adds a `KeyValuePair` or a tuple of two.
    pub(crate) fn add_pair(&mut self, run: &Run<'_>, pair: &Value) -> Outcome<()> {
        match pair {
            Value::Object(pair) if let [key, value] = pair.slots() => {
                self.add(run, key, value.clone())
            }
            other => Err(unexpected(other).into()),
        }
    }

    fn add_key(&mut self, run: &Run<'_>, key: &Value) -> Outcome<(usize, bool)> {
        if key.is_null() {
            return Err(Exception::ArgumentNull.because("the key is null"));
        }
        self.keys.add(run, key)
    }

    pub(crate) fn finish(self, ty: Type) -> Value {
        Table::new(ty, TableKind::Dictionary, self.keys.into(), self.values).into()
    }
}

pub(super) fn to_dictionary(operands: &Operands<'_>) -> Outcome<Value> {
    let (mut key_selector, mut element_selector) =
        (operands.optional(Role::KeySelector)?, operands.optional(Role::ElementSelector)?);
    let mut dictionary = DictionaryBuilder::new(operands.equality());
    operands.source()?.each(|item| {
        let Some(key_selector) = &mut key_selector else {
            return dictionary.add_pair(operands.run, &item);
        };
        let key = key_selector.project(&item)?;
        dictionary.add(operands.run, &key, key_of(&mut element_selector, &item)?.into_owned())
    })?;
    Ok(dictionary.finish(operands.site.result))
}

pub(super) fn count_by(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let increment = |count: &Value, _: &Value| {
        Ok(scalar_of::<i32>(count)?.checked_add(1).ok_or(Exception::Overflow)?.into())
    };
    fold_by_key(&operands, |_| Ok(Value::Int(0)), increment)
}

pub(super) fn aggregate_by(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let (seed_selector, step) = (operands.optional(Role::SeedSelector)?, operands.function(3)?);
    let seed = |key: &Value| {
        Ok(seed_selector.as_ref().map_or(Ok(operands.get(2)), |it| it.call(&[key]))?.into_owned())
    };
    fold_by_key(&operands, seed, |total, item| Ok(step.call(&[total, item])?.into_owned()))
}

/// A `KeyValuePair` for each key, in the order of their first elements.
fn fold_by_key<'a>(
    operands: &Operands<'a>,
    seed: impl Fn(&Value) -> Outcome<Value>,
    step: impl Fn(&Value, &Value) -> Outcome<Value>,
) -> Outcome<Cursor<'a>> {
    let (run, mut key_selector) = (operands.run, operands.function(1)?);
    let mut totals = DictionaryBuilder::new(operands.equality());
    operands.source()?.each(|item| {
        let key = key_selector.project(&item)?;
        let (position, is_new) = totals.add_key(run, &key)?;
        if is_new {
            totals.values.push(seed(&key)?)?;
        }
        step(&totals.values[position], &item).map(|total| totals.values[position] = total)
    })?;
    let (DictionaryBuilder { keys, values }, pair) = (totals, operands.result_element());
    Ok(Cursor::generated(run, values.len(), move |index| {
        Object::new(pair, [keys.keys()[index].clone(), values[index].clone()].into_iter()).into()
    }))
}
